//! The columns that have a person's name in full, for reports.

use super::header::Header;
use super::headings::{self, Identifier};
use super::rows::Rows;
use super::survey::is_identifier;

/// Headings that leave no doubt. One such as "Name" or "Employee" may hold a login or a number.
const PLAIN_HEADINGS: [&str; 4] = ["fullname", "userfullname", "legalname", "displayname"];

/// Each is one column, or those of a first and a last name. The best comes first.
pub(super) struct FullNameColumns(Vec<Vec<usize>>);

impl FullNameColumns {
    pub fn new(header: &Header) -> Self {
        let first = |is_wanted: &dyn Fn(&str) -> bool| {
            header.recognised(|key| is_wanted(key).then_some(())).next().map(|it| it.0)
        };
        let of_kind = |kind| first(&|key| headings::identifier(key).is_some_and(|it| it.0 == kind));
        let plain = PLAIN_HEADINGS.iter().filter_map(|heading| first(&|key| key == *heading));
        let parts = of_kind(Identifier::FirstName).zip(of_kind(Identifier::LastName));
        let other = of_kind(Identifier::Name).filter(|&it| !header.is_for_another_purpose(it));
        let all = plain.map(|it| vec![it]).chain(parts.map(|(first, last)| vec![first, last]));
        Self(all.chain(other.map(|it| vec![it])).collect())
    }

    /// Empty if the row has none.
    pub fn read(&self, row: &Rows) -> String {
        let mut names = self.0.iter().map(|columns| {
            let cells = columns.iter().map(|&it| row.cell(it));
            Vec::from_iter(cells.filter(|it| !it.is_empty())).join(" ")
        });
        names.find(|name| is_identifier(name)).unwrap_or_default()
    }
}
