//! Shrinks a set that has a monotone property, such as "these conflict", to a minimal one.
//!
//! Members are lifted in runs that grow while the rest suffice and shrink when they do not, so a
//! small core among n members takes about log n tests for each of its own. What is left suffices at
//! every moment, so a limit still leaves a true answer.

use std::ops::Range;

/// `suffice` is asked about the members outside a range. `order` may sort those that are yet to be
/// tried, with the first to be lifted first.
pub(crate) fn minimize<T, E>(
    members: &mut Vec<T>,
    order: impl Fn(&mut [T], usize),
    mut suffice: impl FnMut(&[T], Range<usize>) -> Result<bool, E>,
) -> Result<(), E> {
    // The members before `needed` are known to be in every core within the present one.
    let (mut needed, mut run, mut streak) = (0, members.len().div_ceil(2), 0);
    order(members, 0);
    while needed < members.len() {
        run = run.min(members.len() - needed);
        if suffice(members, needed..needed + run)? {
            members.drain(needed..needed + run);
            order(members, needed);
            // A run grows only on a streak, since a member that is lifted alone is quicker to test.
            streak += run;
            run = run.max(streak / 3);
        } else if run == 1 {
            (needed, streak) = (needed + 1, 0);
        } else {
            (run, streak) = (run / 2, 0);
        }
    }
    Ok(())
}
