//! The worst single or double failure for each of many pairs.

use std::{cmp::Reverse, sync::Mutex, time::Instant};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Harm, PairReport, Part, PartKind,
    parts::Parts,
    pool::{Pool, lock},
    tally::Tally,
    trials::Trials,
};
use crate::{
    Result, bail,
    graph::{EdgeId, Graph, Vertex},
    search::Guide,
};

/// The most vertices in a graph whose pairs can all be swept at once.
pub const MAX_ALL_PAIRS_VERTICES: usize = 1000;

/// What to sweep.
#[derive(Clone, Copy, Debug)]
pub struct SweepRequest<'a> {
    /// The pairs. One that repeats, in either direction, is swept and reported once.
    pub pairs: &'a [(Vertex, Vertex)],
    /// What fails.
    pub kind: PartKind,
    /// Whether two parts may fail together.
    pub double: bool,
    /// Edges that are down throughout.
    pub failed_edges: &'a [EdgeId],
    /// Vertices that are down throughout.
    pub failed_vertices: &'a [Vertex],
    /// Above 1, worst distances may be too long by this factor. Cuts are exact regardless.
    pub max_stretch: f64,
    /// The most cuts to list per pair.
    pub listed_cuts: usize,
    /// When to give up.
    pub deadline: Option<Instant>,
}

impl Default for SweepRequest<'_> {
    /// An exact sweep of single edges over no pairs, which lists every cut.
    fn default() -> Self {
        Self {
            pairs: &[],
            kind: PartKind::Edges,
            double: false,
            failed_edges: &[],
            failed_vertices: &[],
            max_stretch: 1.0,
            listed_cuts: usize::MAX,
            deadline: None,
        }
    }
}

/// What a sweep found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sweep {
    /// What failed.
    pub kind: PartKind,
    /// A report per pair, in the order asked.
    pub pairs: Vec<PairReport>,
    /// The parts that do any harm, worst first.
    pub ranking: Vec<(Part, Harm)>,
}

/// Every pair of different vertices, once.
pub fn all_pairs(graph: &Graph) -> Result<Vec<(Vertex, Vertex)>> {
    let count = graph.vertex_count();
    if count > MAX_ALL_PAIRS_VERTICES {
        bail!(
            Limit,
            "the graph has {count} vertices, and all pairs are swept only up to {MAX_ALL_PAIRS_VERTICES}. \
             Name the pairs that matter with --pair or --pairs"
        );
    }
    let vertex = |position: usize| Vertex::new(position as u32);
    Ok((0..count).flat_map(|one| (one + 1..count).map(move |other| (vertex(one), vertex(other)))).collect())
}

/// Sweeps on rayon's threads, which tell `progress` the share of the work that is done.
pub fn sweep(graph: &Graph, guide: &Guide, request: &SweepRequest, progress: &(dyn Fn(f64) + Sync)) -> Result<Sweep> {
    if !(1.0..f64::INFINITY).contains(&request.max_stretch) {
        bail!(Options, "the stretch {} is not a number of at least 1. Use 1 for exact results", request.max_stretch);
    }
    let ends = request.pairs.iter().map(|pair| pair.0.max(pair.1));
    ends.chain(request.failed_vertices.iter().copied()).try_for_each(|vertex| graph.require_vertex(vertex))?;
    request.failed_edges.iter().try_for_each(|&edge| graph.require_edge(edge))?;
    let (mut pairs, mut seen) = (request.pairs.to_vec(), FxHashSet::default());
    pairs.retain(|&(one, other)| seen.insert((one.min(other), one.max(other))));
    let trials = Trials {
        graph: graph.topology()?,
        guide,
        parts: Parts::new(graph, request.kind)?,
        request: &SweepRequest { pairs: &pairs, ..*request },
        progress,
        done: 0.into(),
        searchers: Pool::default(),
        trees: Pool::default(),
    };
    let results = Mutex::new((FxHashMap::default(), vec![None; pairs.len()]));
    let finish = |at: usize, tally: Tally| {
        let (harms, reports) = &mut *lock(&results);
        reports[at] = Some(tally.finish(pairs[at], request.listed_cuts, harms));
    };
    rooted(&pairs).par_chunk_by(|one, other| one.0 == other.0).try_for_each(|star| {
        // A tree per failure pays once enough pairs share it.
        if star.len() < graph.vertex_count().isqrt().max(4) {
            return star
                .par_iter()
                .try_for_each(|&(.., at)| trials.by_search(pairs[at]).map(|tally| finish(at, tally)));
        }
        let tallies = trials.by_tree(star[0].0, &star.iter().map(|pair| pair.1).collect::<Vec<_>>())?;
        star.iter().zip(tallies).for_each(|(&(.., at), tally)| finish(at, tally));
        Ok(())
    })?;
    let (harms, reports) = std::mem::take(&mut *lock(&results));
    let mut ranking: Vec<_> = harms.into_iter().collect();
    ranking.sort_unstable_by_key(|&(part, harm)| (Reverse(harm), part));
    Ok(Sweep { kind: request.kind, pairs: reports.into_iter().flatten().collect(), ranking })
}

/// Each pair as its end that is in more pairs, its other end and its position; sorted.
fn rooted(pairs: &[(Vertex, Vertex)]) -> Vec<(Vertex, Vertex, usize)> {
    let mut counts = FxHashMap::<Vertex, usize>::default();
    pairs.iter().flat_map(|&pair| <[Vertex; 2]>::from(pair)).for_each(|end| *counts.entry(end).or_default() += 1);
    let orient = |(&(one, other), at)| if counts[&one] >= counts[&other] { (one, other, at) } else { (other, one, at) };
    let mut rooted: Vec<_> = pairs.iter().zip(0..).map(orient).collect();
    rooted.sort_unstable();
    rooted
}

/// Sweeps one pair, in place of the request's own.
pub fn worst_failure(
    graph: &Graph,
    guide: &Guide,
    pair: (Vertex, Vertex),
    request: &SweepRequest,
) -> Result<PairReport> {
    Ok(sweep(graph, guide, &SweepRequest { pairs: &[pair], ..*request }, &|_| {})?.pairs.remove(0))
}
