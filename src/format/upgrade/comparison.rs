//! What differs between the schemas of one policy in two versions. They have the same tasks and
//! rules, but users may come and go, and both may be numbered anew, so all is compared by name.

use crate::bits::Mask;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::{Constraint, ConstraintId, NO_VALUE, Relation, Schema, Task, User, Warning};
use std::borrow::Cow;

/// One thing that an upgrade changes.
pub struct Change {
    /// A fixed word for programs.
    pub kind: &'static str,
    /// The task, attribute or rule that it is about, if it is about one.
    pub subject: Option<String>,
    /// All the users concerned, of whom the sentence names a few.
    pub users: Vec<String>,
    /// The change in words.
    pub sentence: String,
}

impl Change {
    fn new(kind: &'static str, subject: Option<&str>, sentence: String) -> Self {
        Self { kind, subject: subject.map(String::from), users: Vec::new(), sentence }
    }

    pub(super) fn not_compared(problem: &Diagnostic) -> Self {
        let why = problem.to_string();
        let why = why.lines().next().unwrap_or_default();
        let sentence = format!(
            "nothing could be compared, since the policy does not load as it is; to see the \
             changes, take out what stops it: {why}"
        );
        Self::new("not_compared", None, sentence)
    }
}

pub(super) fn compare(old: &Schema, new: &Schema) -> Result<Vec<Change>> {
    let mut to_old = memory::filled(None, new.user_count() as usize)?;
    let to_new = memory::collected((0..old.user_count()).map(|user| {
        let name = old.user_name(user)?;
        let found = new.find_user(&name).filter(|&it| new.user_name(it) == Some(name))?;
        to_old[found as usize] = Some(user);
        Some(found)
    }))?;
    let mut comparison = Comparison { old, new, to_new, to_old, changes: Vec::new() };
    comparison.users()?;
    comparison.tasks()?;
    comparison.values()?;
    comparison.managers()?;
    comparison.rules()?;
    comparison.warnings()?;
    Ok(comparison.changes)
}

struct Comparison<'a> {
    old: &'a Schema,
    new: &'a Schema,
    /// For each user of one schema, their number in the other.
    to_new: Vec<Option<User>>,
    to_old: Vec<Option<User>>,
    changes: Vec<Change>,
}

