//! Incremental CaDiCaL as a monitor: one formula for the schema, and a case's history and request
//! as assumptions. Rules are stated over "same user" variables, the fastest known encoding.

use crate::roles::{MOST_USERS, Roles, TASKS};
use std::collections::BTreeMap;
use wsp::{Task, User};

type Literal = i32;

pub struct Peer {
    solver: cadical::Solver,
    variables: Literal,
    /// For each task and authorized user, "the user does the task".
    does: Vec<BTreeMap<User, Literal>>,
    same_user: BTreeMap<(Task, Task), Literal>,
}

impl Peer {
    pub fn new(roles: &Roles) -> Self {
        let solver = cadical::Solver::new();
        let mut peer = Self { solver, variables: 0, does: Vec::new(), same_user: BTreeMap::new() };
        for users in &roles.authorized {
            let does: BTreeMap<_, _> = users.iter().map(|&user| (user, peer.fresh())).collect();
            peer.exactly_one(does.values().copied().collect());
            peer.does.push(does);
        }
        for &(first, second) in &roles.separations {
            let same = peer.same(first, second);
            peer.solver.add_clause([-same]);
        }
        roles.counted.iter().for_each(|scope| peer.at_most(scope));
        peer.add_transitivity();
        peer
    }

    /// The variable for an authorized assignment.
    pub fn literal(&self, task: Task, user: User) -> Literal {
        self.does[task as usize][&user]
    }

    pub fn allows(&mut self, assumptions: &[Literal]) -> Option<bool> {
        self.solver.solve_with(assumptions.iter().copied())
    }

    fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    /// The sequential encoding.
    fn exactly_one(&mut self, literals: Vec<Literal>) {
        let mut earlier = self.fresh();
        for &literal in &literals {
            let so_far = self.fresh();
            for clause in [[-literal, so_far], [-earlier, so_far], [-earlier, -literal]] {
                self.solver.add_clause(clause);
            }
            earlier = so_far;
        }
        self.solver.add_clause(literals);
    }

    fn same(&mut self, one: Task, other: Task) -> Literal {
        let pair = (one.min(other), one.max(other));
        if let Some(&same) = self.same_user.get(&pair) {
            return same;
        }
        let same = self.fresh();
        self.same_user.insert(pair, same);
        for (from, to) in [(one, other), (other, one)] {
            for (user, &does_from) in &self.does[from as usize] {
                let does_to = self.does[to as usize].get(user).copied();
                self.solver.add_clause([-same, -does_from].into_iter().chain(does_to));
                if let Some(does_to) = does_to.filter(|_| from < to) {
                    self.solver.add_clause([same, -does_from, -does_to]);
                }
            }
        }
        same
    }

    /// Among any one task more than the bound, two have the same user.
    fn at_most(&mut self, scope: &[Task]) {
        for subset in (0u32..1 << scope.len()).filter(|s| s.count_ones() as usize == MOST_USERS + 1)
        {
            let places = || (0..scope.len()).filter(move |place| subset >> place & 1 == 1);
            let pairs =
                places().flat_map(|i| places().filter(move |&j| i < j).map(move |j| (i, j)));
            let clause: Vec<_> = pairs.map(|(i, j)| self.same(scope[i], scope[j])).collect();
            self.solver.add_clause(clause);
        }
    }

    fn add_transitivity(&mut self) {
        for (&(a, b), &ab) in &self.same_user {
            for c in b + 1..TASKS {
                let (bc, ac) = (self.same_user.get(&(b, c)), self.same_user.get(&(a, c)));
                if let (Some(&bc), Some(&ac)) = (bc, ac) {
                    for clause in [[-ab, -bc, ac], [-ab, bc, -ac], [ab, -bc, -ac]] {
                        self.solver.add_clause(clause);
                    }
                }
            }
        }
    }
}
