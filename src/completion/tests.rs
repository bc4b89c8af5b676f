//! The parts together, where a test needs more than the public interface.

use std::sync::Arc;

use super::{Abstraction, Completion, Snapshot, Stop, Tables, Values};
use crate::automaton::Automaton;
use crate::term::{Fixture, Strategy};
use crate::{Budget, Limit};

const STRATEGIES: [Strategy; 4] =
    [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];

/// Calls `test` with step 0 of a system that needs its equation, in each variant.
pub(super) fn for_each_variant(mut test: impl FnMut(&mut Fixture, Completion)) {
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

fn snapshot_of(tables: &impl Tables) -> Snapshot {
    Snapshot {
        states: tables.states().collect(),
        deltas: tables
            .deltas()
            .map(|(f, args, target, why)| (f, args.into(), target, why))
            .collect(),
        epsilons: tables.epsilons().collect(),
        pairs: tables
            .solved_pairs()
            .map(|(rule, call, sigma)| (rule, call, sigma.into()))
            .collect(),
        marks: tables.marks().collect(),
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
fn after_a_roll_back_it_goes_on_as_a_copy_does() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut compare = |_: &mut Fixture, fresh: Completion| {
        for _ in 0..40 {
            let (mut completion, mut copies) = (fresh.clone(), Vec::new());
            for _ in 0..12 {
                let budget = Budget::default().ending_at(rng.u64(..60), Limit::Time);
                if rng.u8(..3) > 0 {
                    copies.push(completion.clone());
                    completion.checkpoint();
                    completion.step(rng.usize(..3), &mut budget.clone());
                } else if let Some(mut copy) = copies.pop() {
                    completion.roll_back();
                    let ends = [&mut completion.clone(), &mut copy].map(|completion| {
                        let budget = &mut Budget::default().with_size(500);
                        (completion.run(budget), budget.ticks(), snapshot_of(completion))
                    });
                    assert_eq!(ends[0], ends[1]);
                }
            }
        }
    };
    for_each_variant(&mut compare);
}

#[test]
fn a_restored_fixpoint_is_found_to_be_one_again() {
    for_each_variant(|fx, mut completion| {
        let budget = &mut Budget::default().with_size(500);
        assert_eq!(completion.run(budget), Stop::Fixpoint);
        let (snapshot, policy) = (snapshot_of(&completion), completion.product().policy());
        let (program, start) = (Arc::clone(completion.program()), completion.start());
        let variant = (policy.strategy(), policy.values(), Abstraction::None);
        let mut restored =
            Completion::restore(program, start, variant, &snapshot, 1, budget).unwrap();
        assert_eq!(snapshot_of(&restored), snapshot);
        assert!(!restored.is_fixpoint());
        let equation = fx.equation("s(s(s(X))) = s(X)");
        restored.add_equation(&fx.terms, equation);
        let (old, new) = (completion.reached(budget).unwrap(), reached_at_fixpoint(restored));
        assert_eq!(old.separating_term(&new, &mut fx.terms, budget), Ok(None));
    });
}
