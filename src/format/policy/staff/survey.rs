//! A first pass over the rows, for what must be known before any is read.

use super::header::Header;
use super::headings::manager_stem;
use super::rows::Rows;
use super::settings::Settings;
use crate::format::policy::placeholder::{is_placeholder, is_rounded};
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::spelling::folded;

pub(super) struct Survey {
    /// The rows whose user is not that of the row before: about the number of users.
    pub users: usize,
    /// For each column of roles, whether some cell is parted by more than commas.
    pub has_other_separators: Vec<bool>,
    /// A placeholder in one row alone pools nobody's roles, so version 1 keeps it as a name.
    pub keeps_placeholder: bool,
}

impl Survey {
    /// Also moves the users to the next best column, if the one guessed does not name everybody.
    /// Mistakes are left for the second pass, which meets them in order.
    pub fn take(mut rows: Rows, header: &mut Header, settings: &Settings) -> Self {
        let version = settings.version;
        let mut survey = Self {
            users: 0,
            has_other_separators: vec![false; header.roles.len()],
            keeps_placeholder: false,
        };
        let mut complete =
            Vec::from_iter([header.user].into_iter().chain(header.spare_users.iter().copied()));
        let (mut first_gap, mut previous) = (None, String::new());
        let (mut has_managers, mut has_gap) = (false, false);
        while rows.advance().unwrap_or(false) {
            if rows.len() < header.width || header.other_kind(&rows).is_some() {
                continue;
            }
            if rows.cell(header.user) != previous {
                rows.cell(header.user).clone_into(&mut previous);
                survey.users += 1;
            }
            if version == Version::First && !is_identifier(&previous) {
                survey.keeps_placeholder = !has_gap && !folded(&previous).is_empty();
                has_gap = true;
            }
            if !header.spare_users.is_empty() {
                complete.retain(|&column| is_identifier(rows.cell(column)));
                if complete.first() != Some(&header.user) {
                    first_gap.get_or_insert_with(|| {
                        // This finds the cells' places.
                        let _ = rows.check_quotes();
                        rows.place_of(header.user)
                    });
                }
            }
            has_managers = has_managers
                || header.managers.first().is_some_and(|&it| !rows.cell(it).is_empty());
            for (&column, has) in header.roles.iter().zip(&mut survey.has_other_separators) {
                *has = *has || rows.cell(column).contains([';', '|', '\n']);
            }
        }
        let first_gap = first_gap.filter(|_| !survey.keeps_placeholder);
        if let (Some(place), Some(&column)) = (first_gap, complete.first()) {
            let [first, next] = [header.user, column].map(|it| quoted(&header.headings[it]));
            place.warn(
                format!("this row has no {first}, so all users are named by their {next}"),
                format!("to keep it so, give {next} as \"user\" under \"staff.columns\""),
            );
            header.user = column;
        }
        // Version 1 has its one column, beside which "Supervisor" may mean something else.
        if version == Version::First && has_managers && !settings.lists_managers {
            let stem = manager_stem(&header.keys[header.managers[0]]);
            header.managers.retain(|&column| manager_stem(&header.keys[column]) == stem);
        }
        survey
    }
}

pub(super) fn is_identifier(cell: &str) -> bool {
    !is_placeholder(cell) && !is_rounded(cell)
}
