//! Union: two automata side by side, with the final states of both.
//!
//! Those of `a` and of `f(a)` keep a state for `a` each. Nothing is shared, so the result is as
//! large as the two together.

use smallvec::SmallVec;

use super::{Automaton, StateId};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// Accepts what either automaton does.
    pub fn union(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        let mut union = self.clone();
        let finals = union.embed(other, budget)?;
        finals.into_iter().for_each(|state| union.set_final(state));
        Ok(union)
    }

    /// Copies `other` beside this automaton, and gives the copies of its final states.
    /// They are not final here.
    pub(crate) fn embed(
        &mut self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Limit> {
        budget.hold(self.size() + other.size())?;
        let image: IdVec<StateId, _> = other.states().map(|_| self.add_state()).collect();
        for (state, &copy) in image.iter() {
            other.name(state).inspect(|name| self.set_name(copy, name));
            other.description(state).inspect(|text| self.set_description(copy, text));
        }
        for transition in other.transitions() {
            budget.tick()?;
            let args: SmallVec<[_; 4]> = transition.args.iter().map(|&arg| image[arg]).collect();
            self.add_transition(transition.symbol, &args, image[transition.target]);
        }
        for &(source, target) in other.epsilons() {
            budget.tick()?;
            self.add_epsilon(image[source], image[target]);
        }
        Ok(other.finals().map(|state| image[state]).collect())
    }
}
