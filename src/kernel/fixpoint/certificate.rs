//! What a completion offers the checker: an automaton whose states have roles.

use std::collections::BTreeMap;

use crate::automaton::{Automaton, Quotient, StateId, Transition};
use crate::id::IdVec;
use crate::kernel::strategy::{first_argument, turns};
use crate::term::{Strategy, SymbolId};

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
    /// Whether it relies on frozen arguments or on outermost rewriting. Its roles then mean nothing.
    pub is_lazy: bool,
    /// The symbols that have an order of their own, which must be those of the rules.
    pub orders: BTreeMap<SymbolId, Vec<usize>>,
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
        first_argument(self.strategy).is_some() && !self.is_lazy
    }

    /// Whether an argument whose turn has not come stands only for the terms that were written.
    pub(super) fn is_staged(&self) -> bool {
        self.is_ordered() && !self.in_any_order
    }

    /// The positions of the arguments of a transition, in the order of evaluation.
    pub(super) fn order(&self, transition: &Transition) -> impl Iterator<Item = usize> {
        turns(self.strategy, self.orders.get(&transition.symbol), transition.args.len())
    }
}
