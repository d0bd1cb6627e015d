//! The game against brute force: with all shortcuts, without each, with each alone, and with none.

use super::player::{Game, Shortcuts};
use crate::case::Case;
use crate::engine::Backend;
use crate::monitor::{Decider, Scratch, list_users};
use fastrand::Rng;
use reference::process::{Process, seeds_of_both};

#[path = "../../tests/flows"]
#[allow(dead_code, unreachable_patterns, reason = "written for the integration tests")]
mod reference {
    pub mod game;
    pub mod graph;
    pub mod language;
    pub mod process;
}

fn selections() -> Vec<Shortcuts> {
    let each = Shortcuts::all().iter().flat_map(|one| [one, one.complement()]);
    [Shortcuts::all(), Shortcuts::empty()].into_iter().chain(each).collect()
}

/// Asks for every work list, and whether the case is safe.
fn answers(backend: &mut Backend, game: &mut Game, case: &mut Case) -> (Vec<Vec<u32>>, bool) {
    let schema = case.schema().clone();
    let scratch = &mut Scratch::new(&schema).unwrap();
    backend.metered(|backend| {
        let mut decider = Decider { backend, scratch, game: Some(game), case };
        let lists = (0..schema.task_count()).map(|task| {
            list_users(&mut decider, task).unwrap();
            let listed = crate::WorkList::new(&decider.scratch.listed, None);
            listed.iter().collect()
        });
        (lists.collect(), decider.complete().unwrap().is_some())
    })
}

#[test]
fn any_selection_of_shortcuts_gives_the_answers_of_brute_force() {
    let mut verdicts = [0; 2];
    let seeds = std::env::var("WSP_FLOW_SEEDS").map_or(250, |count| count.parse().unwrap());
    for seed in seeds_of_both(seeds) {
        let (process, mut rng) = (Process::random(seed), Rng::with_seed(seed));
        let (schema, users) = (process.schema(), process.instance.users);
        let (mut backend, mut case) = (Backend::new(&schema).unwrap(), Case::new(&schema).unwrap());
        let mut games = Vec::from_iter(selections().into_iter().map(|shortcuts| {
            let mut game = Game::new(&schema).unwrap().unwrap();
            game.shortcuts = shortcuts;
            game
        }));
        for _ in 0..6 {
            let Some(mut reference) = reference::game::Game::new(&process, case.facts()) else {
                break;
            };
            let now = reference.now.clone();
            let lists = Vec::from_iter((0..schema.task_count()).map(|task| {
                Vec::from_iter(
                    (0..users).filter(|&user| reference.allowed(&now, task, user).is_some()),
                )
            }));
            let expected = (lists, reference.is_safe());
            verdicts[usize::from(expected.1)] += 1;
            for game in &mut games {
                let found = answers(&mut backend, game, &mut case.clone());
                assert_eq!(
                    found, expected,
                    "seed {seed}, {:?}: {case:?} of {process:?}",
                    game.shortcuts
                );
            }
            let Some(task) = rng.choice(reference.ready(&now)) else { break };
            let user = rng.choice(&expected.0[task as usize]).copied().filter(|_| rng.u8(..4) > 0);
            match rng.u8(..12) {
                0 => case.mark_absent(rng.u32(..users)).unwrap(),
                1 => case.release(rng.u32(..schema.task_count())).unwrap(),
                _ => case.record(task, user.unwrap_or(rng.u32(..users))).unwrap(),
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
}
