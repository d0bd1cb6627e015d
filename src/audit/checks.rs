//! The checks, the gravest first, so that a limit costs only the lesser ones.

use super::absences::{self, Dependence};
use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::paths::Paths;
use super::sentences::Writer;
use super::starters::{self, Fault};
use super::sweep::sweep;
use super::witnesses::last_instance;
use super::{Audit, Finding, FindingKind, histories, redundancy};
use crate::analysis::{self, Interruption};
use crate::bits::Mask;
use crate::case::Case;
use crate::error::Result;
use crate::memory;
use crate::model::{Class, ConstraintId, Plan, Query, Schema, Task, User};

/// The most findings of one kind about one task. Past that, users are reported together.
const MOST_FINDINGS: usize = 10;

pub(crate) fn audit(mut auditor: Auditor) -> Result<Audit> {
    let schema = &auditor.schema.clone();
    let starting = match schema.has_flow() {
        true => Vec::from_iter(Case::new(schema)?.next_tasks().iter()),
        false => Vec::from_iter(schema.marked_starting().members().map(|task| task as Task)),
    };
    let write = Writer(schema);
    let conflicts = schema.staff().role_conflicts.iter().map(|it| write.exclusive_roles(it));
    let findings =
        memory::collected(conflicts.chain(schema.warnings().iter().map(Writer::load_warning)))?;
    let mut checks = Checks {
        auditor: &mut auditor,
        schema,
        write,
        findings,
        grants: Grants::undecided(schema)?,
        unchecked: Vec::new(),
    };
    let limit = checks.run(&starting).err().map(Interruption::into_limit).transpose()?;
    let Checks { mut findings, grants, unchecked, .. } = checks;
    findings.extend(
        limit
            .iter()
            .flat_map(|&limit| unchecked.iter().map(move |&kind| Writer::undecided(kind, limit))),
    );
    super::report::conclude(schema, &mut findings)?;
    Ok(Audit { findings, starting_tasks: starting, limit, schema: schema.clone(), grants })
}

struct Checks<'a, 'b> {
    auditor: &'a mut Auditor<'b>,
    schema: &'a Schema,
    write: Writer<'a>,
    findings: Vec<Finding>,
    grants: Grants,
    /// The kinds of which more might yet be found.
    unchecked: Vec<FindingKind>,
}

impl Checks<'_, '_> {
    fn run(&mut self, starting: &[Task]) -> Outcome<()> {
        use FindingKind::*;
        self.unchecked =
            vec![UnstaffableWay, CriticalUser, UnusableGrant, NeverFails, ImpliedConstraint];
        self.unchecked
            .extend([NeverServed, CriticalForStarter].iter().filter(|_| !starting.is_empty()));
        let new_case = Case::new(self.schema)?;
        if !self.auditor.oracle().admits(&new_case, &Query::PLAIN)? {
            self.grants.open.fill(0);
            self.unchecked.clear();
            return self.report_conflicts(&new_case);
        }
        self.finish(UnstaffableWay);
        if self.schema.task_count() == 0 {
            return Ok(());
        }

        let paths = &Paths::new(self.schema);
        self.grants.open.iter_mut().for_each(|tasks| *tasks &= paths.possible);
        let mut starts = Vec::new();
        for &task in starting {
            starts.push((task, self.check_served(paths, task)?));
        }
        self.finish(NeverServed);
        let critical = self.check_critical(&new_case)?;
        self.finish(CriticalUser);
        for (task, [served, _]) in &starts {
            let found = absences::dependences(self.auditor, paths, *task, served, &critical)?;
            self.report_dependences(*task, &found)?;
        }
        self.finish(CriticalForStarter);
        for task in
            self.schema.counts().tasks(self.schema.all_tasks()).members().map(|it| it as Task)
        {
            let unserved = starts.iter().find(|it| it.0 == task).map_or(&[][..], |it| &it.1[1]);
            self.check_grants(paths, task, unserved)?;
        }
        self.finish(UnusableGrant);
        self.check_constraints()
    }

    fn finish(&mut self, kind: FindingKind) {
        self.unchecked.retain(|&other| other != kind);
    }

    fn report(&mut self, finding: Finding) -> Outcome<()> {
        Ok(memory::push(&mut self.findings, finding)?)
    }

    fn members(&self, classes: impl IntoIterator<Item = Class>) -> Outcome<Vec<User>> {
        let mut users = memory::collected(
            classes.into_iter().flat_map(|it| self.schema.classes().members(it)).copied(),
        )?;
        users.sort_unstable();
        users.dedup();
        Ok(users)
    }

    fn first_member(&self, class: Class) -> User {
        self.schema.classes().members(class)[0]
    }

    fn report_conflicts(&mut self, case: &Case) -> Outcome<()> {
        let mut conflicts = Vec::new();
        let outcome = self.auditor.bounded(|auditor| {
            analysis::find_conflicts(&mut auditor.oracle(), case, MOST_FINDINGS, &mut conflicts)
        });
        for conflict in conflicts.iter().map(Some).chain(conflicts.is_empty().then_some(None)) {
            self.report(self.write.unstaffable_way(conflict))?;
        }
        if !matches!(outcome, Ok(Some(()))) {
            self.unchecked.push(FindingKind::UnstaffableWay);
        }
        outcome.map(drop)
    }

