//! The conditions of a rule, or of a query.
//!
//! `max(X,Y) -> X if le(Y,X) -> true` applies only where `le(Y,X)` rewrites to `true`. The steps of
//! a condition are those of the strategy. Its variables range over all terms, values or not.

use super::TermId;
use crate::id::id;

/// How the two sides of a condition must be related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    /// `s -> t`: s rewrites to t, in no steps or more.
    Oriented,
    /// `s <-> t`: both rewrite to one term.
    Join,
    /// `s = t`: steps lead from one to the other, each in either direction.
    SemiEquational,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub left: TermId,
    pub relation: Relation,
    pub right: TermId,
}

id! {
    /// A condition of a rule. Ids follow their order.
    pub(crate) ConditionId
}

id! {
    /// The conditions of one rule. The arena holds them, so that a rule stays a few ids.
    pub(super) ConditionsId
}

impl Condition {
    pub(crate) fn sides(self) -> [TermId; 2] {
        [self.left, self.right]
    }

    /// The same relation between other terms.
    pub(crate) fn map(self, mut image: impl FnMut(TermId) -> TermId) -> Self {
        Self { left: image(self.left), right: image(self.right), ..self }
    }

    /// The sides whose variables need a value before the condition can be tested. The right side
    /// of an oriented condition is matched instead, which gives its new variables one.
    pub(crate) fn inputs(self) -> impl Iterator<Item = TermId> {
        let count = match self.relation {
            Relation::Oriented => 1,
            Relation::Join | Relation::SemiEquational => 2,
        };
        self.sides().into_iter().take(count)
    }
}
