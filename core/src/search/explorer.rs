//! Runs the searches in strides, with the test for a cut and the deadline between them.

use super::{
    Bounds, Failures, Guide, Request,
    breadth::Breadth,
    check_deadline,
    cuts::Cuts,
    dijkstra::Dijkstra,
    guided::{Guided, Progress},
    labels::Labels,
    route::Route,
    rows::LANES,
};
use crate::{
    Result,
    graph::{INFINITY, Topology, Vertex},
};

/// The arcs that a plain search scans between looks at the clock.
const PLAIN_STRIDE: usize = 1 << 14;
/// The vertices that a guided search scans between looks at the clock.
const GUIDED_STRIDE: usize = 128;

/// A guided search of this many scans is cheap: about what a mended tree path costs.
const BRIEF: usize = 256;
/// A detour is a small part of its path, so it is sought greedily, and with one cache line of each row.
const DETOUR_GREED: f64 = 2.0;
/// The most arcs that [`Explorer::glance`] scans.
const GLANCE: usize = 2000;
/// The most vertices that [`Explorer::is_marooned`] looks at around each end.
const ISLET: usize = 48;

/// What does not change between questions.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) graph: Topology<'a>,
    pub(super) guide: &'a Guide,
}

/// Scratch space for the searches. One that shortens the path leaves its vertices in `route`, if those are wanted.
#[derive(Default)]
pub(super) struct Explorer {
    pub(super) failures: Failures,
    pub(super) route: Route,
    breadth: Breadth,
    labels: Labels,
    cuts: Cuts,
    islet: Vec<Vertex>,
}

impl Explorer {
    /// Searches without landmarks, knowing no path yet.
    pub(super) fn plain(&mut self, scene: Scene, request: &Request, bounds: &mut Bounds) -> Result<()> {
        let graph = scene.graph;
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
            if !tested && bounds.upper == INFINITY && self.is_cut(scene, request)? {
                *bounds = Bounds::DISCONNECTED;
                return Ok(());
            }
            check_deadline(request.deadline)?;
            (tested, arcs) = (true, PLAIN_STRIDE);
        }
        match dijkstra {
            _ if !request.path || bounds.upper == INFINITY => {}
            Some(_) => self.labels.trace(request, &mut self.route),
            None => self.breadth.trace(request, &mut self.route),
        }
        Ok(())
    }

    /// Without weights, a short breadth-first search is cheaper than reading rows. Returns whether one was enough.
    pub(super) fn glance(&mut self, Scene { graph, .. }: Scene, request: &Request, bounds: &mut Bounds) -> bool {
        if !graph.is_unit() {
            return false;
        }
        self.breadth.start(graph, request);
        let finished = self.breadth.advance(graph, &self.failures, request, GLANCE, bounds);
        if request.path && bounds.upper < INFINITY {
            self.breadth.trace(request, &mut self.route);
        }
        finished
    }

    /// Searches with landmarks. It aims for the stretch `good`, but only briefly once the request's own is proved.
    pub(super) fn guided(&mut self, scene: Scene, request: &Request, good: f64, bounds: &mut Bounds) -> Result<()> {
        let Scene { graph, guide } = scene;
        let landmarks = &guide.landmarks;
        let mut search =
            Guided::start(graph, landmarks, &self.failures, request, good, landmarks.count, &mut self.labels)?;
        let (mut scans, mut test_at) = (0, BRIEF + request.failure_count());
        loop {
            match search.advance(&mut self.labels, &mut { GUIDED_STRIDE }, bounds)? {
                Progress::Proved => break,
                Progress::Paused => scans += GUIDED_STRIDE,
                Progress::Overflowed => {
                    bounds.upper = INFINITY;
                    return self.plain(scene, request, bounds);
                }
            }
            if scans >= BRIEF && bounds.prove(request.max_stretch) {
                break;
            }
            if scans >= test_at && bounds.upper == INFINITY {
                test_at = usize::MAX;
                if self.cuts.separate(scene, &self.failures, request)? {
                    *bounds = Bounds::DISCONNECTED;
                    break;
                }
            }
            check_deadline(request.deadline)?;
        }
        if request.path {
            self.labels.trace(request, &mut self.route);
        }
        Ok(())
    }

    /// Whether the failures separate the two ends.
    pub(super) fn is_cut(&mut self, scene: Scene, request: &Request) -> Result<bool> {
        self.cuts.separate(scene, &self.failures, request)
    }

    /// Whether one end is shut in with a handful of vertices: the commonest cut, and the cheapest to see.
    pub(super) fn is_marooned(&mut self, Scene { graph, .. }: Scene, request: &Request) -> bool {
        let mut is_shut_in = |end: Vertex, other: Vertex| {
            self.islet.clear();
            self.islet.push(end);
            let mut next = 0;
            while let Some(&tail) = self.islet.get(next) {
                // A broad frontier means open country.
                if tail == other || self.islet.len() > ISLET || self.islet.len() - next + graph.degree(tail) > 8 {
                    return false;
                }
                next += 1;
                for position in graph.span(tail) {
                    let (head, careful) = (graph.heads[position], self.failures.touch(tail));
                    if !(self.islet.contains(&head)
                        || request.failed_vertices.contains(&head)
                        || careful && self.failures.contains(graph.edges[position]))
                    {
                        self.islet.push(head);
                    }
                }
            }
            true
        };
        is_shut_in(request.source, request.target) || is_shut_in(request.target, request.source)
    }

    /// Looks for any short path between two close vertices, and takes the work from `scans`.
    pub(super) fn detour(&mut self, scene: Scene, request: &Request, scans: &mut usize) -> Result<bool> {
        let landmarks = &scene.guide.landmarks;
        let mut search =
            Guided::start(scene.graph, landmarks, &self.failures, request, DETOUR_GREED, LANES, &mut self.labels)?;
        // Against this lower bound, the first path found ends the search.
        let mut bounds = Bounds { lower: INFINITY - 1, upper: INFINITY };
        search.advance(&mut self.labels, scans, &mut bounds)?;
        self.labels.trace(request, &mut self.route);
        Ok(bounds.upper < INFINITY)
    }
}
