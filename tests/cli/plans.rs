//! Long lists of plans.

use crate::{run, start, stdout, wsp};
use serde_json::Value;
use std::collections::HashSet;
use std::io::Read;

fn free_choice(tasks: u32) -> String {
    format!("#Steps: {tasks}\n#Users: 10\n#Constraints: 0\n")
}

#[test]
fn plans_take_no_memory() {
    let arguments = ["solve", "-", "--plans", "1000000000", "--memory-limit", "1"];
    let output = run(&arguments, &free_choice(4));
    let plans = HashSet::<_>::from_iter(stdout(&output).trim_end().split("\n\n"));
    assert_eq!((plans.len(), output.status.code()), (10_000, Some(0)));
}

#[test]
fn json_is_whole_at_any_length() {
    for most in [256, 257, 258, 1000] {
        let output = run(
            &["solve", "-", "--json", "--stats", "--plans", &most.to_string()],
            &free_choice(3),
        );
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let plans = HashSet::<_>::from_iter(answer["plans"].as_array().unwrap());
        assert_eq!((plans.len(), &answer["exhaustive"]), (most, &(most == 1000).into()));
        assert!(answer["verdict"] == "sat" && answer["statistics"].is_object());
    }
}

#[test]
fn the_search_ends_when_the_reader_leaves() {
    let arguments = ["solve", "-", "--plans", "1000000000", "--work-limit", "100000000"];
    let mut child = start(&mut wsp(&arguments), &free_choice(12));
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
