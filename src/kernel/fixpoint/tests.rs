//! The checker refuses a fixpoint from which a needed transition was taken.

use super::certificate::{Certificate, Role};
use crate::Budget;
use crate::analysis::certificate;
use crate::automaton::Automaton;
use crate::completion::{Completion, Stop, Values};
use crate::syntax::Specification;
use crate::term::{Rewriter, Signature, Strategy, Terms};

const PROBLEMS: [&str; 5] = [
    include_str!("../../../examples/filter.timbuk"),
    include_str!("../../../examples/choice.timbuk"),
    include_str!("../../../examples/delete.timbuk"),
    "Vars X Y Z TRS R  same(X,X) -> yes  a -> b  w(b,Y,Z) -> same(Y,Z)
     Automaton A States Final States r Transitions a -> q  c -> q  d -> q  s(q) -> p  c -> p  w(q,p,q) -> r",
    // So many matches that the checker tries them all at once.
    "Vars X Y Z U V TRS R  w(s(X),s(Y),s(Z),s(U),s(V)) -> v(X,X,Y,Z,U,V)  g(a) -> a  g(b) -> a
     Automaton A States Final States r Transitions a -> q  b -> q  c -> q  s(q) -> p  w(p,p,p,p,p) -> r",
];

/// Each way to leave out one transition, or to give one state another role.
fn mutants(whole: &Certificate) -> Vec<Certificate> {
    let (transitions, epsilons) = (whole.automaton.transitions(), whole.automaton.epsilons());
    let without = |gone: usize| {
        let mut automaton =
            Automaton::with_states(whole.roles.len()).with_finals(whole.automaton.finals());
        let kept = |nth: usize| nth != gone;
        (0..)
            .zip(transitions)
            .filter(|&(nth, _)| kept(nth))
            .for_each(|(_, t)| automaton.add_transition(t.symbol, &t.args, t.target));
        (transitions.len()..)
            .zip(epsilons)
            .filter(|&(nth, _)| kept(nth))
            .for_each(|(_, &(from, to))| automaton.add_epsilon(from, to));
        Certificate {
            tested: Vec::new(),
            in_any_order: false,
            conversion: Default::default(),
            automaton,
            initial: whole.initial - usize::from(gone < whole.initial),
            ..whole.clone()
        }
    };
    let removals: Vec<_> = (0..whole.automaton.size()).map(without).collect();
    // A missing result could hide behind a computation that poses as a value.
    let disguised =
        removals.iter().skip(transitions.len()).zip(epsilons).map(|(mutant, &(_, target))| {
            let mut mutant = mutant.clone();
            mutant.roles[target] = Role::Value;
            mutant
        });
    disguised.chain(removals.clone()).collect()
}

#[test]
fn no_mutant_that_loses_a_reachable_term_passes() {
    let (budget, mut refused) = (&mut Budget::default(), 0);
    let strategies =
        [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];
    for (text, strategy) in
        PROBLEMS.into_iter().flat_map(|text| strategies.map(|strategy| (text, strategy)))
    {
        let (mut signature, terms) = (Signature::default(), &mut Terms::default());
        let file = Specification::read(text, &mut signature, terms, budget).unwrap();
        let (trs, start) = (&file.systems[0].value, &file.automata[0].value);
        let (mut reached, mut rewriter) = (
            indexmap::IndexSet::<_>::from_iter(start.smallest_terms(250, terms, budget).unwrap()),
            Rewriter::new(trs, strategy),
        );
        for next in 0..1500 {
            let Some(&term) = reached.get_index(next) else { break };
            reached.extend(rewriter.successors(term, terms, budget).unwrap());
        }
        let reached = Automaton::from_terms(&signature, &[], terms, &Vec::from_iter(reached));
        for values in [Values::Shared, Values::Split] {
            let mut completion =
                Completion::new(terms, trs, start, strategy, values, budget).unwrap();
            if completion.run(&mut Budget::default().with_size(500)) != Stop::Fixpoint {
                continue;
            }
            let whole = certificate(&completion, budget).unwrap();
            assert_eq!(whole.flaw(trs, start, strategy, terms, budget), Ok(None));
            for mutant in mutants(&whole) {
                let language = if mutant.is_ordered() {
                    mutant.in_order(budget).unwrap()
                } else {
                    mutant.automaton.clone()
                };
                if reached.term_outside(&language, terms, budget).unwrap().is_some() {
                    assert_ne!(
                        mutant.flaw(trs, start, strategy, terms, budget),
                        Ok(None),
                        "{strategy:?} {values:?} {text}"
                    );
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > 500, "only {refused} mutants lost a term");
}
