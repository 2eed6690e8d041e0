//! CSV and aligned tables, in which users' text stays text.

use std::borrow::Cow;

use byway_core::{
    Result, error,
    graph::{Distance, Graph, INFINITY, Vertex},
};

use crate::cli::output::print;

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

/// A distance for CSV, where a disconnected pair has an empty cell.
pub fn number(graph: &Graph, distance: Distance) -> String {
    if distance == INFINITY { String::new() } else { graph.scale().format(distance) }
}

/// How much longer `after` is than `before`, for CSV.
pub fn added(graph: &Graph, before: Distance, after: Distance) -> String {
    if after == INFINITY { String::new() } else { graph.scale().format(after - before) }
}

/// The CSV cells that name a pair. The last two hold labels, and are left out if none of the vertices has one.
pub struct PairCells<'a> {
    graph: &'a Graph,
    labelled: bool,
}

impl<'a> PairCells<'a> {
    pub fn new(graph: &'a Graph, mut vertices: impl Iterator<Item = Vertex>) -> Result<Self> {
        let labelled =
            vertices.try_fold(false, |found, vertex| graph.label(vertex).map(|label| found || label.is_some()))?;
        Ok(Self { graph, labelled })
    }

    pub fn header(&self, csv: &mut Csv, columns: &[&str]) -> Result<()> {
        let labels = ["source_label", "target_label"].iter().filter(|_| self.labelled);
        csv.row(["source", "target"].iter().chain(columns).chain(labels))
    }

    pub fn row(&self, csv: &mut Csv, ends: [Vertex; 2], values: impl IntoIterator<Item = String>) -> Result<()> {
        let mut cells = vec![self.graph.name(ends[0])?, self.graph.name(ends[1])?];
        cells.extend(values.into_iter().map(Cow::Owned));
        for end in ends.into_iter().filter(|_| self.labelled) {
            cells.push(self.graph.label(end)?.unwrap_or_default());
        }
        csv.row(cells)
    }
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
fn printable(text: &str) -> String {
    let escape = |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(escape).collect()
}
