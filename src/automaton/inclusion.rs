//! Inclusion and equality, by antichains.
//!
//! The search looks for a term that reaches a final state on the left, and none on the right. Of
//! two terms in one left state, with the right states {q1} and {q1,q2}, only the first is followed:
//! any context that makes a witness of the second makes one of it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::difference::choices_with_newest;
use super::{Automaton, StateId, SubsetId, Subsets, Transition};
use crate::choices::for_each_choice;
use crate::id::{IdVec, id};
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

impl Automaton {
    /// A smallest term that this automaton accepts and `other` does not.
    /// There is none exactly when this language is included in the other.
    pub fn term_outside(
        &self,
        other: &Self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        let (ours, theirs) = (self.trim(budget)?, other.trim(budget)?);
        // Small subsets subsume most, so taking them first decides fastest. The smallest
        // witness takes a second search, which stops as soon as it meets one.
        if Search::new(&ours, &theirs, Order::SmallSubsets, budget)?.run(terms, budget)?.is_none() {
            return Ok(None);
        }
        Search::new(&ours, &theirs, Order::SmallTerms, budget)?.run(terms, budget)
    }

    /// A smallest term that just one of the two automata accepts.
    /// There is none exactly when the languages are equal.
    pub fn separating_term(
        &self,
        other: &Self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        let witnesses =
            [self.term_outside(other, terms, budget)?, other.term_outside(self, terms, budget)?];
        Ok(witnesses.into_iter().flatten().min_by_key(|&term| terms.size(term)))
    }
}

id! {
    /// A term, known by the state that it reaches on the left and the subset on the right.
    SampleId
}

struct Sample {
    state: StateId,
    subset: SubsetId,
    size: u64,
    symbol: SymbolId,
    args: SmallVec<[SampleId; 4]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    SmallSubsets,
    SmallTerms,
}

struct Search<'a> {
    left: &'a Automaton,
    right: Subsets<'a>,
    order: Order,
    samples: IdVec<SampleId, Sample>,
    /// The lowest rank offered for each pair: the size of the subset or the term, as `order` says.
    best_rank: FxHashMap<(StateId, SubsetId), u64>,
    pending: BinaryHeap<Reverse<(u64, SampleId)>>,
}

impl<'a> Search<'a> {
    fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        order: Order,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (samples, best_rank, pending) = Default::default();
        Ok(Self { left, right: Subsets::new(right, budget)?, order, samples, best_rank, pending })
    }

    fn run(mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Option<TermId>, Limit> {
        let left = self.left;
        let (uses, successors) = (left.uses(budget)?, left.successors(budget)?);
        let mut antichains: IdVec<StateId, Vec<SampleId>> =
            IdVec::filled(left.states().len(), Vec::new());
        for constant in left.constants() {
            self.extend(&left.transitions[constant], &[], budget)?;
        }
        while let Some(Reverse((_, id))) = self.pending.pop() {
            let Sample { state, subset, size, symbol, .. } = self.samples[id];
            let antichain = &mut antichains[state];
            budget.spend(antichain.len() + uses.of(state).len())?;
            // A term that fewer states accept is at least as good a witness in every context.
            if antichain.iter().any(|&old| self.right.is_within(self.samples[old].subset, subset)) {
                continue;
            }
            if left.is_final(state) && !self.right.is_final(subset) {
                return Ok(Some(self.term(id, terms)));
            }
            if self.order == Order::SmallSubsets {
                antichain.retain(|&old| !self.right.is_within(subset, self.samples[old].subset));
            }
            antichain.push(id);
            for &(state, _) in successors.of(state) {
                self.offer(Sample {
                    state,
                    subset,
                    size,
                    symbol,
                    args: self.samples[id].args.clone(),
                });
            }
            for usage in uses.of(state) {
                let transition = &left.transitions[usage.transition];
                let lists =
                    choices_with_newest(&transition.args, usage.position as usize, &antichains);
                for_each_choice(&lists, |args| self.extend(transition, args, budget))?;
            }
        }
        Ok(None)
    }

    fn extend(
        &mut self,
        transition: &Transition,
        args: &[SampleId],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let subsets: SmallVec<[_; 4]> = args.iter().map(|&arg| self.samples[arg].subset).collect();
        let subset = self.right.step(transition.symbol, &subsets, budget)?;
        let size = args.iter().fold(1, |size, &arg| self.samples[arg].size.saturating_add(size));
        self.offer(Sample {
            state: transition.target,
            subset,
            size,
            symbol: transition.symbol,
            args: args.into(),
        });
        budget.hold(self.samples.len())
    }

    fn offer(&mut self, sample: Sample) {
        let rank = match self.order {
            Order::SmallSubsets => self.right.states(sample.subset).len() as u64,
            Order::SmallTerms => sample.size.min(u64::MAX - 1),
        };
        let best = self.best_rank.entry((sample.state, sample.subset)).or_insert(u64::MAX);
        if rank < *best {
            *best = rank;
            self.pending.push(Reverse((rank, self.samples.push(sample))));
        }
    }

    fn term(&self, witness: SampleId, terms: &mut Terms) -> TermId {
        let mut built = FxHashMap::default();
        let mut pending = vec![witness];
        while let Some(&id) = pending.last() {
            let sample = &self.samples[id];
            match sample.args.iter().find(|arg| !built.contains_key(*arg)) {
                Some(&arg) => pending.push(arg),
                None => {
                    let args: Vec<_> = sample.args.iter().map(|arg| built[arg]).collect();
                    built.insert(id, terms.apply(sample.symbol, &args));
                    pending.pop();
                }
            }
        }
        built[&witness]
    }
}
