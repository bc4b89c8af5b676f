//! The kinds of proof. None is trusted until [`Claim::verify`](super::Claim::verify) has passed it.

use std::borrow::Cow;
use std::sync::Arc;

use super::fixpoint::Certificate;
use super::induction::Induction;
use super::question::Question;
use super::refutation::Refutation;
use super::solution::Witness;
use super::termination::{Edge, Marks};
use super::theory::Theory;
use crate::automaton::Automaton;
use crate::term::{RuleId, Step, TermId};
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

/// A proof that an edge which the estimate keeps is never taken.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub edge: Edge,
    pub marks: Marks,
    pub proof: Proof,
}

/// A proof of termination: what must leave the graph, so that the rest passes the size-change test.
#[derive(Clone, Debug, Default)]
pub(crate) struct Descent {
    /// Rules that never fire, with a fixpoint from the start terms that shows it.
    pub dead: Option<(Vec<RuleId>, Arc<Certificate>)>,
    pub cuts: Vec<Cut>,
}

/// Steps from a term, and the way down to a part of the last, in which the strategy may go on.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub start: TermId,
    pub steps: Vec<Step>,
    pub hole: Vec<usize>,
}

/// Why a term has an endless derivation.
#[derive(Clone, Debug)]
pub(crate) enum Endless {
    /// The term is an instance of the start of a passage, and so is the part that this comes to.
    Cycle(Passage),
    /// From the term, no normal form is reachable.
    NoResult(Proof),
}

/// A passage from a start term to a part that has an endless derivation.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub lead: Passage,
    pub reason: Endless,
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
