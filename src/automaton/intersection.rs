//! Intersection, by the product automaton (Definition 2.26).
//!
//! `f(q1) -> q` and `f(p1) -> p` give `f(⟨q1,p1⟩) -> ⟨q,p⟩`, which is final if both q and p are.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Automaton, StateId};
use crate::id::Id;
use crate::{Budget, Limit};

impl Automaton {
    /// Accepts what both automata do. The result is trimmed.
    pub fn intersection(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        let downwards = |budget: &mut Budget| {
            let finals =
                self.finals().flat_map(|left| other.finals().map(move |right| (left, right)));
            let (product, finals) = self.product_below(other, finals, budget)?;
            Ok(product.with_finals(finals))
        };
        // Downwards, a loop pairs with every state of a chain below it. Upwards, it does not.
        // Downwards is usually the quicker, so it goes first, for a few passes over both automata.
        let ticks = 1_000_000 + 24 * (self.size() + other.size()) as u64;
        let product = match budget.attempt(ticks, downwards)? {
            Some(product) => Some(product),
            None => budget.attempt(2 * ticks, |budget| self.filtered(other, true, budget))?,
        };
        product.map_or_else(|| downwards(budget), Ok)?.trim(budget)
    }

    /// For each pair of a state here and a state of `other`, whether some term reaches both.
    pub(crate) fn overlaps(
        &self,
        other: &Self,
        pairs: &[(StateId, StateId)],
        budget: &mut Budget,
    ) -> Result<Vec<bool>, Limit> {
        let (product, states) = self.product_below(other, pairs.iter().copied(), budget)?;
        let inhabited = product.inhabited(budget)?;
        Ok(states.into_iter().map(|state| inhabited[state]).collect())
    }

    /// The product, and its state for each root. It grows downwards from the roots, so a small
    /// pattern touches only the part of a large automaton that it can see.
    fn product_below(
        &self,
        other: &Self,
        roots: impl Iterator<Item = (StateId, StateId)>,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<StateId>), Limit> {
        let (left_in, left_sources) = (self.incoming(budget)?, self.predecessors(budget)?);
        let (right_in, right_sources) = (other.incoming(budget)?, other.predecessors(budget)?);
        let mut product = Product::default();
        let mut states = Vec::new();
        for (left, right) in roots {
            budget.tick()?;
            states.push(product.state(left, right));
            budget.hold(product.pairs.len())?;
        }
        let mut next = 0;
        while let Some(&(left, right)) = product.pairs.get_index(next) {
            let target = StateId::new(next);
            next += 1;
            let moved_left = left_sources.of(left).iter().map(|&source| (source, right));
            let moved_right = right_sources.of(right).iter().map(|&source| (left, source));
            for (left, right) in moved_left.chain(moved_right) {
                budget.tick()?;
                let source = product.state(left, right);
                product.automaton.add_epsilon(source, target);
            }
            for ours in left_in.of(left).iter().map(|&id| &self.transitions[id]) {
                budget.spend(right_in.of(right).len() / 8)?;
                let theirs = right_in.of(right).iter().map(|&id| &other.transitions[id]);
                for theirs in theirs.filter(|theirs| theirs.symbol == ours.symbol) {
                    budget.tick()?;
                    let args = ours.args.iter().zip(&theirs.args);
                    let args: SmallVec<[_; 4]> = args.map(|(&a, &b)| product.state(a, b)).collect();
                    product.automaton.add_transition(ours.symbol, &args, target);
                }
                budget.hold(product.automaton.size())?;
            }
            budget.hold(product.automaton.size())?;
        }
        Ok((product.automaton, states))
    }
}

/// A product under construction, in which pair number `n` is state number `n`.
#[derive(Default)]
struct Product {
    automaton: Automaton,
    pairs: IndexSet<(StateId, StateId), FxBuildHasher>,
}

impl Product {
    fn state(&mut self, left: StateId, right: StateId) -> StateId {
        match self.pairs.insert_full((left, right)) {
            (_, true) => self.automaton.add_state(),
            (index, false) => StateId::new(index),
        }
    }
}
