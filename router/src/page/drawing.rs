//! A part of the graph, as the page receives it.

use std::collections::HashMap;

use byway_core::{
    Result,
    graph::{EdgeId, Graph, Topology, Vertex},
};
use serde_json::{Value, json};

use super::geometry::Point;

/// The most vertices in a graph that is drawn whole, and the most failures that are marked.
pub const MOST_VERTICES: usize = 5_000;
/// The most links in a graph that is drawn whole.
pub const MOST_LINKS: usize = 20_000;

/// Some vertices and edges, numbered in the order in which they were added. Callers bound how many they add.
#[derive(Default)]
pub struct Drawing {
    pub vertices: Vec<Vertex>,
    /// Each edge, with the numbers of its ends.
    pub links: Vec<(EdgeId, [usize; 2])>,
    vertex_numbers: HashMap<Vertex, usize>,
    link_numbers: HashMap<EdgeId, usize>,
}

impl Drawing {
    pub fn has(&self, vertex: Vertex) -> bool {
        self.vertex_numbers.contains_key(&vertex)
    }

    pub fn vertex(&mut self, vertex: Vertex) -> usize {
        *self.vertex_numbers.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() - 1
        })
    }

    /// Adds an edge and its ends.
    pub fn link(&mut self, graph: Topology, edge: EdgeId) -> usize {
        let ends = graph.ends[edge].map(|end| self.vertex(end));
        *self.link_numbers.entry(edge).or_insert_with(|| {
            self.links.push((edge, ends));
            self.links.len() - 1
        })
    }

    /// The JSON, with each vertex where the whole graph's `points` put it.
    pub fn on_atlas(&self, graph: &Graph, points: &[Point]) -> Result<Value> {
        self.to_json(graph, self.vertices.iter().map(|&vertex| points[vertex]))
    }

    /// The JSON, given a position for each vertex of the drawing.
    pub fn to_json(&self, graph: &Graph, points: impl Iterator<Item = Point>) -> Result<Value> {
        let vertices = self.vertices.iter().zip(points).map(|(&vertex, [x, y])| {
            let mut fields = describe_vertex(graph, vertex)?;
            (fields["x"], fields["y"]) = (x.into(), y.into());
            Ok(fields)
        });
        let links = self.links.iter().map(|&(edge, ends)| {
            let mut fields = describe_link(graph, edge)?;
            fields["ends"] = json!(ends);
            Ok(fields)
        });
        let (vertices, links) = (vertices.collect::<Result<Value>>()?, links.collect::<Result<Value>>()?);
        Ok(Value::from_iter([("vertices", vertices), ("links", links)]))
    }
}

pub fn describe_vertex(graph: &Graph, vertex: Vertex) -> Result<Value> {
    let name = graph.name(vertex)?;
    Ok(json!({"name": name, "label": graph.label(vertex)?.filter(|label| *label != name)}))
}

/// A link is number `lane` of the `lanes` that join its ends.
fn describe_link(graph: &Graph, edge: EdgeId) -> Result<Value> {
    let (topology, [one, other]) = (graph.topology()?, graph.ends(edge)?);
    let parallel = graph.edges_between(one, other)?;
    Ok(json!({
        "id": graph.edge_name(edge)?,
        "weight": graph.scale().to_f64(topology.weight(edge)),
        "lane": parallel.partition_point(|&own| own < edge),
        "lanes": parallel.len(),
    }))
}

/// A link outside any drawing, with its ends in place.
pub fn describe_link_fully(graph: &Graph, edge: EdgeId) -> Result<Value> {
    let mut fields = describe_link(graph, edge)?;
    fields["ends"] = graph.ends(edge)?.into_iter().map(|end| describe_vertex(graph, end)).collect::<Result<_>>()?;
    Ok(fields)
}
