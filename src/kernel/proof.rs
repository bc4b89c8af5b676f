//! The kinds of proof. None is trusted until [`Claim::verify`](super::Claim::verify) has passed it.

use std::borrow::Cow;
use std::sync::Arc;

use super::fixpoint::Certificate;
use super::induction::Induction;
use super::question::Question;
use super::refutation::Refutation;
use super::solution::Witness;
use super::termination::{Descent, Loop};
use super::theory::Theory;
use crate::automaton::Automaton;
use crate::{Budget, Limit};

#[derive(Clone, Debug)]
pub(crate) enum Proof {
    /// An automaton that is closed under the rules, state by state.
    Fixpoint(Arc<Certificate>),
    /// Finitely many terms, from which every step leads to another of them.
    Listing(Arc<Automaton>),
    Induction(Arc<Induction>),
    /// Lemmas about values, each by induction, with arithmetic.
    Theory(Arc<Theory>),
    /// No substitution satisfies a query.
    Refutation(Arc<Refutation>),
    /// A substitution that satisfies a query.
    Solution(Arc<Witness>),
    /// Every derivation from the start terms ends.
    Descent(Arc<Descent>),
    /// One of them does not.
    Loop(Arc<Loop>),
}

impl Proof {
    /// The set that it says holds every reachable term, if it is of a kind that has one.
    pub(crate) fn invariant(
        &self,
        budget: &mut Budget,
    ) -> Result<Option<Cow<'_, Automaton>>, Limit> {
        Ok(match self {
            Self::Fixpoint(certificate) => Some(certificate.language(budget)?),
            Self::Listing(listed) => Some(Cow::Borrowed(listed)),
            Self::Induction(_)
            | Self::Theory(_)
            | Self::Refutation(_)
            | Self::Solution(_)
            | Self::Descent(_)
            | Self::Loop(_) => None,
        })
    }

    /// A regular set that it rules out, and that holds a question which it has proved unreachable.
    pub(crate) fn excluded(
        &self,
        question: &Question,
        budget: &mut Budget,
    ) -> Result<Arc<Automaton>, Limit> {
        let invariant = if question.is_regular() { None } else { self.invariant(budget)? };
        let Some(invariant) = invariant else { return Ok(question.clone().into_upper()) };
        let near_misses = invariant.intersection(question.upper(), budget)?;
        question.upper().difference(&near_misses, budget).map(Arc::new)
    }
}
