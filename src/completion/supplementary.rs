//! Supplementary transitions: what holds for a running state holds for each of its values.

use smallvec::SmallVec;

use super::agenda::Task;
use super::irr::{IrrState, OutcomeId};
use super::product::{
    Delta, DeltaOrigin, Epsilon, EpsilonData, EpsilonOrigin, Kind, State, States,
};
use super::{Completion, Values, Work};
use crate::automaton::StateId;
use crate::choices::for_each_choice;
use crate::id::Id;
use crate::term::{Strategy, SymbolId};
use crate::{Budget, Limit};

/// With shared values, a transition or a match with more choices of values than this is pooled.
pub(super) const MOST_CHOICES: usize = 12;
/// Going through more uses than this is worth remembering.
const MANY_USES: usize = 16;

impl Completion {
    pub(super) fn run_wave(&mut self, work: &mut Work) -> Result<(), Limit> {
        if self.agenda.left_in_wave == 0 {
            self.agenda.left_in_wave = self.agenda.tasks.len();
            self.agenda.wave += 1;
            self.agenda.reactivated.clear();
        }
        while self.agenda.left_in_wave > 0 {
            self.pace(work.budget)?;
            match self.agenda.tasks[0] {
                Task::Activate(delta) => self.activate(delta, work)?,
                Task::Deliver(epsilon) => self.deliver(epsilon, work)?,
                Task::Forward(epsilon) => {
                    for value in self
                        .product
                        .values(self.product.find(self.product.epsilons[epsilon].source))
                    {
                        self.pace(work.budget)?;
                        self.forward(value, epsilon);
                    }
                }
            }
            self.agenda.tasks.pop_front();
            self.agenda.left_in_wave -= 1;
        }
        Ok(())
    }

    /// Whether a transition is the instance of another into the same running state, and so adds
    /// nothing to the language.
    pub(crate) fn is_shared_instance(&self, delta: Delta) -> bool {
        let data = &self.product.deltas[delta];
        self.values == Values::Shared
            && matches!(data.origin, DeltaOrigin::Supplementary(_))
            && self.product.kind(data.target) != Kind::Value
    }

    /// Has a transition instantiated anew, with all the values of its arguments.
    pub(super) fn reactivate(&mut self, delta: Delta) {
        if std::mem::replace(&mut self.product.deltas[delta].active, false) {
            self.agenda.tasks.push_back(Task::Activate(delta));
        }
    }

    fn activate(&mut self, delta: Delta, work: &mut Work) -> Result<(), Limit> {
        let data = &self.product.deltas[delta];
        if data.active || data.is_redundant() {
            return Ok(());
        }
        if let Some(args) = self.only_choice(delta) {
            self.instantiate(delta, &args, work)?;
        } else if self.values == Values::Shared && self.has_many_choices(delta) {
            self.instantiate_factored(delta, work.budget)?;
        } else {
            let values = self.values_of_args(delta, None, work.budget)?;
            for_each_choice(&values, |args| self.instantiate(delta, args, work))?;
        }
        self.product.deltas[delta].active = true;
        self.agenda.reactivated.clear();
        Ok(())
    }

    fn has_many_choices(&self, delta: Delta) -> bool {
        let count = |arg: State| match self.product.kind(arg) {
            Kind::Value => 1,
            _ => self
                .product
                .lists
                .iter(self.product.states[arg].values)
                .take(MOST_CHOICES + 1)
                .count(),
        };
        self.product.current_args(delta).into_iter().map(count).fold(1, usize::saturating_mul)
            > MOST_CHOICES
    }

    /// The value of each argument, if each has exactly one.
    #[inline]
    fn only_choice(&self, delta: Delta) -> Option<States> {
        let mut args = self.product.current_args(delta);
        for arg in args.iter_mut().filter(|arg| self.product.kind(**arg) != Kind::Value) {
            *arg = self.product.find(self.product.states[*arg].values.only()?);
        }
        Some(args)
    }

