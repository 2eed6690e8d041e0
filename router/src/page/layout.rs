//! Finds positions for the vertices that have none. The same graph always gets the same positions.

use std::collections::HashMap;

use byway_core::{
    Result,
    graph::{Adjacency, Topology, Vertex},
};

use super::{
    geometry::{Point, Rectangle, beside, centre, is_placed, length},
    stress,
};

/// A larger component is not worth the time of a layout, and is left as a spiral.
const MOST_SETTLED: usize = 20_000;
const SEED: u64 = 1;

/// Lays out the vertices that are not placed, about 1 from their neighbours. The others stay.
pub fn arrange(graph: Topology, points: &mut [Point]) -> Result<()> {
    let pinned: Vec<bool> = points.iter().map(|&point| is_placed(point)).collect();
    let mut attached = spread(graph, points, 1.0);
    if !attached.is_empty() {
        attached.extend(graph.vertices().filter(|&vertex| pinned[vertex]));
        let mut seen = vec![false; points.len()];
        for mut members in attached.into_iter().filter_map(|start| component(graph, start, &mut seen)) {
            members.sort_by_key(|&vertex| !pinned[vertex]);
            settle(graph, &members, points, members.partition_point(|&vertex| pinned[vertex]))?;
        }
    }
    add_islands(graph, points, 1.0)
}

/// Completes a map: puts each vertex without coordinates among its neighbours.
pub fn complete(graph: Topology, points: &mut [Point]) -> Result<()> {
    let unit = usual_length(graph, points);
    let attached = spread(graph, points, unit / 2.0);
    for _ in 0..8 {
        for &vertex in &attached {
            let heads = &graph.heads[graph.span(vertex)];
            // A dead end stays beside its one neighbour.
            if heads.first() != heads.last() {
                let (middle, _) = centre(heads.iter().map(|&head| points[head]));
                points[vertex] = beside(middle, unit / 6.0, vertex.index());
            }
        }
    }
    add_islands(graph, points, unit)
}

/// Moves vertices that share a position slightly apart, so that each can be picked.
pub fn separate(graph: Topology, points: &mut [Point]) {
    let (unit, mut crowds) = (usual_length(graph, points), HashMap::new());
    for point in points {
        let earlier: &mut usize = crowds.entry(point.map(f64::to_bits)).or_default();
        *point = beside(*point, unit / 8.0 * (*earlier as f64).sqrt(), *earlier);
        *earlier += 1;
    }
}

/// The median length of a link.
fn usual_length(graph: Topology, points: &[Point]) -> f64 {
    let sample = graph.ends.iter().step_by(graph.edge_count() / 1000 + 1);
    let mut lengths: Vec<_> = sample.map(|&[one, other]| length(points[one], points[other])).collect();
    lengths.retain(|&length| length > 0.0);
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(1.0)
}

/// Places every vertex that is joined to a placed one, outwards from those, and returns them.
fn spread(graph: Topology, points: &mut [Point], radius: f64) -> Vec<Vertex> {
    let mut order: Vec<_> = graph.vertices().filter(|&vertex| is_placed(points[vertex])).collect();
    let (given, mut next) = (order.len(), 0);
    while let Some(&tail) = order.get(next).filter(|_| order.len() < points.len()) {
        for &head in &graph.heads[graph.span(tail)] {
            if !is_placed(points[head]) {
                points[head] = beside(points[tail], radius, head.index());
                order.push(head);
            }
        }
        next += 1;
    }
    order.split_off(given)
}

/// The component of `start`, unless it has been seen.
fn component(graph: Topology, start: Vertex, seen: &mut [bool]) -> Option<Vec<Vertex>> {
    let mut is_new = |vertex: Vertex| !std::mem::replace(&mut seen[vertex], true);
    let (mut members, mut next) = (is_new(start).then(|| vec![start])?, 0);
    while let Some(&tail) = members.get(next) {
        members.extend(graph.heads[graph.span(tail)].iter().filter(|&&head| is_new(head)));
        next += 1;
    }
    Some(members)
}

/// Settles one component, whose first `pinned` members stay.
fn settle(graph: Topology, members: &[Vertex], points: &mut [Point], pinned: usize) -> Result<()> {
    if !(2..=MOST_SETTLED).contains(&members.len()) {
        return Ok(());
    }
    let local: HashMap<_, _> = members.iter().copied().zip((0..).map(Vertex::new)).collect();
    let pairs = members.iter().flat_map(|&tail| graph.arcs(tail).map(move |arc| [tail, arc.head]));
    let mut ends: Vec<_> = pairs.filter(|[tail, head]| tail < head).map(|ends| ends.map(|end| local[&end])).collect();
    ends.dedup();
    let mut own: Vec<_> = members.iter().map(|&vertex| points[vertex]).collect();
    stress::settle(Adjacency::new(members.len(), ends, |_| 1).view()?, &mut own, pinned, SEED);
    members.iter().zip(own).for_each(|(&vertex, point)| points[vertex] = point);
    Ok(())
}

/// Lays out the components with no placed vertex, in rows below everything else, largest first.
fn add_islands(graph: Topology, points: &mut [Point], unit: f64) -> Result<()> {
    let mut seen: Vec<bool> = points.iter().map(|&point| is_placed(point)).collect();
    let mainland = Rectangle::around(points.iter().copied()).unwrap_or_default();
    let mut islands = Vec::new();
    for members in graph.vertices().filter_map(|start| component(graph, start, &mut seen)) {
        for (turn, &vertex) in members.iter().enumerate() {
            points[vertex] = beside([0.0; 2], (turn as f64).sqrt(), turn);
        }
        settle(graph, &members, points, 0)?;
        turn_level(&members, points, unit);
        islands.push((Rectangle::around(members.iter().map(|&vertex| points[vertex])).unwrap_or_default(), members));
    }
    islands.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    let area: f64 = islands.iter().map(|(own, _)| (own.width() + unit) * (own.height() + unit)).sum();
    let right = mainland.left + mainland.width().max(1.2 * area.sqrt());
    let (mut left, mut top, mut bottom) = (mainland.left, mainland.bottom + unit, mainland.bottom);
    for (own, members) in islands {
        if left > mainland.left && left + own.width() > right {
            (left, top) = (mainland.left, bottom + unit);
        }
        for vertex in members {
            points[vertex] = [points[vertex][0] - own.left + left, points[vertex][1] - own.top + top];
        }
        (left, bottom) = (left + own.width() + unit, bottom.max(top + own.height()));
    }
    Ok(())
}

/// Scales a component by `unit`, and turns it so that it is widest from left to right, as screens are.
fn turn_level(members: &[Vertex], points: &mut [Point], unit: f64) {
    let (middle, _) = centre(members.iter().map(|&vertex| points[vertex]));
    let offsets = members.iter().map(|&vertex| [points[vertex][0] - middle[0], points[vertex][1] - middle[1]]);
    let (skew, spread) = offsets.fold((0.0, 0.0), |sums, [x, y]| (sums.0 + 2.0 * x * y, sums.1 + x * x - y * y));
    let (sine, cosine) = (f64::atan2(skew, spread) / 2.0).sin_cos();
    for &vertex in members {
        let [x, y] = points[vertex];
        points[vertex] = [unit * (x * cosine + y * sine), unit * (y * cosine - x * sine)];
    }
}
