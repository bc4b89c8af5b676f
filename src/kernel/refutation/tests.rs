//! Each checker passes a true proof, and refuses one that lacks a single side condition.

use super::arithmetic::{Function, Interpretation, Trend};
use super::confluence::overlaps;
use super::model::Model;
use super::system::{Symbol, System};
use super::{Argument, Exclusion, Refutation, Stage, Weights};
use crate::Budget;
use crate::id::Id;
use crate::term::Fixture;

fn system(rules: &str, query: &str) -> Option<System> {
    let mut fixture = Fixture::default();
    let (trs, query) = (fixture.trs(rules), fixture.conditions(query));
    System::new(&trs, &query, &fixture.terms, &mut Budget::default()).unwrap()
}

fn proves(rules: &str, query: &str, stages: &[Stage], argument: &Argument) -> bool {
    let refutation = Refutation { stages: stages.to_vec(), argument: argument.clone() };
    refutation.holds(system(rules, query).unwrap(), &mut Budget::default()).unwrap()
}

#[test]
fn a_clash_minds_steps_below_the_root_and_rules_that_give_a_variable() {
    let clashes = |rules, query| proves(rules, query, &[], &Argument::Clash(0));
    assert!(clashes("le(o,Y) -> t; le(s(X),o) -> f", "le(s(X),o) -> t"));
    assert!(!clashes("le(o,Y) -> t; s(X) -> o", "le(s(X),o) -> t"));
    assert!(!clashes("a -> g(t); g(X) -> X", "a -> t"));
    assert!(!clashes("a -> b; c -> b", "a = c"));
    assert!(!clashes("a -> b; c -> b", "a <-> c"));
    assert!(!clashes("a -> b", ""));
}

#[test]
fn a_model_needs_a_preorder_that_its_functions_preserve() {
    let model = |order: &[&[u8]], tables: &[&[usize]]| {
        let order = order.iter().map(|row| row.iter().map(|&it| it == 1).collect()).collect();
        Argument::Model(Model { order, tables: tables.iter().map(|it| it.to_vec()).collect() })
    };
    let descent = model(&[&[1, 0], &[1, 1]], &[&[1], &[0], &[0, 1]]);
    assert!(proves("a -> b", "f(b) -> f(a)", &[], &descent));
    assert!(!proves("a -> b", "f(b) = f(a)", &[], &descent));
    assert!(!proves("a -> b; b -> a if b = a", "f(b) -> f(a)", &[], &descent));
    assert!(!proves("a -> b; b -> X", "f(b) -> f(a)", &[], &descent));
    let not_monotone = model(&[&[1, 0], &[1, 1]], &[&[1], &[0], &[1, 0]]);
    assert!(!proves("a -> b", "f(a) -> f(b)", &[], &not_monotone));
    let not_transitive = model(&[&[1, 1, 0], &[0, 1, 1], &[0, 0, 1]], &[&[0], &[1], &[2]]);
    assert!(!proves("a -> b; b -> c", "a -> c", &[], &not_transitive));
    for malformed in [model(&[&[0]], &[]), model(&[], &[]), model(&[&[1, 1]], &[])] {
        assert!(!proves("", "X -> X", &[], &malformed));
    }
    for tables in [&[][..], &[&[][..]], &[&[1]]] {
        assert!(!proves("", "a -> a", &[], &model(&[&[1]], tables)));
    }
}

#[test]
fn arithmetic_needs_natural_values_and_functions_that_preserve_its_order() {
    let linear = |it: &[i8]| Function { pieces: Vec::new(), otherwise: it.to_vec() };
    let monus = Function { pieces: vec![(vec![0, 1, -1], vec![0, 1, -1])], otherwise: vec![0; 3] };
    let with = |trend, minus: &Function| {
        let functions = vec![minus.clone(), linear(&[1, 1]), linear(&[0])];
        Argument::Arithmetic(Interpretation { trend, has_recursion: false, functions })
    };
    let (rules, query) = ("m(s(X),s(Y)) -> m(X,Y); m(X,o) -> X", "m(X,X) -> s(Y)");
    assert!(proves(rules, query, &[], &with(Trend::Keeps, &monus)));
    assert!(!proves(rules, "m(X,Y) -> s(Y)", &[], &with(Trend::Keeps, &monus)));
    assert!(!proves(rules, query, &[], &with(Trend::Keeps, &linear(&[0, 1, -1]))));
    assert!(!proves(rules, query, &[], &with(Trend::Keeps, &linear(&[0]))));
    // m(s(o),s(o)) reaches m(s(o),o) and then s(o), though no rule raises a value.
    let rules = format!("{rules}; s(X) -> X");
    assert!(!proves(&rules, query, &[], &with(Trend::NeverRaises, &monus)));
    let size = with(Trend::NeverRaises, &linear(&[0, 1, 1]));
    assert!(proves(&rules, "X -> s(X)", &[], &size));
    assert!(!proves(&rules, "X = s(X)", &[], &size));
}

#[test]
fn a_symbol_goes_without_a_formula_only_if_no_call_has_two_ways_on() {
    let exists = |rules: &str, trend| {
        let linears = [vec![1, 1], vec![0]].into_iter();
        let functions = linears.map(|otherwise| Function { pieces: Vec::new(), otherwise });
        let interpretation =
            Interpretation { trend, has_recursion: true, functions: functions.collect() };
        let rules = format!("s(o) -> s(o); {rules}");
        proves(&rules, "X -> o, X -> s(o)", &[], &Argument::Arithmetic(interpretation))
    };
    let parity = "e(o) -> s(o); e(s(X)) -> d(X); d(o) -> o; d(s(X)) -> e(X); l(X) -> l(s(X))";
    assert!(exists(parity, Trend::Keeps));
    assert!(!exists(parity, Trend::NeverRaises));
    for rules in [
        "f(X) -> o; f(s(X)) -> X",
        "f(X) -> Y",
        "f(X) -> g(Y); g(X) -> X",
        "f(X) -> g(X); f(o) -> s(o); g(X) -> X",
        "f(X) -> g(X); f(X) -> h(X); g(X) -> o; h(X) -> s(o)",
        "f(X) -> s(f(X))",
        "f(X) -> s(o); o -> f(o)",
    ] {
        assert!(!exists(rules, Trend::Keeps), "{rules}");
    }
}