    /// The values of each argument, but for one position that has a single one.
    fn values_of_args(
        &self,
        delta: Delta,
        fixed: Option<(usize, State)>,
        budget: &mut Budget,
    ) -> Result<SmallVec<[States; 4]>, Limit> {
        let mut values = SmallVec::new();
        for (position, &arg) in self.product.args(delta).iter().enumerate() {
            let list = match fixed {
                Some((at, value)) if at == position => States::from_elem(value, 1),
                _ => self.product.values(self.product.find(arg)),
            };
            if list.len() > 8 {
                budget.spend(list.len() / 8)?;
            }
            values.push(list);
        }
        Ok(values)
    }

    fn deliver(&mut self, epsilon: Epsilon, work: &mut Work) -> Result<(), Limit> {
        let EpsilonData { source, target, .. } = self.product.epsilons[epsilon];
        let (value, state) = (self.product.find(source), self.product.find(target));
        if !self.agenda.half_delivered {
            if self.must_wait(value, state) {
                self.defer(epsilon, state);
                return Ok(());
            }
            let first = !self.product.has_value(state);
            self.product.lists.push(&mut self.product.states[state].values, value);
            self.product.grow(state);
            self.agenda.half_delivered = true;
            if first {
                self.pass_turn(state);
            }
        }
        let mut targets = self.product.lists.walk(self.product.states[state].targets);
        while let Some(onward) = self.product.lists.next(&mut targets) {
            self.pace(work.budget)?;
            self.forward(value, onward);
        }
        self.instantiate_uses(state, value, work)?;
        self.agenda.half_delivered = false;
        Ok(())
    }

    fn instantiate_uses(
        &mut self,
        state: State,
        value: State,
        work: &mut Work,
    ) -> Result<(), Limit> {
        let mut uses = self.product.lists.walk(self.product.states[state].uses);
        // A shared value only has the uses reactivated, which the one before it may have done.
        if self.agenda.reactivated.contains(&state) {
            return Ok(());
        }
        let mut count = 0;
        while let Some(delta) = self.product.lists.next(&mut uses) {
            work.budget.tick()?;
            count += 1;
            let data = &self.product.deltas[delta];
            if data.active && !data.is_redundant() {
                self.instantiate_with(delta, state, value, work)?;
            }
        }
        if self.values == Values::Shared && count > MANY_USES {
            self.agenda.reactivated.insert(state);
        }
        Ok(())
    }

    /// Split values can build one another for ever. So that a step ends, a state takes values
    /// that were built in this step during one wave only.
    fn must_wait(&mut self, value: State, state: State) -> bool {
        let built_now = self.marks.last().is_none_or(|mark| value >= mark.states);
        let finite =
            self.marks.is_empty() && self.finite.get(StateId::new(state.index())) == Some(&true);
        if self.values == Values::Shared || !built_now || finite {
            return false;
        }
        let wave = &mut self.product.states[state].wave;
        if *wave < self.agenda.first_wave_of_step.max(1) {
            *wave = self.agenda.wave;
        }
        *wave != self.agenda.wave
    }

    fn defer(&mut self, epsilon: Epsilon, state: State) {
        if self.product.states[state].awake {
            self.agenda.deferred.push(epsilon);
        } else {
            self.agenda.parked.entry(state).or_default().push(epsilon);
        }
    }

    fn forward(&mut self, value: State, along: Epsilon) {
        let target = self.product.find(self.product.epsilons[along].target);
        self.add_value(value, target, EpsilonOrigin::Supplementary(along));
    }

    /// Makes `value` one of the values of `state`.
    pub(super) fn add_value(&mut self, value: State, state: State, origin: EpsilonOrigin) {
        let target = match self.values {
            Values::Shared if self.product.kind(state) != Kind::Value => {
                self.value_state(state, self.product.states[value].p)
            }
            _ => state,
        };
        self.add_epsilon(value, target, origin);
    }

    /// The state ⟨q,p⟩ for a running state q, created if need be.
    fn value_state(&mut self, state: State, p: IrrState) -> State {
        if let Some(&value) = self.value_states.get(&(state, p)) {
            return self.product.find(value);
        }
        let value = self.product.add_state(Kind::Value, self.product.states[state].q, p, true);
        self.value_states.insert((state, p), value);
        self.add_epsilon(value, state, EpsilonOrigin::Member);
        value
    }

