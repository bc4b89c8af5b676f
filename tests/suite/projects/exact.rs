//! What is modelled exactly: loops, local references and exceptions, polymorphic variants, and `sprintf`.

use super::{folder, program};
use crate::support::toplevel::{answers, has_ocaml};

const PROGRAM: &str = r#"
let sum n = let s = ref 0 in for i = 1 to n do s := !s + i done; !s
let down n = let l = ref [] in for i = n downto 1 do l := i :: !l done; !l
let gcd a b = let a = ref a and b = ref b in while !b <> 0 do let t = !a mod !b in a := !b; b := t done; !a
let count l = let n = ref 0 in List.iteri (fun i x -> if x > i then incr n else decr n) l; !n
let vowels s = let n = ref 0 in String.iter (function 'a' | 'e' -> incr n | _ -> ()) s; !n
let until l = let r = ref 0 in (try List.iter (fun x -> r := !r + 1; r := !r + 10 / x) l with Division_by_zero -> ()); !r
let order () = let r = ref 1 in ((r := !r * 2; !r), !r, (r := !r + 1; !r))
let labels t = let n = ref 0 in let next () = incr n; !n in let rec go = function [] -> [] | _ :: l -> let k = next () in k :: go l in go t
let partial x = let r = ref 0 in (try (r := 1; (match x with 0 -> ()); r := 2) with Match_failure _ -> r := !r + 10); !r
let first p l = let exception Found of int in try List.iter (fun x -> if p x then raise (Found x)) l; None with Found x -> Some x
let rec nested n = let exception Stop in if n = 0 then raise Stop else try nested (n - 1) with Stop -> n
type shape = [ `Circle of int | `Square of int ]
type more = [ shape | `Dot ]
let area : shape -> int = function `Circle r -> 3 * r * r | `Square s -> s * s
let size = function #shape -> 1 | `Dot -> 0
let widen (s : shape) = (s :> more)
let kind = function `A -> 1 | `B n -> n | _ -> 2
let show n s = Printf.sprintf "%d-%s%c %i%% %S %B" n s '!' n s true
let fail n = Printf.ksprintf failwith "no %d %a" n (fun () -> string_of_int) 7
"#;

const CALLS: [&str; 16] = [
    "sum 10, sum 0, down 3, gcd 12 18",
    "count [1; 0; 5], vowels \"banane\"",
    "until [5; 2; 0; 1], until [1]",
    "order ()",
    "labels ['a'; 'b'; 'c']",
    "partial 0, partial 1",
    "first (fun x -> x > 1) [1; 2; 3], first (fun _ -> false) [1]",
    "nested 2",
    "area (`Circle 2), size `Dot, size (`Square 1), size (widen (`Circle 1))",
    "kind `A, kind (`B 7), kind `Else",
    "List.sort compare [`B; `Zebra 1; `A; `Apple; `C 2; `C 1; `zz]",
    "show (-3) \"a\\\"b\"",
    "fail 4",
    "for i = 3 to 2 do assert false done",
    "for i = (failwith \"first\") to (failwith \"last\") do () done",
    "Array.length (Array.append [|1; 2|] (Array.sub (Array.make 5 0) 1 3)), Bytes.length (Bytes.of_string \"ab\")",
];

#[test]
fn each_call_ends_as_in_ocaml() {
    if has_ocaml() {
        let (scratch, mut shell) = (folder(&[("a.ml", PROGRAM)]), program(PROGRAM));
        for (call, theirs) in CALLS.iter().zip(answers(&scratch.path("a.ml"), &CALLS)) {
            let reply = shell.ok(&format!("ocaml {call}"));
            let ours = reply["exception"]
                .as_str()
                .map(|it| format!("Exception: {it}."))
                .or(reply["value"].as_str().map(String::from));
            assert_eq!(
                ours.as_deref(),
                Some(theirs.split_once(" = ").map_or(&*theirs, |it| it.1)),
                "{call}: {}",
                reply["text"]
            );
        }
    }
}

#[test]
fn questions_about_them_are_decided() {
    let mut shell = program(PROGRAM);
    for (start, question, verdict) in [
        ("area _", "exception _", "unreachable"),
        ("kind _", "2", "reachable"),
        ("sum _", "6", "reachable"),
        ("sum _ < 0", "true", "unreachable"),
        ("until _", "exception _", "unreachable"),
        ("first _ _", "exception _", "unreachable"),
        ("widen _", "`Dot", "unreachable"),
    ] {
        shell.ok(&format!("start {start}"));
        assert_eq!(shell.verdict(&format!("decide {question}")), verdict, "{start}");
    }
}

#[test]
fn a_reference_that_escapes_is_unknown() {
    for body in [
        "let get () = !r in r := 1; List.hd (List.map get [()])",
        "let q = ref (fun () -> 0) in q := (fun () -> !r); r := 1; !q ()",
        "let later = lazy !r in r := 1; Lazy.force later",
        "let other = r in other := 1; !r",
        "ignore (List.map (fun x -> r := x) [1]); !r",
    ] {
        let mut shell = program(&format!("let f () = let r = ref 0 in {body}"));
        shell.ok("start f ()");
        assert_eq!(
            [0, 1].map(|it| shell.verdict(&format!("decide {it}"))),
            ["possible"; 2],
            "{body}"
        );
    }
}

#[test]
fn a_local_exception_that_may_meet_its_double_is_skipped() {
    let text = "let rec f n k = let exception E in if n = 0 then (try k () with E -> 0) else try f (n - 1) (fun () -> raise E) with E -> n";
    let reply = crate::support::Shell::default().ok(&format!("ocaml {text}"));
    assert!(reply["skipped"][0]["reason"].as_str().unwrap().contains("local exception"));
}
