//! `byway matrix` and `byway sweep`, on a graph small enough to work out by hand.

use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A square a-b-c-d with a spur from d, whose end has a name that a spreadsheet would run.
const LINKS: &str = "source,target,weight,duct\na,b,1,north\nb,c,1.5,north\nc,d,2,east\nd,a,4,west\nd,=e,1,west\n";

fn attempt(command: &str, arguments: &str, links: &str) -> Output {
    let folder = TempDir::new().unwrap();
    for (name, text) in
        [("links.csv", links), ("pairs.csv", "source,target\na,c\nc,a\na,=e\n"), ("sites.txt", "c\nd\n")]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Command::new(env!("CARGO_BIN_EXE_byway"))
        .current_dir(&folder)
        .env("BYWAY_CACHE", folder.path().join("cache"))
        .args([command, "links.csv", "--weight", "weight", "--group", "duct"])
        .args(arguments.split_whitespace())
        .output()
        .unwrap()
}

fn run(command: &str, arguments: &str) -> String {
    let output = attempt(command, arguments, LINKS);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_matrix_comes_in_three_forms() {
    assert_eq!(
        run("matrix", "--from a --to =e --targets sites.txt --fail-group west --threads 2"),
        "source,target,distance,failure_free,added\na,'=e,,5,\na,c,2.5,2.5,0\na,d,4.5,4,0.5\n"
    );
    assert_eq!(run("matrix", "--sources sites.txt --fail c d --wide"), "source,c,d\nc,0,6.5\nd,6.5,0\n");
    assert_eq!(
        serde_json::from_str::<Value>(&run("matrix", "--from a --from b --to c --fail-vertex b --json")).unwrap(),
        json!({"sources": ["a", "b"], "targets": ["c"], "distances": [[6], [null]], "failure_free": [[2.5], [1.5]]})
    );
    assert_eq!(run("matrix", "").lines().count(), 1 + 25);
}

#[test]
fn a_sweep_comes_in_three_forms() {
    assert_eq!(
        run("sweep", "--pairs pairs.csv --csv"),
        "source,target,distance,worst_distance,added,cut_count,first,second,cause\n\
         a,c,2.5,6,3.5,0,0,,a–b [0]\na,'=e,5,5.5,0.5,1,3,,d–a [3]\n"
    );
    assert_eq!(
        run("sweep", "--pair a c --of vertices --double --csv --table cuts"),
        "source,target,first,second,cut\na,c,b,d,b + d\n"
    );
    assert_eq!(
        run("sweep", "--pair a c --fail c d --of groups --csv --table ranking"),
        "group,description,disconnects,disconnects_with_another,added_distance,lengthens,worst_for\nnorth,north,1,0,0,0,0\n"
    );
    let found: Value = serde_json::from_str(&run("sweep", "--pair a c --double --max-cuts 1 --json")).unwrap();
    let (first, third) = (json!({"edge": "0", "ends": ["a", "b"]}), json!({"edge": "2", "ends": ["c", "d"]}));
    assert_eq!(
        found["pairs"],
        json!([{"source": "a", "target": "c", "distance": 2.5, "worst_distance": 6, "cause": [first],
                "cut_count": 4, "cuts": [[first, third]]}])
    );
    let table = run("sweep", "");
    assert!(table.starts_with("Single edge failures over 10 pairs: 4 can be disconnected, 9 lengthened."), "{table}");
}

#[test]
fn names_cannot_control_the_terminal() {
    let output = attempt("sweep", "", &LINKS.replace("=e", "e\u{9b}2J"));
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(table.contains("e\\u{9b}2J") && !table.contains('\u{9b}'), "{table}");
}

#[test]
fn mistakes_are_named() {
    let long: String = (0..2100).map(|at| format!("v{},v{},1,x\n", at / 8, at + 1)).collect();
    let long = format!("{LINKS}{long}");
    for (command, arguments, links, message) in [
        ("sweep", "--faults 0", &*long, "only up to 1000"),
        ("matrix", "--faults 0", &long, "only up to 2000"),
        ("matrix", "--from nowhere", LINKS, "nowhere"),
        ("sweep", "--max-stretch 0.5", LINKS, "at least 1"),
        ("sweep", "--table cuts", LINKS, "--csv"),
    ] {
        let output = attempt(command, arguments, links);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && output.stdout.is_empty() && error.contains(message), "{error}");
    }
}
