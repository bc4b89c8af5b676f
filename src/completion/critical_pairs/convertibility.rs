//! Whether two configurations may hold convertible terms: whether their values in the model meet.
//!
//! If the model gives a and c one element and d another, then `X = a` may hold where `X` is bound to
//! a state for `c | d`, and not where it is bound to one for `d`.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::automaton::{Automaton, StateId};
use crate::completion::ids::State;
use crate::completion::product::Product;
use crate::completion::rules::{Label, Recipe};
use crate::id::Id;
use crate::{Budget, Limit};

/// Nothing if the sides may be convertible, and otherwise the states whose growth could make them.
pub(super) fn apart(
    product: &Product,
    sides: &[Recipe; 2],
    bindings: &[State],
    budget: &mut Budget,
) -> Result<Option<Vec<State>>, Limit> {
    let quotient = &product.program().conversion;
    if quotient.size == 1 {
        return Ok(None);
    }
    // The two sides, and all below their variables, as one automaton.
    let mut below: IndexSet<State, FxBuildHasher> = IndexSet::default();
    let mut automaton = Automaton::default();
    let mut copy = |state, automaton: &mut Automaton| {
        let (index, is_new) = below.insert_full(state);
        if is_new {
            automaton.add_state();
        }
        (StateId::new(index), is_new)
    };
    let slots = sides.iter().flatten().filter_map(|label| match *label {
        Label::Variable(slot) => Some(bindings[slot.index()]),
        Label::Symbol { .. } => None,
    });
    let mut pending = Vec::from_iter(slots.filter(|&state| copy(state, &mut automaton).1));
    while let Some(state) = pending.pop() {
        let (target, _) = copy(state, &mut automaton);
        let mut reach = |state, automaton: &mut Automaton| {
            let (id, is_new) = copy(state, automaton);
            pending.extend(is_new.then_some(state));
            id
        };
        for delta in product.incoming(state) {
            budget.tick()?;
            let args = product.current_args(delta).into_iter();
            let args: SmallVec<[_; 4]> = args.map(|arg| reach(arg, &mut automaton)).collect();
            automaton.add_transition(product[delta].symbol(), &args, target);
        }
        for source in product.sources(state) {
            budget.tick()?;
            let source = reach(source, &mut automaton);
            automaton.add_epsilon(source, target);
        }
    }
    let mut stack = Vec::new();
    for &label in sides.iter().flatten() {
        let state = match label {
            Label::Variable(slot) => copy(bindings[slot.index()], &mut automaton).0,
            Label::Symbol { symbol, arity } => {
                let (args, state) =
                    (stack.split_off(stack.len() - arity as usize), automaton.add_state());
                automaton.add_transition(symbol, &args, state);
                state
            }
        };
        stack.push(state);
    }
    let images = automaton.images(quotient, budget)?;
    Ok(images[stack[0]].is_disjoint(&images[stack[1]]).then(|| below.into_iter().collect()))
}
