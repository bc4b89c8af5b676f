//! The front end as a whole. `tests/suite/` compares it with OCaml.

use super::{Loaded, Query, Toplevel};
use crate::Budget;
use crate::syntax::SyntaxError;

fn load(text: &str) -> Result<(Toplevel, Loaded), SyntaxError> {
    let mut toplevel = Toplevel::new();
    let loaded = toplevel.load("test.ml", text, &mut Budget::default())?;
    Ok((toplevel, loaded))
}

fn query(text: &str) -> Result<Query, SyntaxError> {
    let types = "type t = A | B | C  type nat = Z | S of nat  type pair = P of t * int";
    load(types).unwrap().0.query(text, &|_| None, &mut Budget::default())
}

#[test]
fn an_error_is_at_its_place() {
    for (text, place, message) in [
        ("let f x = if x then else 2", "else", "syntax error"),
        ("let a = 1\nlet f x = x + in 3\nlet b = 2", "in", "syntax error"),
        ("let f x = x + true", "true", "has type bool, but its place expects int"),
        ("let f x = x x", "x", "has type 'a -> 'b"),
        ("let n = List.lenght []", "List.lenght", "unbound value"),
        ("let f = function (x, 1) | (1, y) -> 1", "(1, y)", "both sides"),
        ("let n = succ 1 2", "2", "one too many"),
        ("type t = t list", "t", "contains itself"),
        ("type r = {a : int; b : int} let r = {a = 1}", "{a = 1}", "lacks the field `b`"),
        (
            "module M : sig val f : 'a -> 'a end = struct let f = succ end",
            "sig val f : 'a -> 'a end",
            "asks for 'a -> 'a",
        ),
        (
            "module M : sig type t val x : t end = struct type t = int let x = 1 end let y = M.x + 1",
            "M.x",
            "has type M.t",
        ),
        (
            "module F (X : sig type t val x : t end) = struct let y = X.x + 1 end",
            "X.x",
            "has type X.t",
        ),
        ("let f = List.map Fun.id let a = f [1] let b = f [true]", "true", "expects int"),
    ] {
        let error = load(text).unwrap_err();
        assert_eq!(&text[error.span.clone()], place, "{text}");
        assert!(error.message.contains(message), "{text}: {error}");
    }
}

#[test]
fn a_failure_leaves_the_toplevel_as_it_was() {
    let (mut toplevel, _) = load("let a = 1").unwrap();
    let before = toplevel.names();
    toplevel.load("more.ml", "let b = 2 let c = b + true", &mut Budget::default()).unwrap_err();
    assert_eq!(toplevel.names(), before);
}

#[test]
fn only_what_is_not_read_and_its_users_are_skipped() {
    let text = "let counter = object end and pure = ref 1.5
        let next () = ignore counter; 1
        type shape = Circle of < > | Point
        let point = Point
        module F (X : sig val n : int end) = struct let m = X.n let k = 1 end
        module A = F (struct let n = next () end)
        let rec even n = n = 0 || odd (n - 1) and odd n = n > 0 && even (n - 1) and loud n = next n";
    let (_, loaded) = load(text).unwrap();
    let skipped: Vec<_> =
        loaded.skipped.iter().map(|each| format!("{}:{}", each.name, each.line)).collect();
    assert_eq!(skipped.join(" "), "counter:1 next:2 shape:3 point:4 A.X.n:6 A.m:5 loud:7");
    assert_eq!(loaded.defined, ["pure", "A.k", "even", "odd"]);
    assert_eq!(loaded.skipped[3].reason, "it uses the constructor `Point`, which is skipped");
}

#[test]
fn what_cannot_be_specialised_is_skipped() {
    for text in [
        "type 'a nest = Nil | Cons of 'a * ('a * 'a) nest",
        "let rec depth : 'a. int -> 'a -> int = fun n x -> if n = 0 then 0 else depth (n - 1) [x]",
        "let rec ones = 1 :: ones",
        "open Base let first = List.hd",
    ] {
        let (_, loaded) = load(text).unwrap();
        assert_eq!((loaded.skipped.len(), loaded.defined.len()), (1, 0), "{text}");
    }
}

#[test]
fn sets_are_typed_and_cut_out() {
    for (text, ty, around) in [
        ("List.mem A [(A|B)*; C?]", "bool", "List.mem A #"),
        ("S*(Z), (0..), _", "nat * int * int", "#, #, #"),
        ("A | B;;", "t", "#"),
        ("(function (A|B) -> 1 | C -> 2) (A|C)", "int", "(function (A|B) -> 1 | C -> 2) #"),
        ("List.map (succ | fun x -> x * 2) @numbers", "int list", "List.map # #"),
        ("[P _] @ [P (_, 1)]", "pair list", "[#] @ [P (#, 1)]"),
        ("List.rev [(a|b)+]", "abst list", "List.rev #"),
    ] {
        let query = query(text).unwrap();
        assert_eq!((&*query.type_text, &*query.around_sets.join("#")), (ty, around));
    }
    for (text, message) in [
        ("max x 1", "unbound value `x`"),
        ("(A | 1)", "expects t"),
        ("P*(Z)", "cannot be repeated"),
        ("(9..1)", "empty"),
    ] {
        assert!(query(text).unwrap_err().message.contains(message), "{text}");
    }
}

#[test]
fn depth_and_size_meet_their_limits_and_never_the_stack() {
    let nested = |open: &str, inside: &str, close: &str, n| {
        format!("{}{inside}{}", open.repeat(n), close.repeat(n))
    };
    for (head, open, inside, close) in [
        ("let x = ", "(", "1", ")"),
        ("let x = ", "", "1", " + 1"),
        ("let x = ", "let y = 1 in ", "y", ""),
        ("let x = ", "(); ", "()", ""),
        ("let f ", "(Some ", "x", ") "),
        ("type t = ", "", "int", " list"),
        ("module M = ", "struct module M = ", "List", " end"),
        ("", "(*", "", "*)"),
    ] {
        let text = |n| {
            format!(
                "{head}{}{}",
                nested(open, inside, close, n),
                if head == "let f " { "= x" } else { "" }
            )
        };
        load(&text(400)).unwrap();
        assert!(
            load(&text(5000)).unwrap_err().message.contains("1000 levels"),
            "{head}{open}{close}"
        );
    }
    let doubling: String = (0..9).map(|n| format!("let f{} x = f{n} (f{n} x)\n", n + 1)).collect();
    assert!(
        load(&format!("let f0 x = (x, x)\n{doubling}"))
            .unwrap_err()
            .message
            .contains("10000 parts")
    );
    assert!(
        load(&format!("let s = \"{}\"", "a".repeat(100_001)))
            .unwrap_err()
            .message
            .contains("100000 bytes")
    );
    // Each of these holds the scope before it.
    load(&"module type S = sig end ".repeat(10_000)).unwrap();
}
