//! What the engines allocate.

use crate::support::random::{SMALL, Shape};
use crate::{ENGINES, PAPER_ENGINES, hopeless, solver};
use allocation_counter::measure;
use wsp::{Limit, Plan, Verdict};

#[test]
fn a_repeated_solve_allocates_nothing() {
    for seed in 0..300 {
        let schema = Shape { tasks: 2..=9, users: 2..=3, ..SMALL }.instance(seed).schema();
        for engine in ENGINES {
            let (mut solver, pins) = (solver(&schema, engine), Plan::from_users(&[1]).unwrap());
            let mut round = || (solver.solve().unwrap(), solver.solve_pinned(&pins).unwrap());
            let first = round();
            let again = measure(|| assert_eq!(round(), first));
            assert_eq!(again.count_total, 0, "{engine:?} on seed {seed}");
        }
    }
}

#[test]
fn the_memory_limit_bounds_what_is_allocated() {
    let limit = 1 << 20;
    for engine in PAPER_ENGINES {
        let mut solver = solver(&hopeless(20), engine);
        solver.options_mut().memory_limit = Some(limit);
        let used = measure(|| assert_eq!(solver.solve().unwrap(), Verdict::Unknown(Limit::Memory)));
        // An array reserves up to twice what it fills, and one may be moving to a new place.
        assert!(
            (limit / 2..3 * limit).contains(&(used.bytes_max as usize)),
            "{engine:?}: {used:?}"
        );
    }
}
