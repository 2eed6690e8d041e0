//! Nodes and edges with named attributes, as GML, GraphML and JSON have them.
//!
//! Edges may come before their nodes, and which attribute is the weight shows only at the end. So both wait here.

use byway_core::{
    Error, Result, bail, error,
    graph::{GraphBuilder, Vertex},
};
use rustc_hash::FxHashMap;

use super::{Collector, Record, candidates::Candidates};
use crate::{
    limits::check_name,
    number::{is_number, parse_small, whole},
    report::{OnLine, counted, quote, some_of},
    words::{SOURCE, TARGET, Words, same_name},
};

const MOST_ROLES: usize = 1000;

#[derive(Clone, Copy)]
enum Role {
    End(usize),
    Id,
    Weight(usize),
    Group,
    Other,
}

pub struct Records<'a, 'b> {
    pub graph: &'a mut Collector<'b>,
    /// Whether edges may refer to nodes by position, as in D3's JSON.
    pub allows_positions: bool,
    /// The names that edges use. Until `finish`, links join these.
    mentioned: GraphBuilder,
    nodes_have_ids: bool,
    axes: FxHashMap<String, Option<(usize, bool)>>,
    roles: FxHashMap<String, Role>,
    candidates: Candidates,
    other_numbers: Vec<String>,
    group_key: Option<String>,
}

impl<'a, 'b> Records<'a, 'b> {
    pub fn new(graph: &'a mut Collector<'b>) -> Self {
        let (mentioned, axes, roles, candidates, other_numbers, group_key) = Default::default();
        let (allows_positions, nodes_have_ids) = (false, false);
        Self { graph, allows_positions, mentioned, nodes_have_ids, axes, roles, candidates, other_numbers, group_key }
    }

    /// Takes note of an attribute of the whole graph.
    pub fn graph_attribute(&mut self, key: &str, value: &str) {
        if key.eq_ignore_ascii_case("crs") {
            self.graph.places.in_degrees |= value.contains("4326") || value.contains("longlat");
        } else if key.eq_ignore_ascii_case("directed") {
            self.graph.directed = Some(value == "1" || value.eq_ignore_ascii_case("true"));
        }
    }

    pub fn node(&mut self, record: &Record) -> Result<()> {
        let (id, label) = (record.get("id"), record.get("label").or_else(|| record.get("name")));
        let count = self.graph.builder.vertex_count();
        let position = count.to_string();
        self.nodes_have_ids |= id.is_some();
        let unused = |name: &&str| self.graph.builder.find_vertex(name).is_none();
        let name = id.or_else(|| record.get("key").or(record.get("name")).or(label).filter(unused));
        let Some(name) = name.or(self.allows_positions.then_some(position.as_str())) else {
            bail!(Input, "line {}: this node has no id. Give it one", record.line);
        };
        let vertex = self.graph.vertex(name).on_line(record.line)?;
        if vertex.index() < count {
            bail!(Input, "line {}: an earlier node has the id {} too. Give each its own", record.line, quote(name));
        }
        self.graph.label(vertex, label.unwrap_or_default());
        let mut positions = [[f64::NAN; 2]; 2];
        for (key, value) in record.attributes() {
            if let Some((axis, in_degrees)) = remembered(&mut self.axes, key, || Words::of(key).axis()) {
                positions[usize::from(in_degrees)][axis] = parse_small(value).unwrap_or(f64::NAN);
            }
        }
        let in_degrees = !positions[1].iter().any(|coordinate| coordinate.is_nan());
        let places = &mut self.graph.places;
        if in_degrees && !places.in_degrees {
            *places = Default::default();
            places.in_degrees = true;
        }
        // Where some nodes have degrees, the drawing positions of the others are no places on Earth.
        let has_degrees = self.axes.values().any(|axis| axis.is_some_and(|axis| axis.1));
        places.set(vertex, positions[usize::from(in_degrees || (has_degrees && places.in_degrees))]);
        Ok(())
    }

    pub fn edge(&mut self, record: &Record) -> Result<()> {
        self.add_link(record).on_line(record.line)
    }

