//! Tables as spreadsheets, scripts and people write them.

mod layout;
mod row;
mod sample;

use std::io::Read;

use byway_core::{Result, error};
pub use layout::{detect_graph_table, overlap};
pub use row::Row;
pub use sample::{DELIMITERS, Sample, cell, fill_sample, width};

use crate::{
    Delimiter,
    limits::MAX_CELLS,
    text::{SAMPLE, Stream, trim},
};

pub fn is_comment(line: &str) -> bool {
    match line.trim_start().as_bytes() {
        [b'#' | b'%', ..] | [b'/', b'/', ..] => true,
        // Excel's note of the delimiter.
        [b's', b'e', b'p', b'=', _, rest @ ..] => rest.trim_ascii().is_empty(),
        _ => false,
    }
}

/// Reads the data rows of a table whose layout is known.
pub struct Rows {
    delimiter: Option<Delimiter>,
    header: Vec<String>,
    width: usize,
    /// The row that was read last.
    pub row: Row,
    /// Whether to read ahead for the end of a quoted cell, which would stall a conversation on standard input.
    pub reads_ahead: bool,
    /// The number of comments that have the shape of a row, and the line of the first.
    pub row_like_comments: (usize, u64),
    pub repeated_headers: usize,
}

impl Rows {
    /// Consumes what stands above the data.
    pub fn start<R: Read>(text: &mut Stream<R>, sample: &Sample) -> Self {
        text.take(sample.data_offset());
        let header = sample.header.clone().unwrap_or_default();
        let (delimiter, width, row) = (sample.delimiter, sample.usual_width(), Row::default());
        Self { delimiter, header, width, row, reads_ahead: true, row_like_comments: (0, 0), repeated_headers: 0 }
    }

    /// Reads the next data row, and returns its line. The inner error is a bad row, after which reading can go on.
    #[inline]
    pub fn next<R: Read>(&mut self, text: &mut Stream<R>) -> Result<Option<(u64, Result<()>)>> {
        while let Some(length) = text.line_length()? {
            let (line, content) = (text.line(), &text.rest()[..length]);
            if is_comment(content) {
                self.note_comment(content, line);
                text.next_line()?;
                continue;
            }
            let mut result = self.row.split(content, self.delimiter);
            if result == Err(row::Fault::OpenQuote) {
                if self.reads_ahead {
                    text.fill(length + SAMPLE)?;
                }
                result = self.row.split(text.whole_lines(), self.delimiter);
                if let Ok(whole) = result {
                    text.take(whole);
                    return Ok(Some((line, Ok(()))));
                }
            }
            text.next_line()?;
            let result = match result {
                Ok(_) if self.row.width() == 0 => continue,
                Ok(_) if self.is_header() => {
                    self.repeated_headers += 1;
                    continue;
                }
                Ok(_) => Ok(()),
                Err(row::Fault::OpenQuote) => Err(error!(Input, "a quote is never closed. Close it, or remove it")),
                Err(row::Fault::TooWide) => {
                    Err(error!(Limit, "the row has more than the limit of {MAX_CELLS} cells. Check its line ends"))
                }
            };
            return Ok(Some((line, result)));
        }
        Ok(None)
    }

    /// Joined files repeat their header.
    #[inline]
    fn is_header(&self) -> bool {
        self.header.len() > 1 && self.row.cells().eq(self.header.iter().map(String::as_str))
    }

    fn note_comment(&mut self, content: &str, line: u64) {
        let tight = trim(content).chars().nth(1).is_some_and(char::is_alphanumeric);
        if tight && self.row.split(content, self.delimiter).is_ok() && self.row.width() == self.width {
            let (count, first) = self.row_like_comments;
            self.row_like_comments = (count + 1, if count == 0 { line } else { first });
        }
    }
}
