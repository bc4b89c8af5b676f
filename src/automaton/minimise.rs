//! Minimisation.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Automaton, StateId};
use crate::id::{Id, IdVec, id};
use crate::{Budget, Limit};

id! {
    /// A set of states that no context has told apart yet.
    Block
}

impl Automaton {
    /// The smallest deterministic automaton for the language, without a sink.
    pub fn minimise(&self, budget: &mut Budget) -> Result<Self, Limit> {
        let source = self.determinise(budget)?;
        let (blocks, count) = source.equivalent_states(budget)?;
        let image = |state: StateId| StateId::new(blocks[state].index());
        let mut result = Self::with_states(count).with_finals(source.finals().map(image));
        let mut added = FxHashSet::default();
        for transition in source.transitions() {
            budget.tick()?;
            let args: SmallVec<[_; 4]> = transition.args.iter().map(|&arg| image(arg)).collect();
            if added.insert((transition.symbol, args.clone())) {
                result.add_transition(transition.symbol, &args, image(transition.target));
            }
        }
        Ok(result)
    }

    /// Moore's refinement, on a trimmed deterministic automaton.
    fn equivalent_states(
        &self,
        budget: &mut Budget,
    ) -> Result<(IdVec<StateId, Block>, usize), Limit> {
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
        let (mut blocks, mut count) = (self.depths(budget)?, 0);
        loop {
            let mut behaviours = FxHashMap::default();
            let mut refined = IdVec::default();
            for (state, moves) in moves.iter() {
                budget.spend(moves.len())?;
                let behaviour: Vec<_> =
                    moves.iter().map(|&(context, to)| (context, blocks[to])).collect();
                let fresh = Block::new(behaviours.len());
                refined.push(*behaviours.entry((blocks[state], behaviour)).or_insert(fresh));
            }
            if behaviours.len() == count {
                return Ok((refined, count));
            }
            (blocks, count) = (refined, behaviours.len());
        }
    }

    /// Blocks by the depth of the shallowest accepting context, so that a chain takes one round.
    fn depths(&self, budget: &mut Budget) -> Result<IdVec<StateId, Block>, Limit> {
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
