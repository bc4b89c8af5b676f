//! Searches for a proof that no substitution satisfies a query.

use super::check::refutation::Refutation;
use super::search::race::Search;
use crate::term::{Condition, Trs};

/// A search, and its share of each round of the race.
pub(super) type Contestant<'a> = (Box<dyn Search<Refutation> + 'a>, u64);

/// Those whose proofs read best come first. What they find has yet to be checked.
pub(super) fn searches<'a>(_trs: &'a Trs, _query: &'a [Condition]) -> Vec<Contestant<'a>> {
    Vec::new()
}
