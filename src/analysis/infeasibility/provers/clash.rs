//! Tries each condition for a clash of shapes. There is nothing to choose but the condition.

use super::portfolio::{Attempt, Method};
use super::reduction::Reduction;
use crate::analysis::check::refutation::Argument;
use crate::analysis::check::refutation::system::System;
use crate::{Budget, Limit};

pub(super) struct Clash;

pub(super) fn plan(system: &System, budget: &mut Budget) -> Result<Vec<Attempt>, Limit> {
    let whole = Reduction::new(system);
    let reduction = match find(system, budget)? {
        Some(_) => whole,
        None => whole.focused(budget)?.pruned(budget)?,
    };
    Ok(vec![Attempt::new(reduction, Clash, 1)])
}

pub(super) fn find(system: &System, budget: &mut Budget) -> Result<Option<Argument>, Limit> {
    budget.spend(system.size())?;
    for argument in (0..system.query.len()).map(Argument::Clash) {
        if argument.holds(system, budget)? {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}

impl Method for Clash {
    fn advance(
        &mut self,
        system: &System,
        _: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit> {
        find(system, budget)
    }
}
