//! Rules that keep each task of one side apart from each of the other.

use crate::load;
use fastrand::Rng;
use std::collections::BTreeMap;
use wsp::{
    CaseLog, Cause, Decision, Denial, Diagnosis, FindingKind, Monitor, Plan, Repair, Schema, Solver,
};

const EACH_OF: &str = "tasks = ['approve', { each-of = ['draft', 'revise', 'price'] }]";
const SENTENCE: &str =
    "anyone who does approve must differ from anyone who does draft, revise or price";

fn policy(version: u32, top: &str, rule: &str) -> String {
    format!(
        "version = {version}\n{top}\nattributes = ['site']\nrelations.family.pairs = []
        users = {{ ann.site = 'x', bob.site = 'y' }}
        [tasks]
        draft.grant = 'everyone'\nrevise.grant = 'everyone'\nprice.grant = 'everyone'
        approve.grant = 'everyone'
        [[constraints]]\nname = 'four eyes'\n{rule}
        [[constraints]]\nname = 'last'\nkind = 'max-workload'\nmax = 4"
    )
}

fn separation(version: u32, top: &str) -> Schema {
    load(policy(version, top, &format!("kind = 'separation'\n{EACH_OF}"))).unwrap()
}

#[test]
fn it_is_one_rule_in_every_version() {
    for schema in [1, 2, 3].map(|version| separation(version, "")) {
        assert_eq!(schema.warnings(), []);
        assert_eq!(["Four Eyes", "last"].map(|it| schema.find_constraint(it)), [Some(0), Some(1)]);
        assert_eq!(schema.constraint_sentence(0).unwrap(), SENTENCE);
        assert_eq!(schema.constraint_scope(0).unwrap(), [0, 1, 2, 3]);
        let broken = |users| schema.check(&Plan::from_users(users).unwrap()).unwrap().broken;
        assert!(broken(&[0, 0, 0, 1]).is_empty());
        assert_eq!(broken(&[0, 1, 1, 1]), [0]);
    }
}

#[test]
fn each_kind_has_its_sentence() {
    let both = "tasks = [{ each-of = ['approve', 'price'] }, { each-of = ['draft', 'revise'] }]";
    for (kind, verb) in [
        ("'different-attribute'\nattribute = 'site'", "differ in site from"),
        ("'unrelated'\nrelation = 'family'", "differ from, and not be related by family to,"),
    ] {
        let schema = load(policy(3, "", &format!("kind = {kind}\n{both}"))).unwrap();
        let expected =
            format!("anyone who does price or approve must {verb} anyone who does draft or revise");
        assert_eq!(schema.constraint_sentence(0).unwrap(), expected);
    }
}

#[test]
fn denials_explanations_and_evidence_cite_the_whole_rule() {
    let flow = "flow = ['draft', { repeat = ['revise', 'price'] }, 'approve']";
    let monitor = Monitor::new(separation(3, flow)).unwrap();
    let case = &mut monitor.new_case().unwrap();
    let evidence = monitor.on(case).claim("draft", "ann").unwrap().evidence().unwrap();
    assert_eq!(evidence.rules, ["four eyes", "last"]);
    for (task, user) in [("revise", "ann"), ("price", "bob"), ("revise", "ann"), ("price", "ann")] {
        monitor.on(case).record(task, user).unwrap();
    }
    let ruling = monitor.on(case).decide("approve", "bob").unwrap();
    assert_eq!(ruling.rule(), Some("four eyes"));
    assert!(ruling.text().unwrap().contains(SENTENCE));
    let Diagnosis::Stuck(why) = monitor.on(case).explain().unwrap() else { panic!() };
    let causes = Vec::from_iter(why.causes.iter().map(|it| it.sentence(case.schema())));
    assert_eq!(causes[0], format!("{SENTENCE} (four eyes)"));
    assert!(causes.contains(&"bob did price".into()), "{causes:?}");
    assert!(why.repairs.contains(&Repair::DropConstraint(0)));
}

