//! Picks the propagators for each constraint.

use super::lines::Lines;
use super::program::{Compiled, Program, Rank, Spares, Unit};
use super::rows::PLACES;
use super::rule::Rule;
use super::rules::*;
use super::staffing::TaskLimit;
use super::supports::Supports;
use super::table::Table;
use crate::bits::{Lists, Mask};
use crate::engine::search::encoding::{
    Choice, Encoding, LINE_BITS, Layer, SetId, USERS, Value, Values, Variable,
};
use crate::engine::search::state::Literal;
use crate::engine::search::tuning::{CLIQUES, MOST_PACKED, WIDE};
use crate::error::Result;
use crate::memory;
use crate::model::{
    Constraint, ConstraintId, EquivalenceId, Relation, RelationId, Schema, Task, User, hierarchy,
};
use std::sync::Arc;

/// Splits classes into at most `most_extra_values` further values.
pub(crate) fn compile<M: Mask>(
    schema: &Schema,
    most_extra_values: Option<usize>,
) -> Result<Program<M>> {
    let values = Values::new(schema, most_extra_values.unwrap_or(LINE_BITS))?;
    let mut compiler = Compiler {
        program: Program {
            encoding: Encoding::new(schema, values)?,
            units: Vec::new(),
            ranks: Vec::new(),
            limits: Vec::new(),
            tables: Vec::new(),
            rules: Vec::new(),
            spares: Vec::new(),
            precedence: 0,
            callbacks: 0,
        },
        layers: memory::filled(USERS, schema.equivalence_count())?,
        relations: memory::filled(None, schema.relation_count())?,
        costly: Vec::new(),
        few_blocks: Vec::new(),
        small_blocks: Vec::new(),
    };
    compiler.add_layers(schema)?;
    for (id, constraint) in schema.constraints() {
        compiler.add(id, constraint, M::narrow(schema.scope(id)))?;
    }
    compiler.finish()
}

struct Compiler<M> {
    program: Program<M>,
    /// The layer of each equivalence that a constraint uses.
    layers: Vec<usize>,
    relations: Vec<Option<Arc<ValueRelation>>>,
    /// These cost the most, so they are numbered, and run, last.
    costly: Vec<Compiled<M>>,
    /// Wide constraints that limit the number of blocks, and those that limit their size.
    few_blocks: Vec<(ConstraintId, M, Most)>,
    small_blocks: Vec<(ConstraintId, M, u32)>,
}

impl<M: Mask> Compiler<M> {
    fn add_layers(&mut self, schema: &Schema) -> Result<()> {
        let mut scopes = memory::filled(M::EMPTY, schema.equivalence_count())?;
        for (id, constraint) in schema.constraints() {
            if let Constraint::SameClass { equivalence, .. }
            | Constraint::DifferentClass { equivalence, .. } = constraint
            {
                scopes[*equivalence as usize] |= M::narrow(schema.scope(id));
            }
        }
        let mut used = (0..).zip(scopes).filter(|(_, tasks)| !tasks.is_empty());
        used.try_for_each(|(equivalence, tasks)| self.add_layer(equivalence, tasks))
    }

    fn add_layer(&mut self, equivalence: EquivalenceId, tasks: M) -> Result<()> {
        let encoding = &mut self.program.encoding;
        let class_of = encoding.schema.equivalence(equivalence);
        let entry = |value| (class_of[encoding.users(value)[0] as usize], value);
        let mut entries = memory::collected((0..encoding.values.len()).map(entry))?;
        entries.sort_unstable();
        let (first, layer) = (encoding.sets.next_id(), encoding.layers.len());
        for class in entries.chunk_by(|a, b| a.0 == b.0) {
            encoding.sets.add(class.iter().map(|&(_, value)| value))?;
        }
        memory::push(&mut encoding.layers, Layer::new(encoding.sets.next_id() - first, tasks))?;
        self.layers[equivalence as usize] = layer;
        self.add_rule(None, tasks, Refinement { layer })?;
        tasks.members().try_for_each(|task| {
            self.add_rule(
                None,
                M::single(task),
                Membership { layer, members: Supports::Sets { first } },
            )
        })
    }

