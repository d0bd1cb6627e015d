//! Small cases of an organisation that changes.

use crate::Trial;
use wsp::{Diagnosis, Grant};

const BY_MANAGER: &str = r#"
version = 3
flow = ["ask", "approve", "pay"]
users = { e.manager = "h", h.manager = "s", k.manager = "s", s = {}, p = {} }
tasks = { ask.grant = ["e"], approve.grant = ["h", "k", "s"], pay.grant = ["p"] }
[[constraints]]
name = "line"
kind = "direct-manager"
subordinate = "ask"
superior = "approve"
"#;

const FOUR_EYES: &str = r#"
version = 3
flow = ["ask", "approve", "pay"]
attributes = ["department"]
[users]
a.department = "sales"
b.department = "legal"
c.department = "sales"
[tasks]
ask = { grant = "everyone" }
approve = { grant = "everyone" }
pay = { grant = "everyone" }
[[constraints]]
name = "four eyes"
kind = "separation"
tasks = ["ask", "approve"]
"#;

const BY_DEPARTMENT: &str = "kind = 'different-attribute'\nattribute = 'department'";
const A: &str = "a.department = \"sales\"\n";

fn moved() -> String {
    BY_MANAGER.replace("e.manager = \"h\"", "e.manager = \"k\"")
}

fn in_a_loop(policy: &str) -> String {
    policy.replace("[\"ask\", \"approve\", \"pay\"]", "[{ repeat = ['ask', 'approve'] }, 'pay']")
}

#[test]
fn a_new_manager_does_not_void_an_approval() {
    let mut trial = Trial::new(BY_MANAGER);
    trial.claim("ask=e approve=h").swap(&moved());
    assert_eq!(trial.who("pay"), "p");
    let mut case = trial.case();
    let evidence = trial.monitor.on(&mut case).decide("pay", "p").unwrap().evidence().unwrap();
    assert_eq!((evidence.rules, evidence.settled), (vec![], vec!["line".to_owned()]));
}

#[test]
fn a_recorded_approval_is_never_settled() {
    let mut trial = Trial::new(BY_MANAGER);
    trial.claim("ask=e").record("approve=h").swap(&moved());
    assert!(trial.decide("pay", "p").starts_with("breaks"));
}

#[test]
fn before_the_approval_only_the_new_manager_may_give_it() {
    let mut trial = Trial::new(BY_MANAGER);
    trial.claim("ask=e").swap(&moved());
    assert_eq!(trial.who("approve"), "k");
}

#[test]
fn rework_has_a_settled_rule_judged_again() {
    let mut trial = Trial::new(&in_a_loop(BY_MANAGER));
    trial.claim("ask=e approve=h").swap(&in_a_loop(&moved()));
    assert_eq!(trial.who("pay"), "p");
    assert_eq!(trial.claim("ask=e").who("approve"), "k");
}

#[test]
fn a_case_outlives_its_requester() {
    let mut trial = Trial::new(FOUR_EYES);
    trial.claim("ask=a").swap(&FOUR_EYES.replace(A, ""));
    assert_eq!(trial.who("approve"), "b c");
    assert!(trial.decide("approve", "A").starts_with("not_authorized: a is not"));
    assert!(trial.claim("approve=b").saved.contains("\"user\": \"a\""));
}

#[test]
fn a_rule_that_needs_a_leavers_value_fails_and_says_so() {
    let policy = FOUR_EYES.replace("kind = \"separation\"", BY_DEPARTMENT);
    let mut trial = Trial::new(&policy);
    trial.claim("ask=a").swap(&policy.replace(A, ""));
    assert_eq!(trial.who("approve"), "");
    assert!(
        trial
            .decide("approve", "b")
            .ends_with("a is no longer in the policy, and so has no department")
    );
    trial.swap(&policy.replace(A, "a.active = false\n"));
    assert!(trial.decide("approve", "b").ends_with("; a has no department"));
    trial.change(|it| it.release("ask"));
    assert_eq!(trial.who("ask"), "b c");

    let mut trial = Trial::new(BY_MANAGER);
    trial
        .claim("ask=e")
        .swap(&BY_MANAGER.replace("e.manager = \"h\", ", "").replace("[\"e\"]", "['h']"));
    assert!(
        trial
            .decide("approve", "h")
            .ends_with("e is no longer in the policy, and so has no manager")
    );
}

#[test]
fn a_leaver_does_not_escape_a_restriction_on_their_group() {
    let rule = "[[constraints]]\nkind = 'assignment-dependent'\nif-task = 'ask'\n\
                if-users.where.department = 'sales'\nthen-task = 'pay'\nthen-users = ['b']";
    let mut trial = Trial::new(&format!("{FOUR_EYES}{rule}"));
    trial.claim("ask=a approve=c").swap(&format!("{}{rule}", FOUR_EYES.replace(A, "")));
    assert_eq!(trial.who("pay"), "b");
}

