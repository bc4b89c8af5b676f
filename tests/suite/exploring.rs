//! `pair`, `diff`, `back` and `run until`, each against the plain steps that it stands for.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::plain::{Strategy, Term};
use crate::support::random::Random;
use crate::support::{Scratch, Shell, resealed, seeds, strings};

const FILTER: &str = "load examples/filter.timbuk";
const COUNTER: [&str; 2] = ["rule count(X) -> count(s(s(X)))", "start count(o)"];
const STRATEGIES: [Strategy; 4] =
    [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];

/// All that the listings tell of the automaton.
fn automaton(shell: &mut Shell) -> [Value; 4] {
    let listed = |shell: &mut Shell, name: &str| shell.ok(name)[name].clone();
    let prompt = (shell.ok("status"), shell.session.prompt()).1;
    [listed(shell, "states"), listed(shell, "transitions"), listed(shell, "pairs"), prompt.into()]
}

fn transitions(reply: &Value, field: &str) -> BTreeSet<String> {
    reply[field].as_array().unwrap().iter().map(Value::to_string).collect()
}

/// A random problem under each strategy in turn, and a way to begin it again.
fn random(seed: u64) -> (Random, crate::support::random::Problem, Strategy, &'static str) {
    let mut random = Random::new(seed);
    let problem = random.problem(!seed.is_multiple_of(5));
    (
        random,
        problem,
        STRATEGIES[seed as usize % 4],
        if seed.is_multiple_of(3) { "split" } else { "shared" },
    )
}

#[test]
fn a_square_has_the_corners_of_the_paper() {
    let mut shell = Shell::with(&[FILTER]);
    let open = shell.ok("pair 1");
    assert_eq!(open["example"], json!({"redex": "a(s(0))", "result": "0"}));
    let text = open["text"].as_str().unwrap();
    for corner in ["a(s(⟨q0,p_0⟩)) -", "  a(⟨qs,p_s(_)⟩) ", "  ⟨qa,p_red⟩ ", "  ⟨qa,p_0⟩ <."]
    {
        assert!(text.contains(corner), "{text}");
    }
    let blocked = shell.ok("pair 2");
    assert_eq!(shell.ok("pairs")["blocked"][0]["number"], 2);
    assert_eq!(blocked["waits_for"]["state"], "⟨qc,p_red⟩");
    assert_eq!(blocked["waits_for"]["pairs"], json!([1]));
    assert!(shell.error("resolve 2").contains("`pair 2`"));
    for missing in ["pair 0", "pair 3", "resolve 3"] {
        assert!(shell.error(missing).contains("from 1 to 2"));
    }
}

#[test]
fn a_call_waits_for_the_argument_before_it() {
    let mut shell = Shell::with(&["rule a -> b", "rule c -> d", "start g(c,h(a))"]);
    for (strategy, rule, argument) in [("leftmost", "a -> b", 1), ("rightmost", "c -> d", 2)] {
        shell.ok(&format!("strategy {strategy}"));
        let blocked = shell.ok("pair 2");
        assert_eq!(blocked["rule"], rule);
        assert_eq!(blocked["waits_for"]["argument"], argument);
        assert_eq!(blocked["waits_for"]["pairs"], json!([1]));
    }
}

#[test]
fn a_pair_foretells_what_resolving_it_adds() {
    let (mut open, mut blocked) = (0, 0);
    for seed in seeds(60) {
        let (mut random, problem, strategy, values) = random(seed);
        let mut shell = Shell::on(&problem, strategy, values);
        shell.ok("set size 500");
        if shell.ok(&format!("step {}", seed % 2))["stop"] == "size" {
            continue;
        }
        let pairs = shell.ok("pairs");
        let count = pairs["count"].as_u64().unwrap() as usize;
        let all = count + pairs["blocked"].as_array().unwrap().len();
        if all == 0 {
            continue;
        }
        let number = random.rng.usize(1..=all);
        let square = shell.ok(&format!("pair {number}"));
        let drawing = square["text"].as_str().unwrap().split("\n\n").nth(1).unwrap();
        assert!(drawing.lines().all(|line| line.chars().count() <= 50), "{drawing}");
        assert_eq!(square["blocked"], number > count);
        if number > count {
            blocked += 1;
            continue;
        }
        if let Some(redex) = square["example"]["redex"].as_str() {
            let result = Term::ground(square["example"]["result"].as_str().unwrap());
            let next = problem.rules.successors(&Term::ground(redex), Strategy::Standard);
            assert!(next.contains(&result), "{redex} does not rewrite to {result}");
            open += 1;
        }
        if square["added"].is_null() {
            continue;
        }
        let resolved = shell.ok(&format!("resolve {number}"));
        assert_eq!(resolved["added"], square["added"]);
        let all = transitions(&shell.ok("transitions"), "transitions");
        assert!(transitions(&square, "transitions").is_subset(&all));
    }
    assert!(open > 10 && blocked > 2, "{open} {blocked}");
}

