//! Bidirectional breadth-first search, for graphs whose weights are all 1.

use super::{Bounds, Failures, Request, route::Route};
use crate::graph::{Distance, Topology, Vertex};

const UNSEEN: u8 = 0;
const SEEN_FROM: [u8; 2] = [1, 2];
const FAILED: u8 = 3;

/// One of the two searches. Its queue keeps every vertex seen, so that their marks can be cleared.
#[derive(Default)]
struct Side {
    queue: Vec<Vertex>,
    next: usize,
    /// The number of arcs that leave its last complete level.
    cost: usize,
}

/// The sides take turns by whole levels, so the first arc between them closes a shortest path.
#[derive(Default)]
pub(super) struct Breadth {
    marks: Vec<u8>,
    parents: Vec<u32>,
    failed: Vec<Vertex>,
    sides: [Side; 2],
    turn: usize,
    level_end: usize,
    levels: Distance,
    met: [Vertex; 2],
}

impl Breadth {
    pub(super) fn start(&mut self, graph: Topology, request: &Request) {
        let [forward, backward] = &mut self.sides;
        for list in [&mut forward.queue, &mut backward.queue, &mut self.failed] {
            list.drain(..).for_each(|vertex| self.marks[vertex] = UNSEEN);
        }
        if self.marks.len() < graph.vertex_count() {
            (self.marks, self.parents) = (vec![UNSEEN; graph.vertex_count()], vec![0; graph.vertex_count()]);
        }
        self.failed.extend(request.failed_vertices);
        self.failed.iter().for_each(|&vertex| self.marks[vertex] = FAILED);
        for ((side, end), mark) in self.sides.iter_mut().zip([request.source, request.target]).zip(SEEN_FROM) {
            side.queue.push(end);
            (side.next, side.cost, self.marks[end]) = (0, graph.degree(end), mark);
        }
        self.levels = 0;
        self.begin_level();
    }

    fn begin_level(&mut self) {
        self.turn = usize::from(self.sides[1].cost < self.sides[0].cost);
        self.level_end = self.sides[self.turn].queue.len();
        self.levels += 1;
    }

    /// Scans about `arcs` more arcs. Returns whether `bounds` are final.
    pub(super) fn advance(
        &mut self,
        graph: Topology,
        failures: &Failures,
        request: &Request,
        arcs: usize,
        bounds: &mut Bounds,
    ) -> bool {
        let mut work = 0;
        loop {
            let (side, marks) = (&mut self.sides[self.turn], &mut self.marks[..]);
            let (own, other) = (SEEN_FROM[self.turn], SEEN_FROM[1 - self.turn]);
            while side.next < self.level_end {
                if work >= arcs {
                    return false;
                }
                let tail = side.queue[side.next];
                let (span, careful) = (graph.span(tail), failures.touch(tail));
                side.next += 1;
                work += span.len() + 1;
                for (position, &head) in span.clone().zip(&graph.heads[span]) {
                    let mark = marks[head];
                    if mark & own != 0 || (careful && failures.contains(graph.edges[position])) {
                        continue;
                    }
                    if mark == other {
                        self.met = if self.turn == 0 { [tail, head] } else { [head, tail] };
                        *bounds = Bounds { lower: self.levels, upper: self.levels };
                        return true;
                    }
                    marks[head] = own;
                    side.queue.push(head);
                    if request.path {
                        self.parents[head] = tail.index() as u32;
                    }
                }
            }
            if side.next == side.queue.len() {
                *bounds = Bounds::DISCONNECTED;
                return true;
            }
            side.cost = side.queue[side.next..].iter().map(|&vertex| graph.degree(vertex)).sum();
            self.begin_level();
        }
    }

    /// The path that the search found.
    pub(super) fn trace(&self, request: &Request, route: &mut Route) {
        route.trace([request.source, request.target], self.met, |_, vertex| Vertex::new(self.parents[vertex]));
    }
}
