//! An instance as a formula, for the general-purpose solvers.
//!
//! It is the formula of `wsp export`, with what only a benchmark knows or wants: the meaning of
//! its wide callbacks, and broken symmetry.

mod callbacks;
mod symmetry;

use crate::instance::{Instance, Plan, Predicate, Rule};
use anyhow::Result;
use wsp::Case;
use wsp::cnf::{self, Encoding, Literal};

pub fn encode(instance: &Instance) -> Result<Encoding> {
    let mut listed = instance.clone();
    listed.rules.retain(|rule| {
        matches!(
            rule,
            Rule::Plain(_) | Rule::Callback { predicate: Predicate::Arbitrary { .. }, .. }
        )
    });
    let case = Case::replay(&listed.schema()?, instance.facts.iter().copied())?;
    let mut encoding = cnf::encode(&case, None, usize::MAX)?;
    let rules = instance.remaining_rules();
    for rule in &rules {
        if let Rule::Callback { scope, predicate, .. } = rule {
            callbacks::add_callback(&mut encoding, instance, scope, *predicate)?;
        }
    }
    symmetry::break_symmetry(&mut encoding, instance, &rules)?;
    Ok(encoding)
}

pub fn decode(encoding: &Encoding, instance: &Instance, is_true: impl Fn(Literal) -> bool) -> Plan {
    let user = |task| (0..instance.users()).find(|&user| is_true(encoding.does(task, user)));
    (0..instance.tasks).map(user).collect()
}
