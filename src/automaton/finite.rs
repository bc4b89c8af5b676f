//! Finiteness: a language is infinite just if a run can go round a loop that reads a symbol.
//!
//! `s(q) -> q` is such a loop, provided that q accepts a term and lies on an accepting run. A loop
//! of ε-transitions is none.

use super::{Automaton, Grouped, StateId};
use crate::components::components;
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// Whether only finitely many terms are accepted.
    pub fn is_finite(&self, budget: &mut Budget) -> Result<bool, Limit> {
        let trimmed = self.trim(budget)?;
        let finite = trimmed.finite_states(budget)?;
        Ok(trimmed.finals().all(|state| finite[state]))
    }

    /// Which states accept finitely many terms, given that each state accepts one.
    pub(crate) fn finite_states(&self, budget: &mut Budget) -> Result<IdVec<StateId, bool>, Limit> {
        let reads = || {
            self.transitions()
                .iter()
                .flat_map(|t| t.args.iter().map(|&arg| (t.target, (arg, true))))
        };
        let moves = || self.epsilons().iter().map(|&(source, target)| (target, (source, false)));
        let below = Grouped::new(self.states().len(), budget, || reads().chain(moves()))?;
        // A state counts as infinite until its component is done, so a cycle through a symbol is.
        let mut finite = IdVec::filled(self.states().len(), false);
        let mut inside = IdVec::filled(self.states().len(), false);
        let edge = |state, nth| below.of(state).get(nth).map(|&(lower, _)| lower);
        components(self.states().len(), edge, budget, |component: &[StateId]| {
            component.iter().for_each(|&state| inside[state] = true);
            let mut edges = component.iter().flat_map(|&state| below.of(state));
            let bounded = edges.all(|&(lower, grows)| finite[lower] || inside[lower] && !grows);
            component.iter().for_each(|&state| (finite[state], inside[state]) = (bounded, false));
        })?;
        Ok(finite)
    }
}
