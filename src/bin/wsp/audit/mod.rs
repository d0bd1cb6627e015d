//! `wsp audit`.

mod command;
mod drawing;
mod page;
mod summary;

pub use command::{Arguments, run};
