//! OCaml source to rules, and terms back to OCaml values.
//!
//! Every verdict trusts this translation, so it is a few plain passes, each with a tree of its own.
//!
//! | Pass | Gives |
//! |---|---|
//! | `syntax` | the tree of the text |
//! | [`typing`] | the typed [`core`] language, without modules, labels or sugar |
//! | [`specialise`] | the [`flat`] language: first-order functions, a copy for each use |
//! | [`effects`] | the same, marked where it may raise |
//! | [`clauses`] | ordered clauses over plain terms, with helpers for branches and exceptions |
//! | [`rules`] | left-linear rules that do not overlap, in [`stages`] where those would be too many |
//! | [`texts`] | the same, with constants for the strings that nothing looks into |
//!
//! [`sets`] turns sets into automata. [`values`] and [`describe`] go the other way. The session
//! knows only the [`Interpreter`], which reads a [`project`] as it reads a file. An [`inquiry`] asks about
//! each function of a program in turn.

mod assumptions;
mod binary;
mod clauses;
mod constants;
mod core;
mod coverage;
mod describe;
mod effects;
mod error;
mod evaluate;
mod flat;
mod inquiry;
mod interpreter;
mod lemmas;
mod named;
mod project;
mod questions;
mod reached;
mod reasons;
mod recipes;
mod rules;
mod running;
mod scanner;
mod sets;
mod sorts;
mod specialise;
mod stack;
mod stages;
mod symbols;
mod syntax;
mod table;
mod texts;
mod translated;
mod translation;
mod trials;
mod typing;
mod values;
mod walk;
mod witness;
mod wording;

pub(crate) use self::assumptions::Assumed;
pub use self::assumptions::Assumption;
pub(crate) use self::describe::{Described, ValueClasses};
pub(crate) use self::inquiry::{
    Agreement, Allowance, Audited, Compared, Finding, Health, Pairing, Severity,
};
pub(crate) use self::interpreter::{Interpreter, PhraseKind, Spot, Step, Stepped};
pub(crate) use self::project::Project;
pub(crate) use self::questions::{Asked, Started};
pub(crate) use self::reached::Reached;
pub(crate) use self::running::{Constant, Outcome, Run};
pub(crate) use self::scanner::{Percent, Scanner};
pub(crate) use self::syntax::used_files;
pub(crate) use self::translated::{Translated, Whole};
pub(crate) use self::translation::Store;
pub(crate) use self::typing::Skipped;
pub(crate) use self::witness::{Line, Witness};
