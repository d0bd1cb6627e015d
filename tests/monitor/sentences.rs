//! The wording of every kind of constraint, fact and denial.

use crate::policy::policy;
use insta::assert_snapshot;
use wsp::{Callback, Cause, Constraint, Denial, Fact, Relation, Repair, Schema, SchemaBuilder};

fn every_kind() -> Schema {
    use Constraint::*;
    let mut builder = policy("ABC", &[("order", "AB"), ("check", ""), ("pay", "C")], &[]);
    let equivalence = builder.add_equivalence("department", vec![0, 0, 1]).unwrap();
    let managers = vec![Some(1), None, None];
    builder.add_relation("", Relation::DirectManager(managers.clone())).unwrap();
    builder.add_relation("", Relation::AnySuperior(managers)).unwrap();
    builder.add_relation("mentoring", Relation::Pairs(vec![(0, 1)])).unwrap();
    let all = || vec![0, 1, 2];
    let related = |relation| Related { relation, first: vec![0], second: vec![2] };
    for rule in [
        Constraint::separation(0, 1),
        Binding { first: vec![0], second: vec![1, 2] },
        TasksPerUser { min: 1, max: 2, scope: all() },
        TasksPerUser { min: 2, max: 2, scope: all() },
        TasksPerUser { min: 2, max: 3, scope: all() },
        AtMost { users: 1, scope: all() },
        AtLeast { users: 2, scope: all() },
        MaxWorkload { tasks: 2 },
        Callback { scope: vec![2, 0], callback: self::Callback::new(|_| true) },
        SameClass { equivalence, first: vec![0], second: vec![1] },
        DifferentClass { equivalence, first: vec![0], second: vec![1] },
        related(0),
        related(1),
        related(2),
        Table { scope: vec![2, 0], rows: vec![2, 0, 2, 1] },
        Table { scope: vec![0], rows: vec![] },
        OneTeam { scope: all(), teams: vec![vec![0, 1], vec![2]] },
        SuperUser { limit: 2, scope: all(), super_users: vec![0, 2] },
        AssignmentDependent { if_task: 0, if_users: vec![0, 1], then_task: 2, then_users: vec![2] },
        Capacity { user: 1, tasks: 1 },
    ] {
        builder.add(rule).unwrap();
    }
    builder.name_constraint(0, "four eyes").unwrap();
    builder.build().unwrap()
}

#[test]
fn constraints() {
    let schema = every_kind();
    let sentences: Vec<_> = (0..).map_while(|id| schema.constraint_sentence(id)).collect();
    assert_snapshot!(sentences.join("\n"));
    assert_eq!(schema.constraint_scope(8), Some(vec![0, 2]));
    assert_eq!(schema.constraint_scope(schema.constraint_count()), None);
}

#[test]
fn denials_causes_and_repairs() {
    use Denial::*;
    let schema = every_kind();
    let denials = [NotAuthorized, Excluded, Absent, Skipped, DoneBy(1), Breaks(0), CannotComplete];
    let facts = [Fact::Skipped { task: 1 }, Fact::Excluded { task: 9, user: u32::MAX }];
    let causes = [Cause::Authorization(0), Cause::Authorization(1), Cause::Constraint(u32::MAX)];
    let sentences: Vec<_> = (denials.iter().map(|denial| denial.sentence(&schema, 0, 0)))
        .chain(causes.map(|cause| cause.sentence(&schema)))
        .chain(facts.map(|fact| Repair::Retract(fact).sentence(&schema)))
        .collect();
    assert_snapshot!(sentences.join("\n"));
}

#[test]
fn a_long_list_of_users_is_abbreviated() {
    let mut builder = SchemaBuilder::new(2, 1000).unwrap();
    builder.authorize_users(0, &Vec::from_iter(0..1000)).unwrap();
    builder.authorize_users(1, &Vec::from_iter(0..6)).unwrap();
    let schema = builder.build().unwrap();
    let sentence = |task| Cause::Authorization(task).sentence(&schema);
    assert_eq!(sentence(0), "only u1, u2, u3, u4, u5 and 995 others may do s1");
    assert_eq!(sentence(1), "only u1, u2, u3, u4, u5 and u6 may do s2");
}
