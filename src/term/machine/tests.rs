//! The machine against the rewriter, which takes each step by the definition.

use super::*;
use crate::id::IdVec;
use crate::term::{Ending, Fixture, Restrictions, Rewriter, Strategy};
use crate::{Budget, Limit};

#[test]
fn both_stores_end_where_the_rewriter_does() {
    let (mut ended, mut cut) = (0, 0);
    for seed in 0..1500 {
        let (rng, mut fx) = (&mut fastrand::Rng::with_seed(seed), Fixture::default());
        let symbols = [("s", 1), ("g", 1), ("f", 2), ("p", 2)];
        let rules = Vec::from_iter((0..6).map(|_| {
            let args =
                [0, 1].map(|_| Fixture::random(rng, &symbols, &["a", "b", "X", "X", "Y", "Y"], 1));
            let left = if rng.bool() {
                format!("f({},{})", args[0], args[1])
            } else {
                format!("g({})", args[0])
            };
            let leaves = Vec::from_iter(
                ["a", "b", "X", "Y"]
                    .into_iter()
                    .filter(|it| it.len() == 1 && (left.contains(it) || *it > "Z")),
            );
            format!("{left} -> {}", Fixture::random(rng, &symbols, &leaves, 2))
        }));
        let mut restrictions = Restrictions::default();
        for (name, arity) in symbols {
            restrictions.frozen.extend(
                (seed % 2 == 0 && rng.u8(..3) == 0)
                    .then(|| (fx.symbol(name, arity), vec![rng.usize(..arity)])),
            );
            restrictions
                .orders
                .extend(rng.bool().then(|| (fx.symbol(name, arity), vec![rng.usize(..arity)])));
        }
        let trs = fx.trs(&rules.join(";")).with_restrictions(restrictions);
        let start = fx.term(&Fixture::random(rng, &symbols, &["a", "b"], 4));
        let strategy =
            [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost][rng.usize(..3)];
        let (most, budget) = (rng.usize(..40), &mut Budget::default());
        let (derivation, ending) =
            Rewriter::new(&trs, strategy).evaluate(start, most, &mut fx.terms, budget);
        let symbols = symbols
            .iter()
            .chain(&[("a", 0), ("b", 0)])
            .map(|&(name, arity)| (fx.symbol(name, arity), arity))
            .collect();
        let setup =
            Setup { symbols, watched: IdVec::filled(6, true), ..Setup::new(&trs, strategy) };
        let mut compiler = Compiler::new(setup, &mut fx.terms, budget).unwrap();
        let code = compiler.start(start, &fx.terms, budget).unwrap();
        let mut sprint = Sprint::new(code, most, &fx.terms);
        let end = sprint.end(code, &mut fx.terms, budget).unwrap();
        if ending == Ending::NormalForm {
            assert_eq!(end, derivation.end(), "{seed}");
            assert_eq!(
                Memory::default().evaluate(code, &mut fx.terms, budget, |_| {}),
                Ok(Outcome::Value(end)),
                "{seed}"
            );
            ended += 1;
        }
        if !code.shares && !matches!(ending, Ending::Loop(_)) {
            assert_eq!((end, sprint.steps()), (derivation.end(), derivation.len()), "{seed}");
            cut += usize::from(ending == Ending::Steps);
        }
    }
    assert!(ended > 500 && cut > 20, "{ended} ended, {cut} were cut short");
}

#[test]
fn repeated_work_is_done_once_and_a_loop_has_no_value() {
    let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
    let trs = fx.trs("f(o) -> a; f(s(X)) -> first(f(X),f(X)); first(X,Y) -> X; l -> g(l)");
    let setup = Setup { watched: IdVec::filled(9, true), ..Setup::new(&trs, Strategy::Innermost) };
    let mut compiler = Compiler::new(setup, &mut fx.terms, budget).unwrap();
    let [deep, looping, a, l] =
        [&format!("f({}o{})", "s(".repeat(80), ")".repeat(80)), "first(a,l)", "a", "l"]
            .map(|it| fx.term(it));
    let code = compiler.start(deep, &fx.terms, budget).unwrap();
    assert_eq!(Sprint::new(code, usize::MAX, &fx.terms).end(code, &mut fx.terms, budget), Ok(a));
    let code = compiler.start(looping, &fx.terms, budget).unwrap();
    assert_eq!(
        Memory::default().evaluate(code, &mut fx.terms, budget, |_| {}),
        Ok(Outcome::Loop(l))
    );
}

#[test]
fn only_a_large_term_meets_the_size_limit() {
    let mut fx = Fixture::default();
    let trs = fx.trs("copy(o) -> o; copy(s(X)) -> s(copy(X)); again(o,Y) -> Y; again(s(X),Y) -> again(X,copy(Y)); up(X) -> up(s(X))");
    let number = format!("{}o{}", "s(".repeat(1500), ")".repeat(1500));
    let [again, up, number] =
        [&format!("again({number},{number})"), "up(o)", &number].map(|it| fx.term(it));
    let budget = &mut Budget::default().with_size(5_000);
    let mut compiler =
        Compiler::new(Setup::new(&trs, Strategy::Innermost), &mut fx.terms, budget).unwrap();
    for (start, expected) in [(again, Ok(number)), (up, Err(Limit::Size))] {
        let code = compiler.start(start, &fx.terms, budget).unwrap();
        assert_eq!(
            Sprint::new(code, usize::MAX, &fx.terms).end(code, &mut fx.terms, budget),
            expected
        );
    }
}
