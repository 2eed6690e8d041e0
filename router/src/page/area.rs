//! What lies in a rectangle of the atlas: as vertices and links where they are few, and otherwise as an image.

use byway_core::{Result, bail, graph::EdgeId};
use serde::Deserialize;
use serde_json::Value;

use super::{
    Context,
    atlas::Extent,
    drawing::Drawing,
    geometry::{Point, Rectangle, between, length},
};

/// The most links that are sent for one area of a large graph.
pub const MOST_IN_AREA: usize = 6_000;
/// A crowded area is sent as one vertex from each cell of a grid with this many cells a side.
const CELLS: usize = 64;
/// The most pixels along a side of an image.
const MOST_PIXELS: usize = 1600;
/// The most dots in an image. Past this, only a share of the links is drawn.
const MOST_DOTS: f64 = 3e7;

#[derive(Deserialize)]
pub struct Request {
    area: Rectangle,
    #[serde(default)]
    size: [usize; 2],
}

/// `/ui/area`: all of a small graph; of a large one the links in the area, or if `crowded` some vertices to pick from.
pub(super) fn draw(context: &Context, Request { area, .. }: Request) -> Result<Value> {
    let (graph, points, mut drawing) = (context.graph.topology()?, &context.atlas.points, Drawing::default());
    let mut crowded = false;
    if context.atlas.extent == Extent::Whole {
        graph.vertices().for_each(|vertex| _ = drawing.vertex(vertex));
        graph.edge_ids().for_each(|edge| _ = drawing.link(graph, edge));
    } else {
        let edges: Vec<_> = segments(context, area)?.take(MOST_IN_AREA + 1).collect();
        crowded = edges.len() > MOST_IN_AREA;
        if !crowded {
            edges.into_iter().for_each(|(edge, _)| _ = drawing.link(graph, edge));
        }
        // This also finds vertices without links.
        let mut taken = vec![false; CELLS * CELLS];
        for (vertex, &point) in graph.vertices().zip(points) {
            if cell(area.share(point), [CELLS; 2]).is_some_and(|cell| !std::mem::replace(&mut taken[cell], true)) {
                drawing.vertex(vertex);
            }
        }
    }
    Ok(Value::from_iter([("drawing", drawing.on_atlas(context.graph, points)?), ("crowded", crowded.into())]))
}

/// `/ui/backdrop`: one byte for each pixel, row by row, that says how much of it links cover.
pub(super) fn shade(context: &Context, Request { area, size }: Request) -> Result<Vec<u8>> {
    if size.iter().any(|side| !(1..=MOST_PIXELS).contains(side)) {
        bail!(Limit, "an image has from 1 to {MOST_PIXELS} pixels a side. Ask for such a size");
    }
    let in_pixels = |point: Point| [point[0] * size[0] as f64, point[1] * size[1] as f64];
    let lines = || {
        let shares = segments(context, area)?.map(|(_, ends)| ends.map(|end| area.share(end)));
        Result::Ok(shares.map(|[from, to]| (from, to, length(in_pixels(from), in_pixels(to)))))
    };
    let stride = (lines()?.map(|line| line.2).sum::<f64>() / MOST_DOTS) as usize + 1;
    let mut pixels = vec![0u8; size[0] * size[1]];
    for (from, to, length) in lines()?.step_by(stride) {
        let dots = (1.5 * length) as usize + 1;
        let ink = (64.0 * length / dots as f64).ceil() as u8;
        for pixel in (0..dots).filter_map(|dot| cell(between(from, to, (dot as f64 + 0.5) / dots as f64), size)) {
            pixels[pixel] = pixels[pixel].saturating_add(ink);
        }
    }
    Ok(pixels)
}

/// The edges that cross an area, each with its part inside.
fn segments(context: &Context, area: Rectangle) -> Result<impl Iterator<Item = (EdgeId, [Point; 2])>> {
    let (graph, points) = (context.graph.topology()?, &context.atlas.points);
    if points.is_empty() {
        bail!(BadQuery, "this graph has no map. Reload the page");
    }
    if ![area.width(), area.height()].iter().all(|side| side.is_normal() && *side > 0.0) {
        bail!(BadQuery, "the area is empty. Give it a width and a height");
    }
    let edges = graph.edge_ids().zip(graph.ends);
    Ok(edges.filter_map(move |(edge, &[one, other])| Some((edge, area.clip(points[one], points[other])?))))
}

fn cell([x, y]: Point, [columns, rows]: [usize; 2]) -> Option<usize> {
    let inside = (0.0..1.0).contains(&x) && (0.0..1.0).contains(&y);
    inside.then(|| {
        ((y * rows as f64) as usize).min(rows - 1) * columns + ((x * columns as f64) as usize).min(columns - 1)
    })
}
