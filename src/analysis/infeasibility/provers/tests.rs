//! The searches on typical problems, and on random ones against rewriting among small terms.

use fastrand::Rng;
use indexmap::IndexSet;

use super::portfolio::{Plan, Portfolio};
use super::{PLANS, arithmetic, clash, confluence, models};
use crate::Budget;
use crate::id::Id;
use crate::kernel::refutation::Refutation;
use crate::kernel::refutation::system::{Condition, Rule, Symbol, System, Term, Variable};
use crate::term::Fixture;

const LE: &str = "le(o,Y) -> t; le(s(X),o) -> f; le(s(X),s(Y)) -> le(X,Y)";
/// Those of the symbols of a random problem.
const ARITIES: [usize; 5] = [0, 0, 1, 1, 2];

fn search(plan: Plan, system: &System, ticks: u64) -> Option<Refutation> {
    let run = |budget: &mut _| Portfolio::new(plan(system, budget)?).advance(ticks / 4, budget);
    Budget::default().attempt(ticks, run).unwrap().flatten()
}

fn passes(refutation: &Refutation, system: &System) -> bool {
    refutation.holds(system.clone(), &mut Budget::default()).unwrap()
}

#[test]
fn each_search_proves_the_problems_that_it_is_for() {
    let min = format!(
        "{LE}; min(c(X,n)) -> X; min(c(X,L)) -> X if min(L) -> Y, le(X,Y) -> t; \
         min(c(X,L)) -> Y if min(L) -> Y, le(X,Y) -> f"
    );
    let wide = format!("{LE}; r(X,X,Y,Y,Z,Z) -> r(Y,Z,X,X,Y,U) if le(X,Y) <-> t");
    let gcd = format!(
        "{LE}; m(X,o) -> X; m(s(X),s(Y)) -> m(X,Y); g(X,X) -> X; \
         g(X,Y) -> g(m(X,Y),Y) if le(s(Y),X) -> t; g(X,Y) -> g(Y,X) if le(Y,X) -> f"
    );
    let problems: [(Plan, &str, &str); 12] = [
        (confluence::plan, LE, "le(s(s(X)),s(s(Y))) -> t, le(s(X),s(Y)) -> f"),
        (arithmetic::plan, &gcd, "le(s(X),Y) -> t, le(s(Y),X) -> t"),
        (clash::plan, LE, "le(s(X),o) -> t"),
        (clash::plan, "a -> b if c -> d; c -> d if a -> e", "a -> b"),
        (confluence::plan, &min, "min(L) -> Y, le(X,Y) -> t, min(L) -> Z, le(X,Z) -> f"),
        (confluence::plan, &wide, "le(X,Y) = t, le(X,Y) = f"),
        (models::plan, "a -> b; a -> c", "b <-> c"),
        (models::plan, "e(o) -> t; e(s(X)) -> t if e(X) = f; e(s(X)) -> f if e(X) = t", "t = f"),
        (models::plan, "f(X,X) -> g(X)", "g(X) -> f(Y,Z)"),
        (arithmetic::plan, LE, "le(s(X),X) -> t"),
        (arithmetic::plan, "f(s(X)) -> X; s(X) -> X", "X -> s(X)"),
        (
            arithmetic::plan,
            "f(g(X)) -> g(f(f(X))); f(h(X)) -> h(h(f(X))); f(X) -> X; g(X) -> X",
            "f(X) -> f(h(X))",
        ),
    ];
    for (plan, rules, text) in problems {
        let (mut fixture, mut budget) = (Fixture::default(), Budget::default());
        let (trs, query) = (fixture.trs(rules), fixture.conditions(text));
        let system = System::new(&trs, &query, &fixture.terms, &mut budget).unwrap().unwrap();
        let found = search(plan, &system, 4_000_000).expect(text);
        assert_eq!(found.refutes(&trs, &query, &fixture.terms, &mut budget), Ok(true), "{text}");
    }
}

fn term(random: &mut Rng, depth: usize) -> Term {
    if random.u8(..5) < 2 {
        return Term::Variable(Variable::new(random.usize(..3) / 2));
    }
    call(random, depth)
}

fn call(random: &mut Rng, depth: usize) -> Term {
    let symbol = random.usize(..if depth == 0 { 2 } else { ARITIES.len() });
    let args = (0..ARITIES[symbol]).map(|_| term(random, depth - 1));
    Term::Apply(Symbol::new(symbol), args.collect())
}

fn conditions(random: &mut Rng, count: usize) -> Vec<Condition> {
    let condition = |_| {
        let (left, right) = (term(random, 2), term(random, 1));
        Condition { left, right, is_conversion: random.u8(..6) == 0 }
    };
    (0..count).map(condition).collect()
}

fn rule(random: &mut Rng) -> Rule {
    let count = random.usize(..5) / 2;
    Rule { left: call(random, 2), right: term(random, 1), conditions: conditions(random, count) }
}

