//! Callbacks that fail, and who owns their contexts.

use crate::call::{Failure, add_closure};
use crate::handles::{Builder, Schema};
use crate::translate::*;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use wsp::ffi::*;

/// Adds a callback that returns what `reply` holds, and keeps a share of it until destroyed.
fn add_replying(
    builder: &Builder,
    scope: &[u32],
    flags: u32,
    reply: &Arc<AtomicU32>,
) -> Result<(), Failure> {
    let reply = reply.clone();
    add_closure(builder, scope, flags, move |_| reply.load(Relaxed))
}

fn schema_replying(tasks: u32, reply: &Arc<AtomicU32>) -> (Builder, Result<Schema, Failure>) {
    let builder = open_builder(tasks, 2);
    add_replying(&builder, &Vec::from_iter(0..tasks), 0, reply).unwrap();
    let schema = builder.build();
    (builder, schema)
}

#[test]
fn a_failure_while_tabulating_leaves_the_builder_usable() {
    let reply = Arc::new(AtomicU32::new(WSP_FAIL));
    let (builder, schema) = schema_replying(3, &reply);
    let message = "the callback of constraint 0 reported an error";
    assert_eq!(schema.err(), Some((WSP_ERROR_CALLBACK, message.into())));
    reply.store(WSP_ACCEPT, Relaxed);
    assert!(builder.build().is_ok());
}

#[test]
fn a_failure_or_a_stray_value_is_an_error_and_leaves_the_handles_usable() {
    for stray in [WSP_FAIL, 3, u32::MAX] {
        let reply = Arc::new(AtomicU32::new(stray));
        let schema = schema_replying(9, &reply).1.unwrap();
        let (solver, case) = (schema.solver().unwrap(), schema.case().unwrap());
        let failures = [
            solver.solve(&[]).err(),
            schema.check(&[0; 9]).err(),
            solver.claim(&case, 0, 0).err(),
            solver.list(&case, (WSP_TASK, 0), &mut [0; 2]).err(),
            solver.explain(&case).err(),
            solver.resiliency(&case, 1).err(),
            solver.enumerate(&case, 1).err(),
        ];
        assert_eq!(failures.map(|failure| failure.unwrap().0), [WSP_ERROR_CALLBACK; 7]);
        assert_eq!(case.facts(), Ok(vec![]));

        reply.store(WSP_ACCEPT, Relaxed);
        assert_eq!(solver.claim(&case, 0, 0).unwrap().verdict, WSP_ALLOW);
    }
}

#[test]
fn a_failed_add_destroys_the_context_before_it_returns() {
    let (builder, reply) = (open_builder(2, 2), Arc::new(AtomicU32::new(WSP_ACCEPT)));
    let no_builder = Builder::null(wsp_builder_free);
    for (builder, scope, flags) in [
        (&builder, &[0, 2][..], 0),
        (&builder, &[], 0),
        (&builder, &[0], 4),
        (&no_builder, &[0], 0),
    ] {
        assert!(add_replying(builder, scope, flags, &reply).is_err());
        assert_eq!(Arc::strong_count(&reply), 1);
    }

    unsafe extern "C" fn count(context: *mut libc::c_void) {
        // SAFETY: the context is the counter below.
        unsafe { *context.cast::<u32>() += 1 };
    }
    let mut destroyed = 0u32;
    let context = (&raw mut destroyed).cast();
    let added = call!(
        wsp_builder_add_callback,
        builder.0,
        [[0u32]],
        None,
        context,
        Some(count),
        0,
        null_mut()
    );
    assert_eq!(added, Err((WSP_ERROR_INVALID_ARGUMENT, "`callback` is NULL".into())));
    assert_eq!(destroyed, 1);
}

#[test]
fn handles_may_be_freed_in_any_order_and_the_last_destroys_the_context() {
    for mut order in 0..120 {
        let reply = Arc::new(AtomicU32::new(WSP_ACCEPT));
        let (builder, schema) = schema_replying(9, &reply);
        let schema = schema.unwrap();
        let (solver, case) = (schema.solver().unwrap(), schema.case().unwrap());
        let report = schema.check(&[WSP_NONE; 9]).unwrap().1;
        // Each closure owns a handle and shows that it still works.
        let mut handles: Vec<Box<dyn Fn()>> = vec![
            Box::new(move || assert!(builder.build().is_ok())),
            Box::new(move || assert!(schema.check(&[0; 9]).is_ok())),
            Box::new(move || assert!(solver.solve(&[]).is_ok())),
            Box::new(move || assert!(case.facts().is_ok())),
            Box::new(move || assert!(report.text(8).is_ok())),
        ];
        for left in (1..=handles.len()).rev() {
            assert_eq!(Arc::strong_count(&reply), 2);
            handles.iter().for_each(|use_it| use_it());
            drop(handles.remove(order % left));
            order /= left;
        }
        assert_eq!(Arc::strong_count(&reply), 1);
    }
}
