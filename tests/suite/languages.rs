//! The toolbox against enumeration of small terms, and printed languages against their source.

use std::collections::BTreeSet;

use inmost::Budget;
use inmost::automaton::{Automaton, StateId};
use inmost::syntax::{read_term, show_term};
use inmost::term::{Signature, TermId, Terms};

use crate::support::plain::Term;
use crate::support::random::{Random, all_terms};
use crate::support::{Scratch, Shell, seeds, strings};

const SYMBOLS: &[(&str, usize)] = &[("a", 0), ("b", 0), ("s", 1), ("h", 2)];
type Connective = fn(bool, bool) -> bool;

const SIZE: usize = 7;

#[derive(Default)]
struct World {
    signature: Signature,
    terms: Terms,
}

impl World {
    fn automaton(&mut self, random: &mut Random) -> Automaton {
        let mut automaton = Automaton::default();
        let states: Vec<_> = (0..random.rng.usize(1..5)).map(|_| automaton.add_state()).collect();
        for _ in 0..random.rng.usize(2..10) {
            let (name, arity) = random.pick(SYMBOLS);
            let args: Vec<_> = (0..arity).map(|_| random.pick(&states)).collect();
            automaton.add_transition(
                self.signature.symbol(name, arity),
                &args,
                random.pick(&states),
            );
        }
        (0..random.rng.usize(..3))
            .for_each(|_| automaton.add_epsilon(random.pick(&states), random.pick(&states)));
        automaton.with_finals([random.pick(&states), random.pick(&states)])
    }

    /// The states of a term, by the definition.
    fn states(&self, automaton: &Automaton, term: &Term) -> BTreeSet<StateId> {
        let below: Vec<_> = term.args().iter().map(|arg| self.states(automaton, arg)).collect();
        let fitting = automaton.transitions().iter().filter(|t| {
            self.signature.name(t.symbol()) == term.root()
                && t.args().iter().zip(&below).all(|(q, set)| set.contains(q))
        });
        let mut states: BTreeSet<_> = fitting.map(|transition| transition.target()).collect();
        while let Some(&(_, target)) = automaton
            .epsilons()
            .iter()
            .find(|(source, target)| states.contains(source) && !states.contains(target))
        {
            states.insert(target);
        }
        states
    }

    fn accepts(&self, automaton: &Automaton, term: &Term) -> bool {
        self.states(automaton, term).into_iter().any(|state| automaton.is_final(state))
    }

    fn plain(&self, term: TermId) -> Term {
        Term::ground(&show_term(term, &self.signature, &self.terms))
    }
}

fn size(term: &Term) -> usize {
    1 + term.args().iter().map(size).sum::<usize>()
}

#[test]
fn operations_agree_with_enumeration() {
    let (small, budget) = (all_terms(SYMBOLS, SIZE), &mut Budget::default());
    for seed in seeds(200) {
        let (mut random, mut world) = (Random::new(seed), World::default());
        let (one, other) = (world.automaton(&mut random), world.automaton(&mut random));
        let results: [(_, Connective); 7] = [
            (one.union(&other, budget), |a, b| a || b),
            (one.intersection(&other, budget), |a, b| a && b),
            (one.difference(&other, budget), |a, b| a && !b),
            (one.trim(budget), |a, _| a),
            (one.without_epsilons(budget), |a, _| a),
            (one.determinise(budget), |a, _| a),
            (one.minimise(budget), |a, _| a),
        ];
        for term in &small {
            let (ours, theirs) = (world.accepts(&one, term), world.accepts(&other, term));
            for (nth, (result, expected)) in results.iter().enumerate() {
                assert_eq!(
                    world.accepts(result.as_ref().unwrap(), term),
                    expected(ours, theirs),
                    "operation {nth}, seed {seed}, {term}"
                );
            }
            assert!(
                results[5..]
                    .iter()
                    .all(|(result, _)| world.states(result.as_ref().unwrap(), term).len() <= 1)
            );
            let id =
                read_term(&term.to_string(), &[], &mut world.signature, &mut world.terms).unwrap();
            assert_eq!(one.accepts(id, &world.terms, budget), Ok(ours));
        }
        assert!(results[4].0.as_ref().unwrap().epsilons().is_empty());
    }
}

