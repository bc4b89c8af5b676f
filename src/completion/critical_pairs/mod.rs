//! Innermost critical pairs: finding them (Definition 3.3) and resolving them (3.9).
//!
//! With `f(X) -> g(X)`, a transition `f(v) -> q` over a value v is a critical pair until `g(v)`
//! leads into q too. [`Discovery`] finds such pairs, and [`Pairs`] holds and resolves them.

mod archive;
mod conditions;
mod convertibility;
mod discovery;
mod novelty;
mod pairs;
mod questions;
mod recognition;

pub(crate) use archive::{Archive, Pair, PairRole};
pub(crate) use conditions::Waiting;
pub(crate) use discovery::{Discovery, Parts};
pub(crate) use pairs::Pairs;
pub(crate) use questions::{Blocked, blocked, may_return};
