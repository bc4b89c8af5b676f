//! From an accepted term back to a start term, along the origins of the transitions on its run.
//!
//! With `a -> b` from `f(a)`, the run of `f(b)` crosses the R-transition that the rule added.
//! Undoing it gives `f(a)`.

mod culprit;
mod tracer;

pub(super) use self::culprit::run_of;
pub(crate) use self::culprit::{Culprit, Mixture};
pub(super) use self::tracer::{Event, Trace, Tracer};
