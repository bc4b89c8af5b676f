//! Proofs by induction, for the truths about functions that no regular set can show.
//!
//! `prover` looks for lemmas, and the checker verifies them. `kernel/induction/` says what they are.

mod prover;
#[cfg(test)]
mod tests;

use self::prover::Prover;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Proved, Task};
use crate::analysis::proof::Refusal;
use crate::kernel::{self, Conjecture, Proof, Verified};
use crate::term::Terms;
use crate::{Budget, Limit};

/// A fixpoint is the better proof: the session stands at it, and it answers other questions. So lemmas are
/// held back until this turn, by which most regular proofs are found.
const FIRST_TURN_TO_WIN: usize = 4;

pub(super) struct Induction<'a> {
    task: Task<'a>,
    prover: Option<Prover>,
    proof: Option<Verified<Proof>>,
    turns: usize,
    refusals: Vec<Refusal>,
}

impl<'a> Induction<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self { task, prover: None, proof: None, turns: 0, refusals: Vec::new() }
    }

    /// Lemmas that the checker has passed, unless there is no hope of any.
    fn search(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Proof>>, Limit> {
        let Task { problem, question, .. } = self.task;
        if self.prover.is_none() {
            self.prover = Conjecture::new(problem.rewriting(), question.upper(), terms, budget)?
                .map(Prover::new);
        }
        let Some(prover) = &mut self.prover else { return Ok(None) };
        let Some(mut lemmas) = prover.prove(budget)? else { return Ok(None) };
        prover.mark_hypotheses(&mut lemmas);
        let induction = kernel::Induction { target: question.clone().into_upper(), lemmas };
        self.task.verify(&Proof::Induction(induction.into()), &mut self.refusals, terms, budget)
    }
}

impl Search<Finding> for Induction<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        self.turns += 1;
        if self.proof.is_none() {
            self.proof = match self.search(terms, budget) {
                Ok(None) | Err(Limit::Size) => return Ok(Turn::GivesUp),
                lemmas => lemmas?,
            };
        }
        Ok(match self.proof.take_if(|_| self.turns >= FIRST_TURN_TO_WIN) {
            Some(proof) => Turn::proved(proof),
            None => Turn::GoesOn,
        })
    }
}

impl Decider for Induction<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.induction_depth = self.prover.as_ref().map_or(0, |prover| prover.depth - 1);
        effort.refusals.extend(&self.refusals);
    }

    fn held_back(&mut self) -> Option<Proved> {
        self.proof.take().map(|proof| Proved { proof, solution: None })
    }
}
