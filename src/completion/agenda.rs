//! What has changed, and is not yet dealt with.
//!
//! The paper looks at the whole automaton in each step. Here the product reports each change to
//! the agenda, and the other parts look only at what it holds: semi-naive evaluation. When
//! `f(q) -> q'` is added, it becomes a task to build its supplementary transitions, and is queued
//! for the equations if one of them has a side `f(…)`.
//!
//! A transition is in each queue once at most. An item leaves its queue only when it is done, so
//! work that a limit cuts short is taken up again.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::ids::{Delta, Epsilon, State};
use super::rules::Extent;
use super::trail::Trailed;
use crate::id::IdVec;
use crate::term::SymbolId;

/// Work towards the supplementary transitions. A task that is cut short can be done again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    /// Instantiate a transition with all the values of its arguments.
    Activate(Delta),
    /// Pass on a value that has entered a running state.
    Deliver(Epsilon),
    /// Pass all the values of the source along an ε-transition.
    Forward(Epsilon),
}

/// Tasks come in rounds: those that one round queues are the next. The default is before the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Round(u32);

/// The flags of one transition: `ACTIVE`, and whether it is queued as `UNMATCHED` or `UNEQUATED`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Standing(u8);

/// The transition has its instances for all the values delivered so far.
const ACTIVE: u8 = 1;
const UNMATCHED: u8 = 2;
const UNEQUATED: u8 = 4;

impl Standing {
    /// Raises or lowers a flag, and says whether the flag changed.
    #[inline(always)]
    fn set(&mut self, flag: u8, is_up: bool) -> bool {
        let before = self.0;
        self.0 = if is_up { before | flag } else { before & !flag };
        self.0 != before
    }
}

#[derive(Clone, Default)]
pub(crate) struct Agenda {
    standings: Trailed<Delta, Standing>,
    /// The tasks of this round. The first `done` of them are finished.
    tasks: Vec<Task>,
    done: usize,
    next_tasks: Vec<Task>,
    round: Round,
    /// The last round that began before the present step did.
    round_before_step: Round,
    /// Deliveries that wait for the next step.
    deferred: Vec<Epsilon>,
    /// Deliveries that wait for their state to wake.
    parked: FxHashMap<State, Vec<Epsilon>>,
    /// Calls to match the rules against.
    unmatched: VecDeque<Delta>,
    /// Transitions to match the equations against.
    unequated: VecDeque<Delta>,
    /// The symbols at the root of a side of an equation, and whether a side matches any symbol.
    equation_roots: IdVec<SymbolId, bool>,
    equates_anywhere: bool,
    /// How far the rules and the equations look below the root of a match.
    extent: Extent,
}

impl Agenda {
    /// An empty agenda, for rules whose left sides have this extent.
    pub(crate) fn new(extent: Extent) -> Self {
        Self { extent, ..Self::default() }
    }

    /// Makes room for the next transition of the product.
    #[inline]
    pub(crate) fn enrol(&mut self) {
        self.standings.push(Standing::default());
    }

    /// Swaps the standings out or back in, so that a checkpoint copies the agenda without them.
    pub(crate) fn swap_standings(&mut self, standings: &mut Trailed<Delta, Standing>) {
        std::mem::swap(&mut self.standings, standings);
    }

    pub(crate) fn extent(&self) -> &Extent {
        &self.extent
    }

    // Tasks.

    #[inline]
    pub(crate) fn push(&mut self, task: Task) {
        self.next_tasks.push(task);
    }

    pub(crate) fn has_tasks(&self) -> bool {
        !(self.is_between_rounds() && self.next_tasks.is_empty())
    }

    pub(crate) fn is_between_rounds(&self) -> bool {
        self.done >= self.tasks.len()
    }

    /// Between rounds, makes one of all the tasks that are queued.
    pub(crate) fn begin_round(&mut self) {
        std::mem::swap(&mut self.tasks, &mut self.next_tasks);
        self.next_tasks.clear();
        self.done = 0;
        self.round.0 += 1;
    }

    pub(crate) fn round(&self) -> Round {
        self.round
    }

    pub(crate) fn has_begun_a_step(&self) -> bool {
        self.round_before_step > Round::default()
    }

    pub(crate) fn is_of_this_step(&self, round: Round) -> bool {
        round > self.round_before_step
    }

    /// The first task that this round has left.
    #[inline]
    pub(crate) fn task(&self) -> Option<Task> {
        self.tasks.get(self.done).copied()
    }

    #[inline]
    pub(crate) fn finish_task(&mut self) {
        self.done += 1;
    }

    /// Whether the supplementary transitions of `delta` exist for all the values delivered so far.
    #[inline]
    pub(crate) fn is_active(&self, delta: Delta) -> bool {
        self.standings[delta].0 & ACTIVE != 0
    }