    /// The classes that are served if they start with `task`, and those that are not.
    fn check_served(&mut self, paths: &Paths, task: Task) -> Outcome<[Vec<Class>; 2]> {
        let [served, unserved] = starters::divide(self.auditor, paths, &mut self.grants, task)?;
        let can_come_later = starters::can_come_later(self.schema, task)?;
        for Fault { classes, example, why } in
            starters::faults(self.auditor, paths, task, &unserved)?
        {
            let users = self.members(classes)?;
            self.report(self.write.never_served(
                task,
                users,
                example,
                why.as_ref(),
                can_come_later,
            ))?;
        }
        Ok([served, unserved])
    }

    fn check_critical(&mut self, new_case: &Case) -> Outcome<Vec<User>> {
        let critical =
            analysis::find_critical(&mut self.auditor.oracle(), new_case)?.unwrap_or_default();
        for class in critical.iter().filter_map(|&user| self.schema.classes().led_by(user)) {
            let why = self.auditor.explain(None, Some(self.first_member(class)))?;
            self.report(self.write.critical_user(self.members([class])?, why.as_ref()))?;
        }
        Ok(critical)
    }

    fn report_dependences(&mut self, task: Task, found: &[Dependence]) -> Outcome<()> {
        let needed = self.members(found.iter().map(|it| it.needed))?;
        let groups = match needed.len() {
            ..=MOST_FINDINGS => needed.iter().map(|&user| vec![user]).collect(),
            _ => vec![needed],
        };
        for users in groups {
            let class = self.schema.classes().of(users[0]);
            let own = || found.iter().filter(|it| it.needed == class).map(|it| it.starters);
            let mut starters = self.members(own())?;
            starters.retain(|&it| it != users[0]);
            let example = (starters[0], users[0]);
            if users.len() > 1 {
                starters = self.members(found.iter().map(|it| it.starters))?;
            }
            let why = self.auditor.explain(Some((task, example.0)), Some(example.1))?;
            self.report(self.write.critical_for_starter(
                task,
                starters,
                users,
                example,
                why.as_ref(),
            ))?;
        }
        Ok(())
    }

    fn check_grants(&mut self, paths: &Paths, task: Task, unserved: &[Class]) -> Outcome<()> {
        let grants = &mut self.grants;
        self.auditor.bounded(|auditor| {
            sweep(auditor, paths, grants, task)?;
            histories::play_out(auditor, paths, grants, task)
        })?;
        let mut unusable = self.grants.unusable_classes(self.schema, task)?;
        unusable.retain(|class| unserved.binary_search(class).is_err());
        if !unusable.is_empty() {
            let users = self.members(unusable)?;
            let why = self.auditor.bounded(|auditor| obstacles(auditor, paths, task, users[0]))?;
            self.report(self.write.unusable_grant(task, users, why.unwrap_or_default()))?;
        }
        let open = self.members(self.grants.open_classes(task)?)?;
        if !open.is_empty() {
            self.report(self.write.too_hard_grant(task, open))?;
        }
        Ok(())
    }

    /// The later of two constraints that imply each other is the one to drop.
    fn check_constraints(&mut self) -> Outcome<()> {
        let (declared, first) = (self.auditor.declared()?, self.findings.len());
        let mut needless = Vec::new();
        for &id in declared.iter().rev() {
            let others = memory::collected(declared.iter().copied().filter(|&other| other != id))?;
            let follows = &mut |auditor: &mut Auditor, dropped: &[bool]| {
                Ok(!redundancy::can_fail(auditor, id, dropped)?)
            };
            let verdict = self.auditor.bounded(|auditor| {
                if !follows(auditor, &auditor.dropping(|other| other == id)?)? {
                    return Ok(None);
                }
                let from = auditor.needed(others, follows)?;
                let rest = auditor.dropping(|other| other == id || needless.contains(&other))?;
                let is_needless =
                    !from.iter().any(|it| needless.contains(it)) || follows(auditor, &rest)?;
                Ok(Some((from, is_needless)))
            })?;
            match verdict {
                Some(Some((from, is_needless))) => {
                    needless.extend(is_needless.then_some(id));
                    self.report(self.write.redundant(id, from, is_needless))?;
                }
                Some(None) => {}
                None => self.report(self.write.too_hard_constraint(id))?,
            }
        }
        self.findings[first..].reverse();
        Ok(())
    }
}

/// Constraints that are enough to keep `user` from `task`, or none if that takes the whole game.
fn obstacles(
    auditor: &mut Auditor,
    paths: &Paths,
    task: Task,
    user: User,
) -> Outcome<Vec<ConstraintId>> {
    let (instance, mut pins) = (last_instance(&auditor.schema, task), Plan::new());
    pins.set(instance, user);
    let refute = &mut |auditor: &mut Auditor, dropped: &[bool]| {
        Ok(paths.plan(auditor, instance, 0, Query { dropped, ..Query::pinned(&pins) })?.is_none())
    };
    if refute(auditor, &[])? { auditor.needed(auditor.declared()?, refute) } else { Ok(Vec::new()) }
}
