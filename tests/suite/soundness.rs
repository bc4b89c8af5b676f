//! A fixpoint accepts every term that plain rewriting reaches, however it was arrived at.

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::support::plain::{STRATEGIES, Strategy, Term};
use crate::support::random::{NARROW, Problem, Random, WIDE, all_terms, for_each_seed};
use crate::support::{Scratch, Shell, resealed, seeds, strings};

const LIMITS: [&str; 2] = ["set size 3000", "set steps 25"];

fn assert_sound(shell: &mut Shell, problem: &Problem, strategy: Strategy) {
    shell.ok("set size off");
    let (reached, _) = problem.rules.reached(&problem.samples, strategy, 60, 40);
    shell.assert_accepts(&reached, "@reached");
    shell.assert_accepts(reached.iter().filter(|term| problem.rules.is_normal(term)), "@results");
    assert!(shell.holds("check"), "{}", shell.text("check"));
}

/// Runs `complete` on random problems, and checks those on which it claims a fixpoint.
fn for_random_problems(
    cases: u64,
    symbols: &'static [(&str, usize)],
    linear: bool,
    complete: impl Fn(&mut Shell, &mut Random) -> bool,
) {
    let fixpoints = Cell::new(0);
    for_each_seed(cases, symbols, |random| {
        let (problem, strategy) = (random.problem(linear), random.pick(&STRATEGIES));
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "shared", "split"]));
        LIMITS.iter().for_each(|limit| _ = shell.ok(limit));
        (0..random.pick(&[0, 0, 1, 2, 4]))
            .for_each(|_| _ = shell.ok(&format!("equation {}", random.equation())));
        if complete(&mut shell, random) {
            assert_sound(&mut shell, &problem, strategy);
            fixpoints.set(fixpoints.get() + 1);
        }
    });
    let (fixpoints, all) = (fixpoints.get(), seeds(cases).end);
    assert!(3 * fixpoints > all, "only {fixpoints} of {all} cases ended");
}

#[test]
fn run_is_sound() {
    for_random_problems(600, NARROW, true, |shell, _| shell.reaches_fixpoint("run"));
}

#[test]
fn run_is_sound_where_transitions_are_factored() {
    for_random_problems(150, WIDE, true, |shell, _| shell.reaches_fixpoint("run"));
}

#[test]
fn run_is_sound_for_rules_that_are_not_left_linear() {
    for_random_problems(300, NARROW, false, |shell, _| shell.reaches_fixpoint("run"));
    for_random_problems(60, WIDE, false, |shell, _| shell.reaches_fixpoint("run"));
}

#[test]
fn going_on_from_the_automaton_of_another_engine_is_sound() {
    let scratch = Scratch::new();
    for_random_problems(300, NARROW, true, |shell, random| {
        shell.send(random.pick(&["apply", "step", "step 2", "run"]));
        shell.ok(&format!("save {}", scratch.path("ours.ron")));
        // No engine of ours makes a state that nothing uses.
        let text = scratch
            .read("ours.ron")
            .replace("  ],\n  transitions:[", "   (Running,0),\n  ],\n  transitions:[");
        shell.ok(&format!("open {}", scratch.write("theirs.ron", resealed(&text))));
        shell.reaches_fixpoint("run")
    });
}

#[test]
fn single_steps_with_late_equations_are_sound() {
    for_random_problems(200, NARROW, true, |shell, random| {
        (0..20).any(|_| {
            if random.rng.usize(..5) == 0 {
                let name = shell.ok(&format!("equation {}", random.equation()))["name"].clone();
                shell.send(&format!("apply {}", random.pick(&["", name.as_str().unwrap()])));
            }
            shell.reaches_fixpoint("step")
        })
    });
}

#[test]
fn single_situations_and_merges_are_sound() {
    let (applied, merged) = (Cell::new(0), Cell::new(0));
    for_random_problems(300, NARROW, true, |shell, random| {
        shell.ok("set show off");
        shell.ok(&format!("equation {}", random.equation()));
        (0..6).any(|_| {
            // A whole step would leave no situation open.
            shell.send("resolve 1");
            let open = shell.send("situations")["count"].as_u64().unwrap_or(0) as usize;
            if open > 0 {
                shell.ok(&format!("apply {}", random.rng.usize(1..=open)));
                applied.set(applied.get() + 1);
            }
            let states = shell.send("states")["states"].as_array().cloned().unwrap_or_default();
            if states.len() > 1 {
                let [one, other] = [0, 1].map(|_| random.pick(&states)).map(|state| {
                    format!("<{},{}>", state["q"].as_str().unwrap(), state["p"].as_str().unwrap())
                });
                let has_merged = shell.send(&format!("merge {one} {other}"))["ok"] == true;
                merged.set(merged.get() + usize::from(has_merged));
            }
            random.rng.bool() && shell.reaches_fixpoint("step")
        }) || shell.reaches_fixpoint("run")
    });
    assert!(applied.get() > 50 && merged.get() > 100, "{applied:?} applied, {merged:?} merged");
}

#[test]
fn contextual_equations_are_sound() {
    for_random_problems(150, NARROW, true, |shell, random| {
        let variables = ["X", "Y"].map(|name| Term::Variable(name.into()));
        let context = Term::apply("h", variables.to_vec());
        let [left, right] = [2, 1].map(|depth| random.over(&variables, depth));
        shell.ok(&format!("equation [{context}] => [{left} = {right}]"));
        shell.reaches_fixpoint("run")
    });
}

