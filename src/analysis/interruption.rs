//! Why an analysis ended early.

use crate::engine::Stop;
use crate::error::{Error, Result};
use crate::limit::Limit;
use crate::model::CallbackFailure;
use std::collections::TryReserveError;

pub(crate) enum Interruption {
    Limit(Limit),
    Error(Error),
}

impl Interruption {
    /// A limit is an answer (unknown); the rest are errors.
    pub fn into_limit(self) -> Result<Limit> {
        match self {
            Self::Limit(limit) => Ok(limit),
            Self::Error(error) => Err(error),
        }
    }
}

impl PartialEq<Limit> for Interruption {
    fn eq(&self, limit: &Limit) -> bool {
        matches!(self, Self::Limit(own) if own == limit)
    }
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        stop.into_limit().map_or_else(Self::Error, Self::Limit)
    }
}

impl From<CallbackFailure> for Interruption {
    fn from(failure: CallbackFailure) -> Self {
        Self::Error(failure.into())
    }
}

impl From<TryReserveError> for Interruption {
    fn from(refusal: TryReserveError) -> Self {
        Self::Error(refusal.into())
    }
}

impl From<Error> for Interruption {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The limit that ended a step, if one did.
pub(super) fn limit_of(outcome: Result<(), Interruption>) -> Result<Option<Limit>> {
    outcome.err().map(Interruption::into_limit).transpose()
}
