//! What typing prints, and the sugar that it takes away, against OCaml.

use std::process::Command;

use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell, project};

/// Each definition is printed as the toplevel prints it, line breaks too.
#[test]
fn signatures_are_the_toplevels() {
    prints_as_the_toplevel("signatures.ml");
}

#[test]
fn abbreviations_spread_as_in_the_toplevel() {
    prints_as_the_toplevel("abbreviations.ml");
}

fn prints_as_the_toplevel(file: &str) {
    if !has_ocaml() {
        return;
    }
    let (path, scratch) = (project(&format!("tests/data/ocaml/{file}")), Scratch::new());
    let script = scratch.write("script.ml", format!("#use {path:?};;"));
    let mut ocaml = Command::new("ocaml");
    ocaml.args(["-noinit", "-noprompt", "-no-version", "-w", "-a"]);
    let theirs = ocaml.stdin(std::fs::File::open(script).unwrap()).output().unwrap().stdout;
    let text = std::fs::read_to_string(path).unwrap().replace('\n', " ");
    let ours = Shell::with(&["set show off"]).text(&format!("ocaml {text}"));
    let theirs = String::from_utf8(theirs).unwrap();
    assert!(theirs.lines().count() > 30, "{theirs}");
    // Maps and sets have these since OCaml 5.1.
    let newer = ["val to_list : 'a t", "val of_list : (key", "val to_list : t", "val add_to_list"];
    let is_newer = |line: &str| newer.iter().any(|it| line.contains(it) && !theirs.contains(line));
    let mut ours = ours.lines().filter(|line| !is_newer(line));
    theirs.trim().lines().for_each(|line| assert_eq!(ours.next(), Some(line)));
}

#[test]
fn sugar_means_what_it_does_in_ocaml() {
    calls_end_as_in_ocaml("sugar.ml", 30);
}

#[test]
fn types_of_modules_and_of_applications_mean_what_they_do_in_ocaml() {
    calls_end_as_in_ocaml("modules.ml", 10);
}

#[test]
fn arguments_defaults_and_patterns_run_when_they_do_in_ocaml() {
    calls_end_as_in_ocaml("order.ml", 100);
}

#[test]
fn rare_syntax_means_what_it_does_in_ocaml() {
    calls_end_as_in_ocaml("rare.ml", 20);
}

fn calls_end_as_in_ocaml(file: &str, fewest: usize) {
    if !has_ocaml() {
        return;
    }
    let path = project(&format!("tests/data/ocaml/{file}")).display().to_string();
    let text = std::fs::read_to_string(&path).unwrap();
    let heads = text.lines().filter_map(|line| line.strip_prefix("let ")?.split_once(" = "));
    let calls = Vec::from_iter(heads.map(|(head, _)| head).filter(|head| head.ends_with(" ()")));
    assert!(calls.len() >= fewest);
    let mut shell = Shell::default();
    assert_eq!(shell.ok(&format!("load {path}"))["skipped"], serde_json::json!([]));
    for (call, answer) in calls.iter().zip(answers(&path, &calls)) {
        assert_eq!(shell.text(&format!("ocaml {call}")).lines().next(), Some(&*answer), "{call}");
    }
}

/// Strings keep the bytes of the file, and columns count them.
#[test]
fn a_file_in_latin_1_with_dos_line_ends_is_read_as_ocaml_reads_it() {
    if !has_ocaml() {
        return;
    }
    let scratch = Scratch::new();
    let text =
        b"let n = String.length \"\xe9t\xe9 \xc3\xa9\", Char.code '\xe9', {|\xe0|} = \"\\224\"\r\n\
        (* d\xe9j\xe0 *) let f = function 0 -> 0\r\n";
    let path = scratch.write("latin.ml", text);
    let (mut shell, calls) = (Shell::with(&[&format!("load {path}")]), ["n", "f 1"]);
    for (call, answer) in calls.iter().zip(answers(&path, &calls)) {
        assert_eq!(shell.text(&format!("ocaml {call}")).lines().next(), Some(&*answer));
    }
}
