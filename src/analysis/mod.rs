//! The searches for verdicts, and their explanations.
//!
//! Nothing here is trusted, and neither is completion. A derivation or a proof counts only once
//! the kernel has checked it.

mod explain;
mod infeasibility;
mod problem;
mod proof;
mod search;
mod trace;
mod verdict;

pub(crate) use self::explain::{
    Absence, Answer, Arrival, Break, Finding, Growth, Holder, KeptDerivation, Miss, Obstacle,
    Separation, Suspect, Visit, Wait,
};
pub(crate) use self::infeasibility::{Inquiry, Standing};
pub use self::problem::Problem;
pub(crate) use self::proof::Refusal;
#[cfg(test)]
pub(crate) use self::proof::certificate;
pub(crate) use self::search::{
    Advice, Decision, Effort, Given, ListOrder, Method, Precision, Progress, Proofs, Proved,
    Results, Solution, Suggestion, TESTED, Task,
};
pub(crate) use self::search::{DependencyGraph, EdgeStatus, Fate};
pub(crate) use self::search::{Examined, Extent};
pub(crate) use self::trace::{Culprit, Mixture};
pub use self::verdict::Verdict;
