//! A scenario as the page's URL holds it: two vertices and some failures, all by name.

use byway_core::{
    Result, bail,
    graph::{EdgeId, Graph, Vertex},
};
use serde::Deserialize;

/// The most failures in a scenario. A group counts as one.
const MOST_FAILURES: usize = 1000;

#[derive(Deserialize)]
pub struct Scenario {
    /// Empty if not yet chosen.
    pub source: String,
    pub target: String,
    pub failures: Vec<Failure>,
}

#[derive(Deserialize)]
pub struct Failure {
    kind: String,
    names: Vec<String>,
}

/// What one failure takes down.
#[derive(Clone, Copy)]
pub enum Outage<'a> {
    Vertex(Vertex),
    Edges(&'a [EdgeId]),
}

impl Failure {
    fn resolve<'a>(&self, graph: &'a Graph) -> Result<Outage<'a>> {
        let between = |one, other| graph.edges_between(graph.vertex(one)?, graph.vertex(other)?);
        Ok(match (&*self.kind, &self.names[..]) {
            ("vertex", [name]) => Outage::Vertex(graph.vertex(name)?),
            ("group", [name]) => Outage::Edges(graph.group(name)?),
            ("link", [one, other]) => Outage::Edges(between(one, other)?),
            // Ids can shift when the input changes, so one is believed only if it still joins the same vertices.
            ("link", [one, other, id]) => {
                let (parallel, edge) = (between(one, other)?, graph.edge(id)?);
                match parallel.iter().find(|&&own| own == edge) {
                    Some(edge) => Outage::Edges(std::slice::from_ref(edge)),
                    None => bail!(UnknownEdge, "the link {id:?} does not join {one:?} and {other:?}. Pick it again"),
                }
            }
            _ => bail!(BadQuery, "a failure is a vertex, a group, or a link with its two ends. Remove this one"),
        })
    }
}

impl Scenario {
    /// Each failure by itself, so that the page can say which one is wrong.
    pub fn outages<'a>(&self, graph: &'a Graph) -> Result<Vec<Result<Outage<'a>>>> {
        if self.failures.len() > MOST_FAILURES {
            bail!(Limit, "the page takes up to {MOST_FAILURES} failures. Put them in a group");
        }
        Ok(self.failures.iter().map(|failure| failure.resolve(graph)).collect())
    }
}

/// Everything that is down, in order and without repeats.
pub fn failed<'a>(outages: impl IntoIterator<Item = Outage<'a>>) -> (Vec<EdgeId>, Vec<Vertex>) {
    let (mut edges, mut vertices) = (std::collections::BTreeSet::new(), std::collections::BTreeSet::new());
    for outage in outages {
        match outage {
            Outage::Vertex(vertex) => _ = vertices.insert(vertex),
            Outage::Edges(own) => edges.extend(own),
        }
    }
    (edges.into_iter().collect(), vertices.into_iter().collect())
}
