//! Tries the cheapest method first, and stops at the first that proves the request.

use super::{
    Bounds, Failures, Found, Guide, Request, breadth::Breadth, check_deadline, cuts::Cuts, dijkstra::Dijkstra,
    labels::Labels, route::Route,
};
use crate::{
    Result,
    graph::{EdgeId, INFINITY, Topology, Vertex},
};

/// The arcs scanned between looks at the clock.
const STRIDE: usize = 1 << 14;

/// One thread's scratch space. It allocates on first use, and later questions cost only what they touch.
#[derive(Default)]
pub struct Searcher {
    failures: Failures,
    breadth: Breadth,
    labels: Labels,
    cuts: Cuts,
    route: Route,
}

impl Searcher {
    /// Answers one question on the graph that `guide` was made for.
    pub fn run(&mut self, graph: Topology, guide: &Guide, request: &Request) -> Result<Found> {
        let Request { source, target, .. } = *request;
        self.route.clear();
        if request.failed_vertices.iter().any(|&failed| failed == source || failed == target)
            || guide.forest.apart(source, target)?
        {
            return Ok(Bounds::DISCONNECTED.found(false));
        }
        if source == target {
            self.route.vertices.extend(request.path.then_some(source));
            return Ok(Bounds { lower: 0, upper: 0 }.found(false));
        }
        self.failures.set(graph, request.failed_edges);
        let mut bounds = Bounds { lower: request.known_lower, upper: INFINITY };
        self.plain(graph, guide, request, &mut bounds)?;
        if request.path && bounds.upper < INFINITY {
            self.route.join(graph, &self.failures)?;
        }
        Ok(bounds.found(true))
    }

    /// The vertices of the last answer's path, from source to target, if it was asked for and there is one.
    pub fn path(&self) -> &[Vertex] {
        &self.route.vertices
    }

    /// The edges of that path.
    pub fn path_edges(&self) -> &[EdgeId] {
        &self.route.edges
    }

    fn plain(&mut self, graph: Topology, guide: &Guide, request: &Request, bounds: &mut Bounds) -> Result<()> {
        let mut dijkstra = (!graph.is_unit()).then(|| Dijkstra::start(graph, request, &mut self.labels));
        if dijkstra.is_none() {
            self.breadth.start(graph, request);
        }
        // The test for a cut waits until the search has cost about as much as the test can.
        let mut arcs = 16 * graph.edge_count().isqrt() + 64 * request.failure_count();
        let mut tested = false;
        while !match &mut dijkstra {
            Some(search) => search.advance(graph, &self.failures, request, &mut self.labels, arcs, bounds),
            None => self.breadth.advance(graph, &self.failures, request, arcs, bounds),
        } {
            if !tested
                && bounds.upper == INFINITY
                && self.cuts.separate(graph, &guide.forest, &self.failures, request)?
            {
                *bounds = Bounds::DISCONNECTED;
                return Ok(());
            }
            check_deadline(request.deadline)?;
            (tested, arcs) = (true, STRIDE);
        }
        match dijkstra {
            _ if !request.path || bounds.upper == INFINITY => {}
            Some(_) => self.labels.trace(request, &mut self.route),
            None => self.breadth.trace(request, &mut self.route),
        }
        Ok(())
    }
}
