//! Batches of queries.

use std::io::{BufRead, Cursor, Read};

use byway_formats::open_batch_from;

use super::*;

fn converted(bytes: impl Into<Vec<u8>>) -> Vec<u8> {
    let mut all = Vec::new();
    open_batch_from(Cursor::new(bytes.into())).unwrap().read_to_end(&mut all).unwrap();
    all
}

fn queries(bytes: impl Into<Vec<u8>>) -> Vec<Value> {
    converted(bytes).lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
}

#[test]
fn json_lines_pass_through() {
    let text = "{\"source\": \"é\", \"target\": 2}\n\nnot json\n";
    for bytes in
        [text.into(), format!("\u{feff}{text}").into(), gzip(text), utf16(text), text.replace('\n', "\r").into()]
    {
        assert_eq!(converted(bytes), text.as_bytes());
    }
    let bad_first = b"not \xff json\n{\"source\": 1, \"target\": 2}\n";
    assert_eq!(converted(bad_first), bad_first);
    assert_eq!(converted(""), b"");
}

#[test]
fn a_table_becomes_json_row_for_row() {
    let text = "Tonight\nID;From;To;Failed;Failed edges;Closed nodes;Failed SRLG;Max stretch;Path;Note\n\
                q1;a;b;\"c|d; Baden-Baden -> e\";1, e2;f;sea;1,5;yes;x\n\n;b;007\n";
    let first = json!({"id": "q1", "source": "a", "target": "b", "failed": [["c", "d"], ["Baden-Baden", "e"]],
        "failed_edges": ["1", "e2"], "failed_vertices": ["f"], "failed_groups": ["sea"], "max_stretch": 1.5, "path": true});
    assert_eq!(queries(text), [first, json!({"source": "b", "target": "007"})]);
}

#[test]
fn failed_pairs_may_be_columns() {
    for text in [
        "1,2,3,4,5,6\n",
        "1 2 3 4 5 6",
        "source,target,fail_u1,fail_v1,fail_u2,fail_v2\n1,2,3,4,5,6\n",
        "failed_source,failed_target,s,t,failed\n3,4,1,2,5-6\n",
        "src,dst,failed\n1,2,\"[[\"\"3\"\", \"\"4\"\"], [\"\"5\"\", \"\"6\"\"]]\"\n",
    ] {
        let mut query = queries(text).remove(0);
        query["failed"].as_array_mut().unwrap().sort_by_key(Value::to_string);
        assert_eq!(query, json!({"source": "1", "target": "2", "failed": [["3", "4"], ["5", "6"]]}), "{text}");
    }
}

#[test]
fn a_bad_row_becomes_an_error_and_the_rest_go_on() {
    let lines = queries("id,source,target,failed\n1,a\n2,a,b,c\n3,a,b,c|d,e\n4,\"a,b\n5,a,b\n");
    for (line, number) in lines[..4].iter().zip(2..) {
        assert_eq!(line["error"]["code"], "bad_query");
        assert!(line["error"]["message"].as_str().unwrap().ends_with(&format!("(line {number} of the table)")));
    }
    assert_eq!((&lines[1]["id"], &lines[4..]), (&json!("2"), &[json!({"id": "5", "source": "a", "target": "b"})][..]));
}

#[test]
fn a_column_that_may_hold_failures_is_never_dropped() {
    for columns in ["failed_things", "avoid_region", "failed_u", "u,v", "edges", "srlg"] {
        let error = open_batch_from(Cursor::new(format!("source,target,{columns}\n"))).err().unwrap();
        assert!(error.to_string().contains("failed_source"), "{columns}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_conversation_gets_each_line_before_the_next_is_written() {
    use std::{io::Write, os::fd::AsRawFd};
    for (first, second) in [
        ("{\"source\":\"a\",\"target\":\"b\"}\n", "{\"source\":\"c\",\"target\":\"d\"}\n"),
        ("source,target\na,b\n", "c,d\n"),
    ] {
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(first.as_bytes()).unwrap();
        let mut lines = byway_formats::open_batch(format!("/dev/fd/{}", reader.as_raw_fd()).as_ref()).unwrap().lines();
        assert_eq!(lines.next().unwrap().unwrap(), r#"{"source":"a","target":"b"}"#);
        writer.write_all(second.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), r#"{"source":"c","target":"d"}"#);
    }
}
