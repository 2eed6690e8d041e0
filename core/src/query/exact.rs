//! Answers from a covering in which each edge is its own colour, so that the subgraph read is G-F itself.

use multiversion::multiversion;

use super::{Bounds, bunch::Pair, reduce::Question};
use crate::{
    Result,
    covering::{ColourSet, Column},
    graph::Vertex,
    index::Shards,
    shard::{Cell, Centre, Layout, Patch, Subgraph},
};

/// The subgraphs of a column under the non-empty subsets of a set.
#[inline(always)]
pub(super) fn subgraphs<'a>(
    layout: &'a Layout,
    column: Column,
    set: &'a ColourSet,
) -> impl Iterator<Item = Subgraph> + 'a {
    (1..1 << set.len()).map(move |mask| layout.subgraph(column, set.subset(mask, layout.colour_bits)))
}

/// The ends whose patches a question needs. With one level, the source's row holds the whole answer.
#[inline(always)]
pub(super) fn ends_read<'a>(layout: &Layout, question: &'a Question) -> &'a [Vertex] {
    &question.ends[..layout.shape.level_ends.len().min(2)]
}

/// Where patches come from: the local shards, or the replies of servers.
pub(super) trait Patches<'a> {
    /// The patches of [`ends_read`] in one subgraph. Called for each of [`subgraphs`] in turn.
    fn patches<const ENDS: usize>(&mut self, subgraph: Subgraph, ends: [Vertex; ENDS]) -> Result<[Patch<'a>; ENDS]>;
}

impl<'a> Patches<'a> for &'a Shards {
    #[inline(always)]
    fn patches<const ENDS: usize>(&mut self, subgraph: Subgraph, ends: [Vertex; ENDS]) -> Result<[Patch<'a>; ENDS]> {
        let (shard, mut patches) = (self.owner(Column::new(0), subgraph)?, [Patch::EMPTY; ENDS]);
        for (patch, end) in patches.iter_mut().zip(ends) {
            *patch = shard.patch(&self.layout, subgraph, end)?;
        }
        Ok(patches)
    }
}

/// Bounds on the distance in the kernel, within the index's stretch of each other.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+avx2+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2", "aarch64+neon"))]
pub(super) fn bounds<'a, K: Centre, C: Cell>(
    shards: &Shards,
    question: &Question,
    patches: &mut impl Patches<'a>,
    pair: &mut Pair,
) -> Result<Bounds> {
    let layout = &shards.layout;
    if layout.stretch() == 1 {
        return one_cell::<K, C>(shards, question, patches);
    }
    let [source, target] = &mut pair.bunches;
    source.start(shards, question.ends[0])?;
    target.start(shards, question.ends[1])?;
    for subgraph in subgraphs(layout, Column::new(0), &question.failed) {
        let [of_source, of_target] = patches.patches(subgraph, question.ends)?;
        source.apply::<C>(layout, of_source);
        target.apply::<C>(layout, of_target);
    }
    Ok(pair.estimate::<K, C>(layout).within(layout.stretch()))
}

/// With one level every vertex is a centre, so the distance is one cell of the source's row.
#[inline(always)]
fn one_cell<'a, K: Centre, C: Cell>(
    shards: &Shards,
    question: &Question,
    patches: &mut impl Patches<'a>,
) -> Result<Bounds> {
    let [source, target] = question.ends;
    let in_row = |row: &[u8]| Some(C::read_from_prefix(row.get(target.index() * size_of::<C>()..)?).ok()?.0);
    let (base, position) = shards.base(source)?;
    let mut cell = in_row(base.top(position)?).unwrap_or(C::NONE);
    for subgraph in subgraphs(&shards.layout, Column::new(0), &question.failed) {
        let [patch] = patches.patches(subgraph, [source])?;
        let entries = patch.entries.typed::<K, C>();
        let listed = entries.binary_search_by_key(&(target.index() as u32), |&entry| entry.centre.into());
        cell = cell.max(listed.map(|at| entries[at].cell).ok().or_else(|| in_row(patch.dense)).unwrap_or_default());
    }
    Ok(Bounds::exactly(cell.widen()))
}
