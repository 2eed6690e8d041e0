//! Places one component so that distances on the page follow distances in hops.
//!
//! This is stress minimisation by stochastic gradient descent, in its sparse form (Zheng, Pawar and Goodman): a
//! vertex is held by those near it, and by a few landmarks that stand in for the rest.

use byway_core::{
    graph::{Topology, Vertex},
    random::Random,
};

use super::geometry::{Point, between, length};

const ROUNDS: i32 = 30;
/// About how many springs go to landmarks, which bounds the time.
const LANDMARK_SPRINGS: usize = 250_000;
/// How many vertices two hops away keep their distance from a vertex.
const MOST_SIBLINGS: usize = 12;

/// Pulls or pushes `mover` towards a distance from `anchor`.
struct Spring {
    mover: Vertex,
    anchor: Vertex,
    hops: f32,
    strength: f32,
}

/// Moves the vertices of a connected graph, except the first `pinned`, until a link is about 1 long.
pub fn settle(graph: Topology, points: &mut [Point], pinned: usize, seed: u64) {
    let (mut springs, mut random) = (springs(graph), Random::new(seed));
    springs.retain(|spring| spring.mover.index() >= pinned && spring.mover != spring.anchor);
    for at in 1..springs.len() {
        springs.swap(at, random.below(at + 1));
    }
    let first_step = springs.iter().map(|spring| f64::from(spring.strength).recip()).fold(1.0, f64::max);
    for round in 0..ROUNDS {
        let step = first_step * (0.02 / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        let (early, late) = springs.split_at(random.below(springs.len()));
        for spring in late.iter().chain(early) {
            let (own, other) = (points[spring.mover], points[spring.anchor]);
            let apart = length(own, other).max(1e-9);
            let pull = (step * f64::from(spring.strength)).min(1.0) / 2.0;
            points[spring.mover] = between(own, other, pull * (apart - f64::from(spring.hops)) / apart);
        }
    }
}

fn springs(graph: Topology) -> Vec<Spring> {
    let mut springs = Vec::new();
    for mover in graph.vertices() {
        let near = &graph.heads[graph.span(mover)];
        springs.extend(near.iter().map(|&anchor| Spring { mover, anchor, hops: 1.0, strength: 1.0 }));
        let siblings = near.iter().flat_map(|&head| {
            // Starting after the mover gives each leaf of a hub different siblings.
            let heads = &graph.heads[graph.span(head)];
            let (before, after) = heads.split_at(heads.partition_point(|&other| other <= mover));
            after.iter().chain(before).take(MOST_SIBLINGS)
        });
        let siblings = siblings.filter(|other| near.binary_search(other).is_err()).take(MOST_SIBLINGS);
        springs.extend(siblings.map(|&anchor| Spring { mover, anchor, hops: 2.0, strength: 0.25 }));
    }
    for Landmark { vertex: anchor, hops, region } in landmarks(graph) {
        for (mover, hops) in graph.vertices().zip(hops).filter(|&(_, hops)| hops > 1) {
            let represented = region.partition_point(|&own| 2 * own <= hops) as f32;
            springs.push(Spring { mover, anchor, hops: hops as f32, strength: represented / (hops as f32).powi(2) });
        }
    }
    springs
}

struct Landmark {
    vertex: Vertex,
    /// The hops to every vertex.
    hops: Vec<u32>,
    /// The hops to the vertices that have no nearer landmark, in order.
    region: Vec<u32>,
}

/// Each landmark is the vertex farthest from those before it.
fn landmarks(graph: Topology) -> Vec<Landmark> {
    let count = (LANDMARK_SPRINGS / graph.vertex_count()).clamp(20, 200).min(graph.vertex_count());
    let (mut landmarks, mut nearest) = (Vec::new(), vec![(u32::MAX, 0); graph.vertex_count()]);
    for position in 0..count {
        let vertex = graph.vertices().max_by_key(|&vertex| nearest[vertex].0).unwrap_or_default();
        let (hops, _) = walk(graph, vertex, usize::MAX);
        for (nearest, &hops) in nearest.iter_mut().zip(&hops) {
            *nearest = (hops, position).min(*nearest);
        }
        landmarks.push(Landmark { vertex, hops, region: Vec::new() });
    }
    nearest.sort_unstable();
    for (hops, position) in nearest {
        landmarks[position].region.push(hops);
    }
    landmarks
}

/// Breadth-first search from `start` through at most `most` vertices: the hops to each, and the order of arrival.
pub fn walk(graph: Topology, start: Vertex, most: usize) -> (Vec<u32>, Vec<Vertex>) {
    let (mut hops, mut order, mut next) = (vec![u32::MAX; graph.vertex_count()], vec![start], 0);
    hops[start] = 0;
    while let Some(&tail) = order.get(next).filter(|_| next < most) {
        for &head in &graph.heads[graph.span(tail)] {
            if hops[head] == u32::MAX {
                hops[head] = hops[tail] + 1;
                order.push(head);
            }
        }
        next += 1;
    }
    (hops, order)
}
