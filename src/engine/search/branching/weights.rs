//! Weights: how many conflicts each propagator, and each task's need for a value, has caused.

use crate::bits::Mask;
use crate::engine::search::state::{Reason, State};

/// Counts the state's conflict against the propagator that met it, and the task left short. Later
/// conflicts count for more against a propagator.
pub(crate) fn bump_weights<M: Mask>(
    state: &State<M>,
    culprit: Option<usize>,
    propagators: &mut [f32],
    tasks: &mut [f32],
    conflicts: u64,
) {
    culprit.into_iter().for_each(|propagator| propagators[propagator] += (conflicts as f32).sqrt());
    let starved = match (state.conflict.reason, state.conflict.literal) {
        (Reason::Empty(variable), _) => variable,
        (Reason::Taken(_), Some(literal)) => literal.variable(),
        _ => return,
    };
    if let Some(weight) = tasks.get_mut(starved.index()) {
        *weight += 1.0;
    }
}
