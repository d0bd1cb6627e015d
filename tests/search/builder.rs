//! What the builder refuses, and that a refusal changes nothing.

use wsp::{
    Callback, Constraint, Judgement, MAX_TASKS, MAX_USERS, Plan, Relation, SchemaBuilder, Solver,
    Verdict,
};

#[test]
fn bad_input_is_refused_with_its_cause() {
    let mut builder = SchemaBuilder::new(2, 3).unwrap();
    let (first, second) = (vec![0], vec![1]);
    let superiors = |lines, level| Relation::Superiors { lines, levels: level..=level };
    let errors = [
        SchemaBuilder::new(MAX_TASKS + 1, 1).unwrap_err(),
        SchemaBuilder::new(1, MAX_USERS + 1).unwrap_err(),
        builder.authorize_users(0, &[0, 3]).unwrap_err(),
        builder.authorize_tasks(0, &[0, 2]).unwrap_err(),
        builder.add(Constraint::AtMost { users: 1, scope: vec![] }).unwrap_err(),
        builder.add(Constraint::TasksPerUser { min: 2, max: 1, scope: vec![0] }).unwrap_err(),
        builder.add(Constraint::Table { scope: vec![0, 0], rows: vec![] }).unwrap_err(),
        builder.add(Constraint::Table { scope: vec![0, 1], rows: vec![0] }).unwrap_err(),
        builder.add(Constraint::SameClass { equivalence: 0, first, second }).unwrap_err(),
        builder.add_equivalence("site", vec![0]).unwrap_err(),
        builder.add_relation("", Relation::AnySuperior(vec![None, Some(2), Some(1)])).unwrap_err(),
        builder.add_relation("", superiors(vec![(1, 0), (1, 2), (2, 1)], 1)).unwrap_err(),
        builder.add_relation("", superiors(vec![(1, 0)], 0)).unwrap_err(),
        builder.add_relation("", Relation::Unrelated(vec![(3, 3)])).unwrap_err(),
        builder.name_tasks(vec!["pay".into(), "pay".into()]).unwrap_err(),
    ];
    let messages = errors.map(|error| format!("{:?}: {error}", error.kind()));
    insta::assert_snapshot!(messages.join("\n"), @r#"
    TooLarge: 129 tasks are too many: the limit is 128
    TooLarge: 10000001 users are too many: the limit is 10000000
    OutOfRange: user 3 is out of range: there are 3, counted from 0
    OutOfRange: task 2 is out of range: there are 2, counted from 0
    InvalidArgument: a constraint's list of tasks is empty
    InvalidArgument: tasks per user needs 1 <= min <= max, not 2 and 1
    InvalidArgument: a task stands twice in the scope of a table or callback
    InvalidArgument: 1 users do not fill rows of 2
    OutOfRange: equivalence 0 is out of range: there are 0, counted from 0
    InvalidArgument: 1 classes were given for 3 users: give one for each
    InvalidArgument: the managers form a cycle: user 1 is their own superior
    InvalidArgument: the managers form a cycle: user 1 is their own superior
    InvalidArgument: the levels 0..=0 are not a range from 1 up
    OutOfRange: user 3 is out of range: there are 3, counted from 0
    InvalidArgument: two tasks are named "pay"
    "#);

    let schema = builder.build().unwrap();
    assert!(!schema.is_authorized(0, 0));
    assert_eq!((schema.constraint_count(), schema.find_task("s2")), (0, Some(1)));
}

#[test]
fn a_callback_that_fails_while_it_is_tabulated_fails_the_build() {
    let mut builder = SchemaBuilder::new(2, 2).unwrap();
    let callback = Callback::new(|_| Judgement::Error);
    builder.add(Constraint::Callback { scope: vec![0, 1], callback }).unwrap();
    assert_eq!(builder.build().unwrap_err().kind(), wsp::ErrorKind::Callback);
}

#[test]
fn schemas_without_tasks_or_users_have_a_verdict() {
    let solve = |tasks, users| {
        let mut builder = SchemaBuilder::new(tasks, users).unwrap();
        builder.add(Constraint::MaxWorkload { tasks: 0 }).unwrap();
        Solver::new(&builder.build().unwrap()).unwrap().solve().unwrap()
    };
    assert_eq!(solve(0, 0), Verdict::Satisfiable(Plan::new()));
    assert_eq!(solve(0, 5), Verdict::Satisfiable(Plan::new()));
    assert_eq!(solve(128, 0), Verdict::Unsatisfiable);
}
