//! What benchmarks and checks compare an index with: hard questions with known answers, and plain search.

pub mod baseline;
#[cfg(test)]
mod tests;
pub mod workload;
