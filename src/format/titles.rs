//! The names that a model shows for its tasks, beside their ids. They may be blank, or repeat.

use super::name_table::{Fit, NameTable};
use super::spelling::folded;
use crate::model::NameIndex;

/// A longer name is a description.
const MAX_TITLE_BYTES: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Titles {
    spellings: Vec<String>,
    folded: Vec<String>,
    /// Whether each stands for its own task and no other.
    is_unique: Vec<bool>,
}

impl Titles {
    pub fn new(names: &NameTable, titles: impl Iterator<Item = String>) -> Self {
        let short =
            |title: String| if title.len() > MAX_TITLE_BYTES { String::new() } else { title };
        let spellings = Vec::from_iter(titles.map(short));
        let folded = spellings.iter().map(|it| folded(it).into_owned()).collect();
        let mut this = Self { spellings, folded, is_unique: Vec::new() };
        let is_unique = |(number, title): (u32, &String)| {
            this.fit(title) == Fit::One(number)
                && [Fit::None, Fit::One(number)].contains(&names.fit(title))
        };
        this.is_unique = (0..).zip(&this.spellings).map(is_unique).collect();
        this
    }

    pub fn spellings(&self) -> impl Iterator<Item = &String> + Clone {
        self.spellings.iter().filter(|it| !it.is_empty())
    }

    pub fn fit(&self, spelling: &str) -> Fit {
        if self.folded.is_empty() {
            return Fit::None;
        }
        let key = folded(spelling);
        let mut fitting = (0..).zip(&self.folded).filter(|it| *it.1 == key && !key.is_empty());
        match (fitting.next(), fitting.next()) {
            (Some(first), Some(second)) => Fit::Several(first.0, second.0),
            (first, _) => first.map_or(Fit::None, |it| Fit::One(it.0)),
        }
    }
}

/// Names, which come first in a look-up, and their titles.
#[derive(Debug)]
pub(super) struct Titled {
    pub names: NameTable,
    pub titles: Titles,
}

impl NameIndex for Titled {
    fn spellings(&self) -> &[String] {
        self.names.spellings()
    }

    fn find(&self, spelling: &str) -> Option<u32> {
        match (self.names.fit(spelling), &self.titles) {
            (Fit::One(number), _) => Some(number),
            (Fit::None, titles) => titles.fit(spelling).only(),
            _ => None,
        }
    }

    fn is_ambiguous(&self, spelling: &str) -> bool {
        matches!(self.names.fit(spelling), Fit::Several(..))
    }

    fn title(&self, number: u32) -> Option<&str> {
        let (place, titles) = (number as usize, &self.titles);
        let title = titles.spellings.get(place).filter(|_| titles.is_unique[place])?;
        (*title != self.names.spellings()[place]).then_some(title)
    }
}
