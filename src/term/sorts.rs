//! The sorts that a many-sorted file declares, such as `cons : Nat List -> List`.
//!
//! Rewriting never looks at them: well-sorted rules take a well-sorted term to well-sorted terms
//! only. They decide which terms are start terms.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{SymbolId, TermId, Terms};
use crate::id::{Id, id};

id! {
    /// A sort of some [`Sorts`].
    pub(crate) SortId
}

/// The sorts of a symbol's arguments and of its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    pub args: Vec<SortId>,
    pub result: SortId,
}

/// A term that stands where another sort is needed.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SortClash {
    pub term: TermId,
    pub found: SortId,
    pub expected: SortId,
}

/// Named sorts, and the profiles of symbols. A symbol without a profile fits anywhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sorts {
    names: IndexSet<Box<str>, FxBuildHasher>,
    profiles: FxHashMap<SymbolId, Profile>,
}

impl Sorts {
    /// The sort with this name, added if it is new.
    pub(crate) fn sort(&mut self, name: &str) -> SortId {
        SortId::new(self.names.insert_full(name.into()).0)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.names.len()).map(SortId::new)
    }

    pub(crate) fn name(&self, sort: SortId) -> &str {
        &self.names[sort.index()]
    }

    pub(crate) fn declare(&mut self, symbol: SymbolId, profile: Profile) {
        self.profiles.insert(symbol, profile);
    }

    pub(crate) fn profile(&self, symbol: SymbolId) -> Option<&Profile> {
        self.profiles.get(&symbol)
    }

    /// Checks that two terms are well-sorted and of one sort. A variable has the sort of the first
    /// place that it stands in.
    pub(crate) fn check(
        &self,
        terms: &Terms,
        left: TermId,
        right: TermId,
    ) -> Result<(), SortClash> {
        let profile = |term| self.profile(terms.symbol(term)?);
        let Some(root) = profile(left) else { return Ok(()) };
        let mut known = FxHashMap::default();
        let mut pending = vec![(right, root.result), (left, root.result)];
        while let Some((term, expected)) = pending.pop() {
            let own = profile(term);
            let seen = known.insert(term, expected);
            let found = seen.or(own.map(|own| own.result)).unwrap_or(expected);
            if found != expected {
                return Err(SortClash { term, found, expected });
            }
            if let (None, Some(own)) = (seen, own) {
                pending
                    .extend(terms.args(term).iter().copied().zip(own.args.iter().copied()).rev());
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Signature;

    #[test]
    fn a_variable_has_one_sort_in_a_rule() {
        let (mut signature, mut terms, mut sorts) =
            (Signature::default(), Terms::default(), Sorts::default());
        let (nat, list, cons) =
            (sorts.sort("Nat"), sorts.sort("List"), signature.symbol("cons", 2));
        sorts.declare(cons, Profile { args: vec![nat, list], result: list });
        let [x, xs] = ["x", "xs"].map(|name| terms.variable(signature.variable(name)));
        let left = terms.apply(cons, &[x, xs]);
        assert_eq!(sorts.check(&terms, left, xs), Ok(()));
        assert_eq!(
            sorts.check(&terms, left, x),
            Err(SortClash { term: x, found: nat, expected: list })
        );
    }
}
