//! What is drawn round the routes in a large graph without coordinates.

use byway_core::{
    Result,
    graph::{Adjacency, Topology, Vertex},
};

use super::{
    drawing::Drawing,
    geometry::{NOWHERE, Point},
    layout,
};

/// A hub's thousands of neighbours would hide everything else.
const MOST_NEIGHBOURS: usize = 5;
/// The most vertices that one widening adds.
const MOST_ADDED: usize = 2_000;

/// Adds what is near the vertices of a drawing, from number `first` on.
pub fn widen(graph: Topology, drawing: &mut Drawing, first: usize) {
    let given = drawing.vertices.len() - first;
    let room = drawing.vertices.len() + (2 * given + if first == 0 { 60 } else { 0 }).min(MOST_ADDED);
    let mut next = first;
    while let Some(&tail) = drawing.vertices.get(next) {
        let most = room.min(drawing.vertices.len() + MOST_NEIGHBOURS);
        for arc in graph.arcs(tail) {
            if drawing.vertices.len() < most && !drawing.has(arc.head) {
                drawing.link(graph, arc.edge);
            }
        }
        next += 1;
    }
    // Then the links among them, unless they are so many that they would make a tangle.
    let room = drawing.links.len() + (drawing.vertices.len() - first).min(MOST_ADDED);
    for number in first..drawing.vertices.len() {
        for arc in graph.arcs(drawing.vertices[number]) {
            if drawing.links.len() < room && drawing.has(arc.head) {
                drawing.link(graph, arc.edge);
            }
        }
    }
}

/// Extends `points` to every vertex of the drawing.
pub fn place(drawing: &Drawing, points: &mut Vec<Point>) -> Result<()> {
    points.resize(drawing.vertices.len(), NOWHERE);
    let ends = drawing.links.iter().map(|(_, ends)| ends.map(|end| Vertex::new(end as u32))).collect();
    layout::arrange(Adjacency::new(points.len(), ends, |_| 1).view()?, points)
}
