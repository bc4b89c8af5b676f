//! Signatures, terms, rules and concrete rewriting.

mod arena;
mod rule;
mod signature;

pub use arena::{Head, TermId, Terms};
pub use rule::{Equation, Rule, RuleError, RuleId, Strategy, Trs};
pub use signature::{Signature, SymbolId, VariableId};
