//! Named sets of OCaml values, the reasons for verdicts in OCaml's notation, and saved programs.
//!
//! `tests/data/version-1-ocaml.ron` is never made again.

use inmost::session::Candidates;
use serde_json::json;

use crate::support::{Scratch, Shell, strings};

const SAVED: &str = "tests/data/version-1-ocaml.ron";

fn with_sets() -> Shell {
    let lets = ["let l = [] | A :: @l", "let small = (0..2)"];
    Shell::with(&["load examples/delete.ml", "set time off", lets[0], lets[1]])
}

fn names(shell: &mut Shell) -> Vec<String> {
    let objects = shell.ok("list")["objects"].as_array().unwrap().clone();
    objects.iter().map(|object| object["name"].as_str().unwrap().into()).collect()
}

#[test]
fn a_named_set_is_listed_shown_and_completed() {
    let mut shell = with_sets();
    assert_eq!(names(&mut shell), ["R", "l", "small"]);
    assert!(shell.text("show l").contains("[] | A :: @l"));
    let shown = shell.ok("show @l");
    assert_eq!((&shown["type"], &shown["language"]), (&json!("t list"), &json!("[A*]")));
    for (line, word) in
        [("show @sm", "@small"), ("drop sm", "small"), ("member 1 in @sm", "@small")]
    {
        let Candidates::Words(_, words) = shell.session.vocabulary().complete(line) else {
            panic!("{line}");
        };
        assert_eq!(words, [word]);
    }
    assert!(shell.error("empty @l").contains("a set of OCaml values"));
}

#[test]
fn member_reads_ocaml_and_leaves_the_start() {
    let mut shell = with_sets();
    shell.ok("start delete A @l");
    for number in -3..6 {
        let is_in = (0..=2).contains(&number) || number == 4;
        assert_eq!(shell.holds(&format!("member {number} in (@small | 2 + 2)")), is_in);
    }
    shell.ok("assert member List.rev [A; A] in @l");
    shell.ok("assert not member [A; B] in @l");
    assert!(shell.error("member 1 in @l").contains("has type t list"));
    assert!(shell.error("member _ in @l").contains("one value"));
    assert_eq!(shell.ok("decide []")["call"], "delete A []");
}

#[test]
fn a_dropped_set_stays_dropped_until_undo() {
    let (scratch, mut shell) = (Scratch::new(), with_sets());
    let saved = scratch.path("s.ron");
    for command in ["let f = (succ | pred)", "start @f 1", "drop f"] {
        shell.ok(command);
    }
    assert_eq!(shell.ok("decide 2")["call"], "succ 1");
    for command in ["start delete A @l", "drop small", &format!("save {saved}"), "reload"] {
        shell.ok(command);
    }
    assert_eq!(names(&mut shell), ["R", "l"]);
    let mut opened = Shell::with(&[&format!("open {saved}")]);
    assert!(opened.error("eval @small").contains("small"));
    opened.ok("undo");
    assert!(opened.holds("member 2 in @small"));
}

#[test]
fn reasons_are_given_in_the_notation_of_the_source() {
    let mut shell = with_sets();
    shell.ok("eval List.length (delete A [A*; B+])");
    let text = shell.text("decide @results \\ (1..)") + &shell.text("why (-5)");
    for part in ["[B; B; B+]", "none returns -5", "returns 2"] {
        assert!(text.contains(part), "{text}");
    }
    shell.ok("start let l = [A*] in List.length l = List.length l");
    shell.ok("solve");
    let text = text + &shell.text("why false");
    assert!(text.contains("a call that returns false") && text.contains("Culprit"), "{text}");
    assert!(!["bit0", "pos(", "cons(", "List_"].iter().any(|it| text.contains(it)), "{text}");
}

#[test]
fn no_symbol_is_named_after_a_line_of_the_prelude() {
    let mut shell = Shell::with(&[
        "ocaml let n = 1",
        "start List.sort compare (List.concat_map (List.init 2) [succ])",
    ]);
    let reply = shell.ok("show R");
    // This helper has the line of the start.
    let rules = strings(&reply["rules"]).join(" ").replace("main_1", "main");
    assert!(rules.contains("_then"));
    assert!(!rules.split('_').skip(1).any(|rest| rest.starts_with(char::is_numeric)), "{rules}");
}

#[test]
fn a_saved_program_opens_whole() {
    let mut shell = Shell::with(&[&format!("open {SAVED}")]);
    assert!(shell.holds("check"));
    assert_eq!(shell.ok("results")["language"], "[B*]");
    assert_eq!(shell.verdict("reach [_*; A; _*]"), "unreachable");
    assert_eq!(names(&mut shell), ["R", "l"]);
    shell.ok("undo");
    assert_eq!(shell.ok("reach exception _")["call"], "List.hd (List.map succ (sizes []))");
    Shell::with(&[&format!("replay {SAVED}")]);
}
