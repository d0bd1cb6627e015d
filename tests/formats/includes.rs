//! Policies that include their organisation.

use crate::{authorized, load};
use std::fs;
use wsp::format::{self, Diagnostic, DiagnosticKind, Loader, Source};
use wsp::{FindingKind, Policy, Schema, Solver};

/// Writes files to an empty folder, and gives that.
fn folder(test: &str, files: &[(&str, &str)]) -> String {
    let folder = format!("{}/include-{test}/", env!("CARGO_TARGET_TMPDIR"));
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.clone() + "org").unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.clone() + name, text).unwrap());
    folder
}

fn load_from(folder: &str) -> Result<Schema, Diagnostic> {
    format::load(Source::from_path(format!("{folder}policy.toml"))?)
}

const POLICY: &str = "version = 3
include = ['org/people.toml', 'org/more.json']
exclusive-roles = ['clerk', 'auditor']
roles.auditor = {}
roles.intern.inherits = ['temp']
users.own = { roles = ['auditor', 'clerk'], site = 'Oslo' }
tasks.ask.grant.roles = ['clerk', 'temp']
tasks.pay.grant.where.site = 'Oslo'
constraints = [{ kind = 'unrelated', relation = 'family', tasks = ['ask', 'pay'] }]
";

const FILES: [(&str, &str); 4] = [
    ("policy.toml", POLICY),
    (
        "org/people.toml",
        "version = 3\nroles = ['clerk']\nattributes = ['site']\nstaff.file = 'staff.csv'
        users.zoe = { roles = ['clerk', 'temp'], manager = 'own' }",
    ),
    (
        "org/more.json",
        r#"{ "roles": ["temp"], "users": ["max"], "exclusive-roles": [["clerk", "temp"]],
        "relations": { "family": { "pairs": [["zoe", "ann"]] } } }"#,
    ),
    ("org/staff.csv", "user,roles,site\nann,clerk,Oslo\nbob,,Rome\n"),
];

#[test]
fn the_files_make_one_organisation() {
    let folder = folder("whole", &FILES);
    let schema = load_from(&folder).unwrap();
    let users = Vec::from_iter((0..schema.user_count()).map(|it| schema.user_name(it).unwrap()));
    assert_eq!(users, ["zoe", "max", "own", "ann", "bob"]);
    assert_eq!(["ask", "pay"].map(|it| authorized(&schema, it)), ["zoe own ann", "own ann"]);
    assert_eq!(schema.check(&wsp::Plan::from_users(&[0, 3]).unwrap()).unwrap().broken, [0]);
    let findings = Solver::new(&schema).unwrap().audit().unwrap().findings;
    let conflicts = findings.iter().filter(|it| it.kind == FindingKind::ExclusiveRoles);
    assert_eq!(Vec::from_iter(conflicts.flat_map(|it| it.users.clone())), [0, 2]);

    let staff = Source::from_bytes("given", b"user,roles,site\nann,,Rome\ncy,clerk,Oslo\n");
    let loader = Loader::new(Source::from_path(folder + "policy.toml").unwrap());
    assert_eq!(authorized(&loader.staff(staff).load().unwrap(), "pay"), "own cy");
}

#[test]
fn included_text_counts_in_the_digest() {
    let digest = |test, changed: Option<usize>| {
        let mut files = FILES.map(|(name, text)| (name, text.to_owned()));
        changed.into_iter().for_each(|it| files[it].1.insert(0, ' '));
        let folder = folder(test, &files.each_ref().map(|(name, text)| (*name, &**text)));
        Policy::from(load_from(&folder).unwrap()).digest().unwrap()
    };
    assert_eq!(digest("here", None), digest("there", None));
    assert_ne!(digest("here", None), digest("here", Some(1)));
    assert_ne!(digest("here", None), digest("here", Some(2)));
}

#[test]
fn a_policy_from_memory_opens_no_file() {
    let folder = folder("memory", &[("people.toml", "users = ['ann']")]);
    let text = format!("version = 3\ninclude = '{folder}people.toml'\ntasks = ['t']");
    let streamed = format::load(Source::from_reader("file", text.as_bytes()).unwrap());
    for problem in [load(&text).unwrap_err(), streamed.unwrap_err()] {
        assert!(problem.cause().starts_with("a policy that is not read from a path cannot open"));
    }
}

