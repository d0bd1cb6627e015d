//! The users who could take a task. A *tie* is a constraint on two tasks under which the user of one
//! leaves few of them for the other.

use super::auditor::Outcome;
use crate::bits::{Mask, TaskSet};
use crate::engine::Budget;
use crate::memory;
use crate::model::{Constraint, EquivalenceId, Plan, Relation, RelationId, Schema, Task, User};
use arrayvec::ArrayVec;

/// The most users who are tried on one task, and the most where a tie has chosen them.
pub(super) const MOST_CANDIDATES: usize = 16;
const MOST_PARTNERS: usize = 255;
/// How many of a user's superiors a tie looks at.
const MOST_SUPERIORS: usize = 64;

pub(super) struct Candidates<'a> {
    few: ArrayVec<User, MOST_CANDIDATES>,
    listed: &'a [(u32, User)],
    /// Nobody else can serve.
    pub is_complete: bool,
}

impl Candidates<'_> {
    pub fn of(mut users: impl Iterator<Item = User>, is_complete: bool) -> Self {
        let few = users.by_ref().take(MOST_CANDIDATES).collect();
        Self { few, listed: &[], is_complete: is_complete && users.next().is_none() }
    }

    pub fn users(&self) -> impl Iterator<Item = User> {
        self.few.iter().copied().chain(self.listed.iter().map(|it| it.1))
    }
}

/// What is known of one task.
#[derive(Default)]
struct Post {
    /// The task, and all that are bound to it, however indirectly.
    bound: TaskSet,
    /// Those who are authorized for all of those.
    users: Vec<User>,
    /// Each task that is tied to it, and whom that task's user leaves.
    ties: Vec<(usize, Partners)>,
    neighbours: TaskSet,
}

pub(super) struct Staff(Vec<Post>);

enum Partners {
    Same,
    Superiors(RelationId),
    /// The authorized users, sorted by the other user, or else by their class of an equivalence. A
    /// list ends after its first user too many.
    Listed(Option<EquivalenceId>, Vec<(u32, User)>),
}

impl Staff {
    pub fn new(schema: &Schema, dropped: &[bool], budget: &mut Budget) -> Outcome<Self> {
        let post = |task| Post { bound: TaskSet::single(task), ..Post::default() };
        let mut posts = Vec::from_iter((0..schema.task_count() as usize).map(post));
        let ties = schema.constraints().filter(|it| !dropped[it.0 as usize]);
        let ties = ties.filter_map(|(_, constraint)| Some((constraint, ends(schema, constraint)?)));
        for (_, [a, b]) in ties.clone().filter(|it| matches!(it.0, Constraint::Binding { .. })) {
            let bound = posts[a].bound | posts[b].bound;
            bound.members().for_each(|task| posts[task].bound = bound);
        }
        for user in 0..schema.user_count() {
            budget.spend(1)?;
            let granted = schema.tasks_of(user);
            for task in granted.members() {
                if posts[task].bound.is_within(granted) {
                    memory::push(&mut posts[task].users, user)?;
                }
            }
        }
        for (constraint, [lower, upper]) in ties {
            for (task, other) in [(lower, upper), (upper, lower)] {
                let partners = posts[task].partners(schema, constraint, task == upper, budget)?;
                memory::push(&mut posts[task].ties, (other, partners))?;
                posts[task].neighbours |= TaskSet::single(other);
            }
        }
        Ok(Self(posts))
    }

    pub fn bound(&self, task: usize) -> TaskSet {
        self.0[task].bound
    }

    pub fn users(&self, task: usize) -> &[User] {
        &self.0[task].users
    }

    /// A few of the users of a task, from all over its list. Two tasks with one list get different ones.
    pub fn sample(&self, task: usize) -> impl Iterator<Item = User> {
        let (users, step) =
            (self.users(task), self.users(task).len().div_ceil(MOST_CANDIDATES).max(1));
        users.iter().copied().rev().skip(task % step).step_by(step)
    }

    /// The tasks that are tied to `task`.
    pub fn neighbours(&self, task: usize) -> TaskSet {
        self.0[task].neighbours
    }

    /// `task`, and all that are tied to it, however indirectly.
    pub fn component(&self, task: usize) -> TaskSet {
        let grown = |&tasks: &TaskSet| {
            Some(tasks.members().fold(tasks, |all, it| all | self.neighbours(it)))
                .filter(|&it| it != tasks)
        };
        std::iter::successors(Some(TaskSet::single(task)), grown).last().unwrap_or(0)
    }

