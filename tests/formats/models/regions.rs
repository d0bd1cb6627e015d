//! Models that have too many states to list, against the same flows written in steps.

use super::{load, load_by_regions, model, words};
use fastrand::Rng;
use wsp::{Case, Schema, Solver};

/// Draws a flow both as steps and as a process.
struct Twins {
    rng: Rng,
    tasks: usize,
    nodes: usize,
}

/// A step, and the elements that lead from `first` to `last`.
struct Block {
    step: String,
    xml: String,
    first: String,
    last: String,
}

impl Twins {
    fn id(&mut self) -> String {
        self.nodes += 1;
        format!("n{}", self.nodes)
    }

    fn block(&mut self, tasks: usize) -> Block {
        let inner = match (tasks, self.rng.u8(..6)) {
            (1, _) => {
                let id = format!("t{}", self.tasks);
                self.tasks += 1;
                Block {
                    step: format!("'{id}'"),
                    xml: format!(" user:{id} "),
                    first: id.clone(),
                    last: id,
                }
            }
            (_, kind) => {
                let left = self.rng.usize(1..tasks);
                let [one, other] = [left, tasks - left].map(|it| self.block(it));
                match kind {
                    0 => self.branches("choice", "xor", vec![one, other]),
                    1 => self.branches("parallel", "and", vec![one, other]),
                    _ => Block {
                        step: format!("[{}, {}]", one.step, other.step),
                        xml: format!("{}{} {}>{} ", one.xml, other.xml, one.last, other.first),
                        first: one.first,
                        last: other.last,
                    },
                }
            }
        };
        self.wrapped(inner)
    }

    fn branches(&mut self, key: &str, gateway: &str, blocks: Vec<Block>) -> Block {
        let (first, last) = (self.id(), self.id());
        let steps = Vec::from_iter(blocks.iter().map(|it| &*it.step)).join(", ");
        let link = |it: &Block| format!("{} {first}>{} {}>{last} ", it.xml, it.first, it.last);
        let xml =
            format!(" {gateway}:{first},{last} {}", String::from_iter(blocks.iter().map(link)));
        Block { step: format!("{{ {key} = [{steps}] }}"), xml, first, last }
    }

    fn wrapped(&mut self, inner: Block) -> Block {
        let (first, last, Block { step, xml, .. }) = (self.id(), self.id(), &inner);
        let through = format!("{xml} {first}>{} {}>{last} ", inner.first, inner.last);
        let (optional, repeat) =
            (format!("{{ optional = {step} }}"), format!("{{ repeat = {step} }}"));
        let (step, xml) = match self.rng.u8(..24) {
            0 => (optional, format!(" xor:{first},{last} {through} {first}>{last} ")),
            1 => (repeat, format!(" xor:{first},{last} {through} {last}>{first} ")),
            2 => (
                format!("{{ optional = {repeat} }}"),
                format!(
                    " xor:{first},{last} {xml} {first}>{} {}>{first}>{last} ",
                    inner.first, inner.last
                ),
            ),
            3 => (step.clone(), format!(" auto:{first},{last} {through}")),
            4 => (
                step.clone(),
                format!(
                    " xor:{last} {first}>{last} <subProcess id='{first}'> start:s{first} end:e{first} {xml} s{first}>{} {}>e{first} </subProcess>",
                    inner.first, inner.last
                ),
            ),
            _ => return inner,
        };
        // A gateway of its own keeps what follows from becoming a branch of the loop's.
        let exit = self.id();
        Block { step, xml: format!("{xml} xor:{exit} {last}>{exit} "), first, last: exit }
    }
}

