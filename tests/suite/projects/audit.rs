//! `inmost audit`, and `audit` at the prompt.

use serde_json::{Value, json};

use super::{folder, program, rows, run, table};
use crate::support::{Scratch, Shell};

const FILES: [(&str, &str); 3] = [
    (
        "stack.ml",
        "exception Empty
let top = function [] -> raise Empty | x :: _ -> x
let helper l = try top l with Empty -> List.hd l
let bottom l = 1 + helper (List.rev l)
let size l = List.length l
let pick h = List.nth [1; 2; 3] (abs h mod 3)
let rec count n = if n = 0 then 0 else 1 + count (n - 1)
let sign x = match x > 0, x > 0 with true, true -> 1 | true, false -> 2 | _ -> 3
let scale (x : float) = if x > 1. then failwith \"large\" else x
let shape o = o#name",
    ),
    (
        "stack.mli",
        "exception Empty val top : 'a list -> 'a val bottom : int list -> int val size : 'a list -> int val pick : int -> int
         val count : int -> int val sign : int -> int val scale : float -> float val shape : < name : int > -> int",
    ),
    ("quiet.ml", "exception Empty\nlet top = function [] -> raise Empty | x :: _ -> x"),
];

#[test]
fn each_exported_function_gets_a_verdict_and_its_findings() {
    let (succeeded, rows) = rows(&folder(&FILES), "audit stack.ml --time 100");
    assert!(!succeeded);
    assert_eq!(
        table(&rows, &["function", "line", "verdict"]),
        [
            "Stack.top | 2 | raises",
            "Stack.bottom | 4 | raises",
            "Stack.size | 5 | safe",
            "Stack.pick | 6 | raises",
            "Stack.count | 7 | loops",
            "Stack.sign | 8 | safe",
            "Stack.scale | 9 | possible",
            "Stack.shape | 10 | skipped"
        ]
    );
    let findings =
        Vec::from_iter(rows.iter().flat_map(|it| it["findings"].as_array().unwrap().clone()));
    assert_eq!(
        table(&findings, &["exception", "call", "file", "line", "column", "overflows"]),
        [
            "Stack.Empty | Stack.top [] | stack.ml | 2 | 26 | false",
            "Failure \"hd\" | Stack.bottom [] | stack.ml | 3 | 40 | false",
            "Invalid_argument \"List.nth\" | Stack.pick (-4611686018427387904) | stack.ml | 6 | 14 | true",
            "null | Stack.count (-1) | stack.ml | 7 | 9 | false",
            "Failure \"large\" | Stack.scale 0. | stack.ml | 9 | 40 | false",
        ]
    );
    assert_eq!(findings[1]["between"], json!(["Stack.helper []"]));
    assert_eq!(rows[5]["dead_cases"], json!([{ "file": "stack.ml", "line": 8, "column": 56 }]));
    assert_eq!(rows[2]["assumes"], json!(["no_overflow"]));
}

#[test]
fn crashes_come_first_and_sarif_has_the_same_findings() {
    let scratch = folder(&FILES);
    let (_, text) = run(&scratch, "audit stack.ml --time 100 --sarif out.sarif");
    let heads = Vec::from_iter(
        text.lines().filter_map(|it| it.strip_prefix("error: ").or(it.strip_prefix("warning: "))),
    );
    assert_eq!(
        Vec::from_iter(heads.iter().map(|it| it.split(' ').next().unwrap())),
        ["Stack.bottom", "Stack.pick", "Stack.count", "Stack.top", "Stack.scale", "no"]
    );
    assert!(
        text.contains(" --> stack.ml:3:40") && text.contains("8 functions: 2 safe, 3 raises"),
        "{text}"
    );
    let sarif: Value = serde_json::from_str(&scratch.read("out.sarif")).unwrap();
    let results = sarif["runs"][0]["results"].as_array().unwrap();
    assert_eq!((&sarif["version"], results.len()), (&json!("2.1.0"), heads.len()));
    assert_eq!(
        results[0]["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": { "uri": "stack.ml" }, "region": { "startLine": 3, "startColumn": 40 } })
    );
    assert!(!run(&scratch, "audit quiet.ml --sarif stack.ml").0);
    assert_eq!(scratch.read("stack.ml"), FILES[0].1);
}

