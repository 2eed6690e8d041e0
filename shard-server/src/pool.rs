//! Blocking work, off the async threads.

use std::sync::Arc;

use byway_core::{Result, error};
use tokio::sync::Semaphore;

/// Runs a bounded number of jobs at once, first come first served.
pub struct Pool(Arc<Semaphore>);

impl Pool {
    /// A pool that runs this many jobs at once.
    pub fn new(threads: usize) -> Self {
        Self(Arc::new(Semaphore::new(threads)))
    }

    /// Waits for a turn and runs the job. Dropping the future gives up the turn, but cannot end a job that has begun.
    pub async fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let turn = self.0.clone().acquire_owned().await;
        blocking(move || {
            let _turn = turn;
            job()
        })
        .await
    }
}

/// Runs one job on a thread that may block.
pub async fn blocking<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let ended = tokio::task::spawn_blocking(job).await;
    ended.map_err(|cause| error!(Io, "a worker thread failed: {cause}. Please report this as a bug"))
}
