//! Takes random cases through changes of the staff and of the rules, and compares each answer with
//! brute force.

use crate::oracle::{Game, History, Kind, Person, Policy, Rule, Step, Task, TooLarge, Turn, User};
use crate::{load, monitor};
use fastrand::Rng;
use std::collections::BTreeMap;
use wsp::{Diagnosis, Monitor};

fn some(rng: &mut Rng, among: impl Iterator<Item = usize>, count: usize) -> Vec<usize> {
    let mut all = Vec::from_iter(among);
    rng.shuffle(&mut all);
    all.truncate(count);
    all
}

fn random_flow(rng: &mut Rng, tasks: &[Task]) -> Step {
    let step = match tasks {
        [task] => Step::Task(*task),
        _ => {
            let (first, second) = tasks.split_at(rng.usize(1..tasks.len()));
            let parts = vec![random_flow(rng, first), random_flow(rng, second)];
            [Step::List, Step::List, Step::List, Step::Choice, Step::Parallel][rng.usize(..5)](
                parts,
            )
        }
    };
    match rng.usize(..8) {
        0 => Step::Optional(Box::new(step)),
        1 | 2 => Step::Repeat(Box::new(step)),
        _ => step,
    }
}

fn random_rule(rng: &mut Rng, tasks: usize) -> Rule {
    use Kind::*;
    let keep_apart = [Separation, DifferentDepartment, DifferentDepartment, Unrelated];
    let kind = rng
        .choice(
            [&keep_apart[..], &[Binding, SameDepartment, Manager, AtMostTwo, AtLeastTwo]].concat(),
        )
        .unwrap();
    let mut tasks = some(rng, 0..tasks, if matches!(kind, AtMostTwo | AtLeastTwo) { 3 } else { 2 });
    tasks.sort_unstable();
    Rule { kind, tasks, remembers: keep_apart.contains(&kind) && rng.usize(..4) > 0 }
}

/// Gives all who are left new departments, managers and relatives.
fn reorganise(rng: &mut Rng, policy: &mut Policy) {
    let present = (0..policy.staff.len()).filter(|&it| policy.staff[it].is_some());
    let order = some(rng, present, usize::MAX);
    for (rank, &user) in order.iter().enumerate() {
        let count = rng.usize(1..=2);
        let managers = some(rng, order[..rank].iter().copied(), count);
        policy.staff[user] = Some(Person { department: rng.u32(..3), managers });
    }
    policy.relatives = vec![[order[0], order[rng.usize(1..order.len())]]];
    policy.grants.iter_mut().for_each(|users| users.retain(|user| order.contains(user)));
}

fn random_policy(rng: &mut Rng) -> Policy {
    let (tasks, users) = (rng.usize(3..=4), rng.usize(3..=5));
    let mut policy = Policy {
        id: 0,
        flow: (rng.usize(..6) > 0).then(|| random_flow(rng, &Vec::from_iter(0..tasks))),
        staff: vec![Some(Person { department: 0, managers: Vec::new() }); users],
        relatives: Vec::new(),
        grants: (0..tasks)
            .map(|_| Vec::from_iter((0..users).filter(|_| rng.usize(..5) > 0)))
            .collect(),
        rules: (0..rng.usize(1..=3)).map(|_| random_rule(rng, tasks)).collect(),
    };
    reorganise(rng, &mut policy);
    policy
}

fn changed(rng: &mut Rng, old: &Policy, id: usize) -> Policy {
    let mut policy = Policy { id, ..old.clone() };
    if rng.usize(..3) == 0 && policy.staff.iter().flatten().count() > 3 {
        policy.staff[rng.usize(..old.staff.len())] = None;
    }
    if rng.usize(..3) == 0 {
        policy.rules[rng.usize(..old.rules.len())] = random_rule(rng, old.grants.len());
    }
    reorganise(rng, &mut policy);
    policy
}

fn names(letter: char, numbers: &[usize]) -> String {
    format!("{:?}", Vec::from_iter(numbers.iter().map(|it| format!("{letter}{it}"))))
}

fn flow_text(step: &Step) -> String {
    let all =
        |steps: &[Step]| format!("[{}]", Vec::from_iter(steps.iter().map(flow_text)).join(", "));
    match step {
        Step::Task(task) => format!("\"t{task}\""),
        Step::List(steps) => all(steps),
        Step::Choice(steps) => format!("{{ choice = {} }}", all(steps)),
        Step::Parallel(steps) => format!("{{ parallel = {} }}", all(steps)),
        Step::Optional(step) => format!("{{ optional = {} }}", flow_text(step)),
        Step::Repeat(step) => format!("{{ repeat = {} }}", flow_text(step)),
    }
}

