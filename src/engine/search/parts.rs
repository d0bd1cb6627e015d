//! The plan of attack for one query.
//!
//! Most queries end within a few conflicts, and pay for nothing more. The others get the counting
//! arguments, and are then solved part by part, so that independent parts add their times and do
//! not multiply them. Parts still compete for users: where one fails only because of the decisions
//! kept for another, the whole is searched at once.

use super::explore::{Outcome, Scope};
use super::parallel;
use super::state::TASK_SLOTS;
use super::worker::{Run, Worker, survived};
use crate::bits::Mask;
use crate::engine::Stop;
use arrayvec::ArrayVec;

/// Conflicts that the first, plain attempt may take. Unit tests go straight on to the rest.
const FIRST_ATTEMPT: u64 = if cfg!(test) { 0 } else { 50 };

impl<M: Mask> Worker<M> {
    /// Loads the query and searches a little. If that pauses, the worker is back at the root.
    pub(super) fn try_briefly(&mut self, run: &mut Run<M>) -> Result<Outcome, Stop> {
        if !survived(self.load(run))? {
            return Ok(Outcome::Refuted);
        }
        let outcome = self.explore(
            run,
            Scope { focus: run.active, floor: 0, until: FIRST_ATTEMPT, pool: None },
        )?;
        if outcome == Outcome::Paused {
            self.backtrack_to(0);
            if !survived(self.count_pigeons(run))? {
                return Ok(Outcome::Refuted);
            }
        }
        Ok(outcome)
    }

    pub(super) fn solve_parts(
        &mut self,
        run: &mut Run<M>,
        threads: usize,
    ) -> Result<Outcome, Stop> {
        // Rules that are waiting for a decision choose it again, now that there may be hints.
        self.state.agenda.set_all_awake(true);
        if !survived(self.propagate(run, None))? {
            return Ok(Outcome::Refuted);
        }
        let parts = self.parts(run);
        if parts.len() > 1
            && let Some(outcome) = self.solve_in_turn(run, &parts, threads)?
        {
            return Ok(outcome);
        }
        self.solve_focus(run, run.active, threads)
    }

    /// Solves each part and then the whole, keeping the decisions of those before. A failure counts
    /// only at the root, where none are kept. With no outcome, the worker is back at the root.
    fn solve_in_turn(
        &mut self,
        run: &mut Run<M>,
        parts: &[M],
        threads: usize,
    ) -> Result<Option<Outcome>, Stop> {
        for focus in parts.iter().copied().chain([run.active]) {
            let is_at_root = self.depth() == 0;
            if self.solve_focus(run, focus, threads)? == Outcome::Solved {
                continue;
            }
            self.backtrack_to(0);
            if is_at_root
                || (focus != run.active
                    && self.solve_focus(run, focus, threads)? == Outcome::Refuted)
            {
                return Ok(Some(Outcome::Refuted));
            }
            self.backtrack_to(0);
            return Ok(None);
        }
        Ok(Some(Outcome::Solved))
    }

    fn solve_focus(&mut self, run: &mut Run<M>, focus: M, threads: usize) -> Result<Outcome, Stop> {
        let scope = Scope { focus, floor: self.depth(), until: u64::MAX, pool: None };
        self.denials[scope.floor] = 0;
        match threads {
            1 => self.explore(run, scope),
            _ => parallel::explore(self, run, scope, threads),
        }
    }

    /// Sets of tasks that no open table or rule joins, the most blamed first.
    fn parts(&self, run: &Run<M>) -> ArrayVec<M, TASK_SLOTS> {
        let agenda = &self.state.agenda;
        let mut parts = ArrayVec::<(M, f32), TASK_SLOTS>::new();
        let scopes = agenda
            .open_tables()
            .chain(agenda.open_rules())
            .filter(|&index| run.program.joins_parts(index));
        let scopes = scopes.map(|index| {
            (run.program.scope(index) & run.active, self.weights.propagators[index] - 1.0)
        });
        for (scope, blame) in
            scopes.chain([(self.contended, 0.0)]).filter(|(scope, _)| !scope.is_empty())
        {
            let tasks = self.state.whole_blocks(scope);
            let mut joined = (tasks, blame);
            parts.retain(|&mut (part, blame)| {
                if part.meets(tasks) {
                    joined = (joined.0 | part, joined.1 + blame);
                }
                !part.meets(tasks)
            });
            parts.push(joined);
        }
        parts.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        parts.into_iter().map(|(part, _)| part).collect()
    }
}
