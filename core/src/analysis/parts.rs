//! The things that a sweep fails, one or two at a time.

use std::borrow::Cow;

use super::tree::Outage;
use crate::{
    Result, bail,
    graph::{EdgeId, Graph, Vertex, ids::id},
};

id! {
    /// An edge, a vertex or a group, by its position among its kind.
    Part
}

/// What fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PartKind {
    /// Edges. Parallel ones fail separately.
    #[default]
    Edges,
    /// Vertices, other than the two ends of the pair.
    Vertices,
    /// Shared-risk groups.
    Groups,
}

impl PartKind {
    /// The edge's id, or the vertex's or group's name.
    pub fn name(self, graph: &Graph, part: Part) -> Result<Cow<'_, str>> {
        match self {
            Self::Edges => graph.edge_name(EdgeId::new(part.0)),
            Self::Vertices => graph.name(Vertex::new(part.0)),
            Self::Groups => Ok(graph.group_at(part.index())?.0),
        }
    }

    /// The ends of a part that is an edge.
    pub fn ends(self, graph: &Graph, part: Part) -> Result<Option<[Vertex; 2]>> {
        (self == Self::Edges).then(|| graph.ends(EdgeId::new(part.0))).transpose()
    }
}

/// Up to two parts that fail together. Failures of fewer parts sort first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    len: u8,
    parts: [Part; 2],
}

impl Failure {
    /// The parts, in ascending order.
    pub fn parts(&self) -> &[Part] {
        &self.parts[..self.len.into()]
    }

    pub(super) fn single(part: Part) -> Self {
        Self { len: 1, parts: [part; 2] }
    }

    pub(super) fn double(one: Part, other: Part) -> Self {
        Self { len: 2, parts: [one.min(other), one.max(other)] }
    }
}

/// Maps parts to edges and vertices, and back.
pub(super) struct Parts<'a> {
    kind: PartKind,
    groups: Vec<&'a [EdgeId]>,
    /// Each edge with each of its groups, sorted.
    memberships: Vec<(EdgeId, Part)>,
}

impl<'a> Parts<'a> {
    pub(super) fn new(graph: &'a Graph, kind: PartKind) -> Result<Self> {
        let mut parts = Self { kind, groups: Vec::new(), memberships: Vec::new() };
        if kind != PartKind::Groups {
            return Ok(parts);
        }
        if graph.group_count() == 0 {
            bail!(Options, "this graph has no shared-risk groups. Name them with --group or --groups when it is read");
        }
        for position in 0..graph.group_count() {
            let edges = graph.group_at(position)?.1;
            edges.iter().try_for_each(|&edge| graph.require_edge(edge))?;
            parts.memberships.extend(edges.iter().map(|&edge| (edge, Part::new(position as u32))));
            parts.groups.push(edges);
        }
        parts.memberships.sort_unstable();
        Ok(parts)
    }

    /// Adds the parts that would break a step of a path: an edge, and the vertex before it unless that is an end.
    pub(super) fn of_step(&self, before: Option<Vertex>, edge: EdgeId, parts: &mut Vec<Part>) {
        match self.kind {
            PartKind::Edges => parts.push(Part::new(edge.index() as u32)),
            PartKind::Vertices => parts.extend(before.map(|vertex| Part::new(vertex.index() as u32))),
            PartKind::Groups => {
                let from = &self.memberships[self.memberships.partition_point(|member| member.0 < edge)..];
                parts.extend(from.iter().take_while(|member| member.0 == edge).map(|member| member.1));
            }
        }
    }

    /// Whether the part is this vertex.
    pub(super) fn is(&self, part: Part, vertex: Vertex) -> bool {
        self.kind == PartKind::Vertices && part.index() == vertex.index()
    }

    /// Calls `work` with what the part takes down.
    pub(super) fn with_outage<R>(&self, part: Part, work: impl FnOnce(Outage) -> R) -> R {
        match self.kind {
            PartKind::Edges => work(Outage { edges: &[EdgeId::new(part.0)], vertices: &[] }),
            PartKind::Vertices => work(Outage { edges: &[], vertices: &[Vertex::new(part.0)] }),
            PartKind::Groups => work(Outage { edges: self.groups[part], vertices: &[] }),
        }
    }
}
