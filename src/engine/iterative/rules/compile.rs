//! Turns each constraint into the rules that need the least remembered about a plan.

use super::{Kind, Rule, Rules};
use crate::bits::Mask;
use crate::engine::iterative::{Tasks, grow, no_memory};
use crate::engine::{Budget, Stop};
use crate::memory;
use crate::model::{Constraint, ConstraintId, EquivalenceId, Schema};

/// No block may touch the scope, so no complete plan is eligible.
const NEVER: Kind = Kind::Ceiling(0);

impl Rules {
    pub fn new(schema: &Schema, budget: &mut Budget) -> Result<Self, Stop> {
        let mut rules = Vec::<Rule>::new();
        for rule in rules_of(schema) {
            budget.spend(1)?;
            grow(&mut rules, 1)?.push(rule);
        }

        let mut reach: Vec<Tasks> =
            memory::filled(0, schema.equivalence_count()).map_err(no_memory)?;
        for rule in &rules {
            if let Kind::SameClass { equivalence, .. } | Kind::DifferentClass(equivalence) =
                rule.kind
            {
                reach[equivalence as usize] |= rule.scope;
            }
        }
        let used = (0..reach.len() as EquivalenceId).filter(|&id| !reach[id as usize].is_empty());
        let leading_equivalence = used.clone().max_by_key(|&id| reach[id as usize].len());
        let equivalences = memory::collected(used).map_err(no_memory)?;
        Ok(Self { schema: schema.clone(), rules, equivalences, leading_equivalence })
    }
}

/// Whether the task set alone serves as the pattern, for a schema of at most 32 tasks.
pub(in crate::engine) fn needs_only_task_sets(schema: &Schema) -> bool {
    rules_of(schema).all(|rule| rule.is_block_by_block())
}

fn rules_of(schema: &Schema) -> impl Iterator<Item = Rule> {
    let rules = schema.constraints().flat_map(|(id, constraint)| {
        let scope = Tasks::narrow(schema.scope(id));
        restate(id, constraint, scope.len())
            .into_iter()
            .flatten()
            .map(move |kind| Rule { scope, kind })
    });
    rules.filter(Rule::can_fail)
}

impl Rule {
    fn can_fail(&self) -> bool {
        match self.kind {
            Kind::Ceiling(most) | Kind::AtMost(most) | Kind::Capacity(_, most) => {
                most < self.scope.len()
            }
            Kind::Floor(least) | Kind::AtLeast(least) => least > 1,
            _ => true,
        }
    }
}

fn restate(id: ConstraintId, constraint: &Constraint, size: u32) -> [Option<Kind>; 2] {
    let not_one_block = Kind::Ceiling(size.saturating_sub(1));
    let only = |kind| [Some(kind), None];
    match *constraint {
        // All pairs across two sides are equal only if the whole scope is.
        Constraint::Separation { .. } => only(not_one_block),
        Constraint::DifferentClass { equivalence, .. } => {
            [Some(not_one_block), Some(Kind::DifferentClass(equivalence))]
        }
        Constraint::Binding { ref first, ref second }
        | Constraint::SameClass { ref first, ref second, .. }
            if Tasks::of(first).meets(Tasks::of(second)) =>
        {
            [None, None]
        }
        Constraint::Binding { ref first, .. } => only(Kind::Binding { first: Tasks::of(first) }),
        Constraint::SameClass { equivalence, ref first, .. } => {
            only(Kind::SameClass { equivalence, first: Tasks::of(first) })
        }
        Constraint::TasksPerUser { min, max, .. } => {
            [Some(Kind::Floor(min)), Some(Kind::Ceiling(max))]
        }
        Constraint::MaxWorkload { tasks } => only(Kind::Ceiling(tasks)),
        Constraint::Capacity { user, tasks } => only(Kind::Capacity(user, tasks)),
        Constraint::AtMost { users, .. } => only(match users {
            0 => NEVER,
            1 => Kind::Floor(size),
            _ => Kind::AtMost(users),
        }),
        Constraint::AtLeast { users, .. } => only(match users {
            _ if users > size => NEVER,
            _ if users == size => Kind::Ceiling(1),
            2 => not_one_block,
            _ => Kind::AtLeast(users),
        }),
        Constraint::Callback { .. } => only(Kind::Callback(id)),
        Constraint::Related { .. }
        | Constraint::Table { .. }
        | Constraint::OneTeam { .. }
        | Constraint::SuperUser { .. }
        | Constraint::AssignmentDependent { .. } => only(Kind::Named(id)),
    }
}