#[test]
fn questions_agree_with_enumeration() {
    let (small, budget) = (all_terms(SYMBOLS, SIZE), &mut Budget::default());
    for seed in seeds(400) {
        let (mut random, mut world) = (Random::new(seed), World::default());
        let (one, other) = (world.automaton(&mut random), world.automaton(&mut random));
        let witnesses = [
            one.term_outside(&other, &mut world.terms, budget),
            one.separating_term(&other, &mut world.terms, budget),
        ];
        for (witness, both_ways) in witnesses.into_iter().zip([false, true]) {
            let separates = |term: &Term| {
                world.accepts(&one, term) != world.accepts(&other, term)
                    && (both_ways || world.accepts(&one, term))
            };
            let witness = witness.unwrap().map(|term| world.plain(term));
            assert!(witness.as_ref().is_none_or(separates), "seed {seed}");
            assert_eq!(
                witness.as_ref().map(size).filter(|&size| size <= SIZE),
                small.iter().find(|term| separates(term)).map(size),
                "seed {seed}"
            );
        }
        let listed: Vec<_> = one
            .smallest_terms(700, &mut world.terms, budget)
            .unwrap()
            .into_iter()
            .map(|term| world.plain(term))
            .collect();
        let accepted: BTreeSet<_> = small.iter().filter(|term| world.accepts(&one, term)).collect();
        assert!(listed.is_sorted_by_key(size), "seed {seed}");
        assert_eq!(
            Vec::from_iter(listed.iter().filter(|term| size(term) <= SIZE)).len(),
            accepted.len(),
            "seed {seed}"
        );
        assert!(
            listed.iter().take(accepted.len()).all(|term| accepted.contains(term)),
            "seed {seed}"
        );
        assert_eq!(
            (one.is_empty(budget), one.is_finite(budget)),
            (Ok(listed.is_empty()), Ok(listed.len() < 700)),
            "seed {seed}"
        );
    }
}

#[test]
fn the_minimal_automaton_depends_only_on_the_language() {
    let budget = &mut Budget::default();
    for seed in seeds(200) {
        let (mut random, mut world) = (Random::new(seed), World::default());
        let (one, other) = (world.automaton(&mut random), world.automaton(&mut random));
        let roundabout = one
            .difference(&other, budget)
            .unwrap()
            .union(&one.intersection(&other, budget).unwrap(), budget)
            .unwrap();
        let [direct, roundabout] =
            [one, roundabout].map(|automaton| automaton.minimise(budget).unwrap());
        assert_eq!(
            (direct.states().len(), direct.transitions().len()),
            (roundabout.states().len(), roundabout.transitions().len()),
            "seed {seed}"
        );
    }
}

fn expression(random: &mut Random, depth: usize) -> String {
    let choice = random.rng.usize(..if depth == 0 { 4 } else { 14 });
    let mut part = || expression(random, depth - 1);
    match choice {
        0..4 => ["a", "b", "nil", "@tree"][choice].into(),
        4 => format!("s({})", part()),
        5 => format!("s*({})", part()),
        6 => format!("s+(s({}))", part()),
        7 => format!("h({},{})", part(), part()),
        8 | 9 => format!("({} | {})", part(), part()),
        10 => {
            format!("({} {} {})", part(), if depth.is_multiple_of(2) { "&" } else { "\\" }, part())
        }
        _ => format!("[{}]", sequence(random, depth)),
    }
}

fn sequence(random: &mut Random, depth: usize) -> String {
    match random.rng.usize(..if depth == 0 { 3 } else { 9 }) {
        0 | 1 => random.pick(&["a", "b"]).into(),
        2 => expression(random, depth / 2),
        3..6 => format!("({}){}", sequence(random, depth - 1), random.pick(&["*", "*", "+", "?"])),
        _ => format!(
            "({}{}{})",
            sequence(random, depth - 1),
            random.pick(&[";", ";", "|"]),
            sequence(random, depth - 1)
        ),
    }
}

