//! Whether rσ is recognised already, so that a match is no critical pair.
//!
//! The searches are bounded. Missing a run costs some transitions that add nothing.

use std::sync::Arc;

use super::pattern::Label;
use super::product::{Delta, DeltaOrigin, Kind, State, States};
use super::{Completion, Values};
use crate::choices::{count_choices, for_each_choice};
use crate::id::Id;
use crate::term::{RuleId, Strategy, SymbolId};
use crate::{Budget, Limit};

/// How many states to follow where missing a run would cost new states.
const WIDE: usize = 96;
/// Where it would cost one ε-transition, only an automaton below this size is searched.
const SMALL: usize = 1_000;

/// How many ticks may go into searches that find no run, before they become rare.
const ALLOWANCE: u64 = 100_000;

impl Completion {
    /// Also leaves the state for rσ in `known`, if normalisation has nothing to add.
    pub(super) fn recognises(
        &mut self,
        rule: RuleId,
        bindings: &[State],
        target: State,
        known: &mut Option<State>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let program = Arc::clone(&self.program);
        let right = &program.rules[rule].right;
        budget.spend(right.len() / 2)?;
        // A split value must be a member of the target itself.
        let direct_only = self.values == Values::Split
            && (self.strategy != Strategy::Standard || self.placement.has_classes());
        // With no ε-transition into the target, rσ would have to be the redex itself.
        let may_loop = matches!(right.last(), Some(&Label::Symbol { symbol, .. }) if symbol == program.trs.rule(rule).root());
        if direct_only
            && !may_loop
            && self.strategy != Strategy::Standard
            && self.product.states[target].sources.is_empty()
        {
            return Ok(false);
        }
        *known = self.normal_state(right, bindings, budget)?;
        match *known {
            Some(state) if self.product.leads(state, target) => Ok(true),
            _ if direct_only => Ok(false),
            Some(state) => {
                let entry = match self.product.kind(state) {
                    Kind::Value => self.value_states.get(&(target, self.product.states[state].p)),
                    Kind::Running | Kind::Pool => None,
                };
                let entry = entry.map_or(target, |&value| self.product.find(value));
                Ok(self.product.leads(state, entry)
                    || self.size() < SMALL
                        && self.closure(States::from_elem(state, 1), WIDE, true).contains(&target)
                    || self.is_copied_into(state, entry, budget)?)
            }
            None if self.pairs.wasted > ALLOWANCE + 64 * self.start.size() as u64 => {
                self.pairs.wasted -= 4;
                Ok(false)
            }
            None => {
                let before = budget.ticks();
                let found = self.has_run(right, bindings, target, budget)?;
                let (wasted, cost) = (self.pairs.wasted, budget.ticks() - before);
                self.pairs.wasted =
                    if found { wasted.saturating_sub(4 * cost) } else { wasted + cost };
                Ok(found)
            }
        }
    }

    /// The state that normalisation would give rσ, if it would add nothing.
    pub(super) fn normal_state(
        &mut self,
        right: &[Label],
        bindings: &[State],
        budget: &mut Budget,
    ) -> Result<Option<State>, Limit> {
        let mut stack = States::new();
        for (index, &label) in right.iter().enumerate() {
            match label {
                Label::Variable(slot) => stack.push(bindings[slot.index()]),
                Label::Symbol { symbol, arity } => {
                    let first = stack.len() - arity as usize;
                    let p = self.right_component(symbol, &stack[first..], budget)?;
                    let Some(delta) =
                        self.reusable(symbol, &stack[first..], p, index + 1 < right.len())
                    else {
                        return Ok(None);
                    };
                    stack.truncate(first);
                    stack.push(self.product.target(delta));
                }
            }
        }
        Ok(stack.pop())
    }

    /// Whether each transition into an initial state also leads into `target`. That is how an
    /// automaton without ε-transitions is closed under a rule whose right side is a variable.
    fn is_copied_into(
        &mut self,
        state: State,
        target: State,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let product = &self.product;
        let is_new = self.marks.first().is_some_and(|mark| state >= mark.states);
        if is_new || product.kind(state) != Kind::Value || product.sources(state).next().is_some() {
            return Ok(false);
        }
        for delta in product.incoming(state) {
            budget.tick()?;
            let args = product.current_args(delta);
            let mut twins = product.lookup(product.deltas[delta].symbol, &args);
            if !self.is_initial(delta) || !twins.any(|twin| product.target(twin) == target) {
                return Ok(false);
            }
        }
        // The answer stands only until the state grows.
        self.product.states[state].inspected = true;
        Ok(true)
    }

    fn has_run(
        &self,
        right: &[Label],
        bindings: &[State],
        target: State,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut stack: Vec<States> = Vec::new();
        for (index, &label) in right.iter().enumerate() {
            let states = match label {
                Label::Variable(slot) => States::from_elem(bindings[slot.index()], 1),
                Label::Symbol { symbol, arity } => {
                    let states =
                        self.read(symbol, &stack[stack.len() - arity as usize..], budget)?;
                    stack.truncate(stack.len() - arity as usize);
                    states
                }
            };
            if states.is_empty() {
                return Ok(false);
            }
            // An argument that may have to wait its turn is recognised only as it was written.
            let states = self.closure(states, WIDE, !self.is_ordered() || index + 1 == right.len());
            budget.spend(states.len())?;
            stack.push(states);
        }
        Ok(stack[0].contains(&target))
    }

    /// The targets of `symbol` over any choice from the sets.
    fn read(
        &self,
        symbol: SymbolId,
        args: &[States],
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let product = &self.product;
        let mut targets = States::new();
        let mut take = |delta: Delta| {
            let data = &product.deltas[delta];
            let unfolds = self.strategy == Strategy::Standard
                && data.origin == DeltaOrigin::Initial
                && product.kind(data.target) == Kind::Running;
            let target = product.target(delta);
            if !(data.doubtful
                || unfolds
                || self.is_shared_instance(delta)
                || targets.len() >= WIDE
                || targets.contains(&target))
            {
                targets.push(target);
            }
        };
        if count_choices(args) <= WIDE {
            for_each_choice(args, |choice| {
                product.lookup(symbol, choice).take(WIDE).for_each(&mut take);
                budget.tick()
            })?;
        } else if let Some(narrowest) = args.iter().min_by_key(|states| states.len()) {
            for delta in narrowest.iter().flat_map(|&state| product.uses(state)).take(WIDE * WIDE) {
                budget.tick()?;
                let mut pairs = product.args(delta).iter().zip(args);
                if product.deltas[delta].symbol == symbol
                    && pairs.all(|(&arg, set)| set.contains(&product.find(arg)))
                {
                    take(delta);
                }
            }
        }
        Ok(targets)
    }

    /// The states, and those that ε-transitions lead to, up to about `most`.
    fn closure(&self, mut states: States, most: usize, into_running: bool) -> States {
        let mut next = 0;
        while next < states.len() && states.len() < most {
            for target in self.product.targets(states[next]).take(most) {
                if (into_running || self.product.kind(target) != Kind::Running)
                    && !states.contains(&target)
                {
                    states.push(target);
                }
            }
            next += 1;
        }
        states
    }
}
