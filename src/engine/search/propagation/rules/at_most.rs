//! At most so many blocks over a wide scope: among any one task more, two must share a value.
//!
//! So a clique of that many blocks that are pairwise apart leaves each other block to join one of
//! them. The rule keeps to one clique for as long as it can.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::Variable;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule, request_merge};
use crate::engine::search::state::{Antecedents, Atom, Interest, Partition, Propagated};
use crate::engine::search::tuning::FEW_BLOCKS;

#[derive(Clone, Copy)]
pub(crate) enum Most {
    Given(u32),
    /// As many as there can be if each has at least this many tasks.
    OfSize(u32),
    /// Left in the rule's memo by the search.
    Derived,
}

impl Most {
    pub(super) fn blocks<M: Mask>(self, context: &Context<M>) -> u32 {
        match self {
            Self::Given(most) => most,
            Self::OfSize(least) => context.scope.len() / context.capped(least),
            Self::Derived => context.scratch.memos[context.index].bound,
        }
    }
}

pub(crate) struct AtMost {
    pub layer: usize,
    pub most: Most,
}

impl<M: Mask> Rule<M> for AtMost {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        context.state.isa.count_bits_fast(
            #[inline(always)]
            || self.revise(context),
        )
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let tasks = inference.tag.tasks;
        match inference.literal.map(|literal| literal.atom()) {
            Some(Atom::Same { a, b, .. }) => {
                why.clique(self.layer, tasks & !M::single(a));
                why.apart(self.layer, a, tasks & !M::single(a) & !M::single(b));
            }
            _ => why.clique(self.layer, tasks),
        }
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

impl AtMost {
    #[inline(always)]
    fn revise<M: Mask>(&self, context: &mut Context<M>) -> Propagated<Need> {
        let (most, partition) = (self.most.blocks(context), &context.state.layers[self.layer]);
        let mut blocks = partition.blocks(context.scope);
        if blocks.len() <= most {
            return Ok(Need::Entailed);
        }
        // Clauses meet again only if they name a block by the same task.
        let anchors = &mut context.scratch.memos[context.index].anchors;
        let mut seed = M::EMPTY;
        for anchor in anchors.members() {
            seed |= M::single_if(seed.is_within(partition.apart(anchor)), anchor);
        }
        if seed.len() < most && blocks.len() <= FEW_BLOCKS {
            seed = M::EMPTY;
        }
        blocks = blocks & !partition.whole_blocks(seed) | seed;
        *anchors = greedy_clique(partition, seed, blocks, most);

        let (clique, homes) = (*anchors, Homes::new(partition, *anchors, blocks));
        let options = homes.options(most);
        context.charge(
            32 + 4 * (context.scope.len() + (most - seed.len()) * blocks.len() / 4) as usize,
        )?;
        if options > 1 {
            return Ok(request_merge(
                self.layer,
                self.choose_pair(&homes, blocks, context),
                options,
            ));
        }
        for block in homes.tightest(context.scope).members() {
            let tasks = clique | M::single(block);
            let Some(home) =
                context.state.layers[self.layer].partners(block, clique).members().next()
            else {
                if context.state.layers[self.layer].same(block).meets(clique) {
                    continue;
                }
                context.scratch.task_weights[Variable::new(self.layer, block).index()] += 1.0;
                return context.fail(0, tasks);
            };
            context.state.merge(self.layer, home, block, context.because(0, tasks))?;
        }
        Ok(Need::Quiet)
    }

    /// The heaviest and most opposed of the tightest blocks, and the home that is most like it.
    #[inline(always)]
    fn choose_pair<M: Mask>(
        &self,
        homes: &Homes<M>,
        blocks: M,
        context: &Context<M>,
    ) -> [usize; 2] {
        let (partition, rest) = (&context.state.layers[self.layer], blocks & !homes.clique);
        let (mut block, mut best) = (0, 0.0);
        for task in homes.tightest(blocks).members() {
            let variable = Variable::new(self.layer, task);
            let count = context.state.count(variable) as f32;
            let score = context.scratch.task_weights[variable.index()]
                * (1 + (partition.apart(task) & rest).len()) as f32
                / count.sqrt();
            (block, best) = if score > best { (task, score) } else { (block, best) };
        }
        let (mut home, mut best) = (0, 0);
        for task in partition.partners(block, homes.clique).members() {
            let kinship = 1 + (partition.apart(task) & partition.apart(block) & rest).len();
            (home, best) = if kinship > best { (task, kinship) } else { (home, best) };
        }
        [home, block]
    }
}

/// Grows a clique among some blocks, to at most `most` of them.
#[inline(always)]
pub(crate) fn greedy_clique<M: Mask>(
    partition: &Partition<M>,
    mut clique: M,
    blocks: M,
    most: u32,
) -> M {
    let mut candidates = clique.members().fold(blocks, |rest, task| rest & partition.apart(task));
    while clique.len() < most && !candidates.is_empty() {
        let mut best = (0, candidates.first());
        for task in candidates.members() {
            let degree = (partition.apart(task) & candidates).len();
            best = if degree > best.0 { (degree, task) } else { best };
        }
        clique |= M::single(best.1);
        candidates &= partition.apart(best.1);
    }
    clique
}

/// A clique, whose members are the homes that the other blocks may join.
struct Homes<M> {
    clique: M,
    /// Entry `n` has the other blocks with exactly `n` homes; the last has all with more too.
    by_count: [M; 5],
}

impl<M: Mask> Homes<M> {
    #[inline(always)]
    fn new(partition: &Partition<M>, clique: M, blocks: M) -> Self {
        let mut homes = [blocks, M::EMPTY, M::EMPTY, M::EMPTY, M::EMPTY];
        for task in clique.members() {
            let ([none, one, two, three, more], apart) = (homes, partition.apart(task));
            let near = !apart & !M::single(task);
            homes = [
                none & apart,
                one & apart | none & near,
                two & apart | one & near,
                three & apart | two & near,
                more | three & near,
            ];
        }
        Self { clique, by_count: homes }
    }

    #[inline(always)]
    fn fewest_homes(&self) -> usize {
        self.by_count.iter().take(4).take_while(|blocks| blocks.is_empty()).count()
    }

    #[inline(always)]
    fn tightest(&self, blocks: M) -> M {
        self.by_count[self.fewest_homes()] & blocks
    }

    /// The tightest block has to join a home, or take one of the places that the clique leaves.
    #[inline(always)]
    fn options(&self, most: u32) -> u32 {
        self.fewest_homes() as u32 + most - self.clique.len()
    }
}
