//! Turns the collected links into a graph, and says what that changed.

use byway_core::{
    Result, bail,
    graph::{EdgeId, Graph, Vertex},
};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::{
    Collector,
    pairing::{Pairing, pair},
};
use crate::{
    ReadReport,
    number::whole,
    report::{counted, quote},
};

impl Collector<'_> {
    pub fn finish(mut self) -> Result<(Graph, ReadReport)> {
        if self.builder.vertex_count() == 0 {
            bail!(
                Input,
                "there are no edges in it. Check that this is the graph file, or name its format with --format"
            );
        }
        self.apply_places()?;
        self.apply_labels();
        self.warn_of_lookalikes();
        let (undirected, directed) = (self.options.undirected, self.directed);
        let pairing = pair(&mut self.links, |link| !undirected && link.directed.or(directed) != Some(false));
        let declared = directed == Some(true) || self.links.iter().any(|link| link.directed == Some(true));
        let mut edges: Vec<Option<EdgeId>> = Vec::with_capacity(self.links.len());
        for (link, &first) in std::mem::take(&mut self.links).iter().zip(&pairing.first) {
            let opposite = edges.get(first as usize).copied();
            edges.push(opposite.map_or_else(|| self.builder.add_edge(link.ends[0], link.ends[1], link.weight), Ok)?);
        }
        self.report.self_loops = edges.iter().filter(|edge| edge.is_none()).count();
        self.report_pairing(&pairing, declared);
        self.apply_ids(&edges, edges.len() - self.report.self_loops - pairing.paired);
        for (link, group) in &self.groups {
            edges[*link as usize].map_or(Ok(()), |edge| self.builder.add_to_group(group, edge))?;
        }
        let (graph, mut report) = (self.builder.build()?, self.report);
        let resolution = graph.scale().format(1);
        report.detail("weights", format!("resolution {resolution}"));
        if graph.scale().rounded {
            report.warn(format!(
                "weights were rounded to multiples of {resolution}, so that no sum of them can overflow"
            ));
        }
        Ok((graph, report))
    }

    fn apply_labels(&mut self) {
        let is_hidden = |label: &&(_, Box<str>)| self.builder.find_vertex(&label.1).is_some();
        if let Some((_, label)) = self.labels.iter().find(is_hidden) {
            let label = quote(label);
            self.report
                .warn(format!("{label} is the id of one vertex and the label of another. In a query, ids come first"));
        }
        if !self.labels.is_empty() {
            self.report.detail("names", "ids, or labels that are unique");
        }
        self.labels.iter().for_each(|(vertex, label)| self.builder.set_label(*vertex, label));
    }

    /// Names are kept as they are, so an invisible difference splits one place into two vertices.
    fn warn_of_lookalikes(&mut self) {
        let names = (0..self.builder.vertex_count() as u32).map(|at| self.builder.name(Vertex::new(at)));
        let twin = names.filter(|name| !name.is_ascii()).find_map(|name| {
            let plain: String = name.replace('\u{a0}', " ").nfc().collect();
            (plain != name && self.builder.find_vertex(&plain).is_some()).then(|| [quote(name), quote(&plain)])
        });
        if let Some([one, other]) = twin {
            self.report
                .warn(format!("{one} and {other} look alike but are two vertices. If they are one, spell them alike"));
        }
    }

    fn report_pairing(&mut self, pairing: &Pairing, declared_directed: bool) {
        let report = &mut self.report;
        (report.paired, report.unequal, report.parallel) = (pairing.paired, pairing.unequal, pairing.parallel);
        report.one_way = if declared_directed || pairing.paired > 0 { pairing.one_way } else { 0 };
        if report.paired > 0 {
            report.detail("edges", format!("{} made of two opposite arcs", counted(report.paired, "edge")));
        }
        if report.parallel > 0 {
            report.detail("edges", format!("{} kept", counted(report.parallel, "parallel edge")));
        }
        if report.self_loops > 0 {
            report.detail("dropped", counted(report.self_loops, "self loop"));
        }
        let one_way = format!("{} became two-way", counted(report.one_way, "one-way pair"));
        let unequal = format!("{} with unequal directions took the lower weight", counted(report.unequal, "pair"));
        let spare = format!("{} without an opposite became two-way", counted(pairing.spare, "parallel arc"));
        let changes: Vec<String> = [(report.one_way, one_way), (report.unequal, unequal), (pairing.spare, spare)]
            .into_iter()
            .filter_map(|(count, change)| (count > 0).then_some(change))
            .collect();
        if !changes.is_empty() {
            let remedy = if declared_directed { "" } else { ". If opposite rows are separate links, use --undirected" };
            report.warn(format!("Byway is undirected: {}{remedy}", changes.join("; ")));
        }
    }

    /// Uses the file's ids only where each leads to one edge and none can be mistaken for a position.
    fn apply_ids(&mut self, edges: &[Option<EdgeId>], edge_count: usize) {
        let mut ids: Vec<(EdgeId, &str)> =
            self.ids.iter().filter_map(|(link, id)| Some((edges[*link as usize]?, &**id))).collect();
        ids.sort_by_key(|id| id.0);
        ids.dedup();
        let mut seen = FxHashSet::default();
        let repeated = ids.iter().find(|id| !seen.insert(id.1)).map(|id| id.1);
        let given = ids.len();
        ids.dedup_by_key(|id| id.0);
        let positions = "positions from 0, in the order of the file";
        let rule = match repeated {
            _ if ids.is_empty() => positions.into(),
            Some(id) => format!("{positions}, as its own ids repeat ({})", quote(id)),
            None if ids.len() < edge_count && ids.iter().any(|id| whole(id.1).is_some()) => {
                format!("{positions}, as only some edges have an id of their own")
            }
            None => {
                ids.iter().for_each(|&(edge, id)| self.builder.set_edge_name(edge, id));
                if given > ids.len() {
                    self.report.warn(format!(
                        "in {} the two opposite arcs have different ids, and only the first applies. \
                         If they are separate links, use --undirected",
                        counted(given - ids.len(), "edge")
                    ));
                }
                let rest = if ids.len() < edge_count { ", and positions from 0 for edges without one" } else { "" };
                format!("the file's own, such as {}{rest}", quote(ids[0].1))
            }
        };
        self.report.detail("edge ids", rule);
    }
}
