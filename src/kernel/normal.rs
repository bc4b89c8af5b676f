//! The normal forms of some rules, as an automaton. This is `@normal`, and so a part of many claims.
//!
//! The *shape* of a term is the set of the parts of left sides that it is an instance of, and it
//! follows from the shapes of its arguments. There is a state for each shape of a normal form.
//! With `f(s(X)) -> X`, the term `s(o)` has the shape {`s(X)`}, and `f` over that shape is a redex.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lazy::LazyRules;
use super::question::Bounds;
use crate::automaton::{Automaton, StateId};
use crate::id::Id;
use crate::term::{Fold, Rule, Strategy, SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// Parts of left sides that are no variables, in order.
type Patterns = Vec<TermId>;

/// The terms over an alphabet that no rule surely rewrites. Where a rule has conditions or is not
/// left-linear, the terms that only it rewrites are kept.
pub(crate) fn normal_forms(
    alphabet: &[(SymbolId, usize)],
    trs: &Trs,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    if trs.has_frozen_arguments() {
        return Ok(normal_form_bounds(alphabet, trs, terms, budget)?.upper);
    }
    let rules = trs.rules().map(|(_, rule)| rule).filter(Rule::has_regular_redexes);
    without_instances(alphabet, rules.map(|rule| rule.left()), terms, budget)
}

/// The terms that are surely normal forms, and those that may be.
pub(crate) fn normal_form_bounds(
    alphabet: &[(SymbolId, usize)],
    trs: &Trs,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Bounds<Automaton>, Limit> {
    if trs.has_frozen_arguments() {
        let rules = Arc::new(LazyRules::new(trs, Strategy::Innermost, terms));
        return rules.normal_forms(Automaton::over(alphabet), budget);
    }
    let lower =
        without_instances(alphabet, trs.rules().map(|(_, rule)| rule.left()), terms, budget)?;
    let upper = match trs.has_regular_redexes() {
        true => lower.clone(),
        false => normal_forms(alphabet, trs, terms, budget)?,
    };
    Ok(Bounds { lower, upper })
}

/// The terms that hold no instance of a left side. Each occurrence of a variable stands alone.
fn without_instances(
    alphabet: &[(SymbolId, usize)],
    left_sides: impl Iterator<Item = TermId>,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    let (mut shapes, mut fold) = (Shapes::default(), Fold::default());
    for left in left_sides {
        let own =
            terms.fold(left, &mut fold, |part, args| shapes.pattern(terms.symbol(part), args));
        shapes.left_sides.insert(own);
        budget.tick()?;
    }
    let mut known = 0;
    loop {
        let since = std::mem::replace(&mut known, shapes.all.len());
        for &symbol in alphabet {
            shapes.transitions(symbol, since, budget, |_, _| Ok(()))?;
        }
        if shapes.all.len() == known {
            break;
        }
    }
    let (mut automaton, limits) = (Growing::default(), budget.limits());
    for &symbol in alphabet {
        shapes.transitions(symbol, 0, budget, |args, shape| {
            automaton.add(symbol.0, args, shape, &limits)
        })?;
    }
    automaton.finish(known).trim(budget)
}

#[derive(Default)]
struct Shapes {
    /// The arena of the patterns, in which all variables are one.
    terms: Terms,
    by_root: FxHashMap<SymbolId, Patterns>,
    left_sides: IndexSet<TermId, FxBuildHasher>,
    all: IndexSet<Patterns, FxBuildHasher>,
}

/// The first arguments of a transition, and the patterns that they fit so far.
struct Prefix {
    args: Vec<Group>,
    fitting: Patterns,
}

/// The places in `Shapes::all` of some shapes that an argument does not tell apart.
type Group = Vec<usize>;

impl Shapes {
    fn pattern(&mut self, symbol: Option<SymbolId>, args: &[TermId]) -> TermId {
        let Some(symbol) = symbol else { return self.terms.variable(VariableId::new(0)) };
        let (known, pattern) = (self.terms.len(), self.terms.apply(symbol, args));
        if self.terms.len() > known {
            self.by_root.entry(symbol).or_default().push(pattern);
        }
        pattern
    }

    /// Visits the transitions of a symbol, at least those that read a shape from the place `since`
    /// on. Arguments are chosen from left to right, and new shapes are noted.
    fn transitions(
        &mut self,
        (symbol, arity): (SymbolId, usize),
        since: usize,
        budget: &mut Budget,
        mut visit: impl FnMut(&[Group], usize) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let fitting = self.by_root.get(&symbol).cloned().unwrap_or_default();
        let mut pending = vec![Prefix { args: Vec::new(), fitting }];
        while let Some(Prefix { args, fitting }) = pending.pop() {
            let place = args.len();
            let is_variable = |&part: &TermId| self.terms.symbol(part).is_none();
            let is_redex = |pattern: &TermId| {
                self.left_sides.contains(pattern)
                    && self.terms.args(*pattern)[place..].iter().all(is_variable)
            };
            budget.spend(fitting.len())?;
            if fitting.iter().any(is_redex) {
                continue;
            }
            if place == arity {
                visit(&args, self.all.insert_full(fitting).0)?;
                continue;
            }
            let mut groups = IndexMap::<Patterns, Group, FxBuildHasher>::default();
            let is_new = |group: &Group| group.last().is_some_and(|&last| last >= since);
            let first = if place + 1 == arity && !args.iter().any(is_new) { since } else { 0 };
            for (nth, shape) in (first..).zip(&self.all[first..]) {
                budget.spend(1 + fitting.len() / 8)?;
                let fits = |pattern: &&TermId| {
                    let part = &self.terms.args(**pattern)[place];
                    is_variable(part) || shape.binary_search(part).is_ok()
                };
                groups.entry(fitting.iter().filter(fits).copied().collect()).or_default().push(nth);
            }
            for (fitting, group) in groups.into_iter().rev() {
                pending.push(Prefix { args: [&args[..], &[group]].concat(), fitting });
            }
        }
        Ok(())
    }
}

/// The automaton so far. It has a state for each group, and a shape is a group of one.
#[derive(Default)]
struct Growing {
    automaton: Automaton,
    states: FxHashMap<Group, StateId>,
}

impl Growing {
    fn state(&mut self, group: &[usize]) -> StateId {
        if let Some(&state) = self.states.get(group) {
            return state;
        }
        let state = self.automaton.add_state();
        self.states.insert(group.into(), state);
        for &shape in group.iter().filter(|_| group.len() > 1) {
            let member = self.state(&[shape]);
            self.automaton.add_epsilon(member, state);
        }
        state
    }

    fn add(
        &mut self,
        symbol: SymbolId,
        args: &[Group],
        shape: usize,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let args = Vec::from_iter(args.iter().map(|group| self.state(group)));
        let target = self.state(&[shape]);
        self.automaton.add_transition(symbol, &args, target);
        budget.hold(self.automaton.size())
    }

    fn finish(mut self, shapes: usize) -> Automaton {
        let all = self.state(&Vec::from_iter(0..shapes));
        self.automaton.with_finals([all])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Fixture, Rewriter};

    #[test]
    fn the_bounds_lie_around_the_terms_that_plain_rewriting_leaves_alone() {
        let (mut exact, budget) = (0, &mut Budget::default());
        for seed in 0..200 {
            let (rng, mut fx) = (&mut fastrand::Rng::with_seed(seed), Fixture::default());
            let mut side = |root| {
                let leaves = ["a", "b", "X", "Y", "Z", "U", "V", "W"];
                let arg =
                    |rng: &mut _| Fixture::random(rng, &[("s", 1), ("g", 1), ("f", 2)], &leaves, 2);
                if root == "g" {
                    format!("g({}) -> a", arg(rng))
                } else {
                    format!("f({},{}) -> a", arg(rng), arg(rng))
                }
            };
            let trs = fx.trs(&["f", "f", "g"].map(&mut side).join(";"));
            let alphabet = [("a", 0), ("b", 0), ("s", 1), ("g", 1), ("f", 2)]
                .map(|(name, arity)| (fx.symbol(name, arity), arity));
            let Bounds { lower, upper } =
                normal_form_bounds(&alphabet, &trs, &fx.terms, budget).unwrap();
            let kept = normal_forms(&alphabet, &trs, &fx.terms, budget).unwrap();
            let all = Automaton::universal(&fx.signature, &alphabet.map(|(symbol, _)| symbol));
            let mut rewriter = Rewriter::new(&trs, Strategy::Standard);
            exact += usize::from(trs.has_regular_redexes());
            for term in all.smallest_terms(600, &mut fx.terms, budget).unwrap() {
                let is_normal = rewriter.is_normal(term, &fx.terms, budget).unwrap();
                let [low, high] =
                    [&lower, &upper].map(|it| it.accepts(term, &fx.terms, budget).unwrap());
                assert!(low <= is_normal && is_normal <= high, "{seed}");
                assert!(low == high || !trs.has_regular_redexes(), "{seed}");
                assert_eq!(kept.accepts(term, &fx.terms, budget), Ok(high), "{seed}");
            }
        }
        assert!((50..200).contains(&exact));
    }
}