    fn add(&mut self, id: ConstraintId, constraint: &Constraint, scope: M) -> Result<()> {
        let is_narrow = scope.len() as usize <= PLACES;
        match constraint {
            Constraint::Separation { first, second } => {
                self.add_pair(id, USERS, [first, second], false)
            }
            Constraint::Binding { first, second }
                if !is_narrow || first.len() * second.len() == 1 =>
            {
                self.add_pair(id, USERS, [first, second], true)
            }
            Constraint::SameClass { equivalence, first, second } => {
                self.add_pair(id, self.layers[*equivalence as usize], [first, second], true)
            }
            Constraint::DifferentClass { equivalence, first, second } => {
                self.add_pair(id, self.layers[*equivalence as usize], [first, second], false)
            }
            Constraint::Binding { .. } => self.add_table(id, scope),
            Constraint::AtMost { .. }
            | Constraint::TasksPerUser { .. }
            | Constraint::Callback { .. }
                if is_narrow =>
            {
                self.add_table(id, scope)
            }
            Constraint::AtMost { users, .. } => self.add_at_most(id, scope, Most::Given(*users)),
            Constraint::AtLeast { users, .. } => {
                self.compare(USERS, scope, false);
                if 2 * users.min(&WIDE) > WIDE {
                    self.add_costly(
                        Some(id),
                        scope,
                        Flow { layer: USERS, quota: Quota::Distinct(*users) },
                    )?;
                }
                self.add_rule(
                    Some(id),
                    scope,
                    AtLeast { layer: USERS, least: *users, sides: [!M::EMPTY; 2] },
                )
            }
            Constraint::TasksPerUser { min, max, .. } => self.add_load(id, scope, *min, *max),
            Constraint::MaxWorkload { tasks } => {
                if *tasks > 0 {
                    memory::push(&mut self.small_blocks, (id, scope, *tasks))?;
                }
                memory::push(&mut self.program.limits, TaskLimit { id, value: None, tasks: *tasks })
            }
            Constraint::Capacity { user, tasks } => {
                let value = Some(self.program.encoding.value_of(*user));
                memory::push(&mut self.program.limits, TaskLimit { id, value, tasks: *tasks })
            }
            Constraint::Callback { scope: tasks, callback } => {
                self.compare(USERS, scope, true);
                let wide = WideCallback {
                    id,
                    scope: tasks.clone(),
                    callback: callback.clone(),
                    slot: self.program.callbacks,
                };
                self.program.callbacks += 1;
                match self.program.encoding.schema.callback_table(id) {
                    Some(accepted) => {
                        self.add_costly(Some(id), scope, Patterns::new(wide, accepted)?)
                    }
                    None => self.add_costly(Some(id), scope, wide),
                }
            }
            Constraint::Related { relation, first, second } => {
                self.add_related(id, *relation, [first, second])
            }
            Constraint::Table { scope: tasks, rows } => self.add_user_table(id, tasks, rows),
            Constraint::OneTeam { teams, .. } => {
                let first = self.add_sets(teams.iter().map(Vec::as_slice))?;
                let links = scope.members().map(|task| (task, Supports::Sets { first })).collect();
                self.add_alternatives(id, scope, teams.len(), links, false)
            }
            Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => {
                let set = self.add_sets([&if_users[..], then_users].into_iter())?;
                let condition = (*if_task as usize, Supports::Switch { set, is_strict: true });
                let consequence =
                    (*then_task as usize, Supports::Switch { set: set + 1, is_strict: false });
                self.add_alternatives(id, scope, 2, vec![condition, consequence], false)
            }
            Constraint::SuperUser { limit, super_users, .. } => {
                self.compare(USERS, scope, false);
                let super_users = self.add_sets([&super_users[..]].into_iter())?;
                self.add_rule(Some(id), scope, SuperUser { limit: *limit, super_users })
            }
        }
    }

    /// Adds the rules that stand for several constraints, and room for those that the search derives.
    fn finish(mut self) -> Result<Program<M>> {
        let all = self.program.encoding.layers[USERS].tasks;
        if !self.program.limits.is_empty() {
            self.add_rule(None, all, Workload)?;
            self.add_costly(None, all, Flow { layer: USERS, quota: Quota::Workload })?;
        }
        self.small_blocks.truncate(MOST_PACKED);
        for (id, scope, most) in std::mem::take(&mut self.few_blocks).into_iter().take(MOST_PACKED)
        {
            for index in 0..self.small_blocks.len() {
                let (other, shared, load) = self.small_blocks[index];
                if other != id && (scope & shared).len() > load {
                    self.add_rule(Some(id), scope, Packing { most, other, shared, load })?;
                }
            }
        }
        self.program.precedence = self.program.rules.len();
        self.add_rule(None, M::EMPTY, Precedence)?;
        for rule in std::mem::take(&mut self.costly) {
            memory::push(&mut self.program.rules, rule)?;
        }
        for layer in 0..self.program.encoding.layers.len() {
            let at_most = self.program.rules.len();
            self.add_rule(None, M::EMPTY, AtMost { layer, most: Most::Derived })?;
            for _ in 0..CLIQUES {
                self.add_rule(None, M::EMPTY, Flow { layer, quota: Quota::Distinct(u32::MAX) })?;
            }
            let cliques = at_most + 1..self.program.rules.len();
            memory::push(&mut self.program.spares, Spares { at_most, cliques })?;
        }
        self.program.ranks.sort_unstable();
        Ok(self.program)
    }

