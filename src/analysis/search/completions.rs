//! The completions that need no learning: the user's, the paper's, the exact one, and positions.

use rustc_hash::FxHashSet;

use super::derivation::Traced;
use super::race::{Search, Turn};
use super::samples::SAMPLE_TICKS;
use super::solve::Method;
use super::task::{Decider, Effort, Finding, Task};
use crate::analysis::proof::Refusal;
use crate::completion::Completion;
use crate::kernel::Proof;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// The most effort for a completion that may diverge. Those that end mostly do so far sooner.
const DIVERGING_TICKS: u64 = 1_500_000;
/// Each completion gets this part of a turn, so that all of them fit, with their checks.
const PARTS: u64 = 8;

pub(super) struct Completions<'a> {
    task: Task<'a>,
    /// The methods that are still worth trying, the next one first.
    methods: Vec<Method>,
    /// The start terms that spurious runs have suggested.
    followed: FxHashSet<TermId>,
    refusals: Vec<Refusal>,
}

impl<'a> Completions<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        let own = [Method::Shared, Method::Exact, Method::Positions, Method::StandardPositions];
        let methods = task.given.map(|_| Method::Given).into_iter().chain(own).collect();
        Self { task, methods, followed: FxHashSet::default(), refusals: Vec::new() }
    }

    /// Completes afresh, so that a proof is what a single run gives, and can be built again.
    fn attempt(
        &mut self,
        method: Method,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<Finding>, Limit> {
        let Task { problem, given, .. } = self.task;
        let mut completion = None;
        budget.attempt(ticks, |budget| {
            let begun = problem.begin_with(method, given, terms, budget)?;
            completion.insert(begun).try_step(usize::MAX, budget)
        })?;
        let is_concrete = matches!(method, Method::Shared | Method::Exact);
        let is_fixpoint = completion.as_ref().is_some_and(Completion::is_fixpoint);
        if let Some(completion) = completion.filter(|_| is_fixpoint || is_concrete) {
            match budget.attempt(8 * ticks, |budget| {
                self.examine(completion, method, ticks, terms, budget)
            })? {
                Some(Turn::GoesOn) | None => {}
                Some(ended) => return Ok(ended),
            }
        }
        let diverges =
            is_concrete && ticks >= DIVERGING_TICKS && !problem.start.is_finite(budget)?;
        Ok(if diverges { Turn::GivesUp } else { Turn::GoesOn })
    }

    fn examine(
        &mut self,
        completion: Completion,
        method: Method,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, .. } = self.task;
        match problem.trace_into(&completion, question, ticks, terms, budget)? {
            Traced::Nothing if completion.is_fixpoint() => {
                let invariant = Proof::of(&completion, budget)?;
                if let Some(proof) =
                    self.task.verify(&invariant, &mut self.refusals, terms, budget)?
                {
                    return Ok(Turn::proved_by(proof, completion, method));
                }
            }
            Traced::Nothing | Traced::Undecided => {}
            Traced::Real(derivation) => return Ok(Turn::reached(derivation)),
            Traced::Spurious(traces) => {
                for start in traces.into_iter().filter_map(|(_, trace)| Some(trace?.start)) {
                    if self.followed.contains(&start) {
                        continue;
                    }
                    if let Some(found) =
                        problem.search_from(start, question, SAMPLE_TICKS, terms, budget)?
                    {
                        return Ok(Turn::reached(found));
                    }
                    self.followed.insert(start);
                }
            }
        }
        Ok(if completion.is_fixpoint() { Turn::GivesUp } else { Turn::GoesOn })
    }
}

impl Search<Finding> for Completions<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let ticks = budget.room().unwrap_or(u64::MAX);
        for _ in 0..self.methods.len() {
            // It goes to the back first, so that one which uses up the turn starves no other.
            self.methods.rotate_left(1);
            let method = self.methods[self.methods.len() - 1];
            match self.attempt(method, ticks / PARTS, terms, budget)? {
                Turn::GoesOn => {}
                Turn::GivesUp => _ = self.methods.pop(),
                found @ Turn::Found(_) => return Ok(found),
            }
        }
        Ok(if self.methods.is_empty() { Turn::GivesUp } else { Turn::GoesOn })
    }
}

impl Decider for Completions<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.refusals.extend(&self.refusals);
    }
}
