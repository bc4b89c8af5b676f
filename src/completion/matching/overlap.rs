//! Whether states share a term, for repeated variables and for joins. The paper has neither.
//!
//! `eq(X,X)` matches `eq(q1,q2)` if some term is accepted in both q1 and q2. The variable is then
//! bound to its first state, which holds all the shared terms.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::completion::ids::State;
use crate::completion::product::{StateKind, Store};
use crate::completion::rules::FlatRule;
use crate::{Budget, Limit};

/// A search that would need more pairs of states than this answers yes, which is the safe side.
/// That is every pair of some 140 states, and keeps one test to milliseconds.
const MOST_PAIRS: usize = 20_000;

/// With more answers than this, some tens of megabytes, all are forgotten.
const MOST_KEPT: usize = 1 << 20;

type Pairs = IndexSet<(State, State), FxBuildHasher>;

/// One way for the pair numbered `goal` to overlap. It holds once `missing` more pairs below do.
struct Reason {
    goal: usize,
    missing: usize,
}

/// Tests of overlap that remember. A success stands for good, and a failure until a state that it
/// looked at grows.
#[derive(Clone, Default)]
pub(crate) struct Overlaps {
    meeting: FxHashSet<(State, State)>,
    apart: FxHashMap<(State, State), Arc<[State]>>,
}

impl Overlaps {
    /// Whether the states at the occurrences of each repeated variable may share a term.
    #[inline]
    pub(crate) fn of_repeats(
        &mut self,
        product: &Store,
        rule: &FlatRule,
        states: &[State],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for &(first, other) in &rule.repeats {
            let pair = (states[first], states[other]);
            if pair.0 != pair.1 && self.apart(product, pair, budget)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Nothing if the states may share a term, and otherwise those whose growth could change that.
    pub(crate) fn apart(
        &mut self,
        product: &Store,
        pair: (State, State),
        budget: &mut Budget,
    ) -> Result<Option<Arc<[State]>>, Limit> {
        budget.tick()?;
        if !self.meeting.contains(&pair) && !self.apart.contains_key(&pair) {
            let (mut pairs, mut proved) = (Pairs::from_iter([pair]), Vec::new());
            let meets = overlap(product, (&mut pairs, &mut proved), &self.meeting, budget)?;
            self.meeting.extend(pairs.iter().zip(&proved).filter(|(_, is)| **is).map(|(it, _)| it));
            if meets {
                self.meeting.insert(pair);
            } else {
                let mut states = Vec::from_iter(pairs.iter().copied().flat_map(<[State; 2]>::from));
                states.sort_unstable();
                states.dedup();
                let states = Arc::from(states);
                pairs.retain(|pair| !self.meeting.contains(pair));
                self.apart.extend(pairs.into_iter().map(|pair| (pair, Arc::clone(&states))));
            }
        }
        let answer = self.apart.get(&pair).cloned();
        if self.meeting.len() + self.apart.len() > MOST_KEPT {
            *self = Self::default();
        }
        Ok(answer)
    }

    /// Forgets which states were apart, since the automaton may have grown.
    #[inline]
    pub(crate) fn forget_failures(&mut self) {
        if !self.apart.is_empty() {
            self.apart = FxHashMap::default();
        }
    }
}

/// Explores pairs of states downwards from the first, and proves them upwards as it goes.
fn overlap(
    product: &Store,
    (pairs, proved): (&mut Pairs, &mut Vec<bool>),
    meeting: &FxHashSet<(State, State)>,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let mut waiting: Vec<Vec<usize>> = Vec::new();
    let mut reasons = Vec::new();
    for goal in 0..MOST_PAIRS {
        let Some(&(left, right)) = pairs.get_index(goal) else { return Ok(false) };
        let are_values = [left, right].map(|state| product.kind(state)) == [StateKind::Value; 2];
        let mut premises: Vec<Vec<(State, State)>> = Vec::new();
        if left == right || meeting.contains(&(left, right)) {
            premises.push(Vec::new());
        } else if !are_values || product.are_alike(left, right) {
            premises.extend(product.sources(left).map(|source| vec![(source, right)]));
            premises.extend(product.sources(right).map(|source| vec![(left, source)]));
            for one in product.incoming(left) {
                for other in product.incoming(right) {
                    budget.tick()?;
                    if product[one].symbol() == product[other].symbol() {
                        premises.push(
                            product
                                .current_args(one)
                                .into_iter()
                                .zip(product.current_args(other))
                                .collect(),
                        );
                    }
                }
                budget.hold(premises.len())?;
            }
        }
        budget.spend(premises.len())?;
        let mut newly_proved = Vec::new();
        for premise in premises {
            let needed: Vec<_> =
                premise.into_iter().map(|pair| pairs.insert_full(pair).0).collect();
            waiting.resize(pairs.len(), Vec::new());
            proved.resize(pairs.len(), false);
            let open = needed.into_iter().filter(|&pair| !proved[pair]);
            match open.map(|pair| waiting[pair].push(reasons.len())).count() {
                0 => newly_proved.push(goal),
                missing => reasons.push(Reason { goal, missing }),
            }
        }
        while let Some(pair) = newly_proved.pop() {
            if pair == 0 {
                return Ok(true);
            }
            proved[pair] = true;
            for reason in std::mem::take(&mut waiting[pair]) {
                reasons[reason].missing -= 1;
                newly_proved.extend((reasons[reason].missing == 0).then_some(reasons[reason].goal));
            }
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;

    #[test]
    fn states_overlap_just_if_they_share_a_term() {
        let mut b = Bench::new("");
        let [a, same, other] = ["a", "a", "b"].map(|name| b.state(name, &[]));
        let [a, same, other] = [a, same, other].map(|arg| b.state("s", &[arg]));
        let mut apart = |pair| Overlaps::default().apart(&b.product, pair, &mut b.budget).unwrap();
        assert!(apart((a, same)).is_none());
        assert!(apart((a, other)).is_some_and(|watched| watched.len() == 4));
    }
}
