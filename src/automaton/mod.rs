//! Tree automata (Section 2.4 of Genet and Salmon), one file an operation.
//!
//! They read a term from its leaves up. With `o -> even`, `s(even) -> odd` and `s(odd) -> even`,
//! and `even` final, an [`Automaton`] accepts the even numbers.
//!
//! Every operation takes a [`Budget`](crate::Budget), and leaves its operands as they are. The
//! paper defines the automata; most of the operations are those of any textbook.

mod build;
mod determinise;
mod difference;
mod enumerate;
mod epsilon;
mod finite;
mod grammar;
mod grouped;
mod image;
mod inclusion;
mod index;
mod intersection;
mod minimise;
mod quotient;
mod recognise;
mod sorted;
mod structure;
mod subsets;
#[cfg(test)]
mod tests;
mod trim;
mod union;

pub(crate) use enumerate::Enumerator;
pub(crate) use grammar::{Grammar, Nonterminal, bundles};
pub(crate) use grouped::Grouped;
pub(crate) use quotient::{Element, Elements, Quotient};
pub(crate) use recognise::{Recogniser, Via};
pub use structure::{Automaton, StateId, Transition};
pub(crate) use structure::{EpsilonId, TransitionId, Uses};
pub(crate) use subsets::{SubsetId, Subsets};
