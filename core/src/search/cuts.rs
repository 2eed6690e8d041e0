//! Decides exactly whether failures separate two vertices, without exploring either side.
//!
//! The failures break the spanning forest into pieces, each a few runs of depth-first positions. Surviving chords
//! join pieces. A node of the k-d tree is skipped when all its chords run between pieces that are joined already,
//! so k failures cost O(k √m) steps.

use std::{cmp::Reverse, ops::Range};

use super::{
    Failures, Request,
    explorer::Scene,
    forest::{Forest, LEAF, first_half},
};
use crate::{Result, graph::Topology};

/// The piece of a failed vertex, which nothing joins.
const DEAD: u32 = 0;
/// The piece of every position that lies under no failure.
const TOP: u32 = 1;
/// Checking more runs than this for one piece costs more than going down a level.
const FEW_RUNS: usize = 32;

/// Scratch space for the test.
#[derive(Default)]
pub(super) struct Cuts {
    /// Subtrees that a failure cuts off, as `(enter, leave, whether the root itself failed)`.
    subtrees: Vec<(u32, u32, bool)>,
    /// The subtrees around the current position, as `(leave, piece)`.
    open: Vec<(u32, u32)>,
    /// Where each run starts, and its piece.
    runs: Vec<(u32, u32)>,
    /// Union-find over the pieces.
    leaders: Vec<u32>,
    /// The pieces of the source and the target.
    ends: [u32; 2],
}

impl Cuts {
    /// Whether the request's ends, which are in one component of G and have not failed, are separated.
    pub(super) fn separate(&mut self, scene: Scene, failures: &Failures, request: &Request) -> Result<bool> {
        let forest = &scene.guide.forest;
        if forest.places.is_empty() {
            return Ok(false);
        }
        self.find_subtrees(scene.graph, forest, request)?;
        self.find_runs();
        let all = 0..self.runs.len();
        for (side, end) in [request.source, request.target].into_iter().enumerate() {
            self.ends[side] = self.piece_at(&all, forest.places.get(end.index())?.enter);
        }
        Ok(self.ends[0] != self.ends[1]
            && !self.join(scene, failures, 1, 0..forest.chords.len(), &[all.clone(), all])?)
    }

    fn find_subtrees(&mut self, graph: Topology, forest: &Forest, request: &Request) -> Result<()> {
        self.subtrees.clear();
        let at_vertices = request.failed_vertices.iter().flat_map(|&vertex| &graph.edges[graph.span(vertex)]);
        for &edge in request.failed_edges.iter().chain(at_vertices) {
            for end in graph.ends[edge] {
                let place = forest.places.get(end.index())?;
                if place.up == edge {
                    self.subtrees.push((place.enter, place.leave, false));
                }
            }
        }
        for vertex in request.failed_vertices {
            let place = forest.places.get(vertex.index())?;
            self.subtrees.push((place.enter, place.leave, true));
        }
        self.subtrees.sort_unstable_by_key(|&(enter, _, failed)| (enter, Reverse(failed)));
        self.subtrees.dedup_by_key(|subtree| subtree.0);
        Ok(())
    }

    fn find_runs(&mut self) {
        self.open.clear();
        self.runs.clear();
        self.runs.push((0, TOP));
        self.leaders.clear();
        self.leaders.extend([DEAD, TOP]);
        for &(enter, leave, failed) in self.subtrees.iter().chain(&[(u32::MAX, u32::MAX, true)]) {
            while let Some((end, _)) = self.open.pop_if(|around| around.0 <= enter) {
                self.runs.push((end, self.open.last().map_or(TOP, |around| around.1)));
            }
            // Every child of a failed vertex is cut off too, so the dead piece keeps only the vertex itself.
            let piece = if failed { DEAD } else { self.leaders.len() as u32 };
            self.leaders.push(self.leaders.len() as u32);
            self.open.push((leave, piece));
            self.runs.push((enter, piece));
        }
    }

    /// The run, among some, that holds a position.
    fn run_at(&self, runs: &Range<usize>, position: u32) -> usize {
        runs.start + self.runs[runs.start + 1..runs.end].partition_point(|run| run.0 <= position)
    }

    fn piece_at(&mut self, runs: &Range<usize>, position: u32) -> u32 {
        self.leader(self.runs[self.run_at(runs, position)].1)
    }

    fn leader(&mut self, mut piece: u32) -> u32 {
        while self.leaders[piece as usize] != piece {
            let above = self.leaders[self.leaders[piece as usize] as usize];
            self.leaders[piece as usize] = above;
            piece = above;
        }
        piece
    }

    /// The runs, among some, that hold a range of positions.
    fn narrow(&self, runs: &Range<usize>, [least, most]: [u32; 2]) -> Range<usize> {
        let first = self.run_at(runs, least);
        first..self.run_at(&(first..runs.end), most) + 1
    }

    /// The piece that a few runs all belong to by now, if there is one.
    fn only_piece(&mut self, mut runs: Range<usize>) -> Option<u32> {
        let piece = self.leader(self.runs[runs.start].1);
        (runs.len() <= FEW_RUNS && runs.all(|run| self.leader(self.runs[run].1) == piece)).then_some(piece)
    }

    /// Joins pieces by the chords of one node, whose ends lie in `runs`. Returns true once the two ends are joined.
    fn join(
        &mut self,
        scene: Scene,
        failures: &Failures,
        node: usize,
        chords: Range<usize>,
        runs: &[Range<usize>; 2],
    ) -> Result<bool> {
        let forest = &scene.guide.forest;
        let extent = forest.extents.get(node)?;
        let runs = &[self.narrow(&runs[0], extent[0]), self.narrow(&runs[1], extent[1])];
        match [self.only_piece(runs[0].clone()), self.only_piece(runs[1].clone())] {
            [Some(DEAD), _] | [_, Some(DEAD)] => return Ok(false),
            [Some(one), Some(other)] if one == other => return Ok(false),
            _ => {}
        }
        if let Some(half) = first_half(chords.len()) {
            let middle = chords.start + half;
            return Ok(self.join(scene, failures, 2 * node, chords.start..middle, runs)?
                || self.join(scene, failures, 2 * node + 1, middle..chords.end, runs)?);
        }
        // Reading all positions first lets their cache misses overlap.
        let (chords, mut positions) = (forest.chords.slice(chords)?, [[0; 2]; LEAF]);
        for (chord, positions) in chords.iter().zip(&mut positions) {
            let ends = scene.graph.ends.get(chord.index()).ok_or_else(|| forest.chords.inconsistent())?;
            let (one, other) = (forest.places.get(ends[0].index())?.enter, forest.places.get(ends[1].index())?.enter);
            *positions = [one.min(other), one.max(other)];
        }
        for (&chord, [earlier, later]) in chords.iter().zip(positions) {
            let (one, other) = (self.piece_at(&runs[0], earlier), self.piece_at(&runs[1], later));
            if one != other && one.min(other) != DEAD && !failures.contains(chord) {
                self.leaders[one.max(other) as usize] = one.min(other);
            }
        }
        Ok(self.leader(self.ends[0]) == self.leader(self.ends[1]))
    }
}
