//! The learnt clauses of one query, in an arena of fixed size.
//!
//! Each clause watches its first two literals. The arena is thinned only at the root, where no
//! clause is a reason.

use super::watches::{Watch, Watches};
use crate::bits::Mask;
use crate::engine::Budget;
use crate::engine::search::state::{Atom, Code, Literal, Propagated, Reason, State};
use crate::engine::search::tuning::{FIRST_CLAUSES, GRACE, MORE_CLAUSES};
use crate::engine::search::tuning::{LITERALS_A_CLAUSE, LITERALS_AN_ATOM, MOST_LITERALS};
use crate::error::Result;
use crate::memory;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    len: u32,
    /// The number of levels that its literals had.
    glue: u32,
    /// The count of conflicts when it last took part in one.
    used_at: u32,
}

pub(crate) struct Clauses {
    clauses: Vec<Clause>,
    literals: Vec<Code>,
    watches: Watches,
    limit: usize,
    conflicts: u32,
    ranks: Vec<u64>,
}

impl Clauses {
    pub fn new<M: Mask>(state: &State<M>) -> Result<Self> {
        let literals = (LITERALS_AN_ATOM * state.trail.atoms.count).min(MOST_LITERALS);
        let clauses = literals / LITERALS_A_CLAUSE;
        Ok(Self {
            clauses: memory::reserved(clauses)?,
            literals: memory::reserved(literals)?,
            watches: Watches::new(2 * state.trail.atoms.count, clauses)?,
            limit: FIRST_CLAUSES,
            conflicts: 0,
            ranks: memory::reserved(clauses)?,
        })
    }

