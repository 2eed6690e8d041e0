//! Decides exactly whether failures separate two vertices, without exploring either side.
//!
//! The failures break the spanning forest into pieces, each a few runs of depth-first positions. Surviving chords
//! join pieces. A node of the k-d tree is skipped when all its chords run between pieces that are joined already,
//! so k failures cost O(k √m) steps.

use std::{cmp::Reverse, ops::Range};

use super::{
    Failures, Request,
    forest::{Forest, first_half},
};
use crate::{
    Result,
    graph::{Topology, Vertex},
};

/// The piece of a failed vertex, which nothing joins.
const DEAD: u32 = 0;
/// The piece of every position that lies under no failure.
const TOP: u32 = 1;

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
    pub(super) fn separate(
        &mut self,
        graph: Topology,
        forest: &Forest,
        failures: &Failures,
        request: &Request,
    ) -> Result<bool> {
        if forest.places.is_empty() {
            return Ok(false);
        }
        self.find_subtrees(graph, forest, request)?;
        self.find_runs();
        self.ends = [self.piece_of(forest, request.source)?, self.piece_of(forest, request.target)?];
        Ok(self.ends[0] != self.ends[1] && !self.join(graph, forest, failures, 1, 0..forest.chords.len())?)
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

    fn run_at(&self, position: u32) -> usize {
        self.runs.partition_point(|run| run.0 <= position).saturating_sub(1)
    }

    fn piece_of(&mut self, forest: &Forest, vertex: Vertex) -> Result<u32> {
        let run = self.run_at(forest.places.get(vertex.index())?.enter);
        Ok(self.leader(self.runs[run].1))
    }

    fn leader(&mut self, mut piece: u32) -> u32 {
        while self.leaders[piece as usize] != piece {
            let above = self.leaders[self.leaders[piece as usize] as usize];
            self.leaders[piece as usize] = above;
            piece = above;
        }
        piece
    }

    /// The piece that holds all these positions, if they lie in one run.
    fn only_piece(&mut self, [least, most]: [u32; 2]) -> Option<u32> {
        let run = self.run_at(least);
        self.runs.get(run + 1).is_none_or(|next| most < next.0).then(|| self.leader(self.runs[run].1))
    }

    /// Joins pieces by the chords of one node. Returns true as soon as the two ends are joined.
    fn join(
        &mut self,
        graph: Topology,
        forest: &Forest,
        failures: &Failures,
        node: usize,
        chords: Range<usize>,
    ) -> Result<bool> {
        match forest.extents.get(node)?.map(|positions| self.only_piece(positions)) {
            [Some(DEAD), _] | [_, Some(DEAD)] => return Ok(false),
            [Some(one), Some(other)] if one == other => return Ok(false),
            _ => {}
        }
        if let Some(half) = first_half(chords.len()) {
            let middle = chords.start + half;
            return Ok(self.join(graph, forest, failures, 2 * node, chords.start..middle)?
                || self.join(graph, forest, failures, 2 * node + 1, middle..chords.end)?);
        }
        for &chord in forest.chords.slice(chords)? {
            let ends = graph.ends.get(chord.index()).ok_or_else(|| forest.chords.inconsistent())?;
            let (one, other) = (self.piece_of(forest, ends[0])?, self.piece_of(forest, ends[1])?);
            if one != other && one.min(other) != DEAD && !failures.contains(chord) {
                self.leaders[one.max(other) as usize] = one.min(other);
            }
        }
        Ok(self.leader(self.ends[0]) == self.leader(self.ends[1]))
    }
}
