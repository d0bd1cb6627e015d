//! Tabu search (Hertz and de Werra) for a small team under separations alone.
//!
//! Every block has a user, and the move that ends most clashes is made next, unless it undoes a
//! recent one. That proves nothing, but on a dense graph it finds a plan long before a tree does.

use super::worker::{Conclusion, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, TASK_SLOTS, USERS, Value, Variable};
use crate::engine::search::propagation::Run;
use crate::engine::search::state::{NARROW, State};
use crate::engine::search::tuning::TABU_TENURE;

/// Searches from the root for so much work, if separations are all that can still fail.
pub(super) fn tabu_search<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
    work: u64,
) -> Result<Conclusion, Stop> {
    let Worker { state, tabu, users, .. } = worker;
    let partition = &state.layers[USERS];
    if partition.takers().is_empty() || !state.queue.all_open().all(|it| run.program.is_implied(it))
    {
        return Ok(Conclusion::Paused);
    }
    tabu.clear();
    tabu.resize(M::WIDTH, [0; NARROW]);
    let (end, mut colouring) = (run.budget.work() + work, Assignment::greedy(state, work));
    while run.budget.work() < end {
        let clashing = state.isa.count_bits_fast(
            #[inline(always)]
            || colouring.step(state, tabu),
        );
        if clashing == 0 {
            for task in partition.tasks.members() {
                let value = colouring.values[partition.same(task).first()];
                users[task] = run.program.encoding.users(value.into())[0];
            }
            return Ok(Conclusion::Solved);
        }
        run.budget.spend(2 + u64::from(clashing) * partition.takers().len() as u64 / 32)?;
    }
    Ok(Conclusion::Paused)
}

/// A value for the leader of each block.
struct Assignment<M> {
    values: [u8; TASK_SLOTS],
    holders: [M; NARROW],
    /// The leaders that may share their value with one from which they differ.
    suspects: M,
    moves: u32,
    random: u64,
}

impl<M: Mask> Assignment<M> {
    fn greedy(state: &State<M>, seed: u64) -> Self {
        let (partition, mut holders) = (&state.layers[USERS], [M::EMPTY; NARROW]);
        let mut values = [0; TASK_SLOTS];
        for task in partition.marks.leaders.members() {
            let clashes = |&value: &Value| (partition.apart(task) & holders[value as usize]).len();
            let value = state.domain(Variable::new(USERS, task)).values().min_by_key(clashes);
            values[task] = value.unwrap_or(0) as u8;
            holders[usize::from(values[task])] |= M::single(task);
        }
        Self { values, holders, suspects: partition.marks.leaders, moves: 0, random: seed }
    }

    #[inline(always)]
    fn draw(&mut self) -> u32 {
        self.random = self.random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        (self.random >> 48) as u32
    }

    /// Makes one move, and returns how many blocks clashed before it. `tabu` has the move until
    /// which each block may not return to each value.
    #[inline(always)]
    fn step(&mut self, state: &State<M>, tabu: &mut [[u32; NARROW]]) -> u32 {
        let partition = &state.layers[USERS];
        let mut best = (u32::MAX, 0, 0);
        self.moves = self.moves.wrapping_add(1);
        for task in self.suspects.members() {
            let (apart, own) = (partition.apart(task), usize::from(self.values[task]));
            let clashes = (apart & self.holders[own]).len();
            if clashes == 0 {
                self.suspects &= !M::single(task);
                continue;
            }
            let others = state.domain(Variable::new(USERS, task)).word(0) & !u64::single(own);
            for value in others.members() {
                let change = TASK_SLOTS as u32 + (apart & self.holders[value]).len() - clashes;
                let is_tabu = u32::from(tabu[task][value] > self.moves);
                let rank = is_tabu << 31 | change << 16 | self.draw();
                best = if rank < best.0 { (rank, task, value) } else { best };
            }
        }
        let (clashing, (rank, task, value)) = (self.suspects.len(), best);
        if rank != u32::MAX {
            let own = usize::from(std::mem::replace(&mut self.values[task], value as u8));
            tabu[task][own] = self.moves.wrapping_add(clashing + self.draw() % TABU_TENURE);
            self.holders[own] &= !M::single(task);
            self.holders[value] |= M::single(task);
            self.suspects |= partition.apart(task) & self.holders[value];
        }
        clashing
    }
}
