//! The frames between a router and a shard server.
#![no_main]

// By path, so that fuzzing does not have to build the server's network and storage libraries.
#[allow(dead_code)]
#[path = "../../shard-server/src/wire.rs"]
mod wire;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(Some(frame)) = wire::decode(bytes, wire::MAX_FRAME) {
        assert_eq!(wire::encode(&frame.message, frame.payload).unwrap(), bytes[..frame.length]);
    }
});
