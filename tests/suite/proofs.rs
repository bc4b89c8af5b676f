//! Deciding questions unaided, and the independent checker.

use std::fs;
use std::path::Path;

use crate::support::{Scratch, Shell, files};

/// The first line of the file says whether `Bad` is reachable.
pub fn assert_decides(file: &Path) {
    let text = fs::read_to_string(file).unwrap();
    let expected = if text.lines().next().unwrap().contains("unreachable") {
        "unreachable"
    } else {
        "reachable"
    };
    let mut shell = Shell::with(&[&format!("load {}", file.display()), "set time 120"]);
    assert_eq!(shell.verdict("decide @Bad"), expected);
    assert_eq!(shell.verdict("why @Bad"), expected);
    assert!(expected == "reachable" || shell.holds("check"));
}

#[test]
fn properties_of_programs_are_decided() {
    files("examples/properties", "timbuk").iter().for_each(|file| assert_decides(file));
}

#[test]
fn eval_alone_gives_the_answers_of_the_paper() {
    for (file, setup, start, answer) in [
        ("delete", "use Correct", "delete(a,[(a|b)*])", "[b*]"),
        ("delete", "use Bugged", "delete(a,[(a|b)*])", "[(a|b)*]"),
        ("looping-delete", "restart", "hd(delete(a,[b+]))", "empty"),
        ("sum", "drop Folding", "sum(s*(zero))", "empty"),
        ("map-even", "restart", "@Calls", "empty"),
        ("map-even", "restart", "app(app(map,even),[s(s(s*(o)))])", "empty"),
    ] {
        let mut shell = Shell::with(&[&format!("load examples/{file}.timbuk"), setup]);
        assert_eq!(shell.ok(&format!("eval {start}"))["language"], answer);
    }
}

#[test]
fn inferred_equations_end_completion() {
    let mut shell = Shell::with(&["load examples/sum.timbuk", "retract all", "set steps 30"]);
    assert!(!shell.reaches_fixpoint("run"));
    shell.ok("restart");
    let inferred = shell.text("infer");
    assert!(
        inferred.contains("s(s(X)) = s(X)") && inferred.contains("cons(X,cons(Y,Z)) = cons(X,Z)"),
        "{inferred}"
    );
    assert!(shell.reaches_fixpoint("run") && shell.holds("empty @results"));
    for file in files("examples/properties", "timbuk") {
        let mut shell =
            Shell::with(&[&format!("load {}", file.display()), "set values split", "infer"]);
        assert!(shell.reaches_fixpoint("run") && shell.holds("check"));
    }
}

#[test]
fn infer_knows_types_and_closures() {
    let scratch = Scratch::new();
    let typed = "Vars X TRS R id(X) -> X Automaton TC States Final States n Transitions o -> n s(n) -> n box(n) -> b  Set S id(box(o)) id(s(box(o)))";
    let inferred = Shell::with(&[&format!("load {}", scratch.write("typed", typed))]).text("infer");
    assert!(inferred.contains("`TC`: 1 new equation\n  e1: s(s(X)) = s(X)"), "{inferred}");
    let mut shell = Shell::with(&[
        "ops app:2 twice:0 grow:0 succ:0 s:1 o:0",
        "vars F X",
        "rule app(app(twice,F),X) -> app(F,app(F,X))",
        "rule app(succ,X) -> s(X)",
    ]);
    for command in
        ["rule app(grow,F) -> app(grow,app(twice,F))", "start app(grow,succ)", "set values split"]
    {
        shell.ok(command);
    }
    assert!(shell.text("infer").contains("app(twice,app(twice,F)) = app(twice,F)"));
    assert!(shell.reaches_fixpoint("run"));
}

#[test]
fn check_refuses_an_unfinished_automaton_and_a_proof_stands_alone() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&["load examples/properties/isort-sorted.timbuk", "step 2"]);
    assert!(!shell.holds("check"));
    shell.error(&format!("export {}", scratch.path("sorted.proof")));
    shell.ok("decide @Bad");
    shell.error(&format!("export {} true", scratch.path("sorted.proof")));
    shell.ok(&format!("export {}", scratch.path("sorted.proof")));
    assert!(Shell::default().holds(&format!("check {}", scratch.path("sorted.proof"))));
    let proof = scratch.read("sorted.proof");
    let (before, after) = proof.split_once("closed_under").unwrap();
    let other_rules =
        before.replacen("Op(\"true\",0)", "Op(\"false\",0)", 1) + "closed_under" + after;
    assert!(
        !Shell::default().holds(&format!("check {}", scratch.write("forged.proof", other_rules)))
    );
}

#[test]
fn a_rule_that_is_not_left_linear_is_over_approximated_and_said_to_be() {
    let mut shell =
        Shell::with(&["ops f:1 same:2 yes:0 a:0 b:0 done:0", "vars X", "rule f(X) -> done"]);
    assert!(shell.text("rule same(X,X) -> yes").contains("not left-linear"));
    shell.ok("start f(same(a|b,a))");
    assert!(shell.text("run").contains("over-approximation"));
    assert_eq!(
        ["f(yes)", "done", "yes"].map(|term| shell.verdict(&format!("reach {term}"))),
        ["reachable", "reachable", "unreachable"]
    );
}

#[test]
fn audit_keeps_the_proved_apart_from_the_possible() {
    let mut shell = Shell::with(&[
        "ops hd:1 spin:1 same:1 eq:2 pick:0 cons:2 nil:0 s:1 o:0 never:0",
        "vars X Y",
    ]);
    let rules = [
        "hd(cons(X,Y)) -> X",
        "spin(X) -> spin(X)",
        "never -> o",
        "pick -> s(o)",
        "pick -> s(s(o))",
        "same(X) -> eq(X,X)",
        "eq(s(X),s(Y)) -> eq(X,Y)",
        "eq(o,o) -> o",
    ];
    rules.into_iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
    shell.ok("start hd([o*]) | spin(o) | same(pick)");
    shell.ok("run");
    let audit = shell.ok("audit");
    assert_eq!(audit["dead_rules"], serde_json::json!(["never -> o"]));
    assert_eq!(
        audit["never_return"],
        serde_json::json!([{ "symbol": "spin", "example": "spin(o)", "proved": true }])
    );
    let stuck: Vec<_> = audit["stuck"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| (finding["symbol"].as_str().unwrap(), finding["proved"] == true))
        .collect();
    assert_eq!(stuck, [("hd", true), ("eq", false)]);
}
