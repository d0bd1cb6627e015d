//! User-independent constraints written by the host.

use super::ConstraintId;
use crate::bits::rgs;
use crate::error::{Error, ErrorKind, Result};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// What a callback says of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// The pattern satisfies the constraint.
    Accept,
    /// The pattern breaks the constraint.
    Reject,
    /// The callback could not tell. The call that asked fails with [`ErrorKind::Callback`].
    Error,
}

impl From<bool> for Judgement {
    fn from(accept: bool) -> Self {
        if accept { Self::Accept } else { Self::Reject }
    }
}

bitflags::bitflags! {
    /// What a callback is prepared for.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct CallbackFlags: u32 {
        /// It may be shown patterns with 0 for tasks not yet assigned. It must reject one only if
        /// it rejects every pattern that fills in some of the zeros.
        const PARTIAL = 1;
        /// It may run on several threads at once. Callbacks without this flag take turns with
        /// all others of their schema that lack it.
        const THREAD_SAFE = 2;
    }
}

type Judge = dyn Fn(&[u8]) -> Judgement + Send + Sync;

/// A user-independent check over a scope.
///
/// It sees the scope's pattern, never a user: one number for each task, in the scope's order,
/// equal where the user is the same and counted from 1 in order of first appearance. A task that
/// a case has skipped is 0. It must always give one pattern the same answer, and must not call
/// into its own schema. A scope of up to 8 tasks is tabulated when the schema is built.
#[derive(Clone)]
pub struct Callback {
    judge: Arc<Judge>,
    flags: CallbackFlags,
}

impl Callback {
    /// Wraps a closure that returns a `bool` or a [`Judgement`].
    pub fn new<J: Into<Judgement>>(judge: impl Fn(&[u8]) -> J + Send + Sync + 'static) -> Self {
        Self {
            judge: Arc::new(move |pattern| judge(pattern).into()),
            flags: CallbackFlags::empty(),
        }
    }

    /// Declares what the callback is prepared for.
    #[must_use]
    pub fn with_flags(self, flags: CallbackFlags) -> Self {
        Self { flags, ..self }
    }

    /// What the callback is prepared for.
    pub fn flags(&self) -> CallbackFlags {
        self.flags
    }

    /// The callback that accepts just the complete patterns that this one rejects.
    pub(crate) fn negated(&self) -> Self {
        let judge = self.judge.clone();
        let negated = Self::new(move |pattern| match judge(pattern) {
            Judgement::Accept => Judgement::Reject,
            Judgement::Reject => Judgement::Accept,
            Judgement::Error => Judgement::Error,
        });
        negated.with_flags(self.flags - CallbackFlags::PARTIAL)
    }

    pub(super) fn ask(
        &self,
        id: ConstraintId,
        pattern: &[u8],
        turn: &Mutex<()>,
    ) -> Result<bool, CallbackFailure> {
        let _turn = (!self.flags.contains(CallbackFlags::THREAD_SAFE))
            .then(|| turn.lock().unwrap_or_else(PoisonError::into_inner));
        match (self.judge)(pattern) {
            Judgement::Accept => Ok(true),
            Judgement::Reject => Ok(false),
            Judgement::Error => Err(CallbackFailure(id)),
        }
    }

    /// The accepted patterns of a small scope, packed and sorted.
    pub(super) fn tabulate(
        &self,
        id: ConstraintId,
        len: usize,
        turn: &Mutex<()>,
    ) -> Result<Vec<u32>> {
        let mut accepted = Vec::new();
        for pattern in rgs::complete_patterns(len) {
            if self.ask(id, &pattern, turn)? {
                crate::memory::push(&mut accepted, rgs::pack(&pattern))?;
            }
        }
        Ok(accepted)
    }
}

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Callback").field("flags", &self.flags).finish_non_exhaustive()
    }
}

/// The callback of this constraint reported an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CallbackFailure(pub ConstraintId);

impl From<CallbackFailure> for Error {
    fn from(CallbackFailure(id): CallbackFailure) -> Self {
        Self::new(ErrorKind::Callback, format!("the callback of constraint {id} reported an error"))
    }
}
