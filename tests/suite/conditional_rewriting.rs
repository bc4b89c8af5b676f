//! `rewrite` under conditional rules, and how the derivations of conditions are shown.

use serde_json::Value;

use crate::support::conditional::{Oracle, Relation, Rule, Substitution, instance};
use crate::support::plain::{Rules, STRATEGIES, Term};
use crate::support::random::{Problem, Random, SMALL};
use crate::support::{Scratch, Shell, seeds, strings};

const MAX: [&str; 8] = [
    "vars X Y Z L M N",
    "rule le(0,X) -> true",
    "rule le(s(X),0) -> false",
    "rule le(s(X),s(Y)) -> le(X,Y)",
    "rule max(X,Y) -> Y if le(X,Y) -> true",
    "rule max(X,Y) -> X if false <-> le(X,Y)",
    "rule top(X,Y) -> Z if max(X,Y) -> s(Z)",
    "set sugar off",
];

const ENDLESS: [&str; 5] =
    ["ops p:2", "vars X", "rule f(X) -> a if f(s(X)) -> a", "rule b -> c", "set size 5000"];

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Holds the paths of a step or an instance to its rule, and each of their steps to the oracle.
fn assert_grounds(grounds: &Value, rules: &[Rule], oracle: &mut Oracle) -> usize {
    let rule = &rules[grounds["rule"].as_u64().unwrap() as usize - 1];
    let paths = list(&grounds["conditions"]);
    assert_eq!(paths.len(), rule.conditions.len());
    let values = grounds["substitution"].as_object().into_iter().flatten();
    let values: Substitution =
        values.map(|(x, it)| (x.as_str().into(), Term::ground(it.as_str().unwrap()))).collect();
    for (condition, path) in rule.conditions.iter().zip(paths) {
        let terms = strings(&path["derivation"]);
        let ends = [terms[0], terms[terms.len() - 1]].map(Term::ground);
        assert_eq!(ends, [&condition.0, &condition.2].map(|side| instance(side, &values)));
        for (pair, step) in terms.windows(2).zip(list(&path["steps"])) {
            let back = usize::from(step["backwards"] == true);
            assert!(back == 0 || condition.1 != Relation::Oriented);
            oracle.follow(&vec![pair[back], pair[1 - back]].into());
        }
    }
    paths.len()
}

#[test]
fn evaluation_agrees_with_the_plain_rewriter() {
    let (mut asked, mut undecided, mut normal, mut conditions) = (0, 0, 0, 0);
    for seed in seeds(120) {
        let mut random = Random { symbols: SMALL, ..Random::new(seed) };
        let rules = random.conditional_rules();
        let start = random.redex_in_context(&rules);
        let problem =
            Problem { symbols: SMALL, rules: Rules::default(), start: "a".into(), samples: vec![] };
        for strategy in STRATEGIES {
            let mut shell = Shell::on(&problem, strategy, "shared");
            rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
            ["set size 3000", "set steps 6"].iter().for_each(|limit| _ = shell.ok(limit));
            let reply = shell.ok(&format!("rewrite {start}"));
            let mut oracle = Oracle::new(&rules, SMALL, strategy);
            let (_, end) = oracle.follow(&reply["derivation"]);
            for grounds in list(&reply["steps"]).iter().chain(list(&reply["instances"])) {
                conditions += assert_grounds(grounds, &rules, &mut oracle);
            }
            let is_normal = oracle.is_normal(&end);
            match reply["stop"].as_str().unwrap() {
                "normal" => assert_ne!(is_normal, Some(false), "{end} has a step"),
                "loop" | "steps" => assert_ne!(is_normal, Some(true), "{end} has no step"),
                _ => undecided += usize::from(is_normal.is_some()),
            }
            (asked, normal) = (asked + 1, normal + usize::from(reply["normal"] == true));
        }
    }
    assert!(50 * undecided < asked, "the oracle decides {undecided} more of {asked}");
    assert!(4 * normal > asked && 4 * conditions > asked, "{normal} and {conditions} of {asked}");
}

#[test]
fn conditions_stand_under_their_step() {
    let mut shell = Shell::with(&MAX);
    let grounds = "
       since max(s(0),0) -> s(0), in 1 step
         -> s(0)  (rule 5, at the root)
            since false <-> le(s(0),0), in 1 step
              <- le(s(0),0)  (rule 2, at the root)
  1  0
";
    shell.ok("start top(s(0),0)");
    for command in ["rewrite top(s(0),0)", "why 0", "reach 0", "decide 0"] {
        let text = shell.text(command);
        assert!(text.contains(grounds), "{text}");
    }
    let scratch = Scratch::new();
    shell.ok(&format!("export {}", scratch.path("paper.tex")));
    let tex = scratch.read("paper.tex");
    assert!(tex.contains("\\text{since }\\sym{max}") && tex.contains("\\gets \\sym{le}"), "{tex}");
}

#[test]
fn deep_conditions_are_folded_and_say_so() {
    let mut shell = Shell::with(&[
        "vars X",
        "rule even(0) -> true",
        "rule even(s(X)) -> true if odd(X) -> true, X -> X",
        "rule odd(s(X)) -> true if even(X) -> true",
        "set time off",
    ]);
    let reply = shell.ok(&format!("rewrite even({}0{})", "s(".repeat(600), ")".repeat(600)));
    let text = reply["text"].as_str().unwrap();
    assert_eq!((&reply["normal"], list(&reply["instances"]).len()), (&true.into(), 601));
    assert!(text.lines().count() < 20 && text.contains("and more steps"), "{text}");
    assert!(text.contains("in 0 steps"), "the second condition is left out: {text}");
}

#[test]
fn what_is_undecided_gives_no_verdict() {
    let mut shell = Shell::with(&ENDLESS);
    let reply = shell.ok("rewrite p(f(b),b)");
    assert_eq!((&reply["stop"], &reply["normal"]), (&"undecided".into(), &false.into()));
    assert_eq!(strings(&reply["derivation"]).last(), Some(&"p(f(c),c)"));
    ["start p(f(c),b)", "set time 2"].iter().for_each(|command| _ = shell.ok(command));
    assert_eq!(shell.verdict("decide p(f(c),c)"), "reachable");
    assert_ne!(shell.verdict("decide @normal"), "unreachable");
    assert_ne!(shell.ok("eval f(c)")["exact"], true);
}

#[test]
fn a_conditional_program_has_exact_results() {
    let mut shell = Shell::with(&MAX);
    for strategy in STRATEGIES {
        shell.ok(&format!("strategy {}", strategy.name()));
        let reply = shell.ok("eval top(max(0,s(s(0))),s(0)) | top(0,0)");
        let mut results = strings(&reply["terms"]);
        results.sort_unstable();
        assert_eq!((&reply["exact"], results), (&true.into(), vec!["s(0)", "top(0,0)"]));
    }
}

#[test]
fn a_saved_derivation_keeps_the_values_of_its_extra_variables() {
    let mut shell = Shell::with(&["vars X", "ops s:1 0:0", "rule any -> f(X)", "start any"]);
    assert_eq!(shell.verdict("decide f(s(s(0)))"), "reachable");
    let scratch = Scratch::new();
    ["save", "open"].iter().for_each(|it| _ = shell.ok(&format!("{it} {}", scratch.path("s.ron"))));
    assert!(scratch.read("s.ron").contains("DerivationWithResults"));
    assert_eq!(strings(&shell.ok("reach f(s(s(0)))")["derivation"]), ["any", "f(s(s(0)))"]);
}
