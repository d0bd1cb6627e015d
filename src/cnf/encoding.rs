//! The variables that speak of a plan, and the clauses that define them.

use super::formula::{FALSE, Formula, Literal, TRUE, each_subset, has_few_subsets};
use crate::error::Result;
use crate::memory;
use crate::model::{EquivalenceId, Schema, Task, User};
use std::collections::BTreeMap;

/// A literal for each of some users, or of some classes of an equivalence. Sorted.
pub(super) type Row = Vec<(u32, Literal)>;

/// What a row leaves out is false.
pub(super) fn look_up(row: &Row, key: u32) -> Literal {
    row.binary_search_by_key(&key, |entry| entry.0).map_or(FALSE, |place| row[place].1)
}

pub struct Encoding {
    pub formula: Formula,
    /// For each task, "this user does it".
    pub(super) does: Vec<Row>,
    same_user: BTreeMap<(Task, Task), Literal>,
    in_class: BTreeMap<(EquivalenceId, Task), Row>,
}

impl Encoding {
    pub(super) fn new(most_literals: usize) -> Self {
        let (does, same_user, in_class) = Default::default();
        Self { formula: Formula::new(most_literals), does, same_user, in_class }
    }

    /// The next task has exactly one of these users.
    pub(super) fn add_task(&mut self, users: &[User]) -> Result<()> {
        let row = memory::collected(users.iter().map(|&user| (user, self.formula.fresh())))?;
        self.formula.add(row.iter().map(|entry| entry.1))?;
        self.formula.add_count(row.iter().map(|entry| entry.1), 1)?;
        self.does.push(row);
        Ok(())
    }

    pub fn does(&self, task: Task, user: User) -> Literal {
        look_up(&self.does[task as usize], user)
    }

    /// "The two tasks have the same user."
    pub fn same(&mut self, a: Task, b: Task) -> Result<Literal> {
        self.define_same(a, b, Formula::fresh)
    }

    pub(super) fn define_same(
        &mut self,
        a: Task,
        b: Task,
        make: fn(&mut Formula) -> Literal,
    ) -> Result<Literal> {
        if let Some(same) = self.known_same(a, b) {
            return Ok(same);
        }
        let same = make(&mut self.formula);
        let [of_a, of_b] = [a, b].map(|task| &self.does[task as usize]);
        for &(user, p) in of_a {
            add_equality(&mut self.formula, [same, p, look_up(of_b, user)])?;
        }
        for &(_, q) in of_b.iter().filter(|entry| look_up(of_a, entry.0) == FALSE) {
            self.formula.add([-same, -q])?;
        }
        // Transitivity follows from the above, but a solver would have to learn it user by user.
        for c in 0..self.does.len() as Task {
            if let Some((ac, bc)) = self.known_same(a, c).zip(self.known_same(b, c)) {
                add_equality(&mut self.formula, [same, ac, bc])?;
            }
        }
        self.same_user.insert((a.min(b), a.max(b)), same);
        Ok(same)
    }

    fn known_same(&self, a: Task, b: Task) -> Option<Literal> {
        if a == b { Some(TRUE) } else { self.same_user.get(&(a.min(b), a.max(b))).copied() }
    }

    /// For each of the `others`, "it has the user of `task`".
    pub(super) fn shared(&mut self, task: Task, others: &[Task]) -> Result<Vec<Literal>> {
        others.iter().map(|&other| self.same(other, task)).collect()
    }

    /// For each task, "no earlier task of the scope has its user". The true ones count the users.
    pub fn firsts(&mut self, scope: &[Task]) -> Result<Vec<Literal>> {
        let first = |(place, &task): (usize, &Task)| {
            let earlier = self.shared(task, &scope[..place])?;
            Ok(-self.formula.any(&earlier)?)
        };
        scope.iter().enumerate().map(first).collect()
    }

    pub fn at_most_users(&mut self, scope: &[Task], most: u32) -> Result<()> {
        let too_many = most.saturating_add(1) as usize;
        if !has_few_subsets(scope.len(), too_many) {
            let firsts = self.firsts(scope)?;
            return self.formula.at_most(&firsts, most as usize, TRUE);
        }
        each_subset(scope, too_many, &mut Vec::new(), &mut |subset| {
            let mut clause = Vec::new();
            for (place, &task) in subset.iter().enumerate() {
                clause.extend(self.shared(task, &subset[..place])?);
            }
            self.formula.add(clause)
        })
    }

    /// For each class of an equivalence, "the user of the task is in it".
    pub(super) fn classes(
        &mut self,
        schema: &Schema,
        id: EquivalenceId,
        task: Task,
    ) -> Result<Row> {
        if let Some(classes) = self.in_class.get(&(id, task)) {
            return memory::copied(classes);
        }
        let (class_of, row) = (schema.equivalence(id), &self.does[task as usize]);
        let mut members = memory::collected(row.iter().map(|it| (class_of[it.0 as usize], it.1)))?;
        members.sort_unstable();
        let classes = memory::try_collected(members.chunk_by(|p, q| p.0 == q.0).map(|class| {
            let literals = memory::collected(class.iter().map(|entry| entry.1))?;
            Ok((class[0].0, self.formula.any(&literals)?))
        }))?;
        let literals = memory::collected(classes.iter().map(|entry| entry.1))?;
        self.formula.at_most(&literals, 1, TRUE)?;
        self.formula.add(literals)?;
        self.in_class.insert((id, task), memory::copied(&classes)?);
        Ok(classes)
    }

    /// Only these users, who are sorted, do the tasks of the scope.
    pub(super) fn confine(&mut self, scope: &[Task], users: &[User], when: Literal) -> Result<()> {
        let cells = scope.iter().flat_map(|&task| &self.does[task as usize]);
        let mut outsiders = cells.filter(|entry| users.binary_search(&entry.0).is_err());
        outsiders.try_for_each(|&(_, does)| self.formula.add([-when, -does]))
    }

    /// A user does the task only if one of their literals in `supports` is true.
    pub(super) fn require_support(
        &mut self,
        task: Task,
        mut supports: Vec<(User, Literal)>,
        when: Literal,
    ) -> Result<()> {
        supports.sort_unstable();
        for &(user, does) in &self.does[task as usize] {
            let own = entries_of(&supports, user);
            self.formula.add([-when, -does].into_iter().chain(own))?;
        }
        Ok(())
    }
}

/// What a sorted list pairs with a user.
pub(super) fn entries_of<T: Copy>(pairs: &[(User, T)], user: User) -> impl Iterator<Item = T> {
    let from = &pairs[pairs.partition_point(|pair| pair.0 < user)..];
    from.iter().take_while(move |pair| pair.0 == user).map(|pair| pair.1)
}

/// Any two of the three imply the third.
fn add_equality(formula: &mut Formula, [p, q, r]: [Literal; 3]) -> Result<()> {
    [[p, -q, -r], [-p, q, -r], [-p, -q, r]].into_iter().try_for_each(|clause| formula.add(clause))
}
