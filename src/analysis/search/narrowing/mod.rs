//! Lazy narrowing: a start term is built only as far as the rules look into it.
//!
//! To refute `prop(N,L)` whose first guard is `sorted(L)`, the list `b,a,…` is dropped with all its
//! tails and all values of N, for none of those was ever built. This is the idea of Lazy SmallCheck.
//! Evaluation here is lazy, so it only suggests start terms. Each is replayed under the strategy.

mod graph;
mod holes;
mod machine;
mod program;

use self::machine::{Candidate, Machine};
use super::race::{Search, Turn};
use super::samples::SAMPLE_TICKS;
use super::task::{Decider, Effort, Finding, Task};
use crate::automaton::Automaton;
use crate::kernel::Verified;
use crate::term::{Derivation, Rewriter, Terms};
use crate::{Budget, Limit};

/// A replay may cost this much for each lazy step: it also computes what no one looks at.
const REPLAY_TICKS_PER_STEP: u64 = 400;

pub(super) struct Narrowing<'a> {
    task: Task<'a>,
    /// The start automaton, trimmed and without ε-transitions.
    start: &'a Automaton,
    machine: Option<Machine<'a>>,
    /// The start term whose replay a limit cut short.
    candidate: Option<Candidate>,
}

impl<'a> Narrowing<'a> {
    pub(super) fn new(task: Task<'a>, start: &'a Automaton) -> Self {
        Self { task, start, machine: None, candidate: None }
    }
}

impl Search<Finding> for Narrowing<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let machine = match &mut self.machine {
            Some(machine) => machine,
            none => none.insert(Machine::new(self.task, self.start, terms, budget)?),
        };
        loop {
            if self.candidate.is_none() {
                self.candidate = machine.next(terms, budget)?;
            }
            let Some(candidate) = self.candidate else { return Ok(Turn::GivesUp) };
            if let Some(derivation) = replay(self.task, candidate, terms, budget)? {
                return Ok(Turn::reached(derivation));
            }
            self.candidate = None;
        }
    }
}

impl Decider for Narrowing<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.narrowed_size = self.machine.as_ref().and_then(Machine::size_done);
    }
}

/// A true derivation from a candidate: by the first rule at each step, or else by all of them.
fn replay(
    Task { problem, question, .. }: Task,
    Candidate { start, steps }: Candidate,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Option<Verified<Derivation>>, Limit> {
    let ticks = SAMPLE_TICKS + REPLAY_TICKS_PER_STEP * steps;
    let evaluated = budget.attempt(4 * ticks, |budget| {
        let mut rewriter = Rewriter::new(problem.trs(), problem.strategy);
        let (derivation, _) = rewriter.evaluate(start, usize::MAX, terms, budget);
        if !question.holds(derivation.end(), terms, budget)? {
            return Ok(None);
        }
        problem.verified(start, derivation.steps().collect(), question, terms, budget)
    })?;
    match evaluated.flatten() {
        None => problem.search_from(start, question, ticks, terms, budget),
        found => Ok(found),
    }
}
