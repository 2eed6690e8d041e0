//! Bidirectional Dijkstra without a guide, for weighted graphs.

use super::{Bounds, CLOSE_STRETCH, Failures, Request, labels::Labels};
use crate::graph::{INFINITY, Topology};

/// The side that has scanned fewer arcs goes next, so a hub or a small island costs little.
pub(super) struct Dijkstra {
    work: [usize; 2],
}

impl Dijkstra {
    pub(super) fn start(graph: Topology, request: &Request, labels: &mut Labels) -> Self {
        labels.start(graph.vertex_count(), request);
        labels.heaps[0].push(0, request.source);
        labels.heaps[1].push(0, request.target);
        Self { work: [0; 2] }
    }

    /// Scans about `arcs` more arcs. Returns whether `bounds` are final.
    pub(super) fn advance(
        &mut self,
        graph: Topology,
        failures: &Failures,
        request: &Request,
        labels: &mut Labels,
        arcs: usize,
        bounds: &mut Bounds,
    ) -> bool {
        let (stretch, pause) = (request.max_stretch.min(CLOSE_STRETCH), self.work[0] + self.work[1] + arcs);
        while let (Some(forward), Some(backward)) = (labels.heaps[0].peek(), labels.heaps[1].peek()) {
            let paused = self.work[0] + self.work[1] >= pause;
            if bounds.upper < INFINITY || paused {
                bounds.lower = bounds.lower.max(bounds.upper.min(forward.0 + backward.0));
                if bounds.prove(stretch) || paused {
                    return bounds.prove(stretch);
                }
            }
            let side = usize::from(self.work[1] + graph.degree(backward.1) < self.work[0] + graph.degree(forward.1));
            let (tail, beyond) = if side == 0 { (forward.1, backward.0) } else { (backward.1, forward.0) };
            labels.heaps[side].pop();
            let Some(reached) = labels.settle(side, tail) else { continue };
            let (span, careful) = (graph.span(tail), failures.touch(tail));
            self.work[side] += span.len();
            let arcs = graph.heads[span.clone()].iter().zip(&graph.weights[span.clone()]);
            for (position, (&head, &weight)) in span.zip(arcs) {
                let distance = reached + weight;
                if !labels.improves(side, head, distance) || (careful && failures.contains(graph.edges[position])) {
                    continue;
                }
                let met = labels.meet(side, head, distance, &mut bounds.upper);
                if distance + beyond < bounds.upper && graph.degree(head) > 1 {
                    labels.heaps[side].push(distance, head);
                } else if !met {
                    continue;
                }
                labels.set(side, head, distance, tail);
            }
        }
        bounds.lower = bounds.upper;
        true
    }
}