/// The derivations that stay among the ground terms of at most three positions.
struct Small {
    terms: IndexSet<Term>,
    /// Each term's reducts, and the terms that it is convertible to, as sets of bits.
    related: [Vec<u64>; 2],
}

impl Small {
    fn new(rules: &[Rule]) -> Self {
        let mut random = Rng::with_seed(0);
        let terms = (0..2_000).map(|_| call(&mut random, 2));
        let is_small = |it: &Term| it.variables().count() == 0 && it.subterms().count() <= 3;
        let terms = IndexSet::from_iter(terms.filter(is_small));
        let identity = Vec::from_iter((0..terms.len()).map(|term| 1 << term));
        let mut small = Self { terms, related: [identity.clone(), identity] };
        let mut before = None;
        while before.replace(small.related.clone()).as_ref() != Some(&small.related) {
            let mut steps = small.steps_in_arguments();
            for rule in rules {
                let sides = [&rule.left, &rule.right];
                steps
                    .extend(small.solutions(&rule.conditions).filter_map(|it| small.at(sides, it)));
            }
            for [from, to] in steps {
                for (kind, from, to) in [(0, from, to), (1, from, to), (1, to, from)] {
                    let further = small.related[kind][to];
                    let sources = small.related[kind].iter_mut().filter(|it| **it >> from & 1 == 1);
                    sources.for_each(|it| *it |= further);
                }
            }
        }
        small
    }

    fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let count = self.terms.len();
        (0..count * count).map(move |nth| [nth / count, nth % count])
    }

    fn steps_in_arguments(&self) -> Vec<[usize; 2]> {
        let reaches = |(from, to): (&Term, &Term)| self.holds([from, to], false, [0, 0]);
        let is_step = |pair: &[usize; 2]| {
            let [from, to] = pair.map(|it| &self.terms[it]);
            from.root() == to.root() && from.args().iter().zip(to.args()).all(reaches)
        };
        self.pairs().filter(is_step).collect()
    }

    fn at(&self, [left, right]: [&Term; 2], values: [usize; 2]) -> Option<[usize; 2]> {
        let image = |term: &Term| Some(self.terms[values[term.variable()?.index()]].clone());
        let place = |side: &Term| self.terms.get_index_of(&side.replace(&image));
        Some([place(left)?, place(right)?])
    }

    fn holds(&self, sides: [&Term; 2], is_conversion: bool, values: [usize; 2]) -> bool {
        let related = &self.related[usize::from(is_conversion)];
        self.at(sides, values).is_some_and(|[from, to]| related[from] >> to & 1 == 1)
    }

    fn solutions(&self, conditions: &[Condition]) -> impl Iterator<Item = [usize; 2]> {
        self.pairs().filter(|&values| {
            conditions.iter().all(|it| self.holds(it.sides(), it.is_conversion, values))
        })
    }
}

fn is_feasible(system: &System) -> bool {
    Small::new(&system.rules).solutions(&system.query).next().is_some()
}

/// The same proof with one digit changed, if that still reads as a proof.
fn mutant(refutation: &Refutation, random: &mut Rng) -> Option<Refutation> {
    let mut text = serde_json::to_vec(refutation).unwrap();
    let place =
        random.choice(Vec::from_iter((0..text.len()).filter(|&it| text[it].is_ascii_digit())));
    text[place?] = random.u8(b'0'..b'4');
    serde_json::from_slice(&text).ok()
}

#[test]
fn random_proofs_pass_and_none_passes_for_a_feasible_problem_nearby() {
    let cases = std::env::var("INMOST_SEEDS").map_or(150, |it| it.parse().unwrap());
    let (mut proved, mut tempted) = ([0; PLANS.len()], 0);
    for seed in 0..cases {
        let random = &mut Rng::with_seed(seed);
        let rules = (0..random.usize(1..4)).map(|_| rule(random)).collect();
        let count = random.usize(1..3);
        let origins = vec![None; ARITIES.len()].into();
        let system = System { origins, rules, query: conditions(random, count) };
        let found = PLANS.map(|(_, plan, _)| search(plan, &system, 12_000));
        if found.iter().all(Option::is_none) {
            continue;
        }
        assert!(!is_feasible(&system), "{seed}: {found:?}");
        let mut nearby = [system.clone(), system.asking(conditions(random, count))];
        nearby[0].rules.push(rule(random));
        let nearby = Vec::from_iter(nearby.into_iter().filter(is_feasible));
        for (refutation, count) in found.iter().zip(&mut proved) {
            let Some(refutation) = refutation else { continue };
            assert!(passes(refutation, &system), "{seed}: {refutation:?}");
            *count += 1;
            let mutants = (0..8).filter_map(|_| mutant(refutation, random));
            for refutation in mutants.chain([refutation.clone()]) {
                tempted += nearby.len();
                assert!(!nearby.iter().any(|it| passes(&refutation, it)), "{seed}: {refutation:?}");
            }
        }
    }
    assert!(proved.iter().all(|&count| count >= 10) && tempted > 200, "{proved:?} {tempted}");
}
