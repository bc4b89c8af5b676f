//! The commands of the OCaml interpreter, and how they fit with the rest of a session.

use std::process::Stdio;

use inmost::session::Candidates;
use serde_json::{Value, json};

use crate::support::{Scratch, Shell, strings};

fn delete() -> Shell {
    Shell::with(&["load examples/delete.ml"])
}

/// The set and the exceptions that `eval` gives.
fn eval(shell: &mut Shell, calls: &str) -> (String, Value) {
    // The search bounds its own effort, so the answer does not depend on the load.
    shell.ok("set time off");
    let reply = shell.ok(&format!("eval {calls}"));
    (reply["language"].as_str().unwrap().into(), reply["raises"].clone())
}

#[test]
fn the_interactions_of_the_paper_give_their_innermost_answers() {
    for (file, calls, set) in [
        ("delete", "bugged a [(a|b)*]", "[(a|b)*]"),
        ("delete", "delete a [(a|b)*]", "[b*]"),
        ("looping-delete", "delete a [b+]", "empty"),
        ("looping-delete", "hd (delete a [b+])", "empty"),
        ("sum", "sum (0..)", "empty"),
        ("map-even", "map even [(2..)]", "empty"),
        ("map-even", "length (map even [(2..)])", "empty"),
    ] {
        let mut shell = Shell::with(&[&format!("load examples/{file}.ml")]);
        assert_eq!(eval(&mut shell, calls), (set.into(), json!([])), "{calls}");
    }
}

#[test]
fn a_set_of_results_is_written_as_a_set_is_typed() {
    let mut shell = Shell::with(&["ocaml type n = Z | S of n type t = A | B | C"]);
    for (calls, set) in [
        ("(1..9) + (0..3)", "(1..12)"),
        ("abs (..-1)", "(1..)"),
        ("(..-3) | 0 | (7..1000000)", "(..-3) | 0 | (7..1000000)"),
        ("_ mod 3", "(-2..2)"),
        ("Char.code _", "(0..255)"),
        ("List.rev [A*; B*]", "[B*; A*]"),
        ("Some (0..)", "Some (0..)"),
        ("(succ | fun x -> 2 * x) 5", "6 | 10"),
        ("\"a\" ^ (\"b\" | \"c\")", "\"ab\" | \"ac\""),
    ] {
        assert_eq!(eval(&mut shell, calls).0, set, "{calls}");
    }
    assert_eq!(eval(&mut shell, "10 / (0..2)"), ("5 | 10".into(), json!(["Division_by_zero"])));
    // The even numbers have no notation, so nothing is claimed of the range around them.
    let doubled = shell.ok("eval 2 * (0..)");
    assert_eq!((&doubled["exact"], &doubled["confirmed"]), (&json!(false), &json!(0)));
}

#[test]
fn a_range_holds_just_the_numbers_between_its_ends() {
    let (mut shell, mut rng) = (Shell::with(&["ocaml let id x = x"]), fastrand::Rng::with_seed(3));
    for _ in 0..6 {
        let least = rng.i64(-40..40);
        let most = least + rng.i64(1..40);
        assert_eq!(
            eval(&mut shell, &format!("id ({least}..{most})")).0,
            format!("({least}..{most})")
        );
        for (number, verdict) in
            [(least - 1, "unreachable"), (least, "reachable"), (most + 1, "unreachable")]
        {
            assert_eq!(shell.verdict(&format!("reach {number}")), verdict);
        }
    }
}

#[test]
fn an_exception_counts_only_if_it_escapes() {
    let mut shell = delete();
    shell.ok("start List.hd (delete A _)");
    let found = shell.ok("decide exception _");
    assert_eq!(found["call"], "List.hd (delete A [])");
    assert_eq!(found["exception"], "Failure \"hd\"");
    assert_eq!(shell.verdict("decide A | exception Not_found"), "unreachable");
    shell.ok("start try List.hd (delete A _) with Failure _ -> B");
    assert_eq!(shell.verdict("decide exception _"), "unreachable");
    assert_eq!(shell.verdict("decide @results \\ B  % a comment"), "unreachable");
}

#[test]
fn the_argument_on_the_right_decides_between_an_exception_and_a_loop() {
    let mut shell = Shell::with(&["ocaml let rec loop x = loop x"]);
    assert_eq!(eval(&mut shell, "(loop _, raise Exit)").1, json!(["Stdlib.Exit"]));
    assert_eq!(eval(&mut shell, "(raise Exit, loop _)").1, json!([]));
    assert_eq!(shell.ok("ocaml (raise Exit, loop 1)")["loop"], "loop 1");
}

