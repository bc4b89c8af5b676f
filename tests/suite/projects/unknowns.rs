//! What is not modelled gives any value, and `_` stands for functions and for the values of hidden types.

use serde_json::json;

use super::program;

const PROGRAM: &str = r#"
type account = { mutable balance : int; owner : string }
exception Holds of account
let table : (int, int) Hashtbl.t = Hashtbl.create 16
let counter = ref 0
let hook = ref (fun () -> 0)
let carry (x : float) l = Printf.printf "%f\n" x; counter := !counter + 1; List.hd l
let message (x : float) = failwith (Printf.sprintf "%f" x ^ string_of_int !counter)
let half x = if x > 0.5 then 1 / 0 else 1
let either x l = if l = [1; 2] || x > 0.5 then raise Exit else 0
let look k = Hashtbl.find table k
let look_safely k = try Hashtbl.find table k with Not_found -> 0
let get a i = if i < Array.length a then a.(i) else 0
let pay a = a.balance <- 1; a
let read a = a.balance <- 1; match a with { balance = 0; _ } -> 0 | _ -> 1
let thrown () = try let a = { balance = 0; owner = "" } in a.balance <- 1; raise (Holds a) with Holds { balance; _ } -> balance
let stored () = hook := (fun () -> raise Exit); !hook ()
let library x = Lwt.run (Json.parse x) + 1
let later () = (try Events.on (fun () -> raise Exit) with Exit -> ()); Events.run (); 0
let leave () = exit 1; 1 / 0
let nan_safe (x : float) = x = x
"#;

#[test]
fn a_verdict_is_possible_only_if_it_depends_on_an_unknown_value() {
    let mut shell = program(PROGRAM);
    for (start, question, verdict, shown) in [
        ("carry _ _", "exception _", "reachable", "carry 0. []"),
        ("message _", "exception Failure _", "reachable", "message 0."),
        ("message _", "exception Failure \"1\"", "possible", ""),
        ("half _", "exception _", "possible", "a comparison at the type `float`"),
        ("either _ _", "exception _", "reachable", "either 0. [1; 2]"),
        ("look _", "exception Not_found", "possible", "Hashtbl.find"),
        ("look_safely _", "exception _", "unreachable", ""),
        ("get _ _", "exception _", "reachable", "get [||] (-1)"),
        ("get _ (0..)", "exception _", "unreachable", ""),
        ("get (Array.make 1 5) 0", "7", "possible", "Array"),
        (
            "pay ({balance = 0; owner = \"a\"} | {balance = 0; owner = \"b\"})",
            "{balance = 1; _}",
            "possible",
            "the mutable field `balance`",
        ),
        ("pay _", "{owner = \"\"; _}", "reachable", ""),
        ("read {balance = 0; owner = \"\"}", "1", "possible", ""),
        ("thrown ()", "1", "possible", ""),
        ("stored ()", "exception Exit", "possible", ""),
        ("library _", "exception _", "unreachable", ""),
        ("later ()", "exception Exit", "possible", "the calls that a library makes"),
        ("leave ()", "exception _", "unreachable", ""),
        ("nan_safe _", "false", "possible", ""),
    ] {
        shell.ok(&format!("start {start}"));
        let reply = shell.ok(&format!("decide {question}"));
        assert_eq!(reply["verdict"], verdict, "{}", reply["text"]);
        assert_eq!(reply["unknown"].is_string(), verdict == "possible");
        if !shown.is_empty() {
            assert_eq!(reply[if verdict == "possible" { "unknown" } else { "call" }], shown);
        }
    }
}

