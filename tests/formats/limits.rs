//! Input that is large or deep, read on the small stack that the library promises to fit.

use crate::{load, load_with_staff};
use std::io::Read;
use wsp::format::{DiagnosticKind, MAX_FILE_BYTES, Source};
use wsp::{Plan, Schema};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

fn assert_too_large(outcome: Result<Schema, wsp::format::Diagnostic>, words: &str) {
    let problem = outcome.unwrap_err();
    assert_eq!(problem.kind(), DiagnosticKind::TooLarge, "{problem}");
    assert!(problem.cause().contains(words), "{problem}");
}

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(",")
}

#[test]
fn a_header_past_the_limits_is_refused() {
    let header =
        |tasks, users, rules| format!("#Steps: {tasks}\n#Users: {users}\n#Constraints: {rules}");
    assert_eq!(load(header("128", "1", "0")).unwrap().task_count(), 128);
    assert_too_large(load(header("129", "1", "0")), "steps");
    assert_too_large(load(header("1", "10000001", "0")), "users");
    assert_too_large(load(header("1", "18446744073709551617", "0")), "users");
    assert_too_large(load(header("1", "1", "4294967297")), "constraints");
}

#[test]
fn an_endless_stream_is_refused_at_the_limit() {
    let mut stream = std::io::repeat(b' ').take(u64::MAX);
    let problem = Source::from_reader("stream", &mut stream).unwrap_err();
    assert_eq!(problem.kind(), DiagnosticKind::TooLarge);
    assert_eq!(u64::MAX - stream.limit(), MAX_FILE_BYTES as u64 + 1);
}

#[test]
fn policies_past_their_limits_are_refused() {
    let json = |rest: String| load(format!(r#"{{"version": 1, {rest}}}"#));
    assert_too_large(load(vec![0; MAX_FILE_BYTES + 1]), "256 MiB");
    assert_too_large(load(format!("version = 1\n{}", "\n".repeat(4 << 20))), "4 MiB");
    assert_too_large(load("# comment\n".repeat(1 << 19)), "4 MiB");
    assert_too_large(json(" ".repeat(128 << 20)), "128 MiB");
    assert_too_large(load(format!("a = [{}]", "{b=1},".repeat(200_001))), "tables");
    assert_too_large(json(format!(r#""tasks": [{}0]"#, "0,".repeat(2_000_000))), "members");
    assert_too_large(json(format!(r#""tasks": {}"#, "[".repeat(10_000_000))), "brackets");
    assert_too_large(
        json(format!(r#""tasks": [{}]"#, joined(129, |n| format!("\"{n}\"")))),
        "tasks",
    );
    assert_too_large(json(format!(r#""tasks": ["{}"]"#, "x".repeat(1025))), "name");
}

#[test]
fn staff_lists_past_their_limits_are_refused() {
    let staff = |text: String| load_with_staff("version = 1\ntasks = []", text);
    assert_too_large(staff(format!("user\n{}", "a\n".repeat(10_000_000))), "lines");
    assert_too_large(staff(format!("user\nann{}", ",".repeat(1 << 20))), "row");
    let widening = load_with_staff("version = 1\ntasks = []", vec![0xe9; MAX_FILE_BYTES / 2 + 1]);
    assert_too_large(widening, "as UTF-8");
    // The limit must not pass for the end of the file.
    assert_too_large(staff(format!("user\nann{}bob", "\n".repeat(1 << 20))), "row");
}

#[test]
fn constraints_cannot_multiply_a_role_without_bound() {
    let users = joined(10_000, |n| format!(r#""u{n}": {{"roles": ["r"]}}"#));
    let teams = joined(1001, |_| r#"{"roles": ["r"]}"#.into());
    let policy = format!(
        r#"{{"version": 1, "tasks": ["t"], "roles": ["r"], "users": {{{users}}},
             "constraints": [{{"kind": "one-team", "tasks": ["t"], "teams": [{teams}]}}]}}"#
    );
    assert_too_large(load(policy), "members and roles");
}

#[test]
fn deep_nesting_is_an_error() {
    on_small_stack(|| {
        for opening in ["[", "{a=", "[}", "{a.a.a.a.a.a.a="] {
            assert_too_large(load(format!("a = {}", opening.repeat(100_000))), "nesting");
        }
        assert_too_large(load(format!("[{}a]", "a.".repeat(100_000))), "nesting");

        let key = "a.a.a.a.a.a.a.a";
        let deepest =
            format!("[{key}]\n{key} = {}1{}", format!("{{{key} = ").repeat(8), "}".repeat(8));
        assert_eq!(load(deepest).unwrap_err().kind(), DiagnosticKind::Malformed);

        let (open, close) = ("[".repeat(100_000), "]".repeat(100_000));
        let problem = load(format!(r#"{{"version": 1, "tasks": {open}{close}}}"#)).unwrap_err();
        assert_eq!(problem.cause(), "expected a name in quotes, found a list");
    });
}

#[test]
fn a_deep_ladder_of_roles_loads() {
    on_small_stack(|| {
        // Each role inherits the next two, so the paths between the ends are beyond counting.
        let policy = |last_parents: &str| {
            let roles = joined(100_000, |n| {
                format!(r#""r{n}": {{"inherits": ["r{}", "r{}"]}}"#, n + 1, n + 2)
            });
            format!(
                r#"{{"version": 1, "users": {{"ann": {{"roles": ["r0"]}}}},
                     "roles": {{{roles}, "r100000": {{}}, "r100001": {{"inherits": [{last_parents}]}}}},
                     "tasks": {{"t": {{"grant": {{"roles": ["r100001"]}}}}}},
                     "constraints": [{{"kind": "one-team", "tasks": ["t"], "teams": [{{"roles": ["r100000"]}}]}}]}}"#
            )
        };
        let schema = load(policy("")).unwrap();
        assert!(schema.check(&Plan::from_users(&[0]).unwrap()).unwrap().is_valid());
        let cause = load(policy("\"r0\"")).unwrap_err().cause().to_owned();
        assert!(cause.contains("cycle") && cause.len() < 200, "{cause}");
    });
}

#[test]
fn a_million_users_in_one_chain_of_command_load() {
    on_small_stack(|| {
        const LAST: u32 = 999_999;
        let policy = "version = 1\ntasks = { a.grant.roles = ['r'], b.grant.roles = ['r'] }\n\
                      constraints = [{ kind = 'any-superior', subordinate = 'a', superior = 'b' }]";
        let rows = String::from_iter((0..LAST).map(|n| format!("u{n},r,u{}\n", n + 1)));
        let schema =
            load_with_staff(policy, format!("user,role,manager\n{rows}u{LAST},r,")).unwrap();
        let is_valid = |users| schema.check(&Plan::from_users(users).unwrap()).unwrap().is_valid();
        assert!(is_valid(&[0, LAST]) && !is_valid(&[LAST, 0]));
        let problem = wsp::format::user_named(&schema, "v987654").unwrap_err();
        assert_eq!(problem.hint(), Some("did you mean \"u987654\"?"));
    });
}
