//! The beginning of A_0, the product of the start automaton with A_IRR (Definition 3.15).
//!
//! Each start state is taken as a computation, as in `nil -> ⟨q,p_red⟩`. The supplementary
//! transitions of step 0 then give it its values, such as `nil -> ⟨q,p⟩`.

use super::automaton::Product;
use super::irr::IrrState;
use super::records::DeltaOrigin;
use crate::automaton::Automaton;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{State, States};
use crate::{Budget, Limit};

/// Gives an empty product the states and transitions of an automaton without ε-transitions.
pub(crate) fn add_start(
    product: &mut Product,
    start: &Automaton,
    is_finite: bool,
    agenda: &mut Agenda,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let runs = product.policy().runs_start(is_finite);
    for _ in start.states() {
        budget.tick()?;
        if runs {
            product.new_running()
        } else {
            product.new_value(IrrState::other())
        };
    }
    for transition in start.transitions() {
        budget.tick()?;
        let args: States = transition.args.iter().map(|&arg| State::initial(arg)).collect();
        let target = State::initial(transition.target);
        product.add_delta(transition.symbol, &args, target, DeltaOrigin::Initial, agenda);
    }
    wake_finals(product, start, agenda);
    Ok(())
}

/// The computations of the start terms themselves wait for no other, nor does that of all terms.
pub(crate) fn wake_finals(product: &mut Product, start: &Automaton, agenda: &mut Agenda) {
    let finals =
        start.finals().map(|q| product.find(State::initial(q))).chain(product.universe()).collect();
    product.wake(finals, agenda);
}
