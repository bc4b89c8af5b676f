//! What makes a step end, with split values.
//!
//! From `s(q) -> q` and `o -> q`, each value of q builds the next, for ever. So a state takes the
//! values that were built in this step during one round only. Later ones wait for the next step.
//!
//! One more value can also multiply the instances of a wide transition. Once those are thousands,
//! its arguments take no further value in this step, which so stays short.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::completion::agenda::{Agenda, Round};
use crate::completion::ids::{Delta, State};
use crate::completion::product::{Product, Store};
use crate::id::{Id, IdVec};

#[derive(Clone)]
pub(super) struct Throttle {
    /// Which states of the start automaton accept finitely many terms. Step 0 unfolds those whole.
    finite: Arc<IdVec<StateId, bool>>,
    /// The round in which each state took a value of this step. Most are never asked for theirs, so
    /// those for which it was their first value wait in `unfiled`.
    rounds: FxHashMap<State, Round>,
    unfiled: Vec<(State, Round)>,
    last_round: Round,
    /// The round in which each state was last found to be crowded.
    crowded: FxHashMap<State, Round>,
}

impl Throttle {
    pub(super) fn new(finite: IdVec<StateId, bool>) -> Self {
        let (rounds, unfiled, last_round, crowded) = Default::default();
        Self { finite: Arc::new(finite), rounds, unfiled, last_round, crowded }
    }

    /// Notes that an argument of a transition has gained a value. Step 0 and the restoring of a
    /// snapshot must pass on all that they have.
    #[inline]
    pub(super) fn weigh(&mut self, product: &Product, agenda: &Agenda, delta: Delta) {
        let (wide, most) = (product.tuning().wide, product.tuning().most_instances);
        if product.args(delta).len() >= wide && agenda.has_begun_a_step() {
            let args = product.current_args(delta);
            let counts = args.iter().map(|&arg| product.count_delivered(arg, most).max(1));
            if counts.fold(1, usize::saturating_mul) >= most {
                self.crowded.extend(args.iter().map(|&arg| (arg, agenda.round())));
            }
        }
    }

    /// Whether `state` may take `value` in this round. A yes is recorded as a delivery.
    #[inline]
    pub(super) fn admits(
        &mut self,
        store: &Store,
        agenda: &Agenda,
        value: State,
        state: State,
    ) -> bool {
        if self.crowded.get(&state).is_some_and(|&round| agenda.is_of_this_step(round)) {
            return false;
        }
        let is_exempt = match store.marks().last() {
            Some(last_step) => value < last_step.states,
            None => self.finite.get(StateId::new(state.index())) == Some(&true),
        };
        if is_exempt {
            return true;
        }
        if !agenda.is_of_this_step(std::mem::replace(&mut self.last_round, agenda.round())) {
            self.rounds = FxHashMap::default();
            self.unfiled.clear();
        }
        if !store.has_value(state) {
            self.unfiled.push((state, agenda.round()));
            return true;
        }
        self.rounds.extend(self.unfiled.drain(..));
        *self.rounds.entry(state).or_insert(agenda.round()) == agenda.round()
    }
}
