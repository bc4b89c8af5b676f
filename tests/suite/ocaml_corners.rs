//! What skipped OCaml hides, what is only skipped, and what is too large.

use serde_json::Value;

use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell};

fn load(text: &str) -> (Shell, Value) {
    let (mut shell, scratch) = (Shell::with(&["set time 600"]), Scratch::new());
    let reply = shell.send(&format!("load {}", scratch.write("test.ml", text)));
    (shell, reply)
}

/// The reason why a file, which must load, skips a name.
fn reason(text: &str, name: &str) -> Option<String> {
    let (_, reply) = load(text);
    assert_eq!(reply["ok"], true, "{text}\n{}", reply["text"]);
    let mut skipped = reply["skipped"].as_array().unwrap().iter();
    Some(skipped.find(|each| each["name"] == name)?["reason"].as_str().unwrap().into())
}

#[track_caller]
fn assert_refused(text: &str, message: &str) {
    let (_, reply) = load(text);
    let said = reply["text"].as_str().unwrap();
    assert!(reply["ok"] == false && said.contains(message), "{said:.500}");
}

/// What the modules below define anew.
const EARLIER: &str = "let f x = 1 let kept = 5 type t = A | B type r = { x : int } exception E
    module N = struct let n = 1 end module type T = sig val n : int end";
const BODY: &str = "struct let f x = 2 let abs x = x type t = B | A type r = { y : int; x : int }
    exception E module N = struct let n = 2 end module type T = sig end end";
const SIGNATURE: &str = "sig val f : 'a -> int val abs : int -> int type t = B | A
    type r = { y : int; x : int } exception E module N : sig val n : int end module type T = sig end end";

const HIDDEN: [&str; 8] = [
    "f 0",
    "abs (-1)",
    "A < B",
    "fun (v : t) -> v",
    "fun r -> r.x",
    "E",
    "N.n",
    "let module X : T = struct let n = 3 end in 0",
];

/// Ways to define a module `R` that is skipped, but whose names can be told.
fn skipped_modules() -> Vec<String> {
    let recursive = format!("module rec Q : {SIGNATURE} = {BODY}");
    vec![
        format!("module rec R : {SIGNATURE} = {BODY}"),
        format!("{recursive} module R = Q"),
        format!("{recursive} module R = struct include Q end"),
        format!(
            "module rec Q : sig module P : {SIGNATURE} end = struct module P = {BODY} end module R = Q.P"
        ),
        format!("module type S = {SIGNATURE} module R = (val (module {BODY} : S) : S)"),
        format!("{recursive} module F (X : {SIGNATURE}) = struct include X end module R = F (Q)"),
        format!("{recursive} module R : module type of Q = Q"),
        format!(
            "{recursive} module P : sig module M : {SIGNATURE} end = struct module M = Q end module R = P.M"
        ),
    ]
}

#[test]
fn a_skipped_module_hides_its_own_names_and_no_others() {
    let uses = HIDDEN.iter().enumerate().map(|(nth, text)| format!("let use{nth} = {text}\n"));
    let uses = String::from_iter(uses);
    for module in skipped_modules() {
        for opening in ["open R", "include R", "module O = struct include R end open O"] {
            let text = format!("{EARLIER}\n{module}\n{opening}\n{uses}let other = succ kept");
            let (mut shell, reply) = load(&text);
            let defined = reply["defined"].to_string();
            assert!(reply["ok"] == true && !defined.contains("use"), "{text}\n{}", reply["text"]);
            assert_eq!(shell.ok("ocaml other")["value"], "6", "{text}");
            assert!(shell.error("ocaml f 0").contains("skipped"), "{text}");
            if opening == "open R" && has_ocaml() {
                let scratch = Scratch::new();
                let theirs =
                    answers(&scratch.write("test.ml", &text), &["use0, use1, use2, use6, other"]);
                assert!(theirs[0].ends_with("= (2, -1, false, 2, 6)"), "{text}\n{theirs:?}");
            }
        }
        for local in ["R.(f 0)", "let open R in f 0", "function R.(A) -> 0 | _ -> 1"] {
            assert!(reason(&format!("{EARLIER}\n{module}\nlet g = {local}"), "g").is_some());
        }
    }
}

