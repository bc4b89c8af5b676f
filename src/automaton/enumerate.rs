//! The terms of a language (Definition 2.15), smallest first.
//!
//! For `o -> q` and `s(q) -> q` they come as `o`, `s(o)`, `s(s(o))`: each term that a state gains
//! offers the next ones to the transitions that read it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Automaton, EpsilonId, Grouped, StateId, TransitionId};
use crate::id::IdVec;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

impl Automaton {
    /// The `count` smallest terms, or all of them if there are fewer.
    pub fn smallest_terms(
        &self,
        count: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let trimmed = self.trim(budget)?;
        let mut enumerator = Enumerator::new(&trimmed, count, budget)?;
        let mut found = Vec::new();
        while found.len() < count
            && let Some(term) = enumerator.next(terms, budget)?
        {
            found.push(term);
        }
        Ok(found)
    }

    /// A smallest term, unless the language is empty.
    pub(crate) fn smallest_term(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        Ok(self.smallest_terms(1, terms, budget)?.pop())
    }

    /// A smallest term of each state.
    pub(crate) fn examples(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<IdVec<StateId, Option<TermId>>, Limit> {
        let mut enumerator = Enumerator::new(self, 1, budget)?;
        while enumerator.next(terms, budget)?.is_some() {}
        Ok(enumerator.found.iter().map(|(_, found)| found.first().copied()).collect())
    }
}

/// A transition, with the rank of the term to take from each argument.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Recipe {
    transition: TransitionId,
    ranks: SmallVec<[u32; 4]>,
}

/// Dijkstra's algorithm on terms. No state needs more terms than the language is asked for.
pub(crate) struct Enumerator<'a> {
    automaton: &'a Automaton,
    successors: Grouped<StateId, (StateId, EpsilonId)>,
    most: usize,
    /// The terms of each state so far, smallest first. A rank is a place in such a list.
    found: IdVec<StateId, SmallVec<[TermId; 4]>>,
    /// The pairs in `found`, for the states with more than a few terms.
    accepted: FxHashSet<(StateId, TermId)>,
    stored: usize,
    yielded: FxHashSet<TermId>,
    /// The recipes whose arguments are all found, by the size of the term that they build.
    ready: BinaryHeap<Reverse<(usize, Recipe)>>,
    /// The recipes that need the next term of a state.
    waiting: IdVec<StateId, Vec<Recipe>>,
}

impl<'a> Enumerator<'a> {
    /// Yields at least the `most` smallest terms. The automaton should be trimmed.
    pub(crate) fn new(
        automaton: &'a Automaton,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let states = automaton.states().len();
        let mut enumerator = Self {
            automaton,
            successors: automaton.successors(budget)?,
            most,
            found: IdVec::filled(states, SmallVec::new()),
            accepted: FxHashSet::default(),
            stored: 0,
            yielded: FxHashSet::default(),
            ready: BinaryHeap::new(),
            waiting: IdVec::filled(states, Vec::new()),
        };
        let no_terms = Terms::default();
        for (transition, read) in automaton.transitions.iter() {
            budget.tick()?;
            let ranks = SmallVec::from_elem(0, read.args.len());
            enumerator.schedule(Recipe { transition, ranks }, &no_terms);
        }
        Ok(enumerator)
    }

    pub(crate) fn next(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        while let Some(Reverse((_, recipe))) = self.ready.pop() {
            budget.spend(2)?;
            budget.hold(self.stored.saturating_sub(self.found.len()) + self.ready.len() / 2)?;
            let transition = &self.automaton.transitions[recipe.transition];
            if self.found[transition.target].len() >= self.most {
                continue;
            }
            let args = transition.args.iter().zip(&recipe.ranks);
            let args: SmallVec<[_; 4]> =
                args.map(|(&q, &rank)| self.found[q][rank as usize]).collect();
            let term = terms.apply(transition.symbol, &args);
            let is_final = self.accept(transition.target, term, terms, budget)?;
            // Raising only from the last raised rank onwards reaches each tuple once.
            let last = recipe.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0);
            for position in last..recipe.ranks.len() {
                let mut next = recipe.clone();
                next.ranks[position] += 1;
                if (next.ranks[position] as usize) < self.most {
                    self.schedule(next, terms);
                }
            }
            if is_final && self.yielded.insert(term) {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    /// Gives the term to the state and its ε-successors, and says whether one of them is final.
    fn accept(
        &mut self,
        state: StateId,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        // Most states get one term. Up to this many are compared in turn, which spares hashing them.
        const FEW: usize = 4;
        let mut is_final = false;
        let mut pending: SmallVec<[_; 4]> = SmallVec::from_elem(state, 1);
        while let Some(state) = pending.pop() {
            budget.tick()?;
            let found = &mut self.found[state];
            if found.len() >= self.most
                || found.iter().take(FEW).any(|&old| old == term)
                || found.len() >= FEW && !self.accepted.insert((state, term))
            {
                continue;
            }
            found.push(term);
            self.stored += 1;
            is_final |= self.automaton.is_final(state);
            pending.extend(self.successors.of(state).iter().map(|&(target, _)| target));
            for recipe in std::mem::take(&mut self.waiting[state]) {
                budget.tick()?;
                self.schedule(recipe, terms);
            }
        }
        Ok(is_final)
    }

    fn schedule(&mut self, recipe: Recipe, terms: &Terms) {
        let mut size = 1;
        let args = &self.automaton.transitions[recipe.transition].args;
        for (position, &arg) in args.iter().enumerate() {
            match self.found[arg].get(recipe.ranks[position] as usize) {
                Some(&term) => size += terms.size(term),
                None => return self.waiting[arg].push(recipe),
            }
        }
        self.ready.push(Reverse((size, recipe)));
    }
}
