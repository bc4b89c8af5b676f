//! Determinisation (Definition 2.19), by the subset construction.
//!
//! `a -> q1` and `a -> q2` become one transition, into a state for {q1,q2}. Only the subsets that
//! some term reaches are built.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Automaton, StateId, Subsets};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Automaton {
    /// The same language, with no ε-transitions and one target for each left side.
    /// The result is trimmed, so it has no sink.
    pub fn determinise(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let source = self.without_epsilons(budget)?;
        let mut subsets = Subsets::new(&source, budget)?;
        // Pairing the automaton with its own subsets visits only left sides that have a target.
        let (product, pairs) = source.paired_with(&mut subsets, budget)?;
        let mut result = Self::default();
        let mut states = FxHashMap::default();
        let mut state_of = |subset| {
            *states.entry(subset).or_insert_with(|| {
                let state = result.add_state();
                if subsets.is_final(subset) {
                    result.set_final(state);
                }
                state
            })
        };
        let image: IdVec<StateId, _> =
            pairs.iter().map(|(_, &(_, subset))| state_of(subset)).collect();
        let mut added = FxHashSet::default();
        for transition in product.transitions() {
            budget.tick()?;
            let args: SmallVec<[_; 4]> = transition.args.iter().map(|&arg| image[arg]).collect();
            if added.insert((transition.symbol, args.clone())) {
                result.add_transition(transition.symbol, &args, image[transition.target]);
            }
        }
        Ok(result)
    }
}
