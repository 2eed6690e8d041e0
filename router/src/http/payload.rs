//! Request bodies, bounded in size, in time, and in memory over all requests.

use std::ops::Deref;

use axum::{
    body::{Body, HttpBody},
    extract::{FromRequest, Request},
    http::{StatusCode, header},
};
use byway_core::error;
use futures_util::StreamExt;
use tokio::{sync::OwnedSemaphorePermit, time::timeout};

use super::ApiError;
use crate::App;

/// The most bytes in the body of a request that is no batch.
pub const MAX_BODY: usize = 8 << 20;
/// The most bytes of all request bodies in memory.
pub const MAX_BUFFERED: usize = 512 << 20;

/// A whole request body, whatever its content type. As an extractor it takes up to [`MAX_BODY`] bytes.
#[derive(Default)]
pub struct Payload {
    bytes: Vec<u8>,
    reserved: Option<OwnedSemaphorePermit>,
}

impl Payload {
    pub async fn read(app: &App, request: Request, limit: usize) -> Result<Self, ApiError> {
        if request.headers().get(header::CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
            return Err(error!(BadQuery, "the body has a Content-Encoding. Send it uncompressed").into());
        }
        let patience = app.options.client_timeout;
        timeout(patience, Self::collect(app, request.into_body(), limit)).await.map_err(|_| {
            let message = format!("the body did not arrive within {patience:?}. Send less at once");
            ApiError::new(StatusCode::REQUEST_TIMEOUT, "slow_client", message)
        })?
    }

    async fn collect(app: &App, body: Body, limit: usize) -> Result<Self, ApiError> {
        let too_large = || error!(Limit, "the body is past the limit of {} MiB. Split the request", limit >> 20).into();
        if body.size_hint().lower() > limit as u64 {
            return Err(too_large());
        }
        let (mut payload, mut pieces) = (Self::default(), body.into_data_stream());
        while let Some(piece) = pieces.next().await {
            let piece = piece.map_err(|cause| error!(BadQuery, "cannot read the body: {cause}. Send it again"))?;
            if payload.bytes.len() + piece.len() > limit {
                return Err(too_large());
            }
            // Only bytes that have arrived count, or a few idle clients could claim all the memory.
            let room = app.buffered.clone().try_acquire_many_owned(piece.len() as u32);
            let room = room.map_err(|_| ApiError::overloaded("the server's memory for request bodies is full"))?;
            match &mut payload.reserved {
                Some(reserved) => reserved.merge(room),
                none => *none = Some(room),
            }
            payload.bytes.extend_from_slice(&piece);
        }
        Ok(payload)
    }
}

impl Deref for Payload {
    type Target = [u8];

    /// The bytes, without the byte order mark that some Windows tools write.
    fn deref(&self) -> &[u8] {
        self.bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.bytes)
    }
}

impl FromRequest<App> for Payload {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> Result<Self, ApiError> {
        Self::read(app, request, MAX_BODY).await
    }
}
