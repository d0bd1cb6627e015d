//! The fuzz target's sequences of calls, from seeded bytes.

use crate::sequence::play;
use fastrand::Rng;

#[test]
fn arbitrary_calls_keep_the_promises_of_the_header() {
    let plans = (0..2000).map(|seed| {
        let mut bytes = [0; 600];
        Rng::with_seed(seed).fill(&mut bytes);
        std::panic::catch_unwind(|| play(&bytes)).unwrap_or_else(|_| panic!("seed {seed}"))
    });
    let plans: usize = plans.sum();
    assert!(plans > 2000, "the calls found only {plans} plans");
}