    /// Forgets every clause, since another query may make them false.
    pub fn clear(&mut self) {
        self.clauses.clear();
        self.literals.clear();
        (self.limit, self.conflicts) = (FIRST_CLAUSES, 0);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.clauses[..]) + size_of_val(&self.literals[..])
    }

    pub fn is_due_for_thinning(&self) -> bool {
        self.clauses.len() >= self.limit || self.watches.has_overflowed()
    }

    pub fn has_room_for(&self, literals: usize) -> bool {
        self.clauses.len() < self.clauses.capacity()
            && self.literals.len() + literals <= self.literals.capacity()
    }

    #[inline(always)]
    pub fn literals<M: Mask>(
        &self,
        clause: u32,
        state: &State<M>,
    ) -> impl Iterator<Item = Literal> {
        let Clause { start, len, .. } = self.clauses[clause as usize];
        self.literals[start as usize..][..len as usize]
            .iter()
            .map(|&it| state.trail.atoms.decode(it))
    }

    /// Notes that a reason, if it is a clause, has taken part in a conflict.
    pub fn note_use<M>(&mut self, reason: Reason<M>) {
        if let Reason::Clause(clause) = reason {
            self.clauses[clause as usize].used_at = self.conflicts;
        }
    }

    /// Adds a clause for which there is room.
    pub fn add<M: Mask>(&mut self, literals: &[Literal], glue: u32, state: &mut State<M>) -> u32 {
        self.conflicts = self.conflicts.wrapping_add(1);
        let (start, len) = (self.literals.len() as u32, literals.len() as u32);
        self.literals.extend(literals.iter().map(|&literal| state.trail.atoms.encode(literal)));
        self.clauses.push(Clause { start, len, glue, used_at: self.conflicts });
        self.watch(self.clauses.len() - 1, state);
        self.clauses.len() as u32 - 1
    }

    fn watch<M: Mask>(&mut self, clause: usize, state: &mut State<M>) {
        let Clause { start, len, .. } = self.clauses[clause];
        let literals = &self.literals[start as usize..][..len as usize];
        for side in 0..2 {
            let watch = Watch { blocker: literals[1 - side], clause: clause as u32 };
            self.watches.push(literals[side].list(), watch);
        }
        for &code in literals.iter().filter(|code| code.is_shared()) {
            if let Atom::Is { variable, value } = state.trail.atoms.decode(code).atom() {
                state.trail.named_values[variable.index()] |= 1 << (value % 64);
            }
        }
    }

    /// Visits the clauses that watch a literal that has become false.
    pub fn propagate<M: Mask>(&mut self, state: &mut State<M>, budget: &mut Budget) -> Propagated {
        while let Some(list) = state.trail.next_falsified() {
            if !self.watches.of(list).is_empty() {
                self.visit(list, state, budget)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn visit<M: Mask>(
        &mut self,
        list: usize,
        state: &mut State<M>,
        budget: &mut Budget,
    ) -> Propagated {
        let (mut places, mut outcome) = (self.watches.of(list), Ok(()));
        let (mut place, mut work) = (places.start, places.len());
        while place < places.end && outcome.is_ok() {
            let watch = self.watches[place];
            place += 1;
            if state.trail.is_known_false((!watch.blocker).list()) {
                continue;
            }
            let Clause { start, len, .. } = self.clauses[watch.clause as usize];
            let literals = &mut self.literals[start as usize..][..len as usize];
            // Values that share a list may both be watched in it, and either may be the false one.
            let side = usize::from(literals[0].list() != list || !state.is_code_false(literals[0]));
            let (own, other) = (literals[side], literals[1 - side]);
            self.watches[place - 1].blocker = other;
            if state.is_code_false(!other) || own.list() != list || !state.is_code_false(own) {
                continue;
            }
            work += 4 + literals.len() / 4;
            let Some(found) = literals[2..].iter().position(|&it| !state.is_code_false(it)) else {
                let literal = state.trail.atoms.decode(other);
                outcome = state.assert(literal, Reason::Clause(watch.clause));
                continue;
            };
            let code = literals[2 + found];
            if state.trail.is_known_false((!code).list()) {
                self.watches[place - 1].blocker = code;
                continue;
            }
            (literals[side], literals[2 + found]) = (code, own);
            if code.list() != list {
                self.watches.push(code.list(), self.watches[place - 1]);
                (place, places.end) = (place - 1, places.end - 1);
                self.watches.swap_remove(list, place);
            }
        }
        outcome?;
        Ok(budget.spend(work as u64 / 32)?)
    }

    /// Drops the worse half of the clauses: those of high glue that have long not been of use.
    pub fn thin(&mut self) {
        let rank = |clause: &Clause| {
            let idle = u64::from(self.conflicts.wrapping_sub(clause.used_at));
            u64::from(clause.glue.saturating_sub(2)) * (idle + GRACE)
        };
        self.ranks.clear();
        self.ranks.extend(self.clauses.iter().map(rank));
        if let Some(middle) = self.ranks.len().checked_sub(1).map(|last| last / 2) {
            let median = *self.ranks.select_nth_unstable(middle).1;
            // Of equal ranks the oldest go, so that half of the clauses always stay.
            let mut ties = self.ranks[middle..].iter().filter(|&&rank| rank == median).count();
            self.clauses.retain(|clause| match rank(clause).cmp(&median) {
                Ordering::Equal => ties.checked_sub(1).inspect(|&left| ties = left).is_none(),
                order => order.is_lt(),
            });
        }
        self.limit += MORE_CLAUSES;
    }

    /// Simplifies the clauses by what holds at the root, where the search is, and watches them anew.
    pub fn rewatch<M: Mask>(&mut self, state: &mut State<M>, budget: &mut Budget) -> Propagated {
        self.watches.clear();
        state.trail.named_values.fill(0);
        budget.spend(state.trail.atoms.count as u64 / 128)?;
        let (mut kept, mut end) = (0, 0);
        for index in 0..self.clauses.len() {
            let (clause, start) = (self.clauses[index], end);
            budget.spend(1 + u64::from(clause.len) / 32)?;
            if self.literals(index as u32, state).any(|literal| state.is_false(!literal)) {
                continue;
            }
            for place in clause.start..clause.start + clause.len {
                self.literals[end] = self.literals[place as usize];
                end += usize::from(!state.is_false(state.trail.atoms.decode(self.literals[end])));
            }
            match self.literals[start..end] {
                [] => return state.fail(Reason::Given, None),
                [unit] => {
                    end = start;
                    state.assert(state.trail.atoms.decode(unit), Reason::Given)?;
                }
                _ => {
                    let (start, len) = (start as u32, (end - start) as u32);
                    self.clauses[kept] = Clause { start, len, ..clause };
                    self.watch(kept, state);
                    kept += 1;
                }
            }
        }
        self.clauses.truncate(kept);
        self.literals.truncate(end);
        Ok(())
    }
}
