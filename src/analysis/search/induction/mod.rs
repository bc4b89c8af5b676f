//! Proofs by induction, for the truths about functions that no regular set can show.
//!
//! `prover` looks for lemmas, and the checker verifies them. `check/lemmas.rs` says what they are.

mod prover;
#[cfg(test)]
mod tests;

use self::prover::Prover;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Lemmas, Proof, Task};
use crate::analysis::check::{Conjecture, Flaw};
use crate::analysis::proof::Refusal;
use crate::term::Terms;
use crate::{Budget, Limit};

/// A fixpoint is the better proof: the session stands at it, and it can be exported. So lemmas are
/// held back until this turn, by which most regular proofs are found.
const FIRST_TURN_TO_WIN: usize = 4;

pub(super) struct Induction<'a> {
    task: Task<'a>,
    prover: Option<Prover>,
    proof: Option<Lemmas>,
    turns: usize,
    refusal: Option<Refusal>,
}

impl<'a> Induction<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self { task, prover: None, proof: None, turns: 0, refusal: None }
    }

    /// Lemmas that the checker has passed, unless there is no hope of any.
    fn search(&mut self, terms: &Terms, budget: &mut Budget) -> Result<Option<Lemmas>, Limit> {
        let Task { problem, question, .. } = self.task;
        if self.prover.is_none() {
            let program = (problem.trs(), &*problem.start, problem.strategy);
            self.prover =
                Conjecture::new(program, question.upper(), terms, budget)?.map(Prover::new);
        }
        let Some(prover) = &mut self.prover else { return Ok(None) };
        let Some(lemmas) = prover.prove(budget)? else { return Ok(None) };
        if !prover.conjecture.follows_from(&lemmas, budget)? {
            self.refusal = Some(Refusal(Flaw::Lemmas));
            return Ok(None);
        }
        Ok(Some(Lemmas { count: lemmas.len(), hypotheses: prover.hypotheses(&lemmas) }))
    }
}

impl Search<Finding> for Induction<'_> {
    fn turn(
        &mut self,
        _: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<Finding>, Limit> {
        self.turns += 1;
        if self.proof.is_none() {
            self.proof = match self.search(terms, budget) {
                Ok(None) | Err(Limit::Size) => return Ok(Turn::GivesUp),
                lemmas => lemmas?,
            };
        }
        Ok(match self.proof.take_if(|_| self.turns >= FIRST_TURN_TO_WIN) {
            Some(lemmas) => Turn::Found(Finding::Proof(Proof::Induction(lemmas))),
            None => Turn::GoesOn,
        })
    }
}

impl Decider for Induction<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.induction_depth = self.prover.as_ref().map_or(0, |prover| prover.depth - 1);
        effort.refusals.extend(self.refusal);
    }

    fn held_back(&mut self) -> Option<Proof> {
        self.proof.take().map(Proof::Induction)
    }
}
