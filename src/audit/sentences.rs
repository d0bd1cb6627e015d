//! Findings in words.

use super::{Finding, FindingKind, FindingKind::*};
use crate::analysis::{Cause, Explanation, Repair};
use crate::bits::{Mask, TaskSet};
use crate::limit::Limit;
use crate::model::{ConstraintId, RoleConflict, Schema, Task, User, Warning, join};

/// The most reasons or repairs of one finding.
const MOST_LINES: usize = 12;

pub(super) const CORRECT_IDLE_RULE: &str = "correct it if it was meant to restrict somebody today";

#[derive(Clone, Copy)]
pub(super) struct Writer<'a>(pub &'a Schema);

impl Writer<'_> {
    pub fn unstaffable_way(self, why: Option<&Explanation>) -> Finding {
        let tasks = list(why.map_or(0, |why| self.cited_tasks(why)));
        let what = match why.map_or(&[][..], |why| &why.ways) {
            _ if self.0.user_count() == 0 => "there are no users".into(),
            [] if tasks.is_empty() => "the workflow cannot be staffed".into(),
            [] => format!("{} cannot be staffed", self.0.phrases().all(&tasks)),
            [way] => format!("a way through the flow cannot be staffed ({})", way.sentence(self.0)),
            ways => {
                let ways = ways.iter().map(|way| format!("({})", way.sentence(self.0)).into());
                format!("the ways {} cannot be kept open at once", join(ways.collect(), "and"))
            }
        };
        let finding = Finding::new(UnstaffableWay, format!("no case can start, because {what}"));
        self.explained(Finding { tasks, ..finding }, why, None, None)
    }

    /// The explanation is that of the example. A grant may be needed where the task `can_come_later`.
    pub fn never_served(
        self,
        task: Task,
        users: Vec<User>,
        example: User,
        why: Option<&Explanation>,
        can_come_later: bool,
    ) -> Finding {
        let (who, what) = (self.all(&users), self.0.phrases().task(task));
        let finding = Finding::new(
            NeverServed,
            format!("{who} may start a case with {what}, but can never be served"),
        );
        let example = (users.len() > 1).then_some(example);
        let repair = (!can_come_later).then(|| format!("take {what} away from {who}"));
        self.explained(Finding { tasks: vec![task], users, ..finding }, why, example, repair)
    }

    pub fn exclusive_roles(self, conflict: &RoleConflict) -> Finding {
        let RoleConflict { roles, heirs, users } = conflict;
        let (who, verb) = (self.all(users), if users.len() == 1 { "holds" } else { "hold" });
        let all = join(roles.iter().map(Into::into).collect(), "and");
        let inherited = heirs.iter().map(|(heir, role)| format!("the role {heir} inherits {role}"));
        Finding {
            users: users.clone(),
            roles: roles.clone(),
            reasons: shortened("", inherited),
            repairs: vec![format!("leave {who} only one of these roles")],
            ..Finding::new(
                ExclusiveRoles,
                format!("{who} {verb} the roles {all}, which are exclusive"),
            )
        }
    }

    pub fn critical_user(self, users: Vec<User>, why: Option<&Explanation>) -> Finding {
        let (any, user) = (self.0.phrases().any(&users), users[0]);
        let irreplaceable = self.irreplaceable_in(user);
        let is_always_needed = irreplaceable.members().any(|task| !self.can_avoid(None, task));
        let sentence = match self.stalling(None, why).filter(|_| !is_always_needed) {
            Some(cases) => format!("without {any}, {cases} would stall, so none can start safely"),
            None => format!("the absence of {any} blocks every case"),
        };
        let tasks = list(self.needed_for(user, why) | irreplaceable);
        let (example, repair) = ((users.len() > 1).then_some(user), self.stand_in(user, why));
        let finding = Finding { tasks, users, ..Finding::new(CriticalUser, sentence) };
        self.explained(finding, why, example, repair)
    }

    /// The example is a starter, and the user whom they need.
    pub fn critical_for_starter(
        self,
        task: Task,
        starters: Vec<User>,
        users: Vec<User>,
        (starter, needed): (User, User),
        why: Option<&Explanation>,
    ) -> Finding {
        let say = self.0.phrases();
        let (first, absent) = (say.task(task), say.user(needed));
        let started = match starters[..] {
            [only] => format!("that {} starts with {first}", say.user(only)),
            _ => format!("started with {first} by {}", say.any(&starters)),
        };
        let sentence = match (users.len(), self.stalling(Some(task), why)) {
            (1, None) => format!("the absence of {absent} blocks every case {started}"),
            (1, Some(cases)) => {
                format!("without {absent}, {cases} would stall, so no case {started} is safe")
            }
            (count, _) => format!(
                "after one absence, no case {started} is safe: each needs one of {count} users, as {} needs {absent}",
                say.user(starter)
            ),
        };
        let others = list(self.needed_for(needed, why) & !TaskSet::single(task as usize));
        let (tasks, example) =
            ([task].into_iter().chain(others).collect(), (starters.len() > 1).then_some(starter));
        self.explained(
            Finding { tasks, users, starters, ..Finding::new(CriticalForStarter, sentence) },
            why,
            example,
            self.stand_in(needed, why),
        )
    }

    /// The constraints keep the first of the users from the task.
    pub fn unusable_grant(
        self,
        task: Task,
        users: Vec<User>,
        constraints: Vec<ConstraintId>,
    ) -> Finding {
        let (who, what) = (self.all(&users), self.0.phrases().task(task));
        let example = self.example((users.len() > 1).then_some(users[0]));
        Finding {
            reasons: shortened(&example, constraints.iter().map(|&id| self.cite(id))),
            repairs: vec![format!("take {what} away from {who}")],
            tasks: vec![task],
            users,
            constraints,
            ..Finding::new(
                UnusableGrant,
                format!("{who} may do {what}, but the monitor never allows it"),
            )
        }
    }

    /// A constraint follows `from` some others. Unless it `is_needless`, one of those is to be dropped.
    pub fn redundant(
        self,
        id: ConstraintId,
        from: Vec<ConstraintId>,
        is_needless: bool,
    ) -> Finding {
        let rule = self.cite(id);
        let finding = match from[..] {
            [] => Finding::new(NeverFails, format!("the rule that {rule} can never fail")),
            _ => Finding::new(
                ImpliedConstraint,
                format!("the rule that {rule} follows from the others"),
            ),
        };
        let repair = match (is_needless, from.is_empty()) {
            (true, true) => format!("{CORRECT_IDLE_RULE}, or else drop it"),
            (true, false) => "keep it in case those change, or else keep those and drop it".into(),
            (false, _) => "keep it if you drop the rules from which it follows".into(),
        };
        Finding {
            tasks: list(self.0.counts().tasks(self.0.rule_scope(id))),
            reasons: shortened("", from.iter().map(|&other| self.cite(other))),
            repairs: vec![repair],
            constraints: [id].into_iter().chain(from).collect(),
            ..finding
        }
    }

    pub fn load_warning(warning: &Warning) -> Finding {
        let text = warning.to_string();
        let sentence = text.lines().next().unwrap_or_default().to_owned();
        Finding { repairs: vec![warning.hint.clone()], ..Finding::new(LoadWarning, sentence) }
    }

    pub fn undecided(kind: FindingKind, limit: Limit) -> Finding {
        let question = match kind {
            UnstaffableWay => "some way cannot be staffed",
            NeverServed => "somebody who may start a case can never be served",
            CriticalUser => "one absence blocks every case",
            CriticalForStarter => "one absence blocks every case that somebody starts",
            UnusableGrant => "some grant can never be used",
            NeverFails => "some rule can never fail",
            _ => "some rule follows from the others",
        };
        let sentence = format!("it is undecided whether {question} ({limit})");
        Finding { limit: Some(limit), ..Finding::new(kind, sentence) }
    }

    pub fn too_hard_grant(self, task: Task, users: Vec<User>) -> Finding {
        let question = format!(
            "the monitor ever lets {} do {}",
            self.0.phrases().any(&users),
            self.0.phrases().task(task)
        );
        Finding { tasks: vec![task], users, ..too_hard(UnusableGrant, &question) }
    }

    pub fn too_hard_constraint(self, id: ConstraintId) -> Finding {
        let question = format!("the rule that {} follows from the others", self.cite(id));
        Finding { constraints: vec![id], ..too_hard(ImpliedConstraint, &question) }
    }

    /// Adds an explanation, which may be about just one of the finding's users. The finding's
    /// `own_repair` follows the grants, and the dropping of a rule is never the first advice.
    fn explained(
        self,
        finding: Finding,
        why: Option<&Explanation>,
        example: Option<User>,
        own_repair: Option<String>,
    ) -> Finding {
        let Some(why) = why else {
            return Finding { repairs: Vec::from_iter(own_repair), ..finding };
        };
        let (example, causes) =
            (self.example(example), why.causes.iter().filter(|it| !matches!(it, Cause::Fact(_))));
        let constraints = causes
            .clone()
            .filter_map(|it| if let Cause::Constraint(id) = it { Some(*id) } else { None });
        let worded = |is_wanted: fn(&Repair) -> bool| {
            let repairs = why.repairs.iter().filter(move |it| is_wanted(it)).take(MOST_LINES);
            repairs.map(|it| format!("{example}{}", it.sentence(self.0)))
        };
        let mut repairs = Vec::from_iter(worded(is_grant).chain(own_repair));
        let drops = Vec::from_iter(worded(|it| matches!(it, Repair::DropConstraint(_))));
        if repairs.is_empty() && !drops.is_empty() {
            repairs
                .push("look for a mistake in the staff or in these rules, and correct it".into());
        }
        repairs.extend(drops);
        Finding {
            constraints: constraints.collect(),
            ways: why.ways.clone(),
            reasons: shortened(&example, causes.map(|it| it.sentence(self.0))),
            repairs,
            ..finding
        }
    }

    /// The repair of an absence that no single grant makes up for.
    fn stand_in(self, user: User, why: Option<&Explanation>) -> Option<String> {
        let has_grant = why.is_some_and(|why| why.repairs.iter().any(is_grant));
        (!has_grant).then(|| {
            format!("appoint somebody who can stand in for {}", self.0.phrases().user(user))
        })
    }

    /// The cases that a conflict stalls, unless it is known to stall all that have the `start`.
    fn stalling(self, start: Option<Task>, why: Option<&Explanation>) -> Option<String> {
        let paths = why.map_or(&[][..], |why| &why.ways);
        let on_paths = paths.iter().fold(0, |all, path| all | TaskSet::of(&path.tasks));
        let cited = why.map_or(self.0.all_tasks(), |why| self.cited_tasks(why) & on_paths);
        let optional = list(cited.filtered(|task| self.can_avoid(start, task)));
        match paths {
            _ if optional.is_empty() && paths.len() < 2 => None,
            [_] => Some(format!("cases that need {}", self.0.phrases().all(&optional))),
            _ => Some("some cases".into()),
        }
    }

    /// Whether a case, which may have to have a `start`, can do without a task.
    fn can_avoid(self, start: Option<Task>, task: usize) -> bool {
        let (wanted, avoided) = (TaskSet::of(start.as_slice()), self.0.counts().of(task as Task));
        self.0
            .flow()
            .is_some_and(|flow| !wanted.meets(avoided) && flow.way_with(wanted, avoided).is_some())
    }

    /// The tasks of `user` that have nobody to spare. One conflict shows only one of them.
    fn irreplaceable_in(self, user: User) -> TaskSet {
        self.0.counts().tasks(self.0.tasks_of(user)).filtered(|task| {
            let mut users = (0..self.0.user_count()).filter(|&it| self.0.tasks_of(it).has(task));
            users.nth(self.0.counts().of(task as Task).len() as usize).is_none()
                && self
                    .0
                    .flow()
                    .is_none_or(|flow| flow.way_with(TaskSet::single(task), 0).is_some())
        })
    }

    fn example(self, user: Option<User>) -> String {
        user.map_or(String::new(), |user| format!("for {}, ", self.0.phrases().user(user)))
    }

    fn cited_tasks(self, why: &Explanation) -> TaskSet {
        let tasks = why.causes.iter().map(|&cause| match cause {
            Cause::Constraint(id) => self.0.rule_scope(id),
            Cause::Authorization(task) => TaskSet::single(task as usize),
            Cause::Fact(_) => 0,
        });
        self.0.counts().tasks(tasks.fold(0, |all, tasks| all | tasks))
    }

    fn needed_for(self, user: User, why: Option<&Explanation>) -> TaskSet {
        let cited = why.map_or(0, |why| self.cited_tasks(why));
        let listed =
            |task| why.is_some_and(|why| why.causes.contains(&Cause::Authorization(task as Task)));
        let granted = cited & self.0.tasks_of(user);
        Some(granted.filtered(listed)).filter(|&it| it != 0).unwrap_or(granted)
    }

    fn all(self, users: &[User]) -> String {
        self.0.phrases().users(users.iter().copied(), "and")
    }

    fn cite(self, id: ConstraintId) -> String {
        Cause::Constraint(id).sentence(self.0)
    }
}

fn is_grant(repair: &Repair) -> bool {
    matches!(repair, Repair::Authorize { .. })
}

fn too_hard(kind: FindingKind, question: &str) -> Finding {
    let sentence = format!("it is undecided whether {question} (too much work for a note)");
    Finding { limit: Some(Limit::Work), ..Finding::new(kind, sentence) }
}

/// The first few lines, of which the very first has an opening.
fn shortened(opening: &str, mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut first = Vec::from_iter(lines.by_ref().take(MOST_LINES));
    first.iter_mut().take(1).for_each(|line| line.insert_str(0, opening));
    first.extend(
        Some(lines.count()).filter(|&rest| rest > 0).map(|rest| format!("and {rest} more")),
    );
    first
}

fn list(tasks: TaskSet) -> Vec<Task> {
    tasks.members().map(|task| task as Task).collect()
}
