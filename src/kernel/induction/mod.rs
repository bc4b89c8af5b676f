//! The check of a proof by induction. `lemmas` says what such a proof is, and why it holds.

mod clauses;
mod goals;
mod lemmas;
mod patterns;

pub(crate) use self::goals::{Call, Goal};
pub(crate) use self::lemmas::{Conjecture, Induction, Lemma};
pub(super) use self::patterns::Patterns;
