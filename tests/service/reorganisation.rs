//! Five hundred open cases go through a reorganisation, the loss of some staff, and a new step.

use crate::load;
use fastrand::Rng;
use wsp::format::{Loader, Source};
use wsp::{Decision, Denial, Monitor, Schema};

const USERS: usize = 1000;
const MANAGERS: usize = 100;
const TASKS: [&str; 4] = ["request", "approve", "order", "pay"];

const POLICY: &str = r#"
version = 3
roles = ["staff", "manager"]
attributes = ["department"]
flow = ["request", "approve", "order", "pay"]
constraints = [
  { name = "line", kind = "direct-manager", subordinate = "request", superior = "approve" },
  { name = "unit", kind = "same-attribute", attribute = "department", tasks = ["request", "approve"] },
  { name = "apart", kind = "separation", tasks = ["request", "order", "pay"] },
]
[tasks]
request.grant.roles = ["staff"]
approve.grant.roles = ["manager"]
order.grant.roles = ["staff"]
pay.grant.roles = ["staff"]
"#;

/// Each user has a manager, whose department they share, or has left.
fn schema(policy: &str, managers: &[Option<usize>]) -> Schema {
    let rows = managers.iter().enumerate().filter_map(|(user, &manager)| {
        let (role, manager) = (if user < MANAGERS { "manager" } else { "staff" }, manager?);
        Some(format!("u{user},{role},u{manager},d{manager}\n"))
    });
    let staff = "user,roles,manager,department\n".to_owned() + &String::from_iter(rows);
    let staff = Source::from_bytes("staff", staff.as_bytes());
    Loader::new(Source::from_bytes("policy", policy.as_bytes())).staff(staff).load().unwrap()
}

#[test]
fn every_case_loads_and_no_approval_is_void() {
    let rng = &mut Rng::with_seed(1);
    let mut managers = Vec::from_iter((0..USERS).map(|user| Some(user % MANAGERS)));
    let monitor = Monitor::new(schema(POLICY, &managers)).unwrap();
    monitor.change_options(|it| it.time_limit = None);
    let cases = Vec::from_iter((0..500).map(|number| {
        let (mut case, turns) = (monitor.new_case().unwrap(), 1 + number % 3);
        for task in &TASKS[..turns] {
            let user = rng
                .choice(monitor.on(&mut case).work_list(task).unwrap().iter())
                .unwrap()
                .into_owned();
            assert!(monitor.on(&mut case).claim(task, &user).unwrap().is_allowed());
        }
        (turns, case.save().unwrap())
    }));
    // For each case that has these turns, whether its next task has a user.
    let going_on = |wanted: &[usize], next: [&str; 4]| {
        let cases = cases.iter().filter(|it| wanted.contains(&it.0));
        Vec::from_iter(cases.map(|(turns, saved)| {
            !monitor.on(&mut load(&monitor, saved)).work_list(next[*turns]).unwrap().is_empty()
        }))
    };
    let share = |outcomes: Vec<bool>| (outcomes.iter().filter(|&&it| it).count(), outcomes.len());
    let named = |users: &[usize], turns: usize| {
        let is_named =
            |saved: &str| users.iter().any(|user| saved.contains(&format!("\"u{user}\"")));
        cases.iter().filter(|it| it.0 == turns && is_named(&it.1)).count()
    };

    let moved = rng.choose_multiple(MANAGERS..USERS, USERS / 10);
    moved.iter().for_each(|&user| managers[user] = Some((user + 1) % MANAGERS));
    monitor.swap(schema(POLICY, &managers)).unwrap();
    assert!(named(&moved, 2) > 5);
    assert_eq!(share(going_on(&[1, 2, 3], TASKS)), (500, 500));

    let leavers = rng.choose_multiple(MANAGERS..USERS, 60);
    leavers.iter().for_each(|&user| managers[user] = None);
    monitor.swap(schema(POLICY, &managers)).unwrap();
    assert!(named(&leavers, 2) > 5);
    assert_eq!(share(going_on(&[2, 3], TASKS)), (333, 333));
    // Nobody is the manager of a leaver.
    assert_eq!(share(going_on(&[1], TASKS)), (167 - named(&leavers, 1), 167));

    let screened = POLICY
        .replace("\"request\", \"approve\", \"order\"", "'request', 'screen', 'approve', 'order'")
        + "screen.grant = 'everyone'\n";
    monitor.swap(schema(&screened, &managers)).unwrap();
    for (turns, saved) in &cases {
        let decision =
            monitor.on(&mut load(&monitor, saved)).decide("screen", "u0").unwrap().decision();
        assert_eq!(decision == Decision::Deny(Denial::OffFlow), *turns > 1);
    }
    monitor.swap(schema(&(screened + "screen.skip-if-past = true"), &managers)).unwrap();
    assert_eq!(share(going_on(&[2, 3], TASKS)), (333, 333));
    assert_eq!(share(going_on(&[1], ["", "screen", "", ""])), (167 - named(&leavers, 1), 167));
}
