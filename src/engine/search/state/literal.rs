//! The claims that the search decides, infers and learns about.

use crate::bits::Mask;
use crate::engine::search::encoding::{Encoding, Value, Variable};
use crate::error::Result;
use crate::memory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// Two tasks have the same value in a layer, and `a < b`.
    Same {
        layer: usize,
        a: usize,
        b: usize,
    },
    Is {
        variable: Variable,
        value: Value,
    },
}

/// An atom or its negation. It describes itself, so that a million users need no table of atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal(u64);

const NEGATED: u64 = 1;
const PAIR: u64 = 2;

impl Literal {
    #[inline(always)]
    pub fn same(layer: usize, a: usize, b: usize) -> Self {
        Self(Self::is(Variable::new(layer, a.min(b)), a.max(b) as Value).0 | PAIR)
    }

    #[inline(always)]
    pub fn is(variable: Variable, value: Value) -> Self {
        Self(u64::from(variable.0) << 32 | u64::from(value) << 2)
    }

    /// Not a claim: stands on the trail for the loss of many values at once.
    pub fn narrowing(variable: Variable) -> Self {
        Self::is(variable, Value::MAX >> 2)
    }

    #[inline(always)]
    pub fn is_narrowing(self) -> bool {
        self == Self::narrowing(self.variable())
    }

    #[inline(always)]
    pub fn is_negated(self) -> bool {
        self.0 & NEGATED != 0
    }

    /// Itself if `holds`, else its negation.
    #[inline(always)]
    pub fn signed(self, holds: bool) -> Self {
        Self(self.0 ^ u64::from(!holds))
    }

    #[inline(always)]
    pub fn positive(self) -> Self {
        Self(self.0 & !NEGATED)
    }

    /// For a pair, that of the first task.
    #[inline(always)]
    pub fn variable(self) -> Variable {
        Variable((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn atom(self) -> Atom {
        let (variable, value) = (self.variable(), self.0 as u32 >> 2);
        match self.0 & PAIR {
            0 => Atom::Is { variable, value },
            _ => Atom::Same { layer: variable.layer(), a: variable.task(), b: value as usize },
        }
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.signed(false)
    }
}

/// A literal as a clause holds it: by the number of its list, so that a byte tells if it is false.
#[derive(Clone, Copy, Default)]
pub(crate) struct Code {
    list: u32,
    /// Where values share a list, one more than the word of this one.
    word: u32,
}

impl Code {
    #[inline(always)]
    pub fn list(self) -> usize {
        self.list as usize
    }

    #[inline(always)]
    pub fn is_shared(self) -> bool {
        self.word != 0
    }
}

impl std::ops::Not for Code {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { list: self.list ^ 1, ..self }
    }
}

/// Numbers the atoms, pairs first, for the arrays that learning keeps. The values of a variable
/// that are a multiple of 64 apart share a number.
pub(crate) struct Atoms {
    pairs_a_layer: usize,
    first_of_variable: Vec<usize>,
    /// The first atom of each number that has been encoded. Empty until then.
    encoded: Vec<Literal>,
    pub pairs: usize,
    pub count: usize,
}

impl Atoms {
    pub fn new<M: Mask>(encoding: &Encoding<M>) -> Result<Self> {
        let tasks = encoding.task_count();
        let pairs_a_layer = tasks * (tasks + 1) / 2;
        let pairs = encoding.layers.len() * pairs_a_layer;
        let mut count = pairs;
        let first_of_variable = memory::collected(encoding.sizes().map(|size| {
            count += size.min(64) as usize;
            count - size.min(64) as usize
        }))?;
        Ok(Self {
            pairs_a_layer,
            first_of_variable,
            encoded: memory::reserved(count)?,
            pairs,
            count,
        })
    }

    #[inline(always)]
    pub fn of_pair(&self, layer: usize, a: usize, b: usize) -> usize {
        layer * self.pairs_a_layer + a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
    }

    #[inline(always)]
    pub fn of_value(&self, variable: Variable, value: Value) -> usize {
        self.first_of_variable[variable.index()] + value as usize % 64
    }

    #[inline(always)]
    pub fn of(&self, literal: Literal) -> usize {
        match literal.atom() {
            Atom::Same { layer, a, b } => self.of_pair(layer, a, b),
            Atom::Is { variable, value } => self.of_value(variable, value),
        }
    }

    /// Whether a variable may have values past the first 64.
    #[inline(always)]
    pub fn are_shared(&self, variable: Variable) -> bool {
        let end = self.first_of_variable.get(variable.index() + 1).unwrap_or(&self.count);
        end - self.first_of_variable[variable.index()] == 64
    }

    /// The number of the list of clauses that watch a literal.
    #[inline(always)]
    pub fn list(&self, literal: Literal) -> usize {
        2 * self.of(literal) + usize::from(literal.is_negated())
    }

    pub fn encode(&mut self, literal: Literal) -> Code {
        let word = match literal.atom() {
            Atom::Is { variable, value } if self.are_shared(variable) => 1 + value / 64,
            _ => 0,
        };
        let code = Code { list: self.list(literal) as u32, word };
        self.encoded.resize(self.count, literal);
        self.encoded[code.list() / 2] = Literal(literal.positive().0 - Self::offset(code));
        code
    }

    #[inline(always)]
    pub fn decode(&self, code: Code) -> Literal {
        Literal(self.encoded[code.list() / 2].0 + Self::offset(code))
            .signed(code.list.is_multiple_of(2))
    }

    /// How far a literal lies from the first of its number.
    #[inline(always)]
    fn offset(code: Code) -> u64 {
        u64::from(64 * code.word.saturating_sub(1)) << 2
    }
}
