//! A question: the set of terms that we ask to be reached or not. It need not be regular.
//!
//! `pair(X,X)` is no regular set, nor are the normal forms of `eq(X,X) -> true`. So a question has
//! two faces: an exact test for one term, and a regular set that holds all its terms. A derivation
//! must end in a term that passes the test. A proof must rule out the larger set, but for those
//! of its terms that fail the test.

mod bounds;
mod constraint;
mod membership;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use self::constraint::{Bounds, Constrained, Constraint};
use self::membership::Matcher;
pub(crate) use self::membership::Membership;
use crate::automaton::{Automaton, Enumerator, Recogniser};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// How many terms of an infinite set are tested before it is given up on. Small counterexamples
/// come well before this, and it takes a few milliseconds.
const MOST_TESTED: usize = 2_000;
/// The effort to tell apart the values of repeated variables, which can be exponential.
const EXPANDING_TICKS: u64 = 400_000;

#[derive(Clone)]
pub(crate) struct Question {
    /// Holds every term of the question, and no other if there are no constraints.
    upper: Arc<Automaton>,
    constrained: Option<Arc<Constrained>>,
}

/// The terms of a question that an automaton accepts.
#[derive(Debug, PartialEq)]
pub(crate) enum Overlap {
    /// There is none.
    Empty,
    /// The smallest that pass the test, or may.
    Terms(Vec<TermId>),
    /// None was found, among infinitely many candidates.
    Undecided,
}

/// Tests terms of one arena against a question, and remembers their parts.
pub(crate) enum Test<'a> {
    Regular(Recogniser<'a>),
    Constrained(Matcher<'a>),
}

impl From<Arc<Automaton>> for Question {
    fn from(upper: Arc<Automaton>) -> Self {
        Self { upper, constrained: None }
    }
}

impl From<Automaton> for Question {
    fn from(language: Automaton) -> Self {
        Arc::new(language).into()
    }
}

impl Question {
    pub(crate) fn new(constrained: Constrained, budget: &mut Budget) -> Result<Self, Limit> {
        let upper = Arc::new(constrained.upper_bound(None, budget)?);
        Ok(Self { upper, constrained: Some(Arc::new(constrained)) })
    }

    /// A regular set that holds every term of the question.
    pub(crate) fn upper(&self) -> &Automaton {
        &self.upper
    }

    pub(crate) fn into_upper(self) -> Arc<Automaton> {
        self.upper
    }

    pub(crate) fn is_regular(&self) -> bool {
        self.constrained.is_none()
    }

    pub(crate) fn test(&self, budget: &mut Budget) -> Result<Test<'_>, Limit> {
        Ok(match &self.constrained {
            None => Test::Regular(Recogniser::new(&self.upper, budget)?),
            Some(constrained) => Test::Constrained(Matcher::new(constrained, budget)?),
        })
    }

    /// Whether the term is surely one of the question's.
    pub(crate) fn holds(
        &self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(self.test(budget)?.of(term, terms, budget)? == Membership::Yes)
    }

    /// Up to `most` of the question's terms in a language, smallest first.
    pub(crate) fn among(
        &self,
        language: &Automaton,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Overlap, Limit> {
        let mut candidates = language.intersection(&self.upper, budget)?;
        let Some(constrained) = &self.constrained else {
            let found = candidates.smallest_terms(most, terms, budget)?;
            return Ok(if found.is_empty() { Overlap::Empty } else { Overlap::Terms(found) });
        };
        if constrained.has_variables() {
            let fewer = budget.attempt(EXPANDING_TICKS, |budget| {
                let classes = candidates.determinise(budget)?;
                candidates.intersection(&constrained.upper_bound(Some(&classes), budget)?, budget)
            })?;
            candidates = fewer.unwrap_or(candidates);
        }
        let candidates = candidates.trim(budget)?;
        let most_tested = if candidates.is_finite(budget)? { usize::MAX } else { MOST_TESTED };
        let mut candidates = Enumerator::new(&candidates, most_tested, budget)?;
        let (mut test, mut found, mut tested) = (self.test(budget)?, Vec::new(), 0);
        // Once there is a term, more of them are not worth a long search.
        while found.len() < most
            && tested < if found.is_empty() { most_tested } else { MOST_TESTED }
            && let Some(term) = candidates.next(terms, budget)?
        {
            tested += 1;
            found.extend((test.of(term, terms, budget)? != Membership::No).then_some(term));
        }
        Ok(match found[..] {
            [] if most_tested == usize::MAX => Overlap::Empty,
            [] => Overlap::Undecided,
            _ => Overlap::Terms(found),
        })
    }

    /// Whether a language was found to have a term of the question.
    pub(crate) fn meets(
        &self,
        language: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if self.is_regular() {
            return Ok(!language.intersection(&self.upper, budget)?.transitions().is_empty());
        }
        Ok(matches!(self.among(language, 1, terms, budget)?, Overlap::Terms(_)))
    }
}

impl Test<'_> {
    pub(crate) fn of(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Membership, Limit> {
        match self {
            Self::Regular(recogniser) => Ok(match recogniser.final_state(term, terms, budget)? {
                Some(_) => Membership::Yes,
                None => Membership::No,
            }),
            Self::Constrained(matcher) => matcher.membership(term, terms, budget),
        }
    }
}
