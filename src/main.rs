//! The `byway` command.

mod cli;

use std::process::ExitCode;

use byway_core::ErrorKind;
use clap::Parser;

fn main() -> ExitCode {
    match cli::run(cli::Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let (kind, note) = (error.kind(), cli::output::note);
            // Scripts that forbid search look for this code.
            note(if kind == ErrorKind::NeedsSearch {
                format!("error: {}: {error}", kind.code())
            } else {
                format!("error: {error}")
            });
            ExitCode::from(if kind == ErrorKind::Interrupted { 130 } else { 1 })
        }
    }
}
