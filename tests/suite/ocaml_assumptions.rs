//! An answer about OCaml claims no more than OCaml does, and says what it assumes.

use serde_json::json;

use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell, strings};

#[test]
fn each_answer_lists_what_it_assumes() {
    let mut shell = Shell::with(&["ocaml let nonneg x = abs x >= 0"]);
    for (start, assumes) in [
        ("nonneg _", json!(["no_overflow"])),
        ("(fun n -> 1 lsl n > 0) (0..3)", json!(["no_overflow"])),
        ("(fun d -> 7 / d > 0) (1..3)", json!(["no_overflow"])),
        ("(fun x -> x <= max_int) _", json!(["no_overflow"])),
        ("(fun x -> x / 2 mod 3 > 5) (0..9)", json!([])),
        ("List.mem 1 [(1|2)*]", json!([])),
        ("List.memq [1] [[1]]", json!(["physical_equality"])),
        ("compare succ succ = 0", json!(["physical_equality"])),
    ] {
        let eval = format!("eval {start}");
        for command in [&*eval, "results", "audit", "reach false", "why false", "decide false"] {
            let reply = shell.ok(command);
            assert_eq!(reply["assumes"], assumes, "{command} of {start}");
            let lines = reply["text"].as_str().unwrap().matches("assumes: ").count();
            assert_eq!(lines, usize::from(assumes != json!([])), "{command} of {start}");
        }
    }
    shell.ok("start (fun x -> x) (0..)");
    let beyond = shell.ok("decide @results \\ (0..4611686018427387903)");
    assert_eq!(beyond["assumes"], json!(["no_overflow"]));
    shell.ok("start not true");
    shell.ok("strategy standard");
    for command in ["decide true", "assert unreachable true", "run until false"] {
        assert_eq!(shell.ok(command)["assumes"], json!(["standard_strategy"]), "{command}");
    }
}

#[test]
fn nothing_that_rests_on_physical_equality_is_proved_or_exact() {
    let mut shell = Shell::with(&["ocaml let check x = if x == x then 1 else failwith \"no\""]);
    for start in ["check [1]", "(fun f -> compare f f) succ"] {
        let reply = shell.ok(&format!("eval {start}"));
        assert_eq!((&reply["exact"], &reply["confirmed"]), (&json!(false), &json!(0)));
        assert_eq!(shell.ok("results")["exact"], false);
        let audit = shell.ok("audit");
        assert_eq!((strings(&audit["raises"]).len(), &audit["escapes"]), (1, &json!([])));
        assert!(!audit["text"].as_str().unwrap().contains("Proved"));
    }
    assert_eq!(shell.ok("ocaml check [1]")["physical_equality"], true);
    // On a constant constructor `==` leaves nothing open.
    assert_eq!(shell.ok("eval check ([] : int list)")["exact"], true);

    shell.ok("ocaml let rec spin () : int = spin ()");
    shell.ok("eval (fun x -> if x == x then 0 else spin ()) [1]");
    assert!(!shell.text("audit").contains("Proved: these calls"));
}

#[test]
fn audit_reaches_only_the_calls_that_ocaml_makes() {
    let mut shell =
        Shell::with(&["ocaml let rec l1 () : int = l1 ()", "ocaml let rec l2 () : int = l2 ()"]);
    for (start, reached) in [
        ("(l1 (), l2 ())", vec!["l2"]),
        ("l2 () + l1 ()", vec!["l1"]),
        ("(fun b -> (l1 (), if b then l2 () else 0)) _", vec!["l1", "l2"]),
        ("(fun (_ : int) -> (l1 (), l2 ())) _", vec!["l2"]),
    ] {
        shell.ok(&format!("eval {start}"));
        let audit = shell.ok("audit");
        let proved =
            audit["never_return"].as_array().unwrap().iter().filter(|it| it["proved"] == true);
        let mut proved = Vec::from_iter(proved.map(|it| it["symbol"].as_str().unwrap()));
        proved.retain(|symbol| symbol.starts_with('l'));
        proved.sort();
        assert_eq!(proved, reached, "{start}");
    }
    shell.ok("eval (l1 (), l2 ())");
    assert!(!shell.text("audit").contains("\n  l1 ()"));
}

