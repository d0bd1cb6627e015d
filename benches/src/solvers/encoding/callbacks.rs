//! The callbacks whose meaning takes fewer clauses than a list of their patterns.

use crate::instance::{Instance, Predicate};
use itertools::Itertools;
use wsp::cnf::{Encoding, FALSE, Formula, Literal, TRUE};
use wsp::{Result, Task};

pub fn add_callback(
    encoding: &mut Encoding,
    instance: &Instance,
    scope: &[Task],
    predicate: Predicate,
) -> Result<()> {
    let remaining = instance.without_skipped(scope);
    match predicate {
        // wsp's encoder has listed its patterns.
        Predicate::Arbitrary { .. } => Ok(()),
        Predicate::UserParity { is_odd } => {
            let mut firsts = encoding.firsts(&remaining)?.into_iter();
            let odd =
                firsts.try_fold(FALSE, |odd, first| xor(&mut encoding.formula, odd, first))?;
            encoding.formula.add([if is_odd { odd } else { -odd }])
        }
        Predicate::AtMostUsers(most) => encoding.at_most_users(&remaining, most),
        Predicate::AtMostHandovers(most) => {
            let neighbours = scope.iter().copied().tuple_windows();
            let kept =
                neighbours.filter(|&(a, b)| !instance.is_skipped(a) && !instance.is_skipped(b));
            let handovers: Vec<_> =
                kept.map(|(a, b)| encoding.same(a, b).map(|same| -same)).try_collect()?;
            encoding.formula.at_most(&handovers, most as usize, TRUE)
        }
    }
}

fn xor(formula: &mut Formula, p: Literal, q: Literal) -> Result<Literal> {
    let xor = formula.fresh();
    for clause in [[-xor, p, q], [-xor, -p, -q], [xor, -p, q], [xor, p, -q]] {
        formula.add(clause)?;
    }
    Ok(xor)
}
