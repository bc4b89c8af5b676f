//! Several files, folders, dune projects and `#use`.

use serde_json::json;

use super::folder;
use crate::support::{Scratch, Shell};

const DUNE: [(&str, &str); 11] = [
    ("dune-project", "(lang dune 3.0)"),
    (
        "lib/dune",
        "; the library\n(library\n (name calc) (libraries str))\n(menhir (modules parser))",
    ),
    (
        "lib/eval.ml",
        "open Ast\nlet rec run = function Num n -> n | Div (a, b) -> run a / run b\nlet hidden = 1",
    ),
    ("lib/eval.mli", "val run : Ast.t -> int"),
    ("lib/ast.mli", "type t = Num of int | Div of t * t"),
    ("lib/parser.mly", "%token EOF %% main : EOF { Ast.Num 0 }"),
    (
        "lib/read.ml",
        "let read text : Ast.t option = try Some (Parser.main text) with Parser.Error -> None",
    ),
    ("bin/dune", "(executable (name main) (flags (:standard -open Calc)))"),
    ("bin/main.ml", "let half n = Eval.run Ast.(Div (Num n, Num 2))\nlet () = print_int (half 4)"),
    ("test/main.ml", "let quarter n = Calc.Eval.run Calc.Ast.(Div (Num n, Num 4))"),
    ("_build/default/broken.ml", "let let"),
];

fn value(shell: &mut Shell, expression: &str) -> String {
    shell.ok(&format!("ocaml {expression}"))["value"].as_str().unwrap().into()
}

#[test]
fn a_dune_project_is_wrapped_ordered_and_sealed() {
    let (scratch, mut shell) = (folder(&DUNE), Shell::default());
    let reply = shell.ok(&format!("load {}", scratch.path("")));
    assert_eq!(
        (&reply["modules"], &reply["skipped"]),
        (&json!(["Calc", "Main", "Test"]), &json!([]))
    );
    assert_eq!(value(&mut shell, "Main.half 8, Test.Main.quarter 8"), "(4, 2)");
    assert!(shell.error("ocaml Calc.Eval.hidden").contains("unbound value"));
    assert!(shell.error("ocaml Eval.run").contains("unknown module"));
    shell.ok("start Calc.Eval.run _");
    assert_eq!(
        shell.ok("decide exception _")["call"],
        "Calc.Eval.run (Calc.Ast.Div (Calc.Ast.Num 0, Calc.Ast.Num 0))"
    );
    shell.ok("start Calc.Read.read _");
    assert_eq!(shell.verdict("decide exception _"), "possible");
}

#[test]
fn a_saved_session_and_a_script_hold_all_the_sources() {
    let (kept, mut shell) = (Scratch::new(), Shell::default());
    let scratch = folder(&DUNE);
    shell.ok(&format!("load {}", scratch.path("dune-project")));
    shell.ok("start Main.half _");
    assert_eq!(shell.verdict("decide exception _"), "unreachable");
    scratch.write("bin/main.ml", "let half n = n / (n - 2)");
    shell.ok("reload");
    assert_eq!(shell.verdict("decide exception _"), "reachable");
    shell.ok(&format!("save {}", kept.path("s.ron")));
    shell.ok(&format!("export {}", kept.path("s.inm")));
    drop(scratch);
    Shell::with(&[&format!("replay {}", kept.path("s.ron"))]);
    for again in [format!("open {}", kept.path("s.ron")), format!("source {}", kept.path("s.inm"))]
    {
        assert_eq!(
            value(&mut Shell::with(&[&again]), "Main.half 3, Test.Main.quarter 8"),
            "(3, 2)"
        );
    }
}

#[test]
fn several_files_are_modules_in_any_order_and_the_last_is_open() {
    let scratch = folder(&[
        ("b c/b.ml", "module L = List let two = A.one + L.length [()]"),
        ("a.ml", "let one = 1"),
        ("list.ml", "let length _ = 7"),
    ]);
    let mut shell = Shell::with(&[&format!(
        "load {:?} {}  % a note",
        scratch.path("b c/b.ml"),
        scratch.path("a.ml")
    )]);
    assert_eq!(value(&mut shell, "B.two, one"), "(2, 1)");
    shell.ok(&format!("load {}", scratch.path("")));
    assert_eq!(value(&mut shell, "B.two"), "8");
    shell.ok("undo");
    assert_eq!(value(&mut shell, "B.two"), "2");
}

#[test]
fn an_error_has_its_file_and_loses_nothing() {
    let mut shell = Shell::with(&["ocaml let kept = 1"]);
    for (files, file, line, message) in [
        (
            &[("a.ml", "let x = 1"), ("b.ml", "\nlet y = A.x + true")][..],
            "b.ml",
            2,
            "has type bool",
        ),
        (&[("a.ml", "let x = 1"), ("a.mli", "\n\nval x : ")], "a.mli", 3, "syntax error"),
        (&[("a.ml", "let x = 1"), ("a.mli", "val y : int")], "a.mli", 1, "lacks the value `y`"),
    ] {
        let scratch = folder(files);
        let error = &shell.send(&format!("load {}", scratch.path("")))["error"];
        assert_eq!((&error["file"], &error["line"]), (&json!(scratch.path(file)), &json!(line)));
        assert!(error["message"].as_str().unwrap().contains(message), "{error}");
    }
    let notes = folder(&[("notes.txt", "")]);
    assert!(shell.error(&format!("load {}", notes.path(""))).contains("no OCaml source"));
    assert_eq!(value(&mut shell, "kept"), "1");
}

#[test]
fn modules_in_a_circle_are_not_taken_for_libraries() {
    let scratch = folder(&[("a.ml", "let f x = B.g x"), ("b.ml", "let g x = A.f x")]);
    let reply = Shell::default().ok(&format!("load {}", scratch.path("")));
    assert!(reply["libraries"].is_null());
    assert!(reply["skipped"][0]["reason"].as_str().unwrap().contains("needs this module in turn"));
}

#[test]
fn use_and_mod_use_read_other_files() {
    let scratch = folder(&[
        ("main.ml", "#use \"parts/a.ml\";;\n#mod_use \"parts/b.ml\";;\nlet three = one + B.two"),
        ("parts/a.ml", "let one = 1"),
        ("parts/b.ml", "#use \"a.ml\";;\nlet two = one + one"),
        ("loop.ml", "#use \"loop.ml\""),
    ]);
    let mut shell = Shell::with(&[&format!("load {}", scratch.path("main.ml"))]);
    assert_eq!(value(&mut shell, "three"), "3");
    assert!(shell.error(&format!("load {}", scratch.path("loop.ml"))).contains("without end"));
    let mut shell = Shell::with(&["ocaml"]);
    assert_eq!(shell.ok(&format!("#use {:?};;", scratch.path("parts/a.ml")))["command"], "load");
    shell.ok(&format!("#mod_use {:?};;", scratch.path("parts/b.ml")));
    shell.ok(&format!("#use {:?};;", scratch.path("parts/b.ml")));
    assert_eq!(shell.ok("one + B.two + two;;")["value"], "5");
    assert!(shell.error("#mod_use \"missing.ml\";;").contains("missing.ml"));
    let kept = Scratch::new();
    shell.ok(&format!("#save {}", kept.path("s.ron")));
    drop(scratch);
    Shell::with(&[&format!("replay {}", kept.path("s.ron"))]);
    assert_eq!(value(&mut Shell::with(&[&format!("open {}", kept.path("s.ron"))]), "B.two"), "2");
}
