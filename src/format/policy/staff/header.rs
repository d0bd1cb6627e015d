//! Finds a staff list's delimiter, its header row and its columns.

use super::rows::Rows;
use super::settings::{Choice, Settings};
use crate::format::printable::quoted;
use crate::format::spelling::{closest, folded};
use crate::format::text::Text;
use crate::format::{Diagnostic, Result};
use std::cmp::Reverse;

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
const MOST_TITLE_ROWS: usize = 20;

/// In order of preference: those likeliest to be unique come first.
const USER_HEADINGS: &[&str] = &[
    "user",
    "username",
    "userid",
    "login",
    "userprincipalname",
    "samaccountname",
    "id",
    "employeeid",
    "email",
    "emailaddress",
    "name",
];
/// Those of them under which a person has one value, and two people never the same.
pub(super) const UNIQUE_HEADINGS: &[&str] = &[
    "userid",
    "login",
    "userprincipalname",
    "samaccountname",
    "employeeid",
    "email",
    "emailaddress",
];
const MANAGER_HEADINGS: &[&str] = &["manager", "managerid", "reportsto", "supervisor"];

pub(super) struct Header {
    pub headings: Vec<String>,
    pub user: usize,
    pub roles: Vec<usize>,
    pub manager: Option<usize>,
    pub attributes: Vec<Option<usize>>,
}

impl Header {
    /// Exports that were joined end to end repeat their header, each with its byte-order mark.
    pub fn is_repeated_by(&self, row: &Rows) -> Result<bool> {
        fn bare(cell: &str) -> &str {
            cell.trim_matches(['\u{feff}', '"'])
        }
        // Nearly every row leaves here, without an allocation.
        let user_heading = &self.headings[self.user];
        if !row.cells().any(|cell| bare(cell).eq_ignore_ascii_case(user_heading)) {
            return Ok(false);
        }
        let mut keys: Vec<_> = row.cells().map(bare).map(heading_key).collect();
        let mut wanted: Vec<_> = self.headings.iter().map(|cell| heading_key(cell)).collect();
        if keys == wanted {
            return Ok(true);
        }
        keys.sort_unstable();
        wanted.sort_unstable();
        if keys != wanted {
            return Ok(false);
        }
        let problem = row.place().error("the header is repeated with its columns in another order");
        Err(problem.with_hint("give all rows the columns of the first header"))
    }

    /// A column of further roles that went unread could drop a denial.
    fn check_unread_roles(&self, row: &Rows, settings: &Settings) -> Result<()> {
        if self.roles.is_empty() || !matches!(settings.roles, Choice::Usual) {
            return Ok(());
        }
        let is_read = |column| {
            self.roles.binary_search(&column).is_ok()
                || self.attributes.contains(&Some(column))
                || [Some(self.user), self.manager].contains(&Some(column))
        };
        let is_missed =
            |&column: &usize| !is_read(column) && suggests_roles(&self.headings[column]);
        let Some(column) = (0..self.headings.len()).find(is_missed) else { return Ok(()) };
        let cause = format!("the column {} may hold roles too", quoted(&self.headings[column]));
        let hint = "list the headings of all columns of roles as \"roles\" under \"staff.columns\"";
        Err(row.place_of(column).error(cause).with_hint(hint))
    }
}

/// "Additional roles", "secondaryRole", "Role (acting)" and "Rloe 2" do; "Role ID" does not.
fn suggests_roles(heading: &str) -> bool {
    let main_part = heading.split('(').next().unwrap_or_default();
    let mut words = main_part.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let word = words.next_back().unwrap_or_default();
    let is_numbered = heading.ends_with(|c: char| c.is_ascii_digit());
    ["Role", "Roles"].iter().any(|role| word.eq_ignore_ascii_case(role) || word.ends_with(role))
        || is_numbered && closest(word, ["role", "roles"]).is_some()
}

