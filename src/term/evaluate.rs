//! Evaluation of one term, by the first rule at the first redex: one path through Definition 2.8.
//!
//! With `a -> b` and `f(X) -> X`, `f(a)` ends in the normal form `b`. With `a -> s(a)`, the redex
//! `a` comes back within its own evaluation, which is reported as a loop.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::derivation::Record;
use super::solver::{Ask, Effort, Found};
use super::strategy::FirstRedex;
use super::{Cursor, Derivation, Move, Rewriter, TermId, Terms};
use crate::{Budget, Limit};

/// How an evaluation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    NormalForm,
    /// This redex came back within its own evaluation, and so always will.
    Loop(TermId),
    Steps,
    Limit(Limit),
}

impl Rewriter<'_> {
    /// Rewrites at most `most` times. Innermost rewriting goes from left to right, and
    /// standard rewriting takes the leftmost outermost redex. A redex whose conditions cannot be
    /// decided is passed over, and ends the evaluation only if no step is sure.
    pub(crate) fn evaluate(
        &mut self,
        start: TermId,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Derivation, Ending) {
        let mut cursor = Cursor::new(start);
        let mut record = Record::default();
        let ending = self
            .rewrite(&mut cursor, &mut record, most, terms, budget)
            .unwrap_or_else(Ending::Limit);
        (record.into_derivation(start, cursor.whole(terms)), ending)
    }

    /// The redex that the strategy takes first.
    pub(crate) fn first_redex(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let mut cursor = Cursor::new(term);
        self.descend_to_redex(&mut cursor, terms, budget)?;
        Ok(cursor.focus())
    }

    fn rewrite(
        &mut self,
        cursor: &mut Cursor,
        record: &mut Record,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Ending, Limit> {
        // The redexes whose evaluation is under way, with their depths, outermost first.
        let mut unfinished: IndexMap<TermId, usize, FxBuildHasher> = IndexMap::default();
        let mut visited = FxHashSet::default();
        let stored = terms.len();
        loop {
            budget.hold(record.steps.len().max((terms.len() - stored) / 4))?;
            match self.strategy.first_redex() {
                FirstRedex::Innermost => {}
                // The last step may have made a redex anywhere above it.
                FirstRedex::Outermost => {
                    budget.spend(cursor.depth())?;
                    cursor.climb_to(0, terms);
                }
            }
            let mut found = None;
            while !self.has_step(cursor, &mut found, terms, budget)? {
                let Some(above) = cursor.depth().checked_sub(1) else {
                    return Ok(Ending::NormalForm);
                };
                cursor.climb_to(above, terms);
            }
            let (keep, above) = (cursor.depth(), cursor.focus());
            while unfinished.last().is_some_and(|(_, &depth)| depth > keep) {
                unfinished.pop();
            }
            match &found {
                Some(found) => _ = cursor.go(&Move { keep, down: found.to.down.clone() }, terms),
                None => self.descend_to_redex(cursor, terms, budget)?,
            }
            let redex = cursor.focus();
            let repeats = match self.strategy.first_redex() {
                FirstRedex::Outermost => !visited.insert(above),
                FirstRedex::Innermost => unfinished.insert(redex, cursor.depth()).is_some(),
            };
            if repeats {
                return Ok(Ending::Loop(redex));
            }
            if record.steps.len() >= most {
                return Ok(Ending::Steps);
            }
            let (rule, contractum) = match &found {
                Some(found) => (Some(found.rule), Some(found.contractum)),
                None => {
                    let rule = self.first_rule(redex, terms, budget)?;
                    (rule, rule.and_then(|rule| self.contract(rule, redex, terms)))
                }
            };
            let Some((rule, contractum)) = rule.zip(contractum) else {
                return Ok(Ending::NormalForm);
            };
            if let Some(found) = found.filter(|_| !self.trs.rule(rule).is_plain()) {
                self.justify(&found, redex, record, terms, budget)?;
            }
            self.record(rule, cursor.position_below(keep), contractum, record, terms);
            cursor.replace(contractum);
        }
    }

    /// Whether the focus has a step. Unless all rules are plain, that is then `found`. From a focus
    /// that is undecided the cursor climbs to the root, for a step elsewhere may be sure.
    fn has_step(
        &mut self,
        cursor: &mut Cursor,
        found: &mut Option<Found>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if self.is_plain {
            return Ok(!self.is_normal(cursor.focus(), terms, budget)?);
        }
        for effort in [Effort::Patient, Effort::Quick, Effort::Thorough] {
            if effort == Effort::Thorough {
                budget.spend(cursor.depth())?;
                cursor.climb_to(0, terms);
            }
            match self.solver(terms).first_step((cursor.focus(), Ask::Steps), effort, terms, budget)
            {
                Err(Limit::Undecided) => continue,
                step => *found = step?,
            }
            return Ok(found.is_some());
        }
        Err(Limit::Undecided)
    }

    fn descend_to_redex(
        &mut self,
        cursor: &mut Cursor,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        loop {
            let outermost = match self.strategy.first_redex() {
                FirstRedex::Innermost => false,
                FirstRedex::Outermost => self.first_rule(cursor.focus(), terms, budget)?.is_some(),
            };
            match self.open_arguments(cursor.focus(), terms, budget)?.first() {
                Some(&argument) if !outermost => cursor.descend(argument, terms),
                _ => return Ok(()),
            };
        }
    }
}
