//! Fan-out to shard servers, the HTTP API and the web page.
