//! Looking for fixpoints, proofs and derivations, with no equations given.
//!
//! `solve` climbs a ladder of abstractions. `decide` lets several searches race: each is a
//! `Decider` in a file of its own, and has one line in the list in `decide.rs`.

mod classes;
mod completions;
mod decide;
mod derivation;
mod enumeration;
#[cfg(test)]
mod fixture;
mod induction;
mod infer;
mod learning;
mod lemmas;
mod listing;
pub(super) mod models;
mod multiset;
mod narrowing;
pub(super) mod race;
mod refine;
mod results;
mod samples;
mod shrink;
mod solve;
mod sorts;
mod suggest;
mod task;
mod termination;

pub(crate) use self::decide::{Decision, Proofs};
pub(super) use self::derivation::Traced;
pub(crate) use self::lemmas::{Examined, Extent};
pub(crate) use self::results::{ListOrder, Precision, Progress, Results, TESTED};
pub(crate) use self::solve::{Given, Method, Solution};
pub(crate) use self::suggest::{Advice, Suggestion};
pub(crate) use self::task::{Effort, Proved, Task};
pub(crate) use self::termination::{DependencyGraph, EdgeStatus, Fate};
