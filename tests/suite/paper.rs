//! The small cases that tell the readings of the paper apart. docs/algorithm.md explains each.

use crate::support::{Scratch, Shell, files};

fn shell(ops: &str, rules: &[&str], start: &str) -> Shell {
    let mut shell = Shell::with(&[&format!("ops {ops}"), "vars X Y", "set steps 50"]);
    rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
    shell.ok(&format!("start {start}"));
    shell
}

#[track_caller]
fn assert_reaches(shell: &mut Shell, language: &str) {
    assert!(shell.reaches_fixpoint("run"));
    shell.ok(&format!("assert equal @reached, {language}"));
}

#[test]
fn every_example_script_passes_its_assertions() {
    for script in files("examples", "inm") {
        let output = Scratch::new().inmost().arg(&script).output().unwrap();
        assert!(
            output.status.success(),
            "{}: {}",
            script.display(),
            String::from_utf8_lossy(&output.stderr)
        );
        assert!(String::from_utf8_lossy(&output.stdout).contains("holds: "));
    }
}

#[test]
fn the_programs_of_the_paper_end_within_five_steps() {
    for name in ["filter", "delete", "looping-delete", "sum", "map-even"] {
        assert!(Shell::with(&[&format!("load examples/{name}.timbuk")]).reaches_fixpoint("step 5"));
    }
}

#[test]
fn reached_is_finer_than_the_projection() {
    let mut shell = shell("f:1 a:0 b:0", &["f(X) -> X", "a -> b"], "f(a)");
    assert_reaches(&mut shell, "f(a) | f(b) | b");
    assert!(shell.holds("member a in @projection"));
}

#[test]
fn supplementary_transitions_hold_for_values_that_arrive_later() {
    assert_reaches(
        &mut shell("g:1 f:1 a:0 b:0 c:0", &["g(f(b)) -> g(f(a))", "f(a) -> c"], "g(f(b))"),
        "g(f(b)) | g(f(a)) | g(c)",
    );
    // An E-transition out of p_red carries values too, and creates their pairs.
    let mut shell = shell("h:1 a:0 b:0 c:0", &["a -> c", "b -> b"], "h(b) | a");
    shell.ok("equation a = b");
    assert_reaches(&mut shell, "a | b | c | h(a | b | c)");
}

#[test]
fn normalisation_never_reuses_a_supplementary_transition() {
    let mut shell = shell(
        "h:2 g:1 f:1 m:1 a:0 b:0 c:0",
        &["a -> b", "g(X) -> c", "f(X) -> m(g(X))"],
        "h(g(a),f(a))",
    );
    assert_reaches(&mut shell, "h(g(a|b) | c, f(a|b) | m(g(b) | c))");
}

#[test]
fn normalisation_reuses_its_own_roots_and_only_unambiguous_initial_transitions() {
    assert_reaches(
        &mut shell("f:1 g:1 a:0 h:2", &["f(X) -> g(X)", "g(X) -> f(X)"], "f(a)"),
        "f(a) | g(a)",
    );
    assert_reaches(&mut shell("h:2 a:0 b:0 c:0", &["c -> a"], "h(c,a|b)"), "h(c|a,a|b)");
    let mut shell = Shell::with(&[
        "load examples/map-even.timbuk",
        "start app(length,app(app(map,even),[s(s(s*(o)))]))",
        "run",
    ]);
    assert!(shell.holds("empty @results"));
}

#[test]
fn equations_match_through_epsilon_transitions_and_keep_right_components_apart() {
    // g(b) is read only through the R-transition from b to a.
    let mut shell = shell("g:1 h:2 a:0 b:0 c:0 d:0", &["a -> b"], "h(g(a),c)");
    shell.ok("strategy standard");
    shell.ok("equation g(b) = c");
    assert_reaches(&mut shell, "h(g(a|b)|c, g(a|b)|c)");
    shell.ok("retract e1");
    shell.ok("strategy innermost");
    shell.ok("equation a = c");
    assert_reaches(&mut shell, "h(g(a|b),c)");
}

