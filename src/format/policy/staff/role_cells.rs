//! Parts a cell into the roles that it names.

use super::header::Header;
use super::headings;
use super::rows::Rows;
use super::settings::Settings;
use super::survey::Survey;
use super::tally::Tally;
use crate::format::Result;
use crate::format::document::Name;
use crate::format::policy::distinguished::DistinguishedName;
use crate::format::policy::organisation::Organisation;
use crate::format::policy::placeholder::{is_placeholder, refuse_type_name};
use crate::format::policy::roles::Roles;
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::model::User;

const USUAL_SEPARATORS: &[char] = &[',', ';', '|', '\n'];

pub(super) struct RoleColumn<'a, 'b> {
    settings: &'b Settings<'b>,
    column: usize,
    separators: &'b [char],
    /// Whether a comma may as well be part of a name as between two.
    is_comma_in_doubt: bool,
    is_title: bool,
    doubts: Tally<'a>,
}

impl<'a, 'b> RoleColumn<'a, 'b> {
    pub fn all(
        header: &Header,
        survey: &Survey,
        settings: &'b Settings,
        roles: &Roles,
    ) -> Result<Vec<Self>> {
        let is_title = |&column: &usize| headings::is_title(&header.keys[column]);
        let stated = settings.role_separators.as_deref();
        // Separators that are stated can be meant for titles only if there is nothing else.
        let splits_titles = settings.version == Version::First
            || stated.is_some() && header.roles.iter().all(is_title);
        let column = |(&column, &has_other_separators): (&usize, &bool)| {
            let is_title = is_title(&column);
            let is_whole = is_title && !splits_titles;
            let is_list = headings::is_list(&header.keys[column]) && !has_other_separators;
            Self {
                settings,
                column,
                separators: if is_whole { &[] } else { stated.unwrap_or(USUAL_SEPARATORS) },
                is_comma_in_doubt: stated.is_none() && !is_list && settings.allows_other_roles(),
                is_title: is_title && stated.is_none(),
                doubts: Tally::default(),
            }
        };
        let columns =
            Vec::from_iter(header.roles.iter().zip(&survey.has_other_separators).map(column));
        if let Some(split) = columns.iter().find(|column| !column.separators.is_empty()) {
            split.check_separators(roles)?;
        }
        Ok(columns)
    }

    /// Beside another role in a cell, such a role would fall apart into new roles that no denial names.
    fn check_separators(&self, roles: &Roles) -> Result<()> {
        let would_split = |role: &String| {
            role.contains(self.separators) && DistinguishedName::parse(role).is_none()
        };
        match roles.names.spellings().iter().position(would_split) {
            Some(role) if self.settings.allows_other_roles() => {
                let role = role as u32;
                let cause =
                    format!("role {} has a separator in its name", roles.names.quoted(role));
                let hint = "set \"staff.role-separators\" to characters that no role has";
                Err(roles.names.name(role).place.error(cause).with_hint(hint))
            }
            _ => Ok(()),
        }
    }

    pub fn read(
        &mut self,
        row: &Rows<'a>,
        user: User,
        organisation: &mut Organisation<'a>,
    ) -> Result<()> {
        let (cell, place) = (row.cell(self.column), row.place_of(self.column));
        refuse_type_name(cell, place)?;
        let allows_others = self.settings.allows_other_roles();
        // A declared role may have a separator in its name.
        let is_one_role = !cell.contains(self.separators)
            || organisation.roles.is_declared(cell) && !DistinguishedName::may_start(cell);
        let separators = if is_one_role { &[] } else { self.separators };
        let items = bracketed(cell).filter(|_| !organisation.roles.is_declared(cell));
        let (mut rest, mut follows_comma, mut is_doubted) = (items.unwrap_or(cell), false, false);
        while !rest.is_empty() {
            if let Some((group, after)) = DistinguishedName::parse_first(rest, separators) {
                let role = organisation.roles.list_group(&group, place, allows_others)?;
                organisation.hold(user, role)?;
                rest = after.trim_start_matches(|c| USUAL_SEPARATORS.contains(&c)).trim_start();
                continue;
            }
            let (part, after) = first_part(rest, separators, items.is_some());
            let precedes_comma = after.starts_with(',');
            if precedes_comma && DistinguishedName::may_start(part) {
                let cause = format!("{} is not a whole distinguished name", quoted(rest));
                return Err(place.error(cause).with_hint("the export may have cut the cell short"));
            }
            let is_declared = || organisation.roles.is_declared(part);
            let is_missing = part.is_empty()
                || self.settings.version >= Version::Second
                    && is_placeholder(part)
                    && !is_declared();
            if !is_missing {
                is_doubted |= self.is_title && part.len() < cell.len()
                    || self.is_comma_in_doubt
                        && items.is_none()
                        && (follows_comma || precedes_comma)
                        && !is_declared();
                let role =
                    organisation.roles.list(&Name::new(place, part.into())?, allows_others)?;
                organisation.hold(user, role)?;
            }
            rest = after.strip_prefix(separators).unwrap_or(after).trim_start();
            follows_comma = precedes_comma;
        }
        if is_doubted && self.settings.version >= Version::Second {
            let cause = format!("{} may be one role or several", quoted(cell));
            return Err(place.error(cause).with_hint(SET_SEPARATORS));
        } else if is_doubted {
            self.doubts.add(place, || {
                format!("{} is read as several roles, but may be one", quoted(cell))
            });
        }
        Ok(())
    }

    pub fn warn(&self) {
        self.doubts.warn(SET_SEPARATORS);
    }
}

const SET_SEPARATORS: &str =
    "set \"staff.role-separators\" to the characters that part roles, or to \"\" if none does";

/// The inside of a list as JSON or Python writes it.
fn bracketed(cell: &str) -> Option<&str> {
    let items = cell.strip_prefix('[')?.strip_suffix(']')?.trim();
    (items.is_empty() || items.starts_with(['"', '\''])).then_some(items)
}

/// The first role of a list, and the list from the separator on.
fn first_part<'t>(list: &'t str, separators: &[char], is_quoted: bool) -> (&'t str, &'t str) {
    let quote = list.chars().next().filter(|quote| is_quoted && matches!(quote, '"' | '\''));
    if let Some((part, rest)) = quote.and_then(|quote| list[1..].split_once(quote)) {
        return (part.trim(), rest.trim_start_matches([',', ' ']));
    }
    let (part, rest) = list.split_at(list.find(separators).unwrap_or(list.len()));
    (part.trim(), rest)
}
