use crate::id::Id;
use crate::term::{Ending, Fault, Fixture, Move, Rewriter, RuleId, Step, Strategy};
use crate::{Budget, Limit};

const STRATEGIES: [Strategy; 4] =
    [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];

const ORDER: &str = "le(o,X) -> true; le(s(X),o) -> false; le(s(X),s(Y)) -> le(X,Y)";

/// The size limit keeps an endless search short.
fn budget() -> Budget {
    Budget::default().with_size(8_000)
}

fn number(n: usize) -> String {
    format!("{}o{}", "s(".repeat(n), ")".repeat(n))
}

#[track_caller]
fn assert_successors(rules: &str, strategy: Strategy, term: &str, expected: Option<&[&str]>) {
    let mut fx = Fixture::default();
    let (term, trs) = (fx.term(term), fx.trs(rules));
    let found = Rewriter::new(&trs, strategy).successors(term, &mut fx.terms, &mut budget());
    let expected = expected.map(|all| Vec::from_iter(all.iter().map(|text| fx.term(text))));
    assert_eq!(found, expected.ok_or(Limit::Undecided), "{rules} under {strategy:?}");
}

/// Evaluates under each strategy, and has the steps checked by a rewriter that has seen nothing.
#[track_caller]
fn assert_evaluates(rules: &str, term: &str, end: &str, ending: Ending) {
    for strategy in STRATEGIES {
        let mut fx = Fixture::default();
        let (start, end, trs) = (fx.term(term), fx.term(end), fx.trs(rules));
        let (derivation, how) =
            Rewriter::new(&trs, strategy).evaluate(start, 10_000, &mut fx.terms, &mut budget());
        assert_eq!((derivation.end(), how), (end, ending), "{rules} under {strategy:?}");
        let mut fresh = Rewriter::new(&trs, strategy);
        let again = fresh.check(start, derivation.steps(), &mut fx.terms, &mut budget());
        assert_eq!(again.unwrap().unwrap().end(), end);
    }
}

#[test]
fn a_variable_stands_for_every_reduct_and_values_come_first() {
    let rules = "f(X) -> Y if g(X) -> Y; g(X) -> h(X); h(X) -> X";
    for strategy in STRATEGIES {
        assert_successors(rules, strategy, "f(a)", Some(&["a", "g(a)", "h(a)"]));
    }
}

#[test]
fn the_steps_of_a_condition_are_those_of_the_strategy() {
    let rules = "a -> b; c -> d; g(a) -> b; k -> one if g(a) -> b; \
                 k -> two if p(a,c) -> p(b,c); k -> three if p(a,c) -> p(a,d)";
    assert_successors(rules, Strategy::Standard, "k", Some(&["one", "two", "three"]));
    assert_successors(rules, Strategy::Innermost, "k", Some(&["two", "three"]));
    assert_successors(rules, Strategy::Leftmost, "k", Some(&["two"]));
    assert_successors(rules, Strategy::Rightmost, "k", Some(&["three"]));
}

#[test]
fn each_relation_has_its_own_meaning() {
    let rules = "a -> b; a -> c; d -> b; f(X,Y) -> reach if X -> Y; \
                 f(X,Y) -> join if X <-> Y; f(X,Y) -> same if X = Y";
    let of = |term, expected| assert_successors(rules, Strategy::Innermost, term, Some(expected));
    of("f(b,b)", &["reach", "join", "same"]);
    of("f(b,c)", &["same"]);
    of("f(b,e)", &[]);
    let rules = "a -> b; d -> b; k -> one if a -> d; k -> two if p(a,d) <-> p(d,a)";
    assert_evaluates(rules, "k", "two", Ending::NormalForm);
}

#[test]
fn conditions_that_rest_on_themselves_reach_their_least_fixpoint() {
    for strategy in STRATEGIES {
        assert_successors("a -> b if a -> b", strategy, "a", Some(&[]));
        assert_successors("a -> b if c -> d; c -> d if a -> b", strategy, "a", Some(&[]));
        assert_successors("a -> b if a -> c; a -> c", strategy, "a", Some(&["c", "b"]));
    }
    // Under call by value, `a` would be a redex just if it were not.
    let rules = "a -> b if f(a) -> c; f(a) -> c";
    assert_successors(rules, Strategy::Innermost, "a", None);
    assert_successors(rules, Strategy::Standard, "a", Some(&["b"]));
}

#[test]
fn an_endless_condition_is_undecided_and_hides_no_other_step() {
    let endless = "f(X) -> a if f(s(X)) -> a";
    assert_successors(endless, Strategy::Standard, "f(o)", None);
    assert_evaluates(endless, "f(o)", "f(o)", Ending::Limit(Limit::Undecided));
    let beside = format!("{endless}; b -> c; g(X) -> d if f(X) -> a; g(X) -> e if b -> c");
    assert_evaluates(&beside, "g(o)", "e", Ending::NormalForm);

    let mut fx = Fixture::default();
    let (trs, term, next) = (fx.trs(&beside), fx.term("p(f(o),b)"), fx.term("p(f(o),c)"));
    for (strategy, sure) in [(Strategy::Innermost, vec![next]), (Strategy::Leftmost, vec![])] {
        let mut rewriter = Rewriter::new(&trs, strategy);
        let found = rewriter.sure_steps(term, &mut fx.terms, &mut budget()).unwrap();
        assert!(!found.are_all);
        assert_eq!(Vec::from_iter(found.steps.iter().map(|step| step.1)), sure);
        assert_eq!(rewriter.is_normal(term, &fx.terms, &mut budget()), Ok(false));
        assert_eq!(rewriter.is_normal(next, &fx.terms, &mut budget()), Err(Limit::Undecided));
    }
}

