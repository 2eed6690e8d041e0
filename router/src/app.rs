//! The state that all requests share.

use std::{
    ops::Deref,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use byway_core::{Result, error, index::Index};
use byway_shard_server::{pool::Pool, version::Version};
use tokio::{
    sync::{Semaphore, watch},
    time::timeout_at,
};

use crate::{
    Options,
    fleet::Fleet,
    http::{ApiError, MAX_BUFFERED},
    metrics::Metrics,
    run::Scratch,
};

/// Work that heeds its deadline gets this long to say so in its own words.
const OVERTIME: Duration = Duration::from_millis(250);

/// The state of an axum handler. Cloning it is cheap.
#[derive(Clone)]
pub struct App(Arc<Shared>);

pub struct Shared {
    pub options: Options,
    pub fleet: Option<Arc<Fleet>>,
    pub metrics: Metrics,
    /// One permit per request in progress.
    pub requests: Arc<Semaphore>,
    /// One permit per byte of request bodies in memory.
    pub buffered: Arc<Semaphore>,
    pub queries: Pool,
    pub scratch: Mutex<Vec<Scratch>>,
    /// Apart from `queries`, so that long jobs do not hold up short ones.
    analyses: Pool,
    current: watch::Sender<Option<Arc<Version>>>,
}

impl Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl App {
    pub fn new(options: Options) -> Self {
        let fleet = (!options.shards.is_empty()).then(|| Fleet::connect(options.shards.clone(), options.token.clone()));
        Self(Arc::new(Shared {
            fleet,
            metrics: Metrics::new(),
            requests: Arc::new(Semaphore::new(options.max_requests)),
            buffered: Arc::new(Semaphore::new(MAX_BUFFERED)),
            queries: Pool::new(options.threads),
            scratch: Mutex::default(),
            analyses: Pool::new(options.threads),
            current: watch::Sender::new(None),
            options,
        }))
    }

    /// Gives this version to later requests. Those in progress keep theirs.
    pub fn publish(&self, version: Arc<Version>) {
        tracing::info!(index = %version.id, version = version.number, "serving");
        self.current.send_replace(Some(version));
    }

    /// The version in use, or nothing while the server starts.
    pub fn loaded(&self) -> Option<Arc<Version>> {
        self.current.borrow().clone()
    }

    /// The version for one request to use throughout, and that request's deadline. Waits while the server starts.
    pub async fn begin(&self) -> Result<(Arc<Version>, Instant)> {
        let deadline = Instant::now() + self.options.timeout;
        if self.current.borrow().is_none() {
            let _ = timeout_at(deadline.into(), self.current.subscribe().wait_for(Option::is_some)).await;
        }
        let version = self.loaded().ok_or_else(|| error!(Unavailable, "the index is still loading. Try again soon"))?;
        Ok((version, deadline))
    }

    /// Runs blocking work on the index in use, under the server's limit on threads. The work should stop at the
    /// deadline that it is given: the client then gets `deadline_exceeded`, but nothing can end the thread.
    ///
    /// Use the graph and the guide only. A querier would make a router fetch shards.
    pub async fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Index, Instant) -> Result<T> + Send + 'static,
    ) -> Result<T, ApiError> {
        let (version, deadline) = self.begin().await?;
        Ok(self.within(deadline, self.analyses.run(move || work(&version.index, deadline))).await??)
    }

    /// Gives up on work soon after its deadline.
    pub async fn within<T>(&self, deadline: Instant, work: impl Future<Output = Result<T>>) -> Result<T> {
        timeout_at((deadline + OVERTIME).into(), work).await.map_err(|_| self.too_late())?
    }

    pub fn too_late(&self) -> byway_core::Error {
        let time = self.options.timeout;
        error!(Deadline, "the request took more than {time:?}. Ask for less at once, or raise the server's --timeout")
    }
}
