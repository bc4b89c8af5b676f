//! The sorts that a language shows by its use of symbols, and all the terms that respect them.
//!
//! `[a;b]` puts `a` and `b` in the same place, so its shape is `[(a|b)*]`. The complement of a
//! guess is taken within a shape, which is far smaller than all terms over the same symbols.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Automaton, StateId};
use crate::id::IdVec;
use crate::{Budget, Limit};

/// States of one sort, in a union-find forest.
pub(super) struct Shape(IdVec<StateId, StateId>);

impl Shape {
    /// The well-sorted terms, for an automaton without ε-transitions. They include its own.
    pub(super) fn of(language: &Automaton, budget: &mut Budget) -> Result<Automaton, Limit> {
        let sorts = Self::sorts(language, budget)?;
        let mut shape = Automaton::with_states(sorts.len())
            .with_finals(language.finals().map(|state| sorts[state]));
        let mut added = FxHashSet::default();
        for transition in language.transitions().iter().filter(|t| added.insert(t.symbol)) {
            let args = Vec::from_iter(transition.args.iter().map(|&arg| sorts[arg]));
            shape.add_transition(transition.symbol, &args, sorts[transition.target]);
        }
        shape.trim(budget)
    }

    /// For each state, the first of its sort. All transitions of a symbol have the same sorts.
    pub(super) fn sorts(
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<IdVec<StateId, StateId>, Limit> {
        let (mut shape, mut firsts) = (Self(language.states().collect()), FxHashMap::default());
        for transition in language.transitions() {
            budget.tick()?;
            let first = *firsts.entry(transition.symbol).or_insert(transition);
            shape.join(first.target, transition.target);
            first
                .args
                .iter()
                .zip(&transition.args)
                .for_each(|(&one, &other)| shape.join(one, other));
        }
        Ok(language.states().map(|state| shape.first(state)).collect())
    }

    fn first(&mut self, mut state: StateId) -> StateId {
        while self.0[state] != state {
            self.0[state] = self.0[self.0[state]];
            state = self.0[state];
        }
        state
    }

    fn join(&mut self, one: StateId, other: StateId) {
        let (one, other) = (self.first(one), self.first(other));
        self.0[one.max(other)] = one.min(other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn a_shape_holds_the_well_sorted_terms_alone() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let list = fx.term("cons(a,cons(b,nil))");
        let shape = Shape::of(&Automaton::from_term(&fx.terms, list), budget).unwrap();
        for (text, holds) in [("cons(b,cons(b,cons(a,nil)))", true), ("cons(nil,a)", false)] {
            let term = fx.term(text);
            assert_eq!(shape.accepts(term, &fx.terms, budget), Ok(holds), "{text}");
        }
    }
}
