//! What an index stores to speed up searches, and how much of it suits a graph.

use super::{
    forest::{Forest, components},
    landmarks::{Landmarks, MOST_LANDMARKS},
    placement::place,
    rows::LANES,
};
use crate::{
    Result,
    graph::Topology,
    storage::{FileWriter, Sections},
};

/// Below this many vertices, a plain search takes microseconds.
const SMALL: usize = 1000;
/// Below this many vertices, more than 32 landmarks gain nothing.
const MEDIUM: usize = 50_000;
/// Landmarks pay where the middle half of the vertices spreads over this many breadth-first levels.
const LONG_PATHS: u32 = 5;
/// A guide is larger than this only to have any landmarks and trees at all.
const USUAL_BYTES: u64 = 400_000_000;
/// Counts of landmarks and trees, best first.
const SHAPES: [(usize, usize); 8] = [(64, 64), (48, 48), (32, 32), (32, 24), (32, 16), (16, 16), (16, 8), (16, 0)];

/// How much a [`Guide`] holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct GuideShape {
    /// The number of landmarks, whose distances give lower bounds: a multiple of 16. With none, searches are plain.
    pub landmarks: usize,
    /// How many of the landmarks also keep their shortest-path trees, which give paths with little or no search.
    pub trees: usize,
    /// Decides where the landmarks go.
    pub seed: u64,
}

impl GuideShape {
    /// The shape that suits a graph and fits the budget. The smallest has no landmarks, whatever the budget.
    pub fn choose(graph: Topology, byte_budget: u64) -> Self {
        if graph.vertex_count() < SMALL || level_spread(graph) < LONG_PATHS {
            return Self::default();
        }
        let suits = |shape: &Self| {
            let bytes = shape.bytes(graph);
            bytes <= byte_budget
                && (bytes <= USUAL_BYTES || shape.landmarks == LANES)
                && (graph.vertex_count() >= MEDIUM || shape.landmarks <= 32)
        };
        SHAPES.map(|(landmarks, trees)| Self { landmarks, trees, seed: 0 }).into_iter().find(suits).unwrap_or_default()
    }

    /// About the size of the guide.
    pub fn bytes(&self, graph: Topology) -> u64 {
        // A tree takes 4 bytes per vertex and 8 per leaf, and about 3 vertices in 10 are leaves.
        Forest::bytes(graph) + (graph.vertex_count() * (40 * self.landmarks + 64 * self.trees) / 10) as u64
    }

    /// Roughly how long one core takes to write it.
    pub fn seconds(&self, graph: Topology) -> f64 {
        let per_landmark = if graph.is_unit() { 6e-8 } else { 1.3e-7 };
        (1e-7 + per_landmark * self.landmarks as f64) * (graph.vertex_count() + graph.edge_count()) as f64
    }

    /// About the most memory in use while it is written, the graph aside.
    pub fn memory(&self, graph: Topology) -> u64 {
        let per_vertex = if self.landmarks == 0 { 8 } else { 56 };
        self.bytes(graph) + (per_vertex * graph.vertex_count() + 16 * graph.edge_count()) as u64
    }
}

/// The number of breadth-first levels between the first and third quartile of the largest component.
fn level_spread(graph: Topology) -> u32 {
    let mut levels = vec![0u32; graph.vertex_count()];
    let (components, order) =
        components(graph, |vertex, edge| levels[vertex] = levels[graph.other_end(edge, vertex)] + 1);
    let largest = order.chunk_by(|&one, &other| components[one] == components[other]).max_by_key(|part| part.len());
    largest.map_or(0, |order| levels[order[order.len() * 3 / 4]] - levels[order[order.len() / 4]])
}

/// What searches read beside the graph. The default is empty, and leaves them plain.
#[derive(Clone, Default)]
pub struct Guide {
    pub(super) forest: Forest,
    pub(super) landmarks: Landmarks,
}

impl Guide {
    /// Builds a guide in memory.
    pub fn build(graph: Topology, shape: &GuideShape) -> Self {
        let landmarks = match shape.landmarks.min(MOST_LANDMARKS).next_multiple_of(LANES) {
            0 => Landmarks::default(),
            count => place(graph, count, shape.trees.min(count), shape.seed),
        };
        Self { forest: Forest::build(graph), landmarks }
    }

    /// Builds a guide and writes it as sections. The bytes depend only on the graph and the shape.
    pub fn write(graph: Topology, shape: &GuideShape, file: &mut FileWriter) -> Result<()> {
        let guide = Self::build(graph, shape);
        guide.forest.write(file)?;
        guide.landmarks.write(file)
    }

    /// Reads in place what [`Self::write`] wrote for a graph of this size.
    pub fn read(file: &mut Sections, vertices: usize, edges: usize) -> Result<Self> {
        Ok(Self { forest: Forest::read(file, vertices, edges)?, landmarks: Landmarks::read(file, vertices)? })
    }
}
