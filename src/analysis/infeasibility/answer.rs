//! Answering a query: the searches for a solution and for a refutation race each other.

use std::sync::Arc;

use super::narrowing::{Manner, Narrowing};
use super::provers::searches;
use crate::analysis::search::race::{Entry, Search, Turn, race};
use crate::kernel::{Claim, Proof, Refutation, Verified};
use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

/// How far a search got that found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Unfinished,
    Exhausted,
    /// The checker refused what it found, which is a fault of inmost.
    Refused,
}

/// The outcome of the race. Each search is known by its name.
pub(crate) struct Inquiry {
    pub found: Option<(Verified<Proof>, &'static str)>,
    pub tried: Vec<(&'static str, Standing)>,
    pub limit: Option<Limit>,
}

impl Inquiry {
    /// Whether some substitution satisfies all the conditions, under standard rewriting.
    pub(crate) fn new(
        query: &[Condition],
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Self {
        let narrowing = |manner| Contender::Solver(Box::new(Narrowing::new(trs, query, manner)));
        let solvers = [
            ("narrowing", narrowing(Manner::Lazy), 3),
            ("eager narrowing", narrowing(Manner::Eager), 1),
            ("narrowing with guessed redexes", narrowing(Manner::Guessing), 3),
        ];
        let provers = searches(trs, query).into_iter();
        let provers = provers.map(|(name, search, share)| (name, Contender::Prover(search), share));
        let mut all =
            Vec::from_iter(solvers.into_iter().chain(provers).map(|(name, search, share)| {
                (
                    Checked {
                        name,
                        search,
                        query,
                        trs,
                        found: None,
                        standing: Standing::Unfinished,
                    },
                    share,
                )
            }));
        let entries = all.iter_mut().map(|(search, share)| Entry { search, share: *share });
        let outcome = race(entries.collect(), budget.cores(), terms, budget);
        let limit = outcome.as_ref().err().copied();
        let found = outcome.ok().flatten().map(|(found, arena)| {
            // The search's arena began as a copy of ours, so all our ids hold in it.
            *terms = arena;
            found
        });
        let tried = all.iter().map(|(search, _)| (search.name, search.standing)).collect();
        Self { found, tried, limit }
    }
}

enum Contender<'a> {
    Solver(Box<Narrowing<'a>>),
    Prover(Box<dyn Search<Refutation> + 'a>),
}

/// A search that wins only once its finding has passed the check.
struct Checked<'a> {
    name: &'static str,
    search: Contender<'a>,
    query: &'a [Condition],
    trs: &'a Trs,
    /// A finding waits here if a turn ends during the check.
    found: Option<Proof>,
    standing: Standing,
}

impl Checked<'_> {
    fn keep<T>(&mut self, turn: Turn<T>, proof: fn(Arc<T>) -> Proof) {
        match turn {
            Turn::GoesOn => {}
            Turn::GivesUp => self.standing = Standing::Exhausted,
            Turn::Found(found) => self.found = Some(proof(found.into())),
        }
    }
}

impl Search<(Verified<Proof>, &'static str)> for Checked<'_> {
    fn turn(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<(Verified<Proof>, &'static str)>, Limit> {
        match &mut self.search {
            _ if self.found.is_some() => {}
            Contender::Solver(search) => {
                let turn = search.turn(terms, budget)?;
                self.keep(turn, Proof::Solution);
            }
            Contender::Prover(search) => {
                let turn = search.turn(terms, budget)?;
                self.keep(turn, Proof::Refutation);
            }
        }
        if let Some(found) = &self.found {
            if let Ok(proof) = Claim::Query(self.trs, self.query).verify(found, terms, budget)? {
                return Ok(Turn::Found((proof, self.name)));
            }
            self.standing = Standing::Refused;
        }
        Ok(if self.standing == Standing::Unfinished { Turn::GoesOn } else { Turn::GivesUp })
    }
}
