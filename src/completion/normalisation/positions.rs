//! The abstraction by positions, after Jones and Andersen: a right side is built only once.
//!
//! `f(X) -> g(h(X))` has one state for `X`, one for `h` and one for `g`. Each critical pair of the
//! rule leads its binding into the first, and gives the last. So completion always ends.

use rustc_hash::FxHashMap;

use crate::completion::agenda::Agenda;
use crate::completion::ids::{PairId, State, States};
use crate::completion::product::{DeltaOrigin, IrrState, Product};
use crate::completion::rules::{Label, Slot};
use crate::id::Id;
use crate::term::RuleId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Variable(Slot),
    /// A symbol of the right side, in post-order.
    Symbol(usize),
}

/// The state of each place that a critical pair has come to.
#[derive(Clone, Default)]
pub(super) struct Positions {
    states: FxHashMap<(RuleId, Place), State>,
}

impl Positions {
    /// Leads the bindings into the states of the rule's variables, and gives that of its right side.
    pub(super) fn place(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        (rule, right): (RuleId, &[Label]),
        bindings: &[State],
        pair: PairId,
    ) -> State {
        let mut stack = States::new();
        for (index, &label) in right.iter().enumerate() {
            let state = match label {
                Label::Variable(slot) => {
                    let (state, _) = self.state(product, rule, Place::Variable(slot));
                    product.add_rewrite(product.find(bindings[slot.index()]), state, pair, agenda);
                    state
                }
                Label::Symbol { symbol, arity } => {
                    let args: States = stack.drain(stack.len() - arity as usize..).collect();
                    let (state, is_new) = self.state(product, rule, Place::Symbol(index));
                    if is_new {
                        let origin = DeltaOrigin::Normalisation(pair);
                        product.add_delta(symbol, &args, state, origin, agenda);
                    }
                    state
                }
            };
            stack.push(state);
        }
        stack[0]
    }

    /// The state of a place, and whether it is new.
    fn state(&mut self, product: &mut Product, rule: RuleId, place: Place) -> (State, bool) {
        if let Some(&state) = self.states.get(&(rule, place)) {
            return (product.find(state), false);
        }
        let state = match place {
            _ if !product.policy().has_right_components() => product.new_value(IrrState::other()),
            Place::Variable(_) => product.new_pool(),
            Place::Symbol(_) => product.new_running(),
        };
        self.states.insert((rule, place), state);
        (state, true)
    }
}
