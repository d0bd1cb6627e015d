//! A binary relation between the values of two variables, kept arc consistent. It ties a rule's
//! options to the users whom they allow, a department to its members, and a user to related users.

use super::lines::{Direction, Lines};
use super::rule::{Context, Inference};
use crate::bits::Mask;
use crate::engine::search::encoding::{Dense, SetId, SparseSets, Value, Variable};
use crate::engine::search::kernel::Line;
use crate::engine::search::state::{Antecedents, Propagated, Reason};
use crate::engine::{Budget, Stop};

/// Items to get through between looks at the budget.
const BATCH: usize = 4096;

pub(crate) enum Supports {
    /// Value `i` of the source allows the set `first + i`.
    Sets { first: SetId },
    /// A value allows all above it. The `lines` are the values that have a manager, with it, top down.
    Superiors { managers: Vec<Option<Value>>, lines: Vec<(Value, Value)> },
    /// A value allows those up to `levels` above it.
    Within { managers: Vec<Option<Value>>, levels: u32 },
    /// A value allows those at some levels above it, along any of its lines.
    Lines(Box<Lines>),
    /// Value `i` of either end allows all but the set `first + i`.
    AllBut { first: SetId },
    /// Value 1 allows the set. Value 0 allows all other values, and unless `is_strict` the set too.
    Switch { set: SetId, is_strict: bool },
}

/// The variable that an inference narrowed.
#[derive(Clone, Copy)]
pub(super) enum End {
    Source,
    Target,
}

impl Supports {
    /// Takes from one end the values that have no partner at the other.
    #[inline]
    pub(super) fn revise<M: Mask>(
        &self,
        [source, target]: [Variable; 2],
        end: End,
        reason: Reason<M>,
        context: &mut Context<M>,
    ) -> Propagated {
        let Context { state, scratch, encoding, budget, .. } = context;
        let (sources, targets) = (state.domain(source), state.domain(target));
        if matches!(end, End::Source)
            && state.is_one_word(source)
            && self.supports_all(sources.word(0), targets, &encoding.sets)
        {
            return Ok(budget.spend(u64::from(state.count(source)) * targets.len() as u64 / 8)?);
        }
        let narrowed = [source, target][end as usize];
        let supported = &mut scratch.set[..state.domain(narrowed).len()];
        supported.clear();
        match end {
            End::Source => self.preimage(targets, sources, supported, &encoding.sets, budget),
            End::Target => self.image(sources, supported, &encoding.sets, budget),
        }?;
        state.restrict(narrowed, supported, reason)
    }

    /// Whether each value of a source of one word has a partner. That is usual, and quick to see.
    #[inline(always)]
    fn supports_all(&self, sources: u64, targets: &[Line], sets: &SparseSets) -> bool {
        match *self {
            Self::Sets { first } => {
                sources.members().all(|value| targets.meets(sets.get(first + value as SetId)))
            }
            Self::Switch { set, is_strict } => {
                (!sources.has(1) || targets.meets(sets.get(set)))
                    && !(is_strict && sources.has(0) && targets.is_within(sets.get(set)))
            }
            Self::Superiors { .. } | Self::Within { .. } | Self::Lines(_) | Self::AllBut { .. } => {
                false
            }
        }
    }

    /// The other end lacked every partner of the values that were lost.
    pub(super) fn explain<M: Mask>(
        &self,
        [source, target]: [Variable; 2],
        end: End,
        inference: &mut Inference<M>,
        why: &mut Antecedents<M>,
    ) -> Result<(), Stop> {
        let Inference { lost, encoding, budget, .. } = inference;
        let width = why.state.domain([source, target][end as usize]).len();
        why.spare[..width].clear();
        why.spare.add_all(lost);
        let (sources, mut outcome) = (why.root_domain(source), Ok(()));
        why.lacks([target, source][end as usize], |lost, partners| {
            outcome = match end {
                End::Source => self.image(&lost[..width], partners, &encoding.sets, budget),
                End::Target => {
                    self.preimage(&lost[..width], sources, partners, &encoding.sets, budget)
                }
            };
        });
        outcome
    }

