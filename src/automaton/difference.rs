//! Difference, and the product (Definition 2.26) with a subset construction on which it rests.
//!
//! Each state is paired with the set of all the states that its term reaches in the other
//! automaton. `(a|b)` less `b` keeps `a`, whose set holds no final state. No complement is built.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Automaton, StateId, SubsetId, Subsets};
use crate::choices::for_each_choice;
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

type Pairs = IdVec<StateId, (StateId, SubsetId)>;

impl Automaton {
    /// Accepts what this automaton does and `other` does not. The result is trimmed.
    pub fn difference(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        self.filtered(other, false, budget)?.trim(budget)
    }

    /// The terms of this automaton on which `other` gives this answer.
    pub(super) fn filtered(
        &self,
        other: &Self,
        answer: bool,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let other = other.trim(budget)?;
        let mut subsets = Subsets::new(&other, budget)?;
        let ours = self.trim(budget)?;
        let (product, pairs) = ours.paired_with(&mut subsets, budget)?;
        let is_kept = |&(_, &(state, subset)): &(_, &(_, _))| {
            ours.is_final(state) && subsets.is_final(subset) == answer
        };
        Ok(product.with_finals(pairs.iter().filter(is_kept).map(|(state, _)| state)))
    }

    /// The inhabited part of the product with a deterministic automaton, without final states,
    /// and what each of its states pairs.
    pub(super) fn paired_with(
        &self,
        subsets: &mut Subsets,
        budget: &mut Budget,
    ) -> Result<(Self, Pairs), Limit> {
        let (uses, successors) = (self.uses(budget)?, self.successors(budget)?);
        let mut product = Self::default();
        let mut pairs: IndexSet<_, FxBuildHasher> = IndexSet::default();
        let state_of =
            |product: &mut Self, pairs: &mut IndexSet<_, _>, pair| match pairs.insert_full(pair) {
                (_, true) => product.add_state(),
                (index, false) => StateId::new(index),
            };
        for constant in self.constants().map(|id| &self.transitions[id]) {
            let pair = (constant.target, subsets.step(constant.symbol, &[], budget)?);
            let target = state_of(&mut product, &mut pairs, pair);
            product.add_transition(constant.symbol, &[], target);
        }
        let mut done: IdVec<StateId, Vec<StateId>> = IdVec::filled(self.states().len(), Vec::new());
        let mut next = 0;
        while let Some(&(state, subset)) = pairs.get_index(next) {
            let newest = StateId::new(next);
            next += 1;
            budget.spend(uses.of(state).len())?;
            done[state].push(newest);
            for &(successor, _) in successors.of(state) {
                let target = state_of(&mut product, &mut pairs, (successor, subset));
                product.add_epsilon(newest, target);
            }
            for usage in uses.of(state) {
                let transition = &self.transitions[usage.transition];
                let lists = choices_with_newest(&transition.args, usage.position as usize, &done);
                for_each_choice(&lists, |args| {
                    let theirs: Vec<_> = args.iter().map(|arg| pairs[arg.index()].1).collect();
                    let pair =
                        (transition.target, subsets.step(transition.symbol, &theirs, budget)?);
                    let target = state_of(&mut product, &mut pairs, pair);
                    product.add_transition(transition.symbol, args, target);
                    budget.hold(product.size())
                })?;
            }
        }
        Ok((product, pairs.into_iter().collect()))
    }
}

/// The lists to choose from so that each tuple is met once: when its newest item, the last in
/// the list of `args[position]`, first stands at `position`.
pub(super) fn choices_with_newest<'a, T>(
    args: &[StateId],
    position: usize,
    done: &'a IdVec<StateId, Vec<T>>,
) -> Vec<&'a [T]> {
    let list = |(at, &arg): (usize, &StateId)| {
        let all = done[arg].as_slice();
        match at.cmp(&position) {
            std::cmp::Ordering::Less if arg == args[position] => &all[..all.len() - 1],
            std::cmp::Ordering::Equal => &all[all.len() - 1..],
            _ => all,
        }
    };
    args.iter().enumerate().map(list).collect()
}
