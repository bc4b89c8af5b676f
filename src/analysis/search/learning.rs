//! Completion with classes of values, which each spurious derivation refines.

use super::classes::Classes;
use super::derivation::Traced;
use super::race::{Search, Turn};
use super::solve::Method;
use super::task::{Decider, Effort, Finding, Task};
use crate::analysis::proof::{Invariant, Refusal};
use crate::term::Terms;
use crate::{Budget, Limit};

pub(super) struct Learning<'a> {
    task: Task<'a>,
    classes: Option<Classes<'a>>,
    /// To which depth values differ before any test.
    depth: usize,
    refinements: usize,
    refusals: Vec<Refusal>,
}

impl<'a> Learning<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self { task, classes: None, depth: 0, refinements: 0, refusals: Vec::new() }
    }

    /// Completes once, and learns from what that lets in.
    fn refine(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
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
        let completion = classes.complete(budget)?;
        let ticks = 200_000 + 64 * completion.size() as u64;
        let traces =
            match problem.trace_into(&completion, question, ticks, &mut classes.terms, budget)? {
                Traced::Nothing => {
                    let invariant = Invariant::of(&completion, budget)?;
                    if self.task.is_proved_by(&invariant, &mut self.refusals, terms, budget)? {
                        return Ok(Turn::proved(
                            completion,
                            Method::Learnt { refinements: self.refinements },
                        ));
                    }
                    Vec::new()
                }
                Traced::Undecided => Vec::new(),
                Traced::Real(derivation) => {
                    let (start, steps) =
                        (terms.import(&classes.terms, derivation.start()), derivation.steps());
                    let found =
                        problem.verified(start, steps.collect(), question, terms, budget)?;
                    return Ok(found.map_or(Turn::GivesUp, Turn::reached));
                }
                Traced::Spurious(traces) => {
                    traces.into_iter().filter_map(|(_, trace)| trace).collect()
                }
            };
        let before = self.refinements;
        for trace in traces {
            if classes.leads_to_target(trace.start, budget)? {
                let (start, ticks) =
                    (terms.import(&classes.terms, trace.start), 8 * classes.test_ticks);
                if let Some(found) = problem.search_from(start, question, ticks, terms, budget)? {
                    return Ok(Turn::reached(found));
                }
            } else if classes.refine(&trace, budget)? {
                self.refinements += 1;
            }
        }
        // The tests were too weak, so start over with finer classes and longer tests.
        if self.refinements == before {
            (self.depth, self.classes) = (self.depth + 1, None);
        }
        Ok(Turn::GoesOn)
    }
}

impl Search<Finding> for Learning<'_> {
    fn turn(
        &mut self,
        _: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Turn<Finding>, Limit> {
        loop {
            match self.refine(terms, budget)? {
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
