//! Tries the failures that can matter: a part of the shortest path, then a part of the path that replaces it.
//!
//! A failure that misses the current path changes nothing, so every set of failures that is worse than all its
//! subsets is reached in this way.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Failure, Part, SweepRequest,
    parts::Parts,
    pool::Pool,
    tally::Tally,
    tree::{Outage, Tree},
};
use crate::{
    Result,
    graph::{Distance, INFINITY, Topology, Vertex},
    search::{Guide, Request, Searcher, check_deadline},
};

/// Progress is counted in this many steps per pair.
const STEPS: u64 = 1 << 24;

pub(super) struct Trials<'a> {
    pub(super) graph: Topology<'a>,
    pub(super) guide: &'a Guide,
    pub(super) parts: Parts<'a>,
    pub(super) request: &'a SweepRequest<'a>,
    pub(super) progress: &'a (dyn Fn(f64) + Sync),
    pub(super) done: AtomicU64,
    pub(super) searchers: Pool<Searcher>,
    pub(super) trees: Pool<Tree>,
}

impl Trials<'_> {
    /// Counts one of `shares` equal shares of the work on `pairs` pairs as done.
    fn advance(&self, pairs: usize, shares: usize) {
        let steps = STEPS * pairs as u64 / shares as u64;
        (self.progress)(
            (self.done.fetch_add(steps, Relaxed) + steps) as f64 / (STEPS as f64 * self.request.pairs.len() as f64),
        );
    }

    /// The distance under a failure, and the parts of its path if another may yet fail.
    fn search(&self, (source, target): (Vertex, Vertex), failure: Failure) -> Result<(Distance, Vec<Part>)> {
        let SweepRequest { failed_edges, failed_vertices, deadline, .. } = *self.request;
        check_deadline(deadline)?;
        let (mut edges, mut vertices) = (failed_edges.to_vec(), failed_vertices.to_vec());
        for &part in failure.parts() {
            self.parts.with_outage(part, |outage| {
                edges.extend(outage.edges);
                vertices.extend(outage.vertices);
            });
        }
        let request = Request {
            failed_edges: &edges,
            failed_vertices: &vertices,
            max_stretch: if failure.parts().is_empty() { 1.0 } else { self.request.max_stretch },
            path: failure.parts().len() < 1 + usize::from(self.request.double),
            deadline,
            ..Request::exact(source, target)
        };
        self.searchers.with(|searcher| {
            let (distance, mut parts) = (searcher.run(self.graph, self.guide, &request)?.distance, Vec::new());
            for (&before, &edge) in searcher.path().iter().zip(searcher.path_edges()) {
                self.parts.of_step((before != source).then_some(before), edge, &mut parts);
            }
            Ok((distance, distinct(parts)))
        })
    }

    /// One pair, by a search per failure.
    pub(super) fn by_search(&self, pair: (Vertex, Vertex)) -> Result<Tally> {
        let (before, firsts) = self.search(pair, Failure::default())?;
        let starting_with = |&first: &Part| {
            let (mut tally, (distance, seconds)) = (Tally::new(before), self.search(pair, Failure::single(first))?);
            tally.note(Failure::single(first), distance);
            for failure in seconds.into_iter().map(|second| Failure::double(first, second)) {
                tally.note(failure, self.search(pair, failure)?.0);
            }
            self.advance(1, firsts.len() + 1);
            Ok(tally)
        };
        self.advance(1, firsts.len() + 1);
        firsts.par_iter().map(starting_with).try_reduce(|| Tally::new(before), |one, other| Ok(one.merge(other)))
    }

    /// The pairs of one vertex with each of some distinct others, by mending one tree per failure.
    pub(super) fn by_tree(&self, root: Vertex, leaves: &[Vertex]) -> Result<Vec<Tally>> {
        self.trees.with(|tree| {
            let already = Outage { edges: self.request.failed_edges, vertices: self.request.failed_vertices };
            tree.fit(self.graph);
            tree.switch(already, true);
            let tallies = self.sweep_tree(tree, root, leaves);
            tree.switch(already, false);
            tallies
        })
    }

    fn sweep_tree(&self, tree: &mut Tree, root: Vertex, leaves: &[Vertex]) -> Result<Vec<Tally>> {
        tree.grow(self.graph, root, self.request.deadline, |_, _| false)?;
        let mut tallies: Vec<Tally> = leaves.iter().map(|&leaf| Tally::new(tree.distance(leaf))).collect();
        let slots: FxHashMap<Vertex, usize> = leaves.iter().copied().zip(0..).collect();
        let firsts = self.parts_above(tree, root, leaves.iter().copied());
        for &first in &firsts {
            self.with_failed(tree, first, |tree, mark| {
                let moved = tree.moved_since(mark).filter(|&vertex| !self.parts.is(first, vertex));
                let moved: FxHashMap<Vertex, usize> =
                    moved.filter_map(|leaf| Some((leaf, *slots.get(&leaf)?))).collect();
                moved.iter().for_each(|(&leaf, &slot)| tallies[slot].note(Failure::single(first), tree.distance(leaf)));
                if !self.request.double {
                    return Ok(());
                }
                self.parts_above(tree, root, moved.keys().copied()).into_iter().try_for_each(|second| {
                    self.with_failed(tree, second, |tree, mark| {
                        for leaf in tree.moved_since(mark).filter(|&vertex| !self.parts.is(second, vertex)) {
                            if let Some(&slot) = moved.get(&leaf) {
                                tallies[slot].note(Failure::double(first, second), tree.distance(leaf));
                            }
                        }
                        Ok(())
                    })
                })
            })?;
            self.advance(leaves.len(), firsts.len() + 1);
        }
        self.advance(leaves.len(), firsts.len() + 1);
        Ok(tallies)
    }

    fn with_failed(
        &self,
        tree: &mut Tree,
        part: Part,
        work: impl FnOnce(&mut Tree, usize) -> Result<()>,
    ) -> Result<()> {
        check_deadline(self.request.deadline)?;
        self.parts.with_outage(part, |outage| {
            let mark = tree.fail(self.graph, outage);
            let result = work(tree, mark);
            tree.restore(outage, mark);
            result
        })
    }

    /// The parts of the tree's paths to some leaves.
    fn parts_above(&self, tree: &Tree, root: Vertex, leaves: impl Iterator<Item = Vertex>) -> Vec<Part> {
        let (mut seen, mut parts) = (FxHashSet::default(), Vec::new());
        for mut vertex in leaves.filter(|&leaf| tree.distance(leaf) < INFINITY) {
            while let Some(edge) = tree.up(vertex).filter(|_| seen.insert(vertex)) {
                vertex = self.graph.other_end(edge, vertex);
                self.parts.of_step((vertex != root).then_some(vertex), edge, &mut parts);
            }
        }
        distinct(parts)
    }
}

fn distinct(mut parts: Vec<Part>) -> Vec<Part> {
    parts.sort_unstable();
    parts.dedup();
    parts
}