#[test]
fn turns_are_settled_pair_by_pair() {
    let text =
        policy(3, "", &format!("kind = 'different-attribute'\nattribute = 'site'\n{EACH_OF}"));
    let monitor = Monitor::new(load(&text).unwrap()).unwrap();
    let case = &mut monitor.new_case().unwrap();
    for (task, user) in [("draft", "ann"), ("approve", "bob")] {
        assert!(monitor.on(case).claim(task, user).unwrap().is_allowed());
    }
    let moved = text.replace("bob.site = 'y'", "bob.site = 'x', cy.site = 'y'");
    monitor.swap(load(moved).unwrap()).unwrap();
    assert_eq!(Vec::from_iter(monitor.on(case).work_list("price").unwrap().iter()), ["cy"]);
}

#[test]
fn mistakes_are_refused() {
    let apart = |tasks: &str| format!("kind = 'separation'\ntasks = [{tasks}]");
    let several = "{ each-of = ['draft', 'price'] }";
    for (rule, expected) in [
        (apart(&format!("'price', {several}")), "task \"price\" stands twice"),
        (apart("'approve', { each-of = [] }"), "the list of tasks is empty"),
        (apart("'approve', { each-of = 'draft' }"), "expected a list of tasks"),
        (apart("'approve', { all = ['draft'] }"), "each-of"),
        (apart("'approve', ['draft', 'price']"), "under \"each-of\""),
        (apart("'approve', { each-of = ['draft'], some-of = ['price'] }"), "unknown key"),
        (apart(&format!("{{ some-of = ['approve'] }}, {several}")), "cannot be in one constraint"),
        (apart(&format!("'approve', 'revise', {several}")), "one of the two sides"),
        (apart(&format!("'approve', {several}")) + "\none-pair-suffices = true", "not suffice"),
        (format!("kind = 'binding'\n{EACH_OF}"), "a constraint for each task"),
        (format!("kind = 'at-most-users'\nmax = 2\n{EACH_OF}"), "a constraint for each task"),
        (
            format!("kind = 'any-superior'\nsuperior = 'approve'\nsubordinate = {several}"),
            "cannot stand",
        ),
    ] {
        let problem = load(policy(3, "", &rule)).unwrap_err().to_string();
        assert!(problem.contains(expected), "{rule}: {problem}");
    }
    let text =
        policy(3, "", &format!("kind = 'different-attribute'\nattribute = 'site'\n{EACH_OF}"))
            .replace("'everyone'", "['ann']")
            .replace("price.grant = ['ann']", "price.grant = ['bob']")
            .replace("bob.site = 'y'", "bob = {}");
    assert!(load(text).unwrap_err().cause().contains("\"bob\" may do \"price\", but has no"));
}

#[test]
fn a_loop_over_any_of_its_tasks_is_warned_of_before_version_3() {
    let flow = "flow = ['draft', 'revise', { repeat = 'price' }, 'approve']";
    let rule = format!("kind = 'different-attribute'\nattribute = 'site'\n{EACH_OF}");
    let warnings = |version| load(policy(version, flow, &rule)).unwrap().warnings().len();
    assert_eq!([2, 3].map(warnings), [1, 0]);
}

const TASKS: [&str; 5] = ["a", "b", "c", "d", "e"];
const USERS: [&str; 5] = ["u", "v", "w", "x", "y"];

