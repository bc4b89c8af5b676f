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

/// With more substitutions than this for one match, variables take only their nearest states. Their
/// number is a power of the variables'; this is eight states for each of three. To miss a merge
/// is sound.
const MOST_SUBSTITUTIONS: usize = 512;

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
    if count_choices(&choices) > MOST_SUBSTITUTIONS {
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
    let mut next = 0;
    while let Some(&state) = found.get_index(next).filter(|_| next <= MOST_SUBSTITUTIONS) {
        budget.tick()?;
        product.watch(&[state]);
        found.extend(product.sources(state).take(MOST_SUBSTITUTIONS));
        next += 1;
    }
    found.retain(|&state| product.is_pair(state));
    Ok(found)
}
