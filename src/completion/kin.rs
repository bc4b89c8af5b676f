//! Equations on split values, where merging what exists is not enough to reach a fixpoint.
//!
//! The smaller side may be a value that nothing has built, and the two sides may differ in
//! their right components. Such values are kin: any two kin with the same p merge.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::irr::IrrState;
use super::pattern::Label;
use super::product::{DeltaOrigin, Kind, State, States};
use super::{Completion, EquationId, Work};
use crate::id::Id;
use crate::{Budget, Limit};

#[derive(Clone, Default)]
pub(super) struct Kinship {
    links: IndexMap<(State, State), EquationId, FxBuildHasher>,
    changed: bool,
}

impl Kinship {
    pub(super) fn relate(&mut self, equation: EquationId, one: State, other: State) {
        self.changed |= self.links.insert((one, other), equation).is_none();
    }

    pub(super) fn note_merge(&mut self) {
        self.changed = !self.links.is_empty();
    }
}

impl Completion {
    /// Equates `state` with the smaller side. Only its root is built, so that this ends.
    pub(super) fn build_smaller_side(
        &mut self,
        equation: EquationId,
        side: &[Label],
        bindings: &[State],
        state: State,
        work: &mut Work,
    ) -> Result<(), Limit> {
        let mut stack = States::new();
        for (index, &label) in side.iter().enumerate() {
            let (symbol, first) = match label {
                Label::Symbol { symbol, arity } => (symbol, stack.len() - arity as usize),
                Label::Variable(slot) => {
                    stack.push(bindings[slot.index()]);
                    continue;
                }
            };
            let args: States = stack.drain(first..).collect();
            let p = self.right_component(symbol, &args, work.budget)?;
            if p == IrrState::reducible() {
                return Ok(());
            }
            let delta = match self.reusable(symbol, &args, p, false) {
                Some(delta) => delta,
                None if index + 1 < side.len() => return Ok(()),
                None => {
                    self.reuse_or_add(symbol, &args, p, DeltaOrigin::Equation(equation), work)?
                }
            };
            stack.push(self.product.target(delta));
        }
        self.equate(equation, state, stack[0]);
        Ok(())
    }

    /// Queues the merges of kin with the same right component, and says whether there are any.
    pub(super) fn merge_kin(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        if !self.equations.kinship.changed {
            return Ok(false);
        }
        budget.spend(self.equations.kinship.links.len())?;
        let mut relatives: IndexMap<State, Vec<_>, FxBuildHasher> = IndexMap::default();
        for (&(one, other), &equation) in &self.equations.kinship.links {
            let (one, other) = (self.product.find(one), self.product.find(other));
            relatives.entry(one).or_default().push((other, equation));
            relatives.entry(other).or_default().push((one, equation));
        }
        let mut seen = FxHashSet::default();
        for (&first, links) in &relatives {
            let mut with_p = FxHashMap::default();
            let mut family = vec![(first, links[0].1)];
            while let Some((state, equation)) = family.pop() {
                if seen.insert(state) {
                    debug_assert_eq!(self.product.kind(state), Kind::Value);
                    family.extend(&relatives[&state]);
                    match *with_p.entry(self.product.states[state].p).or_insert(state) {
                        twin if twin == state => {}
                        twin => self.merge_as_consequence(equation, twin, state),
                    }
                }
            }
        }
        self.equations.kinship.changed = false;
        Ok(!self.equations.merges.is_empty())
    }
}
