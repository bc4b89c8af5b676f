//! How good a bound on the results is: which of its members a derivation has confirmed.
//!
//! That the bound holds every result is a theorem. That each of infinitely many members is a
//! result is only tested, on the smallest, and so is never called exact.

use super::seen::Seen;
use crate::analysis::problem::Problem;
use crate::automaton::Automaton;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// How many members of an infinite set are confirmed: as many as `terms` lists.
pub(crate) const TESTED: usize = 20;
/// The efforts to evaluate start terms. The first takes a few milliseconds, and is enough for
/// small results of quick functions; the last takes some tenths of a second.
pub(super) const SAMPLING_TICKS: [u64; 3] = [40_000, 300_000, 2_000_000];
/// The effort to judge a bound without tightening it: all of those, and as much again to check.
const MOMENT_TICKS: u64 = 5_000_000;
/// The effort to confirm what was seen, once the time is up.
const LATE_TICKS: u64 = 1_000_000;

/// The most members that are enumerated only to put the first ones in the order of their listing.
const MOST_SORTED: usize = 1_000;

/// The order in which the user sees the members of a set. They are confirmed in the same order.
#[derive(Clone, Copy)]
pub(crate) struct ListOrder<'a> {
    /// How many of the smallest members are listed, unless all of a finite set are.
    pub length: Option<usize>,
    pub sort: &'a dyn Fn(&mut [TermId], &Terms),
}

impl ListOrder<'_> {
    /// The first `count` members of a set. Where a listing ends among terms of one size, it
    /// has only some of them, so those that are listed are sorted apart from the rest.
    fn first(
        self,
        count: usize,
        set: &Automaton,
        is_finite: bool,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let all = if is_finite { usize::MAX } else { TESTED };
        let listed = self.length.unwrap_or(all).clamp(TESTED, count.max(MOST_SORTED));
        let mut members = set.smallest_terms(count.max(listed + 1), terms, budget)?;
        let end = listed.min(members.len());
        let (first, rest) = members.split_at_mut(end);
        (self.sort)(first, terms);
        (self.sort)(rest, terms);
        members.truncate(count);
        Ok(members)
    }
}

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

    /// Confirms the members of a bound, smallest first: all, if they are finitely many.
    /// A limit ends that early.
    pub(super) fn of(
        bound: &Automaton,
        order: ListOrder,
        seen: &mut Seen,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Self {
        let mut precision = Self::default();
        if precision.confirm(bound, order, seen, terms, budget).is_err()
            && budget.stopped().is_some()
        {
            precision = Self::default();
            let late = &mut Budget::default().ending_at(LATE_TICKS, Limit::Time);
            _ = precision.confirm(bound, order, seen, terms, late);
        }
        precision
    }

    fn confirm(
        &mut self,
        bound: &Automaton,
        order: ListOrder,
        seen: &mut Seen,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let is_finite = bound.is_finite(budget)?;
        // One more than were seen cannot all be confirmed.
        let most = if is_finite { seen.results().len() + 1 } else { TESTED };
        for member in order.first(most, bound, is_finite, terms, budget)? {
            self.doubtful = Some(member);
            if !seen.confirms(member, terms, budget)? {
                return Ok(());
            }
            (self.confirmed, self.doubtful) = (self.confirmed + 1, None);
        }
        self.is_exact = is_finite;
        Ok(())
    }
}

impl Problem {
    /// How good a set that holds every result is, as far as a moment's evaluation shows.
    pub(crate) fn precision(
        &self,
        bound: &Automaton,
        order: ListOrder,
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
                precision = Precision::of(&bound, order, &mut seen, terms, budget);
                if precision.doubtful.is_none() {
                    break;
                }
            }
            Ok(())
        });
        precision
    }
}
