//! A solution of a query, with all that is needed to check it.

use crate::term::{Condition, Evidence, Path, Substitution, Terms, Trs};
use crate::{Budget, Limit};

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// A value for each variable of the query.
    pub substitution: Substitution,
    /// A path for each condition of the query.
    pub paths: Vec<Path>,
    pub evidence: Evidence,
}

impl Witness {
    /// Whether each step is one of the rules, and each path leads where its condition asks.
    pub(crate) fn solves(
        &self,
        query: &[Condition],
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Self { substitution, paths, evidence } = self;
        Ok(evidence.first_fault(trs, terms, budget)?.is_none()
            && evidence.shows(query, substitution, paths, trs, terms, budget)?)
    }
}
