//! The tables vote on the pair of blocks to decide next.
//!
//! A table votes for a pair by the share of its live rows that join the pair, and counts for more
//! the fewer rows it has: separating such a pair removes much. Votes are scaled by the blame of
//! all tables on the two blocks, since merging them disturbs them all.

use super::state::{State, TASK_SLOTS};
use super::table::{PAIRS, PLACES, TOGETHER, Table};
use super::weights::Weights;
use super::worker::Decision;
use crate::bits::Mask;
use crate::error::Result;
use crate::memory;

/// Stands in for a block that an earlier place of the table has already named.
const REPEAT: usize = TASK_SLOTS;

#[derive(Clone, Copy, Default)]
struct Voter {
    rows: u64,
    leaders: [u8; PLACES],
}

pub(super) struct Ballot {
    /// Room for every table; the first `count` vote.
    voters: Vec<Voter>,
    count: usize,
    fewest_rows: u32,
    stakes: [f32; 256],
    /// By pair of leaders, and all zero between elections.
    votes: Vec<f32>,
    voted: Vec<[u16; PAIRS.len()]>,
}

impl Ballot {
    pub fn new(tables: usize) -> Result<Self> {
        Ok(Self {
            voters: memory::filled(Voter::default(), tables)?,
            count: 0,
            fewest_rows: 0,
            stakes: [0.0; 256],
            votes: memory::filled(0.0, if tables == 0 { 0 } else { TASK_SLOTS * TASK_SLOTS })?,
            voted: memory::filled([0; PAIRS.len()], tables)?,
        })
    }

    /// Finds the tables that need a decision, and returns their highest blame for each option.
    #[inline(always)]
    pub fn gather<M: Mask>(
        &mut self,
        tables: &[Table<M>],
        state: &State<M>,
        weights: &Weights,
        focus: M,
    ) -> f32 {
        let (mut count, mut fewest_rows, mut urgency) = (0, u32::MAX, 0.0);
        self.stakes[..M::WIDTH].fill(0.0);
        for index in state.agenda.open_tables() {
            let (table, rows, weight) =
                (&tables[index], state.agenda.rows(index), weights.propagators[index]);
            if rows.options() == 0 || !table.scope.meets(focus) {
                continue;
            }
            let (mut leaders, mut seen) = ([0; PLACES], M::EMPTY);
            for (place, task) in table.tasks.into_iter().enumerate() {
                let leader = state.leader(task.into());
                leaders[place] =
                    std::hint::select_unpredictable(seen.has(leader), REPEAT, leader) as u8;
                self.stakes[usize::from(leaders[place])] += weight;
                seen |= M::single(leader);
            }
            self.voters[count] = Voter { rows: table.choices(rows.live()), leaders };
            count += 1;
            fewest_rows = fewest_rows.min(rows.options());
            let own_urgency = weight / rows.options() as f32;
            urgency = if own_urgency > urgency { own_urgency } else { urgency };
        }
        (self.count, self.fewest_rows) = (count, fewest_rows);
        urgency
    }

    /// The winning pair of a ballot that has voters.
    #[inline(always)]
    pub fn elect<M: Mask>(&mut self) -> Decision {
        self.stakes[..M::WIDTH].iter_mut().for_each(|stake| *stake = stake.sqrt());
        self.stakes[REPEAT] = 0.0;
        // Loose tables hardly sway the result, and cost as much as any.
        let most_rows = 2 * self.fewest_rows + 7;
        let mut tight = 0;
        for index in 0..self.count {
            self.voters[tight] = self.voters[index];
            tight += usize::from(self.voters[index].rows.len() <= most_rows);
        }

        let votes = &mut self.votes[..TASK_SLOTS * TASK_SLOTS];
        // Votes above, pair below: the bits of positive floats sort as their values do.
        let mut winner = 0_u64;
        for (&Voter { rows, leaders }, voted) in self.voters[..tight].iter().zip(&mut self.voted) {
            let options = rows.len() as f32;
            let unit = 1.0 / (options * options * options.sqrt());
            for (pair, [i, j]) in PAIRS.into_iter().enumerate() {
                let (a, b) = (usize::from(leaders[i]), usize::from(leaders[j]));
                let key = a.min(b) % M::WIDTH * M::WIDTH + a.max(b) % M::WIDTH;
                let joining = (rows & TOGETHER[pair]).len() as f32;
                votes[key] += joining * joining * unit * self.stakes[a] * self.stakes[b];
                winner = winner.max(u64::from(votes[key].to_bits()) << 32 | key as u64);
                voted[pair] = key as u16;
            }
        }
        for &key in self.voted[..tight].as_flattened() {
            votes[usize::from(key) % votes.len()] = 0.0;
        }
        let key = winner as u32 as usize;
        Decision::merge(key / M::WIDTH, key % M::WIDTH)
    }
}
