//! What the C ABI allocates, and what it does when memory is refused.

use crate::call::Failure;
use crate::handles::Builder;
use crate::support::random::{SMALL, Shape};
use crate::translate::{no_case, schema_of};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use wsp::ffi::*;

/// Only input of some size leads to a request of this many bytes.
const LARGE: usize = 64 << 10;

thread_local! {
    pub static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    static LARGE_ALLOCATIONS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct Metered;

// SAFETY: it hands out the system's memory unchanged, or none.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        match LARGE_ALLOCATIONS_LEFT.get().checked_sub((layout.size() >= LARGE).into()) {
            Some(left) => LARGE_ALLOCATIONS_LEFT.set(left),
            None => return null_mut(),
        }
        // SAFETY: the caller's promises carry over.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the memory is the system's.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

#[test]
fn repeated_solves_and_monitor_queries_allocate_nothing() {
    for seed in 0..300 {
        // Ten tasks make some callbacks too wide to tabulate.
        let instance = Shape { tasks: 2..=10, users: 2..=4, ..SMALL }.instance(seed);
        let schema = schema_of(&instance);
        let (solver, case) = (schema.solver().unwrap(), schema.case().unwrap());
        let round = || {
            let (before, mut room) = (ALLOCATIONS.get(), [0; 10]);
            solver.solve(&[]).unwrap();
            solver.statistic(WSP_STATISTIC_WORK).unwrap();
            solver.decide(&case, 1, 1).unwrap();
            solver.claim(&case, 0, 0).unwrap();
            solver.list(&case, (WSP_TASK, 1), &mut room).unwrap();
            solver.list(&case, (WSP_USER, 1), &mut room).unwrap();
            solver.solve_case(&case).unwrap();
            case.retract(WSP_FACT_DONE, 0, WSP_ANY_USER).unwrap();
            ALLOCATIONS.get() - before
        };
        round();
        assert_eq!(round(), 0, "seed {seed}");
    }
}

#[test]
fn refusing_any_large_allocation_gives_an_error_or_unknown() {
    let everyone = Vec::from_iter(0..40_000u32);
    let departments = Vec::from_iter(everyone.iter().map(|user| user % 50));
    let run = || -> Result<bool, Failure> {
        let (builder, [first, second]) = (Builder::new(3, everyone.len() as u32)?, [[0u32], [1]]);
        (0..3).try_for_each(|task| call!(wsp_builder_authorize, builder.0, task, [everyone]))?;
        call!(wsp_builder_add_equivalence, builder.0, [""], [departments], null_mut())?;
        call!(wsp_builder_add_different_class, builder.0, 0, [first], [second], null_mut())?;
        call!(wsp_builder_add_super_user, builder.0, 1, [first], [everyone], null_mut())?;
        let solver = builder.build()?.solver()?;
        let answers = [
            solver.solve(&[])?.0,
            solver.resiliency(&no_case(), 2)?.0,
            solver.enumerate(&no_case(), 6000)?.0,
        ];
        for (answer, verdict) in
            answers.iter().zip([WSP_SATISFIABLE, WSP_RESILIENT, WSP_MORE_EXIST])
        {
            assert!(answer.verdict == verdict || answer.reason == WSP_REASON_MEMORY_LIMIT);
        }
        Ok(answers.iter().all(|answer| answer.verdict != WSP_UNKNOWN))
    };
    for granted in 0.. {
        LARGE_ALLOCATIONS_LEFT.set(granted);
        let outcome = run();
        LARGE_ALLOCATIONS_LEFT.set(u64::MAX);
        match outcome {
            Ok(true) => return assert!(granted > 5),
            Ok(false) => {}
            Err((status, _)) => assert_eq!(status, WSP_ERROR_OUT_OF_MEMORY),
        }
    }
}
