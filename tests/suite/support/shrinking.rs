//! Random problems from `proptest`, which makes a failing one small before it reports it.

use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::plain::{Rules, Term};
use super::random::{Problem, SMALL, VARIABLES};
use super::seeds;

/// A term of at most this depth. Its variables, if it may have any, are all named `?`.
fn terms(depth: u32, has_variables: bool) -> impl Strategy<Value = Term> {
    let constants = SMALL.iter().filter(|&&(_, arity)| arity == 0);
    let mut leaves = Vec::from_iter(constants.map(|(name, _)| Term::apply(name, Vec::new())));
    leaves.extend(vec![Term::Variable("?".into()); if has_variables { 4 } else { 0 }]);
    select(leaves).prop_recursive(depth, 6, 2, |inner| {
        prop_oneof![
            (select(vec!["f", "g"]), inner.clone().prop_map(|arg| vec![arg])),
            (Just("h"), proptest::collection::vec(inner, 2)),
        ]
        .prop_map(|(name, args)| Term::apply(name, args))
    })
}

/// The term with each variable replaced, from left to right.
fn filled(term: &Term, next: &mut impl FnMut() -> Term) -> Term {
    match term {
        Term::Variable(_) => next(),
        Term::Apply(name, args) => {
            Term::apply(name, args.iter().map(|arg| filled(arg, next)).collect())
        }
    }
}

/// A left-linear rule. The picks say which of its variables the right side uses.
fn rules() -> impl Strategy<Value = (Term, Term)> {
    let parts = (terms(2, true), terms(2, true), proptest::array::uniform4(0..4_usize));
    parts.prop_map(|(left, right, picks)| {
        let (constant, mut count) = (Term::apply("a", Vec::new()), 0);
        let variable = |index: usize| Term::Variable(VARIABLES[index].into());
        let left = if matches!(left, Term::Variable(_)) { &constant } else { &left };
        let left = filled(left, &mut || {
            count += 1;
            variable(count - 1)
        });
        let mut picked = picks.iter().map(|pick| pick.checked_rem(count).map(variable));
        (left, filled(&right, &mut || picked.next().flatten().unwrap_or(constant.clone())))
    })
}

/// Runs `test` on left-linear problems with one start term. Each run draws the same ones.
pub fn for_small_problems(cases: u64, test: impl Fn(&Problem)) {
    let cases = u32::try_from(seeds(cases).end).unwrap();
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let problem = |(rules, start): (_, Term)| Problem {
        symbols: SMALL,
        rules: Rules(rules),
        start: start.to_string(),
        samples: vec![start],
    };
    let problems = (proptest::collection::vec(rules(), 1..8), terms(3, false)).prop_map(problem);
    let outcome = TestRunner::new_with_rng(config, rng).run(&problems, |problem| {
        test(&problem);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
