//! Sessions outlive the engine and the OCaml translation that saved them.
//!
//! The second release wrote `tests/data/version-1-{atoms,optional,percent}.ron`. Like
//! `version-1-revision-1.ron`, they are never made again.

use serde_json::{Value, json};

use super::replay::{assert_fails_at, assert_mentions, replayed, saved};
use crate::support::{Scratch, Shell, resealed, strings};

const ANOTHER: (&str, &str) = ("revision:", "revision:9");

/// Opens a file as if another release had written it with these differences.
fn opened(text: &str, edits: &[(&str, &str)]) -> (Shell, Value) {
    let edited = edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "the file has no {old}");
        text.replace(old, new)
    });
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let reply = shell.ok(&format!("open {}", scratch.write("edited.ron", resealed(&edited))));
    (shell, reply)
}

fn says_otherwise(reply: &Value) -> bool {
    reply["text"].as_str().unwrap().contains("now translates otherwise")
}

/// If this fails after a change to the engine or the translation, raise `Revision::CURRENT`.
#[test]
fn a_kept_session_of_the_first_revision_replays_and_opens() {
    let path = "tests/data/version-1-revision-1.ron";
    let reply = Shell::default().ok(&format!("replay {path}"));
    let is_current = saved(&["note now"]).contains("revision:1,");
    assert_eq!(reply["same_revision"], is_current);
    let mut shell = Shell::with(&[&format!("open {path}")]);
    assert!(shell.holds("check"));
    assert_eq!(shell.verdict("decide [_*; A; _*]"), "unreachable");
}

#[test]
fn another_revision_may_build_another_automaton_but_no_other_language() {
    let text = saved(&[
        "load examples/filter.timbuk",
        "step",
        "terms @reached",
        "run",
        "results",
        "check",
        "reach f(0)",
    ]);
    let digest = text.split_once("Automaton(").unwrap().1.split_once(')').unwrap().0;
    let terms = text.split_once("Terms(").unwrap().1.split_once(')').unwrap().0;
    for (old, new, cell) in [
        (&*format!("Automaton({digest})"), "Automaton(1)", 2),
        (&*format!("Terms({terms})"), "Terms(1)", 3),
        ("Step(3)", "Step(4)", 4),
    ] {
        assert_fails_at(&replayed(&text, &[(old, new)]), cell);
        let reply = replayed(&text, &[(old, new), ANOTHER]);
        assert_mentions(&reply, "changed", cell);
        assert_eq!(reply["same_revision"], false);
    }
    for (old, new, cell) in [
        ("([],\"n\")", "([],\"0\")", 5),
        ("Holds(true)", "Holds(false)", 6),
        ("Verdict(Unreachable)", "Verdict(Reachable)", 7),
    ] {
        assert_fails_at(&replayed(&text, &[(old, new), ANOTHER]), cell);
    }
    assert!(opened(&text, &[ANOTHER]).0.holds("check"));
}

#[test]
fn another_revision_must_end_in_the_same_language() {
    let commands = ["rule f(X) -> g(X)", "start f(a) | h(b)", "run"];
    let text = saved(&commands);
    let other = saved(&[commands[0], "start f(a) | h(b)", "equation a = b", "run"]);
    let [cells, automaton] = [&text, &other].map(|it| it.split_once(" automaton:").unwrap());
    let mixed = format!("{} automaton:{}", cells.0, automaton.1).replace("Equation(0)", "Initial");
    let reply = replayed(&mixed, &[ANOTHER]);
    assert_eq!(reply["ok"], false, "{}", reply["text"]);
    assert_eq!(replayed(&text, &[ANOTHER])["changed"], json!([]));
}

