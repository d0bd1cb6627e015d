//! Several managers, superiors at one level, and users who must not be related.

use crate::{load, load_with_staff, managers, transcript};
use allocation_counter::measure;
use wsp::{Case, Schema, Solver};

const TASKS: &str = "tasks = { ask.grant = 'everyone', approve.grant = 'everyone' }";
const ABOVE: &str = "subordinate = 'ask', superior = 'approve'";

fn policy(version: u32, rest: &str, rule: &str) -> String {
    format!("version = {version}\n{TASKS}\nconstraints = [{{ {rule} }}]\n{rest}")
}

fn superior(keys: &str) -> String {
    format!("kind = 'any-superior', {ABOVE}{keys}")
}

/// Who may approve what `asker` asked for.
fn approvers(schema: &Schema, asker: &str) -> String {
    let (mut solver, mut case) = (Solver::new(schema).unwrap(), Case::new(schema).unwrap());
    case.record(0, schema.find_user(asker).unwrap()).unwrap();
    let users = solver.work_list(&mut case, 1).unwrap();
    Vec::from_iter(users.iter().map(|user| schema.user_name(user).unwrap())).join(" ")
}

#[test]
fn every_line_of_management_counts() {
    let users = "[users]\ne.manager = ['h', 'k', 'h']\nh.manager = 's'\nk.manager = ['t']\n\
                 s.manager = 't'\nt.manager = []";
    for (rule, expected, words) in [
        (format!("kind = 'direct-manager', {ABOVE}"), "h k", "a direct manager of"),
        (superior(""), "h k s t", "a superior of"),
        (superior(", within = 2"), "h k s t", "a superior within 2 levels of"),
        (superior(", level = 1"), "h k", "a direct manager of"),
        (superior(", level = 2"), "s t", "a superior exactly 2 levels above"),
        (superior(", level = 3"), "t", "a superior exactly 3 levels above"),
        (superior(", level = 4"), "", "a superior exactly 4 levels above"),
    ] {
        for version in 1..=3 {
            let schema = load(policy(version, users, &rule)).unwrap();
            assert_eq!(approvers(&schema, "e"), expected, "{rule}");
            let sentence = format!("approve must be done by {words} whoever does ask");
            assert_eq!(schema.constraint_sentence(0), Some(sentence));
        }
    }
    let one_line = users.replace("'h', 'k', 'h'", "'h'");
    assert_eq!(approvers(&load(policy(2, &one_line, &superior(", level = 2"))).unwrap(), "e"), "s");
}

const RELATIVES: &str = "users = ['a', 'b', 'c', 'd']\nrelations.family.pairs = [['a', 'b']]";
const UNRELATED: &str = "kind = 'unrelated', relation = 'family', tasks = ['ask', 'approve']";

#[test]
fn neither_the_same_user_nor_a_relative_is_unrelated() {
    let schema = load(policy(2, RELATIVES, UNRELATED)).unwrap();
    assert_eq!(["a", "b", "c"].map(|it| approvers(&schema, it)), ["c d", "c d", "a b d"]);
    assert_eq!(
        schema.constraint_sentence(0).unwrap(),
        "ask and approve must be done by different users who are not related by family"
    );
    let both = format!("{UNRELATED} }}, {{ {}", UNRELATED.replace("unrelated", "related"));
    assert_eq!(approvers(&load(policy(2, RELATIVES, &both)).unwrap(), "a"), "");
}

