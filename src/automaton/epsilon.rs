//! Removal of ε-transitions (Definition 2.14).
//!
//! With `a -> q1` and `q1 -> q2`, the transition is copied as `a -> q2`, and so for every state
//! that its target leads to.

use rustc_hash::FxHashSet;

use super::{Automaton, StateId};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// The same language, trimmed, without ε-transitions and without repeated transitions.
    /// Each state that remains keeps its language and its name.
    pub fn without_epsilons(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let (incoming, predecessors) = (self.incoming(budget)?, self.predecessors(budget)?);
        // Only states that are read or final need their closure, so a long chain costs once.
        let mut needed = IdVec::filled(self.states().len(), false);
        let mut pending: Vec<_> = self.finals().collect();
        let mut seen_from: IdVec<StateId, _> = IdVec::filled(self.states().len(), None);
        let mut copies = Vec::new();
        while let Some(target) = pending.pop() {
            if std::mem::replace(&mut needed[target], true) {
                continue;
            }
            let mut sources = vec![target];
            while let Some(source) = sources.pop() {
                budget.spend(incoming.of(source).len())?;
                if seen_from[source].replace(target) != Some(target) {
                    sources.extend(predecessors.of(source));
                    for &id in incoming.of(source) {
                        copies.push((id, target));
                        pending.extend(self.transitions[id].args.iter().filter(|&&q| !needed[q]));
                    }
                }
            }
            budget.hold(copies.len())?;
        }
        copies.sort_unstable();
        let mut result = Self::default();
        for state in self.states() {
            result.add_state_like(self, state);
        }
        let mut added = FxHashSet::default();
        for (id, target) in copies {
            budget.tick()?;
            let transition = &self.transitions[id];
            if added.insert((transition.symbol, &transition.args, target)) {
                result.add_transition(transition.symbol, &transition.args, target);
            }
        }
        result.trim(budget)
    }
}
