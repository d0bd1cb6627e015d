//! The values that each variable can still take.
//!
//! The tasks of a block have equal dense sets, and often share one. The sets lie on a stack, and one is copied to the top
//! when a level first changes it, so the sets of the root stay as they were.

use super::stack::{self, OUT_OF_MEMORY};
use super::trail::{ROOT, TrailIndex};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, Encoding, LINE_BITS, Value, Variable, lines_for};
use crate::engine::search::kernel::Line;
use crate::error::Result;
use crate::memory;

const UNFIXED: Value = Value::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Domain {
    /// Where its set is.
    start: u32,
    width: u32,
    pub count: u32,
    /// The value whose literal has been asserted, and where. That may lag behind `count`.
    pub fixed: Value,
    pub fixed_at: TrailIndex,
    /// The last event that took values from this very variable.
    pub last_loss: TrailIndex,
    /// The level that last saved it, and unless that is 0, where its set was at the root.
    saved_at: u32,
    root: u32,
}

/// How far the stacks reached when a level began.
#[derive(Clone, Copy)]
pub(super) struct Height {
    saved: usize,
    frozen: usize,
}

pub(super) struct Domains {
    heads: Vec<Domain>,
    /// Where the set of each variable is before any merge.
    homes: Vec<u32>,
    lines: Vec<Line>,
    /// The sets below this belong to earlier levels.
    frozen: usize,
    level: u32,
    saved: Vec<(Variable, Domain)>,
}

impl Domains {
    pub fn new<M: Mask>(encoding: &Encoding<M>, levels: usize) -> Result<Self> {
        let widths = encoding.sizes().map(|size| if size == 0 { 0 } else { lines_for(size) });
        let (end, used) = (widths.clone().sum(), widths.clone().filter(|&it| it > 0).count());
        let mut lines = stack::reserved::<Line>((levels + 1) * end)?;
        lines.try_reserve_exact(end)?;
        lines.resize(end, Line::default());
        let homes = widths
            .clone()
            .scan(0, |next, width| Some(std::mem::replace(next, *next + width as u32)));
        Ok(Self {
            heads: memory::collected(
                widths.map(|width| Domain { width: width as u32, ..Domain::default() }),
            )?,
            homes: memory::collected(homes)?,
            lines,
            frozen: 0,
            level: 0,
            saved: stack::reserved(levels * used)?,
        })
    }

    /// Takes over the domains of another search. Both are at their roots.
    pub fn copy_from(&mut self, other: &Self) {
        self.heads.copy_from_slice(&other.heads);
        self.lines.copy_from_slice(&other.lines);
    }

    /// Gives a variable a set of its own with this many values, which the caller writes.
    pub fn reset(&mut self, variable: Variable, count: u32) -> &mut [Line] {
        let (head, start) = (&mut self.heads[variable.index()], self.homes[variable.index()]);
        *head = Domain { start, count, fixed: UNFIXED, fixed_at: ROOT, last_loss: ROOT, ..*head };
        &mut self.lines[start as usize..][..head.width as usize]
    }

    #[inline(always)]
    pub fn head(&self, variable: Variable) -> &Domain {
        &self.heads[variable.index()]
    }

    #[inline(always)]
    pub fn get(&self, variable: Variable) -> &[Line] {
        self.of_width(variable, self.head(variable).width as usize)
    }

    /// As `get`, where the caller knows the width.
    #[inline(always)]
    pub fn of_width(&self, variable: Variable, width: usize) -> &[Line] {
        let start = self.head(variable).start as usize;
        &self.lines[start..start + width]
    }

    #[inline(always)]
    pub fn has(&self, variable: Variable, value: Value) -> bool {
        let line = self.head(variable).start as usize + value as usize / LINE_BITS;
        std::slice::from_ref(&self.lines[line]).has(value % LINE_BITS as Value)
    }

    /// The domain as it was before any decision.
    #[inline(always)]
    pub fn at_root(&self, variable: Variable) -> &[Line] {
        let head = self.head(variable);
        let start = if head.saved_at == 0 { head.start } else { head.root };
        &self.lines[start as usize..][..head.width as usize]
    }

    /// Saves a head for this level, and lends it out to be changed.
    #[inline(always)]
    pub fn edit_head(&mut self, variable: Variable) -> Result<&mut Domain, Stop> {
        let head = &mut self.heads[variable.index()];
        if head.saved_at != self.level {
            stack::push(&mut self.saved, (variable, *head))?;
            head.root = if head.saved_at == 0 { head.start } else { head.root };
            head.saved_at = self.level;
        }
        Ok(head)
    }

    /// Lends out a head and its set. The rest of the block has to be given that set afterwards.
    #[inline(always)]
    pub fn edit(&mut self, variable: Variable) -> Result<(&mut Domain, &mut [Line]), Stop> {
        let Domain { start, width, .. } = *self.edit_head(variable)?;
        let (head, start, width) =
            (&mut self.heads[variable.index()], start as usize, width as usize);
        if start < self.frozen {
            head.start = u32::try_from(self.lines.len()).or(Err(OUT_OF_MEMORY))?;
            self.lines.try_reserve(width).or(Err(OUT_OF_MEMORY))?;
            match width {
                1 => self.lines.push(self.lines[start]),
                _ => self.lines.extend_from_within(start..start + width),
            }
        }
        let start = head.start as usize;
        Ok((head, &mut self.lines[start..][..width]))
    }

    /// Keeps in one domain the `count` values that another has too.
    #[inline(always)]
    pub fn intersect(
        &mut self,
        variable: Variable,
        other: Variable,
        count: u32,
    ) -> Result<(), Stop> {
        let Domain { start, width, .. } = *self.edit(variable)?.0;
        let other = self.head(other).start;
        for line in 0..width {
            let other = self.lines[(other + line) as usize];
            self.lines[(start + line) as usize].retain(&other);
        }
        self.heads[variable.index()].count = count;
        Ok(())
    }

    /// Gives a variable the set of another.
    #[inline(always)]
    pub fn share(&mut self, variable: Variable, owner: Variable) -> Result<(), Stop> {
        let Domain { start, count, .. } = *self.head(owner);
        let head = self.edit_head(variable)?;
        (head.start, head.count) = (start, count);
        Ok(())
    }

    /// Starts a level.
    pub fn save(&mut self) -> Height {
        self.level += 1;
        Height {
            saved: self.saved.len(),
            frozen: std::mem::replace(&mut self.frozen, self.lines.len()),
        }
    }

    /// Undoes the top level.
    pub fn undo(&mut self, height: Height) {
        for (variable, head) in self.saved.drain(height.saved..) {
            self.heads[variable.index()] = head;
        }
        self.lines.truncate(self.frozen);
        (self.frozen, self.level) = (height.frozen, self.level - 1);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.saved[..]) + size_of_val(&self.lines[..])
    }
}
