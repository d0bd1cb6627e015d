//! Clauses and counts over Boolean variables, which know nothing of workflows.

use crate::error::{Error, ErrorKind, Result};
use crate::memory;

/// A variable from 1, or its negation.
pub type Literal = i32;

/// The constants are simplified away, and reach no solver.
pub const TRUE: Literal = Literal::MAX;
pub const FALSE: Literal = -TRUE;

/// Up to this many clauses, listing subsets beats a counter.
const MOST_SUBSETS: f64 = 1000.0;

#[derive(Clone)]
pub struct Formula {
    variables: Literal,
    /// The clauses end to end, each closed by 0.
    literals: Vec<Literal>,
    counts: Vec<(Vec<Literal>, usize)>,
    /// The literals so far. `FALSE` counts too, so that the limit bounds time as well as memory.
    size: usize,
    most_literals: usize,
}

impl Formula {
    pub(super) fn new(most_literals: usize) -> Self {
        Self { variables: 0, literals: Vec::new(), counts: Vec::new(), size: 0, most_literals }
    }

    pub fn variables(&self) -> Literal {
        self.variables
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.literals.split_inclusive(|&it| it == 0).map(|clause| &clause[..clause.len() - 1])
    }

    /// At most so many of these variables are true. Some solvers take them as they are.
    pub fn counts(&self) -> &[(Vec<Literal>, usize)] {
        &self.counts
    }

    /// The same formula in clauses alone.
    pub fn without_counts(mut self) -> Result<Self> {
        for (literals, most) in std::mem::take(&mut self.counts) {
            self.size -= literals.len();
            match literals.len() {
                ..=5 => self.at_most(&literals, most, TRUE)?,
                _ => self.add_counter(&literals, most, TRUE)?,
            }
        }
        Ok(self)
    }

    pub fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) -> Result<()> {
        let (start, mut length) = (self.literals.len(), 0);
        for literal in clause {
            match literal {
                TRUE => {
                    self.literals.truncate(start);
                    return Ok(());
                }
                FALSE => {}
                _ => memory::push(&mut self.literals, literal)?,
            }
            length += 1;
        }
        memory::push(&mut self.literals, 0)?;
        self.grow(length)
    }

    fn grow(&mut self, literals: usize) -> Result<()> {
        self.size += literals;
        if self.size <= self.most_literals {
            return Ok(());
        }
        let limit = self.most_literals;
        let message = format!("the formula is too large: the limit is {limit} literals");
        Err(Error::new(ErrorKind::TooLarge, message))
    }

    /// A literal that is true exactly if one of `literals` is.
    pub(super) fn any(&mut self, literals: &[Literal]) -> Result<Literal> {
        if literals.iter().all(|&literal| literal == FALSE) {
            return Ok(FALSE);
        }
        let any = self.fresh();
        self.add(literals.iter().copied().chain([-any]))?;
        literals.iter().try_for_each(|literal| self.add([any, -literal]))?;
        Ok(any)
    }

    /// Literals of which at least one is true.
    pub(super) fn alternatives(&mut self, count: usize) -> Result<Vec<Literal>> {
        let literals = (0..count).map(|_| if count == 1 { TRUE } else { self.fresh() });
        let literals = memory::collected(literals)?;
        self.add(literals.iter().copied())?;
        Ok(literals)
    }

    /// A bound over variables and `FALSE` that always holds.
    pub(super) fn add_count(
        &mut self,
        literals: impl Iterator<Item = Literal>,
        most: u32,
    ) -> Result<()> {
        let literals = memory::collected(literals.filter(|&literal| literal != FALSE))?;
        if literals.len() > most as usize {
            self.grow(literals.len())?;
            memory::push(&mut self.counts, (literals, most as usize))?;
        }
        Ok(())
    }

    pub fn at_most(&mut self, literals: &[Literal], most: usize, when: Literal) -> Result<()> {
        let too_many = most.saturating_add(1);
        if !has_few_subsets(literals.len(), too_many) {
            return self.add_counter(literals, most, when);
        }
        each_subset(literals, too_many, &mut Vec::new(), &mut |subset| {
            self.add(subset.iter().map(|literal| -literal).chain([-when]))
        })
    }

    pub(super) fn at_least(
        &mut self,
        literals: &[Literal],
        least: u32,
        when: Literal,
    ) -> Result<()> {
        let negated = Vec::from_iter(literals.iter().map(|literal| -literal));
        match literals.len().checked_sub(least as usize) {
            Some(most_false) => self.at_most(&negated, most_false, when),
            None => self.add([-when]),
        }
    }

    /// The sequential counter, without the states from which the bound cannot be passed.
    fn add_counter(&mut self, literals: &[Literal], most: usize, when: Literal) -> Result<()> {
        let mut reached = vec![FALSE; most + 1];
        reached[0] = TRUE;
        for (place, &literal) in literals.iter().enumerate() {
            self.add([-when, -literal, -reached[most]])?;
            let to_come = literals.len() - place - 1;
            for count in ((most + 1).saturating_sub(to_come).max(1)..=most.min(place + 1)).rev() {
                let now = self.fresh();
                self.add([-reached[count], now])?;
                self.add([-reached[count - 1], -literal, now])?;
                reached[count] = now;
            }
        }
        Ok(())
    }
}

pub(super) fn has_few_subsets(items: usize, size: usize) -> bool {
    let factor = |taken| items.saturating_sub(taken) as f64 / (taken + 1) as f64;
    size > items || (0..size).map(factor).product::<f64>() <= MOST_SUBSETS
}

/// Visits `chosen` with each choice of so many `more` of the items.
pub(super) fn each_subset<T: Copy>(
    items: &[T],
    more: usize,
    chosen: &mut Vec<T>,
    visit: &mut impl FnMut(&[T]) -> Result<()>,
) -> Result<()> {
    if more == 0 {
        return visit(chosen);
    }
    for place in 0..items.len().saturating_sub(more - 1) {
        chosen.push(items[place]);
        each_subset(&items[place + 1..], more - 1, chosen, visit)?;
        chosen.pop();
    }
    Ok(())
}
