//! Deciding questions unaided, and the independent checker.

use std::fs;
use std::path::Path;

use crate::support::{Shell, project};

/// The first line of the file says whether `Bad` is reachable.
pub fn assert_decides(file: &Path) {
    let text = fs::read_to_string(file).unwrap();
    let expected = if text.lines().next().unwrap().contains("unreachable") {
        "unreachable"
    } else {
        "reachable"
    };
    let mut shell = Shell::with(&[&format!("load {}", file.display()), "set time 120"]);
    assert_eq!(shell.verdict("decide @Bad"), expected);
    assert_eq!(shell.verdict("why @Bad"), expected);
    assert!(expected == "reachable" || shell.holds("check"));
}

#[test]
fn properties_of_programs_are_decided() {
    let files: Vec<_> = fs::read_dir(project("examples/properties"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() >= 18);
    files.iter().for_each(|file| assert_decides(file));
}