fn shell() -> Shell {
    Shell::with(&["ops a:0 b:0 s:1 h:2 cons:2 nil:0", "let tree = a | h(@tree,s(s(@tree)))"])
}

#[test]
fn a_printed_language_reads_back_as_an_equal_one() {
    for seed in seeds(500) {
        let (mut shell, language) = (shell(), expression(&mut Random::new(seed), 4));
        let printed = shell.text(&format!("show {language}"));
        let mut lines: Vec<_> = printed.lines().collect();
        let last = lines.pop().unwrap();
        lines.into_iter().for_each(|definition| _ = shell.ok(definition));
        assert!(shell.holds(&format!("equal {last}, {language}")), "{printed}");
    }
}

#[test]
fn languages_print_as_people_write_them() {
    let mut shell = shell();
    for simplest in [
        "empty",
        "a | b | s(a)",
        "[b*]",
        "[b+]",
        "[(a|b)*]",
        "[a*;b*]",
        "[(a;b)*]",
        "s*(a)",
        "s+(a)",
        "s*(a | b)",
        "[s*(a)*]",
        "[[a*]*]",
        "h(s*(a),[b+])",
    ] {
        assert_eq!(shell.text(&format!("show {simplest} & _")).trim(), simplest);
    }
    shell.ok("let even = a | s(s(@even))");
    assert_eq!(shell.text("show @even"), "let L1 = a | s(s(@L1))\n@L1\n");
}

#[test]
fn expressions_mean_what_the_manual_says() {
    let mut shell = shell();
    shell.ok("set show 4");
    for (language, smallest) in [
        ("[a;b?] | []", &["nil", "cons(a,nil)", "cons(a,cons(b,nil))"][..]),
        ("[a;a|b]", &["cons(a,cons(a,nil))", "cons(a,cons(b,nil))"]),
        ("[(a;b)+]", &["cons(a,cons(b,nil))", "cons(a,cons(b,cons(a,cons(b,nil))))"]),
        ("s+(a) \\ s(s(_)) | b", &["b", "s(a)"]),
    ] {
        let listed = shell.ok(&format!("terms {language}"));
        assert_eq!(&strings(&listed["terms"])[..smallest.len()], smallest);
    }
    for command in [
        "let even = a | s(@odd)",
        "let odd = s(@even)",
        "assert equal @even | @odd, s*(a)",
        "assert empty @even & @odd",
        "let any = s(_)",
        "ops z:0",
        "assert member s(z) in @any",
    ] {
        shell.ok(command);
    }
}

/// The terms whose twentieth symbol from the root is `f` take 2^20 deterministic states.
#[test]
fn a_language_too_large_to_minimise_prints_without_repeating_itself() {
    let mut shell = Shell::with(&["ops f:1 g:1 a:0", "set size 20000"]);
    for copy in ["one", "two"] {
        shell.ok(&format!("let {copy}0 = a | f(@{copy}0) | g(@{copy}0)"));
    }
    shell.ok("let at1 = f(f(@one0)) | f(g(@two0))");
    (2..=20).for_each(|n| _ = shell.ok(&format!("let at{n} = f(@at{0}) | g(@at{0})", n - 1)));
    let reply = shell.ok("show @at20");
    let definitions = strings(&reply["definitions"]);
    assert_eq!(definitions.iter().filter(|line| line.contains('a')).count(), 1, "{definitions:?}");
    definitions.into_iter().for_each(|definition| _ = shell.ok(definition));
    assert!(shell.holds(&format!("equal @at20, {}", reply["language"].as_str().unwrap())));
    let scratch = Scratch::new();
    let complement = format!("export {} _ \\ @at20", scratch.path("rest.timbuk"));
    assert!(shell.error(&complement).contains("size limit"));
}
