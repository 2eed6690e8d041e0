//! Reads a bunch from its base and patches, and finds where two bunches meet.

use zerocopy::{FromBytes, IntoBytes, Unalign};

use super::Bounds;
use crate::{
    Result,
    graph::{Distance, INFINITY, Vertex},
    index::Shards,
    shard::{Cell, Centre, LANES, Layout, Patch},
};

/// One vertex's bunch in one subgraph, while it is being read.
#[derive(Default)]
pub(super) struct Bunch {
    /// The dense row of the top level. Words, so that it is aligned for any cell.
    top: Vec<u64>,
    /// The entries of the other levels. Until [`Self::trim`], centres repeat and some entries are only lower bounds.
    pub lower: Vec<(u32, Distance)>,
}

impl Bunch {
    /// Starts from the bunch in G.
    #[inline(always)]
    pub fn start<K: Centre, C: Cell>(&mut self, shards: &Shards, vertex: Vertex) -> Result<()> {
        let (base, position) = shards.base(vertex)?;
        let row = base.top(position)?;
        self.top.resize(row.len() / 8, 0);
        self.top.as_mut_bytes().copy_from_slice(row);
        self.lower.clear();
        self.lower.extend(base.lower::<K, C>(position)?.iter().map(|&entry| (entry.centre.into(), entry.cell.widen())));
        Ok(())
    }

    /// Takes in the rows under one subset.
    #[inline(always)]
    pub fn apply<K: Centre, C: Cell>(&mut self, layout: &Layout, patch: Patch) {
        let top = <[C]>::mut_from_bytes(self.top.as_mut_bytes()).unwrap_or_default();
        let dense = <[[Unalign<C>; LANES]]>::ref_from_bytes(patch.dense).unwrap_or_default();
        for (own, other) in top.as_chunks_mut::<LANES>().0.iter_mut().zip(dense) {
            *own = std::array::from_fn(|lane| own[lane].max(other[lane].get()));
        }
        for &entry in patch.entries::<K, C>() {
            let (centre, cell): (u32, C) = (entry.centre.into(), entry.cell);
            match top[..layout.top].get_mut(centre as usize) {
                Some(own) => *own = cell.max(*own),
                None => self.lower.push((centre, cell.widen())),
            }
        }
    }

    #[inline(always)]
    pub fn top<C: Cell>(&self) -> &[C] {
        <[C]>::ref_from_bytes(self.top.as_bytes()).unwrap_or_default()
    }

    /// Keeps the largest number of each centre, if it is below the nearest kept entry of the higher levels.
    pub fn trim<C: Cell>(&mut self, layout: &Layout) {
        self.lower.sort_unstable_by_key(|entry| entry.0);
        self.lower.dedup_by(|later, kept| {
            later.0 == kept.0 && {
                kept.1 = kept.1.max(later.1);
                true
            }
        });
        let mut nearest = self.top::<C>().iter().copied().min().map_or(INFINITY, C::widen);
        let (mut ends, mut end, mut radius) = (layout.shape.level_ends.iter(), 0, nearest);
        self.lower.retain(|&(centre, number)| {
            if centre >= end {
                (end, radius) = (ends.find(|&&end| centre < end).copied().unwrap_or(u32::MAX), nearest);
            }
            nearest = nearest.min(number);
            number < radius
        });
    }

    /// The least sum over the common centres of two trimmed bunches.
    #[inline(always)]
    pub fn meet<C: Cell>(&self, other: &Self) -> Distance {
        scan::<C>(self.top(), other.top()).upper.min(self.meet_below(other))
    }

    fn meet_below(&self, other: &Self) -> Distance {
        let (mut own_at, mut other_at, mut best) = (0, 0, INFINITY);
        while let (Some(own), Some(other)) = (self.lower.get(own_at), other.lower.get(other_at)) {
            best = best.min(if own.0 == other.0 { own.1 + other.1 } else { INFINITY });
            own_at += usize::from(own.0 <= other.0);
            other_at += usize::from(other.0 <= own.0);
        }
        best
    }
}

/// The least sum and the largest difference of two dense rows, written so that it compiles to SIMD.
#[inline(always)]
pub(super) fn scan<C: Cell>(one: &[C], other: &[C]) -> Bounds {
    let (mut sums, mut gaps) = ([C::NONE; LANES], [C::default(); LANES]);
    for (one, other) in one.as_chunks::<LANES>().0.iter().zip(other.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane].min(one[lane].plus(other[lane])));
        gaps = std::array::from_fn(|lane| gaps[lane].max(one[lane].gap(other[lane])));
    }
    Bounds {
        lower: gaps.into_iter().fold(C::default(), C::max).widen(),
        upper: sums.into_iter().fold(C::NONE, C::min).widen(),
    }
}

const MARKS: usize = 1 << 13;

/// The bunches of a query's two ends.
pub(super) struct Pair {
    pub bunches: [Bunch; 2],
    /// Holds `stamp` for the low bits of each centre of the first bunch. A stale match only costs time.
    marks: Box<[u8; MARKS]>,
    stamp: u8,
}

impl Default for Pair {
    fn default() -> Self {
        Self { bunches: Default::default(), marks: Box::new([0; MARKS]), stamp: 0 }
    }
}

impl Pair {
    /// The oracle's estimate in the subgraph read, and the lower bound there that the top level gives.
    #[inline(always)]
    pub fn estimate<C: Cell>(&mut self, layout: &Layout) -> Bounds {
        let [source, target] = &mut self.bunches;
        let mut bounds = scan::<C>(source.top(), target.top());
        if bounds.upper <= bounds.lower {
            return bounds;
        }
        // Far ends share no centre below the top level, and that shows without sorting or trimming anything.
        self.stamp = self.stamp.wrapping_add(1);
        source.lower.iter().for_each(|entry| self.marks[entry.0 as usize % MARKS] = self.stamp);
        if target.lower.iter().fold(false, |any, entry| any | (self.marks[entry.0 as usize % MARKS] == self.stamp)) {
            source.trim::<C>(layout);
            target.trim::<C>(layout);
            bounds.upper = bounds.upper.min(source.meet_below(target));
        }
        bounds
    }
}
