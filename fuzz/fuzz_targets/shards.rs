//! The files of an index, altered and sealed again.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| byway_fuzz::shards::altered(bytes));
