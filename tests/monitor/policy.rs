//! Small schemas with names.

use wsp::{Case, Constraint, Diagnosis, Explanation, Schema, SchemaBuilder, Solver, Task, User};

/// Tasks are numbered as listed, and users by their letter in `users`.
pub fn policy(users: &str, tasks: &[(&str, &str)], rules: &[Constraint]) -> SchemaBuilder {
    let mut builder = SchemaBuilder::new(tasks.len() as u32, users.len() as u32).unwrap();
    builder.name_users(users.chars().map(String::from).collect()).unwrap();
    builder.name_tasks(tasks.iter().map(|task| task.0.to_owned()).collect()).unwrap();
    for (task, (_, list)) in (0..).zip(tasks) {
        let list: Vec<_> = list.chars().map(|user| users.find(user).unwrap() as User).collect();
        builder.authorize_users(task, &list).unwrap();
    }
    rules.iter().for_each(|rule| _ = builder.add(rule.clone()).unwrap());
    builder
}

pub fn start(builder: &SchemaBuilder) -> (Solver, Case) {
    let schema = builder.build().unwrap();
    (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap())
}

/// The letters of the users on a work list.
pub fn candidates(solver: &mut Solver, case: &mut Case, task: Task) -> String {
    let schema: Schema = solver.schema().clone();
    solver.work_list(case, task).unwrap().iter().map(|u| schema.user_name(u).unwrap()).collect()
}

pub fn explanation(solver: &mut Solver, case: Option<&Case>) -> Explanation {
    match solver.explain(case).unwrap() {
        Diagnosis::Stuck(explanation) => explanation,
        other => panic!("not stuck: {other:?}"),
    }
}

/// The causes and then the repairs, a line each.
pub fn why(solver: &mut Solver, case: Option<&Case>) -> String {
    let Explanation { causes, repairs, .. } = explanation(solver, case);
    let causes = causes.iter().map(|cause| format!("cause: {}\n", cause.sentence(solver.schema())));
    let repairs = repairs.iter().map(|it| format!("repair: {}\n", it.sentence(solver.schema())));
    causes.chain(repairs).collect()
}
