//! Frames over a socket.

use std::time::Duration;

use byway_core::{Error, Result, bail, error};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, BufWriter},
    net::{
        TcpStream,
        tcp::{OwnedReadHalf, OwnedWriteHalf},
    },
    sync::mpsc,
    time::timeout,
};

use crate::wire::{self, Message};

const BUFFER: usize = 64 << 10;

/// The two directions of a connection.
pub fn split(stream: TcpStream) -> (Reader, Writer) {
    let (input, output) = stream.into_split();
    (Reader { input, buffer: Vec::new(), start: 0 }, Writer(BufWriter::with_capacity(BUFFER, output)))
}

fn broken(cause: std::io::Error) -> Error {
    error!(Unavailable, "the connection broke: {cause}")
}

/// Receives frames.
pub struct Reader {
    input: OwnedReadHalf,
    buffer: Vec<u8>,
    start: usize,
}

impl Reader {
    /// The next message and its payload, of at most `limit` bytes. A peer that is silent for `patience` is an error.
    pub async fn next(&mut self, limit: usize, patience: Duration) -> Result<(Message, Vec<u8>)> {
        loop {
            if let Some(frame) = wire::decode(&self.buffer[self.start..], limit)? {
                self.start += frame.length;
                return Ok((frame.message, frame.payload.to_vec()));
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            self.buffer.reserve(BUFFER);
            let Ok(read) = timeout(patience, self.input.read_buf(&mut self.buffer)).await else {
                bail!(Unavailable, "the peer has been silent for {patience:?}");
            };
            if read.map_err(broken)? == 0 {
                bail!(Unavailable, "the peer closed the connection");
            }
        }
    }

    /// The bytes that were received but are no frame yet.
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }
}

/// Sends frames.
pub struct Writer(BufWriter<OwnedWriteHalf>);

impl Writer {
    /// Sends these bytes now.
    pub async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.write_all(bytes).await.map_err(broken)?;
        self.0.flush().await.map_err(broken)
    }

    /// Sends frames until their senders are gone. Frames that wait together share a system call.
    pub async fn drain(mut self, mut frames: mpsc::Receiver<Vec<u8>>) -> Result<()> {
        while let Some(frame) = frames.recv().await {
            self.0.write_all(&frame).await.map_err(broken)?;
            if frames.is_empty() {
                self.0.flush().await.map_err(broken)?;
            }
        }
        Ok(())
    }
}
