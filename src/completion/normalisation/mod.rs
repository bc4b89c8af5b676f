//! Normalisation (Definition 3.7): giving each subterm of a configuration a state.
//!
//! This is where new states come from, and so where an abstraction bounds them.

mod classes;
mod normaliser;
mod part;
mod positions;
mod reuse;

pub(crate) use normaliser::{Normaliser, Wanted};
pub(crate) use part::Part;
pub(crate) use reuse::normal_state;
