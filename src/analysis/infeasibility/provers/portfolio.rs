//! Several attempts at one problem, which take turns.

use std::collections::VecDeque;

use super::reduction::Reduction;
use crate::kernel::refutation::system::System;
use crate::kernel::refutation::{Argument, Refutation};
use crate::{Budget, Limit};

/// A way to look for an argument.
pub(super) trait Method: Send {
    /// An argument, unless more work would not help. The budget stops after about `ticks`, and the
    /// next call, which has the same system, goes on from there.
    fn advance(
        &mut self,
        system: &System,
        ticks: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit>;
}

pub(super) struct Attempt {
    reduction: Reduction,
    method: Box<dyn Method>,
    share: u64,
}

/// Lists the attempts of one search.
pub(super) type Plan = fn(&System, &mut Budget) -> Result<Vec<Attempt>, Limit>;

/// A queue of attempts, with the one whose turn is next at the front.
pub(super) struct Portfolio(VecDeque<Attempt>);

impl Attempt {
    pub(super) fn new(reduction: Reduction, method: impl Method + 'static, share: u64) -> Self {
        Self { reduction, method: Box::new(method), share }
    }
}

impl Portfolio {
    pub(super) fn new(attempts: Vec<Attempt>) -> Self {
        Self(attempts.into())
    }

    /// A proof, unless all attempts give up. Each gets its share of `ticks` at a time.
    pub(super) fn advance(
        &mut self,
        ticks: u64,
        budget: &mut Budget,
    ) -> Result<Option<Refutation>, Limit> {
        while !self.0.is_empty() {
            budget.tick()?;
            let shares: u64 = self.0.iter().map(|attempt| attempt.share).sum();
            self.0.rotate_left(1);
            let Some(Attempt { reduction, method, share }) = self.0.back_mut() else { break };
            let ticks = ticks / shares * *share + 1;
            match budget
                .attempt(ticks, |budget| method.advance(&reduction.system, ticks, budget))?
            {
                Some(Some(argument)) => {
                    return Ok(Some(Refutation { stages: reduction.stages.clone(), argument }));
                }
                Some(None) => drop(self.0.pop_back()),
                None => {}
            }
        }
        Ok(None)
    }
}