#[test]
fn evaluation_heeds_conditions_and_ends() {
    let refutes = |rules, query| proves(rules, query, &[], &Argument::Confluence(vec![]));
    let rules =
        "p(X) -> Y if X -> s(Y); d(X) -> d(c(X,X)); l(X) -> s(l(X)); w(X) -> o if w(X) -> o";
    assert!(refutes(rules, "p(s(s(X))) -> o"));
    for query in ["p(s(X)) -> o", "p(X) -> o", "d(o) -> o", "l(o) -> s(X)", "w(o) -> s(o)"] {
        assert!(!refutes(rules, query), "{query}");
    }
}

#[test]
fn confluence_needs_each_condition_of_its_theorem() {
    let is_confluent = |rules: &str| {
        let query = "X -> yes, X -> no";
        let found = overlaps(&system(rules, query).unwrap(), &mut Budget::default()).unwrap();
        let exclusions = vec![Exclusion::Constructors; found.map_or(0, |it| it.len())];
        proves(rules, query, &[], &Argument::Confluence(exclusions))
    };
    assert!(is_confluent("or(t,X) -> t; or(X,t) -> t"));
    assert!(is_confluent("f(X) -> yes if g(X) -> s(Y); f(X) -> no if g(X) -> o; g(X) -> X"));
    let feasible = [
        "f(X,X) -> yes; f(X,g(X)) -> no; c -> g(c)",
        "f(a) -> yes; a -> b; f(b) -> no",
        "f(f(X)) -> yes; g(f(yes)) -> no; g(yes) -> yes",
        "a -> X",
        "a -> X if g(X) -> t; g(X) -> t",
        "f(X) -> yes if X -> a; a -> b; f(X) -> no if X -> b",
        "f(X,Y) -> yes if X -> Y; a -> b; f(X,Y) -> no if X -> b, Y -> b",
        "f(X) -> yes if g(X) -> p(Y); f(X) -> no if g(X) -> p(Z); g(X) -> p(X)",
    ];
    feasible.iter().for_each(|rules| assert!(!is_confluent(rules), "{rules}"));
    // These have no overlap, and are refused for the shape of a condition alone.
    let unstable = ["X -> f(Y)", "X -> p(Y,Y)", "a -> X", "X -> f(a)", "X <-> a", "X = a"];
    unstable.iter().for_each(|it| assert!(!is_confluent(&format!("f(X) -> a if {it}")), "{it}"));
    assert!(!proves("a -> yes; a -> no", "a -> yes, a -> no", &[], &Argument::Confluence(vec![])));
    // Only constructors are injective.
    assert!(proves("", "f(yes) -> f(no)", &[], &Argument::Confluence(vec![])));
    assert!(!proves("f(X) -> a", "f(yes) <-> f(no)", &[], &Argument::Confluence(vec![])));
}

#[test]
fn a_stage_applies_only_where_it_keeps_a_query_feasible() {
    let rules_left = |rules, query, stage: &Stage| {
        let next = stage.apply(&system(rules, query).unwrap(), &mut Budget::default());
        next.unwrap().map(|it| it.rules.len())
    };
    assert_eq!(rules_left("a -> b; c -> d", "a -> X, X -> d", &Stage::Usable), Some(1));
    assert_eq!(rules_left("a -> b if c -> d; c -> d", "a -> b", &Stage::Usable), Some(2));
    for (rules, query) in [("c -> d", "X -> d"), ("c -> a", "a = d"), ("a -> X", "a -> d")] {
        assert_eq!(rules_left(rules, query, &Stage::Usable), None);
    }
    let first = || [Symbol::new(0)].into();
    assert_eq!(rules_left("f(X) -> f(a); f(X) -> X", "", &Stage::Collapse(first())), Some(1));
    let removal = Stage::Removal(0, Refutation { stages: vec![], argument: Argument::Clash(0) });
    assert_eq!(rules_left("a -> b if a -> b", "", &removal), Some(0));
    assert_eq!(rules_left("a -> b if c -> d; c -> d", "", &removal), None);
    let weights = Stage::Weights(Weights { counted: first(), is_reversed: false });
    assert_eq!(rules_left("f(X) -> X; a -> b", "f(X) -> f(g(X))", &weights), Some(1));
    for (rules, query) in [
        ("f(X) -> X", "f(a) -> a"),
        ("f(X) -> X", "X -> a"),
        ("f(X) -> X", "a = f(a)"),
        ("f(X) -> X; g(X) -> p(X,X)", "a -> b"),
        ("f(X) -> X; a -> b if f(c) -> c", "a -> b"),
    ] {
        assert_eq!(rules_left(rules, query, &weights), None, "{rules} {query}");
    }
    assert_eq!(rules_left("", "a -> b", &Stage::Conditions(vec![1])), None);
}

#[test]
fn a_deep_term_is_not_taken_on() {
    let tower = |height| format!("{}a{} -> b", "s(".repeat(height), ")".repeat(height));
    assert!(proves("", &tower(200), &[], &Argument::Clash(0)));
    assert_eq!(system("", &tower(201)), None);
}
