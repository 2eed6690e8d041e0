//! Commands that answer many questions at once.

mod cells;
mod matrix;
mod progress;
mod report;
mod sweep;

use std::num::NonZeroU16;

use byway_core::{Result, error};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Exact distances from many sources to many targets, with and without one set of failures
    #[command(after_help = matrix::EXAMPLES)]
    Matrix(Box<matrix::Arguments>),
    /// Find the single or double failures that do most harm, and those that disconnect
    #[command(after_help = sweep::EXAMPLES)]
    Sweep(Box<sweep::Arguments>),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Matrix(arguments) => matrix::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
    }
}

/// Runs parallel work on this many threads, or on one per core.
fn on_threads<T: Send>(threads: Option<NonZeroU16>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let Some(threads) = threads else { return work() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build();
    pool.map_err(|cause| error!(Io, "cannot start {threads} threads: {cause}. Lower --threads"))?.install(work)
}
