//! The product of the automaton under completion with A_IRR (Definitions 2.25 and 2.26).
//!
//! [`Store`] holds the states and transitions, and is all that a reader needs. [`Product`] is the
//! only way to change it: it keeps the index and the right components in step, and reports each
//! change to the agenda.

mod automaton;
mod consistency;
mod index;
mod irr;
mod marks;
mod merge;
mod news;
mod pools;
mod records;
mod start;
mod store;
mod turn;

pub(crate) use automaton::Product;
pub(crate) use consistency::{derive_right_components, is_consistent};
pub(crate) use irr::{Irr, IrrState};
pub(crate) use marks::Mark;
pub(crate) use pools::Pools;
pub(crate) use records::{DeltaOrigin, EpsilonData, EpsilonOrigin, StateKind};
pub(crate) use start::{add_start, wake_finals};
pub(crate) use store::Store;
