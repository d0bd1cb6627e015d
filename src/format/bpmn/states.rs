//! From the states of a net's tokens to those that a history of human tasks can tell apart.

use super::net::{Behaviour, Id, Net};
use super::tokens::{Tokens, moves};
use crate::bits::{Mask, TaskSet};
use crate::flow::{Automaton, Edge, MAX_STATES, State};
use crate::format::{Diagnostic, Result};
use foldhash::fast::RandomState;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

const MAX_TOKEN_STATES: usize = 200_000;
/// More tokens than this on one task or flow are taken to pile up without end.
const MAX_TOKENS_ON_NODE: usize = 32;
/// Bounds the time and the memory, where states are few enough but large.
const MAX_STEPS: usize = 20_000_000;

pub(super) fn automaton(net: &Net) -> Result<Automaton> {
    let mut space = Space { net, states: Numbering::default(), moves: Vec::new(), steps: 0 };
    space.explore()?;
    space.check_ends()?;
    space.warn_of_doubled_tokens();
    space.merge_alike()
}

/// Numbers lists in the order in which they come.
struct Numbering<T> {
    lists: Vec<Rc<[T]>>,
    numbers: HashMap<Rc<[T]>, usize, RandomState>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { lists: Vec::new(), numbers: HashMap::default() }
    }
}

impl<T: Eq + Hash> Numbering<T> {
    fn number(&mut self, list: Vec<T>) -> usize {
        self.numbers.get(&list[..]).copied().unwrap_or_else(|| {
            let list = Rc::<[T]>::from(list);
            self.numbers.insert(list.clone(), self.lists.len());
            self.lists.push(list);
            self.lists.len() - 1
        })
    }
}

struct Space<'a> {
    net: &'a Net<'a>,
    states: Numbering<u16>,
    /// For each state, the instance of the task that each move does, if any, and its target.
    moves: Vec<Vec<(Option<u8>, u32)>>,
    steps: usize,
}

