//! Proofs by confluence, for a query that equates two constructors.
//!
//! An overlap whose conditions equate no two constructors is left to the other searches to refute.

use super::portfolio::{Attempt, Method, Portfolio};
use super::reduction::{Reduction, parts};
use super::{arithmetic, clash, models};
use crate::kernel::refutation::confluence::{Overlap, contradiction, equated, overlaps};
use crate::kernel::refutation::system::System;
use crate::kernel::refutation::{Argument, Exclusion, Stage};
use crate::{Budget, Limit};

struct Confluence {
    overlaps: Vec<Overlap>,
    /// Why each overlap is impossible, for as many of `overlaps` as are settled.
    exclusions: Vec<Exclusion>,
    /// The search that tries to exclude the next overlap.
    portfolio: Option<Portfolio>,
}

pub(super) fn plan(system: &System, budget: &mut Budget) -> Result<Vec<Attempt>, Limit> {
    let mut candidates: Vec<(Reduction, Vec<Overlap>)> = Vec::new();
    for (nth, part) in parts(system, budget)?.into_iter().enumerate() {
        // Evaluation may yet show a contradiction, and is tried on the whole query alone.
        if nth > 0 && equated(&part.system, &part.system.query, budget)?.is_none() {
            continue;
        }
        let pruned = part.clone().pruned(budget)?;
        let bare = pruned.clone().then(Stage::Unconditional, budget)?;
        for reduction in [part, pruned, bare] {
            if candidates.iter().all(|(other, _)| other.system.rules != reduction.system.rules)
                && let Some(overlaps) = overlaps(&reduction.system, budget)?
                && overlaps.iter().all(|overlap| !overlap.conditions.is_empty())
                && contradiction(&reduction.system, budget)?.is_some()
            {
                candidates.push((reduction, overlaps));
            }
        }
    }
    candidates.sort_by_key(|(_, overlaps)| overlaps.len());
    let attempt = |(reduction, overlaps)| {
        Attempt::new(reduction, Confluence { overlaps, exclusions: Vec::new(), portfolio: None }, 1)
    };
    Ok(candidates.into_iter().map(attempt).collect())
}

impl Method for Confluence {
    fn advance(
        &mut self,
        system: &System,
        ticks: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit> {
        while let Some(Overlap { conditions, .. }) = self.overlaps.get(self.exclusions.len()) {
            if equated(system, conditions, budget)?.is_some() {
                self.exclusions.push(Exclusion::Constructors);
                continue;
            }
            let portfolio = match &mut self.portfolio {
                Some(portfolio) => portfolio,
                none => {
                    let (problem, mut attempts) = (system.asking(conditions.clone()), Vec::new());
                    for plan in [clash::plan, models::plan, arithmetic::plan] {
                        attempts.extend(plan(&problem, budget)?);
                    }
                    none.insert(Portfolio::new(attempts))
                }
            };
            let Some(reason) = portfolio.advance(ticks, budget)? else { return Ok(None) };
            self.exclusions.push(Exclusion::Refuted(reason));
            self.portfolio = None;
        }
        Ok(Some(Argument::Confluence(self.exclusions.clone())))
    }
}
