//! Leftmost and rightmost rewriting (Section 8): a computation sleeps until its turn comes.
//!
//! A running state is awake if it is final, leads into one that is awake, or is an argument of
//! such a state's transition and all the arguments before it have a value. With `c -> c`, rightmost
//! rewriting of `f(a,c)` so never wakes the state of `a`, whose critical pairs stay unfound.

use super::records::Flag;
use super::store::Store;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, State, States};
use crate::completion::policy::Policy;
use crate::completion::rules::Program;

/// The policy has the strategy, and the program the orders that symbols have of their own.
pub(super) type Turns<'a> = (Policy, &'a Program);

#[inline]
pub(super) fn wake(store: &mut Store, order: Turns, state: State, agenda: &mut Agenda) {
    if !store.is_awake(state) {
        wake_all(store, order, States::from_elem(state, 1), agenda);
    }
}

/// Wakes the arguments of a transition whose turn has come.
#[inline(never)]
pub(super) fn take_turns(store: &mut Store, order: Turns, delta: Delta, agenda: &mut Agenda) {
    if store.is_awake(store.target(delta)) {
        wake_all(store, order, due(store, order, delta), agenda);
    }
}

/// A state has its first value, so the arguments after it may start.
pub(super) fn pass_turn(store: &mut Store, order: Turns, state: State, agenda: &mut Agenda) {
    for delta in Vec::from_iter(store.uses(state)) {
        take_turns(store, order, delta, agenda);
    }
}

/// The arguments in the order of evaluation, up to the first that has no value.
fn due(store: &Store, (policy, program): Turns, delta: Delta) -> States {
    let mut args = store.current_args(delta);
    program.trs.restrictions().order(policy.strategy(), store[delta].symbol()).arrange(&mut args);
    let valued = args.iter().take_while(|&&arg| store.has_value(arg)).count();
    args.truncate(valued + 1);
    args
}

#[inline(never)]
pub(super) fn wake_all(store: &mut Store, order: Turns, mut pending: States, agenda: &mut Agenda) {
    while let Some(state) = pending.pop() {
        if !store.raise(state, Flag::Awake) {
            continue;
        }
        agenda.unpark(state);
        pending.extend(store.sources(state));
        for delta in store.all_incoming(state) {
            if store[delta].is_call() {
                agenda.queue_call(delta);
            }
            pending.extend(due(store, order, delta));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::completion::fixture::Bench;
    use crate::completion::policy::{Abstraction, Policy, Values};
    use crate::term::Strategy;

    #[test]
    fn an_argument_wakes_when_those_before_it_have_a_value() {
        let policy = Policy::new(Strategy::Rightmost, Values::Shared, &Abstraction::None);
        let mut b = Bench::with("a -> v; c -> v", policy);
        let [a, c, v] = ["a", "c", "v"].map(|name| b.state(name, &[]));
        let top = b.state("f", &[a, c]);
        b.product.wake([top][..].into(), &mut b.agenda);
        assert_eq!([a, c].map(|state| b.product.is_awake(state)), [false, true]);
        b.product.deliver(v, c, &mut b.agenda);
        assert!(b.product.is_awake(a));
    }
}