#[test]
fn mistakes_name_their_file() {
    let problem = |top: &str, included: &str| {
        let policy = format!("{top}\ntasks = ['t']");
        let folder = folder("mistakes", &[("policy.toml", &policy), ("org/a.toml", included)]);
        load_from(&folder).unwrap_err().to_string().replace(&folder, "")
    };
    let top = "version = 3\ninclude = 'org/a.toml'\n";
    for (own, included, place, words) in [
        ("users = ['Ann']", "\nusers = ['ann']", "policy.toml:3:", "on line 2 of org/a.toml"),
        ("roles = ['r']", "roles = ['r']", "policy.toml:3:", "on line 1 of org/a.toml"),
        ("attributes = ['x']", "attributes = ['x']", "policy.toml:3:", "line 1 of org/a.toml"),
        ("relations.r.pairs = []", "relations.r.pairs = []", "policy.toml:3:", "of org/a.toml"),
        ("staff.file = 'x'", "staff.file = 'x'", "policy.toml:3:", "is on line 1 of org/a.toml"),
        ("", "staff.file = 'x'", "org/a.toml:1:", "the folder of this included file"),
        ("", "users.ann.roles = ['r']", "org/a.toml:1:", "unknown role"),
        ("", "user = ['ann']", "org/a.toml:1:", "unknown key"),
        ("", "users = [", "org/a.toml:1:", "invalid TOML"),
        ("", "tasks = ['u']", "org/a.toml:1:", "cannot have \"tasks\""),
        ("", "constraints = []", "org/a.toml:1:", "cannot have \"constraints\""),
        ("", "include = '../policy.toml'", "org/a.toml:1:", "cannot include another"),
        ("", "version = 2", "org/a.toml:1:", "the version of its policy"),
        ("", "", "org/a.toml: ", "empty or cut off"),
        ("", "user,roles\nann,clerk", "org/a.toml: ", "staff.file"),
    ] {
        let problem = problem(&format!("{top}{own}"), included);
        assert!(problem.starts_with(place) && problem.contains(words), "{problem}");
    }
    for (top, words) in [
        ("version = 2\ninclude = 'org/a.toml'", "needs version 3"),
        ("version = 3\ninclude = 'policy.toml'", "cannot include another"),
        ("version = 3\ninclude = 'a.toml'", "cannot read the included file"),
        ("version = 3\ninclude = 'org'", "not a regular file"),
        ("version = 3\ninclude = ['org/a.toml', 'org/../org/a.toml']", "included twice"),
    ] {
        let problem = problem(top, "users = ['ann']");
        assert!(problem.starts_with("policy.toml:2:") && problem.contains(words), "{problem}");
    }
}

#[test]
fn a_warning_names_its_file() {
    let policy = "version = 3\ninclude = 'a.toml'\ntasks = ['t']";
    let included = "roles = ['r', 's']\nusers.ann.roles = ['r']\nexclusive-roles = ['r', 's']";
    let folder = folder("warning", &[("policy.toml", policy), ("a.toml", included)]);
    let schema = load_from(&folder).unwrap();
    let places = Vec::from_iter(schema.warnings().iter().map(|it| (&*it.source_name, it.line)));
    assert_eq!(places, [(&*(folder + "a.toml"), 3)]);
}

#[test]
fn the_files_are_limited_in_number_and_size() {
    let outcome = |count: usize, padding: usize| {
        let names = Vec::from_iter((0..count).map(|it| format!("{it}.json")));
        let policy = format!("version = 3\ninclude = {names:?}\ntasks = ['t']");
        let text = format!("{{{}}}", " ".repeat(padding));
        let mut files = Vec::from_iter(names.iter().map(|name| (&**name, &*text)));
        files.push(("policy.toml", &policy));
        load_from(&folder("limits", &files)).map(drop).map_err(|problem| problem.kind())
    };
    assert_eq!([outcome(32, 0), outcome(1, 9 << 20)], [Ok(()); 2]);
    assert_eq!([outcome(33, 0), outcome(2, 9 << 20)], [Err(DiagnosticKind::TooLarge); 2]);
}
