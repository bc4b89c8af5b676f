//! Tries each condition for a clash of shapes. There is nothing to choose but the condition.

use super::portfolio::{Attempt, Method};
use super::reduction::{Reduction, find_clash};
use crate::kernel::refutation::Argument;
use crate::kernel::refutation::system::System;
use crate::{Budget, Limit};

pub(super) struct Clash;

pub(super) fn plan(system: &System, budget: &mut Budget) -> Result<Vec<Attempt>, Limit> {
    let whole = Reduction::new(system);
    let reduction = match find_clash(system, budget)? {
        Some(_) => whole,
        None => whole.focused(budget)?.pruned(budget)?,
    };
    Ok(vec![Attempt::new(reduction, Clash, 1)])
}

impl Method for Clash {
    fn advance(
        &mut self,
        system: &System,
        _: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit> {
        find_clash(system, budget)
    }
}
