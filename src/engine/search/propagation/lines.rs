//! A hierarchy of values, in which one may have several managers. A set moves up or down it in
//! place, by a pass for each level, so lines that meet again cost nothing extra.

use crate::bits::Lists;
use crate::engine::search::encoding::{Dense, Value};
use crate::engine::search::kernel::Line;
use crate::engine::{Budget, Stop};
use crate::memory;
use crate::model::hierarchy;
use std::ops::RangeInclusive;

pub(crate) struct Lines {
    managers: Lists<Value>,
    /// Every value, after its managers.
    top_down: Vec<Value>,
    levels: RangeInclusive<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Lines {
    pub(super) fn new(managers: Lists<Value>, levels: RangeInclusive<u32>) -> crate::Result<Self> {
        let mut top_down = memory::reserved(managers.len())?;
        hierarchy::visit_top_down(managers.len(), |it| managers.get(it), |it| top_down.push(it))?;
        Ok(Self { managers, top_down, levels })
    }

    /// Makes `set` the values that are the wanted number of levels above, or below, one of `from`.
    pub(super) fn follow(
        &self,
        direction: Direction,
        from: &[Line],
        set: &mut [Line],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        set.copy_from_slice(from);
        for passes in 0..*self.levels.end() {
            budget.spend(1 + self.top_down.len() as u64 / 8)?;
            let keeps = passes >= *self.levels.start();
            // A pass against the direction moves by one level, and one along it all the way.
            let is_all_the_way = keeps && *self.levels.end() == u32::MAX;
            let step = |has_grown, &value| has_grown | self.step(direction, value, keeps, set);
            let has_grown = match (direction == Direction::Down) == is_all_the_way {
                true => self.top_down.iter().fold(false, step),
                false => self.top_down.iter().rfold(false, step),
            };
            if is_all_the_way || !has_grown {
                break;
            }
        }
        Ok(())
    }

    /// Moves the set along the lines from `value` to its managers, and says whether that added any.
    #[inline(always)]
    fn step(&self, direction: Direction, value: Value, keeps: bool, set: &mut [Line]) -> bool {
        let was_in = set.has(value);
        if was_in && !keeps {
            *set.word_mut(value / 64) &= !(1 << (value % 64));
        }
        let managers = || self.managers.get(value as usize).iter();
        let add = |set: &mut [Line], value| {
            let is_new = !set.has(value);
            set.add(value);
            is_new
        };
        match direction {
            Direction::Up => was_in && managers().fold(false, |any, &it| any | add(set, it)),
            Direction::Down => managers().any(|&it| set.has(it)) && add(set, value),
        }
    }
}
