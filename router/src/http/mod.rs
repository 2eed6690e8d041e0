//! The HTTP API.

mod connection;
mod distance;
mod error;
mod gate;
mod matrix;
mod payload;
mod status;

use std::net::TcpListener;

use axum::{
    Router,
    body::Body,
    http::{HeaderValue, Method, StatusCode, header},
    middleware,
    response::Response,
    routing::{get, post},
};
use byway_core::Result;
use byway_shard_server::{
    listener::{MAX_CONNECTIONS, accept},
    stop::Stop,
};
pub use error::ApiError;
pub use payload::{MAX_BODY, MAX_BUFFERED, Payload};

use crate::{App, page};

/// The paths of the API.
const ROUTES: [&str; 7] =
    ["/v1/distance", "/v1/batch", "/v1/matrix", "/v1/info", "/healthz", "/metrics", "/openapi.json"];

fn routes(app: &App) -> Router {
    Router::new()
        .route("/v1/distance", post(distance::single))
        .route("/v1/batch", post(distance::batch))
        .route("/v1/matrix", post(matrix::matrix))
        .route("/v1/info", get(status::info))
        .route("/healthz", get(status::health))
        .route("/metrics", get(status::metrics))
        .route("/openapi.json", get(async || json(include_str!("openapi.json"))))
        .merge(page::routes())
        .fallback(async || {
            ApiError::new(StatusCode::NOT_FOUND, "not_found", "there is no such route. /openapi.json lists them")
        })
        .method_not_allowed_fallback(async |method: Method| {
            let message = format!("this route does not take {method}. Use a method from the Allow header");
            ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", message)
        })
        .layer(middleware::from_fn_with_state(app.clone(), gate::pass))
        .with_state(app.clone())
}

/// Serves until stopped, and then until the requests in progress have been answered.
pub async fn serve(listener: TcpListener, app: &App, stop: &Stop) -> Result<()> {
    let (routes, patience) = (routes(app), app.options.client_timeout);
    let body = ApiError::overloaded(format_args!("{MAX_CONNECTIONS} connections are open")).body();
    let busy = format!(
        "HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\ncontent-length: {}\r\n\
         retry-after: 1\r\nconnection: close\r\n\r\n{body}",
        body.len()
    );
    let converse = |stream| connection::converse(stream, routes.clone(), patience, stop.clone());
    accept(listener, stop, app.options.timeout + patience, busy.as_bytes(), converse).await
}

/// A 200 response of text that is JSON already.
pub fn json(body: impl Into<Body>) -> Response {
    typed("application/json", body)
}

/// A 200 response of this content type.
pub fn typed(content_type: &'static str, body: impl Into<Body>) -> Response {
    let mut response = Response::new(body.into());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}
