//! Evaluation of one term, by the first rule at the first redex: one path through Definition 2.8.
//!
//! With `a -> b` and `f(X) -> X`, `f(a)` ends in the normal form `b`. With `a -> s(a)`, the redex
//! `a` comes back within its own evaluation, which is reported as a loop.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::strategy::FirstRedex;
use super::{Cursor, Derivation, Rewriter, Step, TermId, Terms};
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
    /// standard rewriting takes the leftmost outermost redex.
    pub(crate) fn evaluate(
        &mut self,
        start: TermId,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Derivation, Ending) {
        let mut cursor = Cursor::new(start);
        let mut steps = Vec::new();
        let ending = self
            .rewrite(&mut cursor, &mut steps, most, terms, budget)
            .unwrap_or_else(Ending::Limit);
        (Derivation { start, end: cursor.whole(terms), steps }, ending)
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
        steps: &mut Vec<(Step, TermId)>,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Ending, Limit> {
        // The redexes whose evaluation is under way, with their depths, outermost first.
        let mut unfinished: IndexMap<TermId, usize, FxBuildHasher> = IndexMap::default();
        let mut visited = FxHashSet::default();
        let stored = terms.len();
        loop {
            budget.hold(steps.len().max((terms.len() - stored) / 4))?;
            match self.strategy.first_redex() {
                FirstRedex::Innermost => {}
                // The last step may have made a redex anywhere above it.
                FirstRedex::Outermost => {
                    budget.spend(cursor.depth())?;
                    cursor.climb_to(0, terms);
                }
            }
            while self.is_normal(cursor.focus(), terms, budget)? {
                let Some(above) = cursor.depth().checked_sub(1) else {
                    return Ok(Ending::NormalForm);
                };
                cursor.climb_to(above, terms);
            }
            let (keep, above) = (cursor.depth(), cursor.focus());
            while unfinished.last().is_some_and(|(_, &depth)| depth > keep) {
                unfinished.pop();
            }
            self.descend_to_redex(cursor, terms, budget)?;
            let redex = cursor.focus();
            let repeats = match self.strategy.first_redex() {
                FirstRedex::Outermost => !visited.insert(above),
                FirstRedex::Innermost => unfinished.insert(redex, cursor.depth()).is_some(),
            };
            if repeats {
                return Ok(Ending::Loop(redex));
            }
            if steps.len() >= most {
                return Ok(Ending::Steps);
            }
            let rule = self.first_rule(redex, terms, budget)?;
            let Some((rule, Some(contractum))) =
                rule.map(|rule| (rule, self.contract(rule, redex, terms)))
            else {
                return Ok(Ending::NormalForm);
            };
            steps.push((Step { rule, to: cursor.position_below(keep) }, contractum));
            cursor.replace(contractum);
        }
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
