//! Derivations s →* t (Definition 2.8), and their check by concrete rewriting.
//!
//! With `a -> b` and `f(X) -> X`, rewriting `f(a)` at the root is a step of standard rewriting.
//! Under an innermost strategy the check refuses it, and names `a` as the redex to take first.

use super::{Cursor, Order, Rewriter, RuleId, Step, TermId, Terms};
use crate::{Budget, Limit};

/// A sequence of rewrite steps, each of which was checked under the strategy.
///
/// The terms in between are not stored, so a step costs little however large they are.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub(super) start: TermId,
    pub(super) end: TermId,
    /// Each step with its contractum.
    pub(super) steps: Vec<(Step, TermId)>,
}

/// Why a sequence of steps is no derivation. Steps count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The rule does not apply there.
    NoRedex { step: usize },
    /// The strategy rewrites inside `first` before it comes to this redex.
    TooEarly { step: usize, first: TermId },
}

impl Derivation {
    /// The first term.
    pub fn start(&self) -> TermId {
        self.start
    }

    /// The last term.
    pub fn end(&self) -> TermId {
        self.end
    }

    /// The rule of each step.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> {
        self.steps.iter().map(|(step, _)| step.rule)
    }

    /// Every term, from the first to the last.
    pub fn terms(&self, terms: &mut Terms, budget: &mut Budget) -> Result<Vec<TermId>, Limit> {
        let mut sequence = Vec::new();
        self.walk(terms, budget, |_, cursor, terms, budget| {
            budget.spend(cursor.depth())?;
            sequence.push(cursor.whole(terms));
            Ok(true)
        })?;
        sequence.push(self.end);
        Ok(sequence)
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> {
        self.steps.iter().map(|(step, _)| step.clone())
    }

    /// Visits each step by number, with the cursor on its redex, until `visit` says to stop.
    pub(crate) fn walk(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
        mut visit: impl FnMut(usize, &Cursor, &mut Terms, &mut Budget) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        let mut cursor = Cursor::new(self.start);
        for (number, (step, contractum)) in self.steps.iter().enumerate() {
            budget.spend(step.to.down.len())?;
            cursor.go(&step.to, terms);
            if !visit(number, &cursor, terms, budget)? {
                break;
            }
            cursor.replace(*contractum);
        }
        Ok(())
    }
}

impl Rewriter<'_> {
    /// Performs the steps, and checks each against the rules and the strategy.
    pub(crate) fn check(
        &mut self,
        start: TermId,
        steps: impl IntoIterator<Item = Step>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Derivation, Fault>, Limit> {
        let mut cursor = Cursor::new(start);
        let mut checked = Vec::new();
        for (number, step) in steps.into_iter().enumerate() {
            budget.spend(2 + step.to.down.len())?;
            // Siblings above the focus cannot change, so each is checked once, on the way down.
            cursor.climb_to(step.to.keep, terms);
            let mut first = None;
            for &argument in &step.to.down {
                let (args, argument) = (terms.args(cursor.focus()), argument as usize);
                let before = match self.strategy.order() {
                    Order::LeftToRight => args.get(..argument),
                    Order::RightToLeft => args.get(argument + 1..),
                    Order::Any => None,
                };
                first =
                    first.or(self.first_reducible(before.unwrap_or_default(), terms, budget)?);
                if !cursor.descend(argument, terms) {
                    return Ok(Err(Fault::NoRedex { step: number }));
                }
            }
            let Some(contractum) = self.contract(step.rule, cursor.focus(), terms) else {
                return Ok(Err(Fault::NoRedex { step: number }));
            };
            if self.strategy.calls_by_value() {
                first =
                    first.or(self.first_reducible(terms.args(cursor.focus()), terms, budget)?);
            }
            if let Some(first) = first {
                return Ok(Err(Fault::TooEarly { step: number, first }));
            }
            cursor.replace(contractum);
            checked.push((step, contractum));
        }
        Ok(Ok(Derivation { start, end: cursor.whole(terms), steps: checked }))
    }

    fn first_reducible(
        &mut self,
        among: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        for &term in among {
            if !self.is_normal(term, terms, budget)? {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }
}
