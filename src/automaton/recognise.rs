//! Membership, and the run that shows it: the recognition path of Definition 2.15.
//!
//! For `f(a)`, it finds all the states of `a`, and from them those of `f(a)`, each with the last
//! move that led there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::Uses;
use super::{Automaton, EpsilonId, Grouped, StateId, TransitionId};
use crate::id::{Id, IdVec};
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

impl Automaton {
    /// Whether a ground term is in the language.
    pub fn accepts(&self, term: TermId, terms: &Terms, budget: &mut Budget) -> Result<bool, Limit> {
        Ok(Recogniser::new(self, budget)?.final_state(term, terms, budget)?.is_some())
    }
}

/// The last move of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Via {
    Transition(TransitionId),
    Epsilon(EpsilonId),
}

/// A state that a term reaches, with the last move of the run that is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    /// One more than the number of the newest ε-transition on the run.
    age: u32,
    state: StateId,
    via: Via,
}

/// Runs an automaton on terms, and remembers the states of each subterm.
/// Of all runs into a state it keeps one whose newest ε-transition is oldest.
pub(crate) struct Recogniser<'a> {
    automaton: &'a Automaton,
    uses: Uses,
    successors: Grouped<StateId, (StateId, EpsilonId)>,
    constants: FxHashMap<SymbolId, Vec<TransitionId>>,
    /// The states that each term read so far reaches, sorted by state.
    arrivals: FxHashMap<TermId, Box<[Arrival]>>,
    stored: usize,
    /// The last term that arrived in each state.
    last: IdVec<StateId, Option<TermId>>,
}

impl<'a> Recogniser<'a> {
    pub(crate) fn new(automaton: &'a Automaton, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self {
            automaton,
            uses: automaton.uses(budget)?,
            successors: automaton.successors(budget)?,
            constants: automaton.constants_by_symbol(),
            arrivals: FxHashMap::default(),
            stored: 0,
            last: IdVec::filled(automaton.states().len(), None),
        })
    }

    /// The states that accept a term.
    pub(crate) fn states(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Limit> {
        self.read(term, terms, budget)?;
        Ok(self.arrivals[&term].iter().map(|arrival| arrival.state).collect())
    }

    /// The final state with the oldest run, if the term is accepted.
    pub(crate) fn final_state(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<StateId>, Limit> {
        self.read(term, terms, budget)?;
        let finals =
            self.arrivals[&term].iter().filter(|arrival| self.automaton.is_final(arrival.state));
        Ok(finals.min().map(|arrival| arrival.state))
    }

    /// How a term enters a state, if it does.
    pub(crate) fn via(
        &mut self,
        term: TermId,
        state: StateId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Via>, Limit> {
        self.read(term, terms, budget)?;
        Ok(self.arrival(term, state).map(|arrival| arrival.via))
    }

    /// Whether a term reaches a state without any ε-transition.
    pub(crate) fn is_direct(
        &mut self,
        term: TermId,
        state: StateId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        self.read(term, terms, budget)?;
        Ok(self.arrival(term, state).is_some_and(|arrival| arrival.age == 0))
    }

    fn arrival(&self, term: TermId, state: StateId) -> Option<&Arrival> {
        let arrivals = &self.arrivals[&term];
        arrivals.binary_search_by_key(&state, |arrival| arrival.state).ok().map(|at| &arrivals[at])
    }

    fn read(&mut self, term: TermId, terms: &Terms, budget: &mut Budget) -> Result<(), Limit> {
        budget.tick()?;
        let mut seen = FxHashSet::default();
        for subterm in
            terms.subterms_where(term, |t| !self.arrivals.contains_key(&t) && seen.insert(t))
        {
            let mut arrivals = Vec::new();
            let closed = self.close(subterm, terms, &mut arrivals, budget);
            if closed.is_err() {
                arrivals.iter().for_each(|arrival| self.last[arrival.state] = None);
            }
            closed?;
            arrivals.sort_unstable_by_key(|arrival| arrival.state);
            self.stored += arrivals.len();
            self.arrivals.insert(subterm, arrivals.into());
            budget.hold(self.stored / 8)?;
        }
        Ok(())
    }

    fn close(
        &mut self,
        term: TermId,
        terms: &Terms,
        arrivals: &mut Vec<Arrival>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut pending = self.by_transition(term, terms, budget)?;
        while let Some(Reverse(arrival)) = pending.pop() {
            budget.tick()?;
            if self.last[arrival.state].replace(term) != Some(term) {
                arrivals.push(arrival);
                pending.extend(self.successors.of(arrival.state).iter().map(|&(state, id)| {
                    let age = arrival.age.max(id.index() as u32 + 1);
                    Reverse(Arrival { age, state, via: Via::Epsilon(id) })
                }));
            }
        }
        Ok(())
    }

    fn by_transition(
        &self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<BinaryHeap<Reverse<Arrival>>, Limit> {
        let mut found = BinaryHeap::new();
        let Some(symbol) = terms.symbol(term) else { return Ok(found) };
        let args = terms.args(term);
        let mut offer = |id: TransitionId| {
            let transition = &self.automaton.transitions[id];
            let mut pairs = args.iter().zip(&transition.args);
            let age = pairs
                .try_fold(0, |age, (&arg, &state)| Some(self.arrival(arg, state)?.age.max(age)));
            found.extend(age.map(|age| {
                Reverse(Arrival { age, state: transition.target, via: Via::Transition(id) })
            }));
        };
        let uses_at = |position: usize| {
            self.arrivals[&args[position]]
                .iter()
                .map(move |arrival| self.uses.under(arrival.state, symbol, position))
        };
        // Start from the argument that is read least: a common constant may be read everywhere.
        let narrowest =
            (0..args.len()).min_by_key(|&position| self.arrivals[&args[position]].len());
        let Some(mut pivot) = narrowest else {
            self.constants.get(&symbol).into_iter().flatten().copied().for_each(offer);
            return Ok(found);
        };
        let cost = |position| uses_at(position).map(|uses| uses.len() + 1).sum::<usize>();
        let mut least = cost(pivot);
        for (position, arg) in args.iter().enumerate() {
            if self.arrivals[arg].len() < least && cost(position) < least {
                (pivot, least) = (position, cost(position));
            }
        }
        budget.spend(least)?;
        uses_at(pivot).flatten().for_each(|usage| offer(usage.transition));
        Ok(found)
    }
}
