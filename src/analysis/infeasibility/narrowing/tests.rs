use super::*;
use crate::term::Fixture;

/// The values of a checked solution, which must be the given ones. `None` if the search gives up.
fn assert_finds(manner: Manner, rules: &str, query: &str, values: Option<&[&str]>) {
    let mut fx = Fixture::default();
    let (query, trs) = (fx.conditions(query), fx.trs(rules));
    let alphabet = fx.signature.symbols().map(|f| (f, fx.signature.arity(f)));
    let trs = trs.with_alphabet(alphabet.collect());
    let mut budget = Budget::default().ending_at(2_000_000, Limit::Time);
    let turn = Narrowing::new(&trs, &query, manner).turn(&mut fx.terms, &mut budget);
    let found = match turn.unwrap() {
        Turn::Found(witness) => {
            assert_eq!(witness.solves(&query, &trs, &mut fx.terms, &mut budget), Ok(true));
            Some(Vec::from_iter(witness.substitution.iter().map(|&(_, value)| value)))
        }
        Turn::GivesUp | Turn::GoesOn => None,
    };
    assert_eq!(found, values.map(|values| values.iter().map(|text| fx.term(text)).collect()));
}

fn assert_both_find(rules: &str, query: &str, values: &[&str]) {
    assert_finds(Manner::Lazy, rules, query, Some(values));
    assert_finds(Manner::Guessing, rules, query, Some(values));
}

const ADD: &str = "add(o,Y) -> Y; add(s(X),Y) -> s(add(X,Y))";

#[test]
fn variables_are_shared_between_the_sides_and_the_conditions() {
    assert_both_find(ADD, "add(X,X) -> s(s(s(s(o))))", &["s(s(o))"]);
    assert_both_find(ADD, "add(X,Y) -> s(s(o)), add(Y,Y) <-> s(s(o))", &["s(o)", "s(o)"]);
    assert_finds(Manner::Lazy, ADD, "add(X,X) -> s(s(s(o)))", None);
}

#[test]
fn eager_narrowing_evaluates_a_call_once_for_all_its_copies() {
    let rules = "and(t,t) -> t; and(t,f) -> f; and(f,Y) -> f; both(X) -> and(X,X)";
    let query = format!("{}t{} -> t", "both(".repeat(30), ")".repeat(30));
    assert_finds(Manner::Eager, rules, &query, Some(&[]));
}

#[test]
fn loops_hide_no_solution() {
    assert_both_find("a -> a; a -> f(a); f(f(f(X))) -> b if a -> f(X)", "a -> b", &[]);
    assert_both_find("c -> d if c -> d; c -> e; e -> d", "c -> d", &[]);
}

#[test]
fn a_repeated_variable_takes_a_common_reduct() {
    assert_both_find("eq(X,X) -> t; a -> g(c); b -> g(d); d -> c", "eq(a,b) -> t", &[]);
}

#[test]
fn only_guessing_makes_a_variable_a_redex() {
    for (rules, query, value) in [
        ("c -> a; c -> b", "X -> a, X -> b", "c"),
        ("or(X,Y) -> X; or(X,Y) -> Y", "X -> s(a), X -> s(b)", "or(s(a),s(b))"),
        ("c -> a; c -> b", "X -> s(a), X -> s(b)", "s(c)"),
        ("a -> f(a)", "X -> f(X)", "a"),
    ] {
        assert_finds(Manner::Lazy, rules, query, None);
        assert_finds(Manner::Guessing, rules, query, Some(&[value]));
    }
}

#[test]
fn a_conversion_may_climb_and_a_join_may_not() {
    let rules = "p -> a; p -> b; k(X) -> X if X = b; c -> k(a)";
    assert_finds(Manner::Guessing, rules, "f(b,c) = f(a,b)", Some(&[]));
    assert_finds(Manner::Guessing, rules, "a <-> b", None);
}

#[test]
fn a_variable_that_nothing_binds_is_a_constant_if_there_is_one() {
    assert_both_find("b -> a; f(X) -> g(Y)", "f(X) -> g(Z)", &["a", "a"]);
    assert_both_find("f(X) -> g(Y)", "f(X) -> g(Z)", &["X", "Z"]);
}

#[test]
fn depth_is_no_limit() {
    let mut fx = Fixture::default();
    let (trs, mut query) = (fx.trs("a -> b"), fx.conditions("a -> b"));
    let s = fx.symbol("s", 1);
    (0..100_000).for_each(|_| query[0] = query[0].map(|side| fx.terms.apply(s, &[side])));
    let (terms, budget) = (&mut fx.terms, &mut Budget::default());
    let turn = Narrowing::new(&trs, &query, Manner::Lazy).turn(terms, budget);
    let Ok(Turn::Found(witness)) = turn else { panic!("no solution") };
    assert_eq!(witness.solves(&query, &trs, terms, budget), Ok(true));
}