#[test]
fn after_resolve_a_step_is_under_way() {
    let mut shell = Shell::with(&[FILTER]);
    let reply = shell.ok("resolve 1");
    assert!(reply["text"].as_str().unwrap().contains("Step 1 is under way"));
    assert_eq!(
        (&reply["under_way"], shell.session.prompt()),
        (&json!(true), "innermost 0+".into())
    );
    assert_eq!(strings(&shell.ok("diff")["terms"]), ["f(c(0,n))"]);
    assert_eq!(shell.ok("back")["step"], 0);
    assert_eq!(shell.session.prompt(), "innermost 0");
    for nothing in ["back", "diff"] {
        assert!(shell.error(nothing).contains("no earlier"));
    }
    assert!(shell.error("back 1").contains("no step 1 yet"));
}

#[test]
fn back_and_diff_agree_with_the_steps_that_were_taken() {
    let mut gained = 0;
    for seed in seeds(40) {
        let (mut random, problem, strategy, values) = random(seed);
        let mut shell = Shell::on(&problem, strategy, values);
        shell.ok("set size 3000");
        let equation = format!("equation {}", random.equation());
        let mut seen = Vec::new();
        while seen.len() < 4 {
            seen.push(automaton(&mut shell));
            shell.ok(&format!("let at{} = @reached", seen.len() - 1));
            let aside = ["resolve 1", &equation, "apply", "status"];
            (0..2).for_each(|_| _ = shell.send(random.pick(&aside)));
            if shell.ok("step")["step"] != seen.len() {
                break;
            }
        }
        let (from, to) = (random.rng.usize(..seen.len()), seen.len() - 1);
        let diff = shell.ok(&format!("diff {from} {to}"));
        let new = format!("@at{to} \\ @at{from}");
        let terms = strings(&diff["terms"]);
        terms.iter().for_each(|term| assert!(shell.holds(&format!("member {term} in {new}"))));
        if diff["all_terms"] == true {
            assert_eq!(strings(&shell.ok(&format!("terms {new}"))["terms"]).len(), terms.len());
        }
        gained += terms.len();
        let now = automaton(&mut shell);
        shell.ok(&format!("back {from}"));
        assert_eq!(automaton(&mut shell), seen[from]);
        shell.ok("undo");
        assert_eq!(automaton(&mut shell), now);
        shell.ok("redo");
        assert_eq!(automaton(&mut shell), seen[from]);
    }
    assert!(gained > 10);
}

#[test]
fn a_diff_lists_states_transitions_and_merges() {
    let mut shell = Shell::with(&[FILTER, "run"]);
    let first = shell.ok("diff 0 1");
    assert_eq!(first["states"], json!([{"q": "qa", "p": "p_0"}, {"q": "qc", "p": "p_c(0,_)"}]));
    assert_eq!(transitions(&first, "transitions").len(), 3);
    assert_eq!(strings(&shell.ok("diff")["terms"]), ["n"]);
    assert_eq!(strings(&shell.ok("diff 1")["terms"]), ["n", "f(n)"]);
    let mut shell = Shell::with(&COUNTER);
    shell.ok("equation s(s(X)) = s(X)");
    shell.ok("step");
    let merged = shell.ok("diff");
    assert_eq!((transitions(&merged, "merges").len(), &merged["all_terms"]), (1, &json!(false)));
    assert_eq!(merged["terms"][0], "count(s(o))");
}

#[test]
fn run_until_stops_at_the_first_step_that_accepts() {
    let mut late = 0;
    for seed in seeds(60) {
        let (mut random, problem, strategy, values) = random(seed);
        let (reached, _) = problem.rules.reached(&problem.samples, strategy, 30, 30);
        let term = random.pick(&Vec::from_iter(reached));
        let mut shell = Shell::on(&problem, strategy, values);
        shell.ok("set size 3000");
        shell.ok("set steps 6");
        let reply = shell.ok(&format!("run until {term}"));
        let member = format!("member {term} in @reached");
        assert_eq!(reply["accepted"], shell.holds(&member));
        assert!(reply["stop"] != "fixpoint");
        if reply["accepted"] == false {
            continue;
        }
        let is_start = shell.holds(&format!("member {term} in @start"));
        assert_eq!(reply["cause"]["kind"], if is_start { "start" } else { "pair" });
        if !is_start {
            shell.ok("back");
            assert!(!shell.holds(&member));
            late += 1;
        }
    }
    assert!(late > 8, "{late}");
}

