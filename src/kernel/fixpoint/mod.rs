//! The check of a fixpoint, which trusts nothing that completion made.
//!
//! A certificate is an automaton whose states have roles. Under standard rewriting every state is
//! a computation, and each must be closed under the rules. Under an innermost strategy:
//!
//! - A value stands for the normal forms that it accepts, and a pool for those of its sources.
//! - *Cover*: each normal form of a computation is in one of its members, the values with an
//!   ε-transition straight into it. The same holds of every pool, whether or not it can move.
//! - *Closure*: if a rule matches a transition over members of its arguments, the target
//!   accepts the right side.
//!
//! By induction on terms, each computation is then closed under innermost steps. Under leftmost
//! and rightmost rewriting, an argument moves only once those before it are values, and only the
//! computations that can move need be closed.
//!
//! A rule with conditions need only be closed where those may hold: see `conditions`. A certificate
//! for a lazy strategy has no roles, and is left to `kernel/lazy`.

mod certificate;
mod check;
mod claims;
mod closure;
mod conditions;
mod conversion;
mod cover;
mod direct;
mod language;
mod links;
mod matches;
mod meeting;
mod outline;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use self::certificate::{Certificate, Role};
pub(crate) use self::claims::Claims;
