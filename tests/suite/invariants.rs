//! Proofs by finite models and by induction, what a proof shows, and what `unknown` says.

use crate::support::{Scratch, Shell, strings};

const ARITHMETIC: [&str; 8] = [
    "ops o:0 s:1 true:0 false:0 leq:2 add:2 p:2",
    "vars X Y",
    "rule leq(o,X) -> true",
    "rule leq(s(X),o) -> false",
    "rule leq(s(X),s(Y)) -> leq(X,Y)",
    "rule add(o,Y) -> Y",
    "rule add(s(X),Y) -> s(add(X,Y))",
    "set time 120",
];

#[test]
fn a_model_proves_lowes_correction_and_the_proof_is_saved_and_exported() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&[
        "load examples/needham-schroeder.timbuk",
        "use Fixed",
        "strategy standard",
        "set time 300",
    ]);
    let question = "u(n(alice|bob,alice|bob),_)";
    let reply = shell.ok(&format!("decide {question}"));
    assert_eq!(reply["verdict"], "unreachable");
    assert_eq!(reply["method"], "the classes of a finite model");
    let transitions = shell.ok("transitions")["transitions"].clone();
    let (proof, saved) = (scratch.path("secrecy.proof"), scratch.path("secrecy.ron"));
    shell.ok(&format!("export {proof}"));
    shell.ok(&format!("save {saved}"));
    let mut shell = Shell::with(&[&format!("open {saved}")]);
    assert_eq!(shell.ok("transitions")["transitions"], transitions);
    assert_eq!(shell.verdict(&format!("reach {question}")), "unreachable");
    assert!(shell.holds("check") && shell.holds(&format!("check {proof}")));
}

#[test]
fn each_class_that_is_shown_reads_back_as_the_language_of_its_state() {
    for file in ["isort-sorted", "redblack-colours", "treesort-sorted"] {
        let load = format!("load examples/properties/{file}.timbuk");
        let mut shell = Shell::with(&[&load, "set time 300"]);
        let reply = shell.ok("decide @Bad");
        let classes = reply["classes"].as_array().unwrap();
        assert!(classes.len() > 2);
        for class in classes {
            let [state, language] = ["state", "language"].map(|key| class[key].as_str().unwrap());
            assert!(shell.holds(&format!("equal {state}, {language}")));
        }
    }
}

#[test]
fn induction_proves_what_no_regular_set_does_and_leaves_the_automaton() {
    let mut shell = Shell::with(&ARITHMETIC);
    shell.ok("rule p(X,Y) -> leq(X,add(X,Y))");
    shell.ok("start p(s*(o),s*(o))");
    let reply = shell.ok("decide false");
    assert_eq!((&reply["verdict"], &reply["method"]), (&"unreachable".into(), &"induction".into()));
    assert_eq!(strings(&reply["hypotheses"]), ["add(X1,X2) ->* X3,  leq(X1,X3) ->* false"]);
    assert_eq!(shell.verdict("reach false"), "unreachable");
    shell.ok("assert not fixpoint");
    shell.ok("rule p(o,Y) -> leq(Y,s(s(s(o))))");
    assert_eq!(shell.verdict("decide false"), "reachable");
}

#[test]
fn unknown_says_how_far_each_search_came() {
    // Under standard rewriting there is no induction, and this truth has no regular proof.
    let mut shell = Shell::with(&ARITHMETIC);
    for command in ["rule p(X,Y) -> leq(X,X)", "start p(s*(o),o)", "strategy standard"] {
        shell.ok(command);
    }
    // A busy machine takes longer to give each search a turn.
    let mut replies = [1, 4, 16, 64].into_iter().map(|seconds| {
        shell.ok(&format!("set time {seconds}"));
        shell.ok("decide false")
    });
    let reply = replies.find(|reply| reply["tried"]["model_size"] != 0).unwrap();
    let count = |key: &str| reply["tried"][key].as_u64().unwrap();
    assert_eq!(reply["verdict"], "unknown");
    // There is one start term of each size from 3 on.
    assert!((1..=2).contains(&(count("start_size") - count("start_terms"))));
    assert!(count("model_size") > 0 && count("induction_depth") == 0);
    let text = reply["text"].as_str().unwrap();
    assert!(text.contains(&format!("all of up to {} symbols", count("start_size"))));
    assert!(text.contains(&format!("up to {} state", count("model_size"))));
}
