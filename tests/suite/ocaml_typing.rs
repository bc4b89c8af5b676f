//! What typing prints, and the sugar that it takes away, against OCaml.

use std::process::Command;

use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell, project};

/// Each definition is printed as the toplevel prints it, line breaks too.
#[test]
fn signatures_are_the_toplevels() {
    if !has_ocaml() {
        return;
    }
    let (path, scratch) = (project("tests/data/ocaml/signatures.ml"), Scratch::new());
    let script = scratch.write("script.ml", format!("#use {path:?};;"));
    let mut ocaml = Command::new("ocaml");
    ocaml.args(["-noinit", "-noprompt", "-no-version", "-w", "-a"]);
    let theirs = ocaml.stdin(std::fs::File::open(script).unwrap()).output().unwrap().stdout;
    let text = std::fs::read_to_string(path).unwrap().replace('\n', " ");
    let ours = Shell::with(&["set show off"]).text(&format!("ocaml {text}"));
    let theirs = String::from_utf8(theirs).unwrap();
    assert!(theirs.lines().count() > 100, "{theirs}");
    let mut ours = ours.lines();
    theirs.trim().lines().for_each(|line| assert_eq!(ours.next(), Some(line)));
}

#[test]
fn sugar_means_what_it_does_in_ocaml() {
    if !has_ocaml() {
        return;
    }
    let path = project("tests/data/ocaml/sugar.ml").display().to_string();
    let text = std::fs::read_to_string(&path).unwrap();
    let heads = text.lines().filter_map(|line| line.strip_prefix("let ")?.split_once(" = "));
    let calls = Vec::from_iter(heads.map(|(head, _)| head).filter(|head| head.ends_with(" ()")));
    assert!(calls.len() > 30);
    let mut shell = Shell::default();
    assert_eq!(shell.ok(&format!("load {path}"))["skipped"], serde_json::json!([]));
    for (call, answer) in calls.iter().zip(answers(&path, &calls)) {
        assert_eq!(shell.text(&format!("ocaml {call}")).lines().next(), Some(&*answer), "{call}");
    }
}
