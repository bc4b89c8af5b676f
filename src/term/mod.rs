//! Signatures, terms, rules and concrete rewriting (Sections 2.1 and 2.2 of Genet and Salmon).
//!
//! A [`Signature`] names the symbols, and [`Terms`] holds the terms over them. Given the rule `f(X)
//! -> X` in a [`Trs`], a [`Rewriter`] takes `g(f(a))` to `g(a)`. Nothing here knows of automata, so
//! it can check what they claim.

mod abridged;
mod approximation;
mod arena;
pub(crate) mod arithmetic;
mod condition;
mod cursor;
mod derivation;
mod evaluate;
mod evidence;
#[cfg(test)]
mod fixture;
mod fold;
pub(crate) mod machine;
mod rewrite;
mod rule;
mod signature;
mod solver;
mod sorts;
mod strategy;
mod unify;

pub(crate) use abridged::{Abridged, Wanted};
pub(crate) use approximation::{Approximation, Contextual};
pub(crate) use arena::spread;
pub use arena::{Head, TermId, Terms};
pub(crate) use condition::{Condition, ConditionId, Relation};
pub(crate) use cursor::{Cursor, Move};
pub use derivation::Derivation;
pub(crate) use derivation::Fault;
pub(crate) use evaluate::Ending;
pub(crate) use evidence::{Direction, Evidence, Instance, InstanceId, Link, Path, Substitution};
#[cfg(test)]
pub(crate) use fixture::Fixture;
pub(crate) use fold::Fold;
pub use rewrite::Rewriter;
pub(crate) use rewrite::{Step, SureSteps};
pub use rule::{Equation, Rule, RuleError, RuleId, Trs};
pub use signature::{Signature, SymbolId, VariableId};
pub(crate) use sorts::{Profile, SortClash, SortId, Sorts};
pub use strategy::Strategy;
pub(crate) use strategy::{Order, Restrictions};
pub(crate) use unify::Unifier;
