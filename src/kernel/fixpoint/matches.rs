//! The matches of a left side at a transition, one by one or all at once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::certificate::Role;
use super::tables::{Among, States, Tables};
use crate::automaton::{StateId, TransitionId};
use crate::term::{Head, TermId, VariableId};
use crate::{Budget, Limit};

/// The state at each occurrence of a variable, from left to right.
pub(super) type Match = SmallVec<[(VariableId, StateId); 4]>;

/// The states that each occurrence may still take.
pub(super) type Choices = Vec<(VariableId, States)>;

/// The parts of a pattern that are yet to be read, each with its state. The next is last.
type Goals = SmallVec<[(TermId, StateId); 4]>;

impl Tables<'_> {
    /// The ways to run `left` into a transition, over members of its arguments, unless finding them
    /// takes more than `most` partial matches.
    pub(super) fn matches(
        &mut self,
        left: TermId,
        root: TransitionId,
        relevant: &FxHashSet<VariableId>,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Match>>, Limit> {
        let goals = self.below(left, root);
        for &(pattern, state) in &goals {
            budget.tick()?;
            let readers = self.readers_unless_variable(pattern, state, Among::Values, budget)?;
            if readers.is_some_and(|readers| readers.is_empty()) {
                return Ok(Some(Vec::new()));
            }
        }
        if goals
            .iter()
            .any(|&(_, state)| self.role(state) != Role::Value && self.members(state).is_empty())
        {
            return Ok(Some(Vec::new()));
        }
        self.read_goals(goals, Among::Values, relevant, most, budget)
    }

    /// The ways to run a pattern into a state, over any of its terms.
    pub(super) fn runs(
        &mut self,
        pattern: TermId,
        state: StateId,
        relevant: &FxHashSet<VariableId>,
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Limit> {
        let goals = Goals::from_elem((pattern, state), 1);
        Ok(self
            .read_goals(goals, Among::AllTerms, relevant, usize::MAX, budget)?
            .unwrap_or_default())
    }

    fn below(&self, pattern: TermId, reader: TransitionId) -> Goals {
        let states = self.transition(reader).args.iter().copied();
        self.terms.args(pattern).iter().copied().zip(states).rev().collect()
    }

    fn read_goals(
        &mut self,
        goals: Goals,
        among: Among,
        relevant: &FxHashSet<VariableId>,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Match>>, Limit> {
        let terms = self.terms;
        let mut partial: IndexSet<(Goals, Match), FxBuildHasher> =
            IndexSet::from_iter([(goals, Match::new())]);
        let (mut found, mut next) = (Vec::new(), 0);
        'partial: while let Some((mut goals, mut bound)) = partial.get_index(next).cloned() {
            next += 1;
            budget.hold(partial.len())?;
            if partial.len() > most {
                return Ok(None);
            }
            while let Some((pattern, state)) = goals.pop() {
                if let Head::Variable(variable) = terms.head(pattern) {
                    bound.extend(relevant.contains(&variable).then_some((variable, state)));
                    continue;
                }
                for id in self
                    .readers_unless_variable(pattern, state, among, budget)?
                    .into_iter()
                    .flatten()
                {
                    budget.spend(2 + goals.len() / 8)?;
                    let mut goals = goals.clone();
                    let needed = |&(pattern, _): &(TermId, _)| !matches!(terms.head(pattern), Head::Variable(v) if !relevant.contains(&v));
                    goals.extend(self.below(pattern, id).into_iter().filter(needed));
                    partial.insert((goals, bound.clone()));
                }
                continue 'partial;
            }
            found.push(bound);
        }
        Ok(Some(found))
    }

    fn readers_unless_variable(
        &mut self,
        pattern: TermId,
        state: StateId,
        among: Among,
        budget: &mut Budget,
    ) -> Result<Option<SmallVec<[TransitionId; 4]>>, Limit> {
        let Some(symbol) = self.terms.symbol(pattern) else { return Ok(None) };
        let readers = self.readers(state, among, budget)?;
        Ok(Some(self.reading(&readers, symbol).into()))
    }

    /// For each occurrence of a relevant variable, at least the members that any match gives it.
    pub(super) fn hull(
        &mut self,
        left: TermId,
        root: TransitionId,
        relevant: &FxHashSet<VariableId>,
        budget: &mut Budget,
    ) -> Result<Choices, Limit> {
        let (mut choices, mut pending) = (Choices::new(), Vec::new());
        let distinct = |mut states: States| {
            states.sort_unstable();
            states.dedup();
            states
        };
        let args = self.terms.args(left).iter().zip(&self.transition(root).args);
        pending.extend(args.rev().map(|(&pattern, &state)| (pattern, States::from_elem(state, 1))));
        while let Some((pattern, states)) = pending.pop() {
            if let Head::Variable(variable) = self.terms.head(pattern) {
                if relevant.contains(&variable) {
                    let members: States =
                        states.iter().flat_map(|&state| self.members(state)).collect();
                    budget.spend(members.len())?;
                    choices.push((variable, distinct(members)));
                }
                continue;
            }
            let mut readers = Vec::new();
            for state in states {
                readers.extend(
                    self.readers_unless_variable(pattern, state, Among::Values, budget)?
                        .into_iter()
                        .flatten(),
                );
            }
            for (position, &arg) in self.terms.args(pattern).iter().enumerate().rev() {
                budget.spend(readers.len())?;
                let states = readers.iter().map(|&id| self.transition(id).args[position]);
                pending.push((arg, distinct(states.collect())));
            }
        }
        Ok(choices)
    }
}
