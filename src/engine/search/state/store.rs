//! The state as a whole, and the changes that narrow it. Each change is recorded, wakes the
//! propagators that it concerns, and keeps the domains of a block equal.

use super::domains::{self, Domains};
use super::literal::{Atom, Code, Literal};
use super::partition::{Marks, NARROW, Partition};
use super::queue::{PropagatorQueue, Side};
use super::stack::{self, Interrupt, Propagated};
use super::trail::{self, ROOT, Reason, Trail};
use crate::bits::Mask;
use crate::engine::search::encoding::{Chunk, Dense, Encoding, USERS, Value, Variable};
use crate::engine::search::kernel::{CountCommon, Isa, Job, Line, Vector};
use crate::engine::search::tuning::MOST_NAMED_LOSSES;
use crate::engine::search::tuning::NARROWING_TENTHS;
use crate::engine::{Budget, Stop};
use crate::error::Result;
use crate::memory;

/// How far the stacks reached when a level began.
#[derive(Clone, Copy)]
struct Level {
    trail: trail::Height,
    domains: domains::Height,
    requests: usize,
}

/// A reason that has failed, and the false literal that it asked for, if any.
#[derive(Clone, Copy)]
pub(crate) struct Conflict<M> {
    pub reason: Reason<M>,
    pub literal: Option<Literal>,
}

pub(crate) struct State<M> {
    pub layers: Vec<Partition<M>>,
    pub queue: PropagatorQueue,
    pub trail: Trail<M>,
    /// The last conflict.
    pub conflict: Conflict<M>,
    pub isa: Isa,
    pub(super) domains: Domains,
    choice_rules: Vec<u32>,
    tasks: usize,
    levels: Vec<Level>,
    saved_marks: Vec<Marks<M>>,
    saved_takers: Vec<M>,
    saved_pairs: Vec<M>,
}

impl<M: Mask> State<M> {
    pub fn new(encoding: &Encoding<M>, tables: usize, rules: usize) -> Result<Self> {
        let (tasks, layers) = (encoding.task_count(), encoding.layers.len());
        // The spare levels, and one for each merge and each variable.
        let levels = 4 * layers * tasks + encoding.choices.len() + 1;
        Ok(Self {
            layers: memory::filled(Partition::new(M::EMPTY), layers)?,
            queue: PropagatorQueue::new(tables, rules, levels)?,
            trail: Trail::new(encoding)?,
            conflict: Conflict { reason: Reason::Given, literal: None },
            isa: encoding.isa,
            domains: Domains::new(encoding, levels)?,
            choice_rules: memory::collected(encoding.choices.iter().map(|choice| choice.rule))?,
            tasks,
            levels: stack::reserved(levels)?,
            saved_marks: stack::reserved(levels * layers)?,
            saved_takers: stack::reserved(levels * layers * NARROW)?,
            saved_pairs: stack::reserved(2 * levels * layers * tasks)?,
        })
    }

    /// Makes each `active` task a block of its own, with no propagator in force.
    pub fn reset(
        &mut self,
        encoding: &Encoding<M>,
        active: M,
        unrestricted: M,
        budget: &mut Budget,
    ) -> Propagated {
        self.backtrack(0);
        self.record(false);
        self.queue.reset();
        for (index, layer) in encoding.layers.iter().enumerate() {
            let mut partition = Partition::new(layer.tasks & active);
            for task in (layer.tasks & active).members() {
                let (authorized, count) =
                    encoding.authorized((!unrestricted.has(task)).then_some(task));
                let count = if index == USERS { count } else { layer.size };
                if count == 0 {
                    return Err(Interrupt::Conflict);
                }
                budget.spend(authorized.len() as u64 / 8)?;
                match self.domains.reset(Variable::new(index, task), count) {
                    domain if index == USERS => stack::copy(domain, authorized),
                    domain => domain.fill_below(count),
                }
                partition.marks.single |= M::single_if(count == 1, task);
            }
            if layer.size as usize <= NARROW
                && (0..layer.size).all(|value| encoding.is_individual(index, value))
            {
                let takers = |value| {
                    partition.tasks.filtered(|task| self.has(Variable::new(index, task), value))
                };
                partition.takers = (0..layer.size).map(takers).collect();
            }
            self.layers[index] = partition;
        }
        for (index, choice) in encoding.choices.iter().enumerate() {
            budget.spend(1 + u64::from(choice.options) / 4096)?;
            self.domains.reset(encoding.choice(index), choice.options).fill_below(choice.options);
        }
        Ok(())
    }

