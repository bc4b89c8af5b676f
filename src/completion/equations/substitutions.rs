//! The substitutions θ of Definition 3.12, for one match of a side.
//!
//! If `s(X)` matches `s(q)`, `X` may stand for q, or for any state that leads to q by
//! ε-transitions. The other side may have matched under any of those.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sides::Side;
use crate::choices::count_choices;
use crate::completion::ids::{State, States};
use crate::completion::product::Product;
use crate::completion::rules::Slot;
use crate::{Budget, Limit};

/// The states that each shared variable can stand for: those that lead to all its occurrences.
pub(super) fn substitutions(
    product: &mut Product,
    side: &Side,
    states: &[State],
    budget: &mut Budget,
) -> Result<Option<Vec<States>>, Limit> {
    let mut of_slot: FxHashMap<Slot, States> = FxHashMap::default();
    for (node, slot) in side.pattern.variables() {
        product.watch(&[states[node]]);
        if side.pattern.nodes[node].matters {
            let below = leading_to(product, states[node], budget)?;
            let choices = of_slot.entry(slot).or_insert_with(|| below.iter().copied().collect());
            choices.retain(|state| below.contains(state));
            if choices.is_empty() {
                return Ok(None);
            }
        }
    }
    let mut choices: Vec<_> = side.shared.iter().filter_map(|slot| of_slot.remove(slot)).collect();
    if count_choices(&choices) > product.tuning().most_substitutions {
        choices.iter_mut().for_each(|states| states.truncate(1));
    }
    Ok(Some(choices))
}

/// The pairs ⟨q,p⟩ that lead to a state by ε-transitions, nearest first.
fn leading_to(
    product: &mut Product,
    state: State,
    budget: &mut Budget,
) -> Result<IndexSet<State, FxBuildHasher>, Limit> {
    let mut found: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([state]);
    let (mut next, most) = (0, product.tuning().most_substitutions);
    while let Some(&state) = found.get_index(next).filter(|_| next <= most) {
        budget.tick()?;
        product.watch(&[state]);
        found.extend(product.sources(state).take(most));
        next += 1;
    }
    found.retain(|&state| product.is_pair(state));
    Ok(found)
}
