//! The kernel and the exported notebook, under Jupyter's own libraries.

use std::process::Command;

use crate::support::{Scratch, Shell, is_at_hand, project};

/// Python, if it has Jupyter's libraries.
fn python() -> Option<Command> {
    let python = || Command::new(std::env::var_os("INMOST_PYTHON").unwrap_or("python3".into()));
    let probe = python().args(["-c", "import jupyter_client, nbformat"]).output();
    is_at_hand("jupyter_client", probe.is_ok_and(|it| it.status.success())).then(python)
}

#[track_caller]
fn assert_succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_kernel_serves_a_real_client() {
    let (Some(mut python), scratch) = (python(), Scratch::new()) else { return };
    let folder = scratch.0.path();
    assert_succeeds(scratch.inmost().env("JUPYTER_DATA_DIR", folder).args(["jupyter", "install"]));
    python.env("JUPYTER_DATA_DIR", folder).env("JUPYTER_RUNTIME_DIR", folder).current_dir(folder);
    assert_succeeds(python.arg(project("tests/data/kernel.py")));
}

#[test]
fn an_exported_notebook_is_valid_and_runs() {
    let scratch = Scratch::new();
    let commands = [
        "note On $l \\to r$ <b>",
        "load examples/filter.timbuk",
        "step",
        "states",
        "picture",
        "run",
    ];
    let (mut shell, path) = (Shell::with(&commands), scratch.path("it.ipynb"));
    shell.ok(&format!("export {path}"));
    let notebook: serde_json::Value = serde_json::from_str(&scratch.read("it.ipynb")).unwrap();
    let data =
        |nth: usize, kind: &str| notebook["cells"][nth]["outputs"][0]["data"][kind].to_string();
    assert_eq!(notebook["cells"][0]["source"][0], "On $l\\to r$ &lt;b>");
    assert!(data(3, "text/html").contains("<table") && data(4, "image/svg+xml").contains("<svg"));
    let again = assert_succeeds(scratch.inmost().current_dir(scratch.0.path()).args([
        &path,
        "-e",
        "transitions",
    ]));
    assert!(again.ends_with(&shell.text("transitions")));
    let ours = project("sessions/first-example.ipynb");
    assert!(assert_succeeds(scratch.inmost().arg(&ours)).contains("Fixpoint"));
    let Some(mut python) = python() else { return };
    let validate = "import json, sys, nbformat\nfor path in sys.argv[1:]: nbformat.validate(json.load(open(path, encoding='utf-8')))";
    assert_succeeds(python.args(["-c", validate, &path]).arg(ours));
}
