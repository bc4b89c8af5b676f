//! The product as it grows (Definition 2.26).
//!
//! Whatever is added here is indexed at once, and all that follows from it goes on the agenda.
//! Adding `f(q) -> q'`, where q has a value, queues its instance over that value; where q accepts
//! a reducible term, it marks q' as doing so too.

use std::cmp::Reverse;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::index::Index;
use super::irr::{Irr, IrrState, IrrTransition};
use super::marks::Mark;
use super::merge::{Merged, ValueStates, merge};
use super::records::{DeltaOrigin, EpsilonData, EpsilonOrigin, Flag, Redundancy, StateKind};
use super::store::Store;
use super::{news, turn};
use crate::completion::agenda::{Agenda, Task};
use crate::completion::ids::{Delta, Epsilon, EquationId, Left, PairId, State, States, unrolled};
use crate::completion::policy::Policy;
use crate::completion::rules::Program;
use crate::completion::tuning::Tuning;
use crate::id::Id;
use crate::term::{Order, SymbolId};
use crate::{Budget, Limit};

#[derive(Clone)]
pub(crate) struct Product {
    program: Arc<Program>,
    policy: Policy,
    tuning: Tuning,
    store: Store,
    index: Index,
    irr: Irr,
    next_left: Left,
    value_states: ValueStates,
    universe: Option<State>,
    merges: usize,
}

/// Anyone may read the store. There is no way to write to it from outside.
impl Deref for Product {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        &self.store
    }
}

impl Product {
    /// A product with no states.
    pub(crate) fn new(program: Arc<Program>, policy: Policy) -> Self {
        Self {
            program,
            policy,
            tuning: Tuning::default(),
            store: Store::default(),
            index: Index::default(),
            irr: Irr::default(),
            next_left: Left::new(0),
            value_states: ValueStates::default(),
            universe: None,
            merges: 0,
        }
    }

    /// Exchanges the store, which has checkpoints of its own, so that the rest can be copied.
    pub(crate) fn swap_store(&mut self, store: &mut Store) {
        std::mem::swap(&mut self.store, store);
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    #[inline]
    pub(crate) fn policy(&self) -> Policy {
        self.policy
    }

    #[inline]
    pub(crate) fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    #[cfg(test)]
    pub(crate) fn set_tuning(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }

    /// The order in which the arguments of a symbol are evaluated.
    pub(crate) fn order(&self, symbol: SymbolId) -> Order<'_> {
        self.program.trs.restrictions().order(self.policy.strategy(), symbol)
    }

    pub(crate) fn irr(&self) -> &Irr {
        &self.irr
    }

    /// Counts one unit of work, and checks the size, with `more` items that are held elsewhere.
    #[inline(always)]
    pub(crate) fn pace(&self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.tick()?;
        budget.hold(self.size() + more + self.irr.size())
    }

