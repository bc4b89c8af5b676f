//! The operations that the kernel trusts, against a recogniser that follows the definition of a run.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Automaton, StateId};
use crate::Budget;
use crate::id::Id;
use crate::term::{Fixture, SymbolId, TermId, Terms};

fn random(rng: &mut Rng, alphabet: &[(SymbolId, usize)]) -> Automaton {
    let (count, transitions, epsilons) = (rng.usize(1..5), rng.usize(2..9), rng.usize(..3));
    let state = |rng: &mut Rng| StateId::new(rng.usize(..count));
    let mut automaton = Automaton::with_states(count).with_finals([state(rng), state(rng)]);
    for _ in 0..transitions {
        let (symbol, arity) = alphabet[rng.usize(..alphabet.len())];
        let args = Vec::from_iter((0..arity).map(|_| state(rng)));
        automaton.add_transition(symbol, &args, state(rng));
    }
    (0..epsilons).for_each(|_| automaton.add_epsilon(state(rng), state(rng)));
    automaton
}

/// The states into which a term runs (Definition 2.15).
fn states(automaton: &Automaton, term: TermId, terms: &Terms) -> BTreeSet<StateId> {
    let below = Vec::from_iter(terms.args(term).iter().map(|&arg| states(automaton, arg, terms)));
    let fitting = automaton.transitions().iter().filter(|transition| {
        Some(transition.symbol) == terms.symbol(term)
            && transition.args.iter().zip(&below).all(|(state, all)| all.contains(state))
    });
    let mut reached = BTreeSet::from_iter(fitting.map(|transition| transition.target));
    let leaves = |reached: &BTreeSet<_>, (from, to): &(_, _)| {
        reached.contains(from) && !reached.contains(to)
    };
    while let Some(&(_, to)) = automaton.epsilons().iter().find(|it| leaves(&reached, it)) {
        reached.insert(to);
    }
    reached
}

fn has(automaton: &Automaton, term: TermId, terms: &Terms) -> bool {
    states(automaton, term, terms).into_iter().any(|state| automaton.is_final(state))
}

#[test]
fn each_operation_accepts_what_its_definition_says() {
    let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
    let alphabet =
        [("a", 0), ("b", 0), ("s", 1), ("f", 2)].map(|(name, n)| (fx.symbol(name, n), n));
    let everything = Automaton::universal(&fx.signature, &alphabet.map(|(symbol, _)| symbol));
    let terms = &mut fx.terms;
    let (small, mut included) = (everything.smallest_terms(150, terms, budget).unwrap(), 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (one, other) = (random(rng, &alphabet), random(rng, &alphabet));
        type Connective = fn(bool, bool) -> bool;
        let made: [(_, Connective); 7] = [
            (one.intersection(&other, budget), |ours, theirs| ours && theirs),
            (one.difference(&other, budget), |ours, theirs| ours && !theirs),
            (one.union(&other, budget), |ours, theirs| ours || theirs),
            (one.trim(budget), |ours, _| ours),
            (one.without_epsilons(budget), |ours, _| ours),
            (one.determinise(budget), |ours, _| ours),
            (Ok(one.clone().shortened()), |ours, _| ours),
        ];
        let outside = one.term_outside(&other, terms, budget).unwrap();
        let listed = one.smallest_terms(2_000, terms, budget).unwrap();
        for &term in small.iter().chain(&outside).chain(listed.iter().take(20)) {
            let (ours, theirs) = (has(&one, term, terms), has(&other, term, terms));
            assert_eq!(one.accepts(term, terms, budget), Ok(ours), "{seed}");
            for (nth, (automaton, meaning)) in made.iter().enumerate() {
                let automaton = automaton.as_ref().unwrap();
                assert_eq!(has(automaton, term, terms), meaning(ours, theirs), "{seed}: {nth}");
            }
            assert!(outside.is_some() || ours <= theirs, "{seed}");
            assert!(outside != Some(term) || ours && !theirs, "{seed}");
            assert!(listed.len() == 2_000 || listed.contains(&term) == ours, "{seed}");
        }
        assert_eq!(one.is_empty(budget), Ok(listed.is_empty()), "{seed}");
        assert!(one.is_finite(budget).unwrap() || listed.len() == 2_000, "{seed}");
        included += usize::from(outside.is_none() && !listed.is_empty());
    }
    assert!(included > 5);
}