#[test]
fn code_that_cannot_raise_has_no_rule_for_exceptions() {
    let mut shell = delete();
    shell.ok("set show off");
    shell.ok("start List.map (fun x -> x / 2) (List.rev _)");
    let rules = shell.text("show R");
    assert!(!rules.contains("raise") && !rules.contains("apply"), "{rules}");
}

#[test]
fn proofs_cover_both_answers_of_physical_equality() {
    let mut shell = Shell::default();
    assert!(shell.text("ocaml let same x y = Some x == Some y").contains("`==`"));
    assert_eq!(shell.ok("ocaml same 1 1")["value"], "false");
    assert_eq!(eval(&mut shell, "same 1 (1|2)").0, "false | true");
    assert_eq!(shell.ok("decide true")["physical_equality"], true);
    assert_eq!(eval(&mut shell, "same 1 (2..)").0, "false");
    assert_eq!(eval(&mut shell, "None == (None | None)").0, "true");
}

#[test]
fn a_call_names_the_functions_and_the_hidden_values_that_it_took() {
    let mut shell = Shell::with(&[
        "ocaml module M : sig type t val one : t val get : t -> int end = \
         struct type t = int let one = 1 let get x = x end",
        "start (pred | fun x -> x + 5) (M.get (M.one | M.one))",
    ]);
    assert_eq!(shell.ok("decide 6")["call"], "(fun x -> x + 5) (M.get M.one)");
    shell.ok("start M.get _");
    assert_eq!(shell.ok("decide 1")["call"], "M.get M.one");
}

#[test]
fn a_derivation_is_shown_as_calls_and_returns() {
    let mut shell = delete();
    shell.ok("start delete A _");
    let shown = "reachable: delete A [B] returns [B]\n  delete A [B]   line 4\n    \
                 delete A [] returns []   line 4\n  returns [B]\n";
    assert_eq!(shell.text("decide _ :: _"), shown);
}

#[test]
fn an_audit_speaks_of_the_source() {
    let mut shell = Shell::with(&["load examples/looping-delete.ml", "eval hd (delete a [b*])"]);
    let audit = shell.ok("audit");
    assert!(strings(&audit["raises"])[0].starts_with("Match_failure"));
    assert_eq!(audit["escapes"][0]["line"], 2);
    assert_eq!(audit["dead_cases"].as_array().unwrap().len(), 1);
    assert_eq!(audit["dead_cases"][0]["line"], 3);
}

#[test]
fn an_error_is_shown_at_its_place_and_changes_nothing() {
    let mut shell = delete();
    shell.ok("eval delete A _");
    let before = shell.text("status");
    for (command, column) in [
        ("start delete A 3", 16),
        ("decide  3", 9),
        ("let l = [A; 1]", 13),
        ("eval List.rev @missing", 15),
        ("ocaml let f x = x + true", 21),
        ("eval (List.hd [] | 2)", 7),
    ] {
        assert_eq!(shell.send(command)["error"]["column"], column, "{command}");
    }
    assert_eq!(shell.ok("ocaml let x = List.hd []")["exception"], "Failure \"hd\"");
    shell.error("ocaml x + 1");
    assert_eq!(shell.text("status"), before);
}

#[test]
fn a_definition_reads_the_start_again_and_undo_takes_it_back() {
    let mut shell = delete();
    shell.ok("start bugged A _");
    shell.ok("ocaml let bugged = delete");
    assert_eq!(shell.verdict("decide [_*; A; _*]"), "unreachable");
    ["undo", "undo"].iter().for_each(|command| _ = shell.ok(command));
    assert_eq!(shell.ok("decide [_*; A; _*]")["call"], "bugged A [A; A]");
}

#[test]
fn a_saved_session_holds_the_source() {
    let scratch = Scratch::new();
    let source = scratch.write("f.ml", "type t = A | B\nlet f l = List.rev l");
    let [saved, script] = ["s.ron", "s.inm"].map(|name| scratch.path(name));
    let load = format!("load {source}");
    let mut shell =
        Shell::with(&[&load, "let l = [] | A :: @l", "ocaml let g l =\n f (B :: l)", "eval g @l"]);
    scratch.write("f.ml", "type t = A | B\nlet f l = l let g l = f (B :: l)");
    shell.ok("reload");
    assert_eq!(shell.ok("decide [B; A]")["call"], "g [A]");
    ["undo", "undo"].iter().for_each(|command| _ = shell.ok(command));
    shell.ok("assert unreachable [B; A]");
    shell.ok(&format!("save {saved}"));
    shell.ok(&format!("export {script}"));
    std::fs::remove_file(source).unwrap();
    for command in [format!("open {saved}"), format!("replay {saved}"), format!("source {script}")]
    {
        let mut shell = Shell::with(&[&command]);
        if !command.starts_with("replay") {
            assert_eq!(shell.ok("results")["language"], "[A*; B]");
        }
    }
}

