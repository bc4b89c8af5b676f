//! The parts of a rule that normalisation builds: its right side, and the subjects of its conditions.

use crate::completion::rules::{FlatRule, Label};
use crate::term::{ConditionId, RuleId};

/// Names one part of one rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PartId {
    pub rule: RuleId,
    /// The condition and which of its subjects this is, or `None` for the right side.
    subject: Option<(ConditionId, usize)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(super) id: PartId,
    pub(super) recipe: &'a [Label],
}

impl<'a> Part<'a> {
    #[inline]
    pub(crate) fn right_side(rule: RuleId, flat: &'a FlatRule) -> Self {
        Self { id: PartId { rule, subject: None }, recipe: &flat.right }
    }

    pub(crate) fn subjects(
        rule: RuleId,
        flat: &'a FlatRule,
        condition: ConditionId,
    ) -> impl Iterator<Item = Self> {
        let subjects = flat.condition(condition).into_iter().flat_map(|it| &it.subjects);
        subjects.enumerate().map(move |(nth, recipe)| Self {
            id: PartId { rule, subject: Some((condition, nth)) },
            recipe,
        })
    }
}
