//! `wsp audit`.

mod command;
mod drawing;
mod page;
mod sheet;
mod summary;
mod trail;

pub use command::{Arguments, run};
