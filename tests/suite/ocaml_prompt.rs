//! OCaml as it is typed: its own lexer and scope say what a `%` is, and phrases may be many.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Scratch, Shell};

/// The replies of the binary to some lines of standard input.
fn replies(input: &str) -> Vec<Value> {
    let scratch = Scratch::new();
    let mut command = scratch.inmost();
    let mut child =
        command.arg("--json").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let replies =
        Vec::from_iter(output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert!(replies.iter().all(|reply| reply["ok"] == true), "{input}\n{output}");
    replies
}

#[test]
fn a_percent_is_an_operator_where_one_is_in_scope_and_else_a_note() {
    let program = "ocaml module M = struct let ( % ) a b = a mod b end % defines it\n";
    for (phrase, value) in [
        ("let (%) a b = a mod b in 7 % 4", "3"),
        ("(let (%) a b = a mod b in 7 % 4)", "3"),
        ("(let (%) a b = a mod b in 7 % 4) % not in scope here", "3"),
        ("M.(7 % 4) + 1 % 2", "4"),
        ("let open M in (7 % (4\n + 1))", "2"),
        ("7 % 4", "7"),
        ("String.length {|a\"b % (|} % three more", "7"),
        ("String.length {x||} % |x}", "5"),
        ("Char.code '%' (* % *) % a note", "37"),
    ] {
        let all = replies(&format!(
            "{program}ocaml {phrase}\neval {phrase}\nstart {phrase}\ndecide {value} % a note\nocaml\n{phrase};;\n"
        ));
        let found = [&all[1]["value"], &all[2]["language"], &all[4]["value"], &all[6]["value"]];
        assert_eq!(found, [value; 4], "{phrase}");
    }
    let all = replies(
        "ocaml let one = 1\nocaml one % it's an (odd \" note\neval (2 + % more\n 3)\nocaml\n% alone\n4 % note;;\n5;; % (note\n\
         let (%) a b = a mod b % its own body lacks it;;\n7 % 4;;\n#let s = (7 % 4 | 9)\n#member 7 % 4 in @s\n",
    );
    let all = &all[1..];
    let found = [
        &all[0]["value"],
        &all[1]["language"],
        &all[3]["value"],
        &all[4]["value"],
        &all[6]["value"],
    ];
    assert_eq!(found, ["1", "5", "4", "5", "3"]);
    assert_eq!(all[8]["holds"], true);
}

#[test]
fn a_script_that_loads_ocaml_is_split_as_ocaml_from_there_on() {
    let scratch = Scratch::new();
    scratch.write("percent.ml", "let (%) a b = a mod b");
    let script = scratch.write("script.inm", "load percent.ml\neval (7 % 4)\nassert reachable 3\n");
    Shell::with(&[&format!("source {script}")]);
    assert!(scratch.inmost().arg(script).output().unwrap().status.success());
}

#[test]
fn the_rules_of_definitions_are_there_when_a_command_looks_at_them() {
    let mut shell = Shell::with(&["ocaml let f x = not x", "ocaml let g x = f x", "note two"]);
    assert!(shell.text("show R").contains("g(X1) -> f(X1)"));
    for _ in 0..2 {
        shell.ok("undo");
    }
    assert!(!shell.text("show R").contains("g(X1)"));
    assert!(shell.text("rewrite f(true)").contains("false"));
}

#[test]
fn constants_that_build_on_each_other_keep_their_values() {
    let mut shell =
        Shell::with(&["ocaml type t = A | B of int * string", "ocaml let c0 = (0, 'a', [A])"]);
    for n in 1..=30 {
        let parts = format!("let (n, c, l) = c{} in", n - 1);
        shell.ok(&format!(
            "ocaml let c{n} = {parts} (n - 3, c, [B (n, \"x\"); List.hd (List.rev l)])"
        ));
    }
    let expected = "(-90, 'a', [B (-87, \"x\"); A])";
    assert_eq!(shell.ok("ocaml c30")["value"], expected);
    assert_eq!(shell.ok("eval c30")["language"], expected);
}

/// Each copy of the program once took a megabyte, and each pass a stack of its own.
#[cfg(target_os = "linux")]
#[test]
fn many_definitions_and_reloads_fit_in_half_a_gigabyte() {
    let scratch = Scratch::new();
    let definitions = || (0..1_000).map(|n| format!("let f{n} x = x + {n}\n"));
    let program = scratch.write("program.ml", String::from_iter(definitions()));
    let typed = String::from_iter(definitions().map(|it| format!("ocaml {it}")));
    let script = format!("load {program}\n{}{typed}ocaml f999 1\n", "reload\n".repeat(100));
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 524288 && exec \"$0\" \"$1\"", env!("CARGO_BIN_EXE_inmost")])
        .arg(scratch.write("script.inm", script))
        .output()
        .unwrap();
    assert!(
        output.stdout.ends_with(b"- : int = 1000\n"),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
