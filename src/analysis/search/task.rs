//! What the searches of `decide` have in common: the question, and the forms of an answer.

use std::sync::Arc;

use super::lemmas::Extent;
use super::race::{Search, Turn};
use super::solve::{Given, Method, Solution};
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::completion::Completion;
use crate::kernel::theory::Theory;
use crate::kernel::{Proof, Question, Verified};
use crate::term::{Derivation, Signature, Terms};
use crate::{Budget, Limit};

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
    pub question: &'a Question,
    pub signature: &'a Signature,
    pub given: Option<&'a Given>,
}

/// A proof that a search has found.
pub(crate) struct Proved {
    pub proof: Verified<Proof>,
    /// The completion behind it, if it is a fixpoint.
    pub solution: Option<Box<Solution>>,
}

pub(super) enum Finding {
    Derivation(Verified<Derivation>),
    Proof(Proved),
}

/// What was tried, and how far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// How many start terms were rewritten, the smallest first.
    pub start_terms: usize,
    /// Those were all the start terms of at most this many symbols.
    pub start_size: usize,
    /// Narrowing built its inputs up to this size.
    pub narrowed_size: Option<usize>,
    /// How often a spurious derivation split a class of values.
    pub refinements: usize,
    /// There is no finite model with at most this many states of each sort.
    pub model_size: usize,
    /// Induction went through cases nested this deep.
    pub induction_depth: usize,
    /// How many lemmas were proved, and the goal at which those were not enough, as one lemma with no proof.
    pub lemmas: usize,
    pub stuck: Option<Arc<Theory>>,
    pub extent: Option<Extent>,
    /// The fixpoints that the checker refused.
    pub refusals: Vec<Refusal>,
}

/// A search for a proof or a derivation.
pub(super) trait Decider: Search<Finding> {
    /// Adds how far it has come.
    fn report(&self, effort: &mut Effort);

    /// A proof that it kept to itself, in the hope that another would find a better one.
    fn held_back(&mut self) -> Option<Proved> {
        None
    }
}

impl Task<'_> {
    /// The proof, if the kernel passes it. A flaw in it is noted.
    pub(super) fn verify(
        &self,
        proof: &Proof,
        refusals: &mut Vec<Refusal>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Proof>>, Limit> {
        let verified = self.problem.proves(proof, self.question, terms, budget)?;
        Ok(verified.map_err(|refusal| refusals.push(refusal)).ok().flatten())
    }
}

impl Turn<Finding> {
    pub(super) fn reached(derivation: Verified<Derivation>) -> Self {
        Self::Found(Finding::Derivation(derivation))
    }

    pub(super) fn proved(proof: Verified<Proof>) -> Self {
        Self::Found(Finding::Proof(Proved { proof, solution: None }))
    }

    pub(super) fn proved_by(
        proof: Verified<Proof>,
        completion: Completion,
        method: Method,
    ) -> Self {
        let solution = Some(Box::new(Solution { completion, method }));
        Self::Found(Finding::Proof(Proved { proof, solution }))
    }
}
