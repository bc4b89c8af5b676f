//! The sorts that a language shows by its use of symbols, and all the terms that respect them.
//!
//! `[a;b]` puts `a` and `b` in the same place, so its shape is `[(a|b)*]`. The complement of a
//! guess is taken within a shape, which is far smaller than all terms over the same symbols.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Automaton, StateId};
use crate::id::IdVec;
use crate::partition::Partition;
use crate::{Budget, Limit};

/// The well-sorted terms, for an automaton without ε-transitions. They include its own.
pub(super) fn shape(language: &Automaton, budget: &mut Budget) -> Result<Automaton, Limit> {
    let sorts = sorts(language, budget)?;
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
    let (mut sorts, mut firsts) = (Partition::new(language.states().len()), FxHashMap::default());
    for transition in language.transitions() {
        budget.tick()?;
        let first = *firsts.entry(transition.symbol).or_insert(transition);
        sorts.join(first.target, transition.target);
        first
            .args
            .iter()
            .zip(&transition.args)
            .for_each(|(&one, &other)| _ = sorts.join(one, other));
    }
    Ok(language.states().map(|state| sorts.find(state)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn a_shape_holds_the_well_sorted_terms_alone() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let list = fx.term("cons(a,cons(b,nil))");
        let shape = shape(&Automaton::from_term(&fx.terms, list), budget).unwrap();
        for (text, holds) in [("cons(b,cons(b,cons(a,nil)))", true), ("cons(nil,a)", false)] {
            let term = fx.term(text);
            assert_eq!(shape.accepts(term, &fx.terms, budget), Ok(holds), "{text}");
        }
    }
}
