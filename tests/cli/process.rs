//! Pipes, full disks and Ctrl-C.

use crate::{start, stdout, wsp};
use std::process::Command;
use std::time::Duration;

const EASY: &str = "#Steps: 1\n#Users: 1\n#Constraints: 0";

#[test]
fn a_closed_pipe_keeps_the_exit_status_and_is_silent() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = start(wsp(&["solve", "-"]).stdout(writer), EASY).wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn an_answer_that_cannot_be_written_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = start(wsp(&["solve", "-"]).stdout(full), EASY).wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

/// Colouring a large random graph with about as few colours as it needs.
fn endless_instance() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (1..=128).flat_map(|task| (1..task).map(move |other| (other, task)));
    let rules =
        pairs.filter(|_| random.bool()).map(|(a, b)| format!("Separation-of-duty s{a} s{b}\n"));
    let rules = Vec::from_iter(rules);
    format!("#Steps: 128\n#Users: 16\n#Constraints: {}\n{}", rules.len(), rules.concat())
}

fn catches_interrupt(process: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
}

#[test]
fn ctrl_c_answers_unknown() {
    let arguments = ["solve", "-", "--json", "--timeout", "60"];
    let mut child = start(&mut wsp(&arguments), &endless_instance());
    while !catches_interrupt(child.id()) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(stdout(&output), "{\"limit\":\"cancelled\",\"verdict\":\"unknown\"}\n");
    assert_eq!(output.status.code(), Some(3));
}
