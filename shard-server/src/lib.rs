//! Serves one part of an index to routers. Also holds what every Byway server shares: the wire protocol, access
//! control, the pool for blocking work and the following of a store.

pub mod access;
mod holdings;
pub mod listener;
pub mod pool;
mod server;
pub mod stop;
pub mod transport;
pub mod version;
pub mod wire;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use server::{Options, run};

/// Locks a mutex whose contents are whole between any two statements, so that poisoning means nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
