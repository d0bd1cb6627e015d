//! The variables of the search.
//!
//! Each task has a variable in each *layer*. The first layer gives tasks their users, and each
//! equivalence that a constraint uses has a layer that gives them its classes. So "same department"
//! is a binding, and "different departments" a separation, in a layer of their own. A rule with
//! alternatives has a *choice* variable.

use super::sets::{Dense, SparseSets, Value, lines_for};
use super::values::Values;
use crate::bits::Mask;
use crate::engine::search::kernel::{Isa, Line};
use crate::error::Result;
use crate::memory;
use crate::model::{MAX_TASKS, Schema, User};

pub(crate) const TASK_SLOTS: usize = MAX_TASKS as usize;

/// The layer whose values are users.
pub(crate) const USERS: usize = 0;

/// The tasks of each layer in turn, then the choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable(pub u32);

impl Variable {
    #[inline(always)]
    pub fn new(layer: usize, task: usize) -> Self {
        Self((layer * TASK_SLOTS + task) as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Past the last layer for a choice.
    #[inline(always)]
    pub fn layer(self) -> usize {
        self.index() / TASK_SLOTS
    }

    #[inline(always)]
    pub fn task(self) -> usize {
        self.index() % TASK_SLOTS
    }
}

pub(crate) struct Layer<M> {
    /// The number of values.
    pub size: u32,
    /// The tasks that need a value.
    pub tasks: M,
    /// For each task, those of which a propagator must know whether they have its value.
    pub compared: [M; TASK_SLOTS],
    /// For each task, those with which a rule may ask it to merge.
    pub mergeable: [M; TASK_SLOTS],
    /// The tasks for which there are any.
    pub merging: M,
}

impl<M: Mask> Layer<M> {
    pub fn new(size: u32, tasks: M) -> Self {
        Self {
            size,
            tasks,
            compared: [M::EMPTY; TASK_SLOTS],
            mergeable: [M::EMPTY; TASK_SLOTS],
            merging: M::EMPTY,
        }
    }

    pub fn compare(&mut self, scope: M, asks_for_merges: bool) {
        let mergeable = if asks_for_merges { scope } else { M::EMPTY };
        self.merging |= mergeable;
        for task in scope.members() {
            self.compared[task] |= scope;
            self.mergeable[task] |= mergeable;
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub options: u32,
    /// The number of the rule that it belongs to.
    pub rule: u32,
}

pub(crate) struct Encoding<M> {
    pub schema: Schema,
    pub isa: Isa,
    pub values: Values,
    pub sets: SparseSets,
    pub layers: Vec<Layer<M>>,
    pub choices: Vec<Choice>,
    /// For each task, a bit for each of some wide counting constraints that it is in.
    pub counted_in: [u64; TASK_SLOTS],
    /// The values that may do each task, then all values, and the size of each of these sets.
    authorized: Vec<Line>,
    authorized_counts: Vec<u32>,
}

impl<M: Mask> Encoding<M> {
    /// With the layer of users only.
    pub fn new(schema: &Schema, values: Values) -> Result<Self> {
        let (tasks, width) = (schema.task_count() as usize, lines_for(values.len()));
        let mut authorized = memory::filled(Line::default(), (tasks + 1) * width)?;
        let mut authorized_counts = vec![0; tasks + 1];
        for value in 0..values.len() {
            for set in schema.classes().tasks(values.class(value)).members().chain([tasks]) {
                authorized[set * width..].add(value);
                authorized_counts[set] += 1;
            }
        }
        Ok(Self {
            schema: schema.clone(),
            isa: Isa::best(),
            layers: vec![Layer::new(values.len(), M::prefix(tasks))],
            values,
            sets: SparseSets::default(),
            choices: Vec::new(),
            counted_in: [0; TASK_SLOTS],
            authorized,
            authorized_counts,
        })
    }

    pub fn task_count(&self) -> usize {
        self.schema.task_count() as usize
    }

    /// The values that may do `task`, or all values, and their number.
    pub fn authorized(&self, task: Option<usize>) -> (&[Line], u32) {
        let (set, width) = (task.unwrap_or(self.task_count()), lines_for(self.values.len()));
        (&self.authorized[set * width..][..width], self.authorized_counts[set])
    }

    #[inline(always)]
    pub fn users(&self, value: Value) -> &[User] {
        self.values.users(self.schema.classes(), value)
    }

    pub fn value_of(&self, user: User) -> Value {
        self.values.of_user(self.schema.classes(), user)
    }

    /// Whether two tasks of a layer that have this value are thereby in one block.
    #[inline(always)]
    pub fn is_individual(&self, layer: usize, value: Value) -> bool {
        layer != USERS || self.users(value).len() == 1
    }

    /// In how many counting constraints only one of two tasks is.
    #[inline(always)]
    pub fn unlikeness(&self, a: usize, b: usize) -> u32 {
        (self.counted_in[a] ^ self.counted_in[b]).len()
    }

    pub fn choice(&self, index: usize) -> Variable {
        Variable::new(self.layers.len(), index)
    }

    /// The number of values of each variable; 0 for a task that its layer leaves out.
    pub fn sizes(&self) -> impl Iterator<Item = u32> + Clone {
        let tasks = self.layers.iter().flat_map(|layer| {
            (0..TASK_SLOTS).map(|task| u32::from(layer.tasks.widen().has(task)) * layer.size)
        });
        tasks.chain(self.choices.iter().map(|choice| choice.options))
    }

    /// The lines in a domain of users. No layer has more.
    #[inline(always)]
    pub fn width(&self) -> usize {
        lines_for(self.values.len())
    }

    /// The lines in the widest domain.
    pub fn widest(&self) -> usize {
        lines_for(self.sizes().max().unwrap_or(0).max(self.values.len()))
    }
}
