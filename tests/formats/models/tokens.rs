//! Random graphs against a plain token game, which makes every move in every order.

use super::{load, load_by_regions, model};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wsp::Case;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Start,
    User,
    Auto,
    Xor,
    And,
    Or,
    Terminate,
    /// Interrupts this task.
    Timer(usize),
}

#[derive(Debug)]
struct Graph {
    nodes: Vec<Kind>,
    flows: Vec<(usize, usize)>,
}

/// How many tokens each flow has.
type State = Vec<u8>;
type Moves = Vec<(Option<usize>, State)>;

impl Graph {
    fn random(rng: &mut Rng) -> Self {
        let mut graph = Self { nodes: vec![Kind::Start], flows: Vec::new() };
        graph.grow(rng, 0, 3);
        for _ in 0..rng.u8(..3) {
            let (source, mut target) =
                (rng.usize(1..graph.nodes.len()), rng.usize(1..graph.nodes.len()));
            match (rng.u8(..4), graph.nodes[source]) {
                (_, Kind::Terminate) => continue,
                // Engines differ on whether such a gateway keeps other tokens from moving.
                (_, Kind::Xor) if source == target => continue,
                (0, _) => target = graph.nodes.len(),
                (1, Kind::User | Kind::Auto) if !matches!(graph.nodes[target], Kind::Timer(_)) => {
                    graph.flows.push((graph.nodes.len(), target));
                    graph.nodes.push(Kind::Timer(source));
                    continue;
                }
                _ => {}
            }
            graph.nodes.extend((target == graph.nodes.len()).then_some(Kind::Terminate));
            if !matches!(graph.nodes[target], Kind::Timer(_))
                && !graph.flows.contains(&(source, target))
            {
                graph.flows.push((source, target));
            }
        }
        graph
    }

    /// Adds a block after a node, and returns its last.
    fn grow(&mut self, rng: &mut Rng, last: usize, depth: u8) -> usize {
        let mut add = |kind, sources: &[usize]| {
            self.flows.extend(sources.iter().map(|&source| (source, self.nodes.len())));
            self.nodes.push(kind);
            self.nodes.len() - 1
        };
        match rng.u8(..if depth == 0 { 4 } else { 14 }) {
            0 if last != 0 => add(Kind::Auto, &[last]),
            0..4 => add(Kind::User, &[last]),
            4..8 => {
                let middle = self.grow(rng, last, depth - 1);
                self.grow(rng, middle, depth - 1)
            }
            12.. => {
                let first = add(Kind::Xor, &[last]);
                let end = self.grow(rng, first, depth - 1);
                let second = self.nodes.len();
                self.nodes.push(Kind::Xor);
                // A loop, a bypass or both.
                let shortcuts = [(second, first), (first, second)];
                self.flows.push((end, second));
                self.flows.extend(&shortcuts[[0..1, 1..2, 0..2][rng.usize(..3)].clone()]);
                self.flows.push((second, second + 1));
                self.nodes.push(Kind::Xor);
                second + 1
            }
            _ => {
                let kinds = [Kind::Xor, Kind::Xor, Kind::And, Kind::And, Kind::Or];
                let kind = kinds[rng.usize(..5)];
                let split = add(kind, &[last]);
                let ends = [0, 1].map(|_| self.grow(rng, split, depth / 2));
                self.flows.extend(ends.map(|end| (end, self.nodes.len())));
                self.nodes.push(if rng.u8(..5) == 0 { kinds[rng.usize(..5)] } else { kind });
                self.nodes.len() - 1
            }
        }
    }

    fn model(&self) -> String {
        let nodes = self.nodes.iter().enumerate().map(|(id, kind)| match kind {
            Kind::Terminate => {
                format!("<endEvent id='{id}'><terminateEventDefinition/></endEvent>")
            }
            Kind::Timer(host) => format!("<boundaryEvent id='{id}' attachedToRef='{host}'/>"),
            kind => format!(" {}:{id} ", format!("{kind:?}").to_lowercase()),
        });
        model(&String::from_iter(
            nodes.chain(self.flows.iter().map(|(from, to)| format!(" {from}>{to} "))),
        ))
    }

    fn flows_where(&self, is_it: impl Fn((usize, usize)) -> bool) -> Vec<usize> {
        (0..self.flows.len()).filter(|&flow| is_it(self.flows[flow])).collect()
    }

