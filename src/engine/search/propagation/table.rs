//! User-independent constraints on at most five tasks, as tables.
//!
//! Five tasks have 52 patterns. A table is the subset that its constraint allows, one bit for each
//! restricted growth string in sorted order. A row dies when it contradicts a decision or when two
//! or three of its tasks that share a block have no user in common. A pair that is together in
//! every live row is merged, and one that is apart in every live row is separated.

use super::rows::*;
use crate::bits::{Mask, rgs};
use crate::engine::search::encoding::{USERS, Variable};
use crate::engine::search::kernel::{Common, Line, Vector};
use crate::engine::search::state::{Antecedents, Literal, Propagated, Reason, State, TrailIndex};
use crate::engine::search::tuning::{NARROWING_OPTIONS, URGENT_OPTIONS};
use crate::model::{CallbackFailure, Constraint, ConstraintId, Schema};
use arrayvec::ArrayVec;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Table<M> {
    pub id: ConstraintId,
    /// The tasks of the constraint that are not skipped.
    pub scope: M,
    /// The same by place. A shorter scope repeats its first task.
    pub tasks: [u8; PLACES],
    pub allowed: u64,
    /// The allowed rows with the most blocks. They need the fewest merges, so they measure the
    /// choice that is left.
    pub finest: u64,
}

impl<M: Mask> Table<M> {
    /// Tabulates a constraint on its `active` tasks.
    pub fn new(schema: &Schema, id: ConstraintId, active: M) -> Result<Self, CallbackFailure> {
        let scope = M::narrow(schema.scope(id)) & active;
        let mut tasks = [scope.first() as u8; PLACES];
        scope.members().zip(&mut tasks).for_each(|(task, place)| *place = task as u8);
        let len = scope.len() as usize;
        let mut table = Self { id, scope, tasks, allowed: 0, finest: 0 };
        let mut most_blocks = 0;
        for (index, row) in ROWS.iter().enumerate() {
            if len > 0
                && row[len..].iter().all(|&label| label == 1)
                && table.allows(schema, &row[..len])?
            {
                let blocks = highest(row, PLACES);
                if blocks > most_blocks {
                    (most_blocks, table.finest) = (blocks, 0);
                }
                table.allowed |= 1 << index;
                table.finest |= u64::from(blocks == most_blocks) << index;
            }
        }
        Ok(table)
    }

    fn allows(&self, schema: &Schema, row: &[u8]) -> Result<bool, CallbackFailure> {
        let blocks = || {
            let mut blocks = ArrayVec::<M, PLACES>::new();
            for (task, &label) in self.scope.members().zip(row) {
                if usize::from(label) > blocks.len() {
                    blocks.push(M::EMPTY);
                }
                blocks[usize::from(label) - 1] |= M::single(task);
            }
            blocks.into_iter()
        };
        let is_whole = self.scope.widen() == schema.scope(self.id);
        let loads_within = |min: u32, max: u32| {
            let min = if is_whole { min } else { min.min(self.scope.len()) };
            blocks().all(|block| (min..=max).contains(&block.len()))
        };
        Ok(match schema.constraint(self.id) {
            Constraint::AtMost { users, .. } => row.iter().all(|&label| u32::from(label) <= *users),
            Constraint::TasksPerUser { min, max, .. } => loads_within(*min, *max),
            Constraint::Binding { first, second } => {
                let sides = [M::of(first) & self.scope, M::of(second) & self.scope];
                sides.contains(&M::EMPTY)
                    || blocks().any(|block| sides.iter().all(|&side| block.meets(side)))
            }
            Constraint::Callback { scope, callback } => {
                let place =
                    |task: u32| self.scope.members().position(|member| member == task as usize);
                let pattern =
                    rgs::encode(scope.iter().map(|&task| place(task).map(|place| row[place])));
                match schema.callback_table(self.id) {
                    Some(accepted) if is_whole => {
                        accepted.binary_search(&rgs::pack(&pattern)).is_ok()
                    }
                    _ => schema.ask(self.id, callback, &pattern)?,
                }
            }
            other => unreachable!("{other:?} is never tabulated"),
        })
    }

