//! Deciding a question: searches for a proof and for a derivation race each other.

use super::completions::Completions;
use super::learning::Learning;
use super::listing::Listing;
use super::multiset::Multiset;
use super::narrowing::Narrowing;
use super::race::{Entry, cores, race};
use super::samples::Samples;
use super::solve::Given;
use super::task::{Decider, Effort, Finding, Proof, Task};
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::analysis::question::Question;
use crate::term::{Derivation, Signature, Terms};
use crate::{Budget, Limit};

pub(crate) enum Decision {
    Reachable(Derivation),
    Unreachable(Proof),
    /// Without a limit, the searches ran out of things to try.
    Unknown {
        limit: Option<Limit>,
        refinements: usize,
        start_terms: usize,
    },
}

impl Problem {
    pub(crate) fn decision(
        &self,
        question: &Question,
        given: Option<&Given>,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Decision, Vec<Refusal>) {
        let task = Task { problem: self, question, signature, given };
        let mut effort = Effort::default();
        let decision = task.decide(cores(), &mut effort, terms, budget);
        let Effort { refinements, start_terms, refusals, .. } = effort;
        let unknown = |limit| Decision::Unknown { limit, refinements, start_terms };
        (
            decision
                .map_or_else(|limit| unknown(Some(limit)), |found| found.unwrap_or(unknown(None))),
            refusals,
        )
    }
}

impl Task<'_> {
    fn decide(
        self,
        cores: usize,
        effort: &mut Effort,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Decision>, Limit> {
        let start = self.problem.start.without_epsilons(budget)?;
        // Of two that end in the same round, the earlier wins. So those come first whose answers
        // read best: a plain automaton, and a smallest start term. Learning does most of the proving.
        let mut searches: [(Box<dyn Decider>, u64); _] = [
            (Box::new(Completions::new(self)), 8),
            (Box::new(Listing::new(self)), 4),
            (Box::new(Samples::new(self, &start, budget)?), 1),
            (Box::new(Narrowing::new(self, &start)), 6),
            (Box::new(Multiset::new(self, &start)), 4),
            (Box::new(Learning::new(self)), 12),
        ];
        let entries = searches
            .iter_mut()
            .map(|(search, share)| Entry { search: &mut **search, share: *share });
        let outcome = race(entries.collect(), cores, terms, budget);
        searches.iter().for_each(|(search, _)| search.report(effort));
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
