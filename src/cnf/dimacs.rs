//! The formula as a DIMACS file.

use super::constraints::encode;
use super::encoding::{Encoding, Row};
use super::formula::Formula;
use crate::analysis::Cause;
use crate::case::Case;
use crate::error::Result;
use crate::format::printable;
use crate::memory;
use crate::model::Schema;
use std::borrow::Cow;
use std::fmt;

const MOST_LITERALS: usize = 50_000_000;

/// The whole formula is made first, so that a refusal leaves no half of a file.
pub struct Dimacs {
    schema: Schema,
    causes: Vec<Cause>,
    does: Vec<Row>,
    formula: Formula,
}

impl Dimacs {
    /// The formula of the whole case, or of just the `causes` of its explanation.
    pub fn new(case: &Case, causes: Option<&[Cause]>) -> Result<Self> {
        let Encoding { formula, does, .. } = encode(case, causes, MOST_LITERALS)?;
        let (schema, causes) = (case.schema().clone(), memory::copied(causes.unwrap_or_default())?);
        Ok(Self { schema, causes, does, formula: formula.without_counts()? })
    }
}

impl fmt::Display for Dimacs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { schema, causes, does, formula } = self;
        for cause in causes {
            writeln!(f, "c cause {}", printable(&cause.sentence(schema)))?;
        }
        for (task, row) in (0..).zip(does) {
            let task = quoted(schema.task_name(task));
            for &(user, variable) in row {
                writeln!(f, "c var {variable} {task} {}", quoted(schema.user_name(user)))?;
            }
        }
        // Some proof checkers fail on an empty clause, so a last variable stands for "false".
        let (never, has_empty) = (formula.variables() + 1, formula.clauses().any(<[_]>::is_empty));
        let (is_false, is_true) = ([-never], [never]);
        let clauses = || {
            let clauses = formula.clauses().map(|it| if it.is_empty() { &is_true } else { it });
            clauses.chain(has_empty.then_some(&is_false[..]))
        };
        writeln!(f, "p cnf {} {}", formula.variables() + i32::from(has_empty), clauses().count())?;
        clauses().try_for_each(|clause| {
            clause.iter().try_for_each(|literal| write!(f, "{literal} "))?;
            f.write_str("0\n")
        })
    }
}

/// A JSON string, which stays on its line and decodes to the exact name.
fn quoted(name: Option<Cow<'_, str>>) -> String {
    printable(&serde_json::Value::from(name).to_string()).into_owned()
}
