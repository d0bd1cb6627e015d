//! Why a request would leave a case stuck.

use super::explanation::explain_stuck;
use super::{Cause, Explanation, Oracle, Repair};
use crate::case::{Case, Fact};
use crate::error::Result;
use crate::model::{Task, User};

/// Explains a request that was denied because the case could not be completed.
pub(crate) fn why_not(
    oracle: &mut Oracle,
    case: &Case,
    task: Task,
    user: User,
) -> Result<Explanation> {
    let (mut granted, request) = (case.clone(), Fact::Done { task, user });
    granted.apply(request)?;
    let mut explanation = explain_stuck(oracle, &granted)?;
    // The request is a given: it has not happened, and to take it back repairs nothing.
    if case.facts().all(|fact| fact != request) {
        explanation.causes.retain(|&cause| cause != Cause::Fact(request));
    }
    explanation.repairs.retain(|repair| match *repair {
        // With a flow, to take back an earlier turn releases the whole task.
        Repair::Retract(Fact::Done { task: done, user: doer }) => {
            done != task || (doer != user && !case.schema().has_flow())
        }
        _ => true,
    });
    Ok(explanation)
}
