//! A staff list: users with their roles, attributes and managers, in CSV as spreadsheets and
//! identity systems export it. A user may have one row, or one for each role held.

mod code_page;
mod finder;
mod foreign;
mod full_name;
mod header;
mod headings;
mod identity;
mod manager_cells;
mod managers;
mod role_cells;
mod rows;
mod settings;
mod status;
mod survey;
mod tally;

pub(super) use settings::Settings;

use super::organisation::Organisation;
use super::placeholder::refuse_type_name;
use super::symbols::Symbols;
use crate::format::printable::quoted;
use crate::format::text::Text;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::{MAX_USERS, User};
use full_name::FullNameColumns;
use header::Header;
use identity::Identities;
use managers::Managers;
use role_cells::RoleColumn;
use rows::Rows;
use settings::Choice;
use status::Statuses;
use survey::{Survey, is_identifier};

/// No more than there may be users, so that too many are refused before any is stored.
const MAX_LINES: u32 = MAX_USERS;

pub(super) fn read<'a>(
    text: &'a Text<'a>,
    settings: &Settings,
    needs_managers: bool,
    organisation: &mut Organisation<'a>,
) -> Result<()> {
    if text.line_at(text.content.len().saturating_sub(1)) > MAX_LINES {
        let cause = format!("the staff list has more lines than the limit of {MAX_LINES}");
        return Err(Diagnostic::new(cause).in_source(text.name).too_large());
    }
    foreign::refuse_other_formats(text)?;
    let guess = code_page::check_guess(text, settings, organisation);
    let outcome = read_rows(text, settings, needs_managers, organisation);
    // A wrong guess does no harm in columns that are not read.
    if guess.is_err() && (outcome.is_err() || code_page::has_foreign_names(text, organisation)) {
        return guess;
    }
    outcome.inspect(|()| code_page::warn_of_names(text, organisation))
}

fn read_rows<'a>(
    text: &'a Text<'a>,
    settings: &Settings,
    needs_managers: bool,
    organisation: &mut Organisation<'a>,
) -> Result<()> {
    let (mut header, rows) = finder::find(text, settings)?;
    let survey = Survey::take(rows.fork(), &mut header, settings);
    organisation.users.reserve(survey.users)?;
    organisation.roles.are_unchecked = !settings.declares_roles && settings.other_roles.is_none();
    organisation.roles.first_listed = organisation.holdings.len();
    let first_user = organisation.users.len();
    let reader = Reader {
        header: &header,
        first_user,
        keeps_placeholder: survey.keeps_placeholder,
        full_name: FullNameColumns::new(&header),
        statuses: Statuses::new(&header, settings),
        identities: Identities::new(&header, settings, first_user),
        roles: RoleColumn::all(&header, &survey, settings, &organisation.roles)?,
        managers: Managers::new(&header, settings, needs_managers),
    };
    reader.read(rows, organisation)?;
    if header.managers.is_empty() && matches!(settings.manager, Choice::Usual) {
        organisation.listed_managers = None;
    }
    Ok(())
}

struct Reader<'a, 'b> {
    header: &'b Header,
    /// The users before this one are defined in the policy.
    first_user: User,
    keeps_placeholder: bool,
    full_name: FullNameColumns,
    statuses: Statuses<'a, 'b>,
    identities: Identities<'a, 'b>,
    roles: Vec<RoleColumn<'a, 'b>>,
    managers: Managers<'a, 'b>,
}

impl<'a> Reader<'a, '_> {
    fn read(mut self, mut rows: Rows<'a>, organisation: &mut Organisation<'a>) -> Result<()> {
        let header_place = rows.place();
        while rows.advance()? {
            rows.check_quotes()?;
            if !self.header.is_repeated_by(&rows)? {
                self.row(&rows, organisation)?;
            }
        }
        let Organisation { users, inactive, listed_managers, .. } = organisation;
        if users.len() == self.first_user {
            let problem = header_place.error("the staff list has a header, but no users");
            return Err(problem.with_hint("the export may have failed"));
        }
        self.statuses.check_letters()?;
        self.identities.finish(users, &self.statuses.is_active)?;
        *listed_managers = Some(self.managers.resolve(users, &self.identities, self.first_user)?);
        for (user, _) in (self.first_user..).zip(&self.statuses.is_active).filter(|it| !it.1) {
            memory::push(inactive, user)?;
        }
        self.statuses.warn();
        self.roles.iter().for_each(RoleColumn::warn);
        Ok(())
    }

    fn row(&mut self, row: &Rows<'a>, organisation: &mut Organisation<'a>) -> Result<()> {
        self.header.check_width(row)?;
        self.statuses.check_kind(row)?;
        let user = self.user(row, &mut organisation.users)?;
        self.identities.read(row, user)?;
        if let Some(names) = &mut organisation.full_names {
            names.add(user, &self.full_name.read(row))?;
        }
        self.statuses.read(row, (user - self.first_user) as usize)?;
        for column in &mut self.roles {
            column.read(row, user, organisation)?;
        }
        let properties = organisation.attributes.properties.iter_mut();
        for (property, column) in properties.zip(&self.header.attributes) {
            if let Some(column) = *column {
                refuse_type_name(row.cell(column), row.place_of(column))?;
                property.set(user, &row.name(column)?)?;
            }
        }
        self.managers.read(row, user)
    }

    fn user(&self, row: &Rows<'a>, users: &mut Symbols<'a>) -> Result<User> {
        let name = row.name(self.header.user)?;
        if !is_identifier(&name.spelling) {
            let heading = quoted(&self.header.headings[self.header.user]);
            let cause = match name.spelling.is_empty() {
                true => format!("the column {heading} is empty, so the row names no user"),
                false => format!("{} under {heading} identifies nobody", quoted(&name.spelling)),
            };
            let hint = "remove the row, or give a column that names everybody as \"user\" under \
                        \"staff.columns\"";
            if !self.keeps_placeholder {
                return Err(name.place.error(cause).with_hint(hint));
            }
            name.place.warn(cause, hint);
        }
        let user = users.intern_by_letters(&name)?;
        // Two spellings may be two people, whose roles must not be pooled.
        match user >= self.first_user && users.name(user).spelling == name.spelling {
            true => Ok(user),
            false => Err(users.duplicate(&name, user)),
        }
    }
}
