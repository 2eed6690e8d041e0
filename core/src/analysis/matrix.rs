//! Exact distances from many sources to many targets, with and without one set of failures.

use std::time::Instant;

use rayon::prelude::*;

use super::{
    pool::Pool,
    tree::{Outage, Tree},
};
use crate::{
    Result, bail,
    graph::{Distance, EdgeId, Graph, INFINITY, Topology, Vertex},
    search::{Guide, Request, Searcher, check_deadline},
};

/// The most cells in a matrix.
pub const MAX_CELLS: usize = 100_000_000;
/// In a graph this large, a row of a few cells is quicker by one search from both ends per cell.
const LARGE_GRAPH: usize = 10_000;
const FEW_CELLS: usize = 16;

/// Which distances to find. Vertices may repeat.
#[derive(Clone, Copy, Debug, Default)]
pub struct MatrixRequest<'a> {
    /// The vertex of each row.
    pub sources: &'a [Vertex],
    /// The vertex of each column.
    pub targets: &'a [Vertex],
    /// The edges that are down.
    pub failed_edges: &'a [EdgeId],
    /// The vertices that are down.
    pub failed_vertices: &'a [Vertex],
    /// When to give up.
    pub deadline: Option<Instant>,
}

/// Distances row by row, with [`INFINITY`] for disconnected pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// The vertex of each row.
    pub sources: Vec<Vertex>,
    /// The vertex of each column.
    pub targets: Vec<Vertex>,
    /// With the failures.
    pub distances: Vec<Distance>,
    /// With nothing failed.
    pub failure_free: Vec<Distance>,
}

/// Finds a matrix on rayon's threads, by one tree for each vertex of its shorter side.
pub fn matrix(graph: &Graph, guide: &Guide, request: &MatrixRequest) -> Result<Matrix> {
    let MatrixRequest { sources, targets, .. } = *request;
    if sources.len().saturating_mul(targets.len()) > MAX_CELLS {
        let (rows, columns) = (sources.len(), targets.len());
        bail!(Limit, "{rows} × {columns} distances are past the limit of {MAX_CELLS}. Split the sources");
    }
    [sources, targets, request.failed_vertices].concat().iter().try_for_each(|&vertex| graph.require_vertex(vertex))?;
    request.failed_edges.iter().try_for_each(|&edge| graph.require_edge(edge))?;
    let transposed = targets.len() < sources.len();
    let (roots, leaves) = if transposed { (targets, sources) } else { (sources, targets) };
    let rows = Rows::new(graph.topology()?, guide, request, leaves);
    let (pool, mut cells) = (Pool::default(), vec![[INFINITY; 2]; roots.len() * leaves.len()]);
    cells
        .par_chunks_mut(leaves.len().max(1))
        .zip(roots)
        .with_max_len(1)
        .try_for_each(|(row, &root)| pool.with(|scratch| rows.fill(scratch, root, row)))?;
    let cell = |at: usize| cells[if transposed { at % roots.len() * leaves.len() + at / roots.len() } else { at }];
    let [failure_free, distances] = [0, 1].map(|which| (0..cells.len()).map(|at| cell(at)[which]).collect());
    Ok(Matrix { sources: sources.to_vec(), targets: targets.to_vec(), distances, failure_free })
}

#[derive(Default)]
struct Scratch {
    searcher: Searcher,
    tree: Tree,
    /// Whether a settled vertex's failure-free path meets a failure.
    broken: Vec<bool>,
}

/// What all rows share.
struct Rows<'a> {
    graph: Topology<'a>,
    guide: &'a Guide,
    request: &'a MatrixRequest<'a>,
    leaves: &'a [Vertex],
    is_leaf: Vec<bool>,
    distinct_leaves: usize,
    edge_failed: Vec<bool>,
    vertex_failed: Vec<bool>,
}

fn flags(len: usize, positions: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut flags = vec![false; len];
    positions.for_each(|position| flags[position] = true);
    flags
}

impl<'a> Rows<'a> {
    fn new(graph: Topology<'a>, guide: &'a Guide, request: &'a MatrixRequest<'a>, leaves: &'a [Vertex]) -> Self {
        let of_vertices =
            |vertices: &[Vertex]| flags(graph.vertex_count(), vertices.iter().map(|vertex| vertex.index()));
        let (is_leaf, vertex_failed) = (of_vertices(leaves), of_vertices(request.failed_vertices));
        let edge_failed = flags(graph.edge_count(), request.failed_edges.iter().map(|edge| edge.index()));
        let distinct_leaves = is_leaf.iter().filter(|&&is_leaf| is_leaf).count();
        Self { graph, guide, request, leaves, is_leaf, distinct_leaves, edge_failed, vertex_failed }
    }

    /// Fills in each cell's distance without the failures, then with them.
    fn fill(&self, scratch: &mut Scratch, root: Vertex, row: &mut [[Distance; 2]]) -> Result<()> {
        check_deadline(self.request.deadline)?;
        if self.leaves.len() > FEW_CELLS || self.graph.vertex_count() < LARGE_GRAPH {
            return self.fill_by_tree(scratch, root, row);
        }
        let (MatrixRequest { failed_edges, failed_vertices, deadline, .. }, searcher) =
            (*self.request, &mut scratch.searcher);
        for (cell, &leaf) in row.iter_mut().zip(self.leaves) {
            let free = Request { path: true, deadline, ..Request::exact(root, leaf) };
            *cell = [searcher.run(self.graph, self.guide, &free)?.distance; 2];
            if searcher.path_edges().iter().any(|&edge| self.edge_failed[edge])
                || searcher.path().iter().any(|&vertex| self.vertex_failed[vertex])
            {
                let failed = Request { failed_edges, failed_vertices, known_lower: cell[0], path: false, ..free };
                cell[1] = searcher.run(self.graph, self.guide, &failed)?.distance;
            }
        }
        Ok(())
    }

    /// Grows a tree as far as the last leaf, then a second as far as the last leaf whose path was broken.
    fn fill_by_tree(
        &self,
        Scratch { tree, broken, .. }: &mut Scratch,
        root: Vertex,
        row: &mut [[Distance; 2]],
    ) -> Result<()> {
        let (graph, deadline) = (self.graph, self.request.deadline);
        tree.fit(graph);
        broken.clear();
        broken.resize(graph.vertex_count(), false);
        let (mut missing, mut rerouted) = (self.distinct_leaves, 0usize);
        tree.grow(graph, root, deadline, |vertex, up| {
            broken[vertex] = self.vertex_failed[vertex]
                || up.is_some_and(|edge| self.edge_failed[edge] || broken[graph.other_end(edge, vertex)]);
            missing -= usize::from(self.is_leaf[vertex]);
            rerouted += usize::from(self.is_leaf[vertex] && broken[vertex] && !self.vertex_failed[vertex]);
            missing == 0
        })?;
        row.iter_mut().zip(self.leaves).for_each(|(cell, &leaf)| *cell = [tree.distance(leaf); 2]);
        let outage = Outage { edges: self.request.failed_edges, vertices: self.request.failed_vertices };
        tree.switch(outage, true);
        let grown = tree.grow(graph, root, deadline, |vertex, _| {
            rerouted -= usize::from(self.is_leaf[vertex] && broken[vertex]);
            rerouted == 0
        });
        tree.switch(outage, false);
        for (cell, &leaf) in row.iter_mut().zip(self.leaves).filter(|(_, leaf)| broken[**leaf]) {
            cell[1] = tree.distance(leaf);
        }
        grown
    }
}