#[test]
fn keeping_apart_from_some_of_several_tasks_gets_a_warning() {
    let warnings = |kind: &str, rest: &str| {
        let policy = format!(
            "version = 2\ntasks = ['draft', 'revise', 'approve']\nattributes = ['site']\n{RELATIVES}\n\
             [[constraints]]\ntasks = ['approve', {{ some-of = ['draft', 'revise'] }}]\nkind = {kind}\n{rest}"
        );
        Vec::from_iter(load(policy).unwrap().warnings().iter().map(ToString::to_string))
    };
    for kind in [
        "'separation'",
        "'different-attribute'\nattribute = 'site'",
        "'unrelated'\nrelation = 'family'",
    ] {
        assert_eq!(
            warnings(kind, ""),
            [
                "file:7:9: with \"some-of\" this constraint holds as soon as one pair of its tasks is kept \
              apart, so one user may do both \"approve\" and \"draft\"\n  \
              hint: write \"each-of\" to keep every pair apart, or set \"one-pair-suffices\" to true"
            ]
        );
        assert_eq!(warnings(kind, "one-pair-suffices = false").len(), 1);
        assert_eq!(warnings(kind, "one-pair-suffices = true").len(), 0);
    }
    assert_eq!(warnings("'binding'", "").len(), 0);
}

/// Each `user>manager`, with a `!` for each warning; or the cause of the refusal.
fn lines(version: u32, settings: &str, headings: &str, cells: &str) -> String {
    let blanks = ",".repeat(headings.split(',').count());
    let staff = format!(
        "login,Name,mail,{headings}\nann,Ann,a@x,{cells}\nbob,Bob Diaz,b@x{blanks}\ncy,Cy Li,c@x{blanks}"
    );
    load_with_staff(policy(version, settings, &format!("kind = 'direct-manager', {ABOVE}")), staff)
        .map_or_else(
            |problem| problem.cause().to_owned(),
            |schema| managers(&schema) + &"!".repeat(schema.warnings().len()),
        )
}

#[test]
fn a_further_column_of_managers_gets_a_warning_until_the_policy_settles_it() {
    for version in 1..=3 {
        for heading in [
            "Second Manager",
            "Manager 2",
            "Manager ID 2",
            "Dotted-line Mgr ID",
            "Manager (matrix)",
        ] {
            let lines = |settings: &str, cells| {
                lines(version, settings, &format!("Manager,{heading}"), cells)
            };
            assert_eq!(lines("", "bob,cy"), "ann>bob!", "{heading}");
            assert_eq!(lines("", "bob,N/A"), "ann>bob");
            assert_eq!(lines(&format!("staff.ignore = ['{heading}']"), "bob,cy"), "ann>bob");
            assert_eq!(lines("staff.columns.manager = 'Manager'", "bob,cy"), "ann>bob");
            let both = format!("staff.columns.manager = ['Manager', '{heading}']");
            assert_eq!(lines(&both, "bob,cy"), "ann>bob ann>cy");
            assert_eq!(lines(&both, "bob,bob"), "ann>bob");
            assert_eq!(lines(&both, "zed,cy"), "ann>cy!");
        }
        let others = "Manager,Is manager,Manager title,Manager first name";
        assert_eq!(lines(version, "", others, "bob,yes,Head,Bob"), "ann>bob");
    }
}

#[test]
fn listed_columns_may_name_one_manager_by_name_and_by_id() {
    let settings =
        "staff.columns.manager = ['Manager', 'Manager 2', 'Manager ID', 'Manager e-mail 2']";
    for version in 1..=3 {
        let lines = |cells| {
            lines(version, settings, "Manager,Manager ID,Manager 2,Manager e-mail 2", cells)
        };
        assert_eq!(lines("Bob Diaz,bob,Cy Li,c@x"), "ann>bob ann>cy");
        assert_eq!(lines("Bob Diaz,bob,Cy Li,namesake@x"), "ann>bob!");
        assert_eq!(lines("Bob Diaz;Cy Li,cy;bob,,"), "ann>bob ann>cy");
        assert!(lines("Bob Diaz,cy,,").contains("different managers"));
    }
}

