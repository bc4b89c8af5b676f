//! Hindley-Milner inference, from the syntax tree to the core language.
//!
//! A [`Toplevel`] takes files and phrases, as OCaml's does. A definition that needs more than the
//! subset is skipped, and its names then make their users skipped in turn.

mod build;
mod checker;
mod draft;
mod exports;
mod fault;
mod infer;
mod layout;
mod library;
mod lower;
mod modules;
mod prelude;
mod print;
mod project;
mod references;
mod scope;
#[cfg(test)]
mod tests;
mod toplevel;
mod types;
mod unify;

pub(crate) use exports::{Export, Maker};
pub(crate) use scope::Skipped;
pub(crate) use toplevel::{Loaded, Phrase, Query, Toplevel};