#[test]
fn an_argument_waits_its_turn_and_wakes_up() {
    for (strategy, start, diverging) in [
        ("rightmost", "f(a,c) | f(g(a),c)", "f(up(b),c)"),
        ("leftmost", "f(c,a) | f(c,g(a))", "f(c,up(b))"),
    ] {
        let start = format!("{start} | {diverging}");
        let mut shell = shell(
            "f:2 g:1 up:1 a:0 b:0 c:0 d:0",
            &["a -> d", "d -> b", "c -> c", "up(X) -> up(g(X))"],
            &start,
        );
        shell.ok(&format!("strategy {strategy}"));
        assert!(shell.text("pairs").contains("its turn has not come"));
        assert_reaches(&mut shell, &start);
        shell.ok("start f(a,a)");
        assert_reaches(
            &mut shell,
            if strategy == "leftmost" { "f(a|d|b,a) | f(b,d|b)" } else { "f(a,a|d|b) | f(d|b,b)" },
        );
    }
}

#[test]
fn split_values_do_not_pool() {
    for start in ["f(a)", "f(b|c)"] {
        let mut shell =
            shell("f:1 h:2 a:0 b:0 c:0", &["a -> b", "a -> c", "f(X) -> h(X,X)"], start);
        shell.ok("run");
        let reply = shell.ok("why h(b,c)");
        assert_eq!(
            (&reply["verdict"], &reply["culprits"][0]["kind"]),
            (&"unknown".into(), &"pooling".into())
        );
        shell.ok("set values split");
        assert_reaches(&mut shell, &format!("{start} | f(b|c) | h(b,b) | h(c,c)"));
    }
}

#[test]
fn a_reused_initial_state_is_named_as_the_culprit() {
    let mut shell = shell("h:2 g:1 a:0 b:0 c:0", &["c -> g(a)"], "h(c,a|b)");
    shell.ok("run");
    assert_eq!(shell.ok("why h(g(b),a)")["culprits"][0]["kind"], "reuse");
}

#[test]
fn split_values_end_with_contracting_equations_alone() {
    let mut shell =
        Shell::with(&["load examples/delete.timbuk", "set values split", "set size 20000"]);
    assert!(!shell.reaches_fixpoint("run"));
    shell.ok("restart");
    shell.ok("equation cons(X,cons(Y,Z)) = cons(X,Z)");
    assert!(shell.reaches_fixpoint("run"));
    // The smaller side, a(a(…)), is in no start term, and has another right component.
    let mut shell = self::shell("f:1 a:1 b:1 z:0", &["f(a(b(X))) -> z"], "z");
    for command in [
        "let word = z | a(b(@word))",
        "start @word",
        "set values split",
        "equation a(b(X)) = a(X)",
        "equation a(a(X)) = a(X)",
    ] {
        shell.ok(command);
    }
    assert!(shell.reaches_fixpoint("run"));
}

#[test]
fn induction_settles_the_choice_for_all_numbers() {
    let mut shell = Shell::with(&[
        "load examples/choice.timbuk",
        "start g(s*(0),choice(s*(0),s*(0)))",
        "set time 120",
    ]);
    let reply = shell.ok("decide ff");
    assert_eq!((&reply["verdict"], &reply["proof"]), (&"unreachable".into(), &"induction".into()));
}

#[test]
fn a_long_derivation_is_rebuilt_and_folded() {
    let rules = [
        "rev(nil) -> nil",
        "rev(cons(X,Y)) -> app(rev(Y),cons(X,nil))",
        "app(nil,X) -> X",
        "app(cons(X,Y),Z) -> cons(X,app(Y,Z))",
    ];
    let mut shell =
        Shell::with(&["ops rev:1 app:2 cons:2 nil:0 a:0 b:0", "vars X Y Z", "set values split"]);
    rules.into_iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
    shell.ok(&format!("start rev([{}b])", "a;".repeat(99)));
    shell.ok("run");
    let reply = shell.ok(&format!("why [b{}]", ";a".repeat(99)));
    assert_eq!(reply["derivation"].as_array().unwrap().len(), 101 * 102 / 2 + 1);
    assert!(reply["text"].as_str().unwrap().lines().count() < 50);
}
