//! A case without a flow as a Boolean formula, so that a SAT solver can give a second opinion.
//!
//! There is a variable for each task and user who may do it, and one for each pair of tasks that a
//! constraint compares. Each valid plan has a model, since no symmetry is broken. Constraints are
//! read as given, user by user, with nothing of the engines, the checker or the classes of users.
//!
//! It is public only for the command line and the benchmark, and may change in any release.

mod callbacks;
mod constraints;
mod dimacs;
mod encoding;
mod formula;
mod premises;
mod relations;

pub use constraints::encode;
pub use dimacs::Dimacs;
pub use encoding::Encoding;
pub use formula::{FALSE, Formula, Literal, TRUE};
pub use premises::check_no_flow;
