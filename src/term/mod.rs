//! Signatures, terms, rules and concrete rewriting.

mod arena;
mod cursor;
mod derivation;
mod evaluate;
mod rewrite;
mod rule;
mod signature;
mod sorts;
mod strategy;

pub(crate) use arena::spread;
pub use arena::{Head, TermId, Terms};
pub(crate) use cursor::{Cursor, Move};
pub use derivation::Derivation;
pub(crate) use derivation::{Fault, Step};
pub(crate) use evaluate::Ending;
pub use rewrite::Rewriter;
pub use rule::{Equation, Rule, RuleError, RuleId, Trs};
pub use signature::{Signature, SymbolId, VariableId};
pub(crate) use sorts::{Profile, SortClash, SortId, Sorts};
pub(crate) use strategy::Order;
pub use strategy::Strategy;
