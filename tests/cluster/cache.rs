//! A graph in place of an index.

use std::fs;

use serde_json::Value;

use crate::harness::{Output, Scratch};

fn outcome(output: Output) -> (Option<f64>, bool) {
    (serde_json::from_str::<Value>(&output.out).unwrap()["distance"].as_f64(), output.built())
}

#[test]
fn a_graph_is_built_once_and_never_stale() {
    let scratch = Scratch::new();
    let ask = |arguments: &str| outcome(scratch.succeeds(&format!("query {arguments} --exact --json")));
    scratch.write("g.txt", "a b 2\nb c 3\n");
    assert_eq!(ask("g.txt a c"), (Some(5.0), true));
    assert_eq!(ask("g.txt a c"), (Some(5.0), false));
    assert_eq!(ask("g.txt a c --unweighted"), (Some(2.0), true));
    assert_eq!(ask("g.txt a c --faults 0"), (Some(5.0), true));

    // The same length and the same time of change.
    let changed = fs::metadata(scratch.path("g.txt")).unwrap().modified().unwrap();
    scratch.write("g.txt", "a b 4\nb c 3\n");
    fs::File::options().write(true).open(scratch.path("g.txt")).unwrap().set_modified(changed).unwrap();
    assert_eq!(ask("g.txt a c"), (Some(7.0), true));
    assert_eq!(ask("- a c < g.txt"), (Some(7.0), true));
    assert_eq!(ask("- a c < g.txt"), (Some(7.0), false));

    for version in scratch.files("cache/graphs", "").iter().flat_map(|slot| fs::read_dir(slot).unwrap()) {
        fs::remove_dir_all(version.unwrap().path().join("shards")).unwrap();
    }
    assert_eq!(ask("g.txt a c"), (Some(7.0), true));
}

#[test]
fn a_changed_side_file_is_noticed() {
    let scratch = Scratch::new();
    let ask = || outcome(scratch.succeeds("query g.txt a c --groups ducts.csv --fail-group duct --exact --json"));
    scratch.write("g.txt", "a b 2\nb c 3\na c 9\n");
    scratch.write("ducts.csv", "group,u,v\nduct,a,b\n");
    assert_eq!([ask(), ask()], [(Some(9.0), true), (Some(9.0), false)]);
    scratch.write("ducts.csv", "group,u,v\nduct,a,c\n");
    assert_eq!(ask(), (Some(5.0), true));
}

#[test]
fn a_cache_that_cannot_be_written_has_a_fallback() {
    let scratch = Scratch::new();
    scratch.write("cache", "a file, so not even root can make the folder");
    scratch.write("g.txt", "a b 2\n");
    assert_eq!(outcome(scratch.succeeds("query g.txt a b --json")), (Some(2.0), true));
    assert_eq!(outcome(scratch.succeeds("query g.txt a b --json")), (Some(2.0), false));
}

#[test]
fn options_for_a_graph_are_refused_with_an_index() {
    let scratch = Scratch::new();
    scratch.write("g.txt", "a b 2\n");
    scratch.succeeds("build g.txt --out index");
    scratch.fails("query index a b --faults 1", "fixed when it was built");
    scratch.fails("query index a b --unweighted", "fixed when it was built");
    scratch.fails("query absent a b", "cannot open absent");
}
