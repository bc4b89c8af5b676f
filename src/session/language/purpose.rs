//! The ways to read an expression.

/// What an expression is read for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::session) enum Purpose {
    RegularSet,
    Membership,
    /// A verdict of the current automaton.
    Verdict,
    /// A verdict that may rest on any fixpoint.
    Decision,
}

impl Purpose {
    pub(super) fn is_about_reachability(self) -> bool {
        matches!(self, Self::Verdict | Self::Decision)
    }
}