#[test]
fn a_wildcard_holds_the_atoms_that_have_no_name_yet() {
    let mut shell = Shell::with(&["load examples/delete.ml"]);
    let reply = shell.ok("eval delete a _");
    assert_eq!(
        (&reply["language"], &reply["exact"]),
        (&json!("[(_ (* but a *))*]"), &json!(false))
    );
    assert_eq!(shell.verdict("decide [_*; a; _*]"), "unreachable");
    assert_eq!(shell.ok("decide [b; c]")["value"], "[b; c]");
    assert_eq!(shell.verdict("decide @results \\ [b*]"), "reachable");

    // No finite stock of atoms would do.
    shell.ok(
        "ocaml let rec distinct = function [] -> true | x :: r -> not (List.mem x r) && distinct r",
    );
    shell.ok("start distinct [a; _; _; _]");
    let call = shell.ok("decide true")["call"].as_str().unwrap().to_owned();
    assert_eq!(shell.ok(&format!("ocaml {call}"))["value"], "true");
    assert_eq!(shell.ok("eval (fun x -> x == a) _")["assumes"], json!([]));
}

const DOUBLING: &str = "type t = L | N of t * t
let rec d n = if n = 0 then L else let x = d (n - 1) in N (x, x)
let rec depth = function L -> 0 | N (x, y) -> if x == y then 1 + depth x else -1";

#[test]
fn a_shared_value_costs_its_size_as_a_graph() {
    let scratch = Scratch::new();
    let constants = (1..=40).map(|n| format!("\nlet c{n} = N (c{0}, c{0})", n - 1));
    let path =
        scratch.write("d.ml", format!("{DOUBLING}\nlet c0 = L{}", String::from_iter(constants)));
    let (load, save) = (format!("load {path}"), format!("save {}", scratch.path("d.ron")));
    let mut shell = Shell::with(&["set time off"]);
    for command in
        [&*load, "eval d (0..60)", "start Fun.id (d 50 | L)", "decide N _", "why N _", &save]
    {
        assert!(shell.ok(command).to_string().len() < 3 << 20, "{command}");
    }
    shell.ok(&save.replacen("save", "open", 1));
    assert_eq!(shell.verdict("reach N _"), "reachable");
    assert_eq!(shell.ok("ocaml d 2")["value"], "N (N (L, L), N (L, L))");
    let value = shell.ok("ocaml d 40")["value"].as_str().unwrap().to_owned();
    assert!(value.len() < 3_000);
    if has_ocaml() {
        let count =
            format!("let rec left = function L -> 0 | N (x, _) -> 1 + left x in left {value}");
        assert_eq!(answers(&scratch.write("type.ml", DOUBLING), &[&count]), ["- : int = 40"]);
    }
}

#[test]
fn a_search_that_meets_the_time_limit_says_unknown() {
    let mut shell =
        Shell::with(&["load examples/delete.ml", "start delete A _", "set time 0.000001"]);
    let mut terms = Shell::with(&["load examples/delete.timbuk", "set time 0.000001"]);
    for (shell, question) in [(&mut shell, "[A]"), (&mut terms, "cons(a,nil)")] {
        for command in ["decide", "reach", "why"] {
            assert_eq!(shell.verdict(&format!("{command} {question}")), "unknown");
        }
        for command in ["solve".into(), format!("eval {question}")] {
            let reply = shell.ok(&command);
            assert_eq!((&reply["verdict"], &reply["stop"]), (&json!("unknown"), &json!("time")));
        }
        let scratch = Scratch::new();
        shell.ok(&format!("save {}", scratch.path("late.ron")));
        shell.ok(&format!("replay {}", scratch.path("late.ron")));
    }
}
