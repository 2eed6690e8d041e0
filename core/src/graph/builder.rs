//! Collects vertices and edges into a [`Graph`].

use super::{
    Adjacency, EdgeId, Graph, GraphParts, MAX_EDGES, MAX_VERTICES, MAX_WEIGHT, Scale, Vertex,
    names::{NameList, Names, plain_number},
};
use crate::{Result, bail, storage::Array};

/// Makes a [`Graph`] from named vertices and weighted, undirected edges.
#[derive(Clone, Default)]
pub struct GraphBuilder {
    names: NameList,
    labels: Vec<(u32, Box<str>)>,
    positions: Vec<[f32; 2]>,
    geographic: bool,
    ends: Vec<[Vertex; 2]>,
    weights: Vec<f64>,
    edge_names: Vec<(u32, Box<str>)>,
    groups: NameList,
    members: Vec<(u32, EdgeId)>,
}

impl GraphBuilder {
    /// An empty graph.
    pub fn new() -> Self {
        Self::default()
    }

    /// The vertex with this name, which is added if it is new.
    pub fn add_vertex(&mut self, name: &str) -> Result<Vertex> {
        if self.names.len() == MAX_VERTICES && self.names.find(name).is_none() {
            bail!(Limit, "the graph has more than the limit of {MAX_VERTICES} vertices. Split it");
        }
        self.names.intern(name).map(Vertex::new)
    }

    /// Adds an edge, beside any that already join the two. A self loop shortens no path, and gives `None`.
    pub fn add_edge(&mut self, one: Vertex, other: Vertex, weight: f64) -> Result<Option<EdgeId>> {
        if !(0.0..=MAX_WEIGHT).contains(&weight) {
            bail!(Input, "the weight {weight:?} is not a number from 0 to {MAX_WEIGHT:e}. Correct it");
        }
        if one.max(other).index() >= self.names.len() {
            bail!(Input, "an end of this edge is a vertex of another graph. Use the vertices from add_vertex");
        }
        if self.ends.len() == MAX_EDGES {
            bail!(Limit, "the graph has more than the limit of {MAX_EDGES} edges. Split it");
        }
        if one == other {
            return Ok(None);
        }
        self.ends.push([one, other]);
        self.weights.push(weight);
        Ok(Some(EdgeId::new(self.ends.len() as u32 - 1)))
    }

    /// Puts an edge in a shared-risk group, whose edges fail together. An edge may be in several.
    pub fn add_to_group(&mut self, group: &str, edge: EdgeId) -> Result<()> {
        if edge.index() >= self.ends.len() {
            bail!(Input, "this edge belongs to another graph. Use the edges from add_edge");
        }
        self.members.push((self.groups.intern(group)?, edge));
        Ok(())
    }

    /// The vertex with this name, if it has been added.
    #[doc(hidden)]
    pub fn find_vertex(&self, name: &str) -> Option<Vertex> {
        self.names.find(name).map(Vertex::new)
    }

    /// The name of a vertex from [`Self::add_vertex`].
    #[doc(hidden)]
    pub fn name(&self, vertex: Vertex) -> &str {
        self.names.get(vertex.index())
    }

    /// The number of vertices so far.
    #[doc(hidden)]
    pub fn vertex_count(&self) -> usize {
        self.names.len()
    }

    /// Gives a vertex a second name, which need not be unique.
    #[doc(hidden)]
    pub fn set_label(&mut self, vertex: Vertex, label: &str) {
        self.labels.push((vertex.index() as u32, label.into()));
    }

    /// Places a vertex for drawing: x or longitude, then y or latitude.
    #[doc(hidden)]
    pub fn set_position(&mut self, vertex: Vertex, position: [f64; 2]) {
        self.positions.resize(self.positions.len().max(vertex.index() + 1), [f32::NAN; 2]);
        self.positions[vertex] = position.map(|coordinate| coordinate as f32);
    }

    /// Says whether positions are degrees of longitude and latitude.
    #[doc(hidden)]
    pub fn set_geographic(&mut self, geographic: bool) {
        self.geographic = geographic;
    }

    /// Gives an edge the id that it has in the input. See [`Graph::edge`] for how these meet positions.
    #[doc(hidden)]
    pub fn set_edge_name(&mut self, edge: EdgeId, name: &str) {
        self.edge_names.push((edge.index() as u32, name.into()));
    }

    /// The finished graph.
    pub fn build(mut self) -> Result<Graph> {
        let (vertices, edges) = (self.names.len(), self.ends.len());
        if vertices == 0 {
            bail!(Input, "the graph has no vertices. Give it at least one");
        }
        if !self.positions.is_empty() {
            self.positions.resize(vertices, [f32::NAN; 2]);
        }
        let (group_first, group_edges) = group_lists(self.groups.len(), self.members);
        let scale = Scale::choose(vertices, &self.ends, &self.weights);
        Ok(Graph(std::sync::Arc::new(GraphParts {
            adjacency: Adjacency::new(vertices, self.ends, |edge| scale.to_units(self.weights[edge])),
            scale,
            names: self.names.finish(),
            labels: Names::sparse(vertices, self.labels)?,
            positions: self.positions.into(),
            geographic: self.geographic,
            numeric_edge_names: self.edge_names.iter().any(|entry| plain_number(&entry.1).is_some()),
            edge_names: Names::sparse(edges, self.edge_names)?,
            groups: self.groups.finish(),
            group_first,
            group_edges,
        })))
    }
}

/// Where each group's edges start, and those edges.
pub(super) fn group_lists(groups: usize, mut members: Vec<(u32, EdgeId)>) -> (Array<u32>, Array<EdgeId>) {
    members.sort_unstable();
    members.dedup();
    let before = |group: u32| members.partition_point(|member| member.0 < group) as u32;
    let first: Vec<u32> = (0..=groups as u32).map(before).collect();
    (first.into(), members.iter().map(|member| member.1).collect::<Vec<_>>().into())
}