#[test]
fn run_until_names_the_pair_or_the_merge() {
    let mut shell = Shell::with(&[FILTER]);
    let reply = shell.ok("run until f(n)");
    assert_eq!((&reply["step"], &reply["stop"]), (&json!(2), &json!("until")));
    assert_eq!(reply["cause"]["pair"]["rule"], "f(c(0,Y)) -> f(Y)");
    let again = shell.ok("run until f(c(0,_))");
    assert_eq!((&again["step"], &again["cause"]["step"]), (&json!(2), &json!(1)));
    assert_eq!(shell.verdict("run until f(0)"), "unreachable");

    let mut shell = Shell::with(&COUNTER);
    // So far on, it looks only now and then.
    assert_eq!(shell.ok("run until count(s^166(o))")["step"], 83);
    shell.ok("set steps 3");
    let capped = shell.ok("run until count(s(o))");
    assert_eq!((&capped["step"], &capped["accepted"]), (&json!(86), &json!(false)));
    shell.ok("back 0");
    shell.ok("equation s(s(X)) = s(X)");
    assert_eq!(shell.ok("run until count(s(o))")["cause"]["equation"], "e1");
}

#[test]
fn run_until_takes_an_ocaml_pattern() {
    let length = "ocaml let rec length l = match l with [] -> 0 | _ :: r -> 1 + length r;;";
    let mut shell = Shell::with(&[length, "start Some (length [true])"]);
    assert_eq!(shell.ok("run until Some _")["accepted"], true);
    assert_eq!(shell.verdict("why Some 1"), "reachable");
    assert_eq!(shell.verdict("run until None"), "unreachable");
    assert!(shell.reaches_fixpoint("run"));
}

#[test]
fn exploring_is_saved_and_replayed() {
    let scratch = Scratch::new();
    let [save, open, replay] =
        ["save", "open", "replay"].map(|verb| format!("{verb} {}", scratch.path("a.ron")));
    let mut shell =
        Shell::with(&[FILTER, "pair 1", "run until n", "diff", "back 1", "step", &save, &replay]);
    assert_eq!(automaton(&mut Shell::with(&[&open])), automaton(&mut shell));

    // The steps of a file that this engine would not have taken can be gone back to as well.
    shell = Shell::with(&[FILTER, "run", &save]);
    let text = scratch.read("a.ron");
    assert!(text.contains("Steps(3,Fixpoint)"));
    scratch.write("a.ron", resealed(&text.replace("Steps(3,Fixpoint)", "Steps(0,Count)")));
    let mut opened = Shell::with(&[&open]);
    assert_eq!(opened.ok("diff"), shell.ok("diff"));
    for command in ["back 1", "step", "back 0"] {
        assert_eq!(opened.ok(command), shell.ok(command));
        assert_eq!(automaton(&mut opened), automaton(&mut shell));
    }
}

#[test]
fn tab_offers_the_numbers_of_pairs_and_steps() {
    let offered = |shell: &Shell, line: &str| match shell.session.vocabulary().complete(line) {
        inmost::session::Candidates::Words(_, words) => words.join(" "),
        other => panic!("{other:?}"),
    };
    let mut shell = Shell::with(&[FILTER, "pairs"]);
    assert_eq!(
        ["pair ", "resolve ", "run u"].map(|line| offered(&shell, line)),
        ["1 2", "1", "until"]
    );
    shell.ok("step 2");
    assert_eq!(["back ", "diff 0 "].map(|line| offered(&shell, line)), ["0 1 2"; 2]);
}

#[test]
fn the_derivation_of_decide_is_kept_and_checked_again() {
    const SECRET: &str = "u(n(bob,alice),_)";
    let scratch = Scratch::new();
    let mut shell = Shell::with(&[
        "load examples/needham-schroeder.timbuk",
        "strategy standard",
        "set time 120",
    ]);
    let attack = shell.ok(&format!("decide {SECRET}"))["derivation"].clone();
    let path = scratch.path("a.ron");
    shell.ok(&format!("save {path}"));
    let mut opened = Shell::with(&[&format!("open {path}")]);
    for ask in ["why", "reach", "assert reachable"] {
        assert_eq!(shell.ok(&format!("{ask} {SECRET}"))["derivation"], attack);
        assert_eq!(opened.ok(&format!("{ask} u(n(bob, alice), _)"))["derivation"], attack);
    }

    let mut shell =
        Shell::with(&["rule f(X) -> X", "rule a -> b", "start f(a)", "strategy standard"]);
    assert_eq!(shell.verdict("decide a"), "reachable");
    for change in ["strategy innermost", "drop rule 1", "start f(b)", "replace 1 f(X) -> b"] {
        shell.ok(change);
        assert_eq!(shell.verdict("reach a"), "unknown", "after {change}");
        shell.ok("undo");
    }
    shell.ok(&format!("save {path}"));
    let text = scratch.read("a.ron");
    assert!(text.contains("[(0,0,[])]"));
    for altered in ["[(7,0,[])]", "[(0,9,[4])]", "[(1,0,[0])]"] {
        scratch.write("a.ron", resealed(&text.replace("[(0,0,[])]", altered)));
        let mut opened = Shell::with(&[&format!("open {path}")]);
        assert_eq!(strings(&opened.ok("reach a")["derivation"]), ["f(a)", "a"]);
    }
}