#[test]
fn free_variables_are_exhausted_only_over_a_finite_alphabet() {
    assert_successors("a -> X; b -> c", Strategy::Standard, "a", Some(&["c", "a", "b"]));
    assert_successors("a -> s(X)", Strategy::Standard, "a", None);
    let rules = format!("{ORDER}; a -> b if le(s(s(o)),X) -> true");
    assert_successors(&rules, Strategy::Innermost, "a", Some(&["b"]));
}

#[test]
fn the_check_solves_for_the_contractum_that_a_step_names() {
    let mut fx = Fixture::default();
    let trs = fx.trs(&format!("above(X) -> Y if le(X,Y) -> true; {ORDER}"));
    let start = fx.term("above(s(o))");
    for (wanted, holds) in [(number(40), true), (number(0), false)] {
        let wanted = fx.term(&wanted);
        let step = Step { rule: RuleId::new(0), to: Move::default(), result: Some(wanted) };
        let mut rewriter = Rewriter::new(&trs, Strategy::Innermost);
        let checked = rewriter.check(start, [step], &mut fx.terms, &mut budget()).unwrap();
        let expected = if holds { Ok(wanted) } else { Err(Fault::NoRedex { step: 0 }) };
        assert_eq!(checked.map(|derivation| derivation.end()), expected);
        assert_eq!(rewriter.contract(RuleId::new(0), start, &mut fx.terms), None);
    }
}

#[test]
fn programs_evaluate_whatever_the_order_of_their_conditions() {
    let fib = "plus(o,Y) -> Y; plus(s(X),Y) -> s(plus(X,Y)); fib(o) -> pair(o,s(o)); \
               fib(s(X)) -> pair(Z,W) if plus(Y,Z) -> W, fib(X) -> pair(Y,Z)";
    let end = format!("pair({},{})", number(55), number(89));
    assert_evaluates(fib, &format!("fib({})", number(10)), &end, Ending::NormalForm);
    let max =
        format!("{ORDER}; max(X,Y) -> Y if le(X,Y) = true; max(X,Y) -> X if false <-> le(X,Y)");
    let term = format!("max(max({},o),{})", number(5), number(3));
    assert_evaluates(&max, &term, &number(5), Ending::NormalForm);
    let lazy = "from(X) -> cons(X,from(s(X))); second(X) -> Z if from(X) -> cons(Y,cons(Z,W))";
    assert_evaluates(lazy, "second(o)", "s(o)", Ending::NormalForm);
}

#[test]
fn conditions_nest_as_deeply_as_terms() {
    let mut fx = Fixture::default();
    let trs = fx.trs(
        "even(o) -> true; even(s(X)) -> true if odd(X) -> true; \
                      odd(s(X)) -> true if even(X) -> true",
    );
    let (s, even, budget) = (fx.symbol("s", 1), fx.symbol("even", 1), &mut Budget::default());
    for (depth, steps) in [(10_000, 1), (10_001, 0)] {
        let number = (0..depth).fold(fx.term("o"), |term, _| fx.terms.apply(s, &[term]));
        let start = fx.terms.apply(even, &[number]);
        let mut rewriter = Rewriter::new(&trs, Strategy::Innermost);
        assert_eq!(rewriter.is_normal(start, &fx.terms, budget), Ok(steps == 0));
        let (derivation, ending) = rewriter.evaluate(start, 9, &mut fx.terms, budget);
        assert_eq!((derivation.len(), ending), (steps, Ending::NormalForm));
        assert_eq!(derivation.evidence().instances.len(), steps * (depth + 1));
    }
}

#[test]
fn a_search_that_the_budget_stopped_goes_on_to_the_same_answer() {
    let mut fx = Fixture::default();
    let trs = fx.trs(&format!("{ORDER}; f(X) -> Y if le(X,s(o)) -> Y, f(X) <-> f(X)"));
    let term = fx.term("f(s(s(o)))");
    let rewriter = || Rewriter::new(&trs, Strategy::Standard);
    let whole = rewriter().successors(term, &mut fx.terms, &mut budget()).unwrap();
    assert_eq!(whole.len(), 3);
    for tick in 1..200 {
        let (mut rewriter, mut short) = (rewriter(), budget().ending_at(tick, Limit::Time));
        let cut = rewriter.successors(term, &mut fx.terms, &mut short);
        assert!(cut == Err(Limit::Time) || cut.as_ref() == Ok(&whole));
        assert_eq!(rewriter.successors(term, &mut fx.terms, &mut budget()).as_ref(), Ok(&whole));
    }
}
