//! What becomes of the product when two states merge (Definition 3.13).
//!
//! Each gains what the other had. If q1 has a value and `f(q2) -> q` waits for one, then after the
//! merge of q1 and q2 that transition has an instance to make.

use rustc_hash::FxHashMap;

use super::index::Index;
use super::irr::IrrState;
use super::records::StateKind;
use super::store::Store;
use super::turn::Turns;
use super::{news, turn};
use crate::completion::agenda::{Agenda, Task};
use crate::completion::ids::{Delta, State};

/// With shared values, ⟨q,p⟩ for each representative q.
pub(super) type ValueStates = FxHashMap<(State, IrrState), State>;

/// What the merge of two classes leaves to be done.
pub(crate) struct Merged {
    /// The transitions whose arguments have changed.
    pub moved: Vec<Delta>,
    /// The states ⟨q,p⟩ and ⟨q',p⟩ of the two computations, which must merge in turn.
    pub twins: Vec<(State, State)>,
}

pub(super) fn merge(
    store: &mut Store,
    index: &mut Index,
    value_states: &mut ValueStates,
    turns @ (policy, _): Turns,
    (kept, gone): (State, State),
    agenda: &mut Agenda,
) -> Merged {
    share(store, value_states, turns, kept, gone, agenda);
    share(store, value_states, turns, gone, kept, agenda);
    let moved: Vec<_> = store.uses(gone).collect();
    if !moved.is_empty() {
        let until = store.deltas().next_id();
        index.hash_uses(store, kept, until);
    }
    let values: Vec<_> =
        store.sources(gone).filter(|&s| store.kind(s) == StateKind::Value).collect();
    let gains_value = store.has_value(kept) != store.has_value(gone);
    store.union(kept, gone);
    if gains_value && policy.takes_turns() {
        turn::pass_turn(store, turns, kept, agenda);
    }
    let mut twins = Vec::new();
    if store.kind(kept) == StateKind::Running {
        for value in values {
            let twin = *value_states.entry((kept, store.p(value))).or_insert(value);
            twins.extend((twin != value).then_some((twin, value)));
        }
    }
    Merged { moved, twins }
}

/// Before a merge, passes the turn, the reducibility and the new values of `from` on to `to`.
fn share(
    store: &mut Store,
    value_states: &ValueStates,
    turns: Turns,
    from: State,
    to: State,
    agenda: &mut Agenda,
) {
    if store.kind(to) != StateKind::Running {
        return;
    }
    if store.is_awake(from) {
        turn::wake(store, turns, to, agenda);
    }
    if store.is_reducible(from) {
        news::mark_reducible(store, to);
    }
    let is_new = |&value: &State| !value_states.contains_key(&(to, store.p(value)));
    // A value that `to` has but is yet to deliver reaches all the uses of the class then.
    if store.values(from).iter().any(is_new) {
        store.epsilons_from(to).for_each(|e| agenda.push(Task::Forward(e)));
        store.uses(to).for_each(|delta| agenda.reactivate(delta));
    }
}
