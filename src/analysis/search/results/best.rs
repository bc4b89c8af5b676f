//! The best answer so far, which each round of guessing may improve.

use super::precision::Precision;
use crate::analysis::search::solve::Solution;
use crate::automaton::Automaton;

/// What a call can return.
pub(crate) struct Results {
    /// A checked fixpoint. Its results are the answer, unless that comes from a list.
    pub solution: Solution,
    /// The answer, if it is exact.
    pub exact: Option<Automaton>,
    /// Whether it comes from a checked list of all reachable terms, as no fixpoint is as good.
    pub is_listed: bool,
    pub precision: Precision,
    /// A smaller set that the samples suggest, and that was neither proved nor refuted.
    pub conjecture: Option<Automaton>,
}