impl Comparison<'_> {
    fn add(&mut self, change: Change) -> Result<()> {
        memory::expect(2 * change.sentence.len())?;
        Ok(memory::push(&mut self.changes, change)?)
    }

    /// Adds a change if it concerns any of the `users` of a schema. Its sentence ends with them.
    fn add_for(&mut self, mut change: Change, schema: &Schema, users: &[User]) -> Result<()> {
        if users.is_empty() {
            return Ok(());
        }
        let say = schema.phrases();
        change.sentence += &format!(": {}", say.users(users.iter().copied(), "and"));
        change.users = memory::try_collected(users.iter().map(|&user| {
            let name = say.user(user);
            memory::expect(name.len()).map(|()| name.into_owned())
        }))?;
        self.add(change)
    }

    /// The old and the new number of each user whom both schemas have.
    fn common(&self) -> impl Iterator<Item = (User, User)> {
        (0..).zip(&self.to_new).filter_map(|(was, is)| Some((was, (*is)?)))
    }

    fn users(&mut self) -> Result<()> {
        let lone = |numbers: &[Option<User>]| {
            memory::collected((0..).zip(numbers).filter(|it| it.1.is_none()).map(|it| it.0))
        };
        let (gone, come) = (lone(&self.to_new)?, lone(&self.to_old)?);
        let moved = memory::collected(self.common().filter(|it| it.0 != it.1).map(|it| it.1))?;
        for (kind, what, schema, users) in [
            ("users_removed", "these are no longer users", self.old, gone),
            ("users_added", "these become users", self.new, come),
            ("users_renumbered", "these users get other numbers", self.new, moved),
        ] {
            self.add_for(Change::new(kind, None, what.into()), schema, &users)?;
        }
        Ok(())
    }

    fn tasks(&mut self) -> Result<()> {
        let (old, new) = (self.old, self.new);
        for was in 0..old.task_count() {
            let name = old.task_name(was).unwrap_or_default();
            let (is, what) = (new.find_task(&name).unwrap_or(was), old.phrases().task(was));
            if is != was {
                let sentence = format!("task {what} gets the number {is} in place of {was}");
                self.add(Change::new("task_renumbered", Some(&name), sentence))?;
            }
            if old.count(was).is_none() {
                continue;
            }
            let gaining = only_in((new, is), (old, was), &self.to_old)?;
            let losing = only_in((old, was), (new, is), &self.to_new)?;
            let gain = Change::new("task_gained", Some(&name), format!("these users gain {what}"));
            self.add_for(gain, new, &gaining)?;
            let loss = Change::new("task_lost", Some(&name), format!("these users lose {what}"));
            self.add_for(loss, old, &losing)?;
        }
        Ok(())
    }

    /// A schema has the attributes that rules compare, and knows only who shares a value.
    fn values(&mut self) -> Result<()> {
        let (old, new) = (self.old, self.new);
        for id in 0..old.equivalence_count().min(new.equivalence_count()) as u32 {
            let (before, after) = (old.equivalence(id), new.equivalence(id));
            // For each value, the first user who has it, and has a value in both schemas.
            let size = |values: &[u32]| {
                values.iter().filter(|&&it| it != NO_VALUE).max().map_or(0, |&it| it as usize + 1)
            };
            let mut first_before = memory::filled(None, size(before))?;
            let mut first_after = memory::filled(None, size(after))?;
            let [mut losing, mut gaining, mut moving] = Default::default();
            for (was, is) in self.common() {
                match (before[was as usize], after[is as usize]) {
                    (NO_VALUE, NO_VALUE) => {}
                    (_, NO_VALUE) => memory::push(&mut losing, is)?,
                    (NO_VALUE, _) => memory::push(&mut gaining, is)?,
                    (one, other) => {
                        let first = *first_before[one as usize].get_or_insert(is);
                        if first != *first_after[other as usize].get_or_insert(is) {
                            memory::push(&mut moving, is)?;
                        }
                    }
                }
            }
            let name = new.phrases().equivalence(id);
            for (what, users) in [
                (format!("these users no longer have a value for {name}"), losing),
                (format!("these users get a value for {name}"), gaining),
                (format!("these users share their {name} with other users than before"), moving),
            ] {
                self.add_for(Change::new("values", Some(name), what), new, &users)?;
            }
        }
        Ok(())
    }

    fn managers(&mut self) -> Result<()> {
        let (before, after) = (lines(self.old)?, lines(self.new)?);
        let of = |lines: &[(User, User)], user| {
            let own = &lines[lines.partition_point(|it| it.0 < user)..];
            Vec::from_iter(own.iter().take_while(|it| it.0 == user).map(|it| it.1))
        };
        let is_changed = |&(was, is): &(User, User)| {
            let (before, after) = (of(&before, was), of(&after, is));
            let stays = |&it: &User| self.to_new[it as usize].is_some_and(|it| after.contains(&it));
            before.len() != after.len() || !before.iter().all(stays)
        };
        let users = memory::collected(self.common().filter(is_changed).map(|it| it.1))?;
        let Some(&first) = users.first() else { return Ok(()) };
        let had = self.to_old[first as usize].map_or(Vec::new(), |was| of(&before, was));
        let sentence = format!(
            "these users get other managers ({} reports to {} in place of {})",
            self.new.phrases().user(first),
            self.new.phrases().users(of(&after, first).into_iter(), "and"),
            self.old.phrases().users(had.into_iter(), "and"),
        );
        self.add_for(Change::new("managers", None, sentence), self.new, &users)
    }

    fn rules(&mut self) -> Result<()> {
        let (old, new) = (self.old, self.new);
        let (forgetful, remembering) = (remembering(old)?, remembering(new)?);
        for id in 0..old.counts().first_part().min(new.counts().first_part()) {
            let name = new.constraint_name(id).unwrap_or_default();
            let mut users = Vec::new();
            for (before, after) in groups(old, id).into_iter().zip(groups(new, id)) {
                let has = |group: &[User], user| group.binary_search(&user).is_ok();
                let before = before.iter().filter_map(|&was| self.to_new[was as usize]);
                let mut before = memory::collected(before)?;
                before.sort_unstable();
                let leaving = before.iter().filter(|&&it| !has(after, it));
                let staying = after.iter().filter(|&&it| self.to_old[it as usize].is_some());
                for &user in leaving.chain(staying.filter(|&&it| !has(&before, it))) {
                    memory::push(&mut users, user)?;
                }
            }
            users.sort_unstable();
            users.dedup();
            let sentence = format!("these users join or leave a group of the rule \"{name}\"");
            self.add_for(Change::new("groups", Some(name), sentence), new, &users)?;
            if remembering[id as usize] && !forgetful[id as usize] {
                let sentence = format!(
                    "the rule \"{name}\" starts to remember every round; rounds = \"latest\" \
                     keeps it as it is"
                );
                self.add(Change::new("rounds", Some(name), sentence))?;
            }
        }
        Ok(())
    }

    fn warnings(&mut self) -> Result<()> {
        // The new number may be shorter than the old, which moves the rest of its line.
        let is_same = |one: &Warning, other: &Warning| {
            (&one.source_name, one.line, &one.message)
                == (&other.source_name, other.line, &other.message)
        };
        let (old, new) = (self.old.warnings(), self.new.warnings());
        for (kind, verb, own, others) in
            [("warning_added", "appears", new, old), ("warning_removed", "goes", old, new)]
        {
            for it in own.iter().filter(|it| !others.iter().any(|other| is_same(it, other))) {
                let Warning { source_name, line, message, .. } = it;
                let sentence = format!("a warning {verb}: {source_name}:{line}: {message}");
                self.add(Change::new(kind, None, sentence))?;
            }
        }
        Ok(())
    }
}

