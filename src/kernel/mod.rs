//! All that must be right for a verdict to be right: claims, proofs, and their checkers.
//!
//! The kernel imports no search and no completion. Only [`verified`] makes a [`Verified`], and no
//! verdict is built without one. docs/trust.md lists what else each kind of verdict trusts.
//!
//! | Part | Its job |
//! |---|---|
//! | `proof` | the kinds of proof |
//! | `verified` | the claims, and which checker has the last word on each |
//! | `question`, `normal` | the sets of terms that a claim is about |
//! | `fixpoint`, `lazy`, `listing`, `induction`, `theory` | the checkers of `unreachable` |
//! | `refutation`, `solution` | those of `infeasible` and `feasible` |
//! | `termination` | those of `terminates` and `loops` |
//! | `strategy` | what each strategy asks of a proof |

mod fixpoint;
mod flaw;
mod induction;
pub(crate) mod lazy;
mod listing;
mod normal;
mod proof;
mod question;
pub(crate) mod refutation;
mod solution;
mod strategy;
pub(crate) mod termination;
pub(crate) mod theory;
mod verified;

pub(crate) use self::fixpoint::{Certificate, Claims, Role};
pub(crate) use self::flaw::Flaw;
pub(crate) use self::induction::{Call, Conjecture, Goal, Induction, Lemma};
pub(crate) use self::normal::{normal_form_bounds, normal_forms};
pub(crate) use self::proof::Proof;
pub(crate) use self::question::{Bounds, Constrained, Constraint, Membership, Overlap, Question};
pub(crate) use self::refutation::Refutation;
pub(crate) use self::solution::Witness;
pub(crate) use self::strategy::Rewriting;
pub(crate) use self::verified::{Claim, Invariant, Verified};
