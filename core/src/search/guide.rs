//! What an index stores to speed up searches, and how much of it suits a graph.

use super::forest::Forest;
use crate::{
    Result,
    graph::Topology,
    storage::{FileWriter, Sections},
};

/// How much a [`Guide`] holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct GuideShape {
    /// The number of landmarks, whose distances give lower bounds. With none, searches are plain.
    pub landmarks: usize,
    /// How many of the landmarks also keep their shortest-path trees, which give paths without a search.
    pub trees: usize,
}

impl GuideShape {
    /// The shape that suits a graph, within the budget if that allows any guide at all.
    pub fn choose(_graph: Topology, _byte_budget: u64) -> Self {
        Self::default()
    }

    /// About the size of the guide.
    pub fn bytes(&self, graph: Topology) -> u64 {
        Forest::bytes(graph)
    }

    /// Roughly how long one core takes to write it.
    pub fn seconds(&self, graph: Topology) -> f64 {
        1e-7 * (graph.vertex_count() + graph.edge_count()) as f64
    }

    /// About the most memory in use while it is written, the graph aside.
    pub fn memory(&self, graph: Topology) -> u64 {
        (20 * graph.vertex_count() + 20 * graph.edge_count()) as u64
    }
}

/// What searches read beside the graph. The default is empty, and leaves them plain.
#[derive(Clone, Default)]
pub struct Guide {
    pub(super) forest: Forest,
}

impl Guide {
    /// Builds a guide in memory.
    pub fn build(graph: Topology, _shape: &GuideShape) -> Self {
        Self { forest: Forest::build(graph) }
    }

    /// Builds a guide and writes it as sections. The bytes depend only on the graph and the shape.
    pub fn write(graph: Topology, shape: &GuideShape, file: &mut FileWriter) -> Result<()> {
        Self::build(graph, shape).forest.write(file)
    }

    /// Reads in place what [`Self::write`] wrote for a graph of this size.
    pub fn read(file: &mut Sections, vertices: usize, edges: usize) -> Result<Self> {
        Ok(Self { forest: Forest::read(file, vertices, edges)? })
    }
}