#[test]
fn a_new_task_is_for_the_cases_that_are_not_beyond_it() {
    let (mut asked, mut approved) = (Trial::new(FOUR_EYES), Trial::new(FOUR_EYES));
    let screened = FOUR_EYES.replace("\"ask\", \"approve\", ", "'ask', 'screen', 'approve', ");
    let screened =
        |keys| screened.replace("[tasks]", &format!("[tasks]\nscreen = {{ grant = ['c']{keys} }}"));
    asked.claim("ask=a").swap(&screened(""));
    approved.claim("ask=a approve=b").swap(&screened(""));
    assert_eq!([asked.who("screen"), asked.who("approve")], ["c", ""]);
    assert_eq!(
        approved.decide("pay", "a"),
        "off_flow: the history no longer fits the flow: approve cannot be step 2 of the history: \
         only screen can"
    );
    assert_eq!(approved.who("screen"), "");

    [&asked, &approved].into_iter().for_each(|it| it.swap(&screened(", skip-if-past = true")));
    assert_eq!([asked.who("screen"), asked.who("approve")], ["c", ""]);
    assert!(asked.monitor.on(&mut asked.case()).record("approve", "b").is_err());
    assert_eq!([approved.who("screen"), approved.who("pay")], ["", "a b c"]);
    assert!(approved.claim("pay=a").change(|it| Ok(it.next()?.1)));
}

#[test]
fn only_the_new_tasks_that_are_in_the_way_are_passed() {
    let policy = |flow: &str, tasks: &str| {
        format!(
            "version = 3\nusers = ['u']\nflow = {flow}\n[tasks]\na.grant = ['u']\nb.grant = ['u']\n{tasks}"
        )
    };
    let new = String::from_iter(
        ["x", "y", "z"].map(|it| format!("{it} = {{ grant = ['u'], skip-if-past = true }}\n")),
    );
    let mut trial = Trial::new(&policy("{ parallel = ['a', 'b'] }", ""));
    trial.claim("b=u").swap(&policy("{ parallel = [['x', 'a'], ['y', 'z', 'b']] }", &new));
    assert_eq!(["x", "y", "z", "a"].map(|it| trial.who(it)), ["u", "", "", ""]);
}

#[test]
fn a_task_can_be_renamed_or_retired() {
    let mut trial = Trial::new(FOUR_EYES);
    let renamed = FOUR_EYES.replace("\"ask\"", "'request'");
    trial.claim("ask=a").swap(&renamed.replace("ask = {", "request = {"));
    assert!(trial.decide("approve", "b").ends_with("event 1 is on ask, which is no longer a task"));
    trial.swap(&renamed.replace("ask = {", "request = { formerly = ['Ask'],"));
    assert_eq!(trial.who("approve"), "b c");

    // The log keeps the old name, so the rename can be rolled back.
    trial.claim("approve=b").swap(FOUR_EYES);
    assert_eq!(trial.who("pay"), "a b c");
    trial.swap("version = 3\nretired-tasks = ['ask', 'approve']\nusers = ['b']\nflow = ['pay']\ntasks.pay.grant = ['b']");
    assert_eq!(trial.who("pay"), "b");
}

#[test]
fn rework_does_not_hide_a_breach() {
    let mut trial = Trial::new(&in_a_loop(FOUR_EYES));
    trial.record("ask=a approve=a ask=b");
    assert_eq!(trial.who("approve"), "");
    let note = "a did ask in round 1, and a did approve in round 1";
    assert!(trial.decide("approve", "c").ends_with(&format!("(four eyes); {note}")));
    let mut case = trial.case();
    let Diagnosis::Stuck(why) = trial.monitor.on(&mut case).explain().unwrap() else { panic!() };
    assert_eq!(case.notes(&why), [note]);
    trial.change(|it| it.release("approve"));
    assert_eq!(trial.who("approve"), "c");

    for lenient in
        [in_a_loop(FOUR_EYES) + "rounds = 'latest'", in_a_loop(FOUR_EYES).replace("= 3", "= 2")]
    {
        assert!(Trial::new(&lenient).record("ask=a approve=a ask=b").who("approve").ends_with('c'));
    }
}

#[test]
fn a_count_keeps_its_breach_but_takes_the_same_users_in_the_next_round() {
    let policy = in_a_loop(FOUR_EYES).replace("approve = {", "approve = { count = 2,");
    assert_eq!(
        Trial::new(&policy).claim("ask=a approve=b approve=c ask=a approve=c").who("approve"),
        "b"
    );
    let denial =
        Trial::new(&policy).record("ask=a approve=b approve=b ask=a").decide("approve", "c");
    assert!(denial.contains("(count of approve); b did approve in round 1"), "{denial}");
}

#[test]
fn an_author_may_not_review_after_rework() {
    let policy = in_a_loop(FOUR_EYES)
        .replace("kind = \"separation\"", BY_DEPARTMENT)
        .replace("c.department = \"sales\"", "c.department = 'tax'");
    let reviewers =
        |policy: &str| Trial::new(policy).record("ask=a approve=b ask=c").who("approve");
    assert_eq!(reviewers(&policy), "b");
    let old = policy.replace("= 3", "= 2");
    let warnings = |text: &str| crate::policy(text).warnings().len();
    assert_eq!((reviewers(&old), warnings(&old)), ("a b".into(), 1));
    for latest in [old, policy].map(|it| it + "rounds = 'latest'") {
        assert_eq!((reviewers(&latest), warnings(&latest)), ("a b".into(), 0));
    }
}

