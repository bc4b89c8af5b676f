//! The subset construction, on demand: a deterministic, complete automaton (Definition 2.19).
//!
//! Given `f(q1) -> q` and `f(q2) -> q'`, the step of `f` over {q1,q2} is {q,q'}. It is computed
//! when it is first asked for, so an operation pays only for the subsets that it meets.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::structure::Uses;
use super::{Automaton, EpsilonId, Grouped, StateId, TransitionId};
use crate::id::{Id, IdVec, id};
use crate::term::SymbolId;
use crate::{Budget, Limit};

id! {
    /// A set of states: all those that accept some term.
    pub(crate) SubsetId
}

/// The deterministic, complete automaton of an automaton, computed as far as it is asked for.
pub(crate) struct Subsets<'a> {
    automaton: &'a Automaton,
    uses: Uses,
    successors: Grouped<StateId, (StateId, EpsilonId)>,
    constants: FxHashMap<SymbolId, Vec<TransitionId>>,
    /// The subsets met so far. Each is sorted, and closed under ε-transitions.
    subsets: IndexSet<Box<[StateId]>, FxBuildHasher>,
    known: FxHashMap<(SymbolId, SmallVec<[SubsetId; 4]>), SubsetId>,
    /// The ε-closure of each state that was the only target of a left side.
    around: FxHashMap<StateId, SubsetId>,
    stored: usize,
    /// Scratch marks on states, which are all false between calls.
    marked: IdVec<StateId, bool>,
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(automaton: &'a Automaton, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self {
            automaton,
            uses: automaton.uses(budget)?,
            successors: automaton.successors(budget)?,
            constants: automaton.constants_by_symbol(),
            subsets: IndexSet::default(),
            known: FxHashMap::default(),
            around: FxHashMap::default(),
            stored: 0,
            marked: IdVec::filled(automaton.states().len(), false),
        })
    }

    pub(crate) fn states(&self, subset: SubsetId) -> &[StateId] {
        &self.subsets[subset.index()]
    }

    pub(crate) fn is_final(&self, subset: SubsetId) -> bool {
        self.states(subset).iter().any(|&state| self.automaton.is_final(state))
    }

    /// Whether every state of `inner` is in `outer`.
    pub(crate) fn is_within(&self, inner: SubsetId, outer: SubsetId) -> bool {
        let (small, large) = (self.states(inner), self.states(outer));
        let mut rest = large.iter();
        inner == outer
            || small.len() < large.len() && small.iter().all(|q| rest.find(|r| *r >= q) == Some(q))
    }

    /// The subset that `symbol(args)` reaches.
    pub(crate) fn step(
        &mut self,
        symbol: SymbolId,
        args: &[SubsetId],
        budget: &mut Budget,
    ) -> Result<SubsetId, Limit> {
        budget.tick()?;
        let key = (symbol, SmallVec::from(args));
        if let Some(&subset) = self.known.get(&key) {
            return Ok(subset);
        }
        let targets = self.targets(symbol, args, budget)?;
        let only = targets.first().copied().filter(|_| targets.len() == 1);
        let subset = match only.and_then(|state| self.around.get(&state)) {
            Some(&subset) => subset,
            None => {
                let subset = self.intern(targets, budget)?;
                self.around.extend(only.map(|state| (state, subset)));
                subset
            }
        };
        self.stored += 1;
        budget.hold(self.stored)?;
        self.known.insert(key, subset);
        Ok(subset)
    }

    fn intern(&mut self, targets: Vec<StateId>, budget: &mut Budget) -> Result<SubsetId, Limit> {
        let states = self.closure(targets);
        budget.spend(states.len() / 4)?;
        let size = states.len();
        let (index, new) = self.subsets.insert_full(states.into());
        // Eight members take the room of one transition.
        self.stored += if new { size / 8 } else { 0 };
        Ok(SubsetId::new(index))
    }

    fn targets(
        &mut self,
        symbol: SymbolId,
        args: &[SubsetId],
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Limit> {
        let cost = |&position: &usize| match self.states(args[position]) {
            [state] => self.uses.of(*state).len(),
            // A guess at the uses of each, for counting them would cost as much as the step.
            states => states.len() * 16,
        };
        let Some(pivot) = (0..args.len()).min_by_key(cost) else {
            let constants = self.constants.get(&symbol).into_iter().flatten();
            return Ok(constants.map(|&id| self.automaton.transitions[id].target).collect());
        };
        let mut fitting = Vec::new();
        for &state in self.states(args[pivot]) {
            let uses = self.uses.under(state, symbol, pivot);
            fitting.extend(uses.iter().map(|usage| &self.automaton.transitions[usage.transition]));
        }
        budget.spend(fitting.len() / 8)?;
        for (position, &arg) in args.iter().enumerate().filter(|&(position, _)| position != pivot) {
            let states = &self.subsets[arg.index()];
            // A binary search costs about as much as marking and unmarking four states.
            if fitting.len() * 4 < states.len() {
                fitting
                    .retain(|transition| states.binary_search(&transition.args[position]).is_ok());
            } else {
                states.iter().for_each(|&state| self.marked[state] = true);
                fitting.retain(|transition| self.marked[transition.args[position]]);
                states.iter().for_each(|&state| self.marked[state] = false);
            }
        }
        Ok(fitting.into_iter().map(|transition| transition.target).collect())
    }

    fn closure(&mut self, mut pending: Vec<StateId>) -> Vec<StateId> {
        let mut states = Vec::new();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut self.marked[state], true) {
                states.push(state);
                pending.extend(self.successors.of(state).iter().map(|&(target, _)| target));
            }
        }
        states.iter().for_each(|&state| self.marked[state] = false);
        states.sort_unstable();
        states
    }
}
