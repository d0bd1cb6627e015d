//! Builds the tests' instances through the C ABI.

use crate::call::{Failure, add_closure, judgement};
use crate::handles::{Builder, Case, Schema};
use crate::support::instance::{Instance, Rule};
use crate::support::oracle::related;
use wsp::ffi::*;
use wsp::{Constraint, Relation, User};

pub const VALID_AND_COMPLETE: u32 = WSP_PLAN_AUTHORIZED | WSP_PLAN_ELIGIBLE | WSP_PLAN_COMPLETE;

pub fn no_case() -> Case {
    Case::null(wsp_case_free)
}

/// A C plan in the oracle's form.
pub fn assignment(instance: &Instance, plan: &[u32]) -> Vec<Option<User>> {
    plan[..instance.tasks() as usize]
        .iter()
        .map(|&user| (user != WSP_NONE).then_some(user))
        .collect()
}

/// Every user may do every task.
pub fn open_builder(tasks: u32, users: u32) -> Builder {
    let (builder, everyone) = (Builder::new(tasks, users).unwrap(), Vec::from_iter(0..users));
    for task in 0..tasks {
        call!(wsp_builder_authorize, builder.0, task, [everyone]).unwrap();
    }
    builder
}

pub fn schema_of(instance: &Instance) -> Schema {
    builder_of(instance).build().unwrap()
}

pub fn builder_of(instance: &Instance) -> Builder {
    let builder = Builder::new(instance.tasks(), instance.users).unwrap();
    for (task, users) in (0..).zip(&instance.authorized) {
        call!(wsp_builder_authorize, builder.0, task, [users]).unwrap();
    }
    let mut number = WSP_NONE;
    for (expected, classes) in (0..).zip(&instance.equivalences) {
        call!(wsp_builder_add_equivalence, builder.0, [""], [classes], &mut number).unwrap();
        assert_eq!(number, expected);
    }
    for (expected, relation) in (0..).zip(&instance.relations) {
        let (kind, users) = flatten(&in_c(relation, instance.users));
        call!(wsp_builder_add_relation, builder.0, [""], kind, [users], &mut number).unwrap();
        assert_eq!(number, expected);
    }
    for (expected, rule) in (0..).zip(&instance.rules) {
        match rule {
            Rule::BuiltIn(constraint) => assert_eq!(add(&builder, constraint), Ok(expected)),
            &Rule::Callback { ref scope, check } => {
                let judge = move |pattern: &[u8]| judgement(check.accepts(pattern));
                add_closure(&builder, scope, check.callback().flags().bits(), judge).unwrap();
            }
        }
    }
    builder
}

/// The instance as the C ABI takes it, for comparing more than answers with Rust.
pub fn as_in_c(instance: Instance) -> Instance {
    let relations = instance.relations.iter().map(|it| in_c(it, instance.users)).collect();
    Instance { relations, ..instance }
}

/// A relation that the C ABI lacks becomes a list of pairs.
fn in_c(relation: &Relation, users: u32) -> Relation {
    let all = (0..users).flat_map(|u| (0..users).map(move |v| (u, v)));
    match relation {
        Relation::Superiors { .. } | Relation::Unrelated(_) => {
            Relation::Pairs(all.filter(|&(u, v)| related(relation, u, v)).collect())
        }
        _ => relation.clone(),
    }
}

fn flatten(relation: &Relation) -> (u32, Vec<u32>) {
    let list = |managers: &[Option<User>]| managers.iter().map(|m| m.unwrap_or(WSP_NONE)).collect();
    match relation {
        Relation::Pairs(pairs) => {
            (WSP_RELATION_PAIRS, pairs.iter().flat_map(|&(u, v)| [u, v]).collect())
        }
        Relation::DirectManager(managers) => (WSP_RELATION_DIRECT_MANAGER, list(managers)),
        Relation::AnySuperior(managers) => (WSP_RELATION_ANY_SUPERIOR, list(managers)),
        other => panic!("the C ABI lacks {other:?}"),
    }
}

pub fn add(builder: &Builder, constraint: &Constraint) -> Result<u32, Failure> {
    use Constraint::*;
    let mut number = 0;
    macro_rules! add {
        ($function:ident, $($arguments:tt)*) => {
            call!($function, builder.0, $($arguments)*, &mut number)
        };
    }
    match constraint.clone() {
        Separation { first, second } => add!(wsp_builder_add_separation, [first], [second]),
        Binding { first, second } => add!(wsp_builder_add_binding, [first], [second]),
        TasksPerUser { min, max, scope } => add!(wsp_builder_add_tasks_per_user, min, max, [scope]),
        AtMost { users, scope } => add!(wsp_builder_add_at_most, users, [scope]),
        AtLeast { users, scope } => add!(wsp_builder_add_at_least, users, [scope]),
        MaxWorkload { tasks } => add!(wsp_builder_add_max_workload, tasks),
        SameClass { equivalence, first, second } => {
            add!(wsp_builder_add_same_class, equivalence, [first], [second])
        }
        DifferentClass { equivalence, first, second } => {
            add!(wsp_builder_add_different_class, equivalence, [first], [second])
        }
        Related { relation, first, second } => {
            add!(wsp_builder_add_related, relation, [first], [second])
        }
        Table { scope, rows } => add!(wsp_builder_add_table, [scope], [rows]),
        OneTeam { scope, teams } => {
            let sizes = Vec::from_iter(teams.iter().map(|team| team.len() as u32));
            add!(wsp_builder_add_one_team, [scope], [teams.concat()], [sizes])
        }
        SuperUser { limit, scope, super_users } => {
            add!(wsp_builder_add_super_user, limit, [scope], [super_users])
        }
        AssignmentDependent { if_task, if_users, then_task, then_users } => {
            add!(wsp_builder_add_assignment_dependent, if_task, [if_users], then_task, [then_users])
        }
        Capacity { user, tasks } => add!(wsp_builder_add_capacity, user, tasks),
        other => panic!("the C ABI lacks {other:?}"),
    }
    .map(|()| number)
}