/// The schemas of a flow in steps and of its model, which has so many parallel branches.
fn twins(seed: u64, branches: usize, length: usize) -> [Schema; 2] {
    let mut twins = Twins { rng: Rng::with_seed(seed), tasks: 0, nodes: 0 };
    let blocks = (0..branches).map(|_| twins.block(length)).collect();
    let wide = twins.branches("parallel", "and", blocks);
    let Block { step, xml, first, last } = twins.wrapped(wide);
    let rng = &mut twins.rng;
    let tasks = String::from_iter((0..twins.tasks).map(|task| {
        let users = ["'a'", "'a', 'b'", "'b', 'c'", "'a', 'b', 'c'"][rng.usize(..4)];
        let count =
            if task == 0 { "'a', 'b', 'c'], count = 2".into() } else { format!("{users}]") };
        format!("t{task} = {{ grant = [{count} }}\n")
    }));
    let rules = String::from_iter((0..4).map(|_| {
        let one = rng.usize(..twins.tasks - 1);
        let other = rng.usize(one + 1..twins.tasks);
        format!("[[constraints]]\nkind = 'separation'\ntasks = ['t{one}', 't{other}']\n")
    }));
    let policy = format!("users = ['a', 'b', 'c']\n[tasks]\n{tasks}{rules}");
    let written = format!("version = 2\nflow = [{step}]\n{policy}");
    let written =
        wsp::format::Loader::new(wsp::format::Source::from_bytes("policy", written.as_bytes()));
    let process = model(&format!("start:s end:e {xml} s>{first} {last}>e"));
    let drawn = match branches {
        10.. => load(&policy, process).unwrap(),
        _ => load_by_regions(&policy, &process).unwrap_or_else(|| panic!("seed {seed}: {step}")),
    };
    [written.load().unwrap(), drawn]
}

fn assert_same_answers(seed: u64, schemas: &[Schema; 2]) {
    let mut rng = Rng::with_seed(seed);
    let mut sides = schemas.each_ref().map(|it| (Solver::new(it).unwrap(), Case::new(it).unwrap()));
    for _ in 0..40 {
        let [next, other] =
            sides.each_ref().map(|it| (Vec::from_iter(it.1.next_tasks().iter()), it.1.may_end()));
        assert_eq!(next, other, "seed {seed}");
        let Some(task) = rng.choice(next.0) else { break };
        let [users, others] = sides
            .each_mut()
            .map(|(solver, case)| Vec::from_iter(solver.work_list(case, task).unwrap().iter()));
        assert_eq!(users, others, "seed {seed}");
        let Some(user) = rng.choice(users) else { break };
        sides.iter_mut().for_each(|it| it.1.record(task, user).unwrap());
    }
}

#[test]
fn ten_branches_of_ten_tasks_answer_as_their_steps_do() {
    for seed in 0..12 {
        let schemas = twins(seed, 10, 10);
        assert!(schemas[1].flow_steps().is_none() && schemas[1].warnings().is_empty());
        assert_same_answers(seed, &schemas);
    }
}

#[test]
fn every_nesting_of_steps_is_found() {
    (0..300).for_each(|seed| assert_same_answers(seed, &twins(seed, 2, 3)));
}

#[test]
fn regions_that_are_more_than_a_split_and_its_join() {
    let event = |id, host, interrupts| {
        format!("<boundaryEvent id='{id}' attachedToRef='{host}' cancelActivity='{interrupts}'/>")
    };
    let terminate = "<endEvent id='t'><terminateEventDefinition/></endEvent>";
    for (process, expected) in [
        ("start:s xor:g,h end:e user:a,b,c s>a>g>b>h>c>e g>e h>e".into(), "a ab abc"),
        ("start:s and:f,j,k user:a,b,c s>f>a>j>k f>b>j f>c>k".into(), "abc acb bac bca cab cba"),
        ("start:s or:f,j user:a,b,c s>f>a>j>c f>b>j f>j".into(), "c ac bc abc bac"),
        ("start:s or:j user:a,b,c,d s>a>b>j>d a?>c>j".into(), "abd abcd acbd"),
        (format!("start:s user:a,b,c s>a>c x>b>c {}", event("x", "a", true)), "ac bc"),
        (
            format!("start:s and:f,j auto:m user:a,b s>f>a>j f>b>j x>m {}", event("x", "a", false)),
            "ab ba",
        ),
        (format!("start:s xor:g user:a,b s>a>g>b g>t {terminate}"), "a ab"),
    ] {
        let schema = load_by_regions("users = ['u']", &model(&process));
        assert_eq!(schema.map(|it| words(&it, 4)).as_deref(), Some(expected), "{process}");
    }
}

#[test]
fn a_refusal_says_where_the_process_does_not_nest() {
    let branches = String::from_iter((0..40).map(|it| format!("user:t{it} f>t{it}>j ")));
    let process = format!("start:s and:f,j xor:g user:a,b s>f>a>g>b>a g>j {branches}");
    let problem = load("", model(&process)).unwrap_err();
    assert!(problem.hint().unwrap().ends_with("near userTask \"a\""), "{problem}");
}
