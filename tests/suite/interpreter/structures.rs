//! Data structures as functors behind signatures: what is proved of them, and bugs planted in them.

use std::fs;

use super::is_failure;
use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell, files, project};

const FOLDER: &str = "examples/ocaml/structures";

/// A script, some text of its program, and a mistake to put in its place.
const BUGS: [(&str, &str, &str); 6] = [
    ("queue", "List.rev back", "back"),
    ("leftist-heap", "node y a2 (merge h1 b2)", "node x a2 (merge h1 b2)"),
    ("skew-heap", "Node (merge r2 h1, y, l2)", "Node (merge r2 h1, x, l2)"),
    ("pairing-heap", "Tree (y, h1 :: hs2)", "Tree (x, h2 :: hs1)"),
    ("red-black", "| Black, a, x, Node (Red, Node (Red, b, y, c), z, d)", ""),
    ("red-black", "else node", "else left"),
];

/// The rest of the line that begins with a command.
fn argument<'a>(script: &'a str, command: &str) -> &'a str {
    script.lines().find_map(|line| line.strip_prefix(command)).unwrap().trim()
}

/// Puts a script's question about a program.
fn decide(script: &str, program: &str) -> (Shell, serde_json::Value) {
    let mut shell = Shell::with(&["set time 120"]);
    assert_eq!(shell.ok(&format!("load {program}"))["skipped"], serde_json::json!([]));
    shell.ok(&format!("start {}", argument(script, "start")));
    let reply = shell.ok(&format!("decide {}", argument(script, "decide")));
    (shell, reply)
}

#[test]
fn the_properties_are_proved() {
    for file in files(FOLDER, "inm") {
        let script = fs::read_to_string(&file).unwrap();
        let program = project(FOLDER).join(argument(&script, "load"));
        let (mut shell, reply) = decide(&script, &program.display().to_string());
        assert_eq!(reply["verdict"], "unreachable", "{}", file.display());
        script
            .lines()
            .filter(|line| line.starts_with("assert"))
            .for_each(|line| _ = shell.ok(line));
        // The proof would be empty if no call returned.
        assert_eq!(shell.verdict("decide true"), "reachable");
    }
}

#[test]
fn a_planted_bug_gives_a_call_that_fails_in_ocaml() {
    if !has_ocaml() {
        return;
    }
    for (name, right, wrong) in BUGS {
        let script = fs::read_to_string(project(FOLDER).join(format!("{name}.inm"))).unwrap();
        let (original, scratch) = (project(FOLDER).join(argument(&script, "load")), Scratch::new());
        let source = fs::read_to_string(&original).unwrap();
        assert_eq!(source.matches(right).count(), 1, "{right}");
        let bugged = scratch.write("bugged.ml", source.replace(right, wrong));
        let (_shell, reply) = decide(&script, &bugged);
        assert_eq!(reply["verdict"], "reachable", "{name} with `{wrong}`");
        let call = reply["call"].as_str().unwrap();
        assert!(is_failure(&answers(&bugged, &[call])[0]), "{call} passes with `{wrong}`");
        assert_eq!(answers(&original.display().to_string(), &[call]), ["- : bool = true"]);
    }
}
