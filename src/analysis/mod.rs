//! Verdicts and their explanations, the searches for them, and the independent checker.
//!
//! Nothing that a search or a completion finds is trusted. `reachable` needs a derivation that
//! plain rewriting has checked, and `unreachable` an invariant that the checker has passed.

mod check;
mod explain;
mod infeasibility;
mod problem;
mod proof;
mod question;
mod search;
mod trace;
mod verdict;

pub(crate) use self::check::refutation::{self, Refutation};
pub(crate) use self::check::{Certificate, Flaw, Role};
pub(crate) use self::explain::{
    Absence, Answer, Arrival, Break, Finding, Holder, Lead, Miss, Suspect, Visit, Wait,
};
pub(crate) use self::infeasibility::{Inquiry, Settlement, Standing, Witness};
pub use self::problem::Problem;
pub(crate) use self::proof::{Invariant, Refusal};
pub(crate) use self::question::{Bounds, Constrained, Constraint, Question, normal_form_bounds};
pub(crate) use self::search::{
    Decision, Effort, Given, Lemmas, ListOrder, Method, Precision, Progress, Proof, Results,
    Solution, TESTED,
};
pub(crate) use self::trace::Culprit;
pub use self::verdict::Verdict;
