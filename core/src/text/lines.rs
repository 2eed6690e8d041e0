//! Answers a block of JSON Lines.

use super::{Defaults, Line, parse_query, write_answer, write_error};
use crate::{index::Index, query::Querier};

/// How many lines were answered, and how many of those with an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Lines that are not blank.
    pub queries: u64,
    /// Those that got an error.
    pub errors: u64,
}

/// One thread's reusable state for answering lines.
pub struct LineAnswerer {
    index: Index,
    querier: Querier,
    defaults: Defaults,
    line: Line,
}

impl LineAnswerer {
    /// Prepares to answer from an index.
    pub fn new(index: &Index, defaults: Defaults) -> Self {
        Self { index: index.clone(), querier: index.querier(), defaults, line: Line::default() }
    }

    /// Appends a line for each line of `block` that is not blank. Errors name their line, counting from `first_line`.
    pub fn answer(&mut self, block: &[u8], first_line: u64, out: &mut Vec<u8>) -> Tally {
        let (graph, mut tally, mut start) = (self.index.graph(), Tally::default(), 0);
        for (end, number) in memchr::memchr_iter(b'\n', block).chain([block.len()]).zip(first_line..) {
            let json = &block[std::mem::replace(&mut start, end + 1)..end];
            if json.trim_ascii_start().is_empty() {
                continue;
            }
            let outcome = parse_query(graph, json, &self.defaults, &mut self.line)
                .and_then(|()| self.querier.distance(&self.line.query))
                .and_then(|answer| write_answer(graph, &answer, &self.line.id, out));
            if let Err(error) = outcome {
                write_error(&error.at(format_args!("line {number}")), &self.line.id, out);
                tally.errors += 1;
            }
            tally.queries += 1;
            out.push(b'\n');
        }
        tally
    }
}
