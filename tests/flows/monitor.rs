//! The monitor against the brute-force game.

use crate::game::Game;
use crate::process::{Process, seeds_of_both};
use fastrand::Rng;
use wsp::{Case, Decision, Denial, Fact, Plan, Solver, Task, User};

/// More seeds are a longer hunt: `WSP_FLOW_SEEDS=100000 cargo test --test flows`.
pub fn seeds(default: u64) -> impl Iterator<Item = u64> {
    seeds_of_both(std::env::var("WSP_FLOW_SEEDS").map_or(default, |count| count.parse().unwrap()))
}

/// Changes one fact at random, and checks that only a valid change is taken.
pub fn disturb(case: &mut Case, rng: &mut Rng, game: &mut Game) {
    let (task, user) =
        (rng.u32(..case.schema().task_count()), rng.u32(..case.schema().user_count()));
    let (now, facts) = (game.now.clone(), Vec::from_iter(case.facts()));
    match rng.u8(..7) {
        0 => case.mark_absent(user).unwrap(),
        1 => case.exclude(task, user).unwrap(),
        2 => assert_eq!(case.skip(task).is_ok(), game.can_skip(task)),
        3 => case.release(task).unwrap(),
        4 => _ = rng.choice(facts).map(|fact| case.retract(fact)),
        _ => {
            let task = rng.choice(game.ready(&now)).filter(|_| rng.u8(..8) != 0).unwrap_or(task);
            assert_eq!(case.record(task, user).is_ok(), game.ready(&now).contains(&task));
        }
    }
}

/// Checks every answer about a case, and returns the requests that are allowed.
fn compare(solver: &mut Solver, case: &mut Case, game: &mut Game, note: &str) -> Vec<(Task, User)> {
    let (now, schema, mut allowed) = (game.now.clone(), case.schema().clone(), Vec::new());
    let assignment =
        |plan: &Plan| Vec::from_iter((0..schema.task_count()).map(|task| plan.user(task)));
    assert_eq!(Vec::from_iter(case.next_tasks().iter()), game.ready(&now), "{note}");
    assert_eq!(
        (case.may_end(), assignment(&case.history())),
        (game.may_end(&now), now.latest.clone()),
        "{note}"
    );
    for task in 0..schema.task_count() {
        let users = Vec::from_iter(
            (0..schema.user_count()).filter(|&user| game.allowed(&now, task, user).is_some()),
        );
        for user in 0..schema.user_count() {
            let decision = solver.decide(case, task, user).unwrap();
            assert_eq!(
                decision.is_allowed(),
                users.contains(&user),
                "{task} by {user}: {decision:?}: {note}"
            );
        }
        let (decision, why) = solver.why_not(case, task, 0).unwrap();
        assert_eq!(decision, solver.decide(case, task, 0).unwrap(), "{note}");
        assert_eq!(why.is_some(), decision == Decision::Deny(Denial::CannotComplete), "{note}");
        assert_eq!(Vec::from_iter(solver.work_list(case, task).unwrap().iter()), users, "{note}");
        allowed.extend(users.into_iter().map(|user| (task, user)));
    }
    let tasks = allowed.iter().filter(|it| it.1 == 0).map(|it| it.0);
    assert!(solver.task_list(case, 0).unwrap().iter().eq(tasks), "{note}");
    let verdict = solver.solve_case(case).unwrap_or_else(|error| panic!("{error}: {note}"));
    assert_eq!(verdict.plan().is_some(), game.is_safe(), "{note}");
    assert!(verdict.plan().is_none_or(|plan| game.holds_at_end(&assignment(plan))), "{note}");
    allowed
}

