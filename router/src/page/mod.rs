//! The web page at `/`, and the routes under `/ui/` that only it uses.
//!
//! Paths under `/ui/` need the token and count towards the limit on requests. Static files go elsewhere and need
//! neither. A handler takes `State<App>`, reads a body with [`crate::http::Payload`], does its work in
//! [`App::compute`], and returns [`crate::http::json`] or a [`crate::http::ApiError`]. Distances come from
//! `/v1/distance`, as a router holds no shards.

use axum::Router;

use crate::App;

/// The routes of the page.
pub fn routes() -> Router<App> {
    Router::new()
}