#[test]
fn open_takes_the_saved_rules_whatever_the_program_translates_to_now() {
    let commands = ["load examples/delete.ml", "start delete A _", "solve", "reach [A]"];
    let text = saved(&commands);
    let rules = Shell::with(&commands).ok("show R")["rules"].clone();
    let (mut same, reply) = opened(&text, &[]);
    assert!(!says_otherwise(&reply) && same.verdict("reach [A]") == "unreachable");

    // With another source, the saved rules are those of another translation.
    let another = [("then delete x t else h :: delete x t", "then h :: t else h :: delete x t")];
    let (mut shell, reply) = opened(&text, &another);
    assert!(says_otherwise(&reply));
    assert_eq!(shell.ok("show R")["rules"], rules);
    assert!(shell.holds("check"));
    assert_eq!(shell.ok("decide [A]")["call"], "delete A [A]");
    shell.ok("undo");
    assert_eq!(shell.ok("show R")["rules"], rules);

    let scratch = Scratch::new();
    shell.ok(&format!("save {}", scratch.path("again.ron")));
    assert_eq!(opened(&scratch.read("again.ron"), &[]).0.ok("show R")["rules"], rules);

    let renamed = [("\"equal\"", "\"is_equal\"")];
    assert!(
        strings(&opened(&text, &renamed).0.ok("show R")["rules"]).concat().contains("is_equal(")
    );
    let reply = replayed(&text, &renamed);
    assert_eq!((&reply["ok"], &reply["same_revision"]), (&json!(true), &json!(false)));
    assert_eq!(replayed(&text, &[])["same_revision"], true);
}

#[test]
fn a_program_that_no_longer_type_checks_still_opens() {
    let text = saved(&["load examples/delete.ml", "ocaml let n = 1", "start delete A _", "solve"]);
    let (mut shell, reply) = opened(&text, &[("let rec delete x", "let rec delete 1 x")]);
    assert!(says_otherwise(&reply) && shell.holds("check"));
    assert!(shell.error("decide [A]").contains("unbound value `delete`"));
}

#[test]
fn a_load_that_gave_no_rules_is_not_done_again() {
    let text = saved(&["load examples/delete.ml"]);
    let (before, rest) = text.split_once("OcamlRules(").unwrap();
    let after = rest.split_once('\n').unwrap().1;
    let stopped =
        format!("{before}OcamlRules((sorts:[],symbols:[],rules:[],calls:None))],\n{after}");
    let note =
        "(Warning,\"note: \"),(Plain,\"there are no rules until `start` picks what is used\")";
    let released = format!("{before}],\n{after}").replace("(Term,\"type t = A | B\")", note);
    for file in [stopped, released] {
        let mut shell = opened(&file, &[]).0;
        assert_eq!(shell.ok("status")["rules"], 0);
        assert_eq!(shell.ok("eval delete A [A; B]")["language"], "[B]");
    }
}

#[test]
fn rules_that_were_made_late_are_saved_and_recovered_alike() {
    let commands = ["ocaml let f x = not x", "rule g(X) -> f(X)", "start g(true)", "run"];
    let (text, mut live) = (saved(&commands), Shell::with(&commands));
    assert!(text.contains("OcamlRules("));
    let (before, rest) = text.split_once(",OcamlRules(").unwrap();
    // A journal has the first cell as it was before anything looked at its rules.
    let early = format!("{before}],\n{}", rest.split_once('\n').unwrap().1);
    for file in [&text, &early] {
        let mut shell = opened(file, &[]).0;
        assert_eq!(shell.ok("show R"), live.ok("show R"));
        assert_eq!(shell.ok("results")["language"], "false");
    }
}

#[test]
fn a_released_session_whose_program_translates_otherwise_is_built_again() {
    let open = |name: &str| {
        let mut shell = Shell::default();
        let reply = shell.ok(&format!("open tests/data/version-1-{name}.ron"));
        assert!(says_otherwise(&reply) && reply["rebuilt"] == true, "{}", reply["text"]);
        shell
    };
    let mut shell = open("optional");
    assert_eq!(shell.ok("history")["cells"].as_array().unwrap().len(), 7);
    assert!(shell.text("history 5").contains("unreachable: no call g 0"));
    shell.ok("redo");
    assert_eq!(shell.ok("results")["exact"], false);
    shell.ok("undo");
    assert!(shell.holds("member 2 in @small"));
    assert_eq!(shell.ok("reach exception _")["exception"], "Division_by_zero");

    let mut shell = open("atoms");
    assert!(shell.holds("check"));
    assert_eq!(shell.verdict("reach [b]"), "reachable");
    assert_eq!(open("percent").ok("ocaml three")["value"], "3");
    for name in ["atoms", "percent"] {
        Shell::with(&[&format!("replay tests/data/version-1-{name}.ron")]);
    }
    // Its saved verdict was wrong, and a replay must say so.
    assert_fails_at(&Shell::default().send("replay tests/data/version-1-optional.ron"), 5);
    assert_eq!(Shell::default().ok("open tests/data/version-1-ocaml.ron")["rebuilt"], false);
}
