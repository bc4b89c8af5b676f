//! Resolving a critical pair: normalise rσ, and close the square with an R-transition.

use std::sync::Arc;

use super::critical_pair::Pair;
use super::irr::IrrState;
use super::pattern::Label;
use super::product::{Delta, DeltaOrigin, EpsilonOrigin, Kind, State, States};
use super::{Completion, PairId, Values, Work};
use crate::id::Id;
use crate::term::{Strategy, SymbolId};
use crate::{Budget, Limit};

impl Completion {
    pub(super) fn resolve_open(&mut self, index: usize, work: &mut Work) -> Result<(), Limit> {
        self.pace(work.budget)?;
        let (pair, known) = self.pairs.open[index];
        // A pair that was cut short keeps its number, which its first transitions bear.
        if self.pairs.solved.as_slice().last() != Some(&pair) {
            self.pairs.solved.push(pair);
        }
        let id = PairId::new(self.pairs.solved.len() - 1);
        let result = match known {
            Some(state) => self.product.find(state),
            None if self.placement.has_positions() => self.place(pair, id),
            None => self.normalise(pair, id, work)?,
        };
        self.close_square(result, self.product.target(pair.call), id);
        self.pairs.open.remove(index);
        Ok(())
    }

    pub(super) fn close_square(&mut self, result: State, target: State, pair: PairId) {
        match self.product.kind(result) {
            Kind::Value => self.add_value(result, target, EpsilonOrigin::Rule(pair)),
            Kind::Running | Kind::Pool => {
                self.add_epsilon(result, target, EpsilonOrigin::Rule(pair))
            }
        }
    }

    /// The state that accepts rσ, with new states for the subterms that have none to reuse.
    fn normalise(&mut self, pair: Pair, id: PairId, work: &mut Work) -> Result<State, Limit> {
        let program = Arc::clone(&self.program);
        let right = &program.rules[pair.rule].right;
        let mut stack = States::new();
        for (index, &label) in right.iter().enumerate() {
            let (state, first) = match label {
                Label::Variable(slot) => {
                    (self.product.find(self.pairs.bindings(pair)[slot.index()]), stack.len())
                }
                Label::Symbol { symbol, arity } => {
                    work.budget.tick()?;
                    let args = &stack[stack.len() - arity as usize..];
                    let p = self.right_component(symbol, args, work.budget)?;
                    let delta = match self.reusable(symbol, args, p, index + 1 < right.len()) {
                        Some(delta) => delta,
                        None => self.add_configuration(
                            symbol,
                            args,
                            p,
                            DeltaOrigin::Normalisation(id),
                            work,
                        )?,
                    };
                    (self.product.target(delta), stack.len() - arity as usize)
                }
            };
            stack.truncate(first);
            stack.push(state);
        }
        Ok(stack[0])
    }

    /// The p of the state for `symbol(args)`: p_red unless it is sure to be a value.
    pub(super) fn right_component(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        budget: &mut Budget,
    ) -> Result<IrrState, Limit> {
        if args.iter().any(|&arg| self.product.kind(arg) != Kind::Value) {
            return Ok(IrrState::reducible());
        }
        let (p, may_rewrite) = self.classify(symbol, args, budget)?;
        Ok(if may_rewrite { IrrState::reducible() } else { p })
    }

    /// The transition to reuse for `symbol(args)`, if any.
    ///
    /// With shared values that is one made by normalisation or, below the root, the only initial
    /// one. A supplementary transition would let in the terms that its target had before.
    pub(super) fn reusable(
        &self,
        symbol: SymbolId,
        args: &[State],
        p: IrrState,
        below_root: bool,
    ) -> Option<Delta> {
        let kind = if p == IrrState::reducible() { Kind::Running } else { Kind::Value };
        // An argument that waits its turn must not bring the results of an initial state along.
        let initial_allowed = below_root
            && self.values == Values::Shared
            && !(self.is_ordered() && kind == Kind::Running);
        let (mut initial, mut unique) = (None, true);
        for delta in self.product.lookup(symbol, args) {
            let data = &self.product.deltas[delta];
            if self.product.kind(data.target) != kind {
                continue;
            }
            match (data.origin, self.values) {
                (DeltaOrigin::Normalisation(_) | DeltaOrigin::Equation(_), _)
                | (DeltaOrigin::Supplementary(_), Values::Split) => {
                    return Some(delta);
                }
                _ if initial_allowed && self.is_initial(delta) => {
                    unique &= self.product.target(*initial.get_or_insert(delta))
                        == self.product.target(delta);
                }
                _ => {}
            }
        }
        initial.filter(|_| unique)
    }

    pub(super) fn reuse_or_add(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        p: IrrState,
        origin: DeltaOrigin,
        work: &mut Work,
    ) -> Result<Delta, Limit> {
        match self.reusable(symbol, args, p, false) {
            Some(delta) => Ok(delta),
            None => self.add_configuration(symbol, args, p, origin, work),
        }
    }

    /// Adds `symbol(args)` with a new state, unless an abstraction puts it in a known class.
    fn add_configuration(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        p: IrrState,
        origin: DeltaOrigin,
        work: &mut Work,
    ) -> Result<Delta, Limit> {
        debug_assert!(self.strategy != Strategy::Standard || p == IrrState::other());
        let target = match p == IrrState::reducible() {
            true => self.new_running(),
            false if self.placement.has_classes() => self.state_of_class(symbol, args, p, work)?,
            false => self.new_value(p),
        };
        Ok(self.add_delta(symbol, args, target, origin))
    }
}
