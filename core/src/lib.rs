//! Graphs, coverings, oracles, pivots, queries and the shard format. No network and no async.
//!
//! This crate is an internal part of `byway`, which re-exports what is stable.

pub mod analysis;
pub mod error;
pub mod graph;
pub mod heap;
pub mod measure;
pub mod random;
pub mod search;
pub mod storage;
pub mod testing;

pub use error::{Error, ErrorKind, Result};
