//! What can be claimed, and the only place where a claim is found to hold.

use std::ops::Deref;

use super::fixpoint::Claims;
use super::flaw::{Flaw, first_flaw};
use super::induction::{Conjecture, Induction};
use super::listing::flaw_of_listing;
use super::proof::Proof;
use super::question::{Overlap, Question};
use super::strategy::Rewriting;
use crate::automaton::Automaton;
use crate::term::{Condition, Derivation, Rewriter, Step, TermId, Terms, Trs};
use crate::{Budget, Limit};
use std::sync::Arc;

/// Evidence that the kernel has checked. No other module can make one, or alter it.
#[derive(Clone, Debug)]
pub(crate) struct Verified<T>(T);

impl<T> Verified<T> {
    pub(crate) fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Verified<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Claim<'a> {
    /// The invariant of the proof holds every reachable term.
    Invariant(Rewriting<'a>),
    /// No term of the question is reachable.
    Unreachable(Rewriting<'a>, &'a Question),
    /// Under standard rewriting, the conditions can hold together or cannot, as the proof says.
    Query(&'a Trs, &'a [Condition]),
    /// Every derivation from the start terms ends or one does not, as the proof says.
    Termination(Rewriting<'a>),
}

impl Claim<'_> {
    /// The proof, or else the first flaw that is found in it.
    pub(crate) fn verify(
        self,
        proof: &Proof,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Verified<Proof>, Flaw>, Limit> {
        Ok(self.flaw(proof, terms, budget)?.map_or_else(|| Ok(Verified(proof.clone())), Err))
    }

    fn flaw(
        self,
        proof: &Proof,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        let unless = |holds: bool| (!holds).then_some(Flaw::Query);
        match (self, proof) {
            (Self::Invariant(rewriting), Proof::Fixpoint(certificate)) => {
                certificate.flaw(rewriting.trs, rewriting.start, rewriting.strategy, terms, budget)
            }
            (Self::Invariant(rewriting), Proof::Listing(listed)) => {
                flaw_of_listing(listed, rewriting, terms, budget)
            }
            (Self::Unreachable(rewriting, question), Proof::Induction(induction)) => {
                flaw_of_induction(induction, rewriting, question, terms, budget)
            }
            (Self::Unreachable(rewriting, question), Proof::Theory(theory)) => {
                match question.upper().term_outside(&theory.target, terms, budget)? {
                    None => first_flaw(theory.check(rewriting, &theory.target, terms, budget)),
                    term => Ok(Some(Flaw::Question(term))),
                }
            }
            (Self::Unreachable(rewriting, question), _) => {
                let Some(invariant) = proof.invariant(budget)? else { return Ok(Some(Flaw::Kind)) };
                match question.among(&invariant, 1, terms, budget)? {
                    Overlap::Empty => Self::Invariant(rewriting).flaw(proof, terms, budget),
                    Overlap::Terms(found) => Ok(Some(Flaw::Question(found.first().copied()))),
                    Overlap::Undecided => Ok(Some(Flaw::Question(None))),
                }
            }
            (Self::Query(trs, query), Proof::Refutation(refutation)) => {
                refutation.refutes(trs, query, terms, budget).map(unless)
            }
            (Self::Query(trs, query), Proof::Solution(witness)) => {
                witness.solves(query, trs, terms, budget).map(unless)
            }
            (Self::Termination(rewriting), Proof::Descent(it)) => {
                first_flaw(it.check(rewriting, terms, budget))
            }
            (Self::Termination(rewriting), Proof::Loop(it)) => {
                first_flaw(it.check(rewriting, terms, budget))
            }
            (Self::Invariant(_) | Self::Query(..) | Self::Termination(_), _) => {
                Ok(Some(Flaw::Kind))
            }
        }
    }
}

fn flaw_of_induction(
    Induction { target, lemmas }: &Induction,
    rewriting: Rewriting,
    question: &Question,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Option<Flaw>, Limit> {
    if !std::ptr::eq(question.upper(), &**target)
        && let Some(term) = question.upper().term_outside(target, terms, budget)?
    {
        return Ok(Some(Flaw::Question(Some(term))));
    }
    Ok(match Conjecture::new(rewriting, target, terms, budget)? {
        Some(conjecture) => (!conjecture.follows_from(lemmas, budget)?).then_some(Flaw::Lemmas),
        None => Some(Flaw::Kind),
    })
}

/// A proof with the set that it shows to hold every reachable term, for one question after another.
#[derive(Clone)]
pub(crate) struct Invariant {
    proof: Proof,
    language: Arc<Automaton>,
}

impl Verified<Invariant> {
    /// The proof, if its set has no term of the question.
    pub(crate) fn excluding(
        &self,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Proof>>, Limit> {
        let overlap = question.among(&self.language, 1, terms, budget)?;
        Ok((overlap == Overlap::Empty).then(|| Verified(self.proof.clone())))
    }
}

impl Rewriting<'_> {
    pub(crate) fn verify_invariant(
        self,
        proof: Proof,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Verified<Invariant>, Flaw>, Limit> {
        let flaw = Claim::Invariant(self).flaw(&proof, terms, budget)?;
        let language =
            proof.invariant(budget)?.map(|it| Arc::new(it.into_owned().keeping_tables()));
        let invariant = language.map(|language| Verified(Invariant { proof, language }));
        Ok(flaw.map_or(invariant.ok_or(Flaw::Kind), Err))
    }

    /// The derivation, if the steps lead from a start term into the question under the strategy.
    pub(crate) fn verify_steps(
        self,
        start: TermId,
        steps: Vec<Step>,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        let mut rewriter = Rewriter::new(self.trs, self.strategy);
        let Some(derivation) = rewriter.confirm(start, steps, terms, budget)? else {
            return Ok(None);
        };
        let holds = self.start.accepts(start, terms, budget)?
            && question.holds(derivation.end(), terms, budget)?;
        Ok(holds.then_some(Verified(derivation)))
    }
}

impl Verified<Proof> {
    /// What an audit claims, if that follows from this fixpoint of the rules.
    pub(crate) fn verify_audit(
        &self,
        claims: Claims,
        trs: &Trs,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Result<Verified<Claims>, Flaw>, Limit> {
        let Proof::Fixpoint(certificate) = &self.0 else { return Ok(Err(Flaw::Kind)) };
        let flaw = certificate.flaw_of_claims(&claims, trs, terms, budget)?;
        Ok(flaw.map_or(Ok(Verified(claims)), Err))
    }
}