/// A policy with `each-of`, and the same with a rule for each pair, named `rule/pair`. Another
/// `era` has other staff, and lacks one user.
fn random_policies(seed: u64, era: u64) -> [Schema; 2] {
    let (mut rng, mut staff_rng) = (Rng::with_seed(seed), Rng::with_seed(!seed - era));
    let version = if rng.u8(..4) == 0 { 2 } else { 3 };
    let mut users = USERS.to_vec();
    if era > 0 && version == 3 {
        users.remove(staff_rng.usize(..USERS.len()));
    }
    let flow = [
        "",
        "",
        "flow = ['a', { repeat = ['b', 'c'] }, 'd', 'e']",
        "flow = [{ repeat = ['a', { optional = 'b' }, 'c'] }, { choice = ['d', 'e'] }]",
        "flow = ['e', { parallel = ['d', { optional = 'c' }] }, { repeat = ['a', 'b'] }]",
    ][rng.usize(..5)];
    let mut head = format!("version = {version}\n{flow}\nattributes = ['site']\n");
    head += &format!("relations.kin.pairs = [{:?}]\n", &users[staff_rng.usize(..3)..][..2]);
    for user in &users {
        head += &format!("users.{user}.site = {}\n", 1 + staff_rng.u8(..4));
    }
    // If most tasks have a user of their own, some rules can never fail.
    let is_sparse = rng.u8(..5) == 0;
    for (task, own) in TASKS.into_iter().zip(USERS) {
        let is_granted = |&&user: &&&str| match is_sparse {
            true => user == own || staff_rng.u8(..16) == 0,
            false => staff_rng.u8(..4) > 0,
        };
        let grant = Vec::from_iter(users.iter().filter(is_granted));
        let count = 1 + u8::from(!is_sparse && rng.u8(..6) == 0);
        head += &format!("tasks.{task} = {{ grant = {grant:?}, count = {count} }}\n");
    }
    let mut texts = [head.clone(), head];
    for number in 0..rng.u8(1..=2) {
        let mut kind = [
            "kind = 'separation'",
            "kind = 'different-attribute'\nattribute = 'site'",
            "kind = 'unrelated'\nrelation = 'kin'",
        ][rng.usize(..3)]
        .to_owned();
        kind += if version == 3 && rng.u8(..3) == 0 { "\nrounds = 'latest'" } else { "" };
        let mut tasks = TASKS;
        rng.shuffle(&mut tasks);
        let (first, second) = tasks[..rng.usize(3..=5)].split_at(rng.usize(1..=2));
        let side = |tasks: &[&str]| match tasks {
            [task] => format!("'{task}'"),
            _ => format!("{{ each-of = {tasks:?} }}"),
        };
        let rule =
            |name, a, b| format!("[[constraints]]\nname = '{name}'\n{kind}\ntasks = [{a}, {b}]\n");
        texts[0] += &rule(format!("r{number}"), side(first), side(second));
        for (a, b) in first.iter().flat_map(|&a| second.iter().map(move |&b| (a, b))) {
            texts[1] += &rule(format!("r{number}/{a}{b}"), side(&[a]), side(&[b]));
        }
    }
    texts.map(|text| load(text).unwrap())
}

/// All that a monitor says of a case, but for which rule it names.
fn answers(monitor: &Monitor, case: &mut CaseLog) -> Vec<String> {
    let mut answers = Vec::new();
    for task in TASKS {
        let list = monitor.on(case).work_list(task).unwrap();
        answers.push(format!("list {:?}", Vec::from_iter(list.iter())));
        for user in USERS {
            let Ok(ruling) = monitor.on(case).decide(task, user) else { continue };
            answers.push(match ruling.decision() {
                Decision::Deny(Denial::Breaks(id)) => {
                    assert_is_whole(ruling.case().schema(), id);
                    "breaks".into()
                }
                Decision::Allow if !ruling.evidence().unwrap().rules.is_empty() => "allow".into(),
                Decision::Allow => "settled".into(),
                other => format!("{other:?}"),
            });
        }
    }
    answers.push(match monitor.on(case).explain() {
        Ok(Diagnosis::Stuck(why)) => {
            for cause in why.causes {
                let Cause::Constraint(id) = cause else { continue };
                assert_is_whole(case.schema(), id);
            }
            "stuck".into()
        }
        Ok(Diagnosis::Satisfiable(_)) => "safe".into(),
        other => format!("{other:?}"),
    });
    answers
}

