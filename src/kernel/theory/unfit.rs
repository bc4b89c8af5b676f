//! Why some rules and lemmas are no functional program.

use crate::Limit;
use crate::term::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    /// Rewriting is not by value, or an argument is frozen.
    Strategy,
    /// A rule or a lemma is too large.
    Size,
    /// The start terms are not finitely many patterns over values, or the question holds a call.
    Start,
    /// A rule of this symbol has a condition, an extra or a repeated variable, or a call in its patterns.
    Rule(SymbolId),
    Overlap(SymbolId),
    /// No rule of this symbol fits one of its calls.
    Stuck(SymbolId),
    /// This symbol may give two results for the same arguments, and the same call of it stands twice.
    RepeatedChoice(SymbolId),
    Sorts,
}

impl Unfit {
    pub(crate) fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Rule(it) | Self::Overlap(it) | Self::Stuck(it) | Self::RepeatedChoice(it) => {
                Some(it)
            }
            Self::Strategy | Self::Size | Self::Start | Self::Sorts => None,
        }
    }
}

/// What ends the reading of rules as a program.
pub(super) enum Stop {
    Unfit(Unfit),
    Limit(Limit),
}

impl From<Unfit> for Stop {
    fn from(unfit: Unfit) -> Self {
        Self::Unfit(unfit)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}
