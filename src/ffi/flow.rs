//! Flows and counts.

use super::boundary::*;
use super::*;
use crate::Step;
use libc::size_t;

/// The most steps that may lie one within another, with the task at the bottom.
pub const WSP_MAX_FLOW_DEPTH: u32 = 32;

const _: () = assert!(WSP_MAX_FLOW_DEPTH == crate::MAX_FLOW_DEPTH);

/// Step: the task `value`.
pub const WSP_STEP_TASK: u32 = 1;
/// Step: all of its `value` parts, in order.
pub const WSP_STEP_SEQUENCE: u32 = 2;
/// Step: all of its `value` parts, interleaved in any order.
pub const WSP_STEP_PARALLEL: u32 = 3;
/// Step: one of its `value` parts. The case picks, so each must be staffable.
pub const WSP_STEP_CHOICE: u32 = 4;
/// Step: its `value` parts in order, or nothing, as the case picks.
pub const WSP_STEP_OPTIONAL: u32 = 5;
/// Step: its `value` parts in order, once or more, as the case picks.
pub const WSP_STEP_REPEAT: u32 = 6;
/// Step: `value` sets of tasks that are open at once, each a task or a WSP_STEP_PARALLEL of tasks.
/// The first set to be complete ends the step. People pick, so one set must be staffable.
pub const WSP_STEP_ANY_OF: u32 = 7;

/// One step of a flow. In an array, its parts follow it, each with its own parts. This struct never
/// grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct wsp_step {
    /// One of the WSP_STEP constants.
    pub kind: u32,
    /// The task, or the number of parts.
    pub value: u32,
}

/// Reads one step from the front of `rest`.
fn step_from(rest: &mut &[wsp_step], depth: u32) -> Outcome<Step> {
    let Some(&wsp_step { kind, value }) = rest.split_off_first() else {
        return Err(Failure::invalid("steps is too short for the flow that it starts".into()));
    };
    let depth = depth.checked_sub(1).ok_or_else(Step::too_deep)?;
    if !(WSP_STEP_TASK..=WSP_STEP_ANY_OF).contains(&kind) {
        return Err(unknown("kind of step", kind));
    }
    let mut parts = Vec::new();
    for _ in 0..if kind == WSP_STEP_TASK { 0 } else { value } {
        let part = step_from(rest, depth)?;
        crate::memory::push(&mut parts, part)?;
    }
    let in_order =
        |parts| Box::new(<[Step; 1]>::try_from(parts).map_or_else(Step::Sequence, |[only]| only));
    Ok(match kind {
        WSP_STEP_TASK => Step::Task(value),
        WSP_STEP_SEQUENCE => Step::Sequence(parts),
        WSP_STEP_PARALLEL => Step::Parallel(parts),
        WSP_STEP_CHOICE => Step::Choice(parts),
        WSP_STEP_OPTIONAL => Step::Optional(in_order(parts)),
        WSP_STEP_REPEAT => Step::Repeat(in_order(parts)),
        _ => Step::AnyOf(parts.iter().map(set_from).collect::<Outcome<_>>()?),
    })
}

fn set_from(set: &Step) -> Outcome<Vec<u32>> {
    let task = |step: &Step| match *step {
        Step::Task(task) => Ok(task),
        _ => Err(Failure::invalid(
            "a set of an any-of step must be a task, or tasks in parallel".into(),
        )),
    };
    match set {
        Step::Parallel(tasks) => tasks.iter().map(task).collect(),
        _ => Ok(vec![task(set)?]),
    }
}

/// Says which tasks may come next, in place of any earlier flow. `steps` is one step with all its
/// parts, in which every task stands exactly once. Without a flow, every task has to be done once,
/// in any order.
///
/// With a flow, the monitor allows a request only if the case can then go on for good, whichever way
/// it goes. WSP_SATISFIABLE says that a new case can, and a plan is that of one way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_set_flow(
    builder: *mut wsp_builder,
    steps: *const wsp_step,
    steps_length: size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let (mut draft, mut rest) = (draft(builder)?, array("steps", steps, steps_length)?);
            // The sets of an any-of step are two levels here, and none in the flow.
            let flow = step_from(&mut rest, WSP_MAX_FLOW_DEPTH + 2)?;
            if !rest.is_empty() {
                let end = steps_length - rest.len();
                return Err(Failure::invalid(format!("steps[{end}] is no part of the first step")));
            }
            Ok(draft.builder.set_flow(&flow)?)
        })
    }
}

/// Has `count` different users each do a task, as in "two approvals". A constraint on two tasks holds
/// for each of them, and one that counts users or tasks counts them all. A binding, a callback, a
/// side of several tasks and a table of more than two cannot name such a task.
///
/// The schema gets a further task for each user after the first. These follow the declared tasks, in
/// their order, so plans grow by as many. The monitor needs only the task itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_set_count(
    builder: *mut wsp_builder,
    task: u32,
    count: u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || Ok(draft(builder)?.builder.set_count(task, count)?)) }
}
