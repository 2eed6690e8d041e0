//! Turns the distances under each failure tried into reports that do not depend on the order of trying.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Failure, Part};
use crate::graph::{Distance, INFINITY, Vertex};

/// What a sweep found for one pair.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairReport {
    /// One end.
    pub source: Vertex,
    /// The other end.
    pub target: Vertex,
    /// The distance before any swept failure, or [`INFINITY`].
    pub distance: Distance,
    /// The longest distance under a failure that leaves the pair connected.
    pub worst: Distance,
    /// The first failure in [`Failure`]'s order that gives `worst`. It is empty if none lengthens the path.
    pub cause: Failure,
    /// The number of failures that disconnect the pair. A double counts only if neither part does so alone.
    pub cut_count: usize,
    /// The first of those in [`Failure`]'s order.
    pub cuts: Vec<Failure>,
}

/// What one part does to the pairs of a sweep. More harm compares as greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Harm {
    /// The pairs that it disconnects alone.
    pub disconnects: usize,
    /// The pairs that it disconnects together with another part, where neither does so alone.
    pub disconnects_with_another: usize,
    /// The distance that it adds alone, summed over the pairs that stay connected.
    pub added: u128,
    /// The pairs that it lengthens alone.
    pub lengthens: usize,
    /// The pairs for which it is in the cause of the worst distance.
    pub worst_for: usize,
}

/// One pair's results so far.
pub(super) struct Tally {
    distance: Distance,
    worst: (Distance, Reverse<Failure>),
    /// The parts that lengthen the path alone, and by how much.
    added: Vec<(Part, Distance)>,
    cuts: Vec<Failure>,
}

impl Tally {
    pub(super) fn new(distance: Distance) -> Self {
        Self { distance, worst: (distance, Reverse(Failure::default())), added: Vec::new(), cuts: Vec::new() }
    }

    /// Notes the distance under a failure. A single failure must be noted only once.
    pub(super) fn note(&mut self, failure: Failure, distance: Distance) {
        if distance == INFINITY {
            return self.cuts.push(failure);
        }
        self.worst = self.worst.max((distance, Reverse(failure)));
        if let &[part] = failure.parts()
            && distance > self.distance
        {
            self.added.push((part, distance - self.distance));
        }
    }

    pub(super) fn merge(mut self, other: Self) -> Self {
        self.worst = self.worst.max(other.worst);
        self.added.extend(other.added);
        self.cuts.extend(other.cuts);
        self
    }

    /// Adds this pair to each part's harm, and reports on it with at most `listed` cuts.
    pub(super) fn finish(
        self,
        (source, target): (Vertex, Vertex),
        listed: usize,
        harms: &mut FxHashMap<Part, Harm>,
    ) -> PairReport {
        let Self { distance, worst: (worst, Reverse(cause)), added, mut cuts } = self;
        cuts.sort_unstable();
        cuts.dedup();
        let mut doubles = cuts.split_off(cuts.partition_point(|cut| cut.parts().len() == 1));
        doubles.retain(|cut| cut.parts().iter().all(|&part| cuts.binary_search(&Failure::single(part)).is_err()));
        let mut partners: Vec<Part> = doubles.iter().flat_map(Failure::parts).copied().collect();
        partners.sort_unstable();
        partners.dedup();
        partners.into_iter().for_each(|part| harms.entry(part).or_default().disconnects_with_another += 1);
        cuts.iter().for_each(|cut| harms.entry(cut.parts()[0]).or_default().disconnects += 1);
        cause.parts().iter().for_each(|&part| harms.entry(part).or_default().worst_for += 1);
        for (part, added) in added {
            let harm = harms.entry(part).or_default();
            harm.lengthens += 1;
            harm.added += u128::from(added);
        }
        let cut_count = cuts.len() + doubles.len();
        let cuts = cuts.iter().chain(&doubles).take(listed).copied().collect();
        PairReport { source, target, distance, worst, cause, cut_count, cuts }
    }
}
