//! Reachability analysis of term rewriting by tree automata completion.

pub mod automaton;
mod budget;
mod id;
pub mod term;

pub use budget::{Budget, Limit};
