//! Roles: those that the policy declares, those that its staff list adds, and who holds them.

use super::directory::Directory;
use super::distinguished::DistinguishedName;
use super::inheritance::{Inheritance, Role, parents_first};
use super::lookalikes::{lookalikes, odd_letter};
use super::symbols::{Symbols, each};
use crate::bits::TaskSet;
use crate::format::document::{Name, Node};
use crate::format::name_table::Fit;
use crate::format::spelling::unknown;
use crate::format::text::Place;
use crate::format::{Diagnostic, Result};
use crate::memory;
pub(super) use crate::model::Holding;

const MAX_ROLES: u32 = 1_000_000;

pub(super) struct Roles<'a> {
    pub names: Symbols<'a>,
    /// The roles before this one are the policy's own.
    pub declared: Role,
    /// All that a role inherits comes before anything is inherited from it.
    pub inheritances: Vec<Inheritance>,
    /// Whether any word in a staff list passes for a role, though the policy did not ask for that.
    pub are_unchecked: bool,
    directory: Directory<'a>,
    /// The holdings before this one are of the policy's own users.
    pub first_listed: usize,
    /// For each role, whether anyone holds it or an heir.
    is_held: Vec<bool>,
    /// For each role, another that has its name within it: a group, a path, or a title.
    namesakes: Vec<Option<Role>>,
    /// For each role, another that looks like it, and that only the staff list has.
    lookalikes: Vec<Option<Role>>,
}

