//! The pair ⟨q,p⟩ that holds a term, as the paper would have it.
//!
//! A running state is stored with an ε-transition from each of its values, so in the store it
//! accepts normal forms too. In the paper, and in every listing, ⟨q,p_red⟩ has none.

use rustc_hash::FxHashSet;

use crate::automaton::Recogniser;
use crate::completion::{Completion, IrrState, Left, State, StateKind, View};
use crate::term::{Rewriter, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Holder {
    pub q: Left,
    /// The state of A_IRR, or `None` for a normal form that has no supplementary transition yet.
    pub p: Option<IrrState>,
}

pub(super) struct Holders<'a> {
    completion: &'a Completion,
    view: &'a View,
    recogniser: Recogniser<'a>,
    /// Rewrites by the left-linear rules alone, whose redexes are in p_red for certain.
    rewriter: Rewriter<'a>,
}

impl<'a> Holders<'a> {
    pub(super) fn new(
        completion: &'a Completion,
        linear: &'a Trs,
        view: &'a View,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let recogniser = Recogniser::new(&view.automaton, budget)?;
        Ok(Self {
            completion,
            view,
            recogniser,
            rewriter: Rewriter::new(linear, Strategy::Standard),
        })
    }

    /// The stored states that accept a term.
    pub(super) fn states(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<State>, Limit> {
        let states = self.recogniser.states(term, terms, budget)?.into_iter();
        let mut seen = FxHashSet::default();
        Ok(states.map(|state| self.view.product_state(state)).filter(|&s| seen.insert(s)).collect())
    }

    /// The pair for each of some stored states that accept a term.
    pub(super) fn of(
        &mut self,
        term: TermId,
        states: impl IntoIterator<Item = State>,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Holder>, Limit> {
        let (completion, product) = (self.completion, self.completion.product());
        let is_normal = self.rewriter.is_normal(term, terms, budget)?;
        let accepting = self.states(term, terms, budget)?;
        let holder = |state: State| {
            let p = if product.kind(state) == StateKind::Value || !is_normal {
                Some(product.p(state))
            } else {
                let mut values = completion.values_of(state).into_iter();
                values.find(|value| accepting.contains(value)).map(|value| product.p(value))
            };
            Holder { q: product.q(state), p }
        };
        Ok(states.into_iter().map(holder).collect())
    }
}
