//! Graphs, coverings, oracles, pivots, queries and the shard format. No network and no async.
//!
//! This crate is an internal part of `byway`, which re-exports what is stable.

pub mod analysis;
pub mod check;
pub mod covering;
pub mod error;
pub mod fold;
pub mod graph;
pub mod heap;
pub mod index;
pub mod job;
pub mod measure;
pub mod oracle;
pub mod pivots;
pub mod plan;
pub mod query;
pub mod random;
pub mod search;
pub mod shard;
pub mod storage;
pub mod testing;
pub mod text;

pub use error::{Error, ErrorKind, Result};
