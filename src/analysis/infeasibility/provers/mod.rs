//! Searches for a proof that no substitution satisfies a query.
//!
//! Each is a list of attempts: some stages that simplify the problem, and a method for what is
//! left. `kernel::refutation` says what the proofs mean, and has the last word on each.
//!
//! | Part | Its job |
//! |---|---|
//! | `portfolio` | shares the work out among attempts |
//! | `reduction` | chooses the stages |
//! | `clash` | tries each condition for a clash of shapes |
//! | `confluence` | excludes the overlaps of the rules, one by one |
//! | `models` | the theory whose finite models are proofs |
//! | `arithmetic` | chooses a function on the natural numbers for each symbol |
//! | `templates` | the functions to choose from |

mod arithmetic;
mod clash;
mod confluence;
mod models;
mod portfolio;
mod reduction;
mod templates;
#[cfg(test)]
mod tests;

use self::portfolio::{Plan, Portfolio};
use super::Contestant;
use crate::analysis::search::race::{Search, Turn};
use crate::kernel::refutation::Refutation;
use crate::kernel::refutation::system::System;
use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

/// Each search with its share of the race. Those whose proofs read best come first.
const PLANS: [(&str, Plan, u64); 4] = [
    ("clashes", clash::plan, 1),
    ("confluence", confluence::plan, 3),
    ("finite models", models::plan, 16),
    ("arithmetic", arithmetic::plan, 4),
];

/// The searches for a refutation of a query. What they find has yet to be checked.
pub(super) fn searches<'a>(trs: &'a Trs, query: &'a [Condition]) -> Vec<Contestant<'a>> {
    let contestant = |(name, plan, share)| -> Contestant<'a> {
        (name, Box::new(Prover { trs, query, plan, portfolio: None }), share)
    };
    PLANS.map(contestant).into()
}

struct Prover<'a> {
    trs: &'a Trs,
    query: &'a [Condition],
    plan: Plan,
    portfolio: Option<Portfolio>,
}

impl Search<Refutation> for Prover<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Refutation>, Limit> {
        let ticks = budget.room().unwrap_or(u64::MAX);
        let portfolio = match &mut self.portfolio {
            Some(portfolio) => portfolio,
            none => match System::new(self.trs, self.query, terms, budget)? {
                Some(system) => none.insert(Portfolio::new((self.plan)(&system, budget)?)),
                None => return Ok(Turn::GivesUp),
            },
        };
        Ok(portfolio.advance(ticks, budget)?.map_or(Turn::GivesUp, Turn::Found))
    }
}
