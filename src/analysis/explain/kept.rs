//! A derivation that was found earlier, kept so that it need not be found again.
//!
//! The rules, the start terms or the strategy may have changed since, and a saved file may have
//! been altered. So what is kept is only a list of steps, and each use checks them all.

use std::sync::Arc;

use crate::analysis::problem::Problem;
use crate::id::Id;
use crate::kernel::{Membership, Question, Verified};
use crate::term::{Derivation, Rewriter, Step, TermId, Terms};
use crate::{Budget, Limit};

/// A derivation that `decide` found, as steps that must be checked again before each use.
#[derive(Clone, Debug)]
pub(crate) struct KeptDerivation {
    /// The question that it answered, as it was written.
    pub question: String,
    pub start: TermId,
    pub steps: Arc<[Step]>,
}

impl KeptDerivation {
    pub(crate) fn new(question: String, derivation: &Derivation) -> Self {
        Self { question, start: derivation.start(), steps: derivation.steps().collect() }
    }

    /// What the first release kept: the start term alone.
    pub(crate) fn from_start(start: TermId) -> Self {
        Self { question: String::new(), start, steps: Arc::default() }
    }

    /// Whether it answered a question that is written like this one, blanks aside.
    pub(crate) fn answers(&self, question: &str) -> bool {
        let letters = |text: &str| String::from_iter(text.split_whitespace());
        letters(&self.question) == letters(question)
    }
}

impl Problem {
    /// The whole of a kept derivation, if it is a derivation into `target`.
    pub(crate) fn follow(
        &self,
        kept: &KeptDerivation,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        if !self.has_rules_of(kept) {
            return Ok(None);
        }
        self.verified(kept.start, kept.steps.to_vec(), target, terms, budget)
    }

    /// A kept derivation as far as its first term of `target`, if it has one.
    pub(super) fn follow_until(
        &self,
        kept: &KeptDerivation,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        if !self.has_rules_of(kept) {
            return Ok(None);
        }
        let (mut rewriter, steps) = (Rewriter::new(self.trs(), self.strategy), &kept.steps);
        let Some(whole) = rewriter.confirm(kept.start, steps.iter().cloned(), terms, budget)?
        else {
            return Ok(None);
        };
        let mut test = target.test(budget)?;
        for (length, term) in whole.terms(terms, budget)?.into_iter().enumerate() {
            if test.of(term, terms, budget)? == Membership::Yes {
                return self.verified(kept.start, steps[..length].to_vec(), target, terms, budget);
            }
        }
        Ok(None)
    }

    fn has_rules_of(&self, kept: &KeptDerivation) -> bool {
        let count = self.trs().rules().len();
        kept.steps.iter().all(|step| step.rule.index() < count)
    }
}
