//! Tree automata, one file an operation.
//!
//! Every operation takes a [`Budget`](crate::Budget), and leaves its operands as they are.

mod build;
mod determinise;
mod difference;
mod enumerate;
mod epsilon;
mod finite;
mod grammar;
mod inclusion;
mod index;
mod intersection;
mod minimise;
mod recognise;
mod sorted;
mod structure;
mod subsets;
mod trim;
mod union;

pub(crate) use enumerate::Enumerator;
pub(crate) use grammar::{Grammar, Nonterminal};
pub(crate) use index::{Grouped, Uses};
pub(crate) use recognise::{Recogniser, Via};
pub use structure::{Automaton, StateId, Transition};
pub(crate) use structure::{EpsilonId, TransitionId};
pub(crate) use subsets::{SubsetId, Subsets};
