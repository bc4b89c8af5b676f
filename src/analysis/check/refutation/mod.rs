//! Proofs that no substitution satisfies a query, and their checkers.

use serde::{Deserialize, Serialize};

use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

/// It names rules, conditions and symbols by their places in the problem, and so needs no arena.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Refutation {
    pub argument: Argument,
}

/// Why some conditions cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Argument {}

impl Refutation {
    /// Whether it proves the query infeasible under standard rewriting.
    pub(crate) fn refutes(
        &self,
        _trs: &Trs,
        _query: &[Condition],
        _terms: &Terms,
        _budget: &mut Budget,
    ) -> Result<bool, Limit> {
        match self.argument {}
    }
}