/// The header, and the rows that follow it. The header is the first row that has every wanted
/// column under some delimiter; of two delimiters, the one that gives it more columns wins.
pub(super) fn find<'a>(text: &'a Text, settings: &Settings) -> Result<(Header, Rows<'a>)> {
    let rank = |rows: &Rows| (Reverse(rows.place().offset), rows.len());
    let mut best: Option<(Header, Rows)> = None;
    // If there is none, the row that came nearest gives the error.
    let mut nearest: Option<(_, _, Diagnostic)> = None;
    for delimiter in DELIMITERS {
        let mut rows = Rows::new(text, delimiter);
        for _ in 0..=MOST_TITLE_ROWS {
            match rows.advance() {
                Ok(true) if best.as_ref().is_none_or(|(_, best)| rank(&rows) > rank(best)) => {}
                Err(problem) if best.is_none() && nearest.is_none() => return Err(problem),
                _ => break,
            }
            let mut finder = Finder::new(&rows);
            match finder.header(settings) {
                Ok(header) => {
                    best = Some((header, rows));
                    break;
                }
                Err(problem) => {
                    let nearness = (finder.found, rows.len() > 1, rank(&rows));
                    if nearest.as_ref().is_none_or(|(most, ..)| nearness > *most) {
                        nearest = Some((nearness, rows.place(), problem));
                    }
                }
            }
        }
    }
    match (best, nearest) {
        (Some((header, rows)), _) => {
            rows.check_quotes()?;
            header.check_unread_roles(&rows, settings)?;
            Ok((header, rows))
        }
        (None, Some((_, place, problem))) => Err(place.locate(problem)),
        (None, None) => Err(Diagnostic::new("the staff list is empty").in_source(text.name)),
    }
}

/// "Reports To" and "reports_to" are one heading.
pub(super) fn heading_key(heading: &str) -> String {
    folded(heading).replace([' ', '_', '-', '.', '(', ')', '#'], "")
}

/// Tries one row as the header.
struct Finder {
    headings: Vec<String>,
    keys: Vec<String>,
    /// How many of the wanted columns it has.
    found: usize,
}

impl Finder {
    fn new(row: &Rows) -> Self {
        let headings = row.cells().map(str::to_owned).collect();
        Self { headings, keys: row.cells().map(heading_key).collect(), found: 0 }
    }

    fn header(&mut self, settings: &Settings) -> Result<Header> {
        let user = self.columns("user", &settings.user, USER_HEADINGS, true);
        let roles = match settings.roles {
            Choice::Usual => self.usual_role_columns(settings.declares_roles),
            _ => self.columns("roles", &settings.roles, &[], true),
        };
        let manager = self.columns("manager", &settings.manager, MANAGER_HEADINGS, false);
        let attributes: Vec<_> = (settings.attributes.iter())
            .map(|(name, choice)| Ok(self.columns(name, choice, &[name], true)?.pop()))
            .collect();
        Ok(Header {
            user: user?.pop().unwrap_or_default(),
            roles: roles?,
            manager: manager?.pop(),
            attributes: attributes.into_iter().collect::<Result<_>>()?,
            headings: std::mem::take(&mut self.headings),
        })
    }

    fn columns(
        &mut self,
        purpose: &str,
        choice: &Choice,
        usual: &[&str],
        is_needed: bool,
    ) -> Result<Vec<usize>> {
        match choice {
            Choice::Absent => Ok(Vec::new()),
            Choice::Named(headings) => (headings.iter())
                .map(|heading| self.column(heading)?.ok_or_else(|| self.missing(purpose, heading)))
                .collect(),
            Choice::Usual => {
                for heading in usual {
                    if let Some(column) = self.column(heading)? {
                        return Ok(vec![column]);
                    }
                }
                if is_needed { Err(self.missing(purpose, purpose)) } else { Ok(Vec::new()) }
            }
        }
    }

    /// All of "Role", "Roles", "Role 1", "Role 2" and so on. A role that went unread could drop a
    /// denial, so a policy with roles needs at least one.
    fn usual_role_columns(&mut self, is_needed: bool) -> Result<Vec<usize>> {
        let is_for_roles = |&column: &usize| {
            let stem = self.keys[column].trim_end_matches(|c: char| c.is_ascii_digit());
            matches!(stem, "role" | "roles" | "rolename")
        };
        let columns: Vec<_> = (0..self.keys.len()).filter(is_for_roles).collect();
        self.found += columns.len().min(1);
        if columns.is_empty() && is_needed {
            Err(self.missing("roles", "roles"))
        } else {
            Ok(columns)
        }
    }

    fn column(&mut self, heading: &str) -> Result<Option<usize>> {
        let key = heading_key(heading);
        let mut columns = (0..self.keys.len()).filter(|&column| self.keys[column] == key);
        let (first, second) = (columns.next(), columns.next());
        self.found += usize::from(first.is_some());
        match second {
            Some(_) => Err(Diagnostic::new(format!("two columns are headed {}", quoted(heading)))
                .with_hint("rename or remove one of them")),
            None => Ok(first),
        }
    }

    fn missing(&self, purpose: &str, heading: &str) -> Diagnostic {
        let mut hint = format!(
            "rename the column, or give its heading as {} under \"staff.columns\" in the policy",
            quoted(purpose)
        );
        if let Some(near) = closest(heading, &self.headings) {
            hint = format!("did you mean {}? {hint}", quoted(near));
        }
        Diagnostic::new(format!("the header has no column {}", quoted(heading))).with_hint(hint)
    }
}