    /// Fills an empty set with the partners of `sources`.
    pub(super) fn image(
        &self,
        sources: &[Line],
        image: &mut [Line],
        sets: &SparseSets,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        match self {
            Self::Sets { first } => {
                for chunk in sources.occupied() {
                    let mut chunks = 0;
                    for set in chunk.values().map(|value| sets.get(first + value)) {
                        image.add_all(set);
                        chunks += 2 + set.len() as u64;
                    }
                    budget.spend(chunks / 16)?;
                }
            }
            Self::Superiors { managers, .. } => {
                for chunk in sources.occupied() {
                    let mut added = 0;
                    for mut value in chunk.values() {
                        while let Some(manager) =
                            managers[value as usize].filter(|&it| !image.has(it))
                        {
                            image.add(manager);
                            (value, added) = (manager, added + 1);
                        }
                    }
                    budget.spend(1 + added / 16)?;
                }
            }
            Self::Within { managers, levels } => {
                for chunk in sources.occupied() {
                    let (mut last_manager, mut added) = (None, 0);
                    for value in chunk.values() {
                        if std::mem::replace(&mut last_manager, managers[value as usize])
                            != last_manager
                        {
                            added +=
                                above(managers, *levels, value).map(|it| image.add(it)).count();
                        }
                    }
                    budget.spend(2 + added as u64 / 16)?;
                }
            }
            Self::Lines(lines) => lines.follow(Direction::Up, sources, image, budget)?,
            Self::AllBut { first } => {
                let Some(source) = sources.values().next() else { return Ok(()) };
                let count: u32 = sources.occupied().map(|chunk| chunk.bits.count_ones()).sum();
                // A value without a partner is excluded by every source, and so by the first.
                for value in sets.get(first + source).iter().flat_map(|chunk| chunk.values()) {
                    let excluded = sets.get(first + value);
                    budget.spend(1 + excluded.len() as u64 / 16)?;
                    if sources.count_in(excluded) == count {
                        image.add(value);
                    }
                }
                budget.spend(sources.len() as u64 / 2)?;
                image.invert();
            }
            Self::Switch { set, is_strict } => {
                if !sources.has(0) || *is_strict && !sources.has(1) {
                    image.add_all(sets.get(*set));
                }
                if sources.has(0) {
                    image.invert();
                }
            }
        }
        Ok(())
    }

    /// Fills an empty set with the values, at least those `among` some, with a partner in `targets`.
    fn preimage(
        &self,
        targets: &[Line],
        among: &[Line],
        preimage: &mut [Line],
        sets: &SparseSets,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        match self {
            Self::Sets { first } => {
                for chunk in among.occupied() {
                    let set = |bit: usize| first + 64 * chunk.word + bit as SetId;
                    budget.spend(
                        sets.size(set(chunk.bits.first())..set(chunk.bits.ilog2() as usize) + 1)
                            as u64
                            / 32,
                    )?;
                    *preimage.word_mut(chunk.word) =
                        chunk.bits.filtered(|bit| targets.meets(sets.get(set(bit))));
                }
            }
            Self::Superiors { lines, .. } => {
                for batch in lines.chunks(BATCH) {
                    budget.spend(batch.len() as u64 / 16)?;
                    for reports in batch.chunk_by(|one, other| one.1 == other.1) {
                        if targets.has(reports[0].1) || preimage.has(reports[0].1) {
                            reports.iter().for_each(|&(value, _)| preimage.add(value));
                        }
                    }
                }
            }
            Self::Within { managers, levels } => {
                for chunk in among.occupied() {
                    let mut looks = 0;
                    *preimage.word_mut(chunk.word) = chunk.bits.filtered(|bit| {
                        let superiors = above(managers, *levels, 64 * chunk.word + bit as Value);
                        superiors.inspect(|_| looks += 1).any(|it| targets.has(it))
                    });
                    budget.spend(1 + looks / 16)?;
                }
            }
            Self::Lines(lines) => lines.follow(Direction::Down, targets, preimage, budget)?,
            Self::AllBut { .. } => self.image(targets, preimage, sets, budget)?,
            Self::Switch { set, is_strict } => {
                let set = sets.get(*set);
                let is_outside = !is_strict || !targets.is_within(set);
                *preimage.word_mut(0) = u64::from(is_outside) | u64::from(targets.meets(set)) << 1;
            }
        }
        Ok(())
    }
}

fn above(managers: &[Option<Value>], levels: u32, value: Value) -> impl Iterator<Item = Value> {
    (0..levels).scan(value, move |below, _| managers[*below as usize].inspect(|it| *below = *it))
}