    /// Takes over the root of another search, which is there.
    pub fn copy_from(&mut self, other: &Self) {
        self.backtrack(0);
        self.record(false);
        self.layers.clone_from_slice(&other.layers);
        self.queue.copy_from(&other.queue);
        self.domains.copy_from(&other.domains);
    }

    /// Starts or stops keeping a trail. The search is at the root.
    pub fn record(&mut self, is_recording: bool) {
        self.trail.undo(trail::Height::EMPTY);
        self.trail.is_recording = is_recording;
        if is_recording {
            self.trail.forget_stamps();
        }
    }

    /// The number of decisions in force.
    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The levels that there is room for beside those that merge blocks or give values.
    pub fn spare_levels(&self) -> u32 {
        (2 * self.layers.len() * self.tasks) as u32
    }

    /// What the stacks hold.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.saved_pairs[..])
            + size_of_val(&self.saved_marks[..])
            + size_of_val(&self.saved_takers[..])
            + self.queue.bytes()
            + self.domains.bytes()
            + self.trail.bytes()
    }

    /// Starts a level with a literal that is still open.
    pub fn decide(&mut self, decision: Literal) -> Propagated {
        debug_assert!(!self.is_false(decision) && !self.is_false(!decision));
        self.levels.try_reserve(1).or(Err(stack::OUT_OF_MEMORY))?;
        self.saved_marks.try_reserve(self.layers.len()).or(Err(stack::OUT_OF_MEMORY))?;
        let (trail, requests) = (self.trail.height(), self.queue.save()?);
        self.levels.push(Level { trail, requests, domains: self.domains.save() });
        self.saved_marks.extend(self.layers.iter().map(|layer| layer.marks));
        for layer in self.layers.iter().filter(|layer| !layer.takers.is_empty()) {
            stack::append(&mut self.saved_takers, &layer.takers)?;
        }
        self.assert(decision, Reason::Given)
    }

    /// Keeps the first `level` decisions and what followed from them.
    pub fn backtrack(&mut self, level: u32) {
        let Some(&first) = self.levels.get(level as usize) else { return };
        for undone in self.levels.drain(level as usize..).rev() {
            self.domains.undo(undone.domains);
            let start = self.saved_marks.len() - self.layers.len();
            for (layer, marks) in self.layers.iter_mut().zip(self.saved_marks.drain(start..)).rev()
            {
                if layer.marks.saved_at != marks.saved_at {
                    stack::restore(&mut self.saved_pairs, &mut layer.apart[..self.tasks]);
                    stack::restore(&mut self.saved_pairs, &mut layer.same[..self.tasks]);
                }
                if !layer.takers.is_empty() {
                    stack::restore(&mut self.saved_takers, &mut layer.takers);
                }
                (layer.marks, layer.narrowed, layer.separated) = (marks, M::EMPTY, M::EMPTY);
            }
        }
        self.trail.undo(first.trail);
        self.queue.undo(level as usize, first.requests);
    }

    #[inline(always)]
    pub fn domain(&self, variable: Variable) -> &[Line] {
        self.domains.get(variable)
    }

    /// The users of five tasks, in sets of one width.
    #[inline(always)]
    pub fn user_domains(&self, [a, b, c, d, e]: [u8; 5], width: usize) -> [&[Line]; 5] {
        let domain = |task: u8| self.domains.of_width(Variable::new(USERS, task.into()), width);
        [domain(a), domain(b), domain(c), domain(d), domain(e)]
    }

    #[inline(always)]
    pub fn has(&self, variable: Variable, value: Value) -> bool {
        self.domains.has(variable, value)
    }

    /// Whether all values of a variable lie in the first word of its domain.
    #[inline(always)]
    pub fn is_one_word(&self, variable: Variable) -> bool {
        !self.trail.atoms.are_shared(variable)
    }

    /// The number of values left.
    #[inline(always)]
    pub fn count(&self, variable: Variable) -> u32 {
        self.domains.head(variable).count
    }

    #[inline(always)]
    pub fn least(&self, variable: Variable) -> Value {
        self.domain(variable).least()
    }

    /// The value whose literal has been asserted.
    #[inline(always)]
    pub fn fixed(&self, variable: Variable) -> Value {
        self.domains.head(variable).fixed
    }

    /// Those of `tasks` that could have `value`.
    #[inline(always)]
    pub fn open_to(&self, layer: usize, value: Value, tasks: M) -> M {
        match self.layers[layer].takers.get(value as usize) {
            Some(&takers) => tasks & takers,
            None => tasks.filtered(|task| self.has(Variable::new(layer, task), value)),
        }
    }

    #[inline(always)]
    pub fn is_false(&self, literal: Literal) -> bool {
        match (literal.atom(), literal.is_negated()) {
            (Atom::Same { layer, a, b }, false) => self.layers[layer].apart(a).has(b),
            (Atom::Same { layer, a, b }, true) => self.layers[layer].same(a).has(b),
            (Atom::Is { variable, value }, false) => !self.has(variable, value),
            (Atom::Is { variable, value }, true) => self.domains.head(variable).fixed == value,
        }
    }

    /// As [`State::is_false`], for a literal of a clause.
    #[inline(always)]
    pub fn is_code_false(&self, code: Code) -> bool {
        match code.is_shared() {
            true => self.is_shared_code_false(code),
            false => self.trail.is_known_false(code.list()),
        }
    }

    #[cold]
    fn is_shared_code_false(&self, code: Code) -> bool {
        self.is_false(self.trail.atoms.decode(code))
    }

    pub fn fail<T>(&mut self, reason: Reason<M>, literal: Option<Literal>) -> Propagated<T> {
        self.conflict = Conflict { reason, literal };
        Err(Interrupt::Conflict)
    }

    /// Makes a literal true. A task whose values have been spoken of is contended from then on.
    pub fn assert(&mut self, literal: Literal, reason: Reason<M>) -> Propagated {
        match (literal.atom(), literal.is_negated()) {
            (Atom::Same { layer, a, b }, false) => self.merge(layer, a, b, reason),
            (Atom::Same { layer, a, b }, true) => self.separate(layer, a, b, reason),
            (Atom::Is { variable, value }, is_negated) => {
                if let Some(layer) = self.layers.get_mut(variable.layer()) {
                    layer.contended |= M::single(variable.task());
                }
                match is_negated {
                    false => self.fix(variable, value, reason),
                    true => self.remove(variable, value, reason),
                }
            }
        }
    }

    /// Starts to reason about the single values of these tasks.
    pub fn contend(&mut self, layer: usize, tasks: M) {
        self.queue.wake_watchers(tasks & !self.layers[layer].contended);
        self.layers[layer].contended |= tasks;
    }

    pub fn merge(&mut self, layer: usize, a: usize, b: usize, reason: Reason<M>) -> Propagated {
        let (partition, literal) = (&self.layers[layer], Literal::same(layer, a, b));
        let [first, second] = [a, b].map(|task| (partition.same(task), partition.apart(task)));
        if first.0.has(b) {
            return Ok(());
        }
        if first.1.has(b) {
            return self.fail(reason, Some(literal));
        }
        self.save_pairs()?;
        if self.trail.is_recording {
            let position = self.trail.record(literal, reason, self.level(), ROOT)?;
            self.trail.decide_pairs(layer, [first.0, second.0], true, position);
            for ((own, known), (_, apart)) in [(first, second), (second, first)] {
                self.trail.decide_pairs(layer, [own, apart & !known], false, position);
            }
        }
        self.isa.run(Join { state: self, layer, tasks: [a, b] })
    }

    pub fn separate(&mut self, layer: usize, a: usize, b: usize, reason: Reason<M>) -> Propagated {
        let [these, those] = [a, b].map(|task| self.layers[layer].same(task));
        if self.layers[layer].apart(a).has(b) {
            return Ok(());
        }
        let literal = !Literal::same(layer, a, b);
        if these.has(b) {
            return self.fail(reason, Some(literal));
        }
        self.save_pairs()?;
        if self.trail.is_recording {
            let position = self.trail.record(literal, reason, self.level(), ROOT)?;
            self.trail.decide_pairs(layer, [these, those], false, position);
        }
        self.keep_apart(layer, these, those);
        Ok(())
    }

    /// Separates a task from some other whole blocks, where no reason is needed.
    #[inline(always)]
    pub fn separate_from(&mut self, task: usize, others: M) -> Propagated {
        self.save_pairs()?;
        self.keep_apart(USERS, self.layers[USERS].same(task), others);
        Ok(())
    }

    #[inline(always)]
    fn keep_apart(&mut self, layer: usize, these: M, those: M) {
        let partition = &mut self.layers[layer];
        these.members().for_each(|task| partition.apart[task] |= those);
        those.members().for_each(|task| partition.apart[task] |= these);
        partition.separated |= these | those;
        self.queue.wake_for_separation(these, those);
    }

    /// Gives a variable a value.
    pub fn fix(&mut self, variable: Variable, value: Value, reason: Reason<M>) -> Propagated {
        let (literal, level) = (Literal::is(variable, value), self.level());
        if !self.has(variable, value) {
            return self.fail(reason, Some(literal));
        }
        if self.is_false(!literal) {
            return Ok(());
        }
        let position = self.trail.record(literal, reason, level, ROOT)?;
        if self.trail.is_recording {
            self.trail.falsify(self.trail.atoms.list(!literal), !self.is_one_word(variable));
        }
        let head = self.domains.edit_head(variable)?;
        (head.fixed, head.fixed_at) = (value, position);
        if head.count == 1 {
            return Ok(());
        }
        let (head, domain) = self.domains.edit(variable)?;
        let lost = if self.trail.atoms.are_shared(variable) {
            u64::MAX
        } else {
            domain.word(0) & !Chunk::of(value).bits
        };
        domain.clear();
        domain.add(value);
        head.count = 1;
        self.commit(variable, 1, lost)
    }

    /// Takes a value from a variable.
    pub fn remove(&mut self, variable: Variable, value: Value, reason: Reason<M>) -> Propagated {
        self.remove_inline(variable, value, reason)
    }

    #[inline(always)]
    pub fn remove_inline(
        &mut self,
        variable: Variable,
        value: Value,
        reason: Reason<M>,
    ) -> Propagated {
        if !self.has(variable, value) {
            return Ok(());
        }
        let (literal, level, lost) =
            (!Literal::is(variable, value), self.level(), Chunk::of(value));
        if self.is_false(literal) {
            return self.fail(reason, Some(literal));
        }
        let (head, domain) = self.domains.edit(variable)?;
        head.last_loss = self.trail.record(literal, reason, level, head.last_loss)?;
        *domain.word_mut(lost.word) &= !lost.bits;
        head.count -= 1;
        let count = head.count;
        self.commit(variable, count, lost.bits)
    }

    /// Keeps the values of a dense set.
    pub fn restrict(&mut self, variable: Variable, kept: &[Line], reason: Reason<M>) -> Propagated {
        let start = self.trail.chunks.len();
        for (index, (own, kept)) in (0..).zip(self.domains.get(variable).iter().zip(kept)) {
            let lost = Line(std::array::from_fn(|word| own.0[word] & !kept.0[word]));
            if lost.0.iter().fold(0, |any, word| any | word) != 0 {
                for Chunk { word, bits } in [lost].occupied() {
                    stack::push(&mut self.trail.chunks, Chunk { word: 8 * index + word, bits })?;
                }
            }
        }
        if self.trail.chunks.len() == start {
            return Ok(());
        }
        self.lose_chunks(variable, start, reason)
    }

    /// Leaves a task the `count` users of `kept`, which it has, where no reason is needed. Every
    /// constraint holds without this, so a small loss is not worth making.
    #[inline(always)]
    pub fn narrow(&mut self, task: usize, kept: &[Line], count: u32) -> Propagated {
        let variable = Variable::new(USERS, task);
        if 10 * u64::from(count) > NARROWING_TENTHS * u64::from(self.count(variable)) {
            return Ok(());
        }
        let (head, domain) = self.domains.edit(variable)?;
        domain[..kept.len()].copy_from_slice(kept);
        head.count = count;
        self.commit(variable, count, u64::MAX)
    }

    /// Takes the values of a sparse set.
    pub fn exclude(&mut self, variable: Variable, set: &[Chunk], reason: Reason<M>) -> Propagated {
        let (start, domain) = (self.trail.chunks.len(), self.domains.get(variable));
        for &Chunk { word, bits } in set {
            if domain.word(word) & bits != 0 {
                stack::push(
                    &mut self.trail.chunks,
                    Chunk { word, bits: domain.word(word) & bits },
                )?;
            }
        }
        self.lose_chunks(variable, start, reason)
    }

    /// Takes the values in the trail's chunks from `start` on.
    fn lose_chunks(&mut self, variable: Variable, start: usize, reason: Reason<M>) -> Propagated {
        let (lost, level) = (&self.trail.chunks[start..], self.level());
        if lost.is_empty() {
            return Ok(());
        }
        let count = self.domain(variable).count_in(lost);
        if count <= MOST_NAMED_LOSSES && self.trail.is_recording {
            let values: arrayvec::ArrayVec<Value, { MOST_NAMED_LOSSES as usize }> =
                lost.iter().flat_map(|chunk| chunk.values()).collect();
            self.trail.drop_loose_chunks();
            return values.into_iter().try_for_each(|value| self.remove(variable, value, reason));
        }
        let (head, domain) = self.domains.edit(variable)?;
        lost.iter().for_each(|chunk| *domain.word_mut(chunk.word) &= !chunk.bits);
        let folded = lost.iter().fold(0, |folded, chunk| folded | chunk.bits);
        let literal = Literal::narrowing(variable);
        head.last_loss = self.trail.record(literal, reason, level, head.last_loss)?;
        self.trail.drop_loose_chunks();
        head.count -= count;
        let count = head.count;
        self.commit(variable, count, folded)
    }

    /// Draws the consequences of a changed domain. `lost` has the values that it may have lost,
    /// modulo 64.
    #[inline(always)]
    fn commit(&mut self, variable: Variable, count: u32, lost: u64) -> Propagated {
        self.trail.lose_values(variable, lost);
        let Some(partition) = self.layers.get(variable.layer()) else {
            let choice = variable.index() - Variable::new(self.layers.len(), 0).index();
            self.queue.wake_rule(self.choice_rules[choice] as usize);
            return if count == 0 { self.fail(Reason::Empty(variable), None) } else { Ok(()) };
        };
        let block = partition.same(variable.task());
        self.note_loss(variable, block, count, lost)?;
        self.queue.wake_watchers(block);
        self.spread(variable, block, lost)
    }

    /// Notes that some tasks of a block are down to the domain of `variable`.
    #[inline(always)]
    fn note_loss(&mut self, variable: Variable, tasks: M, count: u32, lost: u64) -> Propagated {
        if count == 0 {
            return self.fail(Reason::Empty(variable), None);
        }
        let partition = &mut self.layers[variable.layer()];
        if !partition.takers.is_empty() {
            let lost =
                lost & !self.domains.get(variable).word(0) & u64::prefix(partition.takers.len());
            lost.members().for_each(|value| partition.takers[value] &= !tasks);
        }
        partition.narrowed |= tasks;
        partition.marks.single |= if count == 1 { tasks } else { M::EMPTY };
        Ok(())
    }

    /// Hands a changed domain to the rest of its block.
    #[inline(always)]
    fn spread(&mut self, variable: Variable, block: M, lost: u64) -> Propagated {
        for mate in (block & !M::single(variable.task())).members() {
            let mate = Variable::new(variable.layer(), mate);
            self.domains.share(mate, variable)?;
            self.trail.lose_values(mate, lost);
        }
        Ok(())
    }

    #[inline(always)]
    fn save_pairs(&mut self) -> Result<(), Stop> {
        let level = self.level();
        if self.layers[USERS].marks.saved_at != level {
            self.saved_pairs
                .try_reserve(2 * self.layers.len() * self.tasks)
                .or(Err(stack::OUT_OF_MEMORY))?;
            for layer in &mut self.layers {
                self.saved_pairs.extend_from_slice(&layer.same[..self.tasks]);
                self.saved_pairs.extend_from_slice(&layer.apart[..self.tasks]);
                layer.marks.saved_at = level;
            }
        }
        Ok(())
    }
}

