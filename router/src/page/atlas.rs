//! Where the vertices of one index are drawn. It is worked out when the page is first opened.

use std::sync::{Arc, Mutex};

use byway_core::{
    Result,
    graph::{Graph, Topology, Vertex},
    index::Index,
};
use byway_shard_server::lock;
use serde::{Serialize, de::IgnoredAny};
use serde_json::{Value, json};

use super::{
    Context,
    drawing::{MOST_LINKS, MOST_VERTICES},
    geometry::{Point, Rectangle, is_placed},
    layout, stress,
};

/// How much of a graph is drawn at once.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Extent {
    /// All of a small graph.
    Whole,
    /// The visible area of a large graph with coordinates.
    Area,
    /// The routes in a large graph without coordinates, and what is near them.
    Surroundings,
}

pub struct Atlas {
    /// The id of the index, by which the page notices a rebuild.
    pub index: String,
    pub extent: Extent,
    /// The position of each vertex, from the origin. Empty for [`Extent::Surroundings`].
    pub points: Vec<Point>,
    has_coordinates: bool,
    /// The pair that the page opens on.
    opening: [Vertex; 2],
}

/// Keeps the atlas of the index that was last asked for.
#[derive(Default)]
pub struct Shelf(Mutex<Option<Arc<Atlas>>>);

impl Shelf {
    pub fn atlas(&self, index: &Index) -> Result<Arc<Atlas>> {
        // Holding the lock makes other requests wait for this atlas, not make their own.
        let (id, mut kept) = (format!("{:016x}", index.manifest().id()), lock(&self.0));
        match &*kept {
            Some(atlas) if atlas.index == id => Ok(atlas.clone()),
            _ => Ok(kept.insert(Arc::new(Atlas::new(index.graph(), id)?)).clone()),
        }
    }
}

impl Atlas {
    pub fn new(graph: &Graph, index: String) -> Result<Self> {
        let (topology, is_geographic) = (graph.topology()?, graph.is_geographic());
        let mut points: Vec<_> = graph.positions()?.iter().map(|&position| project(position, is_geographic)).collect();
        // A map on which most vertices are guesses would mislead.
        let has_coordinates = 2 * points.iter().filter(|&&point| is_placed(point)).count() >= graph.vertex_count();
        let extent = match graph.vertex_count() <= MOST_VERTICES && graph.edge_count() <= MOST_LINKS {
            true => Extent::Whole,
            false if has_coordinates => Extent::Area,
            false => Extent::Surroundings,
        };
        if has_coordinates {
            layout::complete(topology, &mut points)?;
        } else if extent == Extent::Whole {
            points = vec![super::geometry::NOWHERE; graph.vertex_count()];
            layout::arrange(topology, &mut points)?;
        } else {
            points = Vec::new();
        }
        if extent == Extent::Whole {
            layout::separate(topology, &mut points);
        }
        let bounds = Rectangle::around(points.iter().copied()).unwrap_or_default();
        points.iter_mut().for_each(|point| *point = [point[0] - bounds.left, point[1] - bounds.top]);
        let mut opening = far_pair(topology, if extent == Extent::Surroundings { 300 } else { usize::MAX });
        if !points.is_empty() {
            opening.sort_by(|&one, &other| points[one][0].total_cmp(&points[other][0]));
        }
        Ok(Self { index, extent, points, has_coordinates, opening })
    }
}

/// Degrees go through Mercator's projection, which keeps local shapes at every latitude.
fn project(position: [f32; 2], is_geographic: bool) -> Point {
    let [x, y] = position.map(f64::from);
    [x, if is_geographic { -y.clamp(-85.0, 85.0).to_radians().tan().asinh().to_degrees() } else { -y }]
}

/// Two joined vertices that are far apart within a search of `reach` vertices, and no dead ends if that can be helped.
fn far_pair(graph: Topology, reach: usize) -> [Vertex; 2] {
    let farthest = |start: Vertex| {
        let (_, order) = stress::walk(graph, start, reach);
        let others = order.into_iter().skip(1);
        others.max_by_key(|&vertex| graph.degree(vertex).min(3)).unwrap_or(start)
    };
    let one = farthest(graph.vertices().max_by_key(|&vertex| graph.degree(vertex)).unwrap_or_default());
    [one, farthest(one)]
}

/// `/ui/network`: what the page needs before it draws.
pub(super) fn describe(&Context { graph, atlas, .. }: &Context, _: IgnoredAny) -> Result<Value> {
    Ok(json!({
        "index": atlas.index,
        "extent": atlas.extent,
        "bounds": Rectangle::around(atlas.points.iter().copied()),
        "coordinates": atlas.has_coordinates,
        "opening": [graph.name(atlas.opening[0])?, graph.name(atlas.opening[1])?],
    }))
}
