//! Holds an index to its promise on hard queries, and times it beside plain search.

mod bench;
mod verify;

pub use bench::{Benchmark, Class, Timing, batched, mean_times, one_by_one};
pub use verify::{Quality, sample};

use crate::{measure::workload::Case, query::Query};

/// How to ask each sampled question.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// The failed edges in each, placed on the shortest path one after another.
    pub failures: usize,
    /// As [`Query::max_stretch`].
    pub max_stretch: Option<f64>,
    /// As [`Query::search`].
    pub search: bool,
    /// Equal seeds give equal questions.
    pub seed: u64,
}

impl Trial {
    /// The query of a case.
    pub fn query(&self, case: &Case) -> Query {
        let (failed_edges, max_stretch) = (case.failed.clone(), self.max_stretch);
        Query { failed_edges, max_stretch, search: self.search, ..Query::new(case.source, case.target) }
    }
}
