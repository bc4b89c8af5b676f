//! `inmost equivalent`, and `equivalent` at the prompt.

use super::{folder, program, rows, run, table};

const REFERENCE: &str = "type nat = Z | S of nat
exception Empty
let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let first = function [] -> raise Empty | x :: _ -> x
let rec repeat n f x = if n <= 0 then x else repeat (n - 1) f (f x)";

#[test]
fn each_file_and_function_is_a_row() {
    let scratch = folder(&[
        ("reference.ml", REFERENCE),
        (
            "right.ml",
            "type number = S of number | Z let rec plus a b = match a with Z -> b | S a -> plus a (S b) let first (l : bool list) = List.hd l",
        ),
        (
            "wrong.ml",
            "type nat = Z | S of nat let plus a b = if a = Z then b else S b let first l = List.hd (List.rev l)",
        ),
        (
            "loops.ml",
            "let rec repeat n f x = if n = 0 then x else repeat (n - 1) f (f x) let rec first l = match l with [x] -> x | _ -> first l",
        ),
        ("counts.ml", "let rec repeat n f x = if n > 0 then repeat (pred n) f (f x) else x"),
        ("broken.ml", "\nlet first = 1 + true"),
        ("other.ml", "let first = 3 + 4 let plus = ( + )"),
    ]);
    let (succeeded, rows) = rows(
        &scratch,
        "equivalent reference.ml right.ml wrong.ml loops.ml counts.ml broken.ml other.ml missing.ml --time 100",
    );
    assert!(!succeeded);
    assert_eq!(
        table(&rows, &["file", "function", "verdict", "call", "expected", "got"])
            .join("\n")
            .replace(" | null", ""),
        "right.ml | plus | equivalent
right.ml | first | equivalent
wrong.ml | plus | different | plus (S (S Z)) Z | S (S Z) | S Z
wrong.ml | first | different | first [0; 1] | 0 | 1
loops.ml | first | different | first [0; 0] | 0 | loop
loops.ml | repeat | different | repeat (-1) (fun _ -> 0) 0 | 0 | loop
counts.ml | repeat | partial
broken.ml | error
other.ml | plus | error
other.ml | first | error
missing.ml | error"
    );
    assert!(rows[7]["reason"].as_str().unwrap().starts_with("broken.ml:2:17: "));
    assert!(run(&scratch, "equivalent reference.ml right.ml counts.ml --time 100").0);
    assert!(
        run(&scratch, "equivalent reference.ml right.ml --function frist")
            .1
            .contains("did you mean `first`?")
    );
}

#[test]
fn a_reference_may_raise_where_the_other_never_returns() {
    let scratch = folder(&[
        ("a.ml", "let rec sum n = if n < 0 then invalid_arg \"sum\" else if n = 0 then 0 else n + sum (n - 1)
            let rec times (n, f) x = if n < 0 then invalid_arg \"times\" else if n = 0 then x else f (times (n - 1, f) x)"),
        ("b.ml", "let rec sum n = if n = 0 then 0 else sum (n - 1) + n
            let rec times (n, f) x = if n = 0 then x else f (times (n - 1, f) x)"),
    ]);
    assert_eq!(
        table(&rows(&scratch, "equivalent a.ml b.ml --time 20").1, &["verdict"]),
        ["partial"; 2]
    );
}

#[test]
fn equal_results_are_not_enough() {
    let pairs = [
        ("let f (a : int array) = Array.sort compare a", "let f (a : int array) = ()"),
        (
            "type t = { mutable n : int } let f a = a.n <- 1",
            "type t = { mutable n : int } let f a = a.n <- 2",
        ),
        ("let f r = r := 1", "let f r = r := 2"),
        ("let f s = print_endline s", "let f (s : string) = ()"),
        ("let f (x : bool) = x", "let f (x : bool) : bool = exit 0"),
        ("let f x l = List.mem x l", "let f x l = List.memq x l"),
    ];
    for (reference, other) in pairs {
        let (succeeded, rows) = rows(
            &folder(&[("a.ml", reference), ("b.ml", other)]),
            "equivalent a.ml b.ml --time 20",
        );
        assert_eq!(
            (succeeded, table(&rows, &["verdict"])),
            (false, vec!["unknown".into()]),
            "{other}"
        );
    }
    let counted = "let f b = let n = ref 0 in (if b then incr n); Printf.sprintf \"%d\" !n";
    let scratch = folder(&[("a.ml", "let f b = if b then \"1\" else \"0\""), ("b.ml", counted)]);
    assert!(run(&scratch, "equivalent a.ml b.ml --time 100").0);
}

#[test]
fn strict_compares_exceptions_too() {
    let scratch = folder(&[
        ("reference.ml", REFERENCE),
        ("same.ml", "exception Empty let first l = try List.hd l with _ -> raise Empty"),
        ("other.ml", "let first = List.hd"),
    ]);
    let (_, rows) = rows(
        &scratch,
        "equivalent reference.ml same.ml other.ml --function first --strict --time 100",
    );
    assert_eq!(
        table(&rows, &["verdict", "expected", "got"]),
        ["equivalent | null | null", "different | exception Empty | exception Failure \"hd\""]
    );
}

#[test]
fn types_in_another_order_are_not_taken_to_compare_alike() {
    let scratch = folder(&[
        ("a.ml", "type t = A | B let f x = x < B"),
        ("b.ml", "type t = B | A let f x = x < B"),
    ]);
    assert_eq!(rows(&scratch, "equivalent a.ml b.ml --time 0.5").1[0]["verdict"], "unknown");
}

#[test]
fn at_the_prompt_it_takes_two_expressions() {
    let mut shell = program("let rec rev = function [] -> [] | x :: l -> rev l @ [x]");
    assert_eq!(shell.verdict("equivalent List.rev, rev"), "equivalent");
    assert_eq!(
        shell.ok("equivalent (fun (a, b) -> a + b), fun (a, b) -> a - b")["call"],
        "(fun (a, b) -> a - b) (0, 1)"
    );
    assert!(shell.error("equivalent rev").contains("with a comma"));
    assert!(shell.error("equivalent rev, succ").contains("has type int -> int"));
    assert!(shell.error("equivalent rev, revv").contains("unbound value"));
}
