//! Verdicts and their explanations, the search for abstractions, and the independent checker.

mod absence;
mod audit;
mod check;
mod classes;
mod culprit;
mod decide;
mod enumeration;
mod holder;
mod infer;
mod proof;
mod question;
mod reach;
mod refine;
mod search;
mod solve;
mod sorts;
mod trace;

use std::sync::Arc;

pub(crate) use self::absence::{Absence, Break, Miss};
pub(crate) use self::audit::Finding;
pub(crate) use self::check::{Certificate, Flaw, Role};
pub(crate) use self::culprit::Culprit;
pub(crate) use self::decide::{Decision, Proof};
pub(crate) use self::holder::Holder;
pub(crate) use self::proof::{Invariant, Refusal};
pub(crate) use self::question::{Bounds, Constrained, Constraint, Question, normal_form_bounds};
pub(crate) use self::reach::{Answer, Suspect, Visit};
pub(crate) use self::solve::{Method, Solution};
use crate::automaton::Automaton;
use crate::completion::{Completion, Program};
use crate::term::{Derivation, Equation, Signature, Strategy, Terms, Trs};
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

/// Rules, start terms and a strategy: all that decides which terms are reachable.
#[derive(Clone)]
pub struct Problem {
    pub(crate) program: Arc<Program>,
    pub(crate) start: Arc<Automaton>,
    pub(crate) strategy: Strategy,
}

impl Problem {
    /// The problem of rewriting the terms of `start` by `trs`.
    pub fn new(terms: &Terms, trs: &Trs, start: Automaton, strategy: Strategy) -> Self {
        Self { program: Arc::new(Program::new(terms, trs)), start: Arc::new(start), strategy }
    }

    /// What a completion of this problem says about `target`, without taking it further.
    pub fn reach(
        &self,
        completion: &Completion,
        target: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Verdict {
        match self.answer(completion, &target.clone().into(), &[], terms, budget) {
            Answer::Reachable(derivation) => Verdict::Reachable(derivation),
            Answer::Unreachable => Verdict::Unreachable,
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
        match self.decision(&target.clone().into(), None, signature, terms, budget).0 {
            Decision::Reachable(derivation) => Verdict::Reachable(derivation),
            Decision::Unreachable(_) => Verdict::Unreachable,
            Decision::Unknown { .. } => Verdict::Unknown,
        }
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
        Ok(self.flaw(&Invariant::of(completion, budget)?, terms, budget)?.is_none())
    }

    fn linear_rules(&self) -> Trs {
        self.trs().rules().map(|(_, rule)| rule).filter(|rule| rule.is_left_linear()).collect()
    }

    pub(crate) fn trs(&self) -> &Trs {
        &self.program.trs
    }
}

/// The user's own settings, to be tried beside those that the search comes up with.
pub(crate) struct Given {
    pub values: crate::completion::Values,
    pub equations: Vec<Equation>,
}
