//! Task sets, restricted growth strings and packed lists.

mod lists;
mod mask;
pub(crate) mod rgs;

pub(crate) use lists::Lists;
pub(crate) use mask::{Mask, TaskSet};
