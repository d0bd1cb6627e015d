//! Ctrl-C and the progress line.

use crate::output::to_standard_error;
use signal_hook::consts::SIGINT;
use signal_hook::flag::register_conditional_default;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};
use wsp::{Control, Solver};

/// [`watch`] for the calls of one solver.
pub fn watched<T>(solver: &mut Solver, work: impl FnOnce(&mut Solver) -> T) -> T {
    watch(&solver.control(), || work(solver))
}

/// Runs `work`, which Ctrl-C cancels through `control`. A terminal shows its progress.
pub fn watch<T>(control: &Control, work: impl FnOnce() -> T) -> T {
    cancel_on_interrupt(control.clone());
    if !io::stderr().is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (_running, finished) = mpsc::channel();
        // If no thread is to be had, the work goes on without a progress line.
        let _ = thread::Builder::new().spawn_scoped(scope, || show_progress(control, finished));
        work()
    })
}

pub fn cancel_on_interrupt(control: Control) {
    const INTERRUPTED_STATUS: i32 = 130;
    let mut was_interrupted = false;
    // This refuses to replace an inherited ignore, such as a shell gives to a background job.
    let outcome = ctrlc::try_set_handler(move || {
        if std::mem::replace(&mut was_interrupted, true) {
            std::process::exit(INTERRUPTED_STATUS);
        }
        control.cancel();
    });
    if let Err(ctrlc::Error::System(_)) = outcome {
        // ctrlc catches the signal even if its thread did not start, and has no way to undo that.
        // Let Ctrl-C end the process as it ends any other.
        let _ = register_conditional_default(SIGINT, Arc::new(AtomicBool::new(true)));
    }
}

fn show_progress(control: &Control, finished: Receiver<()>) {
    const QUIET_START: Duration = Duration::from_secs(1);
    const INTERVAL: Duration = Duration::from_millis(200);
    let started = Instant::now();
    let mut width = 0;
    let mut pause = QUIET_START;
    while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let (seconds, millions) = (started.elapsed().as_secs(), control.work() as f64 / 1e6);
        let line = format!("solving: {seconds} s, {millions:.1}M steps (Ctrl-C stops)");
        width = width.max(line.len());
        to_standard_error(&format!("\r{line:width$}"));
        pause = INTERVAL;
    }
    if width > 0 {
        // Two more places cover the "^C" that the terminal echoes.
        to_standard_error(&format!("\r{}\r", " ".repeat(width + 2)));
    }
}
