//! Completion with classes of values, which each spurious derivation refines.
//!
//! Coarse classes mostly let in a term of the question long before the fixpoint. So a completion is
//! looked at as it grows, and only the last one is taken to its end.

use super::classes::Classes;
use super::derivation::Traced;
use super::race::{Search, Turn};
use super::solve::Method;
use super::task::{Decider, Effort, Finding, Task};
use crate::analysis::proof::Refusal;
use crate::analysis::trace::Trace;
use crate::completion::Completion;
use crate::kernel::Proof;
use crate::term::Terms;
use crate::{Budget, Limit};

/// The work before a completion is first looked at. Those of small programs end within it.
const FIRST_STRETCH: u64 = 150_000;

/// A completion under the present classes.
struct Run {
    completion: Completion,
    /// The work until it is next looked at. That doubles, so looking costs a fixed part of it.
    stretch: u64,
    /// Whether it went from the start to its fixpoint without a stop.
    is_unbroken: bool,
}

pub(super) struct Learning<'a> {
    task: Task<'a>,
    classes: Option<Classes<'a>>,
    run: Option<Run>,
    /// To which depth values differ before any test.
    depth: usize,
    refinements: usize,
    refusals: Vec<Refusal>,
}

impl<'a> Learning<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self { task, classes: None, run: None, depth: 0, refinements: 0, refusals: Vec::new() }
    }

    /// Completes for a while, and learns from what that lets in.
    fn advance(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, signature, .. } = self.task;
        let classes = match &mut self.classes {
            Some(classes) => classes,
            none => none.insert(Classes::new(
                problem,
                Some(question),
                self.depth,
                signature,
                terms,
                budget,
            )?),
        };
        let run = match &mut self.run {
            Some(run) => run,
            none => none.insert(Run::new(classes, budget)?),
        };
        run.go_on(classes, budget)?;
        let is_fixpoint = run.completion.is_fixpoint();
        let ticks = 200_000 + 64 * run.completion.size() as u64;
        let before = self.refinements;
        match problem.trace_into(&run.completion, question, ticks, &mut classes.terms, budget)? {
            Traced::Nothing if is_fixpoint => {
                // A session builds its proof again in a single run, which must give the same.
                if !run.is_unbroken {
                    (run.completion, run.is_unbroken) = (classes.complete(budget)?, true);
                }
                let invariant = Proof::of(&run.completion, budget)?;
                if let Some(proof) =
                    self.task.verify(&invariant, &mut self.refusals, terms, budget)?
                    && let Some(Run { completion, .. }) = self.run.take()
                {
                    return Ok(Turn::proved_by(
                        proof,
                        completion,
                        Method::Learnt { refinements: before },
                    ));
                }
            }
            Traced::Nothing | Traced::Undecided => {}
            Traced::Real(derivation) => {
                let (start, steps) = derivation.imported(&classes.terms, terms);
                let found = problem.verified(start, steps, question, terms, budget)?;
                return Ok(found.map_or(Turn::GivesUp, Turn::reached));
            }
            Traced::Spurious(traces) => {
                for trace in traces.into_iter().filter_map(|(_, trace)| trace) {
                    if let found @ Turn::Found(_) = self.learn_from(&trace, terms, budget)? {
                        return Ok(found);
                    }
                }
            }
        }
        // The tests were too weak, so start over with finer classes and longer tests.
        if is_fixpoint && self.refinements == before {
            (self.depth, self.classes, self.run) = (self.depth + 1, None, None);
        }
        Ok(Turn::GoesOn)
    }

    /// Splits a class, unless the start term of the trace does reach the question.
    fn learn_from(
        &mut self,
        trace: &Trace,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, .. } = self.task;
        let Some(classes) = &mut self.classes else { return Ok(Turn::GoesOn) };
        if classes.leads_to_target(trace.start, budget)? {
            let (start, ticks) =
                (terms.import(&classes.terms, trace.start), 8 * classes.test_ticks);
            let found = problem.search_from(start, question, ticks, terms, budget)?;
            return Ok(found.map_or(Turn::GoesOn, Turn::reached));
        }
        if classes.refine(trace, budget)? {
            (self.refinements, self.run) = (self.refinements + 1, None);
        }
        Ok(Turn::GoesOn)
    }
}

impl Run {
    fn new(classes: &Classes, budget: &mut Budget) -> Result<Self, Limit> {
        let completion = classes.problem.begin_by_classes(budget)?;
        Ok(Self { completion, stretch: FIRST_STRETCH, is_unbroken: true })
    }

    /// Completes for one stretch.
    fn go_on(&mut self, classes: &mut Classes, budget: &mut Budget) -> Result<(), Limit> {
        if self.completion.is_fixpoint() {
            return Ok(());
        }
        let was_unbroken = std::mem::replace(&mut self.is_unbroken, false);
        let run = |budget: &mut Budget| Ok(self.completion.run_with(classes, budget));
        match budget.attempt(self.stretch, run)? {
            Some(Ok(())) => self.is_unbroken = was_unbroken,
            Some(Err(Limit::Size)) => return Err(Limit::Size),
            Some(Err(_)) | None => {
                budget.tick()?;
                self.stretch = self.stretch.saturating_mul(2);
            }
        }
        Ok(())
    }
}

impl Search<Finding> for Learning<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        loop {
            match self.advance(terms, budget)? {
                Turn::GoesOn => {}
                ended => return Ok(ended),
            }
        }
    }
}

impl Decider for Learning<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.refinements = self.refinements;
        effort.refusals.extend(&self.refusals);
    }
}
