//! The moves of tokens through a net.
//!
//! A move that takes no time is made before any other, and such moves in one fixed order. That
//! loses no order of the human tasks, and saves most states.

use super::net::{Behaviour, Catcher, Exits, Id, Net};
use crate::format::Result;

/// The node of each token. Sorted.
pub(super) type Tokens = Vec<u16>;

/// Takes the tokens after a move, and the instance of the task that was done in it, if any.
pub(super) type Reached<'a> = dyn FnMut(Option<u8>, Tokens) -> Result<()> + 'a;

pub(super) fn moves(net: &Net, tokens: &[u16], reached: &mut Reached) -> Result<()> {
    let mut mover = Mover { net, tokens, reached, has_moved: false };
    let nodes = || tokens.chunk_by(|one, other| one == other).map(|same| Id::from(same[0]));
    // A loop of automatic tasks must not keep the tokens that it sends off from moving.
    let is_wait = |&id: &Id| matches!(net.nodes[id].kind, Behaviour::Wait { .. });
    for id in nodes().filter(|id| !is_wait(id)).chain(nodes().filter(is_wait)) {
        mover.pass(id)?;
        if mover.has_moved {
            return Ok(());
        }
    }
    nodes().try_for_each(|id| mover.cut_short(id))?;
    if mover.has_moved { Ok(()) } else { nodes().try_for_each(|id| mover.wait(id)) }
}

struct Mover<'a, 'b> {
    net: &'a Net<'a>,
    tokens: &'a [u16],
    reached: &'a mut Reached<'b>,
    has_moved: bool,
}

impl Mover<'_, '_> {
    /// The moves that take no time, and leave all other tokens where they are.
    fn pass(&mut self, id: Id) -> Result<()> {
        let node = &self.net.nodes[id];
        match &node.kind {
            Behaviour::Pass => self.leave(None, self.without(id), &node.exits),
            Behaviour::Wait { .. } if !node.is_timed => {
                self.leave(None, self.without(id), &node.exits)
            }
            Behaviour::Inlet(join) => self.join(*join),
            Behaviour::Entry(starts) if !self.has(id + 1) => {
                self.leave(None, self.with(self.without(id), [id + 1]), starts)
            }
            Behaviour::Scope if !self.tokens.iter().any(|&it| node.inner.contains(&it.into())) => {
                self.leave(None, self.without(id), &node.exits)
            }
            Behaviour::Spawner(branch) => {
                if self.tokens.iter().any(|&it| branch.binary_search(&it.into()).is_ok()) {
                    return Ok(());
                }
                self.leave(None, self.tokens.to_vec(), &node.exits)?;
                self.arrive(None, self.without(id))
            }
            _ => Ok(()),
        }
    }

    fn join(&mut self, id: Id) -> Result<()> {
        let node = &self.net.nodes[id];
        let Behaviour::Join { inlets, upstream } = &node.kind else { return Ok(()) };
        let filled = || inlets.iter().copied().filter(|&inlet| self.has(inlet));
        let is_ready = match upstream {
            None => filled().count() == inlets.len(),
            // It waits for each token that can still come, unless that one is for its next round.
            Some(upstream) => {
                let filled = filled().fold(0, |all, inlet| all | upstream[inlet]);
                let mut leads = self.tokens.iter().map(|&it| upstream[Id::from(it)]);
                leads.all(|inlets| inlets == 0 || inlets & filled != 0)
            }
        };
        if !is_ready {
            return Ok(());
        }
        let mut rest = self.tokens.to_vec();
        filled().for_each(|inlet| take(&mut rest, inlet));
        self.leave(None, rest, &node.exits)
    }

    /// The moves that take no time, and end others.
    fn cut_short(&mut self, id: Id) -> Result<()> {
        let node = &self.net.nodes[id];
        match node.kind {
            Behaviour::Terminate(scope) => self.arrive(None, self.emptied(scope)),
            Behaviour::Raise { host, catcher } => self.interrupt(host, catcher),
            Behaviour::Throw(signal) => {
                // Engines differ on whether an error that nothing catches ends the other branches.
                if signal.kind != "escalation" {
                    self.arrive(None, Vec::new())?;
                }
                self.leave(None, self.without(id), &node.exits)
            }
            _ => Ok(()),
        }
    }

    /// The moves that take time.
    fn wait(&mut self, id: Id) -> Result<()> {
        let node = &self.net.nodes[id];
        match node.kind {
            Behaviour::Human(place) => self.leave(Some(place), self.without(id), &node.exits)?,
            Behaviour::Wait { .. } => self.leave(None, self.without(id), &node.exits)?,
            _ => {}
        }
        let is_interrupted = node.catchers.iter().any(|it| it.is_inner && self.has(it.node + 1));
        let catchers = node.catchers.iter().filter(|it| it.is_spontaneous);
        catchers
            .filter(|it| !(it.is_inner && is_interrupted))
            .try_for_each(|&it| self.interrupt(id, it))
    }

    fn interrupt(&mut self, host: Id, catcher: Catcher) -> Result<()> {
        let mut rest = self.emptied(host);
        if !catcher.is_inner {
            take(&mut rest, host);
        }
        self.arrive(None, self.with(rest, [catcher.node]))
    }

    fn leave(&mut self, done: Option<u8>, rest: Tokens, exits: &Exits) -> Result<()> {
        let (rest, options) = (self.with(rest, exits.always.iter().copied()), &exits.options);
        if exits.may_take_several {
            // The limit on states ends this long before 63 options are used up.
            for picks in 1..1u64 << options.len().min(63) {
                let picked =
                    options.iter().take(63).enumerate().filter(|it| picks >> it.0 & 1 != 0);
                self.arrive(done, self.with(rest.clone(), picked.map(|it| *it.1)))?;
            }
        } else {
            options.iter().try_for_each(|&it| self.arrive(done, self.with(rest.clone(), [it])))?;
        }
        if options.is_empty() || exits.default.is_some() {
            self.arrive(done, self.with(rest, exits.default))?;
        }
        Ok(())
    }

    fn arrive(&mut self, done: Option<u8>, tokens: Tokens) -> Result<()> {
        self.has_moved = true;
        (self.reached)(done, tokens)
    }

    fn has(&self, id: Id) -> bool {
        self.tokens.binary_search(&(id as u16)).is_ok()
    }

    fn without(&self, id: Id) -> Tokens {
        let mut rest = self.tokens.to_vec();
        take(&mut rest, id);
        rest
    }

    fn emptied(&self, scope: Id) -> Tokens {
        let inner = &self.net.nodes[scope].inner;
        self.tokens.iter().copied().filter(|&it| !inner.contains(&it.into())).collect()
    }

    fn with(&self, mut tokens: Tokens, more: impl IntoIterator<Item = Id>) -> Tokens {
        for id in more {
            match tokens.binary_search(&(id as u16)) {
                Ok(_) if matches!(self.net.nodes[id].kind, Behaviour::Spawner(_)) => {}
                Ok(place) | Err(place) => tokens.insert(place, id as u16),
            }
        }
        tokens
    }
}

fn take(tokens: &mut Tokens, id: Id) {
    if let Ok(place) = tokens.binary_search(&(id as u16)) {
        tokens.remove(place);
    }
}