    fn add_link(&mut self, record: &Record) -> Result<()> {
        let link = self.graph.links.len();
        self.graph.link([Vertex::default(); 2], 1.0)?;
        let (mut ends, mut id) = ([None; 2], None);
        for (key, value) in record.attributes() {
            match self.role(key, value) {
                Role::End(side) => ends[side] = ends[side].or(Some(value).filter(|name| !name.is_empty())),
                Role::Id => id = id.or(Some(value)),
                Role::Weight(rank) => self.candidates.offer(key, rank, value, record.line, self.graph.options),
                Role::Group => {
                    self.group_key.get_or_insert_with(|| key.into());
                    self.graph.link_groups(value)?;
                }
                Role::Other => {}
            }
        }
        for (side, what) in ["source", "target"].into_iter().enumerate() {
            let name = ends[side]
                .ok_or_else(|| error!(Input, "this edge has no {what}. Add it, or name its key with --{what}"))?;
            check_name(name)?;
            self.graph.links[link].ends[side] = self.mentioned.add_vertex(name)?;
        }
        self.candidates.end_link(record.line);
        self.graph.link_id(id.unwrap_or_default())
    }

    fn role(&mut self, key: &str, value: &str) -> Role {
        let (options, other_numbers) = (self.graph.options, &mut self.other_numbers);
        remembered(&mut self.roles, key, || {
            let words = Words::of(key);
            let is = |given: Option<&str>, usual: bool| given.map_or(usual, |name| same_name(name, key));
            match words.weight_rank() {
                _ if is(options.source.as_deref(), words.is(SOURCE)) => Role::End(0),
                _ if is(options.target.as_deref(), words.is(TARGET)) => Role::End(1),
                rank if options.reads_weights() && is(options.weight_column(), rank.is_some()) => {
                    Role::Weight(rank.unwrap_or(0))
                }
                _ if is(options.group.as_deref(), words.is_group()) => Role::Group,
                _ if words.is("id") => Role::Id,
                _ => {
                    if is_number(value) && !words.is_other_number() && other_numbers.len() < MOST_ROLES {
                        other_numbers.push(key.into());
                    }
                    Role::Other
                }
            }
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.resolve_ends()?;
        match (&self.group_key, &self.graph.options.group) {
            (Some(key), _) => self.graph.report.detail("groups", format!("attribute {}", quote(key))),
            (None, Some(name)) => return Err(self.unknown_attribute(name)),
            (None, None) => {}
        }
        let asked = self.graph.options.weight_column();
        match (self.candidates.apply(self.graph)?, asked) {
            (true, _) => return Ok(()),
            (false, Some(name)) => return Err(self.unknown_attribute(name)),
            (false, None) => self.graph.without_weights(),
        }
        if !self.other_numbers.is_empty() && self.graph.options.reads_weights() {
            let keys = some_of(self.other_numbers.iter().map(|key| quote(key)));
            self.graph.report.warn(format!("no attribute is named like a weight. To use {keys}, give --weight"));
        }
        Ok(())
    }

    fn unknown_attribute(&self, name: &str) -> Error {
        let mut keys: Vec<String> = self.roles.keys().map(|key| quote(key)).collect();
        keys.sort_unstable();
        error!(Options, "no edge has the attribute {}. Choose from {}", quote(name), some_of(keys))
    }

    fn resolve_ends(&mut self) -> Result<()> {
        let nodes = self.graph.builder.vertex_count();
        let names = (0..self.mentioned.vertex_count() as u32).map(|at| self.mentioned.name(Vertex::new(at)));
        let position = |name| whole(name).filter(|&at| at < nodes as u64).map(|at| Vertex::new(at as u32));
        let unknown: Vec<&str> = names.clone().filter(|name| self.graph.builder.find_vertex(name).is_none()).collect();
        let are_positions =
            self.allows_positions && !unknown.is_empty() && (unknown.len() == names.len() || !self.nodes_have_ids);
        let vertices: Vec<Vertex> = match names.clone().map(position).collect() {
            Some(positions) if are_positions => positions,
            _ => names.map(|name| self.graph.vertex(name)).collect::<Result<_>>()?,
        };
        if nodes > 0 && self.graph.builder.vertex_count() > nodes {
            let (count, names) = (counted(unknown.len(), "vertex"), some_of(unknown.iter().map(|name| quote(name))));
            self.graph.report.warn(format!("added {count} that edges join but no node declares: {names}"));
        }
        self.graph.links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| vertices[end]));
        Ok(())
    }
}

/// Keys repeat in every record, so each is judged once.
fn remembered<T: Copy>(known: &mut FxHashMap<String, T>, key: &str, judge: impl FnOnce() -> T) -> T {
    known.get(key).copied().unwrap_or_else(|| {
        let verdict = judge();
        if known.len() < MOST_ROLES {
            known.insert(key.into(), verdict);
        }
        verdict
    })
}