#[test]
fn other_rules_bring_the_notation_of_terms_back() {
    let mut shell = delete();
    shell.ok("load examples/delete.timbuk");
    assert_eq!(shell.ok("eval delete(a,[(a|b)*])")["language"], "[b*]");
    assert_eq!(shell.ok("ocaml delete A [A; B]")["value"], "[B]");
}

#[test]
fn the_toplevel_takes_phrases_and_directives() {
    let scratch = Scratch::new();
    let input = "ocaml\n(* a ;; comment *)\nlet f x =\n\n  x ^ \";;\"\n;;\nf \"(\";;\n\
                 delete a [(a|b)*];;\n#why [b; b];;\n#shell\nocaml (1,\n '(')\nundo\n";
    let input = std::fs::File::open(scratch.write("input", input)).unwrap();
    let mut inmost = scratch.inmost();
    let output = inmost.args(["--json", "examples/delete.ml"]).stdin(Stdio::from(input)).output();
    let text = String::from_utf8(output.unwrap().stdout).unwrap();
    let replies =
        Vec::from_iter(text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert!(replies.len() == 9 && replies.iter().all(|reply| reply["ok"] == true), "{text}");
    assert_eq!(replies[2]["defined"], json!(["f"]));
    assert_eq!(replies[3]["value"], "\"(;;\"");
    assert_eq!(
        (&replies[4]["type"], &replies[4]["atoms"]),
        (&json!("abst list"), &json!(["a", "b"]))
    );
    assert_eq!(replies[5]["call"], "delete a [b; b]");
    assert_eq!(replies[7]["value"], "(1, '(')");
}

#[test]
fn the_names_of_the_program_are_completed() {
    let mut shell = delete();
    shell.ok("let lists = [A*]");
    let words = |shell: &Shell, line| match shell.session.vocabulary().complete(line) {
        Candidates::Words(_, words) => words,
        _ => Vec::new(),
    };
    assert_eq!(words(&shell, "eval del"), ["delete"]);
    assert_eq!(words(&shell, "start List.rev_a"), ["List.rev_append"]);
    assert_eq!(words(&shell, "start delete A @li"), ["@lists"]);
    assert_eq!(words(&shell, "assert unr"), ["unreachable"]);
    shell.ok("ocaml");
    assert_eq!(words(&shell, "bug"), ["bugged"]);
    assert_eq!(words(&shell, "#deci"), ["decide"]);
}

#[test]
fn patterns_that_would_multiply_the_rules_are_tested_in_stages() {
    let mut shell = Shell::with(&["ocaml let code = function \
        | ['a'..'z' as c; 'a'..'z'; '0'..'9'; '0'..'9'] -> c \
        | [_; ('A'..'Z' | '-' as c); 'a'..'z'; _] | [c; _; _; 'x'..'z'] -> c \
        | _ -> raise Exit"]);
    for (list, outcome) in [
        ("'q'; 'z'; '0'; '9'", json!("'q'")),
        ("'q'; '-'; 'a'; 'x'", json!("'-'")),
        ("'q'; '+'; 'a'; 'x'", json!("'q'")),
        ("'q'; 'z'; '0'; ':'", Value::Null),
        ("'q'; 'z'; '0'", Value::Null),
    ] {
        assert_eq!(shell.ok(&format!("ocaml code [{list}]"))["value"], outcome, "{list}");
    }
    shell.ok("start code ['q'; ('Z' | '+'); 'a'; 'x']");
    assert_eq!(shell.verdict("decide 'Z'"), "reachable");
}

#[test]
fn a_message_is_one_symbol_and_still_fits_patterns() {
    let mut shell = delete();
    assert_eq!(eval(&mut shell, "List.hd (delete A _)").1, json!(["Failure \"hd\""]));
    assert!(shell.text("show R").contains("text_hd"));
    for (pattern, verdict) in
        [("_", "reachable"), ("\"hd\"", "reachable"), ("\"tl\"", "unreachable")]
    {
        assert_eq!(shell.verdict(&format!("reach exception Failure {pattern}")), verdict);
    }
    assert_eq!(shell.verdict("reach @results \\ B | exception Failure \"hd\""), "unreachable");
}

#[test]
fn the_toplevel_points_to_its_directives_and_keeps_no_end_mark_in_the_start() {
    let mut shell = delete();
    shell.ok("ocaml");
    assert!(shell.send("help;;").to_string().contains("`#help`"));
    assert!(shell.error("1 +\u{a0}x;;").contains("U+00A0"));
    shell.ok("delete A [B*];;");
    assert!(shell.text("#decide [A]").contains("no call delete A [B*] ends in"));
}
