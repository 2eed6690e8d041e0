//! Tables with one edge in each row: CSV, and the lists of SNAP, KONECT and NetworkX.

use byway_core::{Result, bail};

use super::columns::{self, Columns, describe, is_directed};
use crate::{
    Delimiter,
    collect::{Collector, check_count},
    limits::check_declared,
    number::{WeightReader, is_number, whole},
    report::{OnLine, counted, quote, some_of},
    table::{Row, Rows, Sample, detect_graph_table, fill_sample, width},
    text::{Text, trim},
    words::{VERTEX, Words, find_ends},
};

/// What the lines above the data say.
#[derive(Default)]
struct Declared {
    rows: Option<u64>,
    directed: Option<bool>,
    /// KONECT numbers both sides of a bipartite graph from 1.
    bipartite: bool,
    unweighted: bool,
}

pub fn read(text: &mut Text, graph: &mut Collector) -> Result<()> {
    fill_sample(text)?;
    let options = graph.options;
    let mut sample = detect_graph_table(text.whole_lines(), options);
    let counts = take_count_line(&mut sample)?;
    let declared = declared(&sample)?;
    if sample.rows.is_empty() {
        // Reading on reports a line that is too long.
        return text.fill(usize::MAX);
    }
    graph.directed = declared.directed;
    graph.report.detail("format", format!("edge list, {}-separated", sample.delimiter.unwrap_or(Delimiter::Space)));
    let mut columns = columns::choose(&sample, options, &mut graph.report)?;
    if declared.unweighted && options.weight_column().is_none() {
        columns.weight = None;
    }
    if columns
        .weight
        .is_some_and(|column| sample.column(column).all(|cell| cell.starts_with('{') && weight_in(cell).is_none()))
    {
        columns.weight = None;
    }
    let mut weights = WeightReader::new(options);
    weights.learn(columns.weight.into_iter().flat_map(|column| sample.column(column)));
    let mut rows = Rows::start(text, &sample);
    while let Some((line, split)) = rows.next(text)? {
        split.and_then(|()| add_row(&rows.row, &columns, declared.bipartite, &mut weights, graph)).on_line(line)?;
    }
    let found = graph.links.len() as u64;
    if let Some(expected) = counts.or(declared.rows.filter(|&expected| found < expected)) {
        check_count(found, expected, "edges")?;
    }
    report(&sample, &columns, &rows, graph);
    if weights.has_decimal_comma() {
        graph.report.detail("weights", "decimal comma");
    }
    if declared.bipartite {
        graph
            .report
            .warn("both sides of this bipartite graph count from 1, so they are named L1, L2, ... and R1, R2, ...");
    }
    Ok(())
}

#[inline]
fn add_row(
    row: &Row,
    columns: &Columns,
    bipartite: bool,
    weights: &mut WeightReader,
    graph: &mut Collector,
) -> Result<()> {
    if row.len() > columns.width && row.width() > columns.width {
        bail!(
            Input,
            "this row has {} cells, and the table has {} columns. Put quotes around any name or number with the \
             delimiter in it, or use --delimiter",
            row.width(),
            columns.width
        );
    }
    let (source, target) = (row.cell(columns.ends[0]), row.cell(columns.ends[1]));
    if source.is_empty() || target.is_empty() {
        let column = columns.ends[usize::from(!source.is_empty())] + 1;
        bail!(Input, "column {column} is empty, and an edge needs two ends. Fill it in, or remove the row");
    }
    let ends = match bipartite {
        true => [graph.vertex(&format!("L{source}"))?, graph.vertex(&format!("R{target}"))?],
        false => [graph.vertex(source)?, graph.vertex(target)?],
    };
    let weight = match columns.weight.map(|column| row.cell(column)) {
        Some(cell) if cell.starts_with('{') => weights.read(weight_in(cell).unwrap_or_default())?,
        // A self loop is dropped, so it needs no weight.
        Some("") if ends[0] == ends[1] => 0.0,
        Some(cell) => weights.read(cell)?,
        None => 1.0,
    };
    graph.link(ends, weight)?;
    if let (Some(column), Some(link)) = (columns.direction, graph.links.last_mut()) {
        link.directed = is_directed(row.cell(column));
    }
    columns.id.map_or(Ok(()), |column| graph.link_id(row.cell(column)))?;
    columns.group.map_or(Ok(()), |column| graph.link_groups(row.cell(column)))
}

