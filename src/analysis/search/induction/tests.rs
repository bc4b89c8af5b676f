use fastrand::Rng;

use super::super::fixture::{Posed, seeds};
use super::*;
use crate::kernel::Lemma;
use crate::term::{Fixture, Strategy};

const ORDER: &str = "leq(o,X) -> true; leq(s(X),o) -> false; leq(s(X),s(Y)) -> leq(X,Y)";
const ADD: &str = "add(o,Y) -> Y; add(s(X),Y) -> s(add(X,Y))";

fn proves(posed: &Posed) -> bool {
    let mut induction = Induction::new(posed.task());
    let turn = posed.run(&mut induction, FIRST_TURN_TO_WIN, 10_000);
    assert!(induction.refusals.is_empty());
    matches!(turn, Turn::Found(_))
}

fn conjecture(more_rules: &str, strategy: Strategy) -> Posed {
    Posed::new(&format!("{ORDER}; {ADD}; {more_rules}"), "p(N,N)", "false", strategy)
}

#[test]
fn only_deterministic_programs_under_an_innermost_strategy_are_taken() {
    let truth = "p(X,Y) -> leq(X,add(X,Y))";
    assert!(proves(&conjecture(truth, Strategy::Rightmost)));
    assert!(!proves(&conjecture(truth, Strategy::Standard)));
    // Each of these reaches `false`: by a choice, and by a pattern that looks into a stuck call.
    let choice = "p(X,Y) -> leq(c(X),c(X)); c(X) -> X; c(X) -> s(X)";
    let stuck = "p(X,Y) -> q(h(X)); h(s(X)) -> o; q(h(o)) -> false";
    assert!(!proves(&conjecture(choice, Strategy::Innermost)));
    assert!(!proves(&conjecture(stuck, Strategy::Innermost)));
}

#[test]
fn a_stuck_call_is_a_value() {
    let posed = conjecture("p(X,Y) -> leq(s(h(o)),o); h(s(X)) -> o", Strategy::Innermost);
    assert!(posed.is_seen_to_reach() && !proves(&posed));
}

#[test]
fn the_checker_refuses_lemmas_that_are_not_closed() {
    let (budget, innermost) = (&mut Budget::default(), Strategy::Innermost);
    let [truth, falsehood] =
        ["leq(add(X,Y),add(X,s(Y)))", "leq(add(X,s(Y)),add(X,Y))"].map(|body| {
            let posed = conjecture(&format!("p(X,Y) -> {body}"), innermost);
            let program = posed.problem.rewriting();
            Conjecture::new(program, posed.task().question.upper(), &posed.terms(), budget)
                .unwrap()
                .unwrap()
        });
    // A goal does not follow from itself, whichever call is taken.
    for call in 0..4 {
        let circle = Lemma { goal: falsehood.goals[0].clone(), call, is_hypothesis: true };
        assert!(!falsehood.follows_from(&[circle], budget).unwrap());
    }
    let mut prover = Prover::new(truth);
    let lemmas = prover.prove(budget).unwrap().unwrap();
    assert!(prover.conjecture.follows_from(&lemmas, budget).unwrap());
    assert!(!falsehood.follows_from(&lemmas, budget).unwrap());
    assert!(!prover.conjecture.follows_from(&lemmas[..lemmas.len() - 1], budget).unwrap());
}

#[test]
fn nothing_is_proved_that_plain_evaluation_refutes() {
    let symbols = [("s", 1), ("s", 1), ("add", 2), ("f", 2), ("g", 1)];
    let (mut proved, mut reached) = (0, 0);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        // Functions may loop, and some of their cases are left out.
        let cases = [
            ("f(o,Y)", &["o", "Y"][..]),
            ("f(s(X),o)", &["o", "X"]),
            ("f(s(X),s(Y))", &["X", "Y", "f(X,Y)"]),
            ("g(o)", &["o"]),
            ("g(s(X))", &["o", "X", "g(X)"]),
        ];
        let mut rules = Vec::new();
        for (left, leaves) in cases {
            let right = Fixture::random(rng, &symbols[..3 + usize::from(seed % 4 == 0)], leaves, 1);
            rules.extend((rng.usize(..10) > 0).then(|| format!("{left} -> {right}")));
        }
        let sides = [(); 2].map(|()| Fixture::random(rng, &symbols, &["X", "Y"], 2));
        rules.push(format!("p(X,Y) -> leq({})", sides.join(",")));
        let posed = conjecture(&rules.join(";"), Strategy::Innermost);
        let (is_proved, reaches) = (proves(&posed), posed.is_seen_to_reach());
        assert!(!(is_proved && reaches), "{rules:?}");
        (proved, reached) = (proved + usize::from(is_proved), reached + usize::from(reaches));
    }
    assert!(proved >= 20 && reached >= 20, "{proved} proved, {reached} reached");
}
