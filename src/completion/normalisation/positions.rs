//! The abstraction by positions, after Jones and Andersen: a right side is built only once.
//!
//! `f(X) -> g(h(X))` has one state for `X`, one for `h` and one for `g`. Each critical pair of the
//! rule leads its binding into the first, and gives the last. So completion always ends.

use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};

use super::part::{Part, PartId};
use crate::completion::agenda::Agenda;
use crate::completion::ids::{PairId, State};
use crate::completion::product::{DeltaOrigin, IrrState, Product};
use crate::completion::rules::{Label, Slot, Subterm, fold_recipe};
use crate::id::Id;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Variable(Slot),
    /// A symbol, in post-order.
    Symbol(usize),
}

/// The state of each place that a critical pair has come to.
#[derive(Clone, Default)]
pub(super) struct Positions {
    states: FxHashMap<(PartId, Place), State>,
    /// The bindings that lead into the place of a variable, where the rule is not plain.
    placed: FxHashSet<(PartId, Slot, State)>,
}

impl Positions {
    /// Leads the bindings into the states of the variables of a part, and gives that of its root.
    #[inline(never)]
    pub(super) fn place(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        Part { id: part, recipe }: Part,
        bindings: &[State],
        pair: PairId,
    ) -> State {
        let Ok::<_, Infallible>(root) = fold_recipe(recipe, |index, subterm| match subterm {
            Subterm::Variable(slot) => {
                let (state, _) = self.state(product, part, Place::Variable(slot));
                let binding = product.find(bindings[slot.index()]);
                product.add_rewrite(binding, state, pair, agenda);
                if !product.program().rules[part.rule].is_plain() {
                    self.placed.insert((part, slot, binding));
                }
                Ok(state)
            }
            Subterm::Applied(symbol, args) => {
                let (state, is_new) = self.state(product, part, Place::Symbol(index));
                if is_new {
                    product.add_delta(
                        symbol,
                        args,
                        state,
                        DeltaOrigin::Normalisation(pair),
                        agenda,
                    );
                }
                Ok(state)
            }
        });
        root
    }

    /// What `place` would give, if it would add nothing. The rule must not be plain.
    pub(super) fn find(&self, product: &Product, part: Part, bindings: &[State]) -> Option<State> {
        let mut root = None;
        for (index, &label) in part.recipe.iter().enumerate() {
            root = Some(match label {
                Label::Symbol { .. } => Place::Symbol(index),
                Label::Variable(slot) => {
                    self.placed.get(&(part.id, slot, bindings[slot.index()]))?;
                    Place::Variable(slot)
                }
            });
        }
        self.states.get(&(part.id, root?)).map(|&state| product.find(state))
    }

    /// The state of a place, and whether it is new.
    fn state(&mut self, product: &mut Product, part: PartId, place: Place) -> (State, bool) {
        if let Some(&state) = self.states.get(&(part, place)) {
            return (product.find(state), false);
        }
        let on_the_left = product.program().rules[part.rule].binders.len();
        let state = match place {
            _ if !product.policy().has_right_components() => product.new_value(IrrState::other()),
            Place::Variable(slot) if slot.index() < on_the_left => product.new_pool(),
            Place::Variable(_) | Place::Symbol(_) => product.new_running(),
        };
        self.states.insert((part, place), state);
        (state, true)
    }
}
