//! Cuts one row of a table into cells.
//!
//! CSV libraries take one byte as the delimiter and no space around quotes, which rules out most edge lists.

use crate::{Delimiter, limits::MAX_CELLS, text::trim};

/// The cells of a row, without their quotes and the spaces around them.
#[derive(Default)]
pub struct Row {
    text: String,
    ends: Vec<usize>,
}

/// Why a row cannot be cut into cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    OpenQuote,
    TooWide,
}

impl Row {
    /// The number of cells, empty ones counted.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last that is not empty.
    #[inline]
    pub fn width(&self) -> usize {
        if self.text.is_empty() {
            0
        } else {
            1 + self.ends.iter().rposition(|&end| end < self.text.len()).map_or(0, |at| at + 1)
        }
    }

    /// A cell, which is empty past the end of the row.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text[if column == 0 { 0 } else { self.ends[column - 1] }..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Reads the row at the start of `text`, and returns its length with its line end. No delimiter means one cell.
    pub fn split(&mut self, text: &str, delimiter: Option<Delimiter>) -> Result<usize, Fault> {
        self.text.clear();
        self.ends.clear();
        let (bytes, spaced) = (text.as_bytes(), delimiter == Some(Delimiter::Space));
        let separator = match delimiter {
            Some(Delimiter::Tab | Delimiter::Space) => b'\t',
            Some(Delimiter::Semicolon) => b';',
            Some(Delimiter::Pipe) => b'|',
            Some(Delimiter::Comma) => b',',
            None => b'\n',
        };
        let stops = |byte: u8| byte == separator || byte == b'\n' || (spaced && byte == b' ');
        let is_padding = |byte: u8| (byte == b' ' || byte == b'\t') && (spaced || byte != separator);
        let until = |from: usize, stop: &dyn Fn(u8) -> bool| {
            from + bytes[from..].iter().take_while(|&&byte| !stop(byte)).count()
        };
        let mut at = 0;
        loop {
            while bytes.get(at).is_some_and(|&byte| is_padding(byte)) {
                at += 1;
            }
            let line_end = || until(at, &|byte| byte == b'\n');
            let mut end = at + bytes[at..].iter().take_while(|&&byte| !stops(byte)).count();
            match bytes.get(at) {
                None | Some(b'\n') if spaced => return Ok(text.len().min(at + 1)),
                Some(b'#') if spaced && self.len() >= 2 => return Ok(text.len().min(line_end() + 1)),
                // NetworkX writes an edge's attributes as a Python dictionary.
                Some(b'{') if spaced && self.len() == 2 => {
                    end = line_end();
                    self.text.push_str(trim(&text[at..end]));
                }
                Some(&quote @ (b'"' | b'\'')) => {
                    let close = closing(bytes, at, quote);
                    let after =
                        close.map(|close| if spaced { close + 1 } else { until(close + 1, &|byte| !is_padding(byte)) });
                    match close.zip(after) {
                        Some((close, after)) if bytes.get(after).is_none_or(|&byte| stops(byte)) => {
                            let (doubled, single) = if quote == b'"' { ("\"\"", "\"") } else { ("''", "'") };
                            self.text.push_str(&trim(&text[at + 1..close]).replace(doubled, single));
                            end = after;
                        }
                        _ if quote == b'"' && close.is_none_or(|close| bytes[at..close].contains(&b'\n')) => {
                            return Err(Fault::OpenQuote);
                        }
                        _ => self.text.push_str(trim(&text[at..end])),
                    }
                }
                _ => self.text.push_str(trim(&text[at..end])),
            }
            self.ends.push(self.text.len());
            if self.len() > MAX_CELLS {
                return Err(Fault::TooWide);
            }
            if bytes.get(end).is_none_or(|&byte| byte == b'\n') {
                return Ok(text.len().min(end + 1));
            }
            at = end + 1;
        }
    }
}

/// Where the quote at `open` closes. Names begin with apostrophes too, so those never reach into the next line.
fn closing(bytes: &[u8], open: usize, quote: u8) -> Option<usize> {
    let stop = if quote == b'"' { quote } else { b'\n' };
    let mut at = open + 1;
    loop {
        at += memchr::memchr2(quote, stop, &bytes[at..])?;
        match bytes[at..] {
            [b'\n', ..] => return None,
            [_, next, ..] if next == quote => at += 2,
            _ => return Some(at),
        }
    }
}
