//! The conditions under a group's `where`, each on one attribute.

use super::amount;
use super::organisation::Attributes;
use super::property::{NO_VALUE, Property};
use super::symbols::{Symbols, each};
use crate::format::Result;
use crate::format::document::{Name, Node, Shape};
use crate::format::name_table::Fit;
use crate::format::printable::quoted;
use crate::format::spelling::closest;
use crate::format::text::Place;
use crate::memory;
use crate::model::User;

pub(super) struct Condition<'a> {
    place: Place<'a>,
    /// In quotes.
    attribute: String,
    property: &'a Property<'a>,
    users: &'a Symbols<'a>,
    /// Whether a user who is left out is better off.
    restricts: bool,
    /// For each value, whether it meets the condition.
    is_met: Vec<bool>,
    /// Whether a user without a value does, if the policy says.
    missing: Option<bool>,
}

impl<'a> Condition<'a> {
    pub fn read_all(
        table: Node<'a>,
        attributes: &'a Attributes,
        users: &'a Symbols,
        restricts: bool,
    ) -> Result<Vec<Self>> {
        let mut seen = Vec::new();
        let conditions = each(table.entries()?, |(name, node)| {
            let number = attributes.names.resolve(&name)?;
            if !memory::insert_sorted(&mut seen, number)? {
                return Err(name.place.error(format!("duplicate key {}", quoted(&name.spelling))));
            }
            let (place, attribute) = (name.place, attributes.names.quoted(number));
            let (property, is_met) = (&attributes.properties[number as usize], Vec::new());
            Self { place, attribute, property, users, restricts, is_met, missing: None }.read(node)
        })?;
        match conditions.is_empty() {
            true => Err(table.error("\"where\" has no condition")),
            false => Ok(conditions),
        }
    }

    fn read(mut self, node: Node) -> Result<Self> {
        let keys = ["one-of", "at-least", "at-most", "missing"];
        let fields = (node.shape() == Shape::Table).then(|| node.fields(&keys)).transpose()?;
        let get = |key| fields.as_ref().and_then(|fields| fields.get(key));
        let listed = if fields.is_some() { get("one-of") } else { Some(node) };
        let least = get("at-least").map(Node::number).transpose()?;
        let most = get("at-most").map(Node::number).transpose()?;
        self.missing = get("missing").map(Node::truth).transpose()?;
        let has_bound = least.or(most).is_some();
        let range = least.unwrap_or(f64::MIN)..=most.unwrap_or(f64::MAX);
        if range.is_empty() {
            return Err(node.error("\"at-least\" is above \"at-most\", so no value fits"));
        }
        if listed.is_none() && !has_bound && self.missing != Some(true) {
            return Err(node.error("this condition needs \"one-of\", \"at-least\" or \"at-most\""));
        }

        let values = &self.property.values;
        self.is_met = memory::filled(listed.is_none() && has_bound, values.len() as usize)?;
        if let Some(listed) = listed {
            self.property.check_comparable(&self.attribute)?;
            let is_list = listed.shape() == Shape::List;
            let items = if is_list { listed.items("values")? } else { vec![listed] };
            let names = each(items, Node::label)?;
            names.iter().try_for_each(|name| self.accept(name))?;
            memory::expect(size_of_val(&*names))?;
            self.warn_of_other_spellings(&names);
        }
        for (value, is_met) in (0..).zip(&mut self.is_met).filter(|_| has_bound) {
            let name = values.name(value);
            *is_met &=
                range.contains(&amount::read(&name, self.property.decimal_mark, &self.attribute)?);
        }
        Ok(self)
    }

    fn accept(&mut self, name: &Name) -> Result<()> {
        let values = &self.property.values;
        if name.spelling.is_empty() {
            let hint = "for those who have no value, set \"missing\" to true";
            return Err(name.place.error("the value is empty").with_hint(hint));
        }
        if self.property.is_closed || values.fit(&name.spelling) != Fit::None {
            self.is_met[values.resolve(name)? as usize] = true;
        } else if self.restricts {
            let (attribute, value) = (&self.attribute, quoted(&name.spelling));
            let hint = match closest(&name.spelling, values.spellings()) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None => "if that is right, list it under the attribute's \"values\"".into(),
            };
            name.place
                .warn(format!("nobody's {attribute} is {value}, so this restricts nobody"), hint);
        }
        Ok(())
    }

    /// Warns if a restriction lists a number that some user has in another form.
    fn warn_of_other_spellings(&self, listed: &[Name]) {
        let readings = |text| amount::readings(text, self.property.decimal_mark);
        let mut numbers =
            Vec::from_iter(listed.iter().flat_map(|it| readings(&it.spelling)).map(f64::to_bits));
        numbers.sort_unstable();
        if !self.restricts || self.property.is_closed || numbers.is_empty() {
            return;
        }
        let values = self.property.values.spellings().iter().zip(&self.is_met);
        let mut missed = values.filter(|it| !it.1).map(|it| it.0);
        if let Some(value) = missed
            .find(|text| readings(text).any(|it| numbers.binary_search(&it.to_bits()).is_ok()))
        {
            self.place.warn(
                format!(
                    "the value {} escapes this, being another form of a number that it lists",
                    quoted(value)
                ),
                "to compare numbers, use \"at-least\" and \"at-most\"",
            );
        }
    }

    /// None if the user has no value, and the policy does not say what that means.
    pub fn is_met_by(&self, user: User) -> Option<bool> {
        match self.property.value_of(user) {
            NO_VALUE => self.missing,
            value => Some(self.is_met[value as usize]),
        }
    }

    /// Warns if a restriction names a user whom this condition lets off, which reads as if it did not.
    pub fn warn_of_named(&self, users: &[User]) {
        if let Some(&user) =
            users.iter().find(|&&it| self.restricts && self.is_met_by(it) == Some(false))
        {
            self.place.warn(
                format!("user {} is named here, but escapes by this condition", self.users.quoted(user)),
                "\"where\" narrows the users and roles beside it; to restrict both, leave the user out of the grant",
            );
        }
    }

    /// Warns if it is to the advantage of `user` that a missing value keeps them out of the group.
    pub fn warn_of_missing_value(&self, user: User) {
        if self.restricts {
            let (user, attribute) = (self.users.quoted(user), &self.attribute);
            self.place.warn(
                format!("user {user} has no {attribute}, and so escapes this restriction"),
                "give everybody a value, or set \"missing\" to true or false in this condition",
            );
        }
    }
}