#[test]
fn either_of_two_managers_may_approve() {
    let mut trial = Trial::new(&BY_MANAGER.replace("e.manager = \"h\"", "e.manager = ['h', 'k']"));
    assert_eq!(trial.claim("ask=e").who("approve"), "h k");
}

#[test]
fn a_level_means_just_that_one() {
    let mut trial =
        Trial::new(&BY_MANAGER.replace("\"direct-manager\"", "'any-superior'\nlevel = 2"));
    assert_eq!(trial.claim("ask=e").who("approve"), "s");
}

#[test]
fn a_relative_may_not_approve() {
    let policy = FOUR_EYES.replace("\"separation\"", "'unrelated'\nrelation = 'family'");
    let mut trial = Trial::new(&(policy + "[relations]\nfamily.pairs = [['b', 'a']]"));
    assert_eq!(trial.claim("ask=a").who("approve"), "c");
}

#[test]
fn an_allow_carries_its_evidence() {
    let text = "version = 3\nroles = { staff = {}, lead.inherits = ['staff'] }\n\
                users = { ann.roles = ['staff'], bob.roles = ['lead'], cy = {} }\n\
                tasks.ask.grant = { roles = ['staff'], users = ['cy'] }\ntasks.pay.grant = 'everyone'\n\
                constraints = [{ name = 'apart', kind = 'separation', tasks = ['ask', 'pay'] }]\n";
    let mut trial = Trial::new(text);
    let digest = trial.monitor.policy().digest();
    let grants = ["ann", "bob", "cy"].map(|user| {
        let evidence = trial.change(|it| Ok(it.decide("ask", user)?.evidence())).unwrap();
        assert_eq!((evidence.policy, &evidence.rules[..]), (digest, &["apart".to_owned()][..]));
        evidence.grant.as_ref().map(Grant::to_string).unwrap()
    });
    assert_eq!(
        grants,
        [
            "the role staff at policy:4",
            "the role staff, through lead at policy:4",
            "the entry at policy:4"
        ]
    );
    assert_eq!(trial.claim("ask=ann").case().events().next().unwrap().policy, digest);
    assert_eq!(trial.change(|it| Ok(it.decide("pay", "ann")?.evidence())), None);

    let digest_of = |text: &str| crate::policy(text).digest();
    assert_eq!(digest_of(&format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"))), digest);
    assert_ne!(digest_of(&text.replace("cy = {}", "cy = {}, di = {}")), digest);
}

#[test]
fn the_digest_covers_the_staff_list() {
    use wsp::format::{Loader, Source};
    let digest = |staff: &str| {
        let policy = Source::from_bytes("", b"version = 3\ntasks = ['t']\nroles = ['r']");
        let loader = Loader::new(policy).staff(Source::from_bytes("", staff.as_bytes()));
        wsp::Policy::from(loader.load_builder().unwrap().build().unwrap()).digest().unwrap()
    };
    assert_ne!(digest("user,roles\nann,r\n"), digest("user,roles\nbob,r\n"));
    assert_eq!(digest("user,roles\nann,r\n"), digest("user,roles\r\nann,r"));
}

#[test]
fn a_repair_names_an_active_colleague() {
    let repairs = |users: &str| {
        let trial = Trial::new(&format!(
            "version = 2\nroles = ['all', 'buyer']\nusers = {{ {users} }}\n\
             tasks = {{ ask.grant = ['ann'], approve.grant = ['ann'] }}\n\
             constraints = [{{ kind = 'separation', tasks = ['ask', 'approve'] }}]"
        ));
        let mut case = trial.case();
        let Diagnosis::Stuck(why) = trial.monitor.on(&mut case).explain().unwrap() else {
            panic!()
        };
        Vec::from_iter(why.repairs[1..].iter().map(|it| it.sentence(case.schema())))
    };
    let expected = ["let bob do ask", "let bob do approve"];
    assert_eq!(repairs("left.active = false, ann = {}, bob = {}"), expected);
    assert_eq!(
        repairs("cy.roles = ['all'], ann.roles = ['all', 'buyer'], bob.roles = ['all', 'buyer']"),
        expected
    );
    assert_eq!(repairs("left.active = false, ann = {}"), [""; 0]);
}

#[test]
#[cfg(feature = "bpmn")]
fn a_restart_is_never_assumed_in_a_users_favour() {
    let path = "tests/formats/cases/one-user-both-instances/policy.toml";
    let schema = wsp::format::load(wsp::format::Source::from_path(path).unwrap()).unwrap();
    let mut trial =
        Trial { monitor: wsp::Monitor::new(schema).unwrap(), saved: crate::NEW_CASE.into() };
    assert_eq!(trial.claim("ask=ann approve=bob").who("approve"), "ann cy");
    trial.change(|it| it.release("approve"));
    assert_eq!(trial.who("approve"), "ann bob cy");
}