#[test]
fn an_unknown_module_may_hide_all_but_the_standard_names() {
    for opening in
        ["open Unknown", "include Unknown.Make (Int)", "#use \"other.ml\";;", "open Unix"]
    {
        for used in HIDDEN.into_iter().filter(|used| !used.starts_with("abs")) {
            let why = reason(&format!("{EARLIER};;\n{opening}\nlet g = {used}"), "g");
            assert!(why.is_some_and(|why| why.contains("may hide")), "{opening}: {used}");
        }
        let text = format!("{EARLIER};;\n{opening}\nlet f x = abs x let g = List.map f [-1]");
        assert_eq!(load(&text).0.ok("ocaml g")["value"], "[1]");
    }
    for text in [
        "module M = struct let f = 1 include Unknown end let g = M.f",
        "let f = 1 module M = struct include Unknown end let g = M.(f)",
        "open List open Unknown let g = length []",
        "type a = { x : int } open Unknown type b = { x : int; y : int } let g = { x = 1 }",
        "module type S = sig val abs : int end let m = (module struct let abs = 1 end : S) open (val m) let g = abs",
    ] {
        assert!(reason(text, "g").is_some(), "{text}");
    }
    for text in [
        "module Gc = struct let stat = 1 end open Stdlib let g = Gc.stat",
        "let pp_print_list = 1 open Format let g = pp_print_list",
        "let remove = 1 open Sys let g = remove",
    ] {
        assert_ne!(load(text).0.ok("ocaml g")["value"], "1", "{text}");
    }
}

#[test]
fn a_skipped_definition_hides_the_one_before_it() {
    for (definition, used) in [
        ("let f = object end", "f"),
        ("let rec f = 1 :: f", "f"),
        ("type _ u = A : int u", "A"),
        ("type exn += A", "A"),
        ("type u = { x : < > }", "fun r -> r.x"),
        ("class t = object end", "fun (v : t) -> v"),
        ("exception E of < >", "E"),
        ("module rec N : sig val n : int end = struct let n = 2 end", "N.n"),
    ] {
        assert!(
            reason(&format!("{EARLIER} {definition} let g = {used}"), "g").is_some(),
            "{definition}"
        );
    }
}

#[test]
fn a_name_from_a_deriver_costs_only_its_users() {
    for (text, why) in [
        ("type c = R [@@deriving show, eq] let g = show_c R", "[@@deriving show]"),
        (
            "type c = R and d = S [@@deriving show { with_path = false }, eq] let g = equal_c",
            "deriving eq",
        ),
        ("module M = struct type t = R [@@deriving ord] end let g = M.compare", "deriving ord"),
        (
            "module M : sig type t [@@deriving sexp] end = struct type t = R [@@deriving sexp] end let g = M.t_of_sexp",
            "deriving sexp",
        ),
        ("let g f = match f () with x -> x | effect Ask, k -> 0", "effects"),
    ] {
        let found = reason(&format!("{text} let other = 1"), "g");
        assert!(found.as_ref().is_some_and(|found| found.contains(why)), "{text}: {found:?}");
    }
}

#[test]
fn what_ocaml_refuses_is_still_an_error() {
    for (text, message) in [
        ("let g = let x in x", "`=` and a value"),
        ("type u := int", "belongs in a signature"),
        ("module M : sig type u := int end = struct end type v = M.u", "unbound type"),
        ("let g = \"\\300\"", "out of range"),
        ("let g f = match f with h -> h 1, h true", "expects int"),
        ("let g = match Fun.id Fun.id with h -> h 1, h true", "expects int"),
        ("let g = function None -> 0 | Some 1 -> .", "a value can take this case"),
        ("open List let g = lenght", "did you mean `length`"),
        ("module M = Map.Make (Int) let g = M.fnid", "did you mean `find`"),
        ("type c = R [@@deriving show] let g = shw_c", "unbound value"),
        ("module rec R : sig end = struct end open R let g = missing", "unbound value"),
    ] {
        assert_refused(text, message);
    }
}

