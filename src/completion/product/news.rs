//! How a change to one state travels upwards, to the states and the matches above it.
//!
//! If a match of `f(g(X))` at `f(q1) -> q` looked into q1, and q1 gains `g(q2) -> q1`, then
//! `f(q1) -> q` is matched again. What no match looked into is left alone.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::records::{Flag, StateKind};
use super::store::Store;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{State, States};
use crate::{Budget, Limit};

/// Notes that a running state accepts a reducible term, as then do all above it (Remark 2.33).
#[inline(always)]
pub(super) fn mark_reducible(store: &mut Store, state: State) {
    if !store.is_reducible(state) {
        spread_reducible(store, state);
    }
}

#[inline(never)]
fn spread_reducible(store: &mut Store, mut state: State) {
    // A new right side is a chain: each state is read once, or leads to one other.
    while store.kind(state) == StateKind::Running && !store.is_reducible(state) {
        let Some(above) = store.only_above(state) else { return spread_widely(store, state) };
        store.raise(state, Flag::Reducible);
        store.grow(state);
        state = above;
    }
}

#[inline(never)]
fn spread_widely(store: &mut Store, state: State) {
    let mut pending = States::from_elem(state, 1);
    while let Some(state) = pending.pop() {
        if store.kind(state) == StateKind::Running && store.raise(state, Flag::Reducible) {
            store.grow(state);
            let above =
                store.uses(state).map(|delta| store.target(delta)).chain(store.targets(state));
            pending.extend(above.filter(|&above| !store.is_reducible(above)));
        }
    }
}

/// Queues the matches that may have changed: those that start within the depth of a pattern
/// above a state that has grown. The walk passes only through inspected states.
#[inline(never)]
pub(super) fn queue_above_grown(
    store: &Store,
    agenda: &mut Agenda,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut seen = FxHashSet::default();
    let mut pending: VecDeque<_> = store.grown().iter().map(|&s| (store.find(s), 1)).collect();
    while let Some((state, height)) = pending.pop_front() {
        budget.tick()?;
        if !store.traits(state).has(Flag::Inspected) || !seen.insert(state) {
            continue;
        }
        store.targets(state).for_each(|target| pending.push_front((target, height)));
        for delta in store.all_uses(state) {
            budget.tick()?;
            let data = &store[delta];
            if data.is_call() {
                agenda.queue_call(delta);
            }
            agenda.queue_for_equations(delta, data.symbol());
            if agenda.extent().passes(data.symbol(), height) {
                pending.push_back((store.target(delta), height + 1));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::completion::fixture::Bench;

    #[test]
    fn a_call_is_matched_again_only_if_a_match_looked_into_what_grew() {
        for is_watched in [false, true] {
            let mut b = Bench::new("f(X) -> X");
            let [one, other] = ["a", "b"].map(|name| b.state(name, &[]));
            let call = b.call("f", &[one]);
            b.agenda.finish_call();
            b.product.watch(is_watched.then_some(one).as_slice());
            b.rewrite(other, one);
            b.product.queue_stale_matches(&mut b.agenda, &mut b.budget).unwrap();
            assert_eq!(b.agenda.call(), is_watched.then_some(call));
        }
    }
}