impl<'a> Roles<'a> {
    pub fn read(section: &[Node<'a>]) -> Result<Self> {
        let (mut names, mut directory) =
            (Symbols::new("role", MAX_ROLES), Directory::new(MAX_ROLES));
        let settings = names.define_section(section)?;
        (0..names.len()).try_for_each(|role| directory.declare(&names.name(role), role))?;
        let (inheritances, is_held, namesakes, lookalikes) = Default::default();
        let mut roles = Self {
            declared: names.len(),
            names,
            inheritances,
            are_unchecked: false,
            directory,
            first_listed: usize::MAX,
            is_held,
            namesakes,
            lookalikes,
        };
        let parents = each(settings, |settings| {
            let Some(settings) = settings else { return Ok(Vec::new()) };
            let fields = settings.fields(&["description", "inherits"])?;
            each(fields.list("inherits", "roles")?, |parent| roles.resolve(&parent.name()?))
        })?;
        roles.inheritances = parents_first(&roles.names, &parents)?;
        Ok(roles)
    }

    /// A role that the policy names.
    pub fn resolve(&self, name: &Name) -> Result<Role> {
        if self.names.fit(&name.spelling) != Fit::None {
            return self.names.resolve(name);
        }
        let whole = self.directory.by_whole_name(&name.spelling);
        whole.or(self.directory.by_common_name(name)?).ok_or_else(|| {
            let known = self.directory.common_names().iter().chain(self.names.spellings());
            name.place.locate(unknown("role", &name.spelling, known))
        })
    }

    pub fn is_declared(&self, spelling: &str) -> bool {
        self.names.find(spelling).is_some_and(|role| role < self.declared)
    }

    /// A role that the staff list names.
    pub fn list(&mut self, name: &Name<'a, '_>, allows_others: bool) -> Result<Role> {
        if allows_others {
            self.names.intern(name)
        } else {
            self.names.resolve(name).map_err(closed)
        }
    }

    /// A group that the staff list names.
    pub fn list_group(
        &mut self,
        group: &DistinguishedName,
        place: Place<'a>,
        allows_others: bool,
    ) -> Result<Role> {
        let names = &mut self.names;
        self.directory.list(group, place, |whole| {
            if !allows_others && names.find(&format!("CN={}", group.name)).is_none() {
                names.resolve(&Name::new(place, group.name.as_str().into())?).map_err(closed)?;
            }
            names.intern_by_letters(whole)
        })
    }

    /// Once all users are read, gives each group's members the role that stands for it.
    pub fn finish(&mut self, holdings: &mut Vec<Holding>) -> Result<()> {
        let count = self.names.len() as usize;
        self.is_held = memory::filled(false, count)?;
        self.namesakes = memory::filled(None, count)?;
        let listed = self.first_listed.min(holdings.len())..holdings.len();
        holdings[listed.clone()].iter().for_each(|held| self.is_held[held.role as usize] = true);

        // A group may be declared both with and without "CN=".
        let mut aliases = memory::filled([None; 2], count)?;
        for role in 0..self.names.len() {
            let name = self.names.name(role);
            match (self.directory.by_common_name(&name), self.is_held[role as usize]) {
                // The list has this word as a role of its own, such as a department.
                (_, true) => self.namesakes[role as usize] = self.directory.first_bearer(&name),
                (group, false) => {
                    let slot = usize::from(name.spelling.contains('='));
                    group?.inspect(|&group| aliases[group as usize][slot] = Some(role));
                }
            }
        }
        for at in listed {
            let Holding { user, role } = holdings[at];
            for role in aliases[role as usize].into_iter().flatten() {
                memory::push(holdings, Holding { user, role })?;
            }
        }
        self.find_names_in_titles();
        self.find_lookalikes(&aliases)?;
        holdings.iter().for_each(|held| self.is_held[held.role as usize] = true);
        for &Inheritance { heir, parent } in self.inheritances.iter().rev() {
            self.is_held[parent as usize] |= self.is_held[heir as usize];
        }
        Ok(())
    }

    /// A group looks like whatever its common name looks like.
    fn find_lookalikes(&mut self, aliases: &[[Option<Role>; 2]]) -> Result<()> {
        let (count, common_names) = (self.names.len(), self.directory.common_names());
        let role_at = |place: u32| {
            let Some(common) = place.checked_sub(count) else { return place };
            let group = self.directory.bearer(common);
            let alias = aliases[group as usize].into_iter().flatten().next();
            alias.or_else(|| self.names.find(&common_names[common as usize])).unwrap_or(group)
        };
        self.lookalikes = memory::filled(None, count as usize)?;
        for (one, other) in lookalikes(self.names.spellings().iter().chain(common_names))? {
            let [one, other] = [one, other].map(role_at);
            let (first, later) = (one.min(other), one.max(other));
            if first != later && later >= self.declared {
                self.lookalikes[first as usize].get_or_insert(later);
                if first >= self.declared {
                    self.lookalikes[later as usize] = Some(first);
                }
            }
        }
        Ok(())
    }

    fn find_names_in_titles(&mut self) {
        for title in self.declared..self.names.len() {
            let spelling = &self.names.spellings()[title as usize];
            if DistinguishedName::parse(spelling).is_some() {
                continue;
            }
            let parts = spelling.split([',', ';', '|', '\n', '/', '&', '\\', '@', '=']);
            let parts = parts.filter(|part| part.len() < spelling.len());
            for role in parts.filter_map(|part| self.names.find(part)).filter(|&it| it != title) {
                self.namesakes[role as usize].get_or_insert(title);
            }
        }
    }

    /// A role that `list` names. If its holders lose something, a misspelling would let one of them off.
    pub fn named_for(&self, name: &Name, is_restriction: bool, list: Place) -> Result<Role> {
        let role = self.resolve(name)?;
        self.warn_of_gaps(name, role, is_restriction);
        if is_restriction && self.are_unchecked {
            let role = self.names.quoted(role);
            let cause = format!("a misspelling of {role} in the staff list would escape this");
            let hint = "list every role under \"roles\", or set \"staff.other-roles\" to true";
            return Err(list.error(cause).with_hint(hint));
        }
        Ok(role)
    }

    /// Warns if a role that the policy names may miss those for whom it is meant.
    fn warn_of_gaps(&self, name: &Name, role: Role, is_restriction: bool) {
        let quoted = self.names.quoted(role);
        let namesake =
            self.namesakes[role as usize].filter(|&it| is_restriction && it >= self.declared);
        if let Some(other) = self.lookalikes[role as usize].or(namesake) {
            let odd = odd_letter([role, other].map(|it| &*self.names.spellings()[it as usize]));
            let other = self.names.quoted(other);
            name.place.warn(
                format!("this names the role {quoted}, but not the holders of {other}{odd}"),
                "declare that role under \"roles\", and name it here too if it is meant",
            );
        } else if is_restriction && !self.is_held[role as usize] {
            name.place.warn(
                format!("nobody holds the role {quoted}, so this restricts nobody"),
                "see that the staff list spells it so, in a column that \"staff.columns\" reads",
            );
        }
    }

    /// Adds to each role's tasks those of all that it inherits.
    pub fn pass_down(&self, tasks: &mut [TaskSet]) {
        for &Inheritance { heir, parent } in &self.inheritances {
            tasks[heir as usize] |= tasks[parent as usize];
        }
    }
}

fn closed(problem: Diagnostic) -> Diagnostic {
    let near = problem.hint().unwrap_or_default().to_owned();
    problem.with_hint(format!("{near} (to allow any role, set \"staff.other-roles\")"))
}
