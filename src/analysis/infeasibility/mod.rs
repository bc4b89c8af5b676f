//! Whether some substitution satisfies a query: the searches for one, and for a proof that none does.

mod answer;
mod narrowing;
mod witness;

pub(crate) use self::answer::{Inquiry, Settlement, Standing};
pub(crate) use self::witness::Witness;
use super::check::refutation::Refutation;
use super::search::race::Search;
use crate::term::{Condition, Trs};

/// A search, with its name and its share of each round of the race.
pub(super) type Contestant<'a> = (&'static str, Box<dyn Search<Refutation> + 'a>, u64);

/// Those whose proofs read best come first. What they find has yet to be checked.
pub(super) fn searches<'a>(_trs: &'a Trs, _query: &'a [Condition]) -> Vec<Contestant<'a>> {
    Vec::new()
}
