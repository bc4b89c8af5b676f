//! Terms 100,000 deep work everywhere, on a test thread's small stack. So do wide ones.

use crate::support::{Scratch, Shell, strings};

#[test]
fn deep_terms_parse_print_complete_explain_save_and_open() {
    let scratch = Scratch::new();
    let deep = |leaf: &str| format!("{}{leaf}{}", "s(".repeat(100_000), ")".repeat(100_000));
    let file = scratch.write(
        "deep",
        format!("Ops s:1 o:0 a:0 f:1 Vars X TRS R a -> o f(X) -> X Set S f({})", deep("a")),
    );
    let mut shell = Shell::with(&["set time off", &format!("load {file}"), "run"]);
    assert_eq!(shell.ok("results")["language"], deep("o"));
    assert_eq!(
        shell.ok(&format!("why {}", deep("o")))["derivation"][1],
        format!("f({})", deep("o"))
    );
    assert_eq!(shell.verdict(&format!("why {}", deep("a"))), "unreachable");
    assert_eq!(shell.ok(&format!("rewrite {}", deep("a")))["normal"], true);
    for command in ["save deep.ron", "open deep.ron", "export deep.timbuk", "load deep.timbuk"] {
        let (name, file) = command.split_once(' ').unwrap();
        shell.ok(&format!("{name} {}", scratch.path(file)));
    }
    for command in [
        &format!("rule o -> {}", deep("f(o)")),
        "set values split",
        "strategy leftmost",
        "step",
        &format!("export {}", scratch.path("deep.ari")),
        &format!("load {}", scratch.path("deep.ari")),
    ] {
        shell.ok(command);
    }
}

#[test]
fn a_rule_that_takes_nine_arguments_apart_has_one_critical_pair() {
    let args = |form: &str| Vec::from_iter((1..=9).map(|nth| form.replace('#', &nth.to_string())));
    let [lists, heads, tails] = ["cons(X#,Y#)", "X#", "Y#"].map(|form| args(form).join(","));
    let mut shell = Shell::with(&[
        "ops zip:9 row:9 cons:2 nil:0 a:0",
        &format!("vars {}", args("X# Y#").join(" ")),
        &format!("rule zip({lists}) -> cons(row({heads}),zip({tails}))"),
        &format!("start zip({})", args("[a*]").join(",")),
        "set size 10000",
    ]);
    assert_eq!(shell.ok("pairs")["pairs"].as_array().unwrap().len(), 1);
    assert!(shell.reaches_fixpoint("run") && shell.holds("check"));
    assert_eq!(shell.verdict("why [row(a,a,a,a,a,a,a,a,a)]"), "unreachable");
}

#[test]
fn a_term_too_large_to_write_is_left_out_and_not_cut() {
    let start = format!("start a | {}a{}", "d(".repeat(30), ")".repeat(30));
    let mut shell =
        Shell::with(&["ops d:1 p:2 a:0", "vars X", "rule d(X) -> p(X,X)", &start, "run"]);
    let reply = shell.ok("terms @results");
    assert_eq!((strings(&reply["terms"]), &reply["all"]), (vec!["a"], &false.into()));
}
