//! Whether some substitution satisfies a query: the searches for one, and for a proof that none does.

mod answer;
mod narrowing;
mod provers;

pub(crate) use self::answer::{Inquiry, Standing};
use super::search::race::Search;
use crate::kernel::Refutation;

/// A search, with its name and its share of each round of the race.
pub(super) type Contestant<'a> = (&'static str, Box<dyn Search<Refutation> + 'a>, u64);
