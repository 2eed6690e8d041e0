//! Times an index and plain search on the same queries, on one core.

use std::{hint::black_box, time::Instant};

use super::{Quality, Trial, sample, verify::percentile};
use crate::{
    Result,
    graph::INFINITY,
    index::Index,
    measure::{
        baseline::{Breadth, Dijkstra},
        workload::{Case, Pairs},
    },
    query::{Querier, Query},
};

/// The time of one query, in microseconds.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Timing {
    /// From one pass over all the queries.
    pub mean_us: f64,
    /// From a second pass that reads the clock around each, which adds some tens of nanoseconds.
    pub p50_us: f64,
    /// As `p50_us`.
    pub p99_us: f64,
}

/// Times `run` on each item.
pub fn time_each<T, R>(items: &[T], mut run: impl FnMut(&T) -> R) -> Timing {
    // The first few calls allocate the state that the rest reuse.
    items.iter().rev().take(3).for_each(|item| drop(run(item)));
    let start = Instant::now();
    items.iter().for_each(|item| drop(black_box(run(item))));
    let mean_us = start.elapsed().as_secs_f64() * 1e6 / items.len() as f64;
    let timed = |item| {
        let start = Instant::now();
        black_box(run(item));
        start.elapsed().as_secs_f64() * 1e6
    };
    let mut times: Vec<f64> = items.iter().map(timed).collect();
    times.sort_by(f64::total_cmp);
    Timing { mean_us, p50_us: percentile(&times, 50), p99_us: percentile(&times, 99) }
}

/// The mean microseconds of a query in a batch.
pub fn time_batch(querier: &mut Querier, queries: &[Query]) -> f64 {
    let start = Instant::now();
    querier.distances(queries).for_each(|answer| drop(black_box(answer.map(|answer| answer.units()))));
    start.elapsed().as_secs_f64() * 1e6 / queries.len() as f64
}

/// The results for one kind of pair.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Class {
    /// `far`, `near` or `disconnected`.
    pub pairs: &'static str,
    /// How good the answers were.
    #[serde(flatten)]
    pub quality: Quality,
    /// The index, with whatever search it falls back on, asked one query at a time.
    pub byway: Timing,
    /// The mean of the same queries asked as a batch, in microseconds.
    pub batch_mean_us: f64,
    /// Bidirectional Dijkstra.
    pub dijkstra: Timing,
    /// Bidirectional breadth-first search, if there are no weights.
    pub bfs: Option<Timing>,
}

/// Distinct queries, by kind of pair.
pub struct Benchmark {
    /// Random pairs and nearby pairs that stay connected, and pairs that do not.
    pub classes: [(&'static str, Vec<Case>); 3],
}

impl Benchmark {
    /// Draws up to `count` far and `count` near cases; fewer if that takes more than about `seconds`.
    pub fn draw(index: &Index, trial: &Trial, count: usize, seconds: f64) -> Result<Self> {
        let mut drawn = [Vec::new(), Vec::new(), Vec::new()];
        let kinds = [(Pairs::Far, count), (Pairs::Near, count), (Pairs::Disconnected, count / 20)];
        for (cases, (pairs, count)) in drawn.iter_mut().zip(kinds) {
            let (start, mut asked) = (Instant::now(), 0);
            while asked < count && (asked == 0 || start.elapsed().as_secs_f64() < seconds / 3.0) {
                let more = (asked / 2).max(200).min(count - asked);
                cases.extend(sample(index, &Trial { seed: trial.seed ^ (asked as u64) << 32, ..*trial }, pairs, more)?);
                asked += more;
            }
            let mut seen = rustc_hash::FxHashSet::default();
            cases.retain(|case| seen.insert((case.source, case.target, case.failed.clone())));
        }
        let [mut far, mut near, mut cut] = drawn;
        cut.extend(far.extract_if(.., |case| case.truth == INFINITY));
        near.retain(|case| case.truth < INFINITY);
        Ok(Self { classes: [("far", far), ("near", near), ("disconnected", cut)] })
    }

    /// Times each kind that has cases. The whole index is read first, as a server would have it.
    pub fn run(&self, index: &Index, trial: &Trial) -> Result<Vec<Class>> {
        index.verify()?;
        let (graph, mut querier) = (index.graph().topology()?, index.querier());
        let (mut dijkstra, mut breadth) = (Dijkstra::new(graph), Breadth::new(graph));
        let mut classes = Vec::new();
        for (pairs, cases) in self.classes.iter().filter(|class| !class.1.is_empty()) {
            // Both sides read the same queries, so that neither pays for a less compact copy.
            let queries: Vec<_> = cases.iter().map(|case| trial.query(case)).collect();
            classes.push(Class {
                pairs,
                byway: time_each(&queries, |query| querier.distance(query).map(|answer| answer.units())),
                batch_mean_us: time_batch(&mut querier, &queries),
                dijkstra: time_each(&queries, |query| {
                    dijkstra.distance(query.source, query.target, &query.failed_edges)
                }),
                bfs: breadth
                    .as_mut()
                    .map(|bfs| time_each(&queries, |own| bfs.distance(own.source, own.target, &own.failed_edges))),
                quality: Quality::of(index, trial, cases)?,
            });
        }
        Ok(classes)
    }
}
