//! The parts together, where a test needs more than the public interface.

use std::sync::Arc;

use indexmap::IndexSet;

use super::tuning::Tuning;
use super::{Abstraction, Completion, Program, Snapshot, Stop, Tables, Values};
use crate::automaton::Automaton;
use crate::term::{Fixture, Rewriter, Strategy, TermId, Trs};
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

/// Left-linear rules that overlap, copy, erase and loop. The constant `n` has many results.
fn random_rules(rng: &mut fastrand::Rng) -> String {
    let mut rules = vec!["n -> a; n -> b; n -> c; n -> s(a); n -> s(b)".to_string()];
    for _ in 0..rng.usize(2..8) {
        let (name, arity) = SYMBOLS[rng.usize(1..SYMBOLS.len())];
        let args =
            (0..arity).map(|_| Fixture::random(rng, &SYMBOLS[..1], &["?", "?", "a", "b"], 1));
        let mut left = format!("{name}({})", Vec::from_iter(args).join(","));
        let mut leaves = vec!["a", "n"];
        for variable in ["X", "Y", "Z"].into_iter().take(left.matches('?').count()) {
            left = left.replacen('?', variable, 1);
            leaves.extend([variable; 2]);
        }
        rules.push(format!("{left} -> {}", Fixture::random(rng, &SYMBOLS, &leaves, 2)));
    }
    rules.join("; ")
}

const SYMBOLS: [(&str, usize); 4] = [("s", 1), ("f", 1), ("h", 2), ("w", 3)];

/// The first terms that plain rewriting reaches, and whether they are all.
fn rewritten(
    fx: &mut Fixture,
    trs: &Trs,
    start: TermId,
    strategy: Strategy,
) -> (Vec<TermId>, bool) {
    let (mut rewriter, mut reached) = (Rewriter::new(trs, strategy), IndexSet::from([start]));
    let mut next = 0;
    while let Some(&term) = reached.get_index(next).filter(|_| next < 200) {
        reached.extend(rewriter.successors(term, &mut fx.terms, &mut Budget::default()).unwrap());
        next += 1;
    }
    let is_all = next == reached.len();
    (Vec::from_iter(reached), is_all)
}

#[test]
fn every_tuning_is_sound_and_keeps_split_values_exact() {
    let (mut fixpoints, mut exact, mut changed) = (0, 0, 0);
    for seed in 0..1500 {
        let (rng, mut fx) = (&mut fastrand::Rng::with_seed(seed), Fixture::default());
        let start = fx.term(&Fixture::random(rng, &SYMBOLS, &["n", "n", "a"], 2));
        let equation =
            rng.bool().then(|| fx.equation(["s(s(X)) = s(X)", "h(X,Y) = X"][seed as usize % 2]));
        let rules = random_rules(rng);
        let (trs, strategy) = (fx.trs(&rules), STRATEGIES[rng.usize(..4)]);
        let values = if rng.bool() { Values::Shared } else { Values::Split };
        let complete = |tuning| {
            let budget = &mut Budget::default().with_size(2_000);
            let start = Automaton::from_term(&fx.terms, start);
            let program = Arc::new(Program::new(&fx.terms, &trs, Default::default()));
            let mut completion =
                Completion::begin(program, &start, strategy, values, Abstraction::None, budget)
                    .ok()?;
            completion.product.set_tuning(tuning);
            equation.map(|equation| completion.add_equation(&fx.terms, equation));
            (completion.step(30, budget) == Stop::Fixpoint).then_some(completion)
        };
        let Some(tuned) = complete(Tuning::random(rng)) else { continue };
        let usual = complete(Tuning::default());
        changed += usize::from(usual.is_none_or(|it| snapshot_of(&it) != snapshot_of(&tuned)));
        fixpoints += 1;

        let budget = &mut Budget::default();
        let language = tuned.reached(budget).unwrap();
        let (reached, is_all) = rewritten(&mut fx, &trs, start, strategy);
        for &term in &reached {
            assert_eq!(language.accepts(term, &fx.terms, budget), Ok(true), "seed {seed}: {rules}");
        }
        if is_all && values == Values::Split && equation.is_none() {
            let singles = reached.iter().map(|&term| Automaton::from_term(&fx.terms, term));
            let all = singles.reduce(|all, single| all.union(&single, budget).unwrap()).unwrap();
            let extra = language.separating_term(&all, &mut fx.terms, budget);
            assert_eq!(extra, Ok(None), "seed {seed}: {rules}");
            exact += 1;
        }
    }
    assert!(fixpoints > 700 && exact > 100 && changed > 100, "{fixpoints}, {exact}, {changed}");
}
