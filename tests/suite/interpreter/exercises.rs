//! Exercises of the kind that courses set. Each file ends with a comment of expressions to try.

use serde_json::json;

use super::as_toplevel;
use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Shell, files};

#[test]
fn exercises_print_what_the_toplevel_prints() {
    if !has_ocaml() {
        return;
    }
    let mut differences = Vec::new();
    for file in files("examples/ocaml/exercises", "ml") {
        let (path, source) = (file.display().to_string(), std::fs::read_to_string(&file).unwrap());
        let (_, comment) = source.split_once("(* Try:\n").expect("an exercise has expressions");
        let expressions =
            Vec::from_iter(comment.lines().map(str::trim).take_while(|line| *line != "*)"));
        let mut shell = Shell::with(&["set time 120"]);
        let loaded = shell.send(&format!("load {path}"));
        if loaded["skipped"] != json!([]) {
            differences.push(format!("{path}\n{}", loaded["text"].as_str().unwrap()));
            continue;
        }
        for (expression, expected) in expressions.iter().zip(answers(&path, &expressions)) {
            let reply = shell.send(&format!("ocaml {expression}"));
            let (fields, text) = (as_toplevel(&reply), reply["text"].as_str().unwrap());
            if fields != expected || text.trim_end() != expected {
                differences.push(format!(
                    "{path}: {expression}\nOCaml: {expected}\ntext:  {text}\nJSON:  {fields}"
                ));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}
