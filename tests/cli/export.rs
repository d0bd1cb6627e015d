//! `wsp export`. `tests/cnf` compares its formula with brute force.

use crate::{run, sat, scratch_file, stdout, transcript};
use insta::assert_snapshot;

const UNIQUE: &str =
    "#Steps: 2\n#Users: 2\n#Constraints: 2\nAuthorisations u1 s2\nSeparation-of-duty s1 s2";

fn has_model(arguments: &[&str], input: &str) -> bool {
    let output = run(&[&["export", "-"], arguments].concat(), input);
    assert!(output.status.success(), "{output:?}");
    sat::solve(stdout(&output)).is_some()
}

#[test]
fn formulas_and_refusals() {
    let commands = [
        "export -",
        "export - --causes --absent u1",
        "export - --absent u2",
        "export - --causes",
        "export examples/software-release.toml --causes --work-limit 0",
        "export examples/expenses.toml",
        "export examples/expenses.toml --causes",
    ];
    assert_snapshot!(transcript(UNIQUE, &commands));
}

#[test]
fn a_formula_past_the_limit_leaves_no_output() {
    let scope = String::from_iter((1..=128).map(|task| format!(" s{task}")));
    let instance = format!("#Steps: 128\n#Users: 9000\n#Constraints: 1\nAt-most-k 60{scope}");
    assert_eq!(
        transcript(&instance, &["export -"]),
        "$ wsp export -\n! error: the formula is too large: the limit is 50000000 literals\n[2]\n"
    );
}

#[test]
fn counts_and_each_of_bind_every_place() {
    let policy = r#"
        version = 3
        users = ["ann", "bob", "cy", "di"]
        tasks.draft.grant = ["ann"]
        tasks.price.grant = ["bob", "cy"]
        tasks.approve = { grant = ["ann", "bob", "cy", "di"], count = 2 }
        constraints = [{ kind = "separation", tasks = ["approve", { each-of = ["draft", "price"] }] }]
    "#;
    for (facts, is_satisfiable) in [
        ("", true),
        ("--absent di", false),
        ("--exclude approve=di", false),
        ("--absent di --skip price", true),
        ("--absent di --done approve=di", true),
        ("--done approve=bob --done approve=cy", false),
    ] {
        let mut arguments = Vec::from_iter(facts.split_whitespace());
        assert_eq!(has_model(&arguments, policy), is_satisfiable, "{facts}");
        arguments.push("--causes");
        assert!(is_satisfiable || !has_model(&arguments, policy), "{facts}");
    }
}

#[test]
fn a_new_rule_binds_recorded_turns_but_not_settled_ones() {
    let old = "version = 3\nusers = ['ann']\ntasks.a.grant = ['ann']\ntasks.b.grant = ['ann']\n";
    let new = format!("{old}constraints = [{{ kind = 'separation', tasks = ['a', 'b'] }}]");
    let case = scratch_file("settled.json", "");
    std::fs::remove_file(&case).unwrap();
    for task in ["a", "b"] {
        assert!(
            run(&["claim", "-", task, "ann", "--case", &case, "--create"], old).status.success()
        );
    }
    assert!(has_model(&["--case", &case], &new));
    assert!(!has_model(&["--done", "a=ann", "--done", "b=ann"], &new));
}