#[test]
fn the_papers_transitions_alone_accept_every_reached_term() {
    let scratch = Scratch::new();
    for_each_seed(150, NARROW, |random| {
        let strategy = random.pick(&[Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost]);
        let problem = random.problem(true);
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "split"]));
        ["set size 600", "set steps 8", "set factored off", "set show off"]
            .iter()
            .for_each(|command| _ = shell.ok(command));
        if !shell.reaches_fixpoint("run") {
            return;
        }
        let listed = shell.ok("transitions")["transitions"].clone();
        let listed = listed.as_array().unwrap().iter().map(|it| it["transition"].as_str().unwrap());
        let states = shell.ok("states")["states"].clone();
        let finals = states.as_array().unwrap().iter().filter(|state| state["final"] == true);
        let finals = finals
            .map(|it| format!("⟨{},{}⟩", it["q"].as_str().unwrap(), it["p"].as_str().unwrap()));
        let file = scratch.write("plain.timbuk", as_timbuk(listed, finals));
        let (reached, _) = problem.rules.reached(&problem.samples, strategy, 60, 40);
        let mut reader = Shell::with(&[&problem.commands()[0], &format!("load {file}")]);
        reader.assert_accepts(&reached, "@Listed");
    });
}

/// A file with an automaton of just these transitions, as `transitions` words them.
fn as_timbuk<'a>(
    transitions: impl Iterator<Item = &'a str>,
    finals: impl Iterator<Item = String>,
) -> String {
    let mut states = Vec::<String>::new();
    let mut renamed = |text: &str| {
        let mut parts = text.split('⟨');
        let mut line = parts.next().unwrap().to_owned();
        for (state, rest) in parts.map(|part| part.split_once('⟩').unwrap()) {
            let known = states.iter().position(|known| known == state);
            line += &format!("q{}{rest}", known.unwrap_or(states.len()));
            states.extend(known.is_none().then(|| state.to_owned()));
        }
        line.replace('→', "->")
    };
    let lines = transitions.map(&mut renamed).flat_map(|line| match line.split_once(" ↔ ") {
        Some((one, other)) => vec![format!("{one} -> {other}"), format!("{other} -> {one}")],
        None => vec![line],
    });
    let lines = Vec::from_iter(lines).join("\n");
    let finals = Vec::from_iter(finals.map(|state| renamed(&state))).join(" ");
    let ops = String::from_iter(NARROW.iter().map(|(name, arity)| format!(" {name}:{arity}")));
    format!(
        "Ops{ops}\nAutomaton Listed\nStates q[0--{}]\nFinal States {finals}\nTransitions\n{lines}",
        states.len()
    )
}

#[test]
fn resolving_pair_by_pair_is_sound() {
    for_random_problems(200, NARROW, true, |shell, random| {
        (0..40).any(|_| match shell.send("pairs")["pairs"].as_array().map(Vec::len) {
            None => false,
            Some(0) => shell.reaches_fixpoint("step"),
            Some(open) => {
                shell.send(&format!("resolve {}", random.rng.usize(1..=open)))["fixpoint"] == true
            }
        })
    });
}

#[test]
fn a_run_that_is_stopped_again_and_again_is_sound() {
    for_random_problems(200, NARROW, true, |shell, _| {
        (0..60).any(|round| {
            shell.ok(&format!("set size {}", 3 * round + round * round / 4));
            shell.reaches_fixpoint("run")
        })
    });
}

#[test]
fn solve_always_ends_and_is_sound() {
    for (cases, symbols, linear) in [(120, NARROW, true), (40, NARROW, false), (20, WIDE, true)] {
        for_random_problems(cases, symbols, linear, |shell, _| {
            shell.ok("set size 30000");
            assert!(shell.reaches_fixpoint("solve"));
            true
        });
    }
}

#[test]
fn the_normal_form_automaton_accepts_exactly_the_normal_forms() {
    for (cases, symbols, size) in [(100, NARROW, 4), (30, WIDE, 5)] {
        let terms = all_terms(symbols, size);
        for seed in seeds(cases) {
            let problem = Random { symbols, ..Random::new(seed) }.finite_problem(true);
            let mut shell = Shell::on(&problem, Strategy::Innermost, "shared");
            shell.ok("set show off");
            let accepted =
                shell.ok(&format!("terms @normal & ({})", crate::support::union(&terms)));
            let normal: BTreeSet<_> =
                terms.iter().filter(|term| problem.rules.is_normal(term)).cloned().collect();
            assert_eq!(
                BTreeSet::from_iter(strings(&accepted["terms"]).into_iter().map(Term::ground)),
                normal
            );
        }
    }
}

#[test]
fn retract_gives_the_automaton_that_never_had_the_equation() {
    let mut merged = 0;
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let (problem, strategy, values) =
            (random.problem(true), random.pick(&STRATEGIES), random.pick(&["shared", "split"]));
        let [mut with, mut without] = [0, 1].map(|_| Shell::on(&problem, strategy, values));
        let (kept, steps) = (
            format!("equation {}", random.equation()),
            [0, 1].map(|_| format!("step {}", random.rng.usize(0..3))),
        );
        let commands =
            ["set size 2000", "set show off", &kept, &steps[0], "equation f(X) = X", &steps[1]];
        let stops = commands.map(|command| with.ok(command)["stop"].clone());
        [&commands[..4], &commands[5..]]
            .concat()
            .into_iter()
            .for_each(|command| _ = without.ok(command));
        merged += usize::from(with.text("transitions E").contains("by e2"));
        if with.ok("retract e2")["stop"].is_null() && !stops.contains(&"size".into()) {
            ["transitions", "states", "pairs"]
                .into_iter()
                .for_each(|listing| assert_eq!(with.send(listing), without.send(listing)));
        }
    }
    assert!(merged > 20, "the equation merged states in only {merged} cases");
}
