//! Matrices and sweeps as JSON, with distances as exact decimals in the units of the input.

use super::{Failure, Harm, Matrix, PairReport, Part, PartKind, Sweep};
use crate::{
    Result,
    graph::{Distance, Graph, INFINITY, Scale},
};

fn text(text: &str, out: &mut Vec<u8>) {
    out.extend(serde_json::Value::from(text).to_string().bytes());
}

fn distance(graph: &Graph, distance: Distance, out: &mut Vec<u8>) {
    if distance == INFINITY { out.extend(b"null") } else { graph.scale().write(distance, out) }
}

/// Appends `before`, then a list.
fn list<T>(
    before: &str,
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(T, &mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    out.extend(before.bytes().chain([b'[']));
    for (position, item) in items.into_iter().enumerate() {
        out.extend((position > 0).then_some(b','));
        write(item, out)?;
    }
    out.push(b']');
    Ok(())
}

impl Matrix {
    /// Appends an object with `sources`, `targets`, `distances` and `failure_free`, after `id` if that is not empty.
    pub fn write_json(&self, graph: &Graph, id: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.push(b'{');
        if !id.is_empty() {
            out.extend([b"\"id\":", id, b","].concat());
        }
        for (key, vertices) in [("\"sources\":", &self.sources), (",\"targets\":", &self.targets)] {
            list(key, vertices, out, |&vertex, out| graph.name(vertex).map(|name| text(&name, out)))?;
        }
        for (key, cells) in [(",\"distances\":", &self.distances), (",\"failure_free\":", &self.failure_free)] {
            list(key, 0..self.sources.len(), out, |row, out| {
                list("", &cells[row * self.targets.len()..][..self.targets.len()], out, |&cell, out| {
                    distance(graph, cell, out);
                    Ok(())
                })
            })?;
        }
        out.push(b'}');
        Ok(())
    }
}

/// Appends the members that name a part.
fn part(graph: &Graph, kind: PartKind, part: Part, out: &mut Vec<u8>) -> Result<()> {
    out.extend(match kind {
        PartKind::Edges => "\"edge\":".bytes(),
        PartKind::Vertices => "\"vertex\":".bytes(),
        PartKind::Groups => "\"group\":".bytes(),
    });
    text(&kind.name(graph, part)?, out);
    match kind.ends(graph, part)? {
        Some(ends) => list(",\"ends\":", ends, out, |end, out| graph.name(end).map(|name| text(&name, out))),
        None => Ok(()),
    }
}

fn failure(before: &str, graph: &Graph, kind: PartKind, failure: &Failure, out: &mut Vec<u8>) -> Result<()> {
    list(before, failure.parts(), out, |&one, out| {
        out.push(b'{');
        part(graph, kind, one, out)?;
        out.push(b'}');
        Ok(())
    })
}

impl PairReport {
    /// Appends an object with `source`, `target`, `distance`, `worst_distance`, `cause`, `cut_count` and `cuts`.
    pub fn write_json(&self, graph: &Graph, kind: PartKind, out: &mut Vec<u8>) -> Result<()> {
        for (key, end) in [("{\"source\":", self.source), (",\"target\":", self.target)] {
            out.extend(key.bytes());
            text(&graph.name(end)?, out);
        }
        for (key, value) in [(",\"distance\":", self.distance), (",\"worst_distance\":", self.worst)] {
            out.extend(key.bytes());
            distance(graph, value, out);
        }
        failure(",\"cause\":", graph, kind, &self.cause, out)?;
        let key = format!(",\"cut_count\":{},\"cuts\":", self.cut_count);
        list(&key, &self.cuts, out, |cut, out| failure("", graph, kind, cut, out))?;
        out.push(b'}');
        Ok(())
    }
}

impl Harm {
    /// The added distance in the units of the input. It is exact unless it is past 64 bits.
    pub fn added_text(&self, scale: Scale) -> String {
        match Distance::try_from(self.added) {
            Ok(added) => scale.format(added),
            Err(_) => (self.added as f64 * scale.to_f64(1)).to_string(),
        }
    }
}

impl Sweep {
    /// Hands `sink` an object with `pairs` and `ranking`, piece by piece, as it can be very long.
    pub fn write_json(&self, graph: &Graph, sink: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let out = &mut Vec::new();
        list("{\"pairs\":", &self.pairs, out, |pair, out| {
            if out.len() > 1 << 16 {
                sink(&std::mem::take(out))?;
            }
            pair.write_json(graph, self.kind, out)
        })?;
        list(",\"ranking\":", &self.ranking, out, |(one, harm), out| {
            let Harm { disconnects, disconnects_with_another, lengthens, worst_for, .. } = harm;
            out.push(b'{');
            part(graph, self.kind, *one, out)?;
            let members = format!(
                ",\"disconnects\":{disconnects},\"disconnects_with_another\":{disconnects_with_another},\
                 \"added_distance\":{},\"lengthens\":{lengthens},\"worst_for\":{worst_for}}}",
                harm.added_text(graph.scale())
            );
            out.extend(members.bytes());
            Ok(())
        })?;
        out.push(b'}');
        sink(out)
    }
}
