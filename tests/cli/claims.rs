//! Saved cases, and `wsp claim`.

use crate::{run, start, stdout, transcript, wsp};
use std::fs;

const POLICY: &str = "examples/contract-review.toml";

/// The path of a case in an empty folder.
fn new_case(test: &str) -> String {
    let folder = format!("{}/cli-{test}", env!("CARGO_TARGET_TMPDIR"));
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).unwrap();
    folder + "/case.json"
}

fn neighbours(path: &str) -> usize {
    fs::read_dir(path.strip_suffix("case.json").unwrap()).unwrap().count()
}

#[test]
fn only_an_allowed_claim_changes_the_file() {
    let case = new_case("claims");
    let mut text = String::new();
    for line in [
        "claim request amara",
        "claim request bjorn --create --why",
        "claim request bjorn --create --why --json",
        "claim request amara --create --work-limit 0",
        "claim request amara --create",
        "claim draft chen --create --json",
        "claim review chen --why",
        "claim review nobody",
        "can review --absent dalia",
        "can review --why",
        "next --done review=dalia",
        "explain --exclude approve-large=farah",
    ] {
        let (command, rest) = line.split_once(' ').unwrap();
        let before = fs::read_to_string(&case).ok();
        text += &transcript("", &[&format!("{command} {POLICY} {rest} --case {case}")]);
        if let Some(after) = fs::read_to_string(&case).ok().filter(|it| Some(it) != before.as_ref())
        {
            text += &after;
        }
        text += "\n";
    }
    insta::assert_snapshot!(text.replace(&case, "CASE"));
    assert_eq!(neighbours(&case), 1);
}

#[test]
fn a_case_keeps_its_whole_history() {
    let (case, mut text) = (new_case("history"), String::new());
    let policy = fs::read_to_string(POLICY).unwrap().replace("version = 2", "version = 3");
    for line in [
        "record --skip notify",
        "record",
        "record --skip notify --absent dalia --create AT --note holiday",
        "claim request amara --open AT",
        "can request",
        "claim request bjorn --json",
        "claim request amara --why AT",
        "record --exclude review=emeka --skip sign",
        "record --undo --absent dalia AT",
        "record --done draft=chen --exclude review=emeka AT",
        "record --release draft AT",
        "claim draft chen --open --json AT",
        "claim draft chen --at noon",
        "history",
        "record --unassign draft=chen AT",
        "history --json",
    ] {
        let (command, rest) = line.split_once(' ').unwrap_or((line, ""));
        let rest = rest.replace("AT", "--at 2026-07-10T12:00:00Z");
        text += &transcript(&policy, &[&format!("{command} - {rest} --case {case}")]);
    }
    let changed = policy
        .replace("\"request\",\n", "\"screen\", \"request\",\n")
        .replace("[tasks]", "[tasks]\nscreen = {}");
    let lines = ["next -", "can - draft", "can - draft chen --json", "explain -", "resilience -"];
    text.extend(lines.map(|line| transcript(&changed, &[&format!("{line} --case {case}")])));
    text += &fs::read_to_string(&case).unwrap();
    let digest = text.split("\"policy\": \"").nth(1).unwrap()[..32].to_owned();
    insta::assert_snapshot!(
        text.replace(&case, "CASE").replace(&digest, "DIGEST").replace(&digest[..8], "DIGEST")
    );
}

#[test]
fn the_next_claim_clears_away_the_draft_of_one_that_was_killed() {
    let case = new_case("killed");
    for (task, user, answer) in
        [("request", "amara", 0), ("request", "amara", 1), ("draft", "chen", 0)]
    {
        fs::write(case.replace("case.json", ".case.json.wsp-draft"), "{\"version\": 1, \"fa")
            .unwrap();
        let output = run(&["claim", POLICY, task, user, "--create", "--case", &case], "");
        assert_eq!((output.status.code(), neighbours(&case)), (Some(answer), 1));
    }
    assert_eq!(fs::read_to_string(&case).unwrap().matches("\"done\"").count(), 2);
}

#[test]
fn a_damaged_case_is_no_new_one() {
    let case = new_case("damaged");
    for content in ["", "{\"version\": 1, \"facts\": ["] {
        fs::write(&case, content).unwrap();
        let output = run(&["claim", POLICY, "request", "amara", "--create", "--case", &case], "");
        assert_eq!((output.status.code(), stdout(&output)), (Some(2), ""));
        assert_eq!(fs::read_to_string(&case).unwrap(), content);
    }
}

#[test]
fn racing_claims_are_decided_one_after_another() {
    // Each of six users asks for two tasks, and may have only one.
    let instance = "#Steps: 12\n#Users: 6\n#Constraints: 6\n".to_owned()
        + &String::from_iter((1..=6).map(|it| format!("Separation-of-duty s{it} s{}\n", it + 6)));
    for _ in 0..10 {
        let case = new_case("race");
        let claims = (1..=12).map(|task| {
            let (task, user) = (format!("s{task}"), format!("u{}", task % 6 + 1));
            start(&mut wsp(&["claim", "-", &task, &user, "--create", "--case", &case]), &instance)
        });
        let codes = Vec::from_iter(claims).into_iter().map(|mut it| it.wait().unwrap().code());
        let codes = Vec::from_iter(codes.flatten());
        assert!((0..6).all(|user| codes[user] + codes[user + 6] == 1), "{codes:?}");
        assert_eq!(fs::read_to_string(&case).unwrap().matches("\"done\"").count(), 6);
        assert_eq!(neighbours(&case), 1);
    }
}

#[test]
#[cfg(unix)]
fn a_claim_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let link = new_case("link");
    let target = link.replace("case.json", "target.json");
    let claim = || run(&["claim", POLICY, "request", "amara", "--create", "--case", &link], "");
    symlink("target.json", &link).unwrap();
    assert_eq!(claim().status.code(), Some(2));

    fs::copy("tests/formats/stored/case-v1-new.json", &target).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(stdout(&claim()), "allow\n");
    assert!(fs::read_to_string(&target).unwrap().contains("amara"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_command_names_the_option_that_supplies_a_file() {
    for (key, option) in
        [("[staff]\nfile = 'a.csv'", "--staff"), ("process = 'a.bpmn'", "--process")]
    {
        let tasks = if option == "--staff" { "tasks = ['t']" } else { "users = ['u']" };
        let text = transcript(&format!("version = 2\n{tasks}\n{key}"), &["solve -"]);
        assert!(text.contains(&format!("along with the policy ({option} FILE)")), "{text}");
    }
}
