//! Runs a query: loads it, then lets the modes of search take turns.

mod backtracking;
mod implied;
mod learning;
mod load;
mod lookahead;
mod parallel;
mod schedule;
mod searcher;
mod tabu;
#[cfg(test)]
mod tests;
mod worker;

pub(super) use searcher::Searcher;
