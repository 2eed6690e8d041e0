//! Tries the cheapest method first, and stops at the first that proves the request.

use super::{
    Bounds, CLOSE_STRETCH, Found, Guide, Request,
    explorer::{Explorer, Scene},
    repair::Repair,
    rows::{LANES, gaps},
    trees::Trees,
};
use crate::{
    Result,
    graph::{Distance, EdgeId, INFINITY, Topology, Vertex},
    storage::prefetch,
};

/// However much stretch a request allows, an answer is improved for a while if it is not proved within this.
const GOOD_STRETCH: f64 = 1.5;
/// Below this stretch, a tree path rarely saves the time that it takes to find.
const LEAST_FOR_TREES: f64 = 1.01;
/// With more failures than this, finding those on a tree path costs more than it is likely to save.
const MOST_FAILURES: usize = 256;
/// A detour that takes more scans than this is a long one, which the main search handles better.
const SCANS_PER_DETOUR: usize = 400;

/// One thread's scratch space. It allocates on first use, and later questions cost only what they touch.
#[derive(Default)]
pub struct Searcher {
    explorer: Explorer,
    trees: Trees,
    /// The best path from the trees so far, and the one being tried.
    repairs: [Repair; 2],
}

impl Searcher {
    /// Answers one question on the graph that `guide` was made for.
    pub fn run(&mut self, graph: Topology, guide: &Guide, request: &Request) -> Result<Found> {
        let (Request { source, target, .. }, scene) = (*request, Scene { graph, guide });
        self.explorer.route.clear();
        for end in [source, target] {
            guide.landmarks.prefetch_row(end, guide.landmarks.count);
        }
        if request.failed_vertices.iter().any(|&failed| failed == source || failed == target)
            || guide.forest.apart(source, target)?
        {
            return Ok(Bounds::DISCONNECTED.found(false));
        }
        if source == target {
            self.explorer.route.vertices.extend(request.path.then_some(source));
            return Ok(Bounds { lower: 0, upper: 0 }.found(false));
        }
        self.explorer.failures.set(graph, request.failed_edges);
        let mut bounds = Bounds { lower: request.known_lower, upper: INFINITY };
        let searched = if guide.landmarks.count == 0 {
            self.explorer.plain(scene, request, &mut bounds)?;
            true
        } else {
            self.with_landmarks(scene, request, &mut bounds)?
        };
        if request.path && bounds.upper < INFINITY {
            self.explorer.route.join(graph, &self.explorer.failures)?;
        } else {
            self.explorer.route.clear();
        }
        Ok(bounds.found(searched))
    }

    /// The vertices of the last answer's path, from source to target, if it was asked for and there is one.
    pub fn path(&self) -> &[Vertex] {
        &self.explorer.route.vertices
    }

    /// The edges of that path.
    pub fn path_edges(&self) -> &[EdgeId] {
        &self.explorer.route.edges
    }

    /// Returns whether it took a search.
    fn with_landmarks(&mut self, scene: Scene, request: &Request, bounds: &mut Bounds) -> Result<bool> {
        let landmarks = &scene.guide.landmarks;
        let apart = landmarks.lower_bound(request.source, request.target)?;
        bounds.lower = bounds.lower.max(apart);
        let good = request.max_stretch.min(GOOD_STRETCH);
        if apart < landmarks.near {
            if !self.explorer.glance(scene, request, bounds) {
                self.explorer.guided(scene, request, good.min(CLOSE_STRETCH), bounds)?;
            }
            return Ok(true);
        }
        let mut searched = false;
        if request.max_stretch >= LEAST_FOR_TREES
            && request.failure_count() <= MOST_FAILURES
            && !landmarks.trees.is_empty()
        {
            searched = self.try_trees(scene, request, good, bounds)?;
        }
        let from_trees = bounds.upper;
        if !bounds.prove(good) && bounds.lower < INFINITY {
            self.explorer.guided(scene, request, good, bounds)?;
            searched = true;
        }
        if request.path && from_trees < INFINITY && bounds.upper >= from_trees {
            self.repairs[0].walk(scene, &self.explorer.failures, &mut self.explorer.route)?;
        }
        bounds.upper = bounds.upper.min(from_trees);
        Ok(searched)
    }

    /// Mends the shortest tree path, and falls back on the shortest intact one. Returns whether it sought a detour.
    fn try_trees(&mut self, scene: Scene, request: &Request, good: f64, bounds: &mut Bounds) -> Result<bool> {
        let landmarks = &scene.guide.landmarks;
        landmarks.prefetch_chains(request.source);
        landmarks.prefetch_chains(request.target);
        for &end in request.failed_edges.iter().flat_map(|&edge| &scene.graph.ends[edge]) {
            landmarks.prefetch_row(end, LANES);
            prefetch(&scene.graph.first[end]);
        }
        if fails_near_an_end(scene, request)? && self.explorer.is_marooned(scene, request) {
            *bounds = Bounds::DISCONNECTED;
            return Ok(true);
        }
        self.trees.rank(landmarks, request)?;
        // Most of the slack is left for the detours.
        let (length, tree) = self.trees.climb(landmarks, request, bounds.lower, 1.0 + (good - 1.0) / 4.0)?[0];
        let breaks = self.repairs[1].inspect(scene, tree as usize, request)?;
        if self.repairs[1].mend(scene, &mut self.explorer, request, SCANS_PER_DETOUR * breaks)? {
            self.offer(scene, length, bounds)?;
        } else if self.explorer.is_cut(scene, request)? {
            *bounds = Bounds::DISCONNECTED;
            return Ok(true);
        }
        if breaks > 0
            && !bounds.prove(good)
            && let Some(length) = self.intact_tree(scene, request, bounds.upper)?
        {
            self.offer(scene, length, bounds)?;
        }
        Ok(breaks > 0)
    }

    /// Tries the shortest tree path below `limit` that no failure touches, and returns its length.
    fn intact_tree(&mut self, scene: Scene, request: &Request, limit: Distance) -> Result<Option<Distance>> {
        let landmarks = &scene.guide.landmarks;
        for &(length, tree) in self.trees.climb(landmarks, request, 0, 1.0)? {
            if length << landmarks.shift < limit && self.repairs[1].inspect(scene, tree as usize, request)? == 0 {
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    /// Keeps the path being tried if it is the shortest so far.
    fn offer(&mut self, scene: Scene, tree_length: Distance, bounds: &mut Bounds) -> Result<()> {
        let length = match scene.guide.landmarks.shift {
            0 => self.repairs[1].length(tree_length),
            _ => self.repairs[1].walk(scene, &self.explorer.failures, &mut self.explorer.route)?,
        };
        if length < bounds.upper {
            bounds.upper = length;
            self.repairs.swap(0, 1);
        }
        Ok(())
    }
}

/// Whether some failure may be close to the source or the target.
fn fails_near_an_end(Scene { graph, guide }: Scene, request: &Request) -> Result<bool> {
    let landmarks = &guide.landmarks;
    let (source, target) = (landmarks.row(request.source)?, landmarks.row(request.target)?);
    let at_edges = request.failed_edges.iter().map(|&edge| &graph.ends[edge][0]);
    for &vertex in at_edges.chain(request.failed_vertices) {
        let [one, other] = gaps(&landmarks.row(vertex)?[..LANES], source, target);
        if Distance::from(one.min(other)) << landmarks.shift < landmarks.near / 2 {
            return Ok(true);
        }
    }
    Ok(false)
}
