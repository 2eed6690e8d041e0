//! Requests to a shard server, and its replies.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| byway_fuzz::queries::exchange(bytes));
