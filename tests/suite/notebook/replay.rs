//! A replay compares findings. It survives rewording and better searches, and nothing else.
//!
//! The first release wrote `tests/data/version-1-*.ron`, which are never made again.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Scratch, Shell, resealed};

fn first_release(name: &str) -> String {
    fs::read_to_string(format!("tests/data/version-1-{name}.ron")).unwrap()
}

pub fn saved(commands: &[&str]) -> String {
    let scratch = Scratch::new();
    Shell::with(commands).ok(&format!("save {}", scratch.path("saved.ron")));
    scratch.read("saved.ron")
}

/// Replays a file as if a release had written it with these differences.
pub fn replayed(text: &str, edits: &[(&str, &str)]) -> Value {
    let edited = edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "the file has no {old}");
        text.replace(old, new)
    });
    let path = Scratch::new();
    Shell::default().send(&format!("replay {}", path.write("edited.ron", resealed(&edited))))
}

#[track_caller]
pub fn assert_fails_at(reply: &Value, cell: usize) {
    assert_eq!((&reply["ok"], &reply["cell"]), (&json!(false), &json!(cell)), "{}", reply["text"]);
}

#[track_caller]
pub fn assert_mentions(reply: &Value, field: &str, cell: usize) {
    let cells = reply[field].as_array().unwrap_or_else(|| panic!("{}", reply["text"]));
    assert!(cells.contains(&json!(cell)), "{}", reply["text"]);
}

#[test]
fn the_sessions_of_the_first_release_replay() {
    for name in ["", "-steps", "-searches", "-stopped"] {
        let reply = Shell::default().ok(&format!("replay tests/data/version-1{name}.ron"));
        assert!(reply["text"].as_str().unwrap().contains("Only the text differs"));
    }
    assert_eq!(replayed(&first_release("steps"), &[])["changed"], json!([]));
}

#[test]
fn another_answer_in_a_session_of_the_first_release_fails() {
    let text = first_release("steps");
    for (old, new, cell) in [
        ("(Answer,\"unreachable\")", "(Answer,\"reachable\")", 14),
        ("(Answer,\"reachable\")", "(Answer,\"unreachable\")", 24),
        ("assert not empty", "assert empty", 17),
        ("(Answer,\"yes\")", "(Answer,\"no\")", 16),
        ("[(Term,\"n\")]", "[(Term,\"0\")]", 12),
        ("[(Term,\"f(n)\")]", "[(Term,\"f(0)\")]", 13),
        ("[(Term,\"s*(0)\")]", "[(Term,\"s+(0)\")]", 19),
    ] {
        assert_fails_at(&replayed(&text, &[(old, new)]), cell);
    }
}

#[test]
fn another_automaton_in_a_session_of_the_first_release_is_mentioned() {
    let text = first_release("steps");
    for (old, new, cell) in
        [("At step 1,", "At step 2,", 3), ("12 states", "13 states", 8), (" 4 R,", " 5 R,", 23)]
    {
        assert_mentions(&replayed(&text, &[(old, new)]), "changed", cell);
    }
}

#[test]
fn a_language_may_be_described_another_way() {
    let other = "[(Term,\"let L1 = 0 | s(@L1)\")],[(Term,\"@L1\")]";
    let reply = replayed(&first_release("steps"), &[("[(Term,\"s*(0)\")]", other)]);
    assert_mentions(&reply, "reworded", 19);
}

#[test]
fn a_search_may_find_something_else_but_no_opposite_verdict() {
    let text = first_release("searches");
    let coarser = replayed(&text, &[("[(Term,\"[a*]\")]", "[(Term,\"[(a|b)*]\")]")]);
    assert_mentions(&coarser, "changed", 7);
    assert_mentions(&replayed(&text, &[("24 states", "25 states")]), "changed", 8);
    let weaker = replayed(&text, &[("(Answer,\"unreachable\")", "(Warning,\"unknown\")")]);
    assert_mentions(&weaker, "changed", 6);

    assert_fails_at(&replayed(&text, &[("(Answer,\"unreachable\")", "(Answer,\"reachable\")")]), 6);
    assert_fails_at(
        &replayed(&text, &[("(Answer,\"reachable\")", "(Answer,\"unreachable\")")]),
        12,
    );
    // A question about no automaton does not rest on the search.
    assert_fails_at(&replayed(&text, &[("(Answer,\"yes\")", "(Answer,\"no\")")]), 9);
    // Nor does a later start from step 0.
    let text = saved(&["load examples/filter.timbuk", "solve", "restart", "step 2"]);
    assert_fails_at(&replayed(&text, &[("Step(2)", "Step(3)")]), 4);
}

#[test]
fn a_cell_that_a_search_makes_fail_is_still_what_undo_takes_back() {
    let text = saved(&["load examples/filter.timbuk", "solve", "step", "undo", "undo", "step"]);
    let edited = text.replacen("input:\"step\"", "input:\"resolve 1\"", 1);
    assert_ne!(edited, text);
    assert_eq!(replayed(&edited, &[])["changed"], json!([3]));
}

#[test]
fn a_new_session_is_judged_by_its_findings() {
    let text = saved(&["load examples/filter.timbuk", "run", "reach f(0)", "results", "restart"]);
    let reply = replayed(&text, &[("Fixpoint\")", "Done\")"), ("accepts no term of", "lacks")]);
    assert_eq!((&reply["reworded"], &reply["changed"]), (&json!([2, 3]), &json!([])));

    let digest = text.split_once("Automaton(").unwrap().1.split_once(')').unwrap().0;
    assert_fails_at(&replayed(&text, &[(&format!("Automaton({digest})"), "Automaton(1)")]), 2);
    assert_fails_at(&replayed(&text, &[("Verdict(Unreachable)", "Verdict(Reachable)")]), 3);
    assert_fails_at(&replayed(&text, &[("(Answer,\"unreachable\")", "(Answer,\"reachable\")")]), 3);
    assert_fails_at(&replayed(&text, &[("([],\"n\")", "([],\"0\")")]), 4);
}

#[test]
fn next_tells_rewording_from_another_answer() {
    let scratch = Scratch::new();
    let text =
        first_release("steps").replace("1 open critical pair\")", "2 open critical pairs\")");
    let path = scratch.write("edited.ron", resealed(&text));
    let mut shell = Shell::with(&[&format!("replay {path} step")]);
    assert_eq!([(); 3].map(|()| shell.ok("next")["same"] == true), [true, false, true]);
}
