//! What makes a step end, with split values.
//!
//! From `s(q) -> q` and `o -> q`, each value of q builds the next, for ever. So a state takes the
//! values that were built in this step during one round only. Later ones wait for the next step.

use crate::automaton::StateId;
use crate::completion::agenda::{Agenda, Round};
use crate::completion::ids::State;
use crate::completion::product::Store;
use crate::id::{Id, IdVec};

#[derive(Clone)]
pub(super) struct Throttle {
    /// Which states of the start automaton accept finitely many terms. Step 0 unfolds those whole.
    finite: IdVec<StateId, bool>,
    /// For each state, the last round in which a value built in the same step arrived.
    rounds: Vec<Round>,
}

impl Throttle {
    pub(super) fn new(finite: IdVec<StateId, bool>) -> Self {
        Self { finite, rounds: Vec::new() }
    }

    /// Whether `state` may take `value` in the round that is under way.
    #[inline]
    pub(super) fn admits(
        &mut self,
        store: &Store,
        agenda: &Agenda,
        value: State,
        state: State,
    ) -> bool {
        let is_exempt = match store.marks().last() {
            Some(last_step) => value < last_step.states,
            None => self.finite.get(StateId::new(state.index())) == Some(&true),
        };
        if is_exempt {
            return true;
        }
        if state.index() >= self.rounds.len() {
            self.rounds.resize((state.index() + 1).next_power_of_two(), Round::default());
        }
        let round = &mut self.rounds[state.index()];
        if !agenda.is_of_this_step(*round) {
            *round = agenda.round();
        }
        *round == agenda.round()
    }
}