fn assert_is_whole(schema: &Schema, id: u32) {
    assert_eq!(schema.find_constraint(schema.constraint_name(id).unwrap()), Some(id));
}

#[test]
fn it_answers_as_a_rule_for_each_pair_does() {
    let mut seen = BTreeMap::<String, u32>::new();
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed + 1000);
        let monitors = random_policies(seed, 0).map(|schema| Monitor::new(schema).unwrap());
        let mut cases = monitors.each_ref().map(|monitor| monitor.new_case().unwrap());
        for step in 1..=10 {
            let [whole, pairs] = [0, 1].map(|it| answers(&monitors[it], &mut cases[it]));
            assert_eq!(whole, pairs, "seed {seed}, step {step}");
            whole.into_iter().for_each(|answer| *seen.entry(answer).or_default() += 1);

            let next = monitors[0].on(&mut cases[0]).next().unwrap().0;
            let next = rng.choice(Vec::from_iter(next.iter().map(String::from)));
            let (any, user) = (TASKS[rng.usize(..5)], USERS[rng.usize(..5)]);
            let (task, action) = (next.as_deref().unwrap_or(any), rng.u8(..14));
            let [whole, pairs] = [0, 1].map(|it| {
                let request = monitors[it].on(&mut cases[it]);
                match action {
                    0 => request.skip(any).is_ok(),
                    1 => request.release(any).is_ok(),
                    2 | 3 => request.record(task, user).is_ok(),
                    4 | 5 => monitors[it].swap(random_policies(seed, step)[it].clone()).is_ok(),
                    _ => request.claim(task, user).is_ok_and(|ruling| ruling.is_allowed()),
                }
            });
            assert_eq!(whole, pairs, "seed {seed}, step {step}");
        }
    }
    for (answer, least) in [
        ("allow", 2000),
        ("breaks", 2000),
        ("Deny(CannotComplete)", 2000),
        ("safe", 800),
        ("stuck", 800),
    ] {
        assert!(seen.get(answer) >= Some(&least), "{seen:?}");
    }
}

#[test]
fn the_audit_finds_that_it_never_fails_only_if_no_pair_does() {
    let mut seen = [0; 2];
    for seed in 0..600 {
        let [whole, pairs] = random_policies(seed, 0).map(|schema| {
            let findings = Solver::new(&schema).unwrap().audit().unwrap().findings;
            let idle = findings.iter().filter(|it| it.kind == FindingKind::NeverFails);
            let idle = Vec::from_iter(idle.map(|it| it.constraints[0]));
            findings
                .iter()
                .flat_map(|it| &it.constraints)
                .for_each(|&id| assert_is_whole(&schema, id));
            let names =
                (0..schema.constraint_count()).map(|id| schema.constraint_name(id).unwrap());
            let mut own = names.filter(|name| name.starts_with("r0"));
            own.all(|name| idle.contains(&schema.find_constraint(name).unwrap()))
        });
        assert_eq!(whole, pairs, "seed {seed}");
        seen[usize::from(whole)] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 30), "{seen:?}");
    let never_fails = |price| {
        let text = policy(3, "", &format!("kind = 'separation'\n{EACH_OF}"))
            .replace("approve.grant = 'everyone'", "approve.grant = ['bob']")
            .replace("price.grant = 'everyone'", price)
            .replace("'everyone'", "['ann']");
        let findings = Solver::new(&load(text).unwrap()).unwrap().audit().unwrap().findings;
        let mut idle = findings.into_iter().filter(|it| it.kind == FindingKind::NeverFails);
        idle.find(|it| it.constraints == [0]).map(|it| it.tasks)
    };
    assert_eq!(never_fails("price.grant = ['ann']"), Some(vec![0, 1, 2, 3]));
    assert_eq!(never_fails("price.grant = ['ann', 'bob']"), None);
}
