//! Runs a query: loads it, then lets the two modes of search take turns.

mod backtracking;
mod implied;
mod learning;
mod load;
mod lookahead;
mod parallel;
mod schedule;
mod searcher;
#[cfg(test)]
mod tests;
mod worker;

pub(super) use searcher::Searcher;
