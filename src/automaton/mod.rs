//! Tree automata, one file an operation.

mod structure;

pub use structure::{Automaton, StateId, Transition};
