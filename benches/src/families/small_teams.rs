//! Families with few users, where a general solver's learning counts for most.

use super::draft::Draft;
use itertools::Itertools;
use std::ops::Range;
use wsp::{Constraint, Task};

type Edge = (Task, Task);

/// Separates the ends of each edge. The tasks are renumbered, so that their order gives no hint.
fn separate_edges(draft: &mut Draft, edges: Vec<Edge>) {
    let tasks = draft.sample(draft.pool.clone(), draft.instance.tasks);
    for (a, b) in edges {
        draft.add(Constraint::separation(tasks[a as usize], tasks[b as usize]));
    }
}

/// Separates a percentage of the number of pairs at which one plan is expected.
fn separate_near_threshold(draft: &mut Draft, share: f64, percentages: Range<u32>) {
    let (tasks, users) = (f64::from(draft.instance.tasks), f64::from(draft.instance.users()));
    let bound = tasks * (users * share).ln() / (users / (users - 1.0)).ln();
    draft.separate(bound as u32 * percentages.start / 100..=bound as u32 * percentages.end / 100);
}

/// Hajós sums of cliques: they need one user more than there is, though no few tasks show it.
pub fn chains(draft: &mut Draft) {
    let (tasks, users) = (draft.set_tasks(60..=120), draft.rng.u32(3..=4));
    draft.add_users(users, 0.98);
    let mut edges: Vec<Edge> = (0..=users).tuple_combinations().collect();
    for first in (users + 1..=tasks - users).step_by(users as usize) {
        let (a, b) = edges.swap_remove(draft.rng.usize(..edges.len()));
        let (shared, loose) = if draft.rng.bool() { (a, b) } else { (b, a) };
        let added = first..first + users;
        edges.extend(added.clone().tuple_combinations::<Edge>());
        edges.extend(added.map(|task| (if task == first { loose } else { shared }, task)));
    }
    // Every edge is critical, so there is a plan without any one of them.
    if draft.rng.u32(..3) == 0 {
        edges.swap_remove(draft.rng.usize(..edges.len()));
    }
    separate_edges(draft, edges);
}

/// The lowest workload limit that leaves room for every task.
pub fn workload(draft: &mut Draft) {
    let (tasks, users) = (draft.set_tasks(24..=56), draft.rng.u32(3..=8));
    let share = draft.pick(&[0.8, 0.95, 1.0]);
    draft.add_users(users, share);
    draft.add(Constraint::MaxWorkload { tasks: tasks.div_ceil(users) });
    separate_near_threshold(draft, share, 55..85);
}

pub fn colouring(draft: &mut Draft) {
    let (tasks, users) = draft.pick(&[(128, 3), (120, 4), (84, 5), (64, 6), (52, 7)]);
    draft.set_tasks(tasks..=tasks);
    draft.add_users(users, 1.0);
    separate_near_threshold(draft, 1.0, 72..86);
}

/// Each step needs one user more, and yet makes no triangle.
pub fn mycielski(draft: &mut Draft) {
    let (steps, users) = draft.pick(&[(3, 4), (4, 4), (4, 5), (4, 6), (5, 4), (5, 7)]);
    add_cones(draft, &vec![1; steps], users);
}

/// Mycielski graphs with several layers of twins at each step, and one user too few or just enough.
pub fn insertions(draft: &mut Draft) {
    let layers = draft.pick(&[&[4, 4][..], &[5, 5], &[6, 6], &[1, 2, 2], &[2, 2, 1], &[2, 2, 2]]);
    let spare = draft.pick(&[0, 0, 0, 1]);
    add_cones(draft, layers, layers.len() as u32 + 1 + spare);
}

/// From one edge, each step adds so many layers of twins and an apex, and so needs one user more.
fn add_cones(draft: &mut Draft, steps: &[u32], users: u32) {
    let (mut tasks, mut edges) = (2, vec![(0, 1)]);
    for &layers in steps {
        let to_twins = (0..layers).cartesian_product(&edges).flat_map(|(layer, &(a, b))| {
            let (below, above) = (layer * tasks, (layer + 1) * tasks);
            [(below + a, above + b), (below + b, above + a)]
        });
        let apex = (layers + 1) * tasks;
        let to_apex = (layers * tasks..apex).map(|twin| (twin, apex));
        edges.extend(to_twins.chain(to_apex).collect_vec());
        tasks = apex + 1;
    }
    draft.set_tasks(tasks..=tasks);
    draft.add_users(users, 1.0);
    separate_edges(draft, edges);
}

/// The squares of a board, separated where a queen moves from one to the other.
pub fn queens(draft: &mut Draft) {
    let (side, users) = draft.pick(&[(5, 5), (6, 6), (6, 7), (7, 7), (8, 8), (8, 9)]);
    let tasks = draft.set_tasks(side * side..=side * side);
    draft.add_users(users, 1.0);
    let is_move = |&(a, b): &Edge| {
        let (rows, columns) = ((a / side).abs_diff(b / side), (a % side).abs_diff(b % side));
        rows == 0 || columns == 0 || rows == columns
    };
    separate_edges(draft, (0..tasks).tuple_combinations().filter(is_move).collect());
}

/// Overlapping rules that whoever does a task of the scope does exactly so many.
pub fn exact_loads(draft: &mut Draft) {
    let (tasks, users) = (draft.set_tasks(24..=48), draft.pick(&[4, 6, 8, 12, 40, 120]));
    draft.add_users(users, 0.8);
    draft.separate(0..=tasks / 2);
    for _ in 0..draft.rng.u32(4..=9) {
        let (load, width) = draft.pick(&[(2, 8), (3, 12), (4, 12), (4, 16)]);
        draft.add_scoped(1, width, |scope| Constraint::TasksPerUser {
            min: load,
            max: load,
            scope,
        });
    }
}