    #[inline]
    pub(crate) fn set_active(&mut self, delta: Delta) {
        self.standings[delta].set(ACTIVE, true);
    }

    /// Has a transition instantiated anew, unless that is already queued.
    #[inline]
    pub(crate) fn reactivate(&mut self, delta: Delta) {
        if self.standings[delta].set(ACTIVE, false) {
            self.push(Task::Activate(delta));
        }
    }

    // Deliveries that wait.

    pub(crate) fn defer(&mut self, delivery: Epsilon) {
        self.deferred.push(delivery);
    }

    pub(crate) fn deferred_count(&self) -> usize {
        self.deferred.len()
    }

    pub(crate) fn park(&mut self, delivery: Epsilon, asleep: State) {
        self.parked.entry(asleep).or_default().push(delivery);
    }

    /// A state has woken, so its deliveries wait only for the next step.
    pub(crate) fn unpark(&mut self, state: State) {
        self.deferred.extend(self.parked.remove(&state).unwrap_or_default());
    }

    /// Makes tasks of the deliveries that waited for this step.
    pub(crate) fn begin_step(&mut self) {
        self.round_before_step = self.round;
        if !self.deferred.is_empty() {
            self.next_tasks.extend(self.deferred.drain(..).map(Task::Deliver));
        }
    }

    // Calls, for the rules.

    #[inline]
    pub(crate) fn queue_call(&mut self, call: Delta) {
        if self.standings[call].set(UNMATCHED, true) {
            self.unmatched.push_back(call);
        }
    }

    #[inline]
    pub(crate) fn call(&self) -> Option<Delta> {
        self.unmatched.front().copied()
    }

    #[inline]
    pub(crate) fn finish_call(&mut self) {
        if let Some(call) = self.unmatched.pop_front() {
            self.standings[call].set(UNMATCHED, false);
        }
    }

    pub(crate) fn call_count(&self) -> usize {
        self.unmatched.len()
    }

    /// Sorts the calls by symbol. Those of one symbol keep their order.
    pub(crate) fn sort_calls(&mut self, symbol: impl Fn(Delta) -> SymbolId) {
        self.unmatched.make_contiguous().sort_by_cached_key(|&call| symbol(call));
    }

    // Transitions, for the equations.

    /// From now on, queues the transitions of `root` for the equations; without one, all of them.
    pub(crate) fn watch_root(&mut self, root: Option<SymbolId>) {
        match root {
            Some(symbol) => *self.equation_roots.entry(symbol) = true,
            None => self.equates_anywhere = true,
        }
    }

    pub(crate) fn extent_mut(&mut self) -> &mut Extent {
        &mut self.extent
    }

    #[inline]
    pub(crate) fn queue_for_equations(&mut self, delta: Delta, symbol: SymbolId) {
        if (self.equates_anywhere || self.equation_roots.get(symbol) == Some(&true))
            && self.standings[delta].set(UNEQUATED, true)
        {
            self.unequated.push_back(delta);
        }
    }

    /// The transition at this place in the queue for the equations.
    #[inline]
    pub(crate) fn unequated(&self, place: usize) -> Option<Delta> {
        self.unequated.get(place).copied()
    }

    pub(crate) fn unequated_count(&self) -> usize {
        self.unequated.len()
    }

    pub(crate) fn finish_unequated(&mut self) {
        if let Some(delta) = self.unequated.pop_front() {
            self.standings[delta].set(UNEQUATED, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::id::Id;

    #[test]
    fn a_task_that_a_round_queues_waits_for_the_next() {
        let [first, second] = [0, 1].map(|n| Task::Forward(Epsilon::new(n)));
        let mut agenda = Agenda::default();
        agenda.push(first);
        agenda.begin_round();
        agenda.push(second);
        assert_eq!([agenda.task(), agenda.task()], [Some(first); 2]);
        agenda.finish_task();
        assert_eq!(agenda.task(), None);
        agenda.begin_round();
        assert_eq!(agenda.task(), Some(second));
    }

    #[test]
    fn a_call_is_queued_once_until_it_is_done() {
        let (mut agenda, call) = (Agenda::default(), Delta::new(0));
        agenda.enrol();
        for _ in 0..2 {
            agenda.queue_call(call);
            agenda.queue_call(call);
            assert_eq!(agenda.call_count(), 1);
            agenda.finish_call();
            assert_eq!(agenda.call(), None);
        }
    }

    #[test]
    fn a_parked_delivery_needs_its_state_awake_and_a_new_step() {
        let (mut agenda, state) = (Agenda::default(), State::new(0));
        agenda.park(Epsilon::new(0), state);
        agenda.begin_step();
        agenda.unpark(state);
        assert!(!agenda.has_tasks());
        agenda.begin_step();
        assert!(agenda.has_tasks());
    }
}
