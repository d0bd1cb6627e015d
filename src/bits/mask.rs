//! Sets of tasks as machine words. Engines are generic over the word, so that a schema of up to
//! 32 tasks runs on `u32`.

use std::fmt::Debug;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// A set wide enough for any schema, used outside the engines.
pub(crate) type TaskSet = u128;

pub(crate) trait Mask:
    Copy
    + Debug
    + Ord
    + Send
    + Sync
    + 'static
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
    + BitAndAssign
    + BitOrAssign
{
    const EMPTY: Self;
    const WIDTH: usize;

    /// The set of `index` alone if `wanted`, else the empty set, without a branch.
    fn single_if(wanted: bool, index: usize) -> Self;
    /// Drops the members that do not fit.
    fn narrow(set: TaskSet) -> Self;
    fn widen(self) -> TaskSet;
    fn len(self) -> u32;
    /// The least member of a set that is not empty.
    fn first(self) -> usize;
    fn without_first(self) -> Self;

    #[inline(always)]
    fn single(index: usize) -> Self {
        Self::single_if(true, index)
    }

    /// The set of `0..count`.
    fn prefix(count: usize) -> Self {
        Self::narrow(TaskSet::MAX.checked_shr(TaskSet::BITS - count as u32).unwrap_or(0))
    }

    fn of(members: &[u32]) -> Self {
        members.iter().fold(Self::EMPTY, |set, &member| set | Self::single(member as usize))
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline(always)]
    fn has(self, index: usize) -> bool {
        self.meets(Self::single(index))
    }

    #[inline(always)]
    fn is_within(self, other: Self) -> bool {
        !self.meets(!other)
    }

    /// The members that pass a test, without a branch for each.
    #[inline(always)]
    fn filtered(self, mut is_kept: impl FnMut(usize) -> bool) -> Self {
        let mut kept = Self::EMPTY;
        for member in self.members() {
            kept |= Self::single_if(is_kept(member), member);
        }
        kept
    }

    #[inline(always)]
    fn members(self) -> Members<Self> {
        Members(self)
    }
}

/// The members of a set, in rising order.
#[derive(Clone)]
pub(crate) struct Members<M>(M);

impl<M: Mask> Iterator for Members<M> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0.is_empty() {
            return None;
        }
        let member = self.0.first();
        self.0 = self.0.without_first();
        Some(member)
    }
}

macro_rules! impl_mask {
    ($($word:ty),*) => {$(
        impl Mask for $word {
            const EMPTY: Self = 0;
            const WIDTH: usize = <$word>::BITS as usize;

            #[inline(always)]
            fn single_if(wanted: bool, index: usize) -> Self {
                Self::from(wanted) << index
            }
            #[inline(always)]
            fn narrow(set: TaskSet) -> Self {
                set as $word
            }
            #[inline(always)]
            fn widen(self) -> TaskSet {
                self as TaskSet
            }
            #[inline(always)]
            fn len(self) -> u32 {
                self.count_ones()
            }
            #[inline(always)]
            fn first(self) -> usize {
                self.trailing_zeros() as usize % Self::WIDTH
            }
            #[inline(always)]
            fn without_first(self) -> Self {
                self & self.wrapping_sub(1)
            }
        }
    )*};
}

impl_mask!(u32, u64, u128);