#[test]
fn no_command_takes_a_possible_outcome_for_a_certain_one() {
    let mut shell = program(PROGRAM);
    assert_eq!(shell.ok("ocaml half 0.")["unknown"], "a comparison at the type `float`");
    assert_eq!(shell.ok("ocaml (!counter + 1, 2)")["value"], "(<unknown>, 2)");
    let results = shell.ok("eval half _");
    assert_eq!((&results["exact"], &results["confirmed"]), (&json!(false), &json!(0)));
    assert_eq!(shell.ok("audit")["escapes"], json!([]));
    for command in ["reach", "why", "suggest"] {
        assert_eq!(shell.verdict(&format!("{command} exception _")), "possible");
    }
    shell.ok("assert possible exception _");
    for claim in ["reachable", "unreachable", "not reachable", "not unreachable"] {
        shell.error(&format!("assert {claim} exception _"));
    }
    assert_eq!(shell.verdict("lemma !counter = 0"), "unknown");
    shell.ok("start !counter");
    shell.ok("set time 1");
    assert_ne!(shell.verdict("terminates"), "loops");
    shell.ok("start library _");
    assert_eq!(shell.ok("decide exception _")["assumes"], json!(["no_overflow", "Json", "Lwt"]));
}

#[test]
fn an_underscore_stands_for_any_pure_function() {
    let mut shell = program("let twice f = f (f 0) - f 0\nlet same f = f 1 = f 1");
    shell.ok("start List.map _ _");
    assert_eq!(shell.verdict("decide exception _"), "unreachable");
    shell.ok("start twice _");
    let call = shell.ok("decide 1")["call"].as_str().unwrap().to_owned();
    assert!(call.starts_with("twice (fun x -> if x = "), "{call}");
    assert_eq!(shell.ok(&format!("ocaml {call}"))["value"], "1");
    shell.ok("start same (_ : int -> bool)");
    assert_eq!(shell.verdict("decide false"), "unreachable");
}

const STACK: &str = "
module S : sig
  type t type event = Seen of t
  val make : int -> t val push : value:int -> t -> t val pop : t -> (int * t) option
  val top : t -> int val second : t -> int val seen : event -> int
end = struct
  type t = int list type event = Seen of t
  let make x = [x] let push ~value l = value :: l
  let pop = function x :: (_ :: _ as l) -> Some (x, l) | _ -> None
  let top l = List.hd l let second l = match l with [_] -> 0 | l -> 1 / List.nth l 1
  let seen (Seen l) = top l
end
module Odd : sig type t val two : t val split : t -> (int * t) option val top : t -> int end = struct
  type t = int list let two = [1; 2] let top l = List.hd l
  let split = function x :: l -> Some (x, l) | [] -> None
end
module Throws : sig
  type t type 'a box = Box of 'a val one : t val go : unit -> unit val top : t -> int
  module In : sig exception Has of t end
end = struct
  type t = int list type 'a box = Box of 'a let one = [1] let top l = List.hd l
  module In = struct exception Has of t end let go () = raise (In.Has [])
end
module Leaks : sig type t val one : t val visit : (t -> unit) -> unit val top : t -> int end = struct
  type t = int list let one = [1] let visit f = f [] let top l = List.hd l
end";

#[test]
fn an_underscore_of_a_hidden_type_stands_for_what_its_module_builds() {
    let mut shell = program(STACK);
    for (start, verdict) in [
        ("S.top _", "unreachable"),
        ("S.seen _", "unreachable"),
        ("List.map S.top _", "unreachable"),
        ("S.second _", "reachable"),
        ("Odd.top _", "reachable"),
        ("Leaks.top _", "possible"),
        ("Throws.top _", "possible"),
    ] {
        shell.ok(&format!("start {start}"));
        let reply = shell.ok("decide exception _");
        assert_eq!(reply["verdict"], verdict, "{}", reply["text"]);
        if verdict == "reachable" {
            assert_eq!(
                shell.ok(&format!("ocaml {}", reply["call"].as_str().unwrap()))["exception"],
                reply["exception"]
            );
        }
    }
}

#[test]
fn when_restricts_the_inputs() {
    let mut shell = program("let between low high = low < high && 10 / low > 0");
    shell.ok("start List.hd _ when fun l -> l <> []");
    assert_eq!(shell.verdict("decide exception _"), "unreachable");
    assert_eq!(shell.ok("decide 1")["call"], "List.hd [1]");
    shell.ok("set time 1");
    assert_ne!(shell.verdict("terminates"), "loops");
    shell.ok("set time 300");
    shell.ok("start _ / _ when between");
    assert_eq!(shell.verdict("decide exception _"), "unreachable");
    assert!(shell.error("start List.hd _ when 3").contains("a boolean function"));
}
