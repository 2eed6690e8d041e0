//! `byway matrix` and `byway sweep`, on a graph small enough to work out by hand.

use serde_json::{Value, json};

use super::{Desk, Outcome};

/// A square a-b-c-d with a spur from d, whose end has a name that a spreadsheet would run.
const LINKS: &str = "source,target,weight,duct\na,b,1,north\nb,c,1.5,north\nc,d,2,east\nd,a,4,west\nd,=e,1,west\n";

fn attempt(command: &str, arguments: &str, links: &str) -> Outcome {
    let desk = Desk::new();
    for (name, text) in
        [("links.csv", links), ("pairs.csv", "source,target\na,c\nc,a\na,=e\n"), ("sites.txt", "c\nd\n")]
    {
        std::fs::write(desk.0.path().join(name), text).unwrap();
    }
    desk.feed(&format!("{command} links.csv --weight weight --group duct {arguments}"), "")
}

fn run(command: &str, arguments: &str) -> String {
    let outcome = attempt(command, arguments, LINKS);
    assert!(outcome.succeeded, "{}", outcome.errors);
    outcome.out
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
    let table = attempt("sweep", "", &LINKS.replace("=e", "e\u{9b}2J")).out;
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
        let Outcome { succeeded, out, errors } = attempt(command, arguments, links);
        assert!(!succeeded && out.is_empty() && errors.contains(message), "{errors}");
    }
}