#[test]
fn the_exit_status_leaves_out_what_is_allowed() {
    let scratch = folder(&FILES);
    for (arguments, succeeds) in [
        ("", false),
        (" --allow Not_found", false),
        (" --allow Empty", true),
        (" --allow Exit --allow Quiet.Empty", true),
    ] {
        assert_eq!(run(&scratch, &format!("audit quiet.ml{arguments}")).0, succeeds, "{arguments}");
    }
    let (succeeded, text) = run(&scratch, "audit quite.ml");
    assert!(!succeeded && text.contains("quiet.ml"), "{text}");
}

#[test]
fn a_stub_may_raise_any_exception_and_is_placed_in_its_file() {
    let stubs = "external add : float -> float -> float = \"%addfloat\"\nexternal own : int -> int = \"own\"";
    let (_, rows) = rows(&folder(&[("c.ml", stubs)]), "audit c.ml --time 100 --allow Not_found");
    assert_eq!(table(&rows, &["function", "verdict"]), ["C.add | safe", "C.own | possible"]);
    let findings = rows[1]["findings"].as_array().unwrap();
    assert_eq!(
        table(findings, &["exception", "file", "line", "allowed"]),
        ["_ | c.ml | 2 | false"]
    );
}

#[test]
fn safe_says_all_that_it_assumes() {
    let text =
        "module Impl = struct type t = int list let one x = [x] let head : t -> int = List.hd end
        module Safe : sig type t val one : int -> t val head : t -> int end = Impl
        module Ne : sig type 'a t val one : 'a -> 'a t val none : char t val head : 'a t -> 'a end =
          struct type 'a t = 'a list let one x = [x] let none = [] let head = List.hd end
        let stored = ref (fun () -> ())
        let call () = try !stored () with _ -> ()
        let order a b = if a = b || a < b || a > b then 0 else assert false
        let attempt f = try Ok (f ()) with Failure m -> Error m
        let labelled () = StdLabels.List.hd []
        let blanks n = if n > 1000 then String.make n ' ' else \"\"";
    let (_, mut rows) = rows(&folder(&[("m.ml", text)]), "audit m.ml --time 20");
    rows.retain(|it| !it["function"].as_str().unwrap().ends_with("one"));
    assert!(rows.iter().all(|it| it["dead_cases"] == json!([])));
    assert_eq!(
        table(&rows, &["function", "verdict", "assumes"]),
        [
            "M.Impl.head | raises | []",
            "M.Safe.head | safe | []",
            "M.Ne.head | possible | []",
            "M.call | safe | [\"termination\"]",
            "M.order | safe | [\"integer_instance\"]",
            "M.attempt | safe | [\"pure_arguments\"]",
            "M.labelled | possible | []",
            "M.blanks | raises | [\"no_overflow\"]",
        ]
    );
}

#[test]
fn at_the_prompt_it_is_a_cell_and_finds_its_own_fixpoint() {
    let (scratch, mut shell) =
        (Scratch::new(), program("let first l = List.hd l\nlet second l = first (List.tl l)"));
    shell.ok("set time 10");
    assert_eq!(
        table(shell.ok("audit")["functions"].as_array().unwrap(), &["function", "verdict"]),
        ["first | raises", "second | raises"]
    );
    shell.ok("start second [_]");
    assert_eq!(
        shell.ok("audit")["escapes"],
        json!([{ "exception": "Failure \"hd\"", "call": "second [0]", "line": 1, "column": 15 }])
    );
    shell.ok(&format!("save {}", scratch.path("s.ron")));
    Shell::with(&[&format!("replay {}", scratch.path("s.ron"))]);
}