    /// Whether a token on a flow can come to another without passing that one's target.
    fn leads(&self, from: usize, to: usize) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
        while let Some(flow) = waiting.pop() {
            let node = self.flows[flow].1;
            if seen.insert(flow) && node != self.flows[to].1 {
                waiting.extend(
                    self.flows_where(|it| it.0 == node || self.nodes[it.0] == Kind::Timer(node)),
                );
            }
        }
        seen.contains(&to)
    }

    fn moves(&self, state: &State) -> Moves {
        let (mut instant, mut timed) = (Moves::new(), Moves::new());
        for (node, &kind) in self.nodes.iter().enumerate() {
            let inlets = self
                .flows_where(|it| it.1 == if let Kind::Timer(host) = kind { host } else { node });
            let (filled, empty): (Vec<_>, Vec<_>) = inlets.iter().partition(|&&it| state[it] > 0);
            let is_awaited = |token: usize| {
                let leads = |inlets: &[usize]| inlets.iter().any(|&it| self.leads(token, it));
                state[token] > 0 && leads(&empty) && !leads(&filled)
            };
            let takings = match kind {
                _ if filled.is_empty() => vec![],
                Kind::And if !empty.is_empty() => vec![],
                Kind::Or if (0..state.len()).any(is_awaited) => vec![],
                Kind::And | Kind::Or => vec![filled.clone()],
                _ => filled.iter().map(|&it| vec![it]).collect(),
            };
            let outlets = self.flows_where(|it| it.0 == node);
            let all = (1_u32 << outlets.len()) - 1;
            let is_taken = |&picks: &u32| match kind {
                Kind::Xor if all != 0 => picks.count_ones() == 1,
                Kind::Or if all != 0 => picks != 0,
                _ => picks == all,
            };
            for (taken, picks) in takings
                .iter()
                .flat_map(|it| (0..=all).filter(is_taken).map(move |picks| (it, picks)))
            {
                let mut after = state.clone();
                taken.iter().for_each(|&it| after[it] -= 1);
                outlets
                    .iter()
                    .enumerate()
                    .for_each(|(bit, &it)| after[it] += (picks >> bit & 1) as u8);
                match kind {
                    Kind::Terminate => instant.push((None, vec![0; state.len()])),
                    Kind::User => timed.push((Some(node), after)),
                    Kind::Auto | Kind::Timer(_) => timed.push((None, after)),
                    _ => instant.push((None, after)),
                }
            }
        }
        if instant.is_empty() { timed } else { instant }
    }

    /// None if tokens pile up, or race for an inclusive gateway, where engines differ.
    fn states(&self) -> Option<(State, BTreeMap<State, Moves>)> {
        let start = Vec::from_iter(self.flows.iter().map(|it| u8::from(it.0 == 0)));
        let (mut states, mut waiting) = (BTreeMap::new(), vec![start.clone()]);
        let most = if self.nodes.contains(&Kind::Or) { 1 } else { 4 };
        while let Some(state) = waiting.pop() {
            if states.len() > 1000 || state.iter().any(|&tokens| tokens > most) {
                return None;
            }
            states.entry(state).or_insert_with_key(|state| {
                let moves = self.moves(state);
                waiting.extend(moves.iter().map(|it| it.1.clone()));
                moves
            });
        }
        Some((start, states))
    }
}

fn reachable(
    states: &BTreeMap<State, Moves>,
    mut waiting: Vec<State>,
    by_hand: bool,
) -> BTreeSet<State> {
    let mut seen = BTreeSet::new();
    while let Some(state) = waiting.pop() {
        if seen.insert(state.clone()) {
            waiting.extend(
                states[&state].iter().filter(|it| by_hand || it.0.is_none()).map(|it| it.1.clone()),
            );
        }
    }
    seen
}

#[test]
fn next_tasks_and_deadlocks_agree() {
    let (mut sound, mut faulty, mut nested) = (0, 0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (graph, has_ended) =
            (Graph::random(rng), |it: &State| it.iter().all(|&tokens| tokens == 0));
        let Some((start, states)) = graph.states().filter(|_| graph.nodes.contains(&Kind::User))
        else {
            continue;
        };
        let can_end = states
            .keys()
            .all(|it| reachable(&states, vec![it.clone()], true).iter().any(has_ended));
        let loaded = load("users = ['u']", graph.model());
        assert_eq!(loaded.is_ok(), can_end, "seed {seed}: {graph:?}: {:?}", loaded.err());
        *if can_end { &mut sound } else { &mut faulty } += 1;
        let by_regions = load_by_regions("users = ['u']", &graph.model());
        assert!(can_end || by_regions.is_none(), "seed {seed}: {graph:?}");
        nested += usize::from(by_regions.is_some());
        for schema in loaded.iter().chain(&by_regions).flat_map(|it| [it; 8]) {
            let (mut case, mut now) =
                (Case::new(schema).unwrap(), reachable(&states, vec![start.clone()], false));
            for _ in 0..12 {
                let moves = Vec::from_iter(now.iter().flat_map(|it| &states[it]));
                let task = |node: usize| schema.find_task(&node.to_string()).unwrap();
                let next = BTreeSet::from_iter(moves.iter().filter_map(|it| it.0.map(task)));
                let found = (BTreeSet::from_iter(case.next_tasks().iter()), case.may_end());
                assert_eq!(
                    found,
                    (next.clone(), now.iter().any(has_ended)),
                    "seed {seed}: {graph:?}: {case:?}"
                );
                let Some(done) = rng.choice(next) else { break };
                case.record(done, 0).unwrap();
                let after = moves.iter().filter(|it| it.0.map(task) == Some(done));
                now = reachable(&states, after.map(|it| it.1.clone()).collect(), false);
            }
        }
    }
    assert!(sound > 700 && faulty > 100 && nested > 400, "{sound} {faulty} {nested}");
}
