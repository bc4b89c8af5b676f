//! A question's test and its bounds, against the definition of each constraint.

use super::*;
use crate::term::Fixture;

/// `p(X,X)` over the terms of `a`, `b` and `s`. With `is_negated`, the other terms `p(_,_)`.
fn twins(fx: &mut Fixture, is_negated: bool) -> Question {
    let mut automaton = Automaton::default();
    let [any, variable, pair, same, every, other] = [(); 6].map(|()| automaton.add_state());
    ["a", "b"].into_iter().for_each(|name| automaton.add_transition(fx.symbol(name, 0), &[], any));
    automaton.add_transition(fx.symbol("s", 1), &[any], any);
    automaton.add_transition(fx.symbol("p", 2), &[variable, variable], pair);
    automaton.add_transition(fx.symbol("p", 2), &[any, any], every);
    let constraints = vec![
        (variable, Constraint::Variable { any }),
        (same, Constraint::Scope { inner: pair, variables: vec![variable] }),
        (other, Constraint::Difference(every, same)),
    ];
    let root = if is_negated { other } else { same };
    let constrained = Constrained { automaton, constraints, root, trs: Arc::default() };
    Question::new(constrained, &mut Budget::default()).unwrap()
}

#[test]
fn a_repeated_variable_means_equal_terms_in_the_test_and_in_every_overlap() {
    let (budget, mut empty) = (&mut Budget::default(), 0);
    for seed in 0..200 {
        let (rng, mut fx) = (&mut fastrand::Rng::with_seed(seed), Fixture::default());
        let is_negated = seed % 2 == 0;
        let question = twins(&mut fx, is_negated);
        let mut side = || Fixture::random(rng, &[("s", 1)], &["a", "b"], 1);
        let pairs = [(); 2].map(|()| [side(), side()]);
        let members = pairs.clone().map(|[one, other]| fx.term(&format!("p({one},{other})")));
        let expected = pairs.map(|[one, other]| (one == other) != is_negated);
        for (&member, expected) in members.iter().zip(expected) {
            assert_eq!(question.holds(member, &fx.terms, budget), Ok(expected));
            assert!(question.upper().accepts(member, &fx.terms, budget).unwrap() >= expected);
        }
        let language = Automaton::from_terms(&fx.signature, &[], &fx.terms, &members);
        let overlap = question.among(&language, 1, &mut fx.terms, budget).unwrap();
        assert_eq!(overlap == Overlap::Empty, !expected.contains(&true), "{seed}");
        empty += usize::from(overlap == Overlap::Empty);
    }
    assert!((20..180).contains(&empty));
}

#[test]
fn an_infinite_language_is_ruled_out_only_if_no_term_of_it_can_fit() {
    let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
    let question = twins(&mut fx, false);
    for (leaves, is_empty) in [(["a", "b"], true), (["a", "a"], false)] {
        let mut language = Automaton::default();
        let towers = leaves.map(|leaf| {
            let tower = language.add_term(fx.symbol(leaf, 0), &[]);
            language.add_transition(fx.symbol("s", 1), &[tower], tower);
            tower
        });
        let root = language.add_term(fx.symbol("p", 2), &towers);
        let overlap = question.among(&language.with_finals([root]), 1, &mut fx.terms, budget);
        assert_eq!(overlap == Ok(Overlap::Empty), is_empty);
    }
}
