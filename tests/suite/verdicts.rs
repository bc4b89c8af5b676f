//! No verdict is wrong, and each `unknown` has its culprit.

use crate::exactness::{assert_derivation, finite_cases};
use crate::support::plain::{STRATEGIES, Term};
use crate::support::random::Random;
use crate::support::{Shell, seeds, strings};

#[test]
fn under_approximation_reached_terms_keep_their_derivations_and_others_name_a_culprit() {
    let mut blamed = std::collections::BTreeSet::new();
    for (mut random, problem, strategy, reached) in finite_cases(150) {
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "split"]));
        let equations: Vec<_> = (0..random.rng.usize(..4)).map(|_| random.equation()).collect();
        equations.iter().for_each(|equation| _ = shell.ok(&format!("equation {equation}")));
        ["set size 3000", "set steps 30", "run", "set size off"]
            .into_iter()
            .for_each(|command| _ = shell.ok(command));
        reached.iter().take(12).for_each(|term| {
            assert_derivation(&mut shell, &problem.rules, &problem.samples, strategy, term)
        });
        let accepted = shell.ok("terms @reached");
        for spurious in strings(&accepted["terms"])
            .into_iter()
            .filter(|&term| !reached.contains(&Term::ground(term)))
            .take(3)
        {
            let reply = shell.ok(&format!("why {spurious}"));
            assert_eq!(reply["verdict"], "unknown");
            let culprits = reply["culprits"].as_array().unwrap();
            assert!(!culprits.is_empty(), "{}", reply["text"].as_str().unwrap());
            for culprit in culprits {
                blamed.insert(culprit["kind"].as_str().unwrap().to_owned());
                // The equation that is named has merged the very states that are named.
                if let Some(name) = culprit["fix"].as_str().unwrap().strip_prefix("retract ") {
                    shell.ok("set show off");
                    let states = culprit["what"]
                        .as_str()
                        .unwrap()
                        .split(" merged ")
                        .nth(1)
                        .unwrap()
                        .split(" at step")
                        .next()
                        .unwrap();
                    assert!(shell.text("transitions E").contains(&format!(
                        "{}   merged by {name}\n",
                        states.replace(" and ", " ↔ ")
                    )));
                }
            }
        }
    }
    assert!(
        blamed.contains("equation") && blamed.contains("pooling"),
        "only {blamed:?} were blamed"
    );
}

#[test]
fn decide_agrees_with_plain_rewriting_on_finite_problems() {
    for (mut random, problem, strategy, reached) in finite_cases(40) {
        let mut shell = Shell::on(&problem, strategy, "shared");
        for term in [random.ground(2), random.pick(&Vec::from_iter(reached.clone()))] {
            assert_eq!(
                shell.verdict(&format!("decide {term}")),
                if reached.contains(&term) { "reachable" } else { "unreachable" }
            );
        }
    }
}

#[test]
fn decide_never_contradicts_plain_rewriting() {
    let mut proofs = 0;
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let (problem, strategy) =
            (random.infinite_problem(seed % 4 != 0), random.pick(&STRATEGIES));
        let mut shell = Shell::on(&problem, strategy, "shared");
        shell.ok("set time 0.2");
        let (reached, _) = problem.rules.reached(&problem.samples, strategy, 100, 30);
        let term = if random.rng.bool() {
            random.pick(&Vec::from_iter(reached.clone()))
        } else {
            Term::apply("h", vec![random.ground(1), random.ground(1)])
        };
        let reply = shell.ok(&format!("decide {term}"));
        shell.ok("set time off");
        if reply["verdict"] == "reachable" {
            let (first, last) = problem.rules.follow(&reply["derivation"], strategy);
            assert!(last == term && shell.holds(&format!("member {first} in @start")));
        } else if reply["verdict"] == "unreachable" {
            assert!(!reached.contains(&term));
            shell.assert_accepts(&reached, "@reached");
            proofs += 1;
        }
    }
    assert!(proofs > 0);
}

#[test]
fn doubtful_values_prove_nothing() {
    let system = |rules: &[&str], start: &str| {
        let mut shell = Shell::with(&["ops a:0 b:0 f:1 eq:2 loop:0", "vars X Y"]);
        rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        shell.ok(&format!("start {start}"));
        shell.ok("run");
        shell
    };
    let mut shell =
        system(&["eq(X,X) -> b", "f(eq(X,Y)) -> loop", "loop -> loop", "f(b) -> b"], "f(eq(a,a))");
    assert!(!shell.text("audit").contains("f(eq(a,a))"));
    shell.ok("let same = @normal");
    for language in [r"f(_ \ @normal)", r"_ \ (a | f(@same))"] {
        assert!(shell.error(&format!("show {language}")).contains("cannot be subtracted"));
        assert_eq!(shell.verdict(&format!("decide {language}")), "reachable");
    }
    assert_eq!(shell.verdict(r"reach f(@normal \ b) & f(eq(a,a))"), "unreachable");
    assert_eq!(shell.verdict(r"reach @normal & b"), "reachable");
    let mut shell = system(&["f(a) -> f(a)", "eq(X,X) -> eq(X,X)"], "f(a) | f(eq(a|b,a))");
    assert!(!shell.text("audit").contains("no call of f returns"));
}

#[test]
fn a_merge_that_only_lets_a_rule_fire_is_a_culprit() {
    let mut shell = Shell::with(&["ops f:1 s:1 k:2 g:1 h:2 a:0 b:0 c:0", "vars X Y"]);
    for rule in [
        "f(s(X)) -> X",
        "f(X) -> k(X,g(X))",
        "c -> s(s(a))",
        "h(X,Y) -> f(Y)",
        "b -> b",
        "c -> s(b)",
    ] {
        shell.ok(&format!("rule {rule}"));
    }
    for command in ["start h(h(b,c),a)", "equation h(X,Y) = Y", "equation b = s(X)", "run"] {
        shell.ok(command);
    }
    assert_eq!(shell.ok("why f(a)")["culprits"][0]["fix"], "retract e1");
}

#[test]
fn a_short_derivation_is_found_beside_an_automaton_too_large_to_read() {
    let mut shell = Shell::with(&[
        "ops rev:1 app:2 cons:2 nil:0 a:0 b:0",
        "vars X Y Z",
        "rule app(nil,X) -> X",
        "rule app(cons(X,Y),Z) -> cons(X,app(Y,Z))",
        "rule rev(nil) -> nil",
        "rule rev(cons(X,Y)) -> app(rev(Y),cons(X,nil))",
        "start rev([(a|b)*])",
        "set size 100000",
    ]);
    assert_eq!(shell.ok("run")["stop"], "size");
    let reply = shell.ok("reach [a;b]");
    assert_eq!(strings(&reply["derivation"]).len(), 7);
}

#[test]
fn a_reused_state_is_blamed_even_if_a_variable_is_bound_to_it() {
    let mut shell = Shell::with(&[
        "ops f:1 k:2 a:0 b:0",
        "vars X",
        "rule f(X) -> k(b,X)",
        "start f(a | b)",
        "strategy standard",
        "run",
    ]);
    assert_eq!(shell.ok("why k(a,a)")["culprits"][0]["kind"], "reuse");
}
