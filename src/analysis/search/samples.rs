//! The start terms one at a time, smallest first, each rewritten in every way for a while.

use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Task};
use crate::automaton::{Automaton, Enumerator};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// The effort for one start term: some thousands of rewrites.
pub(super) const SAMPLE_TICKS: u64 = 30_000;
/// What it costs to set up the completion of one term.
const SETTING_UP_TICKS: usize = 200;

pub(super) struct Samples<'a> {
    task: Task<'a>,
    start_terms: Enumerator<'a>,
    /// The term that a limit cut short.
    current: Option<TermId>,
    count: usize,
    /// The size of the last term that was begun. All smaller ones are done.
    size: usize,
}

impl<'a> Samples<'a> {
    /// `start` is trimmed.
    pub(super) fn new(
        task: Task<'a>,
        start: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let start_terms = Enumerator::new(start, usize::MAX, budget)?;
        Ok(Self { task, start_terms, current: None, count: 0, size: 0 })
    }
}

impl Search<Finding> for Samples<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, .. } = self.task;
        loop {
            budget.spend(SETTING_UP_TICKS)?;
            if self.current.is_none() {
                // The enumerator loses a term if it is stopped halfway, so a turn's end must not.
                let mut whole = budget.limits();
                self.current = match self.start_terms.next(terms, &mut whole) {
                    Err(Limit::Size) => return Ok(Turn::GivesUp),
                    next => next?,
                };
                budget.absorb(whole.ticks());
            }
            let Some(term) = self.current else {
                self.size += 1;
                return Ok(Turn::GivesUp);
            };
            self.size = terms.size(term);
            if let Some(found) = problem.search_from(term, question, SAMPLE_TICKS, terms, budget)? {
                return Ok(Turn::reached(found));
            }
            (self.current, self.count) = (None, self.count + 1);
        }
    }
}

impl Decider for Samples<'_> {
    fn report(&self, effort: &mut Effort) {
        (effort.start_terms, effort.start_size) = (self.count, self.size.saturating_sub(1));
    }
}
