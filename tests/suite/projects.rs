//! OCaml beyond the pure subset: projects, unknown values, `inmost audit` and `inmost equivalent`.

mod audit;
mod equivalent;
mod exact;
mod impure;
mod loading;
mod unknowns;

use serde_json::Value;

use crate::support::{Scratch, Shell};

/// A folder with some files, each with its path there.
fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (path, text) in files {
        std::fs::create_dir_all(scratch.0.path().join(path).parent().unwrap()).unwrap();
        scratch.write(path, text);
    }
    scratch
}

/// A session with one file as its program, of which nothing is skipped.
fn program(text: &str) -> Shell {
    let (scratch, mut shell) = (folder(&[("a.ml", text)]), Shell::with(&["set time 300"]));
    assert_eq!(
        shell.ok(&format!("load {}", scratch.path("a.ml")))["skipped"],
        serde_json::json!([])
    );
    shell
}

/// Runs the binary in a folder. Gives whether it succeeded, and all that it printed.
fn run(folder: &Scratch, arguments: &str) -> (bool, String) {
    let output =
        folder.inmost().current_dir(folder.0.path()).args(arguments.split(' ')).output().unwrap();
    assert!(
        matches!(output.status.code(), Some(0..=2)),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// The same with `--json`, and an object for each line.
fn rows(folder: &Scratch, arguments: &str) -> (bool, Vec<Value>) {
    let (succeeded, text) = run(folder, &format!("{arguments} --json"));
    (succeeded, text.lines().map(|line| serde_json::from_str(line).expect(line)).collect())
}

/// Some fields of each object, on one line.
fn table(rows: &[Value], fields: &[&str]) -> Vec<String> {
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    rows.iter()
        .map(|row| Vec::from_iter(fields.iter().map(|it| cell(&row[it]))).join(" | "))
        .collect()
}
