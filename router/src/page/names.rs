//! Suggestions for a name that is being typed.

use byway_core::{
    Result,
    graph::{EdgeId, Graph, Vertex},
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Context,
    drawing::{describe_link_fully, describe_vertex},
};

/// The most suggestions of each kind.
const MOST: usize = 8;
/// Past this many vertices or groups, only whole names are found.
const MOST_COMPARED: usize = 100_000;
/// How many of its spaces are tried as the one between the two ends of a link.
const MOST_SPLITS: usize = 4;

#[derive(Deserialize)]
pub struct Request {
    text: String,
    /// Whether links and groups are wanted too.
    failures: bool,
}

/// `/ui/names`. Links are found by their id, by one end, or by both ends with a space between them.
pub(super) fn suggest(&Context { graph, .. }: &Context, Request { text, failures }: Request) -> Result<Value> {
    let vertices = vertices(graph, &text)?;
    let (links, groups) =
        if failures { (links(graph, &text, &vertices)?, groups(graph, &text)?) } else { Default::default() };
    Ok(json!({
        "vertices": vertices.iter().map(|&vertex| describe_vertex(graph, vertex)).collect::<Result<Value>>()?,
        "links": links.iter().map(|&edge| describe_link_fully(graph, edge)).collect::<Result<Value>>()?,
        "groups": groups,
    }))
}

/// How well a name matches text in lower case: 1 for all of it, then its start, then any part.
fn rank(name: &str, folded: &str) -> Option<u8> {
    let name = name.to_lowercase();
    name.find(folded).map(|at| 1 + u8::from(name.len() > folded.len()) + u8::from(at > 0))
}

fn rank_vertex(graph: &Graph, vertex: Vertex, folded: &str) -> Result<Option<u8>> {
    let names = [Some(graph.name(vertex)?), graph.label(vertex)?];
    Ok(names.iter().flatten().filter_map(|name| rank(name, folded)).min())
}

/// The best few, each once.
fn best<T: Ord>(mut ranked: Vec<(u8, T)>) -> Vec<T> {
    ranked.sort_unstable();
    let mut best = Vec::new();
    for (_, item) in ranked {
        if best.len() < MOST && !best.contains(&item) {
            best.push(item);
        }
    }
    best
}

fn vertices(graph: &Graph, text: &str) -> Result<Vec<Vertex>> {
    let folded = text.trim().to_lowercase();
    let exact = [text, text.trim()].into_iter().filter(|name| graph.has_vertex(name));
    let mut ranked: Vec<_> = exact.filter_map(|name| Some((0, graph.vertex(name).ok()?))).collect();
    for vertex in graph.topology()?.vertices().take(MOST_COMPARED) {
        ranked.extend(rank_vertex(graph, vertex, &folded)?.map(|rank| (rank, vertex)));
    }
    Ok(best(ranked))
}

fn groups(graph: &Graph, text: &str) -> Result<Vec<Value>> {
    let folded = text.trim().to_lowercase();
    let mut ranked = Vec::from_iter(graph.group(text).ok().map(|edges| (0, (text.into(), edges.len()))));
    for position in 0..graph.group_count().min(MOST_COMPARED) {
        let (name, edges) = graph.group_at(position)?;
        ranked.extend(rank(&name, &folded).map(|rank| (rank, (name, edges.len()))));
    }
    Ok(best(ranked).into_iter().map(|(name, count)| json!({"name": name, "count": count})).collect())
}

fn links(graph: &Graph, text: &str, matches: &[Vertex]) -> Result<Vec<EdgeId>> {
    let (topology, text) = (graph.topology()?, text.trim());
    let mut ranked = Vec::from_iter(graph.edge(text).ok().map(|edge| (0, edge)));
    for (at, _) in text.match_indices(' ').take(MOST_SPLITS) {
        let other = text[at..].trim_start_matches([' ', '-', '–']).to_lowercase();
        for (place, one) in (0..).zip(vertices(graph, &text[..at])?) {
            for arc in topology.arcs(one).take(MOST_COMPARED) {
                ranked.extend(rank_vertex(graph, arc.head, &other)?.map(|rank| (rank + 3 * place, arc.edge)));
            }
        }
    }
    if let Some(&vertex) = matches.first().filter(|_| !text.is_empty()) {
        ranked.extend(topology.arcs(vertex).take(MOST).map(|arc| (u8::MAX, arc.edge)));
    }
    Ok(best(ranked))
}