    /// Kills dead rows and draws the consequences. `index` is the table's propagator number, and
    /// `width` the lines in a domain.
    #[inline(always)]
    pub fn revise<V: Vector>(
        &self,
        index: usize,
        width: usize,
        state: &mut State<M>,
        spare: &mut [Line],
        vector: V,
    ) -> Propagated {
        let common = vector.common(state.user_domains(self.tasks, width));
        let partition = &state.layers[USERS];
        let same = self.pairs_where(|task| partition.same(task));
        let apart = self.pairs_where(|task| partition.apart(task));
        let consistent = ALL_ROWS & !SPLITTING_PAIRS.of(same) & !JOINING_PAIRS.of(apart | !common);
        let before = Rows(state.queue.table_word(index));
        let live = self.allowed & consistent & !JOINING_TRIPLES.of(!common >> PAIRS.len());
        let reason = Reason::Table { index: index as u32, common };
        if live == 0 {
            return state.fail(reason, None);
        }
        if consistent & !self.allowed == 0 {
            state.queue.close(index);
            return Ok(());
        }
        let mut rows = before;
        if before.live() != live || before.repeats() != repeats(same) {
            // What the live rows do with each pair, and what the state alone would still allow.
            let (joined, split) = pair_supports(live);
            let (may_join, may_split) = pair_supports(consistent);
            let holds_apart = live & !JOINING_PAIRS.of(split) != 0;
            let options = if holds_apart { 0 } else { self.choices(live).len() };
            rows = Rows::new(live, repeats(same), options);
            let urgency = URGENT_OPTIONS.map(|most| options <= most);
            state.queue.set_table_word(index, rows.0, urgency);
            for pair in (may_join & !joined).members() {
                let [a, b] = self.pair(pair);
                state.separate(USERS, a, b, reason)?;
            }
            if may_split & !split != 0 {
                for pair in (may_split & !split).members() {
                    let [a, b] = self.pair(pair);
                    state.merge(USERS, a, b, reason)?;
                }
                return Ok(());
            }
        }
        if (1..=NARROWING_OPTIONS).contains(&rows.options()) && !state.trail.is_recording {
            self.narrow_blocks(rows, &mut spare[..width], state)?;
        }
        // Its own separations and narrowings tell the table nothing new.
        state.queue.sleep(index);
        Ok(())
    }

    /// A block that grows in every live row keeps only the users whom it shares with its partners in
    /// some row, and differs from all that they differ from in every row. That reaches the block's
    /// other tables long before a partner is chosen. It has no reasons, so learning does without it.
    #[inline(always)]
    fn narrow_blocks(&self, rows: Rows, kept: &mut [Line], state: &mut State<M>) -> Propagated {
        let mut growing = 0;
        for (place, &grown) in rows_growing(rows.repeats()).iter().enumerate() {
            growing |= u32::single_if(rows.live().is_within(grown), place);
        }
        for place in growing.members() {
            let (domains, partition) =
                (state.user_domains(self.tasks, kept.len()), &state.layers[USERS]);
            let (mut count, mut apart) = (0, !M::EMPTY);
            let aparts = self.tasks.map(|task| partition.apart(task.into()));
            for (line, kept) in kept.iter_mut().enumerate() {
                let (mut live, mut shared) = (rows.live(), Line::default());
                while live != 0 {
                    // Two partners stand for all, and for every row that has both.
                    let row = self.choices(live).ilog2() as usize;
                    let partners = u32::from(MATES[place][row]) & !rows.repeats();
                    let [p, q] = [partners.first(), partners.ilog2() as usize];
                    shared.add_common(&domains[p][line], &domains[q][line]);
                    apart &= aparts[p] | aparts[q];
                    live &= !(JOINING[place][p] & JOINING[place][q]);
                }
                count += shared.retain(&domains[place][line]);
                *kept = shared;
            }
            let task = self.tasks[place].into();
            if !apart.is_within(aparts[place]) {
                state.separate_from(task, apart & !aparts[place])?;
            }
            state.narrow(task, kept, count)?;
        }
        Ok(())
    }

    /// The pairs of which the first task is in the set of the second.
    #[inline(always)]
    fn pairs_where(&self, set_of: impl Fn(usize) -> M) -> u32 {
        let mut pairs = 0;
        // Shifted in one by one, since the compiler makes a slow gather of independent tests.
        for [i, j] in PAIRS.into_iter().rev() {
            pairs = 2 * pairs + u32::from(set_of(self.tasks[j].into()).has(self.tasks[i].into()));
        }
        pairs
    }