impl Space<'_> {
    fn explore(&mut self) -> Result<()> {
        // Depth first, so that tokens which pile up show before the limit on states does.
        let mut waiting = vec![self.states.number(vec![0])];
        while let Some(state) = waiting.pop() {
            let (tokens, mut own) = (self.states.lists[state].clone(), Vec::new());
            self.check_pile(&tokens)?;
            moves(self.net, &tokens, &mut |done, after: Tokens| {
                self.spend(8 + after.len() + tokens.len())?;
                let (count, target) = (self.states.lists.len(), self.states.number(after));
                waiting.extend((target == count).then_some(target));
                own.push((done, target as u32));
                if count < MAX_TOKEN_STATES {
                    Ok(())
                } else {
                    Err(self.too_many(MAX_TOKEN_STATES, "of its tokens"))
                }
            })?;
            self.moves.resize_with(self.states.lists.len(), Vec::new);
            self.moves[state] = own;
        }
        Ok(())
    }

    fn check_pile(&self, tokens: &[u16]) -> Result<()> {
        let mut piles = tokens.chunk_by(|one, other| one == other);
        let Some(pile) = piles.find(|it| it.len() > MAX_TOKENS_ON_NODE) else { return Ok(()) };
        let predicate =
            format!("can get more tokens at once than the limit of {MAX_TOKENS_ON_NODE}");
        Err((self.net.nodes[Id::from(pile[0])].element.error(&predicate).too_large()).with_hint(
            "look for a loop that sends off a branch in each round, by a split or an event",
        ))
    }

    /// Fails unless the case can end from every state.
    fn check_ends(&self) -> Result<()> {
        let mut sources = vec![Vec::new(); self.moves.len()];
        for (source, moves) in self.moves.iter().enumerate() {
            moves.iter().for_each(|&(_, target)| sources[target as usize].push(source));
        }
        let mut can_end = vec![false; sources.len()];
        let mut waiting = Vec::from_iter(self.states.numbers.get(&[][..]).copied());
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut can_end[state], true) {
                waiting.extend(&sources[state]);
            }
        }
        let doomed = (0..can_end.len()).filter(|&state| !can_end[state]);
        let Some(worst) = doomed.max_by_key(|&it| self.moves[it].is_empty()) else { return Ok(()) };
        let mut nodes = self.states.lists[worst].iter().map(|&it| &self.net.nodes[Id::from(it)]);
        let join = nodes.clone().find(|it| matches!(it.kind, Behaviour::Inlet(_)));
        Err(match (join.filter(|_| self.moves[worst].is_empty()), nodes.next_back()) {
            (Some(join), _) => join
                .element
                .error("is a deadlock: on some way it waits for a token that never comes")
                .with_hint("join the branches of a choice with an exclusive or inclusive gateway"),
            (None, last) => (last.unwrap_or(&self.net.nodes[0]).element)
                .error("is on a way that never ends")
                .with_hint("give its loop a way out"),
        })
    }

    fn warn_of_doubled_tokens(&self) {
        let mut doubled = TaskSet::EMPTY;
        for pair in
            self.states.lists.iter().flat_map(|it| it.windows(2)).filter(|it| it[0] == it[1])
        {
            let node = &self.net.nodes[Id::from(pair[0])];
            if let Behaviour::Human(place) = node.kind
                && !doubled.has(place.into())
            {
                doubled |= TaskSet::single(place.into());
                node.element.warn(
                    "can get two tokens at once, so it comes twice, and rules see its later user",
                    "if it is to come once, join its branches with a parallel or inclusive gateway",
                );
            }
        }
    }

    /// A state of the flow is all the states of the tokens that one history may lead to.
    fn merge_alike(&mut self) -> Result<Automaton> {
        let (mut sets, mut edges, mut may_end) = (Numbering::default(), Vec::new(), Vec::new());
        let mut last_visits = vec![usize::MAX; self.moves.len()];
        sets.number(self.rests(vec![0], &mut last_visits)?);
        while let Some(set) = sets.lists.get(may_end.len()).cloned() {
            let moves = set.iter().flat_map(|&state| &self.moves[state as usize]);
            let mut turns =
                Vec::from_iter(moves.filter_map(|&(done, target)| Some((done?, target))));
            turns.sort_unstable();
            for same in turns.chunk_by(|one, other| one.0 == other.0) {
                let rests = self.rests(same.iter().map(|it| it.1).collect(), &mut last_visits)?;
                let target = sets.number(rests);
                if target == MAX_STATES {
                    return Err(self.too_many(MAX_STATES, "between its human tasks"));
                }
                edges.push((
                    may_end.len() as State,
                    Edge { task: same[0].0, target: target as State },
                ));
            }
            may_end.push(set.iter().any(|&state| self.states.lists[state as usize].is_empty()));
        }
        Ok(Automaton::new(&edges, &may_end)?)
    }

    /// The states that follow these without a person, and in which one can act or the case has ended.
    fn rests(&mut self, mut waiting: Vec<u32>, last_visits: &mut [usize]) -> Result<Vec<u32>> {
        self.spend(waiting.len())?;
        let (mut rests, visit) = (Vec::new(), self.steps);
        while let Some(state) = waiting.pop() {
            if std::mem::replace(&mut last_visits[state as usize], visit) != visit {
                let moves = &self.moves[state as usize];
                waiting.extend(moves.iter().filter(|it| it.0.is_none()).map(|it| it.1));
                rests.extend(
                    (moves.is_empty() || moves.iter().any(|it| it.0.is_some())).then_some(state),
                );
                self.spend(1 + moves.len())?;
            }
        }
        rests.sort_unstable();
        Ok(rests)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        match self.steps <= MAX_STEPS {
            true => Ok(()),
            false => Err(self
                .too_large(&format!("takes more steps to follow than the limit of {MAX_STEPS}"))),
        }
    }

    fn too_many(&self, limit: usize, which: &str) -> Diagnostic {
        self.too_large(&format!("has more states {which} than the limit of {limit}"))
    }

    fn too_large(&self, predicate: &str) -> Diagnostic {
        self.net.nodes[0].element.error(predicate).too_large()
    }
}
