//! Accepts connections, up to a limit, until the server stops.

use std::{sync::Arc, time::Duration};

use byway_core::{Result, error};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    time::{sleep, timeout},
};

use crate::stop::Stop;

/// The most open connections to one server.
pub const MAX_CONNECTIONS: u32 = 4096;

/// Runs `converse` on each connection. One past the limit is sent `busy` and closed.
/// Once stopped, it closes the port and gives the conversations `grace` to end.
pub async fn accept<F: Future<Output = ()> + Send + 'static>(
    listener: std::net::TcpListener,
    stop: &Stop,
    grace: Duration,
    busy: &[u8],
    converse: impl Fn(TcpStream) -> F,
) -> Result<()> {
    let listener = listener.set_nonblocking(true).and_then(|()| TcpListener::from_std(listener));
    let listener = listener.map_err(|cause| error!(Io, "cannot listen: {cause}"))?;
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS as usize));
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = stop.requested() => break,
        };
        match (accepted, places.clone().try_acquire_owned()) {
            (Ok((stream, _)), Ok(place)) => {
                let _ = stream.set_nodelay(true);
                let conversation = converse(stream);
                tokio::spawn(async move {
                    conversation.await;
                    drop(place);
                });
            }
            // The socket does not block, and its empty buffer takes a short refusal whole.
            (Ok((stream, _)), Err(_)) => {
                let _ = stream.into_std().and_then(|mut stream| std::io::Write::write_all(&mut stream, busy));
            }
            (Err(cause), _) => {
                tracing::warn!(%cause, "cannot accept a connection; if files ran out, raise `ulimit -n`");
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    tracing::info!("stopping after the requests in progress");
    if timeout(grace, places.acquire_many(MAX_CONNECTIONS)).await.is_err() {
        tracing::warn!("some connections did not end in time");
    }
    Ok(())
}
