//! What a completion offers the checker: an automaton whose states have roles.

use crate::automaton::{Automaton, Quotient, StateId};
use crate::id::IdVec;
use crate::kernel::strategy::{First, first_argument};
use crate::term::Strategy;

/// A computation may be rewritten, a value holds normal forms, and a pool is a set of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Computation,
    Value,
    Pool,
}

/// An automaton that claims to hold every term that a strategy reaches.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    pub strategy: Strategy,
    pub automaton: Automaton,
    pub roles: IdVec<StateId, Role>,
    /// How many of the first transitions are enough to accept the start terms.
    pub initial: usize,
    /// The states in which conditions are evaluated. Like the final ones, they must be closed.
    pub tested: Vec<StateId>,
    /// Whether it also stands for the terms whose arguments have moved before their turn. It must
    /// if a rule has an extra variable, which can put such a term anywhere.
    pub in_any_order: bool,
    /// A model of the rules, for the conditions `s = t`.
    pub conversion: Quotient,
}

impl Certificate {
    /// Whether an argument moves only once those before it are values.
    pub(super) fn is_ordered(&self) -> bool {
        first_argument(self.strategy).is_some()
    }

    /// Whether an argument whose turn has not come stands only for the terms that were written.
    pub(super) fn is_staged(&self) -> bool {
        self.is_ordered() && !self.in_any_order
    }

    /// The positions of `arity` arguments, in the order of evaluation.
    pub(super) fn order(&self, arity: usize) -> impl Iterator<Item = usize> {
        (0..arity).map(move |nth| match first_argument(self.strategy) {
            Some(First::Right) => arity - 1 - nth,
            Some(First::Left) | None => nth,
        })
    }
}