    /// Finds the oldest facts that kill every row that goes against `literal`, none of them spare.
    pub fn explain(&self, literal: Option<Literal>, common: u32, why: &mut Antecedents<M>) {
        let root = |task: u8| why.root_domain(Variable::new(USERS, task.into()));
        let never = !why.state.isa.run(Common(self.tasks.map(root)));
        let mut rows =
            self.allowed & !JOINING_PAIRS.of(never) & !JOINING_TRIPLES.of(never >> PAIRS.len());
        let mut exclusions = ArrayVec::<(TrailIndex, Exclusion, u64), 20>::new();
        for (pair, together) in TOGETHER.into_iter().enumerate() {
            let [a, b] = self.pair(pair);
            match (literal, why.since(USERS, a, b, true), why.since(USERS, a, b, false)) {
                (Some(literal), ..) if literal.positive() == Literal::same(USERS, a, b) => {
                    rows &= if literal.is_negated() { together } else { !together };
                }
                (_, Some(0), _) => rows &= together,
                (_, _, Some(0)) => rows &= !together,
                (_, Some(since), _) => {
                    exclusions.push((since, Exclusion::Pair(pair, true), !together))
                }
                (_, _, Some(since)) => {
                    exclusions.push((since, Exclusion::Pair(pair, false), together))
                }
                _ => {}
            }
        }
        exclusions.retain(|exclusion| exclusion.2 & rows != 0);
        exclusions.sort_unstable_by_key(|exclusion| exclusion.0);
        let mut unkilled = exclusions.iter().fold(rows, |rows, exclusion| rows & !exclusion.2);
        for group in (!common & !never & (ALL_PAIRS | ALL_PAIRS << PAIRS.len())).members() {
            let killed = if group < PAIRS.len() {
                TOGETHER[group]
            } else {
                ALL_TOGETHER[group - PAIRS.len()]
            };
            if killed & unkilled != 0 {
                exclusions.push((TrailIndex::MAX, Exclusion::NoUser(group), killed));
                unkilled &= !killed;
            }
        }
        debug_assert_eq!(unkilled, 0);
        while let Some((_, exclusion, killed)) = exclusions.pop() {
            if exclusions.iter().fold(rows, |rows, exclusion| rows & !exclusion.2) == 0 {
                continue;
            }
            rows &= !killed;
            let tasks = |places: &[usize]| {
                places
                    .iter()
                    .fold(M::EMPTY, |tasks, &place| tasks | M::single(self.tasks[place].into()))
            };
            match exclusion {
                Exclusion::Pair(pair, are_same) => {
                    why.pair(USERS, self.pair(pair)[0], self.pair(pair)[1], are_same)
                }
                Exclusion::NoUser(group) if group < PAIRS.len() => {
                    why.disjoint(USERS, tasks(&PAIRS[group]))
                }
                Exclusion::NoUser(group) => {
                    why.disjoint(USERS, tasks(&TRIPLES[group - PAIRS.len()]))
                }
            }
        }
    }

    /// The live rows that measure the choice that is left.
    #[inline(always)]
    pub fn choices(&self, live: u64) -> u64 {
        if live & self.finest == 0 { live } else { live & self.finest }
    }

    #[inline(always)]
    pub fn pair(&self, pair: usize) -> [usize; 2] {
        let [i, j] = PAIRS[pair];
        [usize::from(self.tasks[i]), usize::from(self.tasks[j])]
    }
}

/// A fact that kills some rows.
#[derive(Clone, Copy)]
enum Exclusion {
    /// This pair is together, or apart.
    Pair(usize, bool),
    /// This pair or triple, numbered as by [`Vector::common`], has no user in common.
    NoUser(usize),
}

/// A table's state: its live rows, and above them what its last revision made of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows(pub u64);

impl Rows {
    const OPTIONS_SHIFT: u32 = 58;

    #[inline(always)]
    fn new(live: u64, repeats: u32, options: u32) -> Self {
        Self(live | u64::from(repeats) << ROW_COUNT | u64::from(options) << Self::OPTIONS_SHIFT)
    }

    /// The places that share a block with an earlier one.
    #[inline(always)]
    pub fn repeats(self) -> u32 {
        (self.0 >> ROW_COUNT) as u32 & u32::prefix(PLACES)
    }

    #[inline(always)]
    pub fn live(self) -> u64 {
        self.0 & ALL_ROWS
    }

    /// The rows to choose from, or 0 if the table asks for no decision: it holds with its
    /// undecided pairs apart, or has yet to be revised.
    #[inline(always)]
    pub fn options(self) -> u32 {
        (self.0 >> Self::OPTIONS_SHIFT) as u32
    }
}
