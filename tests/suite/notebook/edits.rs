//! Editing the past gives what typing the edited cells afresh would.

use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::{change, state};
use crate::support::random::{NARROW, Random, for_each_seed};
use crate::support::{Scratch, Shell};

const EVEN: [&str; 8] = [
    "rule even(o) -> true",
    "rule even(s(o)) -> false",
    "rule even(s(s(X))) -> even(X)",
    "rule double(o) -> o",
    "rule double(s(X)) -> s(double(X))",
    "start even(double(s*(o)))",
    "run",
    "reach false",
];
const MEND: &str = "replace cell 5 rule double(s(X)) -> s(s(double(X)))";

/// The input of each cell, and whether it has failed.
fn cells(shell: &mut Shell) -> Vec<(String, bool)> {
    let cell = |it: &Value| (it["input"].as_str().unwrap().into(), it["failed"] == true);
    shell.ok("history")["cells"].as_array().unwrap().iter().map(cell).collect()
}

/// What can be seen of a session, with no cell added for looking.
fn seen(shell: &mut Shell, scratch: &Scratch) -> (Vec<(String, bool)>, Vec<Value>) {
    shell.ok(&format!("save {}", scratch.path("seen.ron")));
    let mut copy = Shell::with(&[&format!("open {}", scratch.path("seen.ron"))]);
    (
        cells(&mut copy),
        state(&mut copy)
            .into_iter()
            .map(|it| it["ok"].as_bool().unwrap().then_some(it).into())
            .collect(),
    )
}

fn command(random: &mut Random) -> String {
    match random.rng.usize(..8) {
        0 => random.pick(&["undo", "undo", "redo", "pairs", "terms @results", "reach a"]).into(),
        // The searches are left out for their time.
        _ => Some(change(random))
            .filter(|it| !["decide", "eval", "solve"].iter().any(|name| it.starts_with(name)))
            .unwrap_or("step".into()),
    }
}

#[test]
fn an_edit_gives_what_typing_afresh_does_and_undo_takes_it_back() {
    let scratch = Scratch::new();
    for_each_seed(30, NARROW, |random| {
        let mut shell = Shell::with(&["set size 300", "set steps 6"]);
        random.problem(true).commands().iter().for_each(|it| _ = shell.ok(it));
        for _ in 0..3 {
            (0..4).for_each(|_| _ = shell.send(&command(random)));
            let (before, new) = (seen(&mut shell, &scratch), command(random));
            let mut wanted = Vec::from_iter(before.0.iter().map(|(input, _)| input.clone()));
            let (kind, at) = (random.rng.usize(..3), random.rng.usize(2..wanted.len()));
            let edit = ["replace", "insert", "drop"][kind];
            wanted.splice(at..at + usize::from(kind != 1), (kind != 2).then(|| new.clone()));
            let reply = shell.send(&format!(
                "{edit} cell {} {}",
                at + 1,
                if kind == 2 { "" } else { &new }
            ));
            let after = seen(&mut shell, &scratch);
            if reply["ok"] == false {
                assert_eq!(after, before);
                continue;
            }
            let mut afresh = Shell::default();
            let typed = Vec::from_iter(
                wanted.into_iter().map(|it| (it.clone(), afresh.send(&it)["ok"] == false)),
            );
            let failed = (1..)
                .zip(&typed)
                .filter(|(number, it)| it.1 && *number > at)
                .map(|(number, _)| number);
            assert_eq!(reply["failed"], Value::from_iter(failed));
            assert_eq!(after, (typed, seen(&mut afresh, &scratch).1));
            shell.ok("undo");
            assert_eq!(seen(&mut shell, &scratch), before);
            shell.ok("redo");
            assert_eq!(seen(&mut shell, &scratch), after);
        }
        // The session's own engine, which went on from checkpoints, agrees with one built anew.
        assert_eq!(
            shell.send("transitions")["transitions"],
            seen(&mut shell, &scratch).1[5]["transitions"]
        );
        let replayed = shell.ok(&format!("replay {}", scratch.path("seen.ron")));
        assert_eq!((&replayed["changed"], &replayed["reworded"]), (&json!([]), &json!([])));
    });
}

