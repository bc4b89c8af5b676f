//! Equational simplification (Section 3.2): the states that an equation's sides reach become one.
//!
//! With `s(s(X)) = s(X)`, the states of `s(o)` and `s(s(o))` merge if their right components agree,
//! and the merged state then accepts every `s(s(…))`. That is what makes completion end.

mod congruence;
mod contexts;
mod equivalence;
mod listing;
mod meetings;
mod merges;
mod sides;
mod situations;
mod substitutions;

pub(crate) use listing::Situation;
pub(crate) use meetings::Meetings;
pub(crate) use merges::Cause;
pub(crate) use situations::Equations;
