//! The limits on reading a text. A reader ticks for each step of work, and declares what it builds.

use super::{Span, SyntaxError};
use crate::Budget;

/// A budget whose stops have a place in the text.
#[derive(Clone)]
pub(super) struct Meter {
    budget: Budget,
    /// The rules, states and transitions that the whole text has given so far.
    built: usize,
}

impl Meter {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { budget: budget.limits(), built: 0 }
    }

    pub(super) fn tick(&mut self, at: &Span) -> Result<(), SyntaxError> {
        self.hold(0, at)
    }

    /// Counts `items` more rules, states or transitions against both limits.
    pub(super) fn hold(&mut self, items: usize, at: &Span) -> Result<(), SyntaxError> {
        self.built += items;
        let within = self.budget.spend(items).and_then(|()| self.budget.hold(self.built));
        within.map_err(|limit| SyntaxError::stopped(at.clone(), limit))
    }
}
