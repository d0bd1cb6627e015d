//! The tables vote on the pair of blocks to decide next.
//!
//! A table votes for a pair by the share of its live rows that join the pair, and counts for more
//! the fewer rows it has: separating such a pair removes much. Votes are scaled by the weight of
//! all tables that need the two blocks to grow, since merging them disturbs them all, and a little
//! by how few users the blocks have left.

use crate::bits::Mask;
use crate::engine::search::encoding::{TASK_SLOTS, USERS, Variable};
use crate::engine::search::propagation::rows::{PAIRS, PLACES, TOGETHER, rows_growing};
use crate::engine::search::propagation::table::{Rows, Table};
use crate::engine::search::state::{Literal, State};
use crate::engine::search::tuning::VOTING_MARGIN;
use crate::error::Result;
use crate::memory;

/// Stands in for a block that an earlier place of the table has already named. It has no weight, so
/// it casts no vote, whichever pair it is taken for.
const REPEAT: usize = TASK_SLOTS;

const LANES: usize = 16;
type ByPair<T> = [[T; LANES]; PAIRS.len()];

#[derive(Clone, Copy, Default)]
struct Voter {
    rows: u64,
    leaders: [u8; PLACES],
}

pub(crate) struct Votes {
    /// Room for every table; the first `count` vote.
    voters: Vec<Voter>,
    count: usize,
    fewest_rows: u32,
    task_weights: [f32; 256],
    /// By pair of leaders, and all zero between calls.
    totals: Vec<f32>,
    keys: Vec<ByPair<u32>>,
}

impl Votes {
    pub fn new<M: Mask>(tables: usize) -> Result<Self> {
        Ok(Self {
            voters: memory::filled(Voter::default(), tables)?,
            count: 0,
            fewest_rows: 0,
            task_weights: [0.0; 256],
            totals: memory::filled(0.0, if tables == 0 { 0 } else { M::WIDTH * M::WIDTH })?,
            keys: memory::filled([[0; LANES]; PAIRS.len()], tables.div_ceil(LANES))?,
        })
    }

    /// Finds the tables that need a decision, and returns their highest weight for each option.
    #[inline(always)]
    pub fn gather<M: Mask>(
        &mut self,
        tables: &[Table<M>],
        state: &State<M>,
        weights: &[f32],
    ) -> f32 {
        let (mut count, mut fewest_rows, mut urgency) = (0, u32::MAX, 0.0);
        self.task_weights[..M::WIDTH].fill(0.0);
        for index in state.queue.open_tables() {
            let (table, rows, weight) =
                (&tables[index], Rows(state.queue.table_word(index)), weights[index]);
            if rows.options() == 0 {
                continue;
            }
            let (partition, choices) = (&state.layers[USERS], table.choices(rows.live()));
            let (mut leaders, repeats, options) =
                ([0; PLACES], rows.repeats(), rows.options() as f32);
            let unit = weight / (options * options.sqrt());
            for (place, task) in table.tasks.into_iter().enumerate() {
                let leader = partition.same(task.into()).first();
                leaders[place] =
                    std::hint::select_unpredictable(repeats.has(place), REPEAT, leader) as u8;
                let growing = (choices & rows_growing(repeats)[place]).len() as f32;
                self.task_weights[usize::from(leaders[place])] += unit * growing;
            }
            self.voters[count] = Voter { rows: choices, leaders };
            count += 1;
            fewest_rows = fewest_rows.min(rows.options());
            let own_urgency = weight / rows.options() as f32;
            urgency = if own_urgency > urgency { own_urgency } else { urgency };
        }
        (self.count, self.fewest_rows) = (count, fewest_rows);
        urgency
    }

    /// The winning pair, if `gather` found a table that needs one.
    #[inline(always)]
    pub fn elect<M: Mask>(&mut self, state: &State<M>) -> Literal {
        let mut users = [1.0_f32; TASK_SLOTS];
        for task in state.layers[USERS].marks.leaders.members() {
            users[task] = state.count(Variable::new(USERS, task)) as f32;
        }
        for (weight, users) in self.task_weights[..M::WIDTH].iter_mut().zip(users) {
            *weight /= users.sqrt().sqrt();
        }
        self.task_weights[REPEAT] = 0.0;
        let most_rows = 2 * self.fewest_rows + VOTING_MARGIN;
        let mut tight = 0;
        for index in 0..self.count {
            self.voters[tight] = self.voters[index];
            tight += usize::from(self.voters[index].rows.len() <= most_rows);
        }

        let totals = &mut self.totals[..M::WIDTH * M::WIDTH];
        // Total above, pair below: the bits of positive floats sort as their values do.
        let mut winner = 0_u64;
        let batches = self.voters[..tight].chunks(LANES);
        for (voters, keys) in batches.clone().zip(&mut self.keys) {
            let votes = cast::<M>(voters, &self.task_weights, keys);
            for lane in 0..voters.len() {
                for pair in 0..PAIRS.len() {
                    let key = keys[pair][lane] as usize % totals.len();
                    totals[key] += votes[pair][lane];
                    winner = winner.max(u64::from(totals[key].to_bits()) << 32 | key as u64);
                }
            }
        }
        for (voters, keys) in batches.zip(&self.keys) {
            for lane in 0..voters.len() {
                keys.iter().for_each(|keys| totals[keys[lane] as usize % totals.len()] = 0.0);
            }
        }
        let key = winner as u32 as usize;
        Literal::same(USERS, key / M::WIDTH, key % M::WIDTH)
    }
}

/// The votes of a batch of tables, and in `keys` the pairs of leaders that they are for. A table
/// to a lane, so that the compiler can use vector instructions.
#[inline(always)]
fn cast<M: Mask>(
    voters: &[Voter],
    task_weights: &[f32; 256],
    keys: &mut ByPair<u32>,
) -> ByPair<f32> {
    let mut rows = [1_u64; LANES];
    let (mut leaders, mut weight) = ([[0_u32; LANES]; PLACES], [[0.0_f32; LANES]; PLACES]);
    for (lane, voter) in voters.iter().enumerate().take(LANES) {
        rows[lane] = voter.rows;
        for place in 0..PLACES {
            leaders[place][lane] = u32::from(voter.leaders[place]) % M::WIDTH as u32;
            weight[place][lane] = task_weights[usize::from(voter.leaders[place])];
        }
    }
    let mut unit = [0.0; LANES];
    for lane in 0..LANES {
        let options = rows[lane].len() as f32;
        unit[lane] = 1.0 / (options * options * options.sqrt());
    }
    let mut votes = [[0.0; LANES]; PAIRS.len()];
    for (pair, [i, j]) in PAIRS.into_iter().enumerate() {
        for lane in 0..LANES {
            let (a, b) = (leaders[i][lane], leaders[j][lane]);
            let joining = (rows[lane] & TOGETHER[pair]).len() as f32;
            keys[pair][lane] = a.min(b) * M::WIDTH as u32 + a.max(b);
            votes[pair][lane] = joining * joining * unit[lane] * weight[i][lane] * weight[j][lane];
        }
    }
    votes
}
