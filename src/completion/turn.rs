//! Leftmost and rightmost rewriting: a computation sleeps until its turn comes.
//!
//! A running state is awake if it is final, leads into one that is awake, or is an argument of
//! such a state's transition and all the arguments before it have a value.

use super::product::{Delta, State, States};
use super::{Completion, initial};
use crate::term::Strategy;

impl Completion {
    pub(super) fn wake_finals(&mut self) {
        self.wake_all(self.start.finals().map(|q| self.product.find(initial(q))).collect());
    }

    #[inline]
    pub(super) fn wake(&mut self, state: State) {
        if !self.product.states[state].awake {
            self.wake_all(States::from_elem(state, 1));
        }
    }

    /// Wakes the arguments of a transition whose turn has come.
    #[inline]
    pub(super) fn take_turns(&mut self, delta: Delta) {
        if self.is_ordered() && self.product.states[self.product.target(delta)].awake {
            self.wake_all(self.due(delta));
        }
    }

    /// A state has its first value, so the arguments after it may start.
    pub(super) fn pass_turn(&mut self, state: State) {
        if self.is_ordered() {
            Vec::from_iter(self.product.uses(state))
                .into_iter()
                .for_each(|delta| self.take_turns(delta));
        }
    }

    /// The arguments in the order of evaluation, up to the first that has no value.
    fn due(&self, delta: Delta) -> States {
        let mut args = self.product.current_args(delta);
        if self.strategy == Strategy::Rightmost {
            args.reverse();
        }
        let valued = args.iter().take_while(|&&arg| self.product.has_value(arg)).count();
        args.truncate(valued + 1);
        args
    }

    fn wake_all(&mut self, mut pending: States) {
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut self.product.states[state].awake, true) {
                continue;
            }
            self.agenda.deferred.extend(self.agenda.parked.remove(&state).unwrap_or_default());
            pending.extend(self.product.sources(state));
            let mut incoming = self.product.lists.walk(self.product.states[state].incoming);
            while let Some(delta) = self.product.lists.next(&mut incoming) {
                self.queue_for_rules(delta);
                pending.extend(self.due(delta));
            }
        }
    }
}
