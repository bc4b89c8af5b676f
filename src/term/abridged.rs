//! An evaluation of which only the first steps are kept, and the last term.
//!
//! The rewriter takes those steps, and the machine goes on from there, in far less time. Only the
//! rewriter sees a loop, so the two take turns, each with twice the effort of its last.

use super::machine::{Compiler, Setup, Sprint};
use super::{Derivation, Ending, Rewriter, TermId, Terms};
use crate::{Budget, Limit};

/// Up to this many steps, or this effort, the rewriter is quick enough alone.
const FIRST_STEPS: usize = 256;
const FIRST_TICKS: u64 = 50_000;
/// The effort of the machine for each tick of the rewriter's.
const HEAD_START: u64 = 128;

pub(crate) struct Abridged {
    pub first: Derivation,
    /// Unless `first` is all: the number of all the steps, and a derivation of none from the last term.
    pub last: Option<(usize, Derivation)>,
    /// Whether that number counts a call once that a rule repeats.
    pub shares: bool,
}

impl Abridged {
    pub(crate) fn len(&self) -> usize {
        self.last.as_ref().map_or(self.first.len(), |(from, last)| from + last.len())
    }

    pub(crate) fn end(&self) -> TermId {
        self.last.as_ref().map_or(&self.first, |(_, last)| last).end()
    }
}

/// How much of a derivation will be shown.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// These first steps are always kept.
    pub first: usize,
    /// All are kept if their number times the size of the last term is no more than this. Each step
    /// counts for `STEP` symbols more.
    pub room: usize,
}

impl Wanted {
    pub(crate) const STEP: usize = 128;
}

impl Rewriter<'_> {
    /// The same as `evaluate`, but it may keep only the steps that are wanted.
    pub(crate) fn evaluate_abridged(
        &mut self,
        start: TermId,
        (most, wanted): (usize, Wanted),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Abridged, Ending) {
        let whole = |(first, ending)| (Abridged { first, last: None, shares: false }, ending);
        let steps = wanted.first.max(FIRST_STEPS);
        if !self.strategy.calls_by_value() || steps >= most {
            return whole(self.evaluate(start, most, terms, budget));
        }
        let first = match self.turn(
            start,
            (steps, FIRST_TICKS.saturating_mul((steps / FIRST_STEPS) as u64)),
            terms,
            budget,
        ) {
            Ok(ended) => return whole(ended),
            Err(first) => first,
        };
        match self.go_on(&first, (most, wanted), terms, budget) {
            Ok(ended) => ended,
            // A condition that outgrows the machine need not keep the other steps from being taken.
            Err(Limit::Undecided | Limit::Size) if !self.trs.is_plain() => {
                whole(self.evaluate(start, most, terms, budget))
            }
            Err(limit) => whole((first, Ending::Limit(limit))),
        }
    }

    /// An evaluation that has ended, or else the steps that there was room for.
    fn turn(
        &mut self,
        start: TermId,
        (steps, ticks): (usize, u64),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(Derivation, Ending), Derivation> {
        let attempt =
            budget.attempt(ticks, |budget| Ok(self.evaluate(start, steps, terms, budget)));
        match attempt.ok().flatten().unwrap_or_else(|| self.evaluate(start, 0, terms, budget)) {
            (first, Ending::Steps | Ending::Limit(_)) => Err(first),
            ended => Ok(ended),
        }
    }

    fn go_on(
        &mut self,
        first: &Derivation,
        (most, wanted): (usize, Wanted),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(Abridged, Ending), Limit> {
        let whole = |(first, ending)| (Abridged { first, last: None, shares: false }, ending);
        let parts = terms.subterms(first.end()).into_iter();
        let symbols =
            parts.filter_map(|part| Some((terms.symbol(part)?, terms.args(part).len()))).collect();
        let mut compiler =
            Compiler::new(Setup { symbols, ..Setup::new(self.trs, self.strategy) }, terms, budget)?;
        let code = compiler.start(first.end(), terms, budget)?;
        let (mut sprint, mut ticks) = (Sprint::new(code, most - first.len(), terms), FIRST_TICKS);
        loop {
            match budget.attempt(HEAD_START * ticks, |budget| Ok(sprint.run(code, budget)))? {
                Some(Ok(())) => break,
                Some(Err(limit)) if limit != Limit::Time || budget.stopped().is_some() => {
                    // A loop that only grows is best told as one.
                    return self
                        .turn(first.start(), (most, 64 * FIRST_TICKS), terms, budget)
                        .map(whole)
                        .map_err(|_| limit);
                }
                _ => ticks *= 2,
            }
            if let Ok(ended) = self.turn(first.start(), (most, ticks), terms, budget) {
                return Ok(whole(ended));
            }
        }
        let (end, length) = (sprint.end(code, terms, budget)?, first.len() + sprint.steps());
        let is_cut = length >= most;
        if is_cut || length.saturating_mul(Wanted::STEP + terms.size(end)) <= wanted.room {
            let steps = if is_cut {
                most.min(wanted.room / Wanted::STEP)
            } else {
                wanted.room / Wanted::STEP
            };
            match self.turn(
                first.start(),
                (steps.min(most), ticks.max(64 * length.min(steps) as u64)),
                terms,
                budget,
            ) {
                Ok(ended) => return Ok(whole(ended)),
                Err(all) if all.len() == most => return Ok(whole((all, Ending::Steps))),
                Err(_) => {}
            }
        }
        let (last, ending) = match is_cut {
            true => self.evaluate(end, 0, terms, budget),
            false => (Derivation::at(end), Ending::NormalForm),
        };
        Ok((
            Abridged { first: first.clone(), last: Some((length, last)), shares: code.shares },
            ending,
        ))
    }
}
