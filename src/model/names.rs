//! What tasks and users are called.

use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::memory;
use std::borrow::Cow;
use std::sync::Arc;

/// Names that a policy defines, with its way of comparing them.
#[cfg(feature = "formats")]
pub(crate) trait NameIndex:
    std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe
{
    fn spellings(&self) -> &[String];

    /// The name that is spelled just so, or else the only one that fits.
    fn find(&self, spelling: &str) -> Option<u32>;

    /// Whether several names fit, and none is spelled just so.
    fn is_ambiguous(&self, spelling: &str) -> bool;

    /// A second name, for people.
    fn title(&self, _number: u32) -> Option<&str> {
        None
    }
}

/// The names that one case has for users whom the policy no longer has.
#[derive(Debug)]
pub(super) struct Leavers {
    pub first: u32,
    pub names: Vec<String>,
}

impl Leavers {
    pub fn name(&self, user: u32) -> Option<&str> {
        self.names.get(user.checked_sub(self.first)? as usize).map(String::as_str)
    }
}

#[derive(Debug)]
pub(super) enum Names {
    /// A letter and a number from 1, as in the paper: `s1`, `u7`.
    Numbered {
        letter: char,
        count: u32,
    },
    Given {
        names: Vec<String>,
        in_name_order: Vec<u32>,
    },
    /// The declared tasks, and after them the second and later instances of some: `approve#2`.
    WithInstances {
        tasks: Arc<Names>,
        instance_sets: Vec<TaskSet>,
    },
    #[cfg(feature = "formats")]
    Indexed(Box<dyn NameIndex>),
}

impl Names {
    pub fn given(what: &str, names: Vec<String>, count: u32) -> Result<Self> {
        if names.len() != count as usize {
            let given = names.len();
            return Err(Error::invalid(format!("{given} names were given for {count} {what}s")));
        }
        let mut in_name_order = memory::collected(0..count)?;
        in_name_order.sort_unstable_by_key(|&number| &names[number as usize]);
        let name = |place: usize| &names[in_name_order[place] as usize];
        if let Some(place) = (1..names.len()).find(|&place| name(place - 1) == name(place)) {
            return Err(Error::invalid(format!("two {what}s are named {:?}", name(place))));
        }
        Ok(Self::Given { names, in_name_order })
    }

    pub fn with_instances(tasks: Arc<Self>, instance_sets: &[TaskSet]) -> Result<Self> {
        let all = Self::WithInstances { tasks, instance_sets: instance_sets.to_vec() };
        let names =
            (0..instance_sets.len() as u32).filter_map(|place| Some((place, all.name(place)?)));
        match names.into_iter().find(|(place, name)| all.find(name) != Some(*place)) {
            Some((_, name)) => Err(Error::invalid(format!(
                "a task is named {name:?}, as is an instance of a task with a count: rename it"
            ))),
            None => Ok(all),
        }
    }

    pub fn name(&self, number: u32) -> Option<Cow<'_, str>> {
        match self {
            Self::Numbered { letter, count } => {
                (number < *count).then(|| format!("{letter}{}", number + 1).into())
            }
            Self::Given { names, .. } => names.get(number as usize).map(Cow::from),
            Self::WithInstances { tasks, .. } => tasks.name(number).or_else(|| {
                let (task, rank) = self.further_instance(number)?;
                Some(format!("{}#{rank}", tasks.name(task)?).into())
            }),
            #[cfg(feature = "formats")]
            Self::Indexed(index) => index.spellings().get(number as usize).map(Cow::from),
        }
    }

    /// For the second or a later instance of a task, that task and the instance's rank from 2 up.
    pub fn further_instance(&self, number: u32) -> Option<(u32, u32)> {
        let Self::WithInstances { instance_sets, .. } = self else { return None };
        let instances = instance_sets.get(number as usize)?;
        let rank = (instances & TaskSet::prefix(number as usize + 1)).len();
        (rank > 1).then(|| (instances.first() as u32, rank))
    }

    pub fn title(&self, number: u32) -> Option<&str> {
        match self {
            Self::WithInstances { tasks, instance_sets } => {
                tasks.title(instance_sets.get(number as usize)?.first() as u32)
            }
            #[cfg(feature = "formats")]
            Self::Indexed(index) => index.title(number),
            _ => None,
        }
    }

    #[cfg(feature = "formats")]
    pub fn is_ambiguous(&self, name: &str) -> bool {
        matches!(self, Self::Indexed(index) if index.is_ambiguous(name))
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        match self {
            Self::Numbered { letter, count } => {
                let digits = name.strip_prefix([*letter, letter.to_ascii_uppercase()])?;
                let number: u32 = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
                (1..=*count).contains(&number).then(|| number - 1)
            }
            Self::Given { names, in_name_order } => {
                let place = in_name_order.binary_search_by_key(&name, |&n| &names[n as usize]);
                place.ok().map(|place| in_name_order[place])
            }
            Self::WithInstances { tasks, instance_sets } => tasks.find(name).or_else(|| {
                let (task, rank) = name.rsplit_once('#')?;
                let mut instance_sets = instance_sets[tasks.find(task)? as usize].members();
                Some(instance_sets.nth(rank.parse::<usize>().ok()?.checked_sub(1)?)? as u32)
            }),
            #[cfg(feature = "formats")]
            Self::Indexed(index) => index.find(name),
        }
    }
}
