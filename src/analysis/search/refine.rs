//! Refining classes from a spurious derivation.
//!
//! The trace starts at a term that does not reach the target, and ends at one that does. So some
//! swap of a value for another of its class turns no into yes, and its context tells them apart.

use rustc_hash::FxHashMap;

use super::classes::Classes;
use crate::analysis::trace::{Event, Trace};
use crate::completion::{Class, Classifier};
use crate::term::{Cursor, Fold, Move, Rewriter, TermId};
use crate::{Budget, Limit};

impl Classes<'_> {
    /// Splits a class so that the trace is no longer possible. Says whether it found one to split.
    pub(super) fn refine(&mut self, trace: &Trace, budget: &mut Budget) -> Result<bool, Limit> {
        let problem = self.problem;
        let mut rewriter = Rewriter::new(problem.trs(), problem.strategy);
        // The cursor on each swap, with the term that it puts there.
        let mut swaps: Vec<(Cursor, TermId)> = Vec::new();
        let mut cursor = Cursor::new(trace.start);
        for (to, event) in &trace.events {
            budget.spend(2)?;
            cursor.go(to, &mut self.terms);
            match *event {
                // The conditions are not solved: this replay only suggests a class to split.
                Event::Rewrite(rule, contractum) if !problem.trs().rule(rule).is_plain() => {
                    cursor.replace(contractum)
                }
                Event::Rewrite(rule, _) => {
                    match rewriter.contract(rule, cursor.focus(), &mut self.terms) {
                        Some(contractum) => cursor.replace(contractum),
                        None => return Ok(false),
                    }
                }
                Event::Swap(term) => {
                    budget.spend(cursor.depth())?;
                    swaps.push((cursor.clone(), term));
                    cursor.replace(term);
                }
            }
        }
        let (mut low, mut high) = (0, swaps.len());
        while low < high {
            let middle = (low + high) / 2;
            let (context, term) = &swaps[middle];
            (low, high) = if self.leads_in(context, *term, budget)? {
                (low, middle)
            } else {
                (middle + 1, high)
            };
        }
        match swaps.into_iter().nth(low) {
            Some((context, term)) if !self.leads_in(&context, context.focus(), budget)? => {
                self.narrow(context, term, &mut rewriter, budget)
            }
            _ => Ok(false),
        }
    }

    fn leads_in(
        &mut self,
        context: &Cursor,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let filled = context.whole_with(term, &mut self.terms);
        self.leads_to_target(filled, budget)
    }

    /// The focus does not lead to the target, and `other` in its place does. Goes down to the
    /// smallest difference that matters, and splits there.
    fn narrow(
        &mut self,
        mut cursor: Cursor,
        mut other: TermId,
        rewriter: &mut Rewriter,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        'down: while self.terms.head(cursor.focus()) == self.terms.head(other) {
            if self.is_classified(other, rewriter, budget)?
                && !self.has_same_classes_below(cursor.focus(), other, budget)?
            {
                break;
            }
            let depth = cursor.depth();
            for (position, arg) in self.terms.args(other).to_vec().into_iter().enumerate() {
                cursor.go(&Move::down(depth, position), &mut self.terms);
                if self.leads_in(&cursor, arg, budget)? {
                    other = arg;
                    continue 'down;
                }
                cursor.replace(arg);
            }
            return Ok(false);
        }
        let one = cursor.focus();
        if !self.is_classified(one, rewriter, budget)?
            || !self.is_classified(other, rewriter, budget)?
        {
            return Ok(false);
        }
        Ok(self.split_on_the_way(&cursor, one, budget)?
            || self.split_on_the_way(&cursor, other, budget)?)
    }

    /// Whether completion puts the term in a class.
    fn is_classified(
        &self,
        term: TermId,
        rewriter: &mut Rewriter,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(!self.problem.strategy.calls_by_value()
            || rewriter.normality(term, &self.terms, budget)? != Some(false))
    }

    fn has_same_classes_below(
        &mut self,
        one: TermId,
        other: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (ours, theirs) = (self.classes_in(one, budget)?, self.classes_in(other, budget)?);
        Ok(self
            .terms
            .args(one)
            .iter()
            .zip(self.terms.args(other))
            .all(|(a, b)| ours[a] == theirs[b]))
    }

    fn classes_in(
        &mut self,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<FxHashMap<TermId, Class>, Limit> {
        let mut classes = Fold::default();
        classes.enter(term);
        while let Some((part, args)) = classes.next(&self.terms) {
            let Some(symbol) = self.terms.symbol(part) else { break };
            let class = self.classify(symbol, args, budget)?;
            classes.give(class);
        }
        Ok(classes.into_values())
    }

    /// Replaces the parts of a value by their representatives, from the leaves up, and splits the
    /// class of the first part whose replacement changes the outcome.
    fn split_on_the_way(
        &mut self,
        context: &Cursor,
        value: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let classes = self.classes_in(value, budget)?;
        let outcome = self.leads_in(context, value, budget)?;
        let mut cursor = context.clone();
        cursor.replace(value);
        // For each term on the way down, its class and the next argument to visit.
        let mut path = vec![(classes[&value], 0)];
        while let Some((class, next)) = path.last_mut() {
            budget.tick()?;
            let representative = self.representative(*class);
            if cursor.focus() != representative {
                if cursor.descend(*next, &self.terms) {
                    *next += 1;
                    path.push((classes[&cursor.focus()], 0));
                    continue;
                }
                if self.leads_in(&cursor, representative, budget)? != outcome {
                    self.split(*class, cursor, !outcome);
                    return Ok(true);
                }
                cursor.replace(representative);
            }
            path.pop();
            cursor.climb_to(cursor.depth().saturating_sub(1), &mut self.terms);
        }
        Ok(false)
    }
}
