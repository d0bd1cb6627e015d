//! Large input under a cap on the address space: the answer or "out of memory", never a signal.

use crate::{scratch_file, stdout};
use std::process::{Command, Output};

const MIB: usize = 1024;

fn run_capped(kib: usize, arguments: &[&str]) -> Output {
    // Without Ctrl-C the command starts no thread, which Rust aborts if memory ends as it starts.
    let script = format!("trap '' INT; ulimit -c 0 && ulimit -v {kib} && exec \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_wsp")]).args(arguments).output().unwrap()
}

/// Raises the cap from the least at which the program starts, until it has given the answer thrice.
fn sweep(arguments: &[&str]) {
    const STEP: usize = 700;
    let starts = |&cap: &usize| run_capped(cap, &["--version"]).status.success();
    let least = (4 * MIB..256 * MIB).step_by(MIB).find(starts).unwrap() + MIB;
    let (mut refusals, mut answers) = (0, 0);
    for cap in (least..1024 * MIB).step_by(STEP) {
        let output = run_capped(cap, &[&["solve"], arguments].concat());
        let errors = String::from_utf8_lossy(&output.stderr);
        match output.status.code() {
            Some(0) if stdout(&output).starts_with("sat\n") && errors.is_empty() => answers += 1,
            Some(2) if errors.ends_with(": out of memory\n") => refusals += 1,
            Some(3) if errors.contains("memory") => {}
            _ => panic!("under {cap} KiB: {output:?}"),
        }
        if answers == 3 {
            return assert!(refusals >= 10, "the input is too small: {refusals} refusals");
        }
    }
    panic!("no cap gave the answer");
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    String::from_iter((0..count).map(|number| line(number) + "\n"))
}

#[test]
fn a_policy_in_json() {
    let users =
        lines(60_000, |n| format!(r#""User {n}": {{"roles": ["r"], "unit": "Unit {n}"}},"#));
    let policy = format!(
        r#"{{"version": 2, "roles": ["r"], "attributes": ["unit"], "users": {{{users} "last": {{}}}},
             "tasks": {{"a": {{"grant": {{"roles": ["r"]}}}}, "b": {{"grant": ["User 1"]}}}},
             "constraints": [{{"kind": "direct-manager", "subordinate": "a", "superior": "b"}}]}}"#
    );
    let policy = policy.replacen(r#""Unit 0""#, r#""Unit 0", "manager": "User 1""#, 1);
    sweep(&[&scratch_file("memory.json", &policy)]);
}

#[test]
fn a_policy_in_toml() {
    let users = lines(15_000, |n| format!("[users.u{n}]\nroles = ['r']"));
    let policy = format!("version = 2\nroles = ['r']\ntasks.a.grant.roles = ['r']\n{users}");
    sweep(&[&scratch_file("memory.toml", &policy)]);
}

/// Version 1 goes on after an error in the second column of managers, but must not after this one.
#[test]
fn a_staff_list() {
    let policy = "version = 1\ntasks = { a.grant.roles = ['r'], b.grant.roles = ['r'] }\n\
                  constraints = [{ kind = 'direct-manager', subordinate = 'a', superior = 'b' }]";
    let rows = lines(50_000, |n| format!("User {n},r,User {0},User {0}", n / 2));
    let staff = scratch_file("memory.csv", &format!("user,roles,manager,supervisor\n{rows}"));
    sweep(&[&scratch_file("memory-staff.toml", policy), "--staff", &staff]);
}

#[test]
fn an_instance() {
    const RULES: usize = 60_000;
    let kinds = ["Separation-of-duty", "At-least-k 2"];
    let rules = lines(RULES, |n| format!("{} s{} s6", kinds[n % 2], n % 5 + 1));
    let instance = format!("#Steps: 6\n#Users: 9\n#Constraints: {RULES}\n{rules}");
    sweep(&[&scratch_file("memory.txt", &instance)]);
}
