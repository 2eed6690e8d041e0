//! The JSON of a query.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| byway_fuzz::queries::json(bytes));
