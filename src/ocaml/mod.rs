//! OCaml source to rules, and terms back to OCaml values.
//!
//! Every verdict trusts this translation, so it is a few plain passes, each with a tree of its own:
//! `syntax` reads text, and [`typing`] infers types and leaves a small [`core`] language.
#![allow(dead_code)]

mod core;
mod stack;
mod syntax;
mod typing;
