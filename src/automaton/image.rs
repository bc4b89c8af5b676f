//! The values that the terms of each state have in a finite algebra.
//!
//! If the algebra counts `s` modulo 2, a state for `s(s(o)) | o` has the one value "even".

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::{Automaton, Quotient, StateId};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// For each state, at least the values of its terms.
    pub(crate) fn images(
        &self,
        quotient: &Quotient,
        budget: &mut Budget,
    ) -> Result<IdVec<StateId, FixedBitSet>, Limit> {
        let mut images =
            IdVec::filled(self.states().len(), FixedBitSet::with_capacity(quotient.size));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for transition in self.transitions() {
                budget.tick()?;
                let args: SmallVec<[_; 4]> =
                    transition.args.iter().map(|&arg| &images[arg]).collect();
                let values = quotient.apply_to_sets(transition.symbol, &args, budget)?;
                drop(args);
                has_grown |= !values.is_subset(&images[transition.target]);
                images[transition.target].union_with(&values);
            }
            for &(source, target) in self.epsilons() {
                budget.tick()?;
                let values = images[source].clone();
                has_grown |= !values.is_subset(&images[target]);
                images[target].union_with(&values);
            }
        }
        Ok(images)
    }
}
