//! One monitor under many threads.

use crate::{Trial, load, policy};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::thread;
use wsp::{Callback, CallbackFlags, Constraint, Control, Decision, Limit, Monitor, SchemaBuilder};

/// The two number their users in opposite orders, so an answer that mixed them would show.
fn by_manager(users: &str) -> String {
    format!(
        "version = 3\nflow = ['ask', 'approve']\nusers = {{ {users} }}\n\
         tasks = {{ ask.grant = ['e'], approve.grant = 'everyone' }}\n\
         constraints = [{{ kind = 'direct-manager', subordinate = 'ask', superior = 'approve' }}]"
    )
}

#[test]
fn during_a_swap_each_answer_is_that_of_one_policy() {
    let texts =
        ["e.manager = 'h', h = {}, k = {}, x = {}", "x = {}, k = {}, h = {}, e.manager = 'k'"]
            .map(by_manager);
    let mut trial = Trial::new(&texts[0]);
    let (Trial { monitor, saved }, policies) =
        (&*trial.claim("ask=e"), texts.map(|it| policy(&it)));
    let (answers, is_over) = ([const { AtomicUsize::new(0) }; 2], AtomicBool::new(false));
    let ask = |keeps_case: bool| {
        let mut case = load(monitor, saved);
        while !is_over.load(SeqCst) {
            if !keeps_case {
                case = load(monitor, saved);
            }
            let list = monitor.on(&mut case).work_list("approve").unwrap();
            let is_new = list.case().policy().digest() == policies[1].digest();
            assert!(list.iter().eq([if is_new { "k" } else { "h" }]));
            answers[usize::from(is_new)].fetch_add(1, SeqCst);
            let ruling = monitor.on(&mut case).decide("approve", "k").unwrap();
            assert_eq!(
                ruling.is_allowed(),
                ruling.case().policy().digest() == policies[1].digest()
            );
        }
    };
    thread::scope(|scope| {
        let askers = Vec::from_iter((0..8).map(|number| scope.spawn(move || ask(number % 2 == 0))));
        let mut swaps = 0;
        while (swaps < 200 || answers.iter().any(|it| it.load(SeqCst) < 2000))
            && !askers.iter().any(|it| it.is_finished())
        {
            swaps += 1;
            monitor.swap(policies[swaps % 2].clone()).unwrap();
            // A request that begins after a swap is under the new policy.
            let is_allowed = monitor
                .on(&mut load(monitor, saved))
                .decide("approve", "k")
                .map(|it| it.is_allowed());
            is_over.store(is_allowed != Ok(swaps % 2 == 1), SeqCst);
        }
        assert!(!is_over.swap(true, SeqCst));
    });
}

/// A monitor on whose one rule `judge` is asked while a request runs.
fn with_callback(judge: impl Fn() + Send + Sync + 'static) -> Monitor {
    let mut builder = SchemaBuilder::new(9, 1).unwrap();
    builder.authorize_tasks(0, &Vec::from_iter(0..9)).unwrap();
    let callback = Callback::new(move |_| (judge(), true).1).with_flags(CallbackFlags::THREAD_SAFE);
    builder.add(Constraint::Callback { scope: Vec::from_iter(0..9), callback }).unwrap();
    let monitor = Monitor::new(builder.build().unwrap()).unwrap();
    monitor.change_options(|it| it.time_limit = None);
    monitor
}

#[test]
fn a_swap_waits_for_no_request() {
    let (gate, is_first) = (Arc::new(Barrier::new(2)), AtomicBool::new(true));
    let inside = gate.clone();
    let monitor = with_callback(move || {
        (0..2 * usize::from(is_first.swap(false, SeqCst))).for_each(|_| _ = inside.wait())
    });
    thread::scope(|scope| {
        let slow = scope.spawn(|| {
            monitor.on(&mut monitor.new_case().unwrap()).decide("s1", "u1").unwrap().is_allowed()
        });
        gate.wait();
        monitor.swap(SchemaBuilder::new(9, 1).unwrap().build().unwrap()).unwrap();
        let is_allowed =
            monitor.on(&mut monitor.new_case().unwrap()).decide("s1", "u1").unwrap().is_allowed();
        gate.wait();
        assert_eq!((slow.join().unwrap(), is_allowed), (true, false));
    });
}

#[test]
fn a_panic_or_a_cancel_spoils_no_later_request() {
    let is_first = AtomicBool::new(true);
    let monitor = with_callback(move || assert!(!is_first.swap(false, SeqCst)));
    let (mut case, control) = (monitor.new_case().unwrap(), Control::default());
    thread::scope(|scope| {
        assert!(
            scope
                .spawn(|| monitor.on(&mut case.clone()).decide("s1", "u1").map(drop))
                .join()
                .is_err()
        );
    });
    control.cancel();
    let decision = monitor.on(&mut case).control(&control).claim("s1", "u1").unwrap().decision();
    assert_eq!((decision, case.events().count()), (Decision::Unknown(Limit::Cancelled), 0));
    assert!(monitor.on(&mut case).claim("s1", "u1").unwrap().is_allowed());
}
