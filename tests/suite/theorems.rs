//! Every kind of proof is kept, saved, undone, exported and checked alone in the same way.

use fastrand::Rng;

use crate::support::{Scratch, Shell, seeds};

/// A problem, a question or a query that has a proof of some kind, and a text of the proof's file
/// that makes its claim false once it is replaced.
struct Case {
    kind: &'static str,
    setup: &'static [&'static str],
    search: &'static str,
    assertion: &'static str,
    falsified: (&'static str, &'static str),
}

const CASES: [Case; 6] = [
    Case {
        kind: "fixpoint",
        setup: &["rule f(X) -> f(s(s(X)))", "start f(o)"],
        search: "decide f(s(o))",
        assertion: "assert unreachable f(s(o))",
        falsified: ("Var(\"X\"),Op(\"s\",1),Op(\"s\",1)", "Var(\"X\"),Op(\"s\",1)"),
    },
    Case {
        kind: "listing",
        setup: &["ops no:0", "rule f(X,X) -> yes", "rule g(f(X,Y)) -> no", "start g(f(a,a))"],
        search: "decide no",
        assertion: "assert unreachable no",
        falsified: ("Var(\"X\"),Var(\"X\")", "Var(\"X\"),Op(\"no\",0)"),
    },
    Case {
        kind: "induction",
        setup: &["load examples/at-most-sum.timbuk", "set time 120"],
        search: "decide false",
        assertion: "assert unreachable false",
        falsified: ("[Op(\"true\",0),]", "[Op(\"false\",0),]"),
    },
    Case {
        kind: "induction",
        setup: &["load examples/sorting.ml", "set time 120", "start sorted (insertion_sort _)"],
        search: "decide false",
        assertion: "assert unreachable false",
        falsified: ("[Op(\"true\",0),]", "[Op(\"false\",0),]"),
    },
    Case {
        kind: "induction",
        setup: &[
            "load examples/sorting.ml",
            "set time 120",
            "start let l = [0*; 1*] in insertion_sort l = l",
        ],
        search: "decide false",
        assertion: "assert unreachable false",
        falsified: ("[Op(\"true\",0),]", "[Op(\"false\",0),]"),
    },
    Case {
        kind: "refutation",
        setup: &["rule a -> b", "rule c -> d"],
        search: "infeasible a -> d",
        assertion: "assert infeasible a -> d",
        falsified: ("(0,1,[])", "(0,3,[])"),
    },
];

/// The text of the last proof.
fn exported(shell: &mut Shell, question: &str) -> String {
    let scratch = Scratch::new();
    shell.ok(&format!("export {} {question}", scratch.path("p.proof")));
    scratch.read("p.proof")
}

/// The text with the first `old` replaced, wherever its lines were broken.
fn falsify(text: &str, (old, new): (&str, &str)) -> String {
    let kept = Vec::from_iter(text.char_indices().filter(|it| !it.1.is_whitespace()));
    let at = String::from_iter(kept.iter().map(|it| it.1)).find(old).expect(text);
    [&text[..kept[at].0], new, &text[kept[at + old.len()].0..]].concat()
}

fn check(text: &str) -> serde_json::Value {
    let scratch = Scratch::new();
    Shell::default().send(&format!("check {}", scratch.write("p.proof", text)))
}

#[test]
fn each_kind_of_proof_is_exported_saved_undone_and_checked_alone() {
    for Case { kind, setup, search, assertion, falsified } in CASES {
        let (scratch, mut shell) = (Scratch::new(), Shell::with(setup));
        shell.ok(search);
        let text = exported(&mut shell, "");
        let reply = check(&text);
        assert_eq!(reply["holds"], true, "{kind}");
        assert!(reply["proof"] == kind || reply["verdict"] == "infeasible", "{kind}: {reply}");
        assert_eq!(check(&falsify(&text, falsified))["holds"], false, "{kind}");

        shell.ok(&format!("save {}", scratch.path("s.ron")));
        let mut opened = Shell::with(&[&format!("open {}", scratch.path("s.ron"))]);
        assert_eq!(exported(&mut opened, ""), text);
        let reply = opened.ok(assertion);
        assert!(
            reply["proof"] == kind || reply["search"] == "an earlier search",
            "{kind}: {reply}"
        );
        opened.ok("undo");
        opened.error(&format!("export {}", scratch.path("none.proof")));
        opened.ok("redo");
        assert_eq!(exported(&mut opened, ""), text);
        Shell::with(&[&format!("replay {}", scratch.path("s.ron"))]);
    }
}

