//! Answers for a position that spare the search its moves. Each is a function from a position to
//! safe, unsafe or no answer, and is right whichever others have run.
//!
//! To show that a position is safe, a shortcut gives the organisation less freedom. To show that it
//! is not, it gives the case less, or leaves constraints out.

mod committed;
mod components;
mod cores;
mod failing_path;
mod hooks;
mod last_plan;
mod new_plan;
mod same_users;
mod subgame;

pub(super) use hooks::HOOKS;