    /// The transitions with this left side.
    #[inline(always)]
    pub(crate) fn lookup<'a>(
        &'a self,
        symbol: SymbolId,
        args: &'a [State],
    ) -> impl Iterator<Item = Delta> {
        self.index.lookup(&self.store, symbol, args)
    }

    /// Whether one ε-transition at most leads from `source` to `target`. A merge can hide one.
    pub(crate) fn leads(&self, source: State, target: State) -> bool {
        self.index.leads(&self.store, source, target)
    }

    /// With shared values, the state ⟨q,p⟩ of a running state q, if it has one.
    pub(crate) fn value_state(&self, state: State, p: IrrState) -> Option<State> {
        self.value_states.get(&(state, p)).map(|&value| self.find(value))
    }

    /// Whether a transition is the instance of another into the same running state, and so adds
    /// nothing to the language.
    #[inline(always)]
    pub(crate) fn is_shared_instance(&self, delta: Delta) -> bool {
        self.policy.shares_values()
            && matches!(self[delta].origin(), DeltaOrigin::Supplementary(_))
            && self.kind(self[delta].target) != StateKind::Value
    }

    pub(crate) fn merge_count(&self) -> usize {
        self.merges
    }

    // The state of all terms.

    /// The state that accepts every term, once a free variable has needed it.
    #[inline]
    pub(crate) fn universe(&self) -> Option<State> {
        self.universe.map(|state| self.find(state))
    }

    /// The symbols that the state of all terms must read, with their arities.
    pub(crate) fn alphabet(&self) -> Vec<(SymbolId, usize)> {
        let initial = self.deltas().ids().take_while(|&d| self[d].origin() == DeltaOrigin::Initial);
        let of_start = initial.map(|delta| (self[delta].symbol(), self.args(delta).len()));
        let mut seen = FxHashSet::default();
        let all = self.program.alphabet.iter().copied().chain(of_start);
        all.filter(|&symbol| seen.insert(symbol)).collect()
    }

    /// Makes a state accept every term. The checker wants it closed, so it waits for no turn.
    pub(crate) fn add_universe(&mut self, state: State, pair: PairId, agenda: &mut Agenda) {
        for (symbol, arity) in self.alphabet() {
            let args = States::from_elem(state, arity);
            self.add_delta(symbol, &args, state, DeltaOrigin::AnyTerm(pair), agenda);
        }
        self.universe = Some(state);
        self.wake(States::from_elem(state, 1), agenda);
    }

    /// Finds the state of all terms in a restored product, provided that it reads every symbol.
    pub(crate) fn restore_universe(&mut self) {
        let mut deltas = self.deltas().as_slice().iter();
        let first = deltas.find(|delta| matches!(delta.origin(), DeltaOrigin::AnyTerm(_)));
        self.universe = first.map(|delta| delta.target).filter(|&state| {
            self.alphabet().into_iter().all(|(symbol, arity)| {
                let args = States::from_elem(state, arity);
                self.lookup(symbol, &args).any(|delta| self.target(delta) == state)
            })
        });
    }

    // Right components.

    /// The transition of A_IRR for `symbol(args)`, where the arguments are values.
    #[inline(always)]
    pub(crate) fn irr_transition(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<&IrrTransition, Limit> {
        let Self { irr, store, program, .. } = self;
        let id = unrolled(
            args,
            #[inline(always)]
            |args| match *args {
                [only] => irr.step(&program.sides, symbol, &[store.p(only)], budget),
                [one, other] => {
                    irr.step(&program.sides, symbol, &[store.p(one), store.p(other)], budget)
                }
                _ => {
                    let args: SmallVec<[_; 8]> = args.iter().map(|&arg| store.p(arg)).collect();
                    irr.step(&program.sides, symbol, &args, budget)
                }
            },
        )?;
        Ok(self.irr.transition(id))
    }

    /// The right component of `symbol(args)` over values, and whether a rule may apply.
    /// Without right components, a redex needs no running state.
    #[inline(always)]
    pub(crate) fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<(IrrState, bool), Limit> {
        if !self.policy.has_right_components() {
            return Ok((IrrState::other(), false));
        }
        self.irr_transition(symbol, args, budget).map(|it| (it.p, !it.rules.is_empty()))
    }

    /// The p of a new state for `symbol(args)`: p_red unless it is sure to be a value.
    #[inline(always)]
    pub(crate) fn right_component(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<IrrState, Limit> {
        if args.iter().any(|&arg| self.kind(arg) != StateKind::Value) {
            return Ok(IrrState::reducible());
        }
        let (p, may_rewrite) = self.classify(symbol, args, budget)?;
        Ok(if may_rewrite { IrrState::reducible() } else { p })
    }

    // New states (Definition 3.6).

    #[inline]
    pub(crate) fn new_running(&mut self) -> State {
        self.new_state(StateKind::Running, IrrState::reducible())
    }

    #[inline(always)]
    pub(crate) fn new_value(&mut self, p: IrrState) -> State {
        self.new_state(StateKind::Value, p)
    }

    /// A pool that has no members yet.
    pub(crate) fn new_pool(&mut self) -> State {
        self.new_state(StateKind::Pool, IrrState::other())
    }

    /// A pool that has its members from the start, so that there is nothing to deliver. They are
    /// distinct, and no other is ever added, so the index need not know them.
    pub(super) fn new_pool_of(&mut self, members: &[State]) -> State {
        let pool = self.new_pool();
        for &value in members {
            debug_assert_eq!(self.kind(value), StateKind::Value);
            self.store.add_epsilon(EpsilonData {
                source: value,
                target: pool,
                origin: EpsilonOrigin::Member,
            });
            self.store.push_value(pool, value);
        }
        pool
    }

    #[inline(always)]
    fn new_state(&mut self, kind: StateKind, p: IrrState) -> State {
        let q = self.next_left;
        self.next_left = Left::new(q.index() + 1);
        self.insert_state(kind, q, p)
    }

    /// The state ⟨q,p⟩ for a running state q, created if need be.
    #[inline(never)]
    pub(crate) fn ensure_value_state(
        &mut self,
        state: State,
        p: IrrState,
        agenda: &mut Agenda,
    ) -> State {
        self.value_state(state, p).unwrap_or_else(|| {
            let value = self.insert_state(StateKind::Value, self.q(state), p);
            self.value_states.insert((state, p), value);
            self.add_epsilon(value, state, EpsilonOrigin::Member, agenda);
            value
        })
    }

    #[inline(always)]
    fn insert_state(&mut self, kind: StateKind, q: Left, p: IrrState) -> State {
        self.store.add_state(kind, q, p, kind != StateKind::Running || !self.policy.takes_turns())
    }

    // New transitions.

    /// Adds a transition between representatives.
    pub(crate) fn add_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
        agenda: &mut Agenda,
    ) -> Delta {
        unrolled(
            args,
            #[inline(always)]
            |args| {
                let delta = self.insert_delta(symbol, args, target, origin, agenda);
                self.announce_as(delta, (symbol, args), target, agenda);
                delta
            },
        )
    }

    /// The transition with this left side and target. Without one, the caller must add it next.
    pub(crate) fn claim_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
    ) -> Option<Delta> {
        self.index.claim_delta(&self.store, symbol, args, target)
    }

    /// The first half of `add_delta`, after which the transition must be announced.
    #[inline(always)]
    pub(crate) fn insert_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
        agenda: &mut Agenda,
    ) -> Delta {
        let delta = self.store.add_delta(symbol, args, target, origin);
        self.index.add_delta(&mut self.store, delta, args);
        agenda.enrol();
        delta
    }

    /// Queues all that follows from a new transition.
    pub(crate) fn announce(&mut self, delta: Delta, agenda: &mut Agenda) {
        let args = self.current_args(delta);
        self.announce_as(delta, (self[delta].symbol(), &args), self.target(delta), agenda);
    }

    #[inline(always)]
    fn announce_as(
        &mut self,
        delta: Delta,
        (symbol, args): (SymbolId, &[State]),
        target: State,
        agenda: &mut Agenda,
    ) {
        agenda.queue_for_equations(delta, symbol);
        if self.kind(target) == StateKind::Value {
            if !self.policy.has_right_components() && self.program.trs.defines(symbol) {
                self.mark_call(delta, agenda);
            }
        } else if !self.is_shared_instance(delta) {
            let (mut all_valued, mut any_reducible) = (true, false);
            for &arg in args {
                all_valued &= self.has_value(arg);
                any_reducible |= self.is_reducible(arg);
            }
            if all_valued {
                agenda.push(Task::Activate(delta));
            } else {
                agenda.set_active(delta);
            }
            if any_reducible {
                news::mark_reducible(&mut self.store, target);
            }
            if self.policy.takes_turns() {
                turn::take_turns(&mut self.store, (self.policy, &self.program), delta, agenda);
            }
        }
    }

    /// Adds an ε-transition between representatives, unless it is a loop or is known.
    pub(crate) fn add_epsilon(
        &mut self,
        source: State,
        target: State,
        origin: EpsilonOrigin,
        agenda: &mut Agenda,
    ) {
        let Some(epsilon) = self.insert_epsilon(source, target, origin) else { return };
        if self.kind(source) == StateKind::Value {
            if self.kind(target) != StateKind::Value {
                agenda.push(Task::Deliver(epsilon));
            }
            return;
        }
        if self.has_value(source) {
            agenda.push(Task::Forward(epsilon));
        }
        if self.is_reducible(source) {
            news::mark_reducible(&mut self.store, target);
        }
        if self.policy.takes_turns() && self.is_awake(target) {
            turn::wake(&mut self.store, (self.policy, &self.program), source, agenda);
        }
    }

    #[inline(always)]
    fn insert_epsilon(
        &mut self,
        source: State,
        target: State,
        origin: EpsilonOrigin,
    ) -> Option<Epsilon> {
        let is_new = self.index.claim_epsilon(&self.store, source, target);
        is_new.then(|| self.store.add_epsilon(EpsilonData { source, target, origin }))
    }

    /// Makes `value` one of the values of `state`.
    #[inline]
    pub(crate) fn add_value(
        &mut self,
        value: State,
        mut state: State,
        origin: EpsilonOrigin,
        agenda: &mut Agenda,
    ) {
        if self.policy.shares_values() && self.kind(state) != StateKind::Value {
            state = self.ensure_value_state(state, self.p(value), agenda);
        }
        self.add_epsilon(value, state, origin, agenda);
    }

    /// Adds the R-transition from `result` that closes a critical pair (Definition 3.9).
    pub(crate) fn add_rewrite(
        &mut self,
        result: State,
        target: State,
        pair: PairId,
        agenda: &mut Agenda,
    ) {
        let origin = EpsilonOrigin::Rule(pair);
        match self.kind(result) {
            StateKind::Value => self.add_value(result, target, origin, agenda),
            StateKind::Running | StateKind::Pool => {
                self.add_epsilon(result, target, origin, agenda)
            }
        }
    }

    // What is learnt of states and transitions.

    /// Puts a value that an ε-transition has brought to a state among those that it stands for.
    #[inline]
    pub(crate) fn deliver(&mut self, value: State, state: State, agenda: &mut Agenda) {
        let is_first = !self.has_value(state);
        self.store.push_value(state, value);
        self.store.grow(state);
        if is_first && self.policy.takes_turns() {
            turn::pass_turn(&mut self.store, (self.policy, &self.program), state, agenda);
        }
    }

    /// Notes that a rule may apply at a transition, which so accepts a reducible term.
    #[inline(always)]
    pub(crate) fn mark_call(&mut self, delta: Delta, agenda: &mut Agenda) {
        if !self[delta].is_call() {
            self.store.delta_mut(delta).set_call();
            agenda.queue_call(delta);
            agenda.queue_for_equations(delta, self[delta].symbol());
            let target = self.target(delta);
            news::mark_reducible(&mut self.store, target);
        }
    }

    pub(crate) fn set_maybe_redex(&mut self, delta: Delta, maybe_redex: bool) {
        self.store.delta_mut(delta).set_maybe_redex(maybe_redex);
    }

    /// Retires a transition that accepts nothing but what later ones do.
    pub(crate) fn supersede(&mut self, delta: Delta) {
        self.store.delta_mut(delta).retire(Redundancy::Superseded);
    }

    /// Gives these states their turn.
    pub(crate) fn wake(&mut self, states: States, agenda: &mut Agenda) {
        turn::wake_all(&mut self.store, (self.policy, &self.program), states, agenda);
    }

    /// Has the matches that looked into these states repeated when one of them grows.
    #[inline]
    pub(crate) fn watch(&mut self, states: &[State]) {
        states.iter().for_each(|&state| _ = self.store.raise(state, Flag::Inspected));
    }

    /// Queues the matches that looked into a state which has grown since.
    #[inline(always)]
    pub(crate) fn queue_stale_matches(
        &mut self,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if !self.grown().is_empty() {
            news::queue_above_grown(&self.store, agenda, budget)?;
            self.store.forget_grown();
        }
        Ok(())
    }

    /// Whether a value has gained terms since this was last asked.
    pub(crate) fn take_values_grew(&mut self) -> bool {
        self.store.take_values_grew()
    }

    #[inline]
    pub(crate) fn end_step(&mut self, mark: Mark) {
        self.store.add_mark(mark);
    }

    // Merging (Definition 3.13).

    /// Records the E-transitions, both ways, for which two classes are about to merge.
    pub(crate) fn record_merge(&mut self, source: State, target: State, equation: EquationId) {
        let origin = EpsilonOrigin::Equation(equation);
        self.store.record_epsilon(EpsilonData { source, target, origin });
    }

    /// Two representatives, the one to keep first. Union by rank keeps paths short. Between
    /// equals, the older state names the class.
    pub(crate) fn by_precedence(&self, one: State, other: State) -> (State, State) {
        let standing = |state: State| (Reverse(self.rank(state)), state);
        if standing(one) < standing(other) { (one, other) } else { (other, one) }
    }

    /// Joins two classes. The index is whole again once each moved transition is refiled.
    pub(crate) fn merge(&mut self, kept: State, gone: State, agenda: &mut Agenda) -> Merged {
        self.merges += 1;
        let Self { store, index, value_states, policy, program, .. } = self;
        merge(store, index, value_states, (*policy, program), (kept, gone), agenda)
    }

    /// Drops from the lists of a class what merging has made equal, and gives the work that it took.
    pub(crate) fn tidy(&mut self, class: State) -> usize {
        self.store.tidy(class)
    }

    /// Makes a transition findable under its arguments as merged.
    pub(crate) fn refile(&mut self, delta: Delta, args: &[State]) {
        self.index.file(&self.store, delta, args);
    }

    // Restoring a snapshot, in which everything keeps its number.

    /// Adds a state whose right component is yet to be derived.
    pub(crate) fn restore_state(&mut self, kind: StateKind, q: Left) {
        let p = if kind == StateKind::Running { IrrState::reducible() } else { IrrState::other() };
        self.insert_state(kind, q, p);
        self.next_left = self.next_left.max(Left::new(q.index() + 1));
    }

    pub(super) fn set_right_component(&mut self, state: State, p: IrrState) {
        self.store.set_p(state, p);
    }

    /// Adds an ε-transition even if it is known, and queues nothing.
    pub(crate) fn restore_epsilon(&mut self, data: EpsilonData) {
        if let EpsilonOrigin::Equation(_) = data.origin {
            self.store.record_epsilon(data);
        } else if self.insert_epsilon(data.source, data.target, data.origin).is_none() {
            self.store.add_epsilon(data);
        }
    }

    /// Queues the delivery of the value that a restored ε-transition carries, if any.
    pub(crate) fn restore_delivery(&mut self, epsilon: Epsilon, agenda: &mut Agenda) {
        let EpsilonData { source, target, origin } = self.epsilon(epsilon);
        if self.kind(source) == StateKind::Value && self.kind(target) != StateKind::Value {
            if origin == EpsilonOrigin::Member && self.q(source) == self.q(target) {
                self.value_states.insert((target, self.p(source)), source);
            }
            agenda.push(Task::Deliver(epsilon));
        }
    }
}
