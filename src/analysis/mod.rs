//! Verdicts and their explanations, the search for abstractions, and the independent checker.

mod absence;
mod audit;
mod check;
mod classes;
mod culprit;
mod decide;
mod infer;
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
pub(crate) use self::culprit::{Culprit, RunStep};
pub(crate) use self::decide::Decision;
pub(crate) use self::reach::{Answer, Suspect};
pub(crate) use self::solve::{Method, Solution};
use crate::automaton::Automaton;
use crate::completion::{Completion, DeltaOrigin, Kind, Program, Reading};
use crate::term::{Derivation, Equation, Signature, Strategy, Terms, Trs};
use crate::{Budget, Limit};

/// Whether a term of some language is reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Yes, by this derivation from a start term.
    Reachable(Derivation),
    /// No: a fixpoint accepts no such term.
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
        match self.answer(completion, target, &[], terms, budget) {
            Answer::Reachable(derivation) => Verdict::Reachable(derivation),
            Answer::Unreachable => Verdict::Unreachable,
            Answer::Unknown { .. } => Verdict::Unknown,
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
        match self.decision(target, None, signature, terms, budget) {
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
        Ok(self.solution(None, signature, terms, budget)?.completion)
    }

    /// Whether the independent checker finds that the automaton of a completion holds the start
    /// terms and is closed under the strategy.
    pub fn check(
        &self,
        completion: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(self.flaw(&certificate(completion, budget)?, terms, budget)?.is_none())
    }

    pub(crate) fn flaw(
        &self,
        certificate: &Certificate,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        certificate.flaw(self.trs(), &self.start, self.strategy, terms, budget)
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

/// What a completion offers the checker. Its states are those of the product.
pub(crate) fn certificate(
    completion: &Completion,
    budget: &mut Budget,
) -> Result<Certificate, Limit> {
    let (view, product) = (completion.view(Reading::Factored, budget)?, completion.product());
    let strategy = completion.policy().0;
    let role = |kind| match kind {
        _ if strategy == Strategy::Standard => Role::Computation,
        Kind::Running => Role::Computation,
        Kind::Value => Role::Value,
        Kind::Pool => Role::Pool,
    };
    Ok(Certificate {
        strategy,
        roles: product.states.ids().map(|state| role(product.kind(state))).collect(),
        initial: view
            .deltas
            .as_slice()
            .iter()
            .take_while(|&&d| product.deltas[d].origin == DeltaOrigin::Initial)
            .count(),
        automaton: view.automaton,
    })
}
