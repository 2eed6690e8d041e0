//! Many questions at once: distance matrices, and sweeps for the failures that do most harm.

mod json;
mod matrix;
mod parts;
mod pool;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;
mod tree;
mod trials;

pub use matrix::{MAX_CELLS, Matrix, MatrixRequest, matrix};
pub use parts::{Failure, Part, PartKind};
pub use sweep::{MAX_ALL_PAIRS_VERTICES, Sweep, SweepRequest, all_pairs, sweep, worst_failure};
pub use tally::{Harm, PairReport};
