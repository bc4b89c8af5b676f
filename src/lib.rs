//! Reachability analysis of term rewriting by tree automata completion.

pub mod analysis;
pub mod automaton;
mod budget;
pub mod completion;
mod components;
mod id;
mod product;
pub mod session;
pub mod syntax;
pub mod term;

pub use budget::{Budget, Limit};