    fn add_rule(
        &mut self,
        id: Option<ConstraintId>,
        scope: M,
        rule: impl Rule<M> + 'static,
    ) -> Result<()> {
        memory::push(&mut self.program.rules, Compiled { id, scope, rule: Box::new(rule) })
    }

    fn add_costly(
        &mut self,
        id: Option<ConstraintId>,
        scope: M,
        rule: impl Rule<M> + 'static,
    ) -> Result<()> {
        memory::push(&mut self.costly, Compiled { id, scope, rule: Box::new(rule) })
    }

    fn compare(&mut self, layer: usize, scope: M, asks_for_merges: bool) {
        self.program.encoding.layers[layer].compare(scope, asks_for_merges);
    }

    fn add_table(&mut self, id: ConstraintId, scope: M) -> Result<()> {
        self.compare(USERS, scope, false);
        let table = Table::new(&self.program.encoding.schema, id, !M::EMPTY)?;
        memory::push(&mut self.program.tables, table)
    }

    /// Some task of one side and some task of the other have the same value, or different ones.
    fn add_pair(
        &mut self,
        id: ConstraintId,
        layer: usize,
        sides: [&[Task]; 2],
        are_same: bool,
    ) -> Result<()> {
        if let [&[a], &[b]] = sides {
            let literal = Literal::same(layer, a as usize, b as usize).signed(are_same);
            return memory::push(&mut self.program.units, Unit { id, literal });
        }
        let sides = sides.map(M::of);
        self.compare(layer, sides[0] | sides[1], are_same);
        match are_same {
            true => self.add_rule(Some(id), sides[0] | sides[1], Binding { layer, sides }),
            false => {
                self.add_rule(Some(id), sides[0] | sides[1], AtLeast { layer, least: 2, sides })
            }
        }
    }

    fn add_at_most(&mut self, id: ConstraintId, scope: M, most: Most) -> Result<()> {
        self.compare(USERS, scope, true);
        if scope.len() > WIDE {
            memory::push(&mut self.few_blocks, (id, scope, most))?;
        }
        self.add_costly(Some(id), scope, AtMost { layer: USERS, most })
    }

    fn add_load(&mut self, id: ConstraintId, scope: M, min: u32, max: u32) -> Result<()> {
        self.add_rule(Some(id), scope, Load { min, max })?;
        if scope.len() > WIDE {
            let bit = 1 << (self.small_blocks.len() % 64);
            scope.members().for_each(|task| self.program.encoding.counted_in[task] |= bit);
            memory::push(&mut self.small_blocks, (id, scope, max))?;
            self.add_costly(Some(id), scope, Flow { layer: USERS, quota: Quota::Load(max) })?;
        } else {
            self.compare(USERS, scope, false);
        }
        if min > 1 { self.add_at_most(id, scope, Most::OfSize(min)) } else { Ok(()) }
    }

    /// Adds a run of sets of users, and returns the first.
    fn add_sets<'a>(&mut self, sets: impl Iterator<Item = &'a [User]>) -> Result<SetId> {
        let Encoding { sets: all, values, schema, .. } = &mut self.program.encoding;
        let first = all.next_id();
        for users in sets {
            all.add(values.of_users(schema.classes(), users))?;
        }
        Ok(first)
    }

    /// A choice for the rule that is added next.
    fn add_choice(&mut self, options: usize) -> Result<Variable> {
        let (encoding, rule) = (&mut self.program.encoding, self.program.rules.len() as u32);
        memory::push(&mut encoding.choices, Choice { options: options as u32, rule })?;
        Ok(encoding.choice(encoding.choices.len() - 1))
    }

    fn add_alternatives(
        &mut self,
        id: ConstraintId,
        scope: M,
        options: usize,
        links: Vec<(usize, Supports)>,
        is_reversed: bool,
    ) -> Result<()> {
        if options == 0 {
            return self.add_rule(Some(id), scope, AtMost { layer: USERS, most: Most::Given(0) });
        }
        let choice = self.add_choice(options)?;
        self.add_rule(Some(id), scope, Alternatives { choice, links, is_reversed })
    }

    fn add_user_table(&mut self, id: ConstraintId, tasks: &[Task], cells: &[User]) -> Result<()> {
        let (rows, values) =
            (cells.len() / tasks.len(), self.program.encoding.values.len() as usize);
        let mut links = Vec::new();
        for (place, &task) in tasks.iter().enumerate() {
            let (encoding, column) =
                (&mut self.program.encoding, cells.iter().skip(place).step_by(tasks.len()));
            let first = encoding.sets.next_id();
            if rows > values {
                let entries =
                    column.zip(0..).map(|(&user, row)| (encoding.value_of(user) as usize, row));
                let rows_of = Lists::group(values, entries)?;
                (0..values).try_for_each(|value| {
                    encoding.sets.add(rows_of.get(value).iter().copied()).map(drop)
                })?;
            } else {
                self.add_sets(column.map(std::slice::from_ref))?;
            }
            links.push((task as usize, Supports::Sets { first }));
        }
        self.add_alternatives(id, M::of(tasks), rows, links, rows > values)
    }

    fn add_related(
        &mut self,
        id: ConstraintId,
        hierarchy: RelationId,
        sides: [&[Task]; 2],
    ) -> Result<()> {
        let relation = match &mut self.relations[hierarchy as usize] {
            Some(relation) => relation.clone(),
            none => none
                .insert(Arc::new(relation_on_values(&mut self.program.encoding, hierarchy)?))
                .clone(),
        };
        let choice = match sides {
            [&[_], &[_]]
                if matches!(
                    self.program.encoding.schema.relation(hierarchy),
                    Relation::Pairs(_) | Relation::Unrelated(_)
                ) =>
            {
                None
            }
            [&[a], &[b]] => {
                memory::push(
                    &mut self.program.ranks,
                    Rank { hierarchy, id, tasks: [a as u8, b as u8] },
                )?;
                None
            }
            [first, second] => Some(self.add_choice(first.len() * second.len())?),
        };
        let scope = M::of(sides[0]) | M::of(sides[1]);
        let sides = sides.map(|side| side.iter().map(|&task| task as u8).collect());
        self.add_rule(Some(id), scope, Related { relation, sides, choice })
    }
}

