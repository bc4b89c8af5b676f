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
