//! Seeded schemas with the constraints that the instance formats cannot state.

use fastrand::Rng;
use wsp::{Callback, CallbackFlags, Constraint, Relation, Result, Schema, SchemaBuilder, Task};

pub type Family = fn(&mut Draft) -> Result<()>;

pub const FAMILIES: [(&str, Family); 6] = [
    ("departments", departments),
    ("department colouring", colouring),
    ("departments and sites", departments_and_sites),
    ("callbacks on 3 to 7 tasks", small_callbacks),
    ("callbacks on 9 to 11 tasks", wide_callbacks),
    ("reporting lines", reporting_lines),
];

pub struct Draft {
    rng: Rng,
    builder: SchemaBuilder,
    tasks: u32,
    users: u32,
}

/// Each user may do between one task and half of them, and as many pairs as tasks are separated.
pub fn generate(family: Family, tasks: u32, users: u32, seed: u64) -> Result<Schema> {
    let builder = SchemaBuilder::new(tasks, users)?;
    let mut draft = Draft { rng: Rng::with_seed(seed), builder, tasks, users };
    for user in 0..users {
        let own = draft.scope(1..=tasks / 2);
        draft.builder.authorize_tasks(user, &own)?;
    }
    draft.link(tasks, |first, second| Constraint::Separation { first, second })?;
    family(&mut draft)?;
    draft.builder.build()
}

impl Draft {
    fn scope(&mut self, sizes: std::ops::RangeInclusive<u32>) -> Vec<Task> {
        let size = self.rng.u32(sizes) as usize;
        let mut scope = self.rng.choose_multiple(0..self.tasks, size);
        self.rng.shuffle(&mut scope);
        scope
    }

    fn link(
        &mut self,
        count: u32,
        make: impl Fn(Vec<Task>, Vec<Task>) -> Constraint,
    ) -> Result<()> {
        (0..count).try_for_each(|_| {
            let pair = self.scope(2..=2);
            self.builder.add(make(vec![pair[0]], vec![pair[1]])).map(drop)
        })
    }

    pub fn at_most_three_of_five(&mut self, count: u32) -> Result<()> {
        (0..count).try_for_each(|_| {
            let scope = self.scope(5..=5);
            self.builder.add(Constraint::AtMost { users: 3, scope }).map(drop)
        })
    }

    fn attribute(&mut self, values: u32, same: u32, different: u32) -> Result<()> {
        let classes = (0..self.users).map(|_| self.rng.u32(..values)).collect();
        let equivalence = self.builder.add_equivalence("", classes)?;
        self.link(same, |first, second| Constraint::SameClass { equivalence, first, second })?;
        self.link(different, |first, second| Constraint::DifferentClass {
            equivalence,
            first,
            second,
        })
    }

    fn callbacks(&mut self, count: u32, sizes: std::ops::RangeInclusive<u32>) -> Result<()> {
        (0..count).try_for_each(|_| {
            let (scope, salt) = (self.scope(sizes.clone()), self.rng.u64(..));
            let users = |pattern: &[u8]| pattern.iter().copied().max().unwrap_or(0);
            let most = (2 * scope.len() as u8).div_ceil(3);
            let mix = |hash: u64, &label: &u8| {
                (hash ^ u64::from(label)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            };
            let callback = match self.rng.u8(..3) {
                0 => Callback::new(move |pattern| u64::from(users(pattern)) % 2 == salt % 2),
                1 => Callback::new(move |pattern| users(pattern) <= most)
                    .with_flags(CallbackFlags::PARTIAL),
                _ => Callback::new(move |pattern| pattern.iter().fold(salt, mix) >> 61 < 3),
            };
            self.builder.add(Constraint::Callback { scope, callback }).map(drop)
        })
    }
}

pub fn departments(draft: &mut Draft) -> Result<()> {
    let count = draft.rng.u32(3..=30);
    draft.attribute(count, draft.tasks / 5, 2 * draft.tasks / 3)?;
    draft.at_most_three_of_five(draft.tasks / 2)
}

/// So many "different department" constraints that about half of the schemas have a plan.
fn colouring(draft: &mut Draft) -> Result<()> {
    let count = draft.rng.u32(3..=5);
    draft.attribute(count, 0, draft.tasks * (2 * count - 4))?;
    draft.at_most_three_of_five(draft.tasks / 10)
}

fn departments_and_sites(draft: &mut Draft) -> Result<()> {
    draft.attribute(8, draft.tasks / 6, draft.tasks / 2)?;
    draft.attribute(4, draft.tasks / 4, draft.tasks / 3)?;
    draft.at_most_three_of_five(draft.tasks / 3)
}

fn small_callbacks(draft: &mut Draft) -> Result<()> {
    draft.callbacks(draft.tasks, 3..=7)
}

fn wide_callbacks(draft: &mut Draft) -> Result<()> {
    draft.callbacks(14, 9..=11)?;
    draft.at_most_three_of_five(draft.tasks / 3)
}

fn reporting_lines(draft: &mut Draft) -> Result<()> {
    let manager = |user: u32| (user > 0).then(|| draft.rng.u32(..user.div_ceil(4)));
    let managers: Vec<_> = (0..draft.users).map(manager).collect();
    let direct = draft.builder.add_relation("", Relation::DirectManager(managers.clone()))?;
    let any = draft.builder.add_relation("", Relation::AnySuperior(managers))?;
    for (relation, count) in [(direct, draft.tasks / 20), (any, draft.tasks / 8)] {
        draft.link(count, |first, second| Constraint::Related { relation, first, second })?;
    }
    draft.at_most_three_of_five(draft.tasks / 3)
}