    /// The fewest candidates that the user of a `fixed` task leaves for `task`, and that task.
    pub fn tied_candidates(
        &self,
        schema: &Schema,
        task: usize,
        plan: &Plan,
        fixed: TaskSet,
    ) -> Option<(Candidates<'_>, usize)> {
        let post = &self.0[task];
        let tied = post.ties.iter().filter(|it| fixed.has(it.0)).filter_map(|(other, partners)| {
            Some((post.candidates(schema, partners, plan.user(*other as Task)?), *other))
        });
        tied.min_by_key(|(it, _)| (!it.is_complete, it.few.len() + it.listed.len()))
    }
}

/// The two tasks of a tie.
fn ends(schema: &Schema, constraint: &Constraint) -> Option<[usize; 2]> {
    if let Constraint::Related { relation, .. } = constraint
        && let Relation::Unrelated(_) = schema.relation(*relation)
    {
        return None;
    }
    let (Constraint::Binding { first, second }
    | Constraint::SameClass { first, second, .. }
    | Constraint::Related { first, second, .. }) = constraint
    else {
        return None;
    };
    match (&first[..], &second[..]) {
        (&[first], &[second]) if first != second => Some([first as usize, second as usize]),
        _ => None,
    }
}

impl Post {
    fn partners(
        &self,
        schema: &Schema,
        tie: &Constraint,
        is_upper: bool,
        budget: &mut Budget,
    ) -> Outcome<Partners> {
        match *tie {
            Constraint::SameClass { equivalence, .. } => {
                let classes = schema.equivalence(equivalence);
                listed(
                    Some(equivalence),
                    self.users.iter().map(|&it| (classes[it as usize], it)),
                    budget,
                )
            }
            Constraint::Related { relation: id, .. } => match schema.relation(id) {
                Relation::Pairs(pairs) => {
                    let pairs = pairs.iter().map(|&(u, v)| if is_upper { (u, v) } else { (v, u) });
                    listed(
                        None,
                        pairs.filter(|it| self.bound.is_within(schema.tasks_of(it.1))),
                        budget,
                    )
                }
                _ if is_upper => Ok(Partners::Superiors(id)),
                hierarchy => subordinates(hierarchy, &self.users, schema.user_count(), budget),
            },
            _ => Ok(Partners::Same),
        }
    }

    fn candidates<'a>(
        &self,
        schema: &Schema,
        partners: &'a Partners,
        other: User,
    ) -> Candidates<'a> {
        let may = |&user: &User| self.bound.is_within(schema.tasks_of(user));
        match partners {
            Partners::Same => Candidates::of([other].into_iter().filter(may), true),
            Partners::Superiors(id) => {
                let (mut few, mut seen) = (ArrayVec::new(), 0);
                let has_more = schema.relation(*id).any_superior(other, |user| {
                    seen += 1;
                    seen > MOST_SUPERIORS || may(&user) && few.try_push(user).is_err()
                });
                Candidates { few, listed: &[], is_complete: !has_more }
            }
            Partners::Listed(equivalence, entries) => {
                let key = equivalence.map_or(other, |id| schema.equivalence(id)[other as usize]);
                let from = &entries[entries.partition_point(|it| it.0 < key)..];
                let from = &from[..from.len().min(MOST_PARTNERS + 1)];
                let listed = &from[..from.partition_point(|it| it.0 == key)];
                Candidates {
                    few: ArrayVec::new(),
                    listed,
                    is_complete: listed.len() <= MOST_PARTNERS,
                }
            }
        }
    }
}

fn listed(
    key: Option<EquivalenceId>,
    entries: impl IntoIterator<Item = (u32, User)>,
    budget: &mut Budget,
) -> Outcome<Partners> {
    let mut entries = memory::collected(entries)?;
    budget.spend(entries.len() as u64 / 4)?;
    entries.sort_unstable();
    let lists = entries.chunk_by(|one, other| one.0 == other.0);
    Ok(Partners::Listed(
        key,
        memory::collected(lists.flat_map(|it| it.iter().copied().take(MOST_PARTNERS + 1)))?,
    ))
}

fn subordinates(
    hierarchy: &Relation,
    staff: &[User],
    users: u32,
    budget: &mut Budget,
) -> Outcome<Partners> {
    let (mut entries, mut counts) = (Vec::new(), memory::filled(0_u16, users as usize)?);
    for &user in staff {
        let (mut seen, mut outcome) = (0, Ok(()));
        hierarchy.any_superior(user, |superior| {
            seen += 1;
            if usize::from(counts[superior as usize]) > MOST_PARTNERS {
                // With one line, all who are higher up have these subordinates too.
                return matches!(hierarchy, Relation::AnySuperior(_));
            }
            counts[superior as usize] += 1;
            outcome = memory::push(&mut entries, (superior, user));
            outcome.is_err()
        });
        outcome?;
        budget.spend(seen)?;
    }
    listed(None, entries, budget)
}
