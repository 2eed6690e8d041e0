//! Arguments and printing. The work is in the library crates.

mod analysis;
mod building;
mod input;
mod open;
mod options;
pub mod output;
mod serving;

use byway_core::Result;

/// Distances in a network after links fail, with a guarantee on every answer.
#[derive(clap::Parser)]
#[command(name = "byway", version)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Building(building::Command),
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Serving(serving::Command),
}

pub fn run(arguments: Arguments) -> Result<()> {
    match arguments.command {
        Command::Building(command) => building::run(command),
        Command::Analysis(command) => analysis::run(command),
        Command::Serving(command) => serving::run(command),
    }
}
