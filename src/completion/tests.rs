//! The parts together, where a test needs more than the public interface.

use std::sync::Arc;

use super::{Abstraction, Completion, Stop, Values};
use crate::automaton::Automaton;
use crate::term::{Fixture, Strategy};
use crate::{Budget, Limit};

const STRATEGIES: [Strategy; 4] =
    [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];

/// Calls `test` with step 0 of a system that needs its equation, in each variant.
fn for_each_variant(mut test: impl FnMut(&mut Fixture, Completion)) {
    let mut fx = Fixture::default();
    let trs = fx.trs("n -> o; n -> s(o); d(X) -> X; d(X) -> d(s(X))");
    let (start, equation) = (fx.term("p(d(n),n)"), fx.equation("s(s(s(X))) = s(X)"));
    let start = Automaton::from_term(&fx.terms, start);
    for strategy in STRATEGIES {
        for values in [Values::Shared, Values::Split] {
            let budget = &mut Budget::default();
            let mut completion =
                Completion::new(&fx.terms, &trs, &start, strategy, values, budget).unwrap();
            completion.add_equation(&fx.terms, equation);
            test(&mut fx, completion);
        }
    }
}

fn reached_at_fixpoint(mut completion: Completion) -> Automaton {
    let budget = &mut Budget::default().with_size(500);
    assert_eq!(completion.run(budget), Stop::Fixpoint);
    completion.reached(budget).unwrap()
}

#[test]
fn a_run_that_is_cut_short_at_any_tick_goes_on_to_the_same_language() {
    for_each_variant(|fx, fresh| {
        let whole = reached_at_fixpoint(fresh.clone());
        for tick in 1.. {
            let mut cut = fresh.clone();
            if cut.run(&mut Budget::default().ending_at(tick, Limit::Time)) == Stop::Fixpoint {
                break;
            }
            let difference = reached_at_fixpoint(cut).separating_term(
                &whole,
                &mut fx.terms,
                &mut Budget::default(),
            );
            assert_eq!(difference, Ok(None), "tick {tick}");
        }
    });
}

#[test]
fn a_restored_fixpoint_is_found_to_be_one_again() {
    for_each_variant(|fx, mut completion| {
        let budget = &mut Budget::default().with_size(500);
        assert_eq!(completion.run(budget), Stop::Fixpoint);
        let (snapshot, policy) =
            (completion.snapshot(budget).unwrap(), completion.product().policy());
        let (program, start) = (Arc::clone(completion.program()), completion.start());
        let variant = (policy.strategy(), policy.values(), Abstraction::None);
        let mut restored =
            Completion::restore(program, start, variant, &snapshot, 1, budget).unwrap();
        assert_eq!(restored.snapshot(budget).unwrap(), snapshot);
        assert!(!restored.is_fixpoint());
        let equation = fx.equation("s(s(s(X))) = s(X)");
        restored.add_equation(&fx.terms, equation);
        let (old, new) = (completion.reached(budget).unwrap(), reached_at_fixpoint(restored));
        assert_eq!(old.separating_term(&new, &mut fx.terms, budget), Ok(None));
    });
}
