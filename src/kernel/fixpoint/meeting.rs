//! Whether two states of a certificate share a term.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tables::{Among, Tables};
use crate::automaton::StateId;
use crate::{Budget, Limit};

impl Tables<'_> {
    /// False only if no term is accepted in both. The pairs below are settled on the way, and kept.
    pub(super) fn may_meet(
        &mut self,
        one: StateId,
        other: StateId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.tick()?;
        if let Some(&known) = self.meetings.get(&(one, other)) {
            return Ok(known);
        }
        let mut pairs: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([(one, other)]);
        // Each way to meet has the pair that it is for, and how many pairs below are yet to meet.
        let (mut ways, mut waiting) = (Vec::new(), Vec::<Vec<usize>>::new());
        let (mut met, mut next) = (Vec::new(), 0);
        while let Some(&(one, other)) = pairs.get_index(next) {
            match self.meetings.get(&(one, other)).copied().or((one == other).then_some(true)) {
                Some(known) => met.extend(known.then_some(next)),
                None => {
                    let theirs = self.readers(other, Among::AllTerms, budget)?;
                    for &ours in self.readers(one, Among::AllTerms, budget)?.iter() {
                        let ours = self.transition(ours);
                        for &id in self.reading(&theirs, ours.symbol) {
                            budget.spend(ours.args.len())?;
                            for (&a, &b) in ours.args.iter().zip(&self.transition(id).args) {
                                let (below, _) = pairs.insert_full((a, b));
                                waiting.resize(pairs.len(), Vec::new());
                                waiting[below].push(ways.len());
                            }
                            ways.push((next, ours.args.len()));
                            met.extend(ours.args.is_empty().then_some(next));
                        }
                    }
                }
            }
            budget.hold(ways.len() / 4)?;
            next += 1;
        }
        let mut meets = vec![false; pairs.len()];
        while let Some(pair) = met.pop() {
            if std::mem::replace(&mut meets[pair], true) {
                continue;
            }
            for &way in waiting.get(pair).into_iter().flatten() {
                let (above, missing) = &mut ways[way];
                *missing -= 1;
                met.extend((*missing == 0).then_some(*above));
            }
        }
        self.meetings.extend(pairs.into_iter().zip(meets.iter().copied()));
        Ok(meets[0])
    }
}
