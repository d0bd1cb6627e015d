//! Turns a query into the root of the search.

use super::class_sets::{Chunk, Dense};
use super::state::TASK_SLOTS;
use super::table::Rows;
use super::worker::{Halt, Run, Worker};
use crate::bits::{Mask, TaskSet};
use crate::engine::Query;
use crate::error::Result;
use crate::memory;
use crate::model::{Class, Schema};

/// How the bars of a query bear on one class.
#[derive(Clone, Copy, Default)]
struct Barred {
    members: u32,
    /// The members who can take no task at all.
    idle: u32,
}

/// How many users each class has to offer in the current query.
pub(super) struct Roster {
    capacities: Vec<u32>,
    barred: Vec<Barred>,
    barred_classes: Vec<Class>,
}

impl Roster {
    pub fn new(schema: &Schema) -> Result<Self> {
        let classes = schema.classes();
        let sizes = (0..classes.len() as Class).map(|class| classes.members(class).len() as u32);
        Ok(Self {
            capacities: memory::collected(sizes)?,
            barred: memory::filled(Barred::default(), classes.len())?,
            barred_classes: memory::reserved(classes.len())?,
        })
    }

    pub fn apply(&mut self, schema: &Schema, query: &Query) {
        for class in self.barred_classes.drain(..) {
            self.capacities[class as usize] +=
                std::mem::take(&mut self.barred[class as usize]).idle;
        }
        let open = schema.all_tasks() & !query.skipped & !query.pins.tasks();
        for bar in query.bars {
            let class = schema.classes().of(bar.user);
            let barred = &mut self.barred[class as usize];
            if barred.members == 0 {
                self.barred_classes.push(class);
            }
            barred.members += 1;
            let possible = open & (schema.classes().tasks(class) | query.unrestricted);
            if possible.is_within(bar.tasks) && query.pins.iter().all(|(_, user)| user != bar.user)
            {
                barred.idle += 1;
                self.capacities[class as usize] -= 1;
            }
        }
    }

    #[inline(always)]
    pub fn capacity(&self, class: Class) -> u32 {
        self.capacities[class as usize]
    }
}

impl<M: Mask> Worker<M> {
    /// Forgets the last query, so that no answer depends on it, and propagates this one.
    pub(super) fn load(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let (program, query, active) = (run.program, run.query, run.active);
        (self.decisions, self.conflicts) = (0, 0);
        (self.contended, self.matches_early) = (M::narrow(query.pins.tasks()), false);
        self.path.clear();
        self.denials[0] = 0;
        self.weights.reset();
        self.scratch.hints.fill([0; TASK_SLOTS]);
        let state = &mut self.state;
        state.reset(active, M::narrow(query.unrestricted))?;

        for fact in program.facts.iter().filter(|fact| query.keeps(fact.id)) {
            let [a, b] = fact.tasks.map(usize::from);
            if active.has(a) && active.has(b) {
                if fact.together { state.merge(a, b) } else { state.separate(a, b) }?;
            }
        }
        for (index, table) in program.tables.iter().enumerate() {
            if query.keeps(table.id) && !table.scope.is_empty() {
                state.agenda.open(index);
                state.agenda.set_rows(index, Rows(table.allowed));
            }
        }
        for (index, compiled) in program.rules.iter().enumerate() {
            if compiled.id.is_none_or(|id| query.keeps(id)) && compiled.scope.meets(active) {
                state.agenda.open(program.tables.len() + index);
            }
        }
        run.budget.spend(u64::from(program.schema.constraint_count()) / 16)?;
        self.load_pins(run)?;
        self.load_bars(run)?;
        self.load_shortlist(run)?;
        self.separate_ranks(run)?;
        self.propagate(run, None)
    }

    fn load_pins(&mut self, run: &Run<M>) -> Result<(), Halt> {
        let (state, pins) = (&mut self.state, run.query.pins);
        for (place, (task, user)) in pins.iter().enumerate() {
            let task = task as usize;
            state.confine(task, &[Chunk::of(run.program.schema.classes().of(user))])?;
            for (earlier, other) in pins.iter().take(place) {
                let earlier = earlier as usize;
                if other == user {
                    state.merge(earlier, task)
                } else {
                    state.separate(earlier, task)
                }?;
            }
            for barred in (M::narrow(run.query.barred(user)) & run.active).members() {
                state.separate(task, barred)?;
            }
        }
        Ok(())
    }

    fn load_shortlist(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let Some((task, classes)) = run.query.shortlist else { return Ok(()) };
        run.budget.spend(classes.len() as u64 / 64)?;
        self.scratch.clear_sets();
        let set = &mut self.scratch.sets[0];
        (0..)
            .zip(classes)
            .filter(|&(_, &is_listed)| is_listed)
            .for_each(|(class, _)| set.add(class));
        Ok(self.state.restrict(task as usize, set)?)
    }

    /// Takes a class from each task from which all its members are barred.
    fn load_bars(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        for &class in &run.roster.barred_classes {
            let members = run.program.schema.classes().members(class);
            if run.roster.barred[class as usize].members as usize == members.len() {
                run.budget.spend(members.len() as u64)?;
                let barred =
                    members.iter().fold(TaskSet::MAX, |all, &user| all & run.query.barred(user));
                for task in (M::narrow(barred) & run.active).members() {
                    self.state.exclude(task, &[Chunk::of(class)])?;
                }
            }
        }
        Ok(())
    }
}