#[test]
fn a_range_may_end_in_the_extreme_integers() {
    let mut shell = Shell::with(&[
        "ocaml let f x = x",
        "let up = (0..max_int)",
        "let down = (Int.min_int..-1)",
    ]);
    for (question, holds) in [
        ("4611686018427387903 in @up", true),
        ("(max_int + 1) in @up", false),
        ("(-1) in @up", false),
        ("min_int in @down", true),
        ("(min_int - 1) in @down", false),
    ] {
        assert_eq!(shell.holds(&format!("member {question}")), holds, "{question}");
    }
    shell.ok("start f (-max_int..0)");
    assert_eq!(shell.verdict("decide (1..max_int)"), "unreachable");
    shell.ok("ocaml let max_int = 3");
    assert!(shell.error("start f (0..max_int)").contains("Stdlib.max_int"));
}

#[test]
fn modules_that_double_meet_a_limit() {
    for (first, next) in [
        ("module type S0 = sig type t end", "module type S# = sig module A : S@ module B : S@ end"),
        (
            "module F0 () = struct let x = 1 end",
            "module F# () = struct module A = F@ () module B = F@ () end",
        ),
        ("module M0 = struct type t = A end", "module M# = struct include M@ include M@ end"),
        (
            "module M0 = struct end",
            "module M# = struct module A = struct include M@ end include struct module B = struct include M@ end end end",
        ),
    ] {
        let line = |n: usize| next.replace('#', &(n + 1).to_string()).replace('@', &n.to_string());
        let text = |count| format!("{first} {}", Vec::from_iter((0..count).map(line)).join("\n"));
        assert_eq!(load(&text(6)).1["ok"], true);
        assert_refused(&text(30), "more than 500000 parts");
    }
    let twice = "match x with 1 | exception Exit -> ".repeat(40);
    assert_refused(&format!("let f x = {twice} 0"), "more than 500000 parts");
}

#[test]
fn or_patterns_that_multiply_are_staged_or_meet_a_limit() {
    let row = |part: &str| vec![part; 40].join(", ");
    let (either, any, all) = (row("(A|B)"), row("(A|_)"), row("A"));
    let (mut shell, _) = load(&format!(
        "type t = A | B
        let complete = function {either} -> 1
        let closed = function {either} -> 1 | _ -> 0
        let known () = match {all}, B with {any}, A -> 1 | _ -> 0"
    ));
    assert!(shell.error(&format!("ocaml complete ({all})")).contains("2000000 steps"));
    assert_eq!(shell.ok(&format!("ocaml closed ({all}), known ()"))["value"], "(1, 0)");
}

#[test]
fn code_that_doubles_meets_a_limit() {
    let calls = (0..40).map(|n| format!("let f{} x = f{n} [x] + f{n} (Some x)\n", n + 1));
    let (mut shell, _) = load(&format!("let f0 x = 1\n{}", String::from_iter(calls)));
    assert_eq!(shell.ok("ocaml f3 ()")["value"], "8");
    assert!(shell.error("ocaml f40 ()").contains("100000 functions"));
    let cases = "match x with lazy 1 | lazy 2 -> ".repeat(40);
    let (mut shell, _) = load(&format!("let f x = {cases} 0"));
    assert!(shell.error("ocaml f (lazy 1)").contains("1000 cases"));
}

#[test]
fn a_long_sequence_is_refused() {
    assert_refused(&format!("let f () = {}()", "ignore 1; ".repeat(30_000)), "1000 levels");
}