fn relation_on_values<M: Mask>(
    encoding: &mut Encoding<M>,
    id: RelationId,
) -> Result<ValueRelation> {
    let Encoding { sets, values, schema, .. } = encoding;
    let (classes, count) = (schema.classes(), values.len());
    let of_values = |managers: &[Option<User>]| {
        let manager = |value| managers[values.users(classes, value)[0] as usize];
        memory::collected(
            (0..count).map(|value| manager(value).map(|it| values.of_user(classes, it))),
        )
    };
    let within = |managers, levels| {
        Ok(ValueRelation {
            link: Supports::Within { managers: of_values(managers)?, levels },
            loops: None,
        })
    };
    let first = sets.next_id();
    match schema.relation(id) {
        relation @ (Relation::Pairs(pairs) | Relation::Unrelated(pairs)) => {
            let pairs = pairs
                .iter()
                .filter_map(|&(u, v)| Some((classes.led_by(u)? as usize, classes.led_by(v)?)));
            let related = Lists::group(classes.len(), pairs)?;
            let related = |value: Value| related.get(values.class(value) as usize);
            for value in 0..count {
                sets.add(related(value).iter().flat_map(|&class| values.of_class(class)))?;
            }
            if matches!(relation, Relation::Unrelated(_)) {
                // Without loops the rule separates its tasks, so a class may serve both.
                return Ok(ValueRelation { link: Supports::AllBut { first }, loops: None });
            }
            let loops = sets.add(
                (0..count)
                    .filter(|&value| related(value).binary_search(&values.class(value)).is_ok()),
            )?;
            let loops = Some(loops).filter(|&loops| !sets.get(loops).is_empty());
            Ok(ValueRelation { link: Supports::Sets { first }, loops })
        }
        Relation::Superiors { lines, levels } => {
            let lines = memory::collected(
                (0..count)
                    .flat_map(|value| {
                        let managers =
                            hierarchy::managers_of(lines, values.users(classes, value)[0]);
                        managers.map(move |manager| (value, manager))
                    })
                    .map(|(value, manager)| (value, values.of_user(classes, manager))),
            )?;
            let lines = Lines::new(hierarchy::by_user(count as usize, &lines)?, levels.clone())?;
            Ok(ValueRelation { link: Supports::Lines(Box::new(lines)), loops: None })
        }
        Relation::DirectManager(managers) => within(managers, 1),
        Relation::SuperiorWithin(managers, levels) => within(managers, *levels),
        Relation::AnySuperior(managers) => {
            let managers = of_values(managers)?;
            let downward =
                managers.iter().zip(0..).filter_map(|(it, value)| Some(((*it)? as usize, value)));
            let reports = Lists::group(count as usize, downward)?;
            let lines_below = |manager: Value| {
                reports.get(manager as usize).iter().map(move |&value| (value, manager))
            };
            let mut lines = memory::reserved(count as usize)?;
            lines.extend(
                (0..count)
                    .filter(|&value| managers[value as usize].is_none())
                    .flat_map(lines_below),
            );
            let mut next = 0;
            while let Some(&(value, _)) = lines.get(next) {
                lines.extend(lines_below(value));
                next += 1;
            }
            Ok(ValueRelation { link: Supports::Superiors { managers, lines }, loops: None })
        }
    }
}