fn text(policy: &Policy) -> String {
    let mut text = format!("# {}\nversion = 3\nattributes = ['department']\n", policy.id);
    text.extend(policy.flow.iter().map(|flow| format!("flow = {}\n", flow_text(flow))));
    text += &format!("relations.family.pairs = [{}]\n", names('u', &policy.relatives[0]));
    for (user, Person { department, managers }) in
        (0..).zip(&policy.staff).filter_map(|it| Some((it.0, it.1.as_ref()?)))
    {
        text += &format!(
            "users.u{user} = {{ department = {department}, manager = {} }}\n",
            names('u', managers)
        );
    }
    text.extend(
        (0..)
            .zip(&policy.grants)
            .map(|(task, users)| format!("tasks.t{task}.grant = {}\n", names('u', users))),
    );
    for Rule { kind, tasks, remembers } in &policy.rules {
        let rounds = if *remembers { "" } else { "\nrounds = 'latest'" };
        let keys = match kind {
            Kind::Separation => format!("'separation'{rounds}"),
            Kind::DifferentDepartment => {
                format!("'different-attribute'\nattribute = 'department'{rounds}")
            }
            Kind::Unrelated => format!("'unrelated'\nrelation = 'family'{rounds}"),
            Kind::Binding => "'binding'".into(),
            Kind::SameDepartment => "'same-attribute'\nattribute = 'department'".into(),
            Kind::Manager => format!(
                "'direct-manager'\nsubordinate = 't{}'\nsuperior = 't{}'",
                tasks[0], tasks[1]
            ),
            Kind::AtMostTwo => "'at-most-users'\nmax = 2".into(),
            Kind::AtLeastTwo => "'at-least-users'\nmin = 2".into(),
        };
        text += &format!("[[constraints]]\nkind = {keys}\n");
        text.extend((*kind != Kind::Manager).then(|| format!("tasks = {}\n", names('t', tasks))));
    }
    text
}

type Tally = BTreeMap<&'static str, u32>;

/// Compares the safety of the case and each work list, and gives the requests that are allowed.
fn compare(
    (game, history): (&mut Game, &History),
    (monitor, case): (&Monitor, &mut wsp::CaseLog),
    tally: &mut Tally,
) -> Result<Vec<(Task, User, History)>, TooLarge> {
    let (is_safe, mut allowed) = (game.is_safe(history)?, Vec::new());
    let context = format!("{}\n{}", text(&game.policy), case.save().unwrap());
    let diagnosis = monitor.on(case).explain().unwrap();
    assert_eq!(matches!(diagnosis, Diagnosis::Satisfiable(_)), is_safe, "{context}");
    let has_leaver = history.latest.iter().any(|it| game.policy.staff[it.user].is_none());
    for (what, is_so) in [
        ("safe", is_safe),
        ("unsafe", !is_safe),
        ("safe only since settled", is_safe && !game.broken(history, false, false).is_empty()),
        ("in breach", !game.broken(history, false, true).is_empty()),
        ("safe with a leaver", is_safe && has_leaver),
        ("unsafe with a leaver", !is_safe && has_leaver),
    ] {
        *tally.entry(what).or_default() += u32::from(is_so);
    }
    for task in 0..game.policy.grants.len() {
        let mut users = Vec::new();
        for user in game.policy.grants[task].clone() {
            let after = game.claim(history, task, user)?;
            let ruling = monitor.on(case).decide(&format!("t{task}"), &format!("u{user}")).unwrap();
            assert_eq!(ruling.is_allowed(), after.is_some(), "t{task} by u{user}: {context}");
            users.extend(after.is_some().then(|| format!("u{user}")));
            allowed.extend(after.map(|after| (task, user, after)));
        }
        let list = monitor.on(case).work_list(&format!("t{task}")).unwrap();
        assert_eq!(Vec::from_iter(list.iter()), users, "t{task}: {context}");
    }
    Ok(allowed)
}

fn run(seed: u64, tally: &mut Tally) -> Result<(), TooLarge> {
    let rng = &mut Rng::with_seed(seed);
    let mut policies = vec![random_policy(rng)];
    let (mut game, monitor) = (Game::new(policies[0].clone()), monitor(&text(&policies[0])));
    let (mut history, mut case) = (History::new(&game.policy), monitor.new_case().unwrap());
    for _ in 0..14 {
        // Rework may mend the breach of a rule that forgets, and the oracle does not know how.
        if game.broken(&history, false, true).iter().any(|it| !it.remembers) {
            break;
        }
        let allowed = compare((&mut game, &history), (&monitor, &mut case), tally)?;
        let (task, user) =
            (rng.usize(..game.policy.grants.len()), rng.usize(..game.policy.staff.len()));
        let recorded = history
            .with(Turn { task, user, under: None })
            .filter(|_| game.policy.staff[user].is_some());
        match (rng.usize(..10), rng.choice(allowed), recorded) {
            (0..6, Some((task, user, after)), _) => {
                let (task, user) = (format!("t{task}"), format!("u{user}"));
                assert!(monitor.on(&mut case).claim(&task, &user).unwrap().is_allowed());
                history = after;
            }
            (6, _, Some(after)) => {
                monitor.on(&mut case).record(&format!("t{task}"), &format!("u{user}")).unwrap();
                history = after;
            }
            (choice, ..) => {
                policies.push(changed(rng, &game.policy, policies.len()));
                // Sometimes a change is rolled back.
                let next = if choice == 7 { rng.choice(&policies) } else { policies.last() };
                game = Game::new(next.unwrap().clone());
                monitor.swap(crate::policy(&text(&game.policy))).unwrap();
            }
        }
        if rng.usize(..3) == 0 {
            case = load(&monitor, &case.save().unwrap());
        }
    }
    Ok(())
}

#[test]
fn settled_history_agrees_with_brute_force() {
    let seeds = std::env::var("WSP_SEEDS").map_or(1000, |it| it.parse().unwrap());
    let mut tally = Tally::new();
    let finished = (0..seeds).filter(|&seed| run(seed, &mut tally).is_ok()).count() as u64;
    assert!(finished > seeds * 3 / 4, "{finished}");
    assert!(tally.values().all(|&count| u64::from(count) > seeds / 10), "{tally:?}");
    assert!(u64::from(tally["safe"].min(tally["unsafe"])) > seeds, "{tally:?}");
}