#[test]
fn an_edit_names_the_verdicts_that_changed_and_failed_cells_come_back() {
    let mut shell = Shell::with(&EVEN);
    let reply = shell.ok(MEND);
    assert!(reply["changed"].as_array().unwrap().contains(&json!(8)));
    assert!(reply["text"].as_str().unwrap().contains("was reachable, and is now unreachable"));
    assert_eq!(shell.ok("drop cell 6")["failed"], json!([6, 7]));
    assert!(shell.text("history").contains("reach false   (fails)"));
    let reply = shell.ok("insert cell 6 start even(s(o))");
    assert_eq!((&reply["changed"], &reply["failed"]), (&json!([7, 8]), &json!([])));
    assert!(shell.error("undo 99").contains("`undo 10`"));
    shell.ok("undo 3");
    assert_eq!(cells(&mut shell), EVEN.map(|it| (it.into(), false)));
    shell.ok("undo 2");
    shell.ok("redo 3");
    assert_eq!(shell.verdict("reach false"), "unreachable");
}

#[test]
fn only_a_cell_can_be_put_in_the_past() {
    let (mut shell, scratch) = (Shell::with(&EVEN), Scratch::new());
    for command in
        [&*format!("export {}", scratch.path("no.md")), "drop cell 1", "ocaml", "", "rule ("]
    {
        shell.error(&format!("insert cell 2 {command}"));
    }
    assert_eq!(shell.send("replace cell 2 rule f(")["error"]["column"], 23);
    assert!(shell.error("drop cell 9").contains('8'));
    assert_eq!((cells(&mut shell).len(), scratch.0.path().read_dir().unwrap().count()), (8, 0));
}

#[test]
fn an_edit_keeps_the_text_of_a_file_and_rerun_reads_it_afresh() {
    let scratch = Scratch::new();
    let write =
        |result: &str| scratch.write("it.timbuk", format!("Ops a:0 b:0 c:0 TRS R a -> {result}"));
    let mut shell = Shell::with(&[&format!("load {}", write("b")), "start a", "run", "reach b"]);
    write("c");
    assert_eq!(shell.ok("insert cell 1 note Before the file.")["changed"], json!([]));
    assert_eq!(shell.ok("rerun")["changed"], json!([4, 5]));
    assert_eq!(shell.verdict("reach b"), "unreachable");
    shell.ok("undo");
    assert_eq!(shell.verdict("reach b"), "reachable");
    shell.ok(&format!("save {}", scratch.path("it.ron")));
    let mut stepped = Shell::with(&[&format!("replay {} step", scratch.path("it.ron")), "next 4"]);
    assert_eq!(cells(&mut stepped).len(), 4);
    stepped.ok("next 99");
    assert_eq!(cells(&mut stepped), cells(&mut shell));
}

#[test]
fn the_cells_can_be_edited_as_a_script() {
    let (mut shell, shown) = (Shell::with(&EVEN), Arc::new(Mutex::new(String::new())));
    let text = Arc::clone(&shown);
    shell.session.edit_with(move |script| {
        *text.lock().unwrap() = script.into();
        Ok(script.replace("-> s(double(X))\n", "-> s(s(\n  double(X)))\n\n% Why not?\nnonsense\n"))
    });
    let reply = shell.ok("edit cells");
    assert!(shown.lock().unwrap().ends_with(&(EVEN.join("\n") + "\n")));
    assert_eq!((&reply["changed"], &reply["failed"]), (&json!([8, 9]), &json!([6])));
    assert!(shell.text("edit cells").contains("as they were"));
    shell.ok("undo");
    assert_eq!(cells(&mut shell).len(), EVEN.len());
}

#[test]
fn ocaml_cells_can_be_edited_through_a_pipe() {
    let scratch = Scratch::new();
    let commands = [
        "ocaml let f x = x + 1",
        "ocaml f 2",
        "replace cell 1 ocaml let f x = String.length \"(\" + 9 * x",
    ];
    let output = scratch
        .inmost()
        .args(["--json", "-e", &commands.join("\n"), "-e", "history 2"])
        .output()
        .unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    assert!(lines.contains(r#""changed":[2]"#) && lines.contains("int = 19"), "{lines}");
}
