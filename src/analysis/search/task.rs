//! What the searches of `decide` have in common: the question, and the forms of an answer.

use std::sync::Arc;

use super::race::{Search, Turn};
use super::solve::{Given, Method, Solution};
use crate::analysis::check::Goal;
use crate::analysis::problem::Problem;
use crate::analysis::proof::{Invariant, Refusal};
use crate::analysis::question::Question;
use crate::automaton::Automaton;
use crate::completion::Completion;
use crate::term::{Derivation, Signature, Terms};
use crate::{Budget, Limit};

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub problem: &'a Problem,
    pub question: &'a Question,
    pub signature: &'a Signature,
    pub given: Option<&'a Given>,
}

/// It has passed the independent check.
pub(crate) enum Proof {
    Fixpoint(Box<Solution>),
    /// The reachable terms, which are finitely many.
    Listing(Arc<Automaton>),
    Induction(Lemmas),
}

/// What there is to say of a proof by induction.
pub(crate) struct Lemmas {
    pub count: usize,
    /// The goals that have no solution by induction. The other lemmas only go through cases.
    pub hypotheses: Vec<Goal>,
}

pub(super) enum Finding {
    Derivation(Derivation),
    Proof(Proof),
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
    /// The fixpoints that the checker refused.
    pub refusals: Vec<Refusal>,
}

/// A search for a proof or a derivation.
pub(super) trait Decider: Search<Finding> {
    /// Adds how far it has come.
    fn report(&self, effort: &mut Effort);

    /// A proof that it kept to itself, in the hope that another would find a better one.
    fn held_back(&mut self) -> Option<Proof> {
        None
    }
}

impl Task<'_> {
    /// Whether the checker takes an invariant for a proof. If it finds a flaw, that is noted.
    pub(super) fn is_proved_by(
        &self,
        invariant: &Invariant,
        refusals: &mut Vec<Refusal>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let proves = self.problem.proves(invariant, self.question, terms, budget)?;
        refusals.extend(proves.err());
        Ok(proves.unwrap_or(false))
    }
}

impl Turn<Finding> {
    pub(super) fn reached(derivation: Derivation) -> Self {
        Self::Found(Finding::Derivation(derivation))
    }

    pub(super) fn proved(completion: Completion, method: Method) -> Self {
        Self::Found(Finding::Proof(Proof::Fixpoint(Box::new(Solution { completion, method }))))
    }
}
