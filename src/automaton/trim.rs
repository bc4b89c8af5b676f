//! Emptiness, and the removal of useless states (accessibility, in Definition 2.19).
//!
//! With `f(q) -> q` alone, q accepts no term. A state is useful if it accepts one, and some context
//! takes it to a final state.

use smallvec::SmallVec;

use super::{Automaton, StateId, TransitionId};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// Whether no term is accepted.
    pub fn is_empty(&self, budget: &mut Budget) -> Result<bool, Limit> {
        let inhabited = self.inhabited(budget)?;
        Ok(!self.finals().any(|state| inhabited[state]))
    }

    /// The same language, with only the states that lie on an accepting run.
    pub fn trim(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let useful = self.useful(budget)?;
        let mut trimmed = Self::default();
        let image: IdVec<StateId, _> =
            self.states().map(|q| useful[q].then(|| trimmed.add_state_like(self, q))).collect();
        for transition in self.transitions() {
            budget.tick()?;
            let args: Option<SmallVec<[_; 4]>> =
                transition.args.iter().map(|&a| image[a]).collect();
            if let (Some(args), Some(target)) = (args, image[transition.target]) {
                trimmed.add_transition(transition.symbol, &args, target);
            }
        }
        for &(source, target) in self.epsilons() {
            budget.tick()?;
            if let (Some(source), Some(target)) = (image[source], image[target]) {
                trimmed.add_epsilon(source, target);
            }
        }
        Ok(trimmed)
    }

    /// Which states accept a term.
    pub(crate) fn inhabited(&self, budget: &mut Budget) -> Result<IdVec<StateId, bool>, Limit> {
        let (uses, successors) = (self.uses(budget)?, self.successors(budget)?);
        let mut missing: IdVec<TransitionId, _> =
            self.transitions().iter().map(|t| t.args.len()).collect();
        let mut inhabited = IdVec::filled(self.states().len(), false);
        let mut pending: Vec<_> = self.constants().map(|id| self.transitions[id].target).collect();
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut inhabited[state], true) {
                continue;
            }
            budget.spend(uses.of(state).len())?;
            pending.extend(successors.of(state).iter().map(|&(target, _)| target));
            for usage in uses.of(state) {
                missing[usage.transition] -= 1;
                if missing[usage.transition] == 0 {
                    pending.push(self.transitions[usage.transition].target);
                }
            }
        }
        Ok(inhabited)
    }

    /// Which states lie on an accepting run.
    pub(crate) fn useful(&self, budget: &mut Budget) -> Result<IdVec<StateId, bool>, Limit> {
        let inhabited = self.inhabited(budget)?;
        let (incoming, predecessors) = (self.incoming(budget)?, self.predecessors(budget)?);
        let mut useful = IdVec::filled(self.states().len(), false);
        let mut pending: Vec<_> = self.finals().collect();
        while let Some(state) = pending.pop() {
            budget.tick()?;
            if !inhabited[state] || std::mem::replace(&mut useful[state], true) {
                continue;
            }
            pending.extend(predecessors.of(state));
            let args = incoming.of(state).iter().map(|&id| &self.transitions[id].args);
            pending.extend(args.filter(|args| args.iter().all(|&arg| inhabited[arg])).flatten());
        }
        Ok(useful)
    }
}
