//! Input past a stated limit is refused before it costs much.

use std::io::{Read, repeat};

use byway_core::ErrorKind;

use super::*;

#[test]
fn impossible_sizes_are_refused_at_the_header() {
    for text in [
        "p sp 1000000000000 1\na 1 2 3\n",
        "p tw 2 99999999999999999999999\n1 2\n",
        "p sp 1000000000 1\na 1 2 3\n",
        "1000000000000 1\n2\n1\n",
        "%%MatrixMarket matrix coordinate pattern general\n1000000000000 1000000000000 1\n1 2\n",
        "# Nodes: 1000000000000 Edges: 1\n1 2\n",
    ] {
        assert_eq!(try_read(text, json!({})).err().map(|error| error.kind()), Some(ErrorKind::Limit), "{text}");
    }
    assert_refused("p sp 1000000000 1000000000\na 1 2 3\n", "cut short");
}

#[test]
fn deep_nesting_and_long_names_are_refused() {
    assert_refused(format!("graph [ {}", "a [ ".repeat(100)), "limit of 64");
    assert_refused(format!("<graphml>{}", "<a>".repeat(100)), "limit of 64");
    assert_refused(format!("{{\"a\": {}", "[".repeat(100)), "limit of 64");
    assert_refused(format!("a,{}\n", "b".repeat(5000)), "limit of 4096");
}

#[test]
fn an_endless_line_is_refused() {
    for start in ["p sp 2 1\n", "<graphml><a b='"] {
        let options = options(json!({"format": if start.starts_with('p') { "dimacs" } else { "graphml" }}));
        let error = read_graph_from(start.as_bytes().chain(repeat(b'x')), "pipe", &options).err().unwrap();
        assert!(error.to_string().contains("limit of 64 MiB"), "{error}");
    }
}
