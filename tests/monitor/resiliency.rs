//! Resiliency against every subset of users.

use crate::model::Model;
use wsp::{Constraint, CriticalUsers, Fact, Resiliency, SchemaBuilder, Solver, User};

impl Model {
    pub fn survives(&self, absent: impl IntoIterator<Item = User>) -> bool {
        self.with(absent.into_iter().map(|user| Fact::Absent { user })).can_complete()
    }

    /// The size of the smallest blocking set, if there is one.
    pub fn fewest_to_block(&self) -> Option<u32> {
        let users = self.instance.users;
        let mut subsets: Vec<u32> = (0..1 << users).collect();
        subsets.sort_by_key(|subset| subset.count_ones());
        let blocks = |subset: &u32| !self.survives((0..users).filter(|u| subset >> u & 1 == 1));
        subsets.into_iter().find(blocks).map(u32::count_ones)
    }
}

#[test]
fn resiliency_and_critical_users_equal_brute_force() {
    let mut tally = [0; 4];
    for seed in 0..5000 {
        let model = Model::random(seed, 2);
        let schema = model.instance.schema();
        let case = (!model.facts.is_empty()).then(|| model.case(&schema));
        let mut solver = Solver::new(&schema).unwrap();

        let critical = (0..model.instance.users).filter(|&user| !model.survives([user]));
        let expected = match model.can_complete() {
            true => CriticalUsers::Found(critical.collect()),
            false => CriticalUsers::Unsatisfiable,
        };
        assert_eq!(solver.critical_users(case.as_ref()).unwrap(), expected, "seed {seed}");

        let fewest = model.fewest_to_block();
        tally[fewest.map_or(3, |fewest| fewest.min(3)) as usize] += 1;
        for absences in (0..=model.instance.users).chain([u32::MAX]) {
            match solver.resiliency(case.as_ref(), absences).unwrap() {
                Resiliency::Resilient => {
                    assert!(fewest.is_none_or(|f| f > absences), "seed {seed}")
                }
                Resiliency::Blocked(users) => {
                    assert!(users.len() <= absences as usize && users.is_sorted(), "seed {seed}");
                    assert!(!model.survives(users.clone()), "seed {seed}");
                    for back in &users {
                        let rest = users.iter().filter(|&user| user != back).copied();
                        assert!(model.survives(rest), "seed {seed}: {back} is spare in {users:?}");
                    }
                }
                unknown => panic!("seed {seed}: {unknown:?}"),
            }
        }
    }
    assert!(tally.iter().all(|&count| count > 500), "{tally:?}");
}

/// Five tasks for five different users, of whom a capacity makes `unlike` unlike any other.
fn five_of(users: u32, unlike: u32) -> Solver {
    let mut builder = SchemaBuilder::new(5, users).unwrap();
    (0..users).for_each(|user| builder.authorize_tasks(user, &[0, 1, 2, 3, 4]).unwrap());
    builder.add(Constraint::MaxWorkload { tasks: 1 }).unwrap();
    for user in 0..unlike {
        builder.add(Constraint::Capacity { user, tasks: 1 }).unwrap();
    }
    let mut solver = Solver::new(&builder.build().unwrap()).unwrap();
    // Far too little for trying the subsets.
    solver.options_mut().work_limit = Some(20_000_000);
    solver
}

#[test]
fn alike_users_are_counted_not_tried() {
    let mut solver = five_of(10_000, 0);
    assert_eq!(solver.resiliency(None, 9_995).unwrap(), Resiliency::Resilient);
    let blocked = solver.resiliency(None, 9_996).unwrap();
    assert!(matches!(blocked, Resiliency::Blocked(users) if users.len() == 9_996));
}

#[test]
fn plans_that_share_no_user_prove_resiliency() {
    assert_eq!(five_of(200, 200).resiliency(None, 30).unwrap(), Resiliency::Resilient);
}
