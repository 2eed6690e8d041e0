//! The one more link whose failure does most harm to a pair.

use std::time::{Duration, Instant};

use byway_core::{
    ErrorKind, Result,
    analysis::{SweepRequest, worst_failure},
    bail,
    graph::EdgeId,
};
use serde_json::{Value, json};

use super::{
    Context,
    drawing::describe_link_fully,
    scenario::{Scenario, failed},
};

/// How long the exact answer is sought. Each link of a long route takes a search.
const PATIENCE: Duration = Duration::from_secs(5);
/// The stretch of the second attempt, whose searches are far quicker.
const FALLBACK_STRETCH: f64 = 1.05;

/// `/ui/worst`: a link that disconnects the pair if `cuts` is not 0, or else the one that lengthens the route most.
pub(super) fn find(&Context { graph, guide, deadline, .. }: &Context, scenario: Scenario) -> Result<Value> {
    let Some(guide) = guide else {
        bail!(NeedsSearch, "the worst failure is found by search. Start the server without --no-search");
    };
    let pair = (graph.vertex(&scenario.source)?, graph.vertex(&scenario.target)?);
    let (edges, vertices) = failed(scenario.outages(graph)?.into_iter().collect::<Result<Vec<_>>>()?);
    let now = Instant::now();
    let mut request = SweepRequest {
        failed_edges: &edges,
        failed_vertices: &vertices,
        listed_cuts: 1,
        deadline: Some(now + PATIENCE.min(deadline.saturating_duration_since(now) / 2)),
        ..SweepRequest::default()
    };
    let report = match worst_failure(graph, guide, pair, &request) {
        Err(error) if error.kind() == ErrorKind::Deadline => {
            (request.max_stretch, request.deadline) = (FALLBACK_STRETCH, Some(deadline));
            worst_failure(graph, guide, pair, &request)?
        }
        result => result?,
    };
    let edge =
        report.cuts.first().unwrap_or(&report.cause).parts().first().map(|part| EdgeId::new(part.index() as u32));
    let link = edge.map(|edge| describe_link_fully(graph, edge)).transpose()?;
    Ok(json!({"link": link, "cuts": report.cut_count, "stretch": request.max_stretch}))
}