#[test]
fn a_cell_has_several_managers_only_beyond_doubt() {
    let listed = "staff.columns.manager = ['Manager']";
    let lines =
        |version, settings, cell| lines(version, settings, "Manager", &format!("\"{cell}\""));
    for cell in ["bob;cy", "bob | cy;", "Diaz, Bob\nLi, Cy", "b@x, c@x", "CN=bob,DC=x;CN=cy,DC=x"] {
        for (version, settings) in [(1, listed), (2, listed), (3, "")] {
            assert_eq!(lines(version, settings, cell), "ann>bob ann>cy", "{cell}");
        }
        assert_eq!([1, 2].map(|version| lines(version, "", cell)), ["!"; 2], "{cell}");
    }
    assert_eq!(lines(3, "", "Bob Diaz (bob); Cy Li (cy)"), "ann>bob ann>cy");
    for cell in ["bob, cy", "bob | Sales", "zed; Cy Li (cy)"] {
        assert_eq!(lines(3, "", cell), "!", "{cell}");
    }
    assert_eq!(lines(3, "", "Diaz, Bob"), "ann>bob");
}

fn staff(users: u32, managers: impl Fn(u32) -> Vec<u32>) -> String {
    let row = |user| {
        let managers = Vec::from_iter(managers(user).iter().map(|it| format!("u{it}")));
        format!("u{user},{}\n", managers.join(";"))
    };
    "user,manager\nu0,\n".to_owned() + &String::from_iter((1..users).map(row))
}

/// Each user reports to both users of the rung above.
fn ladder(rungs: u32) -> String {
    staff(2 * rungs, |user| Vec::from_iter((user / 2 * 2).saturating_sub(2)..user / 2 * 2))
}

#[test]
fn lines_that_meet_again_are_followed_once() {
    let load = |rungs, keys| load_with_staff(policy(3, "", &superior(keys)), ladder(rungs));
    let schema = load(501, "").unwrap();
    assert_eq!(approvers(&schema, "u1001").split(' ').count(), 1000);
    assert_eq!(approvers(&load(501, ", level = 500").unwrap(), "u1001"), "u0 u1");
    assert_eq!(approvers(&load(5000, ", level = 2").unwrap(), "u9999"), "u9994 u9995");
    let problem = load(502, "").unwrap_err();
    assert_eq!(problem.cause(), "user \"u1002\" has more superiors than the limit of 1000");
}

#[test]
fn a_large_organisation_takes_little_memory_and_work() {
    let users = 100_000;
    let second = |user: u32| user.is_multiple_of(10).then_some(user / 7);
    let staff =
        staff(users, |user| Vec::from_iter([(user - 1) / 8].into_iter().chain(second(user))));
    let pairs = Vec::from_iter((1..5000).map(|user| format!("['u{}', 'u{user}']", 20 * user)));
    let rest = format!("relations.family.pairs = [{}]", pairs.join(","));
    let policy = policy(3, &rest, &format!("{UNRELATED} }}, {{ {}", superior("")));
    let heap = measure(|| {
        let schema = load_with_staff(&policy, &staff).unwrap();
        let mut solver = Solver::new(&schema).unwrap();
        solver.options_mut().work_limit = Some(10 * u64::from(users));
        assert!(solver.solve().unwrap().plan().is_some());
        assert_eq!(approvers(&schema, "u100"), "u0 u1 u12 u14");
    });
    assert!(heap.bytes_max < 600 * u64::from(users), "{heap:?}");
}

#[test]
fn mistakes() {
    let inputs = [
        policy(
            2,
            "users = { a.manager = ['b', 'c'], b = {}, c.manager = ['b', 'a'] }",
            &superior(""),
        ),
        policy(2, "users = { a.manager = ['b', 'z'], b = {} }", &superior("")),
        policy(2, "", &superior(", level = 0")),
        policy(2, "", &superior(", level = 2, within = 3")),
        policy(2, "staff.columns.manager = []", &superior("")),
        policy(2, "", UNRELATED),
    ];
    insta::assert_snapshot!(transcript(&inputs.each_ref().map(String::as_str), |it| load(it)));
}