/// The users of one schema who may do a task there, and not in the other.
fn only_in(
    (schema, task): (&Schema, Task),
    (other, other_task): (&Schema, Task),
    to_other: &[Option<User>],
) -> Result<Vec<User>> {
    let may_there =
        |it: User| to_other[it as usize].is_some_and(|it| other.is_authorized(other_task, it));
    let users = (0..schema.user_count()).filter(|&it| schema.tasks_of(it).has(task as usize));
    Ok(memory::collected(users.filter(|&it| !may_there(it)))?)
}

/// The sorted pairs of a user and a manager, if a rule reads them. All hierarchies have the same.
fn lines(schema: &Schema) -> Result<Cow<'_, [(User, User)]>> {
    for id in 0..schema.relation_count() {
        match schema.relation(id as _) {
            Relation::Superiors { lines, .. } => return Ok(lines.into()),
            Relation::DirectManager(managers)
            | Relation::AnySuperior(managers)
            | Relation::SuperiorWithin(managers, _) => {
                let lines = (0..).zip(managers).filter_map(|(user, it)| Some((user, (*it)?)));
                return Ok(memory::collected(lines)?.into());
            }
            Relation::Pairs(_) | Relation::Unrelated(_) => {}
        }
    }
    Ok(Cow::default())
}

/// The groups of a rule, whose members may come from roles and values. Each is sorted.
fn groups(schema: &Schema, id: ConstraintId) -> Vec<&[User]> {
    match schema.constraint(id) {
        Constraint::OneTeam { teams, .. } => teams.iter().map(Vec::as_slice).collect(),
        Constraint::SuperUser { super_users, .. } => vec![super_users],
        Constraint::AssignmentDependent { if_users, then_users, .. } => vec![if_users, then_users],
        _ => Vec::new(),
    }
}

/// For each declared rule, whether it remembers the rounds of a loop.
fn remembering(schema: &Schema) -> Result<Vec<bool>> {
    let mut rules = memory::filled(false, schema.constraint_count() as usize)?;
    schema.remembered().iter().for_each(|&id| rules[schema.counts().origin(id) as usize] = true);
    Ok(rules)
}