/// The part of a merge that vector instructions speed up.
struct Join<'a, M> {
    state: &'a mut State<M>,
    layer: usize,
    tasks: [usize; 2],
}

impl<M: Mask> Job for Join<'_, M> {
    type Output = Propagated;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> Propagated {
        let Self { state, layer, tasks: [a, b] } = self;
        let variables = [Variable::new(layer, a), Variable::new(layer, b)];
        let [first, second] = variables.map(|variable| state.domain(variable));
        let count = CountCommon(first, second).run(vector);
        let lost =
            if state.is_one_word(variables[0]) { first.word(0) ^ second.word(0) } else { u64::MAX };
        let partition = &state.layers[layer];
        let apart = partition.apart(a) | partition.apart(b);
        let side = |variable: Variable| Side {
            tasks: partition.same(variable.task()),
            newly_apart: apart & !partition.apart(variable.task()),
            loses_values: count < state.count(variable),
        };
        let sides = [side(variables[0]), side(variables[1])];
        state.queue.wake_for_merge(sides);
        state.layers[layer].join(sides);
        // A large block that takes in one more task often keeps its values, and is then left alone.
        let losers = |side: Side<M>| if side.loses_values { side.tasks } else { M::EMPTY };
        let losers = losers(sides[0]) | losers(sides[1]);
        let owner = variables[usize::from(sides[0].loses_values)];
        if losers.has(owner.task()) {
            state.domains.intersect(owner, variables[0], count)?;
            state.trail.lose_values(owner, lost);
        }
        state.note_loss(owner, losers, count, lost)?;
        state.spread(owner, losers, lost)
    }
}
