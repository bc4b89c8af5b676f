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
//! knows only the [`Interpreter`].

mod binary;
mod clauses;
mod core;
mod coverage;
mod describe;
mod effects;
mod error;
mod evaluate;
mod flat;
mod interpreter;
mod named;
mod questions;
mod reasons;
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
mod texts;
mod translation;
mod typing;
mod values;
mod walk;

pub(crate) use self::describe::{Described, ValueClasses};
pub(crate) use self::interpreter::{Interpreter, Kind, Step, Stepped};
pub(crate) use self::questions::{Line, SourceCase, Started, Witness};
pub(crate) use self::running::{Constant, Outcome, Run};
pub(crate) use self::scanner::Scanner;
pub(crate) use self::translation::Store;
pub(crate) use self::typing::Skipped;
