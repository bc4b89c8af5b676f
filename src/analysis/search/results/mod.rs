//! The tightest regular set of results that can be proved: guess it from samples, then prove it.
//!
//! For `rev([a*;b*])`, the first fixpoint lets in `[a;a;b]`. Evaluating small start terms gives
//! `[]`, `[b]`, `[b;a]` and so on, from which `[b*;a*]` is guessed. `decide` then finds either a
//! result outside the guess, which joins the samples, or a checked fixpoint that has none.
//! Guesses only steer: the answer is always the results of a checked fixpoint.

mod best;
mod guess;
mod precision;
mod random;
mod sample;
mod seen;
mod shape;
mod tighten;

pub(crate) use self::best::Results;
pub(crate) use self::precision::{ListOrder, Precision, TESTED};
use self::seen::Seen;
pub(crate) use self::tighten::Progress;
use self::tighten::Tightening;
use super::solve::Given;
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::term::{Signature, Terms};
use crate::{Budget, Limit};

impl Problem {
    /// The best answer that a bounded effort finds, or the best so far if the budget stops.
    /// Also gives the fixpoints that the checker refused.
    pub(crate) fn results(
        &self,
        given: Option<&Given>,
        signature: &Signature,
        order: ListOrder,
        watch: &mut dyn FnMut(Progress),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Result<Results, Limit>, Vec<Refusal>) {
        let (solution, mut refusals) = self.solution(given, signature, terms, budget);
        let mut results = match solution {
            Ok(solution) => Results {
                solution,
                exact: None,
                is_listed: false,
                precision: Precision::default(),
                conjecture: None,
            },
            Err(limit) => return (Err(limit), refusals),
        };
        match self.listed_results(terms, budget) {
            Ok(Some(Ok(listed))) => {
                results.precision = Precision::exact(listed.finals().count());
                (results.exact, results.is_listed) = (Some(listed), true);
                return (Ok(results), refusals);
            }
            Ok(Some(Err(refusal))) => refusals.push(refusal),
            Ok(None) | Err(_) => {}
        }
        // A limit leaves the first fixpoint, of which nothing is confirmed.
        if let Ok(start) = self.start.without_epsilons(budget)
            && let Ok(seen) = Seen::new(self, &start, terms, budget)
            && let Ok(bound) = results.solution.completion.results(budget)
        {
            let tightening = Tightening::new(self, given, signature, seen, bound, watch);
            refusals.extend(tightening.improve(&mut results, order, terms, budget));
        }
        (Ok(results), refusals)
    }
}
