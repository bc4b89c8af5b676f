//! Answering a query: the searches for a solution and for a refutation race each other.

use super::narrowing::{Manner, Narrowing};
use super::provers::searches;
use super::witness::Witness;
use crate::analysis::check::refutation::Refutation;
use crate::analysis::search::race::{Entry, Search, Turn, cores, race};
use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

/// What settles a query.
#[derive(Clone, Debug)]
pub(crate) enum Settlement {
    Feasible(Witness),
    Infeasible(Refutation),
}

impl Settlement {
    /// Whether it passes its check, which trusts no search.
    pub(crate) fn settles(
        &self,
        query: &[Condition],
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        match self {
            Self::Feasible(witness) => witness.solves(query, trs, terms, budget),
            Self::Infeasible(refutation) => refutation.refutes(trs, query, terms, budget),
        }
    }
}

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
    /// It has passed its check.
    pub found: Option<(Settlement, &'static str)>,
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
        let outcome = race(entries.collect(), cores(), terms, budget);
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
    /// It waits here if a turn ends during the check.
    found: Option<Settlement>,
    standing: Standing,
}

impl Checked<'_> {
    fn keep<T>(&mut self, turn: Turn<T>, settlement: fn(T) -> Settlement) {
        match turn {
            Turn::GoesOn => {}
            Turn::GivesUp => self.standing = Standing::Exhausted,
            Turn::Found(found) => self.found = Some(settlement(found)),
        }
    }
}

impl Search<(Settlement, &'static str)> for Checked<'_> {
    fn turn(
        &mut self,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<(Settlement, &'static str)>, Limit> {
        match &mut self.search {
            _ if self.found.is_some() => {}
            Contender::Solver(search) => {
                let turn = search.turn(ticks, terms, budget)?;
                self.keep(turn, Settlement::Feasible);
            }
            Contender::Prover(search) => {
                let turn = search.turn(ticks, terms, budget)?;
                self.keep(turn, Settlement::Infeasible);
            }
        }
        if let Some(found) = &self.found {
            if found.settles(self.query, self.trs, terms, budget)? {
                return Ok(Turn::Found((found.clone(), self.name)));
            }
            self.standing = Standing::Refused;
        }
        Ok(if self.standing == Standing::Unfinished { Turn::GoesOn } else { Turn::GivesUp })
    }
}
