//! Minimisation: states that no context tells apart become one.
//!
//! For `f(a) | f(b)`, the states of `a` and `b` are accepted under just the same contexts, so the
//! smallest deterministic automaton has two states.

use std::collections::{BTreeSet, VecDeque};
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Automaton, StateId};
use crate::id::{Id, IdVec, id};
use crate::{Budget, Limit};

id! {
    /// A set of states that no context has told apart yet.
    Block
}

type Blocks = IdVec<StateId, Block>;

impl Automaton {
    /// The smallest deterministic automaton for the language, without a sink.
    pub fn minimise(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let source = self.determinise(budget)?;
        let (blocks, count) = source.equivalent_states(budget)?;
        source.quotient(&blocks, count, budget)
    }

    /// The same language, with one state for those that are built alike. It needs no determinism,
    /// but an automaton without ε-transitions.
    pub(crate) fn without_twins(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let incoming = self.incoming(budget)?;
        let one_block = IdVec::filled(self.states().len(), Block::new(0));
        let (blocks, count) = refine(one_block, |state, blocks| {
            budget.spend(incoming.of(state).len())?;
            let builders = incoming.of(state).iter().map(|&id| &self.transitions[id]);
            Ok(BTreeSet::from_iter(
                builders.map(|t| (t.symbol, Vec::from_iter(t.args.iter().map(|&arg| blocks[arg])))),
            ))
        })?;
        self.quotient(&blocks, count, budget)
    }

    fn quotient(&self, blocks: &Blocks, count: usize, budget: &mut Budget) -> Result<Self, Limit> {
        let image = |state: StateId| StateId::new(blocks[state].index());
        let mut result = Self::with_states(count).with_finals(self.finals().map(image));
        let mut added = FxHashSet::default();
        for transition in self.transitions() {
            budget.tick()?;
            let args: SmallVec<[_; 4]> = transition.args.iter().map(|&arg| image(arg)).collect();
            let target = image(transition.target);
            if added.insert((transition.symbol, args.clone(), target)) {
                result.add_transition(transition.symbol, &args, target);
            }
        }
        Ok(result)
    }

    /// Moore's refinement, on a trimmed deterministic automaton.
    fn equivalent_states(&self, budget: &mut Budget) -> Result<(Blocks, usize), Limit> {
        // A context is a transition with one argument left out.
        let mut contexts = FxHashMap::default();
        let mut moves: IdVec<StateId, Vec<_>> = IdVec::filled(self.states().len(), Vec::new());
        for transition in self.transitions() {
            for (position, &arg) in transition.args.iter().enumerate() {
                budget.tick()?;
                let mut siblings = transition.args.clone();
                siblings.remove(position);
                let fresh = contexts.len();
                let context =
                    *contexts.entry((transition.symbol, position, siblings)).or_insert(fresh);
                moves[arg].push((context, transition.target));
            }
        }
        self.states().for_each(|state| moves[state].sort_unstable());
        refine(self.depths(budget)?, |state, blocks| {
            budget.spend(moves[state].len())?;
            Ok(Vec::from_iter(moves[state].iter().map(|&(context, to)| (context, blocks[to]))))
        })
    }

    /// Blocks by the depth of the shallowest accepting context, so that a chain takes one round.
    fn depths(&self, budget: &mut Budget) -> Result<Blocks, Limit> {
        let incoming = self.incoming(budget)?;
        let mut depths: IdVec<StateId, _> = IdVec::filled(self.states().len(), None);
        let mut pending: VecDeque<_> = self.finals().map(|state| (state, 0)).collect();
        while let Some((state, depth)) = pending.pop_front() {
            budget.tick()?;
            if depths[state].is_none() {
                depths[state] = Some(depth);
                let args = incoming.of(state).iter().flat_map(|&id| &self.transitions[id].args);
                pending.extend(args.map(|&arg| (arg, depth + 1)));
            }
        }
        Ok(depths.iter().map(|(_, depth)| Block::new(depth.unwrap_or(0))).collect())
    }
}

/// Splits blocks by the behaviour of their states until none splits, and counts them.
fn refine<B: Hash + Eq>(
    mut blocks: Blocks,
    mut behaviour: impl FnMut(StateId, &Blocks) -> Result<B, Limit>,
) -> Result<(Blocks, usize), Limit> {
    let mut count = 0;
    loop {
        let (mut behaviours, mut refined) = (FxHashMap::default(), Blocks::default());
        for (state, &block) in blocks.iter() {
            let fresh = Block::new(behaviours.len());
            refined.push(*behaviours.entry((block, behaviour(state, &blocks)?)).or_insert(fresh));
        }
        if behaviours.len() == count {
            return Ok((refined, count));
        }
        (blocks, count) = (refined, behaviours.len());
    }
}
