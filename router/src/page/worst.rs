//! The one more link whose failure does most harm to a pair.

use byway_core::{
    Result,
    analysis::{SweepRequest, worst_failure},
    bail,
    graph::EdgeId,
};
use serde_json::{Value, json};

use super::{
    Context,
    atlas::Extent,
    drawing::describe_link_fully,
    scenario::{Scenario, failed},
};

/// A large graph takes a search for each link of a long route, and near-exact searches are far quicker.
const STRETCH_IF_LARGE: f64 = 1.05;

/// `/ui/worst`: a link that disconnects the pair if `cuts` is not 0, or else the one that lengthens the route most.
pub(super) fn find(&Context { graph, guide, atlas, deadline }: &Context, scenario: Scenario) -> Result<Value> {
    let Some(guide) = guide else {
        bail!(NeedsSearch, "the worst failure is found by search. Start the server without --no-search");
    };
    let pair = (graph.vertex(&scenario.source)?, graph.vertex(&scenario.target)?);
    let (edges, vertices) = failed(scenario.outages(graph)?.into_iter().collect::<Result<Vec<_>>>()?);
    let request = SweepRequest {
        failed_edges: &edges,
        failed_vertices: &vertices,
        max_stretch: if atlas.extent == Extent::Whole { 1.0 } else { STRETCH_IF_LARGE },
        listed_cuts: 1,
        deadline: Some(deadline),
        ..SweepRequest::default()
    };
    let report = worst_failure(graph, guide, pair, &request)?;
    let edge =
        report.cuts.first().unwrap_or(&report.cause).parts().first().map(|part| EdgeId::new(part.index() as u32));
    let link = edge.map(|edge| describe_link_fully(graph, edge)).transpose()?;
    Ok(json!({"link": link, "cuts": report.cut_count, "stretch": request.max_stretch}))
}
