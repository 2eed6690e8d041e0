//! Lists of vertices, pairs, failures, groups and coordinates.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| byway_fuzz::readers::lists(bytes));
