//! Deciding a question: searches for a proof and for a derivation race each other.

use super::completions::Completions;
use super::induction::Induction;
use super::learning::Learning;
use super::lemmas::Lemmas;
use super::listing::Listing;
use super::models::Models;
use super::multiset::Multiset;
use super::narrowing::Narrowing;
use super::race::{Entry, race};
use super::samples::Samples;
use super::task::{Decider, Effort, Finding, Proved, Task};
use crate::analysis::proof::Refusal;
use crate::kernel::Verified;
use crate::term::arithmetic::Arithmetic;
use crate::term::{Derivation, Terms};
use crate::{Budget, Limit};

pub(crate) enum Decision {
    Reachable(Verified<Derivation>),
    Unreachable(Proved),
    /// Without a limit, the searches ran out of things to try.
    Unknown {
        limit: Option<Limit>,
        effort: Effort,
    },
}

/// Which proofs will do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proofs {
    /// A regular set, for a search that builds on it.
    Regular,
    /// Classes of values, which can be written as equations. They are made few.
    Classes,
    /// Any kind, for a person. It is made small.
    Any,
    /// Any kind, where the question is whether two computations agree. That is seldom regular, so
    /// lemmas get most of the time.
    Relational,
}

impl Task<'_> {
    pub(crate) fn decision(
        self,
        proofs: Proofs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Decision, Vec<Refusal>) {
        let (mut effort, before) = (Effort::default(), budget.ticks());
        let outcome = self.decide(proofs, budget.cores(), &mut effort, terms, budget);
        let refusals = std::mem::take(&mut effort.refusals);
        let mut decision = match outcome {
            Ok(Some(decision)) => decision,
            Ok(None) => Decision::Unknown { limit: None, effort },
            Err(limit) => Decision::Unknown { limit: Some(limit), effort },
        };
        if let Decision::Unreachable(proved) = &mut decision
            && proofs != Proofs::Regular
        {
            self.shrink(proved, budget.ticks() - before, terms, budget);
        }
        (decision, refusals)
    }

    /// A decision with a proof as it comes, for a search that asks many questions.
    pub(crate) fn quick_decision(
        self,
        proofs: Proofs,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Decision>, Limit> {
        let decide = |budget: &mut Budget| {
            self.decide(proofs, budget.cores(), &mut Effort::default(), terms, budget)
        };
        Ok(budget.attempt(ticks, decide)?.flatten())
    }

    fn decide(
        self,
        proofs: Proofs,
        cores: usize,
        effort: &mut Effort,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Decision>, Limit> {
        let start = self.problem.start.without_epsilons(budget)?;
        // A model knows nothing of the order of evaluation, on which proofs about programs rest.
        let models = if self.problem.strategy.allows_every_redex() { 28 } else { 1 };
        // Of two that end in the same round, the earlier wins. So those come first whose answers
        // read best: a plain automaton, and a smallest start term. Each number is a share of the ticks
        // of a round. Learning does most of the proving; samples and induction end soon or never.
        let mut searches: Vec<(Box<dyn Decider>, u64)> = vec![
            (Box::new(Completions::new(self)), 8),
            (Box::new(Listing::new(self)), 4),
            (Box::new(Samples::new(self, &start, budget)?), 1),
            (Box::new(Learning::new(self)), 12),
        ];
        // These read a rule as its two sides, and so would be misled by a condition.
        if self.problem.trs().is_plain() {
            searches.insert(3, (Box::new(Narrowing::new(self, &start)), 6));
            if proofs != Proofs::Classes {
                searches.insert(4, (Box::new(Multiset::new(self, &start)), 4));
            }
            searches.push((Box::new(Models::new(self, &start)), models));
            if matches!(proofs, Proofs::Any | Proofs::Relational) {
                // An induction on the evaluation takes integers apart, and then reads worse than lemmas.
                let has_integers = Arithmetic::of(self.problem.trs(), None, terms).is_some();
                searches.push((Box::new(Induction::new(self)), 2));
                searches.insert(
                    searches.len() - usize::from(has_integers),
                    (Box::new(Lemmas::new(self)), if proofs == Proofs::Any { 28 } else { 280 }),
                );
            }
        }
        if proofs == Proofs::Classes {
            // The first two prove by other means.
            searches.drain(..2);
        }
        let entries = searches
            .iter_mut()
            .map(|(search, share)| Entry { search: &mut **search, share: *share });
        let outcome = race(entries.collect(), cores, terms, budget);
        searches.iter().for_each(|(search, _)| search.report(effort));
        if outcome.is_err()
            && let Some(proof) = searches.iter_mut().find_map(|(search, _)| search.held_back())
        {
            return Ok(Some(Decision::Unreachable(proof)));
        }
        Ok(outcome?.map(|outcome| match outcome {
            (Finding::Proof(proof), _) => Decision::Unreachable(proof),
            (Finding::Derivation(derivation), arena) => {
                // The search's arena began as a copy of ours, so all our ids hold in it.
                *terms = arena;
                Decision::Reachable(self.problem.shortened(
                    derivation,
                    self.question,
                    terms,
                    budget,
                ))
            }
        }))
    }
}
