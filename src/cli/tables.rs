//! CSV and aligned tables, in which users' text stays text.

use std::borrow::Cow;

use byway_core::{Result, error};

use super::output::print;

/// CSV on standard output.
pub struct Csv(csv::Writer<Vec<u8>>);

impl Csv {
    pub fn new() -> Self {
        Self(csv::Writer::from_writer(Vec::new()))
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let written = cells.into_iter().try_for_each(|cell| self.0.write_field(inert(cell.as_ref()).as_bytes()));
        written.and_then(|()| self.0.write_record(None::<&[u8]>)).map_err(unwritable)?;
        if self.0.get_ref().len() > 1 << 16 { std::mem::replace(self, Self::new()).finish() } else { Ok(()) }
    }

    pub fn finish(self) -> Result<()> {
        print(self.0.into_inner().map_err(unwritable)?)
    }
}

fn unwritable(cause: impl std::fmt::Display) -> byway_core::Error {
    error!(Io, "cannot write CSV: {cause}. Try --json")
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn inert(cell: &str) -> Cow<'_, str> {
    let is_number = || cell.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && !is_number() { format!("'{cell}").into() } else { cell.into() }
}

/// Lays out rows under a header. A column whose title starts with `>` is aligned to the right.
pub fn aligned(header: &[&str], rows: &[Vec<String>]) -> String {
    let titles = header.iter().map(|title| title.trim_start_matches('>').to_owned()).collect();
    let escaped = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect());
    let rows: Vec<Vec<String>> = std::iter::once(titles).chain(escaped).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    let mut text = String::new();
    for row in &rows {
        for ((cell, &width), title) in row.iter().zip(&widths).zip(header) {
            let padding = " ".repeat(width - cell.chars().count());
            text.extend(if title.starts_with('>') { ["  ", &padding, cell] } else { ["  ", cell, &padding] });
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// Escapes the characters that would control a terminal.
pub fn printable(text: &str) -> String {
    let escape = |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(escape).collect()
}