#[test]
fn every_answer_agrees_with_brute_force() {
    let (mut safe, mut unsafe_, mut released, mut reworked) = (0, 0, 0, 0);
    for seed in seeds(2500) {
        let (process, mut rng) = (Process::random(seed), Rng::with_seed(seed));
        let schema = process.schema();
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
        for _ in 0..10 {
            let Some(mut game) = Game::new(&process, case.facts()) else { break };
            let note = format!("seed {seed}: {case:?} of {process:?}");
            if rng.u8(..4) == 0 {
                case = Case::replay(&schema, case.facts()).unwrap();
            }
            #[cfg(feature = "formats")]
            if seed % 4 == 0 {
                use wsp::format::{Source, read_case, write_case};
                let text = write_case(&case).unwrap();
                case = read_case(&schema, Source::from_bytes("", text.as_bytes())).unwrap();
            }
            let allowed = compare(&mut solver, &mut case, &mut game, &note);
            *if game.is_safe() { &mut safe } else { &mut unsafe_ } += 1;
            released += u32::from(case.facts().any(|fact| matches!(fact, Fact::Released { .. })));
            match rng.choice(allowed).filter(|_| rng.u8(..3) != 0) {
                Some((task, user)) => {
                    reworked += u32::from(case.history().user(task).is_some());
                    assert!(solver.claim(&mut case, task, user).unwrap().is_allowed());
                }
                None => disturb(&mut case, &mut rng, &mut game),
            }
        }
    }
    assert!(
        safe > 5000 && unsafe_ > 5000 && released > 100 && reworked > 300,
        "{safe} {unsafe_} {released} {reworked}"
    );
}

#[test]
fn a_case_that_takes_any_allowed_request_always_has_a_next_one() {
    play_out(4000, |_, _, allowed, rng| rng.choice(allowed));
}

#[test]
fn a_case_that_takes_the_request_that_leaves_the_fewest_users_always_has_a_next_one() {
    play_out(3000, |solver, case, mut allowed, rng| {
        rng.shuffle(&mut allowed);
        allowed.into_iter().min_by_key(|&(task, user)| {
            let mut after = case.clone();
            after.record(task, user).unwrap();
            let tasks = after.next_tasks();
            let choices = tasks.iter().map(|it| solver.work_list(&mut after, it).unwrap().len());
            choices.min().unwrap_or(usize::MAX)
        })
    });
}

/// Plays every process that is safe through the monitor. `pick` chooses among the allowed requests.
fn play_out(
    count: u64,
    pick: impl Fn(&mut Solver, &Case, Vec<(Task, User)>, &mut Rng) -> Option<(Task, User)>,
) {
    let (mut ended, mut requests) = (0, 0);
    for seed in seeds(count) {
        let (process, mut rng) = (Process::random(seed), Rng::with_seed(seed));
        let schema = process.schema();
        let mut solver = Solver::new(&schema).unwrap();
        if solver.solve().unwrap().plan().is_none() {
            continue;
        }
        let alternatives = crate::process::steps(&process.flow)
            .into_iter()
            .filter(|it| matches!(it, wsp::Step::AnyOf(_)));
        let alternatives = Vec::from_iter(alternatives.flat_map(crate::process::tasks));
        let mut case = Case::new(&schema).unwrap();
        for _ in 0..30 {
            let mut allowed = Vec::new();
            for task in case.next_tasks().iter() {
                let users = solver.work_list(&mut case, task).unwrap();
                assert!(!users.is_empty() || alternatives.contains(&task), "seed {seed}: {case:?}");
                allowed.extend(users.iter().map(|user| (task, user)));
            }
            if case.may_end() {
                let report = schema.check(&case.history()).unwrap();
                assert!(
                    report.is_valid() && report.is_complete(),
                    "seed {seed}: {case:?}: {report:?}"
                );
            }
            let Some((task, user)) = pick(&mut solver, &case, allowed, &mut rng) else {
                assert!(case.may_end() && case.next_tasks().is_empty(), "seed {seed}: {case:?}");
                ended += 1;
                break;
            };
            case.record(task, user).unwrap();
            requests += 1;
        }
    }
    assert!(ended > count / 4 && requests > count * 5 / 2, "{ended} {requests}");
}