/// The weight among attributes such as `{'colour': 'red', 'weight': 3}`.
fn weight_in(attributes: &str) -> Option<&str> {
    let entries = attributes.trim_matches(['{', '}']).split(',').filter_map(|entry| entry.split_once(':'));
    let ranked = entries.filter_map(|(key, value)| Some((Words::of(key).weight_rank()?, trim(value))));
    ranked.min_by_key(|entry| entry.0).map(|entry| entry.1.trim_matches(['\'', '"']))
}

/// Removes a first line `n m` above rows of `u v w`, and returns m.
fn take_count_line(sample: &mut Sample) -> Result<Option<u64>> {
    let Some((first, others)) = sample.rows.split_first() else { return Ok(None) };
    let is_plain = sample.header.is_none() && sample.delimiter == Some(Delimiter::Space);
    let [vertices, edges] = &first[..] else { return Ok(None) };
    let (Some(vertices), Some(edges)) = (whole(vertices), whole(edges)) else { return Ok(None) };
    let fits =
        |row: &Vec<String>| width(row) == 3 && row[..2].iter().all(|end| whole(end).is_some_and(|end| end <= vertices));
    if !is_plain || others.is_empty() || edges < others.len() as u64 || !others.iter().all(fits) {
        return Ok(None);
    }
    check_declared(vertices, edges)?;
    sample.start_data(1, false);
    sample.titles.pop();
    Ok(Some(edges))
}

fn declared(sample: &Sample) -> Result<Declared> {
    let (mut declared, mut is_konect) = (Declared::default(), false);
    for comment in sample.comments() {
        let comment = comment.to_lowercase().replace(':', ": ");
        let words: Vec<&str> = comment.split_whitespace().collect();
        match words[..] {
            ["directed", "graph" | "graph:", ..] => declared.directed = Some(true),
            ["nodes:", vertices, "edges:", edges] => {
                declared.rows = whole(edges);
                // Vertices are made only as rows name them, so the count need only be possible.
                check_declared(whole(vertices).unwrap_or(0), declared.rows.unwrap_or(0).max(1 << 29))?;
            }
            [kind @ ("sym" | "asym" | "bip"), weights] => {
                (declared.directed, declared.bipartite, is_konect) = (Some(kind == "asym"), kind == "bip", true);
                declared.unweighted = matches!(weights, "unweighted" | "positive");
            }
            [edges, _, _] if is_konect && words.iter().all(|word| whole(word).is_some()) => {
                declared.rows = whole(edges)
            }
            _ => {}
        }
    }
    Ok(declared)
}

fn report(sample: &Sample, columns: &Columns, rows: &Rows, graph: &mut Collector) {
    let [source, target] = columns.ends.map(|column| describe(sample, column));
    graph.report.detail("format", if sample.header.is_some() { "with a header" } else { "no header" });
    graph.report.detail("ends", format!("{source} and {target}"));
    match columns.weight {
        Some(column) => graph.weights_from(Some(&describe(sample, column))),
        None => graph.without_weights(),
    }
    let report = &mut graph.report;
    if let Some(column) = columns.group {
        report.detail("groups", describe(sample, column));
    }
    let used =
        [Some(columns.ends[0]), Some(columns.ends[1]), columns.weight, columns.group, columns.id, columns.direction];
    let count = sample.header.as_deref().map_or(sample.usual_width(), width);
    let unused =
        some_of((0..count).filter(|&column| !used.contains(&Some(column))).map(|column| describe(sample, column)));
    if !unused.is_empty() {
        report.detail("unused", unused);
    }
    let joined = |row: &Vec<String>| quote(trim(&row.join(" ")));
    if let Some(first) = sample.titles.first() {
        report.detail(
            "dropped",
            format!("{} above the table, starting {}", counted(sample.titles.len(), "line"), joined(first)),
        );
        if sample.header.is_none() {
            report.warn(format!("{} was taken for a title, not an edge. If it is one, use --header no", joined(first)));
        }
    }
    let names = sample.names();
    let is_known = find_ends(&names).is_some_and(|ends| ends.1)
        || names.iter().any(|name| name.weight_rank().is_some() || name.has(VERTEX))
        || sample.column(columns.ends[0]).all(is_number);
    if let Some(header) = sample
        .header
        .as_ref()
        .filter(|_| !is_known && graph.options.header.is_none() && graph.options.columns().next().is_none())
    {
        report.warn(format!("{} was taken for a header, not an edge. If it is one, use --header no", joined(header)));
    }
    if rows.repeated_headers > 0 {
        report.detail("dropped", counted(rows.repeated_headers, "repeated header"));
    }
    if let (count @ 1.., line) = rows.row_like_comments {
        let count = counted(count, "comment");
        report.warn(format!("skipped {count} shaped like an edge, first on line {line}. Put quotes around a name that starts with # or %"));
    }
}
