//! How good a bound on the results is: which of its members a derivation has confirmed.
//!
//! That the bound holds every result is a theorem. That each of infinitely many members is a
//! result is only tested, on the smallest, and so is never called exact.

use super::seen::Seen;
use crate::analysis::problem::Problem;
use crate::automaton::{Automaton, Enumerator};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// How many members of an infinite set are confirmed: as many as `terms` lists.
pub(super) const TESTED: usize = 20;
/// The efforts to evaluate start terms. The first takes a few milliseconds, and is enough for
/// small results of quick functions; the last takes some tenths of a second.
pub(super) const SAMPLING_TICKS: [u64; 3] = [40_000, 300_000, 2_000_000];
/// The effort to judge a bound without tightening it: all of those, and as much again to check.
const MOMENT_TICKS: u64 = 5_000_000;
/// The effort to confirm what was seen, once the time is up.
const LATE_TICKS: u64 = 1_000_000;

/// What is known of the members of a set that holds every result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Precision {
    /// Whether every member is proved to be a result.
    pub is_exact: bool,
    /// How many of the smallest members have a checked derivation.
    pub confirmed: usize,
    /// The next member, if it was looked for and not found.
    pub doubtful: Option<TermId>,
}

impl Precision {
    /// For a set of so many members, each of which was confirmed.
    pub(crate) fn exact(members: usize) -> Self {
        Self { is_exact: true, confirmed: members, doubtful: None }
    }

    /// Confirms the members of a trimmed bound, smallest first: all, if they are finitely many.
    /// A limit ends that early.
    pub(super) fn of(
        bound: &Automaton,
        seen: &mut Seen,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Self {
        let mut precision = Self::default();
        if precision.confirm(bound, seen, terms, budget).is_err() && budget.stopped().is_some() {
            precision = Self::default();
            let late = &mut Budget::default().ending_at(LATE_TICKS, Limit::Time);
            _ = precision.confirm(bound, seen, terms, late);
        }
        precision
    }

    fn confirm(
        &mut self,
        bound: &Automaton,
        seen: &mut Seen,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let is_finite = bound.is_finite(budget)?;
        // One more than were seen cannot all be confirmed.
        let most = if is_finite { seen.results().len() + 1 } else { TESTED };
        let mut members = Enumerator::new(bound, most, budget)?;
        while self.confirmed < most {
            self.doubtful = members.next(terms, budget)?;
            match self.doubtful {
                Some(member) if seen.confirms(member, terms, budget)? => self.confirmed += 1,
                Some(_) => break,
                None => {
                    self.is_exact = is_finite;
                    break;
                }
            }
            self.doubtful = None;
        }
        Ok(())
    }
}

impl Problem {
    /// How good a set that holds every result is, as far as a moment's evaluation shows.
    pub(crate) fn precision(
        &self,
        bound: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Precision {
        let mut precision = Precision::default();
        // A limit leaves what was confirmed before it.
        _ = budget.attempt(MOMENT_TICKS, |budget| {
            let (start, bound) = (self.start.without_epsilons(budget)?, bound.trim(budget)?);
            let mut seen = Seen::new(self, &start, terms, budget)?;
            for ticks in SAMPLING_TICKS {
                seen.grow(ticks, terms, budget)?;
                precision = Precision::of(&bound, &mut seen, terms, budget);
                if precision.doubtful.is_none() {
                    break;
                }
            }
            Ok(())
        });
        precision
    }
}
