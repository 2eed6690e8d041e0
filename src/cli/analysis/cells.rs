//! The cells that the tables of matrices and sweeps share.

use std::borrow::Cow;

use byway_core::{
    Result,
    graph::{Distance, Graph, INFINITY, Vertex},
};

use crate::cli::tables::Csv;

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
