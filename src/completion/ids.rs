//! The numbers by which the parts of completion name one another's things.
//!
//! Each kind counts from zero in the order of making, and no number is ever used again.

use smallvec::SmallVec;

use crate::automaton::StateId;
use crate::id::{Id, id};

id! {
    /// A state ⟨q,p⟩ of the product.
    pub(crate) State
}

id! {
    /// The left component q of a state.
    pub(crate) Left
}

id! {
    /// A transition of the product that reads a symbol: a delta-transition of Definition 2.14.
    pub(crate) Delta
}

id! {
    /// An ε-transition of the product.
    pub(crate) Epsilon
}

id! {
    /// A critical pair that was resolved.
    pub(crate) PairId
}

id! {
    /// An equation of a [`Completion`](super::Completion). Ids follow the order in which they
    /// were added.
    pub EquationId
}

pub(crate) type States = SmallVec<[State; 4]>;

impl State {
    /// The product state for a state of the start automaton, whose states come first.
    pub(super) fn initial(state: StateId) -> Self {
        Self::new(state.index())
    }
}
