//! Whether OCaml itself makes a call that the rules reach.
//!
//! The rules take the arguments of `(l1 (), l2 ())` in any order, so they reach both calls. OCaml
//! goes from right to left, and never comes to `l1 ()` if `l2 ()` loops.

use super::evaluate::{Ending, Event, Manner};
use super::questions::Started;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// How many of the smallest calls of the start are evaluated.
const STARTS: usize = 64;
/// The effort for each of them, a few milliseconds'.
const TICKS_PER_START: u64 = 100_000;
/// The effort for a start that a derivation has led from.
const TICKS_FOR_HINT: u64 = 3_000_000;

pub(crate) enum Reached {
    /// This start term makes the call, whatever `==` answers.
    From(TermId),
    /// No evaluation made the call, but that does not rule it out.
    Maybe,
    /// Every start term was evaluated, and none calls that function.
    Never,
}

impl Started<'_> {
    /// `hint` is a start term from which the rules reach the call.
    pub(crate) fn reached(
        self,
        call: TermId,
        hint: Option<TermId>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Reached, Limit> {
        let smallest = self.start.terms().smallest_terms(STARTS + 1, terms, budget)?;
        let (function, mut is_sure) = (terms.symbol(call), smallest.len() <= STARTS);
        let starts = smallest.into_iter().map(|start| (start, TICKS_PER_START));
        let mut evaluator = self.interpreter.translation.evaluator(Manner::RULES, terms, budget)?;
        for (start, ticks) in hint.map(|hint| (hint, TICKS_FOR_HINT)).into_iter().chain(starts) {
            let mut calls = Vec::new();
            evaluator.forget();
            let ending = budget.attempt(ticks, |budget| {
                evaluator.run(start, terms, budget, |event| calls.push(event))
            })?;
            for event in calls {
                match event {
                    Event::Choice => break,
                    Event::Call(made) if made == call => return Ok(Reached::From(start)),
                    Event::Call(made) => is_sure &= terms.symbol(made) != function,
                    Event::Return(_) | Event::Site(_) => {}
                }
            }
            let is_stuck =
                |it: Ending| it.value().is_some_and(|it| !self.symbols().is_outcome(it, terms));
            is_sure &= ending.is_some_and(|it| !is_stuck(it)) && !evaluator.has_chosen;
        }
        Ok(if is_sure { Reached::Never } else { Reached::Maybe })
    }
}
