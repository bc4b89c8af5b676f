//! Types expressions, and turns them into the core language.
//!
//! Each is checked against the type that its place expects, which may be a variable. So what is
//! known flows inwards, and picks among constructors and fields of one name, as in OCaml.

mod annotation;
mod apply;
mod binding;
mod construct;
mod early;
mod exception;
mod expression;
mod function;
mod matching;
mod pattern;
mod record;
mod refutation;
mod sets;
mod tags;
mod unknown;