/// The text with one of its numbers or variables changed, or one of its lines gone.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let from = text.find("theory:").or(text.find("closed_under")).or(text.find("answer:")).unwrap();
    let digits = Vec::from_iter(text.match_indices(char::is_numeric).filter(|it| it.0 > from));
    let Some((at, _)) = rng.choice(digits) else { return text.into() };
    match rng.usize(..4) {
        0 => {
            [&text[..text[..at].rfind('\n').unwrap()], &text[at + text[at..].find('\n').unwrap()..]]
                .concat()
        }
        _ => format!("{}{}{}", &text[..at], rng.usize(..5), &text[at + 1..]),
    }
}

#[test]
fn no_change_to_a_proof_of_any_kind_makes_a_false_claim_pass() {
    for Case { kind, setup, search, falsified, .. } in CASES {
        let mut shell = Shell::with(setup);
        shell.ok(search);
        let (forged, mut read) = (falsify(&exported(&mut shell, ""), falsified), 0);
        for seed in seeds(150) {
            let rng = &mut Rng::with_seed(seed);
            let reply = check(&(0..=seed % 3).fold(forged.clone(), |text, _| mutated(&text, rng)));
            assert_ne!(reply["holds"], true, "{kind}, {seed}");
            read += usize::from(reply["holds"] == false);
        }
        assert!(read > 10, "{kind}: only {read} were read");
    }
}

#[test]
fn questions_know_of_every_proof_that_was_found() {
    let mut shell = Shell::with(&["load examples/at-most-sum.timbuk", "set time 120"]);
    shell.ok("decide o");
    shell.ok("decide false");
    assert_eq!(check(&exported(&mut shell, ""))["claim"], "false");
    assert_eq!(check(&exported(&mut shell, "o"))["claim"], "o");
    assert_eq!(check(&exported(&mut shell, "false"))["proof"], "induction");
    shell.ok("assert unreachable false");
    shell.ok("assert unreachable o");
    assert!(shell.text("why false").contains("Its hypotheses"));
    shell.ok("rule claim(o,o) -> false");
    assert_eq!(shell.verdict("reach false"), "reachable");

    let mut shell = Shell::with(&["rule f(X) -> f(s(s(s(s(s(s(X)))))))", "start f(o)"]);
    let questions = ["f(s(o))", "f(s(s(o)))", "f(s(s(s(o))))"];
    questions.iter().for_each(|it| _ = shell.ok(&format!("decide {it}")));
    shell.ok("back 0");
    questions.iter().for_each(|it| _ = shell.ok(&format!("assert unreachable {it}")));
}

#[test]
fn an_assertion_can_search_first() {
    let mut shell = Shell::with(&["load examples/at-most-sum.timbuk", "set time 120"]);
    shell.error("assert unreachable false");
    assert_eq!(
        shell.text("assert decide unreachable false % a note"),
        "holds: decide unreachable false\n"
    );
    shell.ok("assert decide reachable true");
    shell.ok("assert not decide reachable false");
    assert!(shell.error("assert decide unreachable true").contains("reachable: true"));
    assert!(shell.error("assert decide empty true").contains("`unreachable`"));
    let mut shell = Shell::with(&["load examples/delete.ml", "start delete A _"]);
    shell.ok("assert decide unreachable [_*; A; _*]");
    assert_eq!(shell.ok("assert decide reachable [B]")["call"], "delete A [B]");
}

#[test]
fn the_proof_of_an_ocaml_pattern_is_exported() {
    let mut shell = Shell::with(&["load examples/delete.ml", "start (delete A [A*; B+], '\"')"]);
    shell.ok("decide ([_*; A; _*], _) | exception _");
    for question in ["([A], '\"') % a note", "exception _", "nil", "pair(cons(A,nil),_)"] {
        assert_eq!(check(&exported(&mut shell, question))["holds"], true, "{question}");
    }
    assert!(shell.error("export none.proof ([B], _)").contains("accepts"));
}
