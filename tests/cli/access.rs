//! `wsp access`.

use crate::{run, scratch_file, stdout};
use serde_json::json;

fn rows(text: &str) -> Vec<&str> {
    Vec::from_iter(text.strip_prefix('\u{feff}').unwrap().split_terminator("\r\n"))
}

#[test]
fn each_grant_has_a_row() {
    let staff =
        "login,First name,Last name,roles,manager\nann,Ann,Berg,clerk,bob\nbob,,NULL,boss,\n";
    let staff = scratch_file("access.csv", staff);
    let policy = "version = 3
        roles = { clerk = {}, boss.inherits = ['clerk'] }
        users.cy.full-name = 'Cy, Jr.'
        tasks.ask.grant.roles = ['clerk']
        tasks.approve.grant = ['bob', 'cy']
        constraints = [{ kind = 'direct-manager', subordinate = 'ask', superior = 'approve' }]";
    let output = run(&["access", "-", "--staff", &staff], policy);
    let expected = [
        "user,full name,task,task title,granted by,ever allowed",
        "cy,\"Cy, Jr.\",approve,,the entry at <stdin>:5,no",
        "ann,Ann Berg,ask,,the role clerk at <stdin>:4,yes",
        "bob,,ask,,\"the role clerk, through boss at <stdin>:4\",no",
        "bob,,approve,,the entry at <stdin>:5,yes",
    ];
    assert_eq!((rows(stdout(&output)), output.status.code()), (expected.into(), Some(0)));

    let cut_short = run(&["access", "-", "--staff", &staff, "--work-limit", "0"], policy);
    assert!(rows(stdout(&cut_short))[1..].iter().all(|row| row.ends_with(",undecided")));
    assert_eq!(cut_short.status.code(), Some(3));
}

#[test]
fn no_cell_is_a_formula() {
    let names = [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("\u{ff1d}1", "'\u{ff1d}1"),
        ("a; =1", "a; '=1"),
        ("a;\"=1", "\"a;\"\"'=1\""),
        ("a\t=1\r\n=2", "a\\u0009=1\\u000d\\u000a=2"),
        ("ann-marie@example.org", "ann-marie@example.org"),
    ];
    for (name, cell) in names {
        let (users, tasks) =
            (json!({ name: { "full-name": name } }), json!({ name: { "grant": "everyone" } }));
        let output = run(
            &["access", "-"],
            &json!({ "version": 3, "users": users, "tasks": tasks }).to_string(),
        );
        assert_eq!(
            rows(stdout(&output))[1],
            format!("{cell},{cell},{cell},,the entry at <stdin>:1,yes")
        );
    }
}
