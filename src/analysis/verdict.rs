//! The public face of the analyses, for callers who hold their own terms and automata.

use super::explain::Answer;
use super::problem::Problem;
use super::search::{Decision, Proofs, Task};
use crate::automaton::Automaton;
use crate::completion::Completion;
use crate::kernel::Proof;
use crate::term::{Derivation, Signature, Terms};
use crate::{Budget, Limit};

/// Whether a term of some language is reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Yes, by this derivation from a start term.
    Reachable(Derivation),
    /// No: the independent checker has passed a proof.
    Unreachable,
    /// Neither could be shown.
    Unknown,
}

impl Problem {
    /// What a completion of this problem says about `target`, without taking it further.
    pub fn reach(
        &self,
        completion: &Completion,
        target: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Verdict {
        match self.answer(completion, &target.clone().into(), &[], terms, budget) {
            Answer::Reachable(derivation) => Verdict::Reachable(derivation.into_inner()),
            Answer::Unreachable(_) if self.lacks_symbols_of(target) => Verdict::Unknown,
            Answer::Unreachable(_) => Verdict::Unreachable,
            Answer::Refused(_) | Answer::Unknown { .. } => Verdict::Unknown,
        }
    }

    /// Searches for a derivation and for a proof together, until the budget stops.
    /// A proof counts only once the independent checker has passed it.
    pub fn decide(
        &self,
        target: &Automaton,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Verdict {
        if self.lacks_symbols_of(target) {
            let trs = self.trs().covering(terms, target.symbols());
            let wider = Self::new(terms, &trs, Automaton::clone(&self.start), self.strategy);
            return wider.decide(target, signature, terms, budget);
        }
        let task = Task { problem: self, question: &target.clone().into(), signature, given: None };
        match task.decision(Proofs::Any, terms, budget).0 {
            Decision::Reachable(derivation) => Verdict::Reachable(derivation.into_inner()),
            Decision::Unreachable(_) => Verdict::Unreachable,
            Decision::Unknown { .. } => Verdict::Unknown,
        }
    }

    /// Whether a free variable could give a term of `target` that this problem cannot build.
    fn lacks_symbols_of(&self, target: &Automaton) -> bool {
        self.trs().foreign(target.symbols().map(|(symbol, _)| symbol)).is_some()
    }

    /// The most precise checked fixpoint that a bounded effort finds.
    pub fn solve(
        &self,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Completion, Limit> {
        Ok(self.solution(None, signature, terms, budget).0?.completion)
    }

    /// Whether the independent checker finds that the automaton of a completion holds the start
    /// terms and is closed under the strategy.
    pub fn check(
        &self,
        completion: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(self.flaw(&Proof::of(completion, budget)?, terms, budget)?.is_none())
    }
}
