//! The timely dataflow that builds an index, and the folder or object store that holds it.
//!
//! This crate is an internal part of `byway`, which re-exports what is stable.

mod build;
mod cluster;
mod store;

pub use build::{BuildOptions, Progress, Stage, Summary, build};
pub use cluster::Cluster;
pub use store::{Cleaned, Store, StoreOptions, cache_folders, is_url, read_object, writable_cache};
