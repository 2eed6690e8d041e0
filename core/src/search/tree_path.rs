//! The path between two vertices in one tree, held as the few chains that it follows.

use super::{
    Request,
    landmarks::{Landmarks, Spot},
};
use crate::{
    Result,
    graph::{Topology, Vertex},
};

/// Where a vertex lies on the path. Positions compare in the order of travel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    rank: i64,
    /// The distance from the path's highest vertex in rounded weights, negative before it.
    pub(super) offset: i64,
    pub(super) vertex: Vertex,
}

#[derive(Default)]
pub(super) struct TreePath {
    tree: usize,
    ends: [Vertex; 2],
    /// Per chain, the deepest vertex visited, and -1 or 1 for the source's or the target's half of the path.
    parts: Vec<(Spot, i64)>,
    /// The highest vertex, where the halves meet.
    turn: Spot,
    /// The target's half, as it is climbed.
    back: Vec<Vertex>,
}

impl TreePath {
    pub(super) fn set(&mut self, landmarks: &Landmarks, tree: usize, request: &Request) -> Result<()> {
        (self.tree, self.ends) = (tree, [request.source, request.target]);
        self.parts.clear();
        let mut spots = [landmarks.spot(tree, request.source)?, landmarks.spot(tree, request.target)?];
        loop {
            let side = usize::from(spots[0] < spots[1]);
            self.parts.push((spots[side], 2 * side as i64 - 1));
            if spots[0].chain == spots[1].chain {
                self.turn = spots[1 - side];
                return Ok(());
            }
            spots[side] = landmarks.above(tree, spots[side].chain)?;
        }
    }

    pub(super) fn tree(&self) -> usize {
        self.tree
    }

    /// Where a vertex lies on the path, if it does.
    #[inline]
    pub(super) fn position(&self, landmarks: &Landmarks, vertex: Vertex) -> Result<Option<Position>> {
        let chain = landmarks.chain(self.tree, vertex)?;
        let Some(&(deepest, sign)) = self.parts.iter().find(|part| part.0.chain == chain) else { return Ok(None) };
        let spot = landmarks.spot(self.tree, vertex)?;
        let rank = |spot: Spot| i64::from(spot.chain) << 32 | i64::from(spot.depth);
        Ok((self.turn..=deepest).contains(&spot).then(|| Position {
            rank: sign * (rank(spot) - rank(self.turn)),
            offset: sign * (i64::from(spot.depth) - i64::from(self.turn.depth)),
            vertex,
        }))
    }

    /// Lists the vertices from the source to the target.
    pub(super) fn list(&mut self, graph: Topology, landmarks: &Landmarks, vertices: &mut Vec<Vertex>) -> Result<()> {
        vertices.clear();
        self.back.clear();
        let [source, target] = self.ends;
        let mut at = [(landmarks.spot(self.tree, source)?, source), (landmarks.spot(self.tree, target)?, target)];
        while at[0].1 != at[1].1 {
            let side = usize::from(at[0] < at[1]);
            let (own, vertex) = at[side];
            // The parent is the nearest neighbour up the chain, or else the vertex that the chain hangs from.
            let (above, mut parent) = (landmarks.trees[self.tree].get(own.chain as usize)?, None);
            for &head in &graph.heads[graph.span(vertex)] {
                let spot = landmarks.spot(self.tree, head)?;
                if spot < own && (spot.chain == own.chain || spot == above) {
                    parent = parent.max(Some((spot, head)));
                }
            }
            at[side] = parent.ok_or_else(|| landmarks.chains.inconsistent())?;
            if side == 0 { vertices.push(vertex) } else { self.back.push(vertex) }
        }
        vertices.push(at[0].1);
        vertices.extend(self.back.iter().rev());
        Ok(())
    }
}
