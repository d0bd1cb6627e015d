//! Unsatisfiable schemas on which plain branching would take years. Each must fit a small,
//! reproducible allowance of work, and must turn satisfiable when it is eased by one step.

use wsp::{Constraint, Engine, Relation, SchemaBuilder, Solver, Task, Verdict};

/// Everybody may do everything, except that the `distinct` first users lack a task each.
fn builder(tasks: u32, users: u32, distinct: u32) -> SchemaBuilder {
    let mut builder = SchemaBuilder::new(tasks, users).unwrap();
    for user in 0..users {
        let own = Vec::from_iter((0..tasks).filter(|&task| user >= distinct || task != user));
        builder.authorize_tasks(user, &own).unwrap();
    }
    builder
}

fn pairs(tasks: u32) -> impl Iterator<Item = (Task, Task)> {
    (0..tasks).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn tips_over(make: impl Fn(u32) -> SchemaBuilder) {
    for ease in 0..2 {
        let mut solver = Solver::new(&make(ease).build().unwrap()).unwrap();
        solver.options_mut().engine = Engine::Search;
        solver.options_mut().work_limit = Some(300_000);
        match (ease, solver.solve().unwrap()) {
            (0, Verdict::Unsatisfiable) | (1, Verdict::Satisfiable(_)) => {}
            (_, verdict) => panic!("eased by {ease}: {verdict:?}"),
        }
    }
}

#[test]
fn more_separated_tasks_than_users() {
    tips_over(|ease| {
        let mut builder = builder(40, 19 + ease, 19);
        pairs(20).for_each(|(a, b)| _ = builder.add(Constraint::separation(a, b)).unwrap());
        builder
    });
}

#[test]
fn more_users_required_than_there_are() {
    tips_over(|ease| {
        let mut builder = builder(40, 19 + ease, 19);
        builder.add(Constraint::AtLeast { users: 20, scope: (0..40).collect() }).unwrap();
        builder
    });
}

#[test]
fn more_tasks_than_the_workloads_and_capacities_hold() {
    tips_over(|ease| {
        let mut builder = builder(45, 15, 15);
        builder.add(Constraint::MaxWorkload { tasks: 3 }).unwrap();
        builder.add(Constraint::Capacity { user: 7, tasks: 2 + ease }).unwrap();
        builder
    });
}

#[test]
fn more_bound_pairs_than_odd_capacities_hold() {
    tips_over(|ease| {
        let mut builder = builder(30, 14, 14);
        for pair in 0..15 {
            builder.add(Constraint::binding(2 * pair, 2 * pair + 1)).unwrap();
        }
        for user in ease..14 {
            builder.add(Constraint::Capacity { user, tasks: 3 }).unwrap();
        }
        builder
    });
}

#[test]
fn more_departments_required_than_there_are() {
    tips_over(|ease| {
        let mut builder = builder(30, 200, 30);
        let departments = (0..200).map(|user| user % (15 + ease)).collect();
        let equivalence = builder.add_equivalence("department", departments).unwrap();
        for (a, b) in pairs(16) {
            builder
                .add(Constraint::DifferentClass { equivalence, first: vec![a], second: vec![b] })
                .unwrap();
        }
        builder
    });
}

#[test]
fn a_cycle_of_superiors_in_a_deep_hierarchy() {
    tips_over(|ease| {
        let mut builder = builder(4, 20_000, 0);
        let chain = (0..20_000_u32).map(|user| user.checked_sub(1)).collect();
        let relation = builder.add_relation("line", Relation::AnySuperior(chain)).unwrap();
        for task in 0..4 - ease {
            builder
                .add(Constraint::Related {
                    relation,
                    first: vec![task],
                    second: vec![(task + 1) % 4],
                })
                .unwrap();
        }
        builder
    });
}

#[test]
fn one_impossible_part_among_many_with_choices() {
    tips_over(|ease| {
        let mut builder = builder(120, 200, 120);
        for part in 0..20 {
            builder
                .add(Constraint::AtMost { users: 2, scope: (5 * part..5 * part + 5).collect() })
                .unwrap();
        }
        // The join of three cycles of five needs nine users, but its largest clique has six tasks.
        builder.add(Constraint::AtMost { users: 8 + ease, scope: (100..115).collect() }).unwrap();
        for (a, b) in pairs(15).filter(|(a, b)| a / 5 != b / 5 || [1, 4].contains(&(b - a))) {
            builder.add(Constraint::separation(100 + a, 100 + b)).unwrap();
        }
        builder
    });
}
