//! What a scenario looks like: its ends, its failures, and the shortest routes with and without them.

use byway_core::{
    Result,
    graph::{EdgeId, INFINITY, Vertex},
    search::{Request, Searcher},
};
use serde_json::{Value, json};

use super::{
    Context,
    atlas::Extent,
    drawing::{Drawing, MOST_LINKS, MOST_VERTICES},
    scenario::{Outage, Scenario, failed},
    surroundings,
};

/// `/ui/scene`. A wrong name is reported in its place, so that the rest can still be drawn and corrected.
pub(super) fn draw(context: &Context, scenario: Scenario) -> Result<Value> {
    let (graph, mut scene) = (context.graph, Scene::default());
    let ends = [&scenario.source, &scenario.target].map(|name| (!name.is_empty()).then(|| graph.vertex(name)));
    let outages = scenario.outages(graph)?;
    let mut reply = json!({"index": context.atlas.index, "normal": null, "detour": null});
    let describe_end = |end: &Option<Result<Vertex>>| match end {
        Some(Ok(vertex)) => json!({"vertex": scene.drawing.vertex(*vertex)}),
        Some(Err(error)) => json!({"error": error.to_string()}),
        None => json!({}),
    };
    reply["ends"] = ends.iter().map(describe_end).collect();
    let pair = if let [Some(Ok(source)), Some(Ok(target))] = ends { Some([source, target]) } else { None };
    if let Some(pair) = pair {
        reply["normal"] = scene.route(context, pair, &[], &[])?;
    }
    // What depends only on the pair is laid out first, so that it keeps still while failures come and go.
    let is_local = context.atlas.extent == Extent::Surroundings;
    let mut points = Vec::new();
    if is_local {
        surroundings::widen(graph.topology()?, &mut scene.drawing, 0);
        surroundings::place(&scene.drawing, &mut points)?;
    }
    if let Some(pair) = pair.filter(|_| !outages.is_empty() && outages.iter().all(Result::is_ok)) {
        let (edges, vertices) = failed(outages.iter().flatten().copied());
        reply["detour"] = scene.route(context, pair, &edges, &vertices)?;
    }
    reply["failures"] = outages.iter().map(|outage| scene.failure(context, outage)).collect::<Result<_>>()?;
    reply["drawing"] = if is_local {
        surroundings::widen(graph.topology()?, &mut scene.drawing, points.len());
        surroundings::place(&scene.drawing, &mut points)?;
        scene.drawing.to_json(graph, points.into_iter())?
    } else {
        scene.drawing.on_atlas(graph, &context.atlas.points)?
    };
    Ok(reply)
}

#[derive(Default)]
struct Scene {
    drawing: Drawing,
    searcher: Searcher,
    marked: usize,
}

impl Scene {
    /// A shortest route, without its steps if they are too many. Null if the server may not search.
    fn route(
        &mut self,
        context: &Context,
        [source, target]: [Vertex; 2],
        failed_edges: &[EdgeId],
        failed_vertices: &[Vertex],
    ) -> Result<Value> {
        let (graph, Some(guide)) = (context.graph.topology()?, context.guide) else { return Ok(Value::Null) };
        let deadline = Some(context.deadline);
        let request = Request { failed_edges, failed_vertices, path: true, deadline, ..Request::exact(source, target) };
        let distance = self.searcher.run(graph, guide, &request)?.distance;
        let hops = self.searcher.path_edges().len();
        let (vertices, edges) =
            if hops <= MOST_LINKS { (self.searcher.path(), self.searcher.path_edges()) } else { Default::default() };
        Ok(json!({
            "distance": (distance < INFINITY).then(|| context.graph.scale().to_f64(distance)),
            "hops": hops,
            "vertices": vertices.iter().map(|&vertex| self.drawing.vertex(vertex)).collect::<Value>(),
            "links": edges.iter().map(|&edge| self.drawing.link(graph, edge)).collect::<Value>(),
        }))
    }

    /// What a failure takes down. `count` exceeds the number of `links` once too many have been marked.
    fn failure(&mut self, context: &Context, outage: &Result<Outage>) -> Result<Value> {
        let graph = context.graph.topology()?;
        Ok(match *outage {
            Err(ref error) => json!({"error": error.to_string(), "links": [], "count": 0}),
            Ok(Outage::Vertex(vertex)) => json!({"vertex": self.drawing.vertex(vertex), "links": [], "count": 0}),
            Ok(Outage::Edges(edges)) => {
                let marked = &edges[..edges.len().min(MOST_VERTICES.saturating_sub(self.marked).max(1))];
                self.marked += marked.len();
                let links: Value = marked.iter().map(|&edge| self.drawing.link(graph, edge)).collect();
                json!({"links": links, "count": edges.len()})
            }
        })
    }
}
