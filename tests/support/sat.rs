//! Solves what `wsp export` writes, with a SAT solver that knows nothing of wsp.

use batsat::{BasicSolver, SolverInterface, lbool};

/// The names of the tasks and users that a model pairs, if there is one.
pub fn solve(dimacs: &str) -> Option<Vec<(String, String)>> {
    let mut solver = BasicSolver::default();
    batsat::dimacs::parse(&mut dimacs.as_bytes(), &mut solver, true, false).unwrap();
    if solver.solve_limited(&[]) == lbool::FALSE {
        return None;
    }
    let chosen = |line: &str| {
        let (variable, names) = line.strip_prefix("c var ")?.split_once(' ').unwrap();
        let mut names = serde_json::Deserializer::from_str(names).into_iter().map(Result::unwrap);
        let is_true = solver.get_model()[variable.parse::<usize>().unwrap() - 1] == lbool::TRUE;
        is_true.then(|| (names.next().unwrap(), names.next().unwrap()))
    };
    Some(dimacs.lines().filter_map(chosen).collect())
}
