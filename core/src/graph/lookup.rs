//! Finds vertices, edges and groups by what users call them.

use super::{
    EdgeId, Graph, Vertex,
    names::{Found, plain_number},
};
use crate::{Result, bail, error};

impl Graph {
    /// The vertex with this name, or else the only one with this label.
    #[inline]
    pub fn vertex(&self, name: &str) -> Result<Vertex> {
        match self.0.names.find(name)? {
            Found::Once(position) => Ok(Vertex::new(position)),
            _ => self.vertex_by_label(name),
        }
    }

    fn vertex_by_label(&self, label: &str) -> Result<Vertex> {
        match self.0.labels.find(label)? {
            Found::Once(position) if !label.is_empty() => Ok(Vertex::new(position)),
            Found::Repeated if !label.is_empty() => bail!(AmbiguousVertex, "several vertices have the label {label:?}"),
            _ => bail!(UnknownVertex, "no vertex is named {label:?}. Use the names in the input file"),
        }
    }

    /// The edge with this id in the input, or else at this position, counting from 0.
    ///
    /// Where the input's own ids are numbers, positions are not accepted.
    pub fn edge(&self, id: &str) -> Result<EdgeId> {
        match (self.0.edge_names.find(id)?, plain_number(id)) {
            (Found::Once(position), _) if !id.is_empty() => Ok(EdgeId::new(position)),
            (_, Some(position)) if !self.0.numeric_edge_names && (position as usize) < self.edge_count() => {
                Ok(EdgeId::new(position))
            }
            _ => bail!(UnknownEdge, "no edge has the id {id:?}. `byway info INDEX --edges` lists the ids"),
        }
    }

    /// Every edge that joins two vertices. It is an error if there is none.
    #[inline]
    pub fn edges_between(&self, one: Vertex, other: Vertex) -> Result<&[EdgeId]> {
        self.require_vertex(one.max(other))?;
        match self.0.adjacency.edges_between(one, other)? {
            [] => {
                let (one, other) = (self.name(one)?, self.name(other)?);
                bail!(UnknownEdge, "no edge joins {one:?} and {other:?}. `byway info INDEX --edges` lists the edges")
            }
            edges => Ok(edges),
        }
    }

    /// The edges of a shared-risk group.
    pub fn group(&self, name: &str) -> Result<&[EdgeId]> {
        match self.0.groups.find(name)? {
            Found::Once(position) => Ok(self.group_at(position as usize)?.1),
            _ => Err(error!(UnknownGroup, "no group is named {name:?}. Groups come from --group or --groups")),
        }
    }
}
