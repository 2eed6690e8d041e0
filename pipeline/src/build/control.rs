//! What the threads of one process share: the first failure, and how far they are.

use std::{
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
    time::{Duration, Instant},
};

use byway_core::{Error, Result};

/// A part of a build.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Waiting for the other processes.
    Joining,
    /// Choosing levels and pivots, and looking for earlier work.
    #[default]
    Preparing,
    /// Computing rows, round by round.
    Computing,
    /// Packing and storing shards.
    Packing,
    /// Writing the manifest.
    Publishing,
}

/// How far this process is.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// The share of its work that is done, from 0 to 1.
    pub fraction: f64,
    /// The estimate of the time left, once there is one.
    pub time_left: Option<Duration>,
    /// The rounds that are saved, by this run or an earlier one.
    pub rounds_done: usize,
    /// All rounds.
    pub rounds: usize,
}

/// The failure and the progress of a build.
#[derive(Default)]
pub struct Control {
    failure: OnceLock<Error>,
    meter: Mutex<Meter>,
}

/// Work is counted in estimated seconds.
#[derive(Default)]
struct Meter {
    progress: Progress,
    started: Option<Instant>,
    done: f64,
    total: f64,
}

impl Control {
    /// Ends the build. Only the first failure is kept, as the others follow from it.
    pub fn fail(&self, failure: Error) {
        let _ = self.failure.set(failure);
    }

    /// The failure, if there has been one.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |failure| Err(failure.clone()))
    }

    pub(super) fn enter(&self, stage: Stage) {
        lock(&self.meter).progress.stage = stage;
    }

    pub(super) fn expect(&self, work: f64, rounds_done: usize, rounds: usize) {
        let progress = Progress { stage: Stage::Computing, rounds_done, rounds, ..Progress::default() };
        *lock(&self.meter) = Meter { progress, started: Some(Instant::now()), done: 0.0, total: work };
    }

    pub(super) fn advance(&self, work: f64) {
        lock(&self.meter).done += work;
    }

    pub(super) fn finish_round(&self) {
        lock(&self.meter).progress.rounds_done += 1;
    }

    pub(super) fn progress(&self) -> Progress {
        let meter = lock(&self.meter);
        let fraction = if meter.total > 0.0 { (meter.done / meter.total).min(1.0) } else { 0.0 };
        let elapsed = meter.started.filter(|_| fraction > 0.01).map(|started| started.elapsed());
        Progress { fraction, time_left: elapsed.map(|time| time.mul_f64(1.0 / fraction - 1.0)), ..meter.progress }
    }
}

/// Locks a mutex even after a panic, which has failed the build already.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