    /// Adds the instances of a transition in which a new value of `state` takes part.
    fn instantiate_with(
        &mut self,
        delta: Delta,
        state: State,
        value: State,
        work: &mut Work,
    ) -> Result<(), Limit> {
        if let Some(args) = self.only_choice(delta).filter(|_| self.values == Values::Split) {
            return self.instantiate(delta, &args, work);
        }
        let args = self.product.current_args(delta);
        if !args.iter().all(|&arg| self.product.has_value(arg)) {
            return Ok(());
        }
        // Shared values are taken all at once after the wave, in case they are to be factored.
        // So are split ones if the state is read many times, where that is less work.
        if self.values == Values::Shared || args.iter().filter(|&&arg| arg == state).count() > 4 {
            self.reactivate(delta);
            return Ok(());
        }
        for position in (0..args.len()).filter(|&position| args[position] == state) {
            let values = self.values_of_args(delta, Some((position, value)), work.budget)?;
            for_each_choice(&values, |args| self.instantiate(delta, args, work))?;
        }
        Ok(())
    }

    /// Adds the supplementary transition of `lifted` for one choice of values.
    fn instantiate(&mut self, lifted: Delta, args: &[State], work: &mut Work) -> Result<(), Limit> {
        self.pace(work.budget)?;
        let (symbol, target) = (self.product.deltas[lifted].symbol, self.product.target(lifted));
        let origin = DeltaOrigin::Supplementary(lifted);
        let (p, may_rewrite) = self.classify(symbol, args, work.budget)?;
        let is_itself = may_rewrite && *self.product.current_args(lifted) == *args;
        if self.values == Values::Shared {
            if p != IrrState::reducible() {
                self.add_instance(lifted, args, p, may_rewrite);
            }
            if may_rewrite {
                let call = if is_itself {
                    lifted
                } else {
                    self.ensure_delta(symbol, args, target, origin)
                };
                self.mark_call(call);
            }
            return Ok(());
        }
        let is_call = is_itself && self.product.deltas[lifted].origin != DeltaOrigin::Initial;
        if is_call {
            self.mark_call(lifted);
        }
        let instance = match (may_rewrite && !is_call, p != IrrState::reducible()) {
            (true, _) => self.reuse_or_add(symbol, args, IrrState::reducible(), origin, work)?,
            (false, true) => self.reuse_or_add(symbol, args, p, origin, work)?,
            (false, false) => return Ok(()),
        };
        self.product.deltas[instance].doubtful |= is_call;
        self.add_epsilon(
            self.product.target(instance),
            target,
            EpsilonOrigin::Built { lifted, instance },
        );
        Ok(())
    }

    /// With shared values, adds the instance of `lifted` that leads into ⟨q,p⟩.
    pub(super) fn add_instance(
        &mut self,
        lifted: Delta,
        args: &[State],
        p: IrrState,
        doubtful: bool,
    ) -> Delta {
        let value = self.value_state(self.product.target(lifted), p);
        let instance = self.ensure_delta(
            self.product.deltas[lifted].symbol,
            args,
            value,
            DeltaOrigin::Supplementary(lifted),
        );
        self.product.deltas[instance].doubtful = doubtful;
        instance
    }

    pub(super) fn ensure_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
    ) -> Delta {
        self.product.claim_delta(symbol, args, target).unwrap_or_else(|| {
            let delta = self.add_delta(symbol, args, target, origin);
            self.note_instance(delta);
            delta
        })
    }

    /// The right component of `symbol(args)` over finished states, and whether a rule may apply.
    /// Standard rewriting has one right component, and needs no running state for a redex.
    pub(super) fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<(IrrState, bool), Limit> {
        if self.strategy == Strategy::Standard {
            return Ok((IrrState::other(), false));
        }
        let outcome = self.outcome(symbol, args, budget)?;
        let outcome = self.irr.outcome(outcome);
        Ok((outcome.p, !outcome.rules.is_empty()))
    }

    pub(super) fn outcome(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<OutcomeId, Limit> {
        let args = args.iter().map(|&arg| self.product.states[arg].p);
        self.irr.step(&self.program.sides, symbol, args, budget)
    }
}
