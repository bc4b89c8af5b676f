//! What has changed and is not yet dealt with.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Completion;
use super::matching::Matcher;
use super::product::{Delta, DeltaOrigin, Epsilon, EpsilonOrigin, Kind, State};
use super::step::Phase;
use crate::term::{Strategy, SymbolId};
use crate::{Budget, Limit};

/// Work towards the supplementary transitions. A task that is cut short can be done again.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Instantiate a transition with all the values of its arguments.
    Activate(Delta),
    /// Pass on a value that has entered a running state.
    Deliver(Epsilon),
    /// Pass all the values of the source along an ε-transition.
    Forward(Epsilon),
}

#[derive(Clone, Default)]
pub(super) struct Agenda {
    pub phase: Phase,
    pub tasks: VecDeque<Task>,
    /// Tasks come in waves: those queued by one wave are the next.
    pub wave: u32,
    pub left_in_wave: usize,
    pub first_wave_of_step: u32,
    /// States whose uses were all reactivated in this wave, with no activation since.
    pub reactivated: FxHashSet<State>,
    /// Whether the value of the first task is already in its list.
    pub half_delivered: bool,
    /// Whether some of the pairs at the first unmatched call may be open already.
    pub half_matched: bool,
    /// Whether equations are being applied, during which the index is not whole.
    pub is_equating: bool,
    /// Deliveries that wait for the next step.
    pub deferred: Vec<Epsilon>,
    /// Deliveries that wait for their state to wake.
    pub parked: FxHashMap<State, Vec<Epsilon>>,
    /// Calls to match the rules against.
    pub unmatched: VecDeque<Delta>,
    /// Transitions to match the equations against.
    pub unequated: VecDeque<Delta>,
}

impl Completion {
    /// Adds a transition, and queues all that follows from it.
    pub(super) fn add_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
    ) -> Delta {
        let delta = self.product.add_delta(symbol, args, target, origin);
        self.queue_new(delta);
        delta
    }

    pub(super) fn queue_new(&mut self, delta: Delta) {
        let (symbol, target) = (self.product.deltas[delta].symbol, self.product.target(delta));
        self.queue_for_equations(delta);
        if self.product.kind(target) == Kind::Value {
            if self.strategy == Strategy::Standard && self.program.trs.defines(symbol) {
                self.mark_call(delta);
            }
        } else if !self.is_shared_instance(delta) {
            let args = self.product.current_args(delta);
            if args.iter().all(|&arg| self.product.has_value(arg)) {
                self.agenda.tasks.push_back(Task::Activate(delta));
            } else {
                self.product.deltas[delta].active = true;
            }
            if args.iter().any(|&arg| self.product.states[arg].reducible) {
                self.mark_reducible(target);
            }
            self.take_turns(delta);
        }
    }

    /// Adds an ε-transition unless it is known, and queues all that follows from it.
    pub(super) fn add_epsilon(&mut self, source: State, target: State, origin: EpsilonOrigin) {
        let Some(epsilon) = self.product.add_epsilon(source, target, origin) else { return };
        self.absorb(epsilon);
        if self.product.kind(source) == Kind::Value {
            if self.product.kind(target) != Kind::Value {
                self.agenda.tasks.push_back(Task::Deliver(epsilon));
            }
            return;
        }
        if self.product.has_value(source) {
            self.agenda.tasks.push_back(Task::Forward(epsilon));
        }
        if self.product.states[source].reducible {
            self.mark_reducible(target);
        }
        if self.product.states[target].awake {
            self.wake(source);
        }
    }

    pub(super) fn mark_call(&mut self, delta: Delta) {
        if !std::mem::replace(&mut self.product.deltas[delta].call, true) {
            self.queue_for_rules(delta);
            self.queue_for_equations(delta);
            self.mark_reducible(self.product.target(delta));
        }
    }

    /// Notes that a running state accepts a reducible term, as then do all above it.
    pub(super) fn mark_reducible(&mut self, state: State) {
        let (mut next, mut pending) = (Some(state), Vec::new());
        while let Some(state) = next.take().or_else(|| pending.pop()) {
            if self.product.kind(state) == Kind::Running
                && !std::mem::replace(&mut self.product.states[state].reducible, true)
            {
                self.product.grow(state);
                let product = &self.product;
                for above in product
                    .uses(state)
                    .map(|delta| product.target(delta))
                    .chain(product.targets(state))
                {
                    if !product.states[above].reducible {
                        pending.push(above);
                    }
                }
            }
        }
    }

    pub(super) fn queue_for_rules(&mut self, delta: Delta) {
        let data = &mut self.product.deltas[delta];
        if data.call && !std::mem::replace(&mut data.unmatched, true) {
            self.agenda.unmatched.push_back(delta);
        }
    }

    pub(super) fn queue_for_equations(&mut self, delta: Delta) {
        let data = &mut self.product.deltas[delta];
        if self.equations.match_at(data.symbol) && !std::mem::replace(&mut data.unequated, true) {
            self.agenda.unequated.push_back(delta);
        }
    }

    /// Has a search repeated when one of the states that it looked into grows.
    #[inline]
    pub(super) fn note_inspected(&mut self, matcher: &Matcher) {
        matcher.inspected.iter().for_each(|&state| self.product.states[state].inspected = true);
    }

    /// Queues the matches that may have changed: those that start within the depth of a pattern
    /// above a state that has grown. The walk passes only through inspected states.
    pub(super) fn queue_above_grown(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.product.grown.is_empty() {
            return Ok(());
        }
        let depth = self.program.depth.max(self.equations.depth);
        let mut seen = FxHashSet::default();
        let mut pending: VecDeque<_> =
            self.product.grown.iter().map(|&s| (self.product.find(s), 1)).collect();
        while let Some((state, height)) = pending.pop_front() {
            budget.tick()?;
            if !self.product.states[state].inspected || !seen.insert(state) {
                continue;
            }
            self.product.targets(state).for_each(|target| pending.push_front((target, height)));
            let mut uses = self.product.lists.walk(self.product.states[state].uses);
            while let Some(delta) = self.product.lists.next(&mut uses) {
                budget.tick()?;
                self.queue_for_rules(delta);
                self.queue_for_equations(delta);
                let symbol = self.product.deltas[delta].symbol;
                let inner = [&self.program.inner, &self.equations.inner];
                if height < depth && inner.iter().any(|inner| inner.get(symbol) == Some(&true)) {
                    pending.push_back((self.product.target(delta), height + 1));
                }
            }
        }
        self.product.grown.clear();
        Ok(())
    }
}
