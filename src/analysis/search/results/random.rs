//! Random terms of a language, which are larger than any that enumeration comes to.
//!
//! Each term has its own taste in transitions, so a list may be all `a`s and a tree all spine.
//! After each come smaller copies of it, with a part cut down to a part of its own: they show the
//! results in between, and cost little where calls are remembered.
//! The seed is fixed: the same language gives the same terms.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Grouped, StateId, TransitionId};
use crate::id::IdVec;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// The most steps in a term. It shows twenty results of a function that halves its input, and it
/// bounds the recursion here.
const MOST_STEPS: u32 = 64;
/// The steps for a part that has finitely many forms, such as a number in a range.
const FINITE_STEPS: u32 = 12;

/// One position of a random term.
#[derive(Clone, Copy)]
struct Part {
    state: StateId,
    term: TermId,
    /// Where the parts below it begin.
    first: usize,
    /// The part above, and which argument of it this is.
    parent: Option<(usize, usize)>,
}

pub(super) struct RandomTerms<'a> {
    automaton: &'a Automaton,
    incoming: Grouped<StateId, TransitionId>,
    is_finite: IdVec<StateId, bool>,
    smallest: IdVec<StateId, Option<TermId>>,
    rng: Rng,
    /// How much the present term likes each transition that it has met.
    weights: FxHashMap<TransitionId, u32>,
    /// The parts of the present term in the order of their building, so the whole term is last.
    parts: Vec<Part>,
    /// The smaller copies that are still to come: a part, and another to stand in its place.
    copies: Vec<(usize, TermId)>,
}

impl<'a> RandomTerms<'a> {
    /// The automaton is trimmed, and has no ε-transitions.
    pub(super) fn new(
        automaton: &'a Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        Ok(Self {
            automaton,
            incoming: automaton.incoming(budget)?,
            is_finite: automaton.finite_states(budget)?,
            smallest: automaton.examples(terms, budget)?,
            rng: Rng::with_seed(0),
            weights: FxHashMap::default(),
            parts: Vec::new(),
            copies: Vec::new(),
        })
    }

    /// A term, unless the language is empty.
    pub(super) fn next(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        if let Some((mut at, mut term)) = self.copies.pop() {
            while let Some((above, position)) = self.parts[at].parent {
                budget.tick()?;
                let old = self.parts[above].term;
                let mut args = terms.args(old).to_vec();
                args[position] = term;
                let Some(symbol) = terms.symbol(old) else { break };
                (at, term) = (above, terms.apply(symbol, &args));
            }
            return Ok(Some(term));
        }
        let finals = Vec::from_iter(self.automaton.finals());
        budget.spend(finals.len())?;
        if finals.is_empty() {
            return Ok(None);
        }
        self.weights.clear();
        self.parts.clear();
        let root = finals[self.rng.u32(..finals.len() as u32) as usize];
        let (steps, is_lopsided) = (self.rng.u32(2..=MOST_STEPS), self.rng.bool());
        let whole = self.term(root, steps, is_lopsided, terms, budget)?;
        // The part that has the most others of its own state below it.
        let copies = |at: usize| {
            let Part { state, first, .. } = self.parts[at];
            let alike = self.parts[first..at].iter().filter(move |part| part.state == state);
            alike.map(move |part| (at, part.term))
        };
        budget.spend(self.parts.len() * self.parts.len() / 16)?;
        let best = (0..self.parts.len()).max_by_key(|&at| copies(at).count());
        self.copies = best.into_iter().flat_map(copies).rev().collect();
        Ok(whole)
    }

    /// Builds a term of the state, and notes its parts.
    fn term(
        &mut self,
        state: StateId,
        steps: u32,
        is_lopsided: bool,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        let first = self.parts.len();
        let Some(mut left) = steps.checked_sub(1) else {
            self.parts.extend(self.smallest[state].map(|term| Part {
                state,
                term,
                first,
                parent: None,
            }));
            return Ok(self.smallest[state]);
        };
        budget.spend(2 + self.incoming.of(state).len())?;
        let Some(chosen) = self.choose(state) else { return Ok(None) };
        let transition = &self.automaton.transitions[chosen];
        let mut shares = vec![FINITE_STEPS; transition.args.len()];
        // A finite state shares its steps among all its arguments, so that they run out.
        let mut takers = Vec::from_iter(
            (0..shares.len())
                .filter(|&at| self.is_finite[state] || !self.is_finite[transition.args[at]]),
        );
        while !takers.is_empty() {
            let taker = takers.swap_remove(self.rng.u32(..takers.len() as u32) as usize);
            shares[taker] =
                if takers.is_empty() || is_lopsided { left } else { self.rng.u32(..=left) };
            left -= shares[taker];
        }
        let (mut args, mut below) = (Vec::new(), Vec::new());
        for (&arg, share) in transition.args.iter().zip(shares) {
            let Some(arg) = self.term(arg, share, is_lopsided, terms, budget)? else {
                return Ok(None);
            };
            args.push(arg);
            below.push(self.parts.len() - 1);
        }
        for (position, part) in below.into_iter().enumerate() {
            self.parts[part].parent = Some((self.parts.len(), position));
        }
        let term = terms.apply(transition.symbol, &args);
        self.parts.push(Part { state, term, first, parent: None });
        Ok(Some(term))
    }

    /// A transition into the state. Those that can go on growing are liked far more.
    fn choose(&mut self, state: StateId) -> Option<TransitionId> {
        let (mut chosen, mut total) = (None, 0);
        for &id in self.incoming.of(state) {
            let grows = self.automaton.transitions[id].args.iter().any(|&q| !self.is_finite[q]);
            let taste = *self.weights.entry(id).or_insert_with(|| 1 << self.rng.u32(..5));
            let weight = u64::from(taste) * if grows { 64 } else { 1 };
            total += weight;
            if self.rng.u64(..total) < weight {
                chosen = Some(id);
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn the_terms_are_of_the_language_and_some_are_large() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let symbols = [fx.symbol("leaf", 0), fx.symbol("node", 2)];
        let trees = Automaton::universal(&fx.signature, &symbols);
        let mut random = RandomTerms::new(&trees, &mut fx.terms, budget).unwrap();
        let mut largest = 0;
        for _ in 0..1000 {
            let term = random.next(&mut fx.terms, budget).unwrap().unwrap();
            assert_eq!(trees.accepts(term, &fx.terms, budget), Ok(true));
            largest = largest.max(fx.terms.size(term));
        }
        assert!((60..=2 * MOST_STEPS as usize + 1).contains(&largest), "{largest}");
    }
}
