//! Why a proof is refused.

use crate::Limit;
use crate::term::{RuleId, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The certificate is for a strategy that does not cover the one in question.
    Strategy,
    /// A state takes in more than its role allows.
    Role,
    /// This start term is not accepted.
    Start(TermId),
    /// A transition builds a value that this rule rewrites.
    Reducible(RuleId),
    /// A computation has a normal form that is in none of its values.
    Uncovered,
    /// The rule applies, and the result is not accepted.
    Open(RuleId),
    /// The model for conversions does not satisfy this rule.
    Conversion(RuleId),
    /// A list of terms does not end.
    Infinite,
    /// Some case of a lemma is subsumed by none.
    Lemmas,
    /// The proof may leave room for a term of the question. This is one, if one was found.
    Question(Option<TermId>),
    /// The proof does not settle the query.
    Query,
    /// An edge of the dependency graph is left out with no proof.
    Edge,
    /// No argument gets smaller on some cycle of that graph.
    Cycle,
    /// The steps do not lead from a start term into an endless derivation.
    Loop,
    /// A proof of this kind says nothing about the claim.
    Kind,
}

/// A check ends early on a flaw or on a limit.
pub(super) enum Halt {
    Flaw(Flaw),
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub(super) fn require(holds: bool, flaw: Flaw) -> Result<(), Halt> {
    if holds { Ok(()) } else { Err(Halt::Flaw(flaw)) }
}

pub(super) fn first_flaw(outcome: Result<(), Halt>) -> Result<Option<Flaw>, Limit> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Halt::Flaw(flaw)) => Ok(Some(flaw)),
        Err(Halt::Limit(limit)) => Err(limit),
    }
}
