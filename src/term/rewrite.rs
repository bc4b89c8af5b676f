//! Concrete rewriting: matching, normal forms and single steps (Definitions 2.8 and 2.29).
//!
//! With `a -> b` and `f(X) -> X`, the one innermost successor of `f(a)` is `f(b)`. Standard
//! rewriting gives `a` as well. Rules that are not plain are left to the solver.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::solver::{Ask, Effort, Solver};
use super::{Cursor, Head, Move, RuleId, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// One rewrite: a rule, and the way to its redex from the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub rule: RuleId,
    pub to: Move,
    /// The contractum that is wanted, if the right side has extra variables. Without it, any will do.
    pub result: Option<TermId>,
}

/// The steps that are sure, each from the root, with the term that it gives.
pub(crate) struct SureSteps {
    pub steps: Vec<(Step, TermId)>,
    /// Whether no step gives another term.
    pub are_all: bool,
}

/// Rewrites ground terms of one arena, and remembers which are normal forms.
///
/// Each answer is exact. Where it hangs on a condition that can be neither shown nor refuted, or a
/// term has too many successors to list, the call fails with [`Limit::Undecided`].
pub struct Rewriter<'a> {
    pub(super) trs: &'a Trs,
    pub(super) strategy: Strategy,
    normal: FxHashMap<TermId, bool>,
    pub(super) is_plain: bool,
    solver: Option<Box<Solver>>,
}

impl<'a> Rewriter<'a> {
    /// A rewriter for these rules under this strategy.
    pub fn new(trs: &'a Trs, strategy: Strategy) -> Self {
        Self { trs, strategy, normal: FxHashMap::default(), is_plain: trs.is_plain(), solver: None }
    }

    pub(super) fn solver(&mut self, terms: &Terms) -> &mut Solver {
        self.solver.get_or_insert_with(|| Box::new(Solver::new(self.trs, self.strategy, terms)))
    }

    /// Whether no rule applies anywhere in the term, outside its frozen arguments.
    pub fn is_normal(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        self.is_normal_with(Effort::Quick, term, terms, budget)
    }

    /// The same, with no answer where it hangs on a condition that cannot be decided.
    pub(crate) fn normality(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Limit> {
        match self.is_normal(term, terms, budget) {
            Err(Limit::Undecided) => Ok(None),
            answer => answer.map(Some),
        }
    }

    pub(super) fn is_normal_with(
        &mut self,
        effort: Effort,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if !self.is_plain {
            return self.solver(terms).is_normal(term, effort, terms, budget);
        }
        let mut pending = vec![term];
        while let Some(&top) = pending.last() {
            budget.tick()?;
            if !self.normal.contains_key(&top) {
                // One reducible argument settles it, so the others need not be read.
                let is_open = |&(at, arg): &(_, &_)| {
                    self.normal.get(arg) != Some(&true) && !self.is_frozen(top, at, terms)
                };
                let normal = match terms.args(top).iter().enumerate().find(is_open).map(|it| it.1) {
                    Some(&arg) if !self.normal.contains_key(&arg) => {
                        pending.push(arg);
                        continue;
                    }
                    Some(_) => false,
                    None => self.first_rule(top, terms, budget)?.is_none(),
                };
                self.normal.insert(top, normal);
            }
            pending.pop();
        }
        Ok(self.normal[&term])
    }

    /// Every term that one step of the strategy gives.
    pub fn successors(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let mut seen = FxHashSet::default();
        let steps = self.steps(term, terms, budget)?;
        Ok(steps.into_iter().map(|(_, next)| next).filter(|&next| seen.insert(next)).collect())
    }

    /// Every step that the strategy allows, each from the root, with the term that it gives.
    pub(crate) fn steps(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<(Step, TermId)>, Limit> {
        let SureSteps { steps, are_all } = self.sure_steps(term, terms, budget)?;
        if are_all { Ok(steps) } else { Err(Limit::Undecided) }
    }

    /// The same, as far as conditions can be decided. It is for a search that wants one derivation.
    pub(crate) fn sure_steps(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<SureSteps, Limit> {
        if self.is_plain {
            return Ok(SureSteps { steps: self.plain_steps(term, terms, budget)?, are_all: true });
        }
        let (found, are_all) =
            self.solver(terms).steps((term, Ask::Steps), Effort::Quick, terms, budget)?;
        let steps = found.into_iter().map(|(found, whole)| {
            (Step { rule: found.rule, to: found.to, result: Some(found.contractum) }, whole)
        });
        Ok(SureSteps { steps: steps.collect(), are_all })
    }

    fn plain_steps(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<(Step, TermId)>, Limit> {
        let mut steps = Vec::new();
        let mut cursor = Cursor::new(term);
        let mut pending = vec![Move::default()];
        while let Some(next) = pending.pop() {
            cursor.go(&next, terms);
            let focus = cursor.focus();
            let open = self.open_arguments(focus, terms, budget)?;
            pending.extend(open.iter().rev().map(|&arg| Move::down(cursor.depth(), arg)));
            if !open.is_empty() && self.strategy.calls_by_value() {
                continue;
            }
            for &rule in terms.symbol(focus).map_or(&[][..], |root| self.trs.rules_for(root)) {
                budget.tick()?;
                if let Some(contractum) = self.contract(rule, focus, terms) {
                    budget.spend(cursor.depth())?;
                    steps.push((
                        Step { rule, to: cursor.position(), result: None },
                        cursor.whole_with(contractum, terms),
                    ));
                }
            }
        }
        Ok(steps)
    }

    /// The reducible arguments in which the strategy may rewrite.
    pub(super) fn open_arguments(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Limit> {
        let (mut open, args) = (Vec::new(), terms.args(term));
        let Some(symbol) = terms.symbol(term) else { return Ok(open) };
        if self.strategy.stops_at_redexes() && self.first_rule(term, terms, budget)?.is_some() {
            return Ok(open);
        }
        for position in self.trs.restrictions().active(self.strategy, symbol, args.len()) {
            if !self.is_normal(args[position], terms, budget)? {
                open.push(position);
            }
        }
        open.truncate(if self.strategy.order().has_turns() { 1 } else { usize::MAX });
        Ok(open)
    }

    #[inline]
    pub(crate) fn is_frozen(&self, term: TermId, argument: usize, terms: &Terms) -> bool {
        terms.symbol(term).is_some_and(|root| self.trs.restrictions().is_frozen(root, argument))
    }

    /// The arguments that must be normal forms before a step in the argument `at`, or else at the root.
    pub(crate) fn awaited(
        &self,
        term: TermId,
        at: Option<usize>,
        terms: &Terms,
    ) -> SmallVec<[TermId; 4]> {
        let awaited =
            |root| self.trs.restrictions().awaited(self.strategy, (root, terms.args(term)), at);
        terms.symbol(term).map(awaited).unwrap_or_default()
    }

    /// The first rule that applies at the root.
    pub(crate) fn first_rule(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<RuleId>, Limit> {
        let trs = self.trs;
        for &rule in terms.symbol(term).map_or(&[][..], |root| trs.rules_for(root)) {
            let (left, ask) = (trs.rule(rule).left(), (term, Ask::Rule(rule, None)));
            budget.spend(terms.size(left) / 64)?;
            if terms.matching(left, term).is_some()
                && (trs.rule(rule).is_plain()
                    || self.solver(terms).has_step(ask, Effort::Quick, terms, budget)?)
            {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    /// All that a rule makes of the term at the root.
    pub(crate) fn contracta(
        &mut self,
        rule: RuleId,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let ask = (term, Ask::Rule(rule, None));
        match self.solver(terms).steps(ask, Effort::Thorough, terms, budget)? {
            (steps, true) => Ok(steps.into_iter().map(|(_, contractum)| contractum).collect()),
            (_, false) => Err(Limit::Undecided),
        }
    }

    /// What a plain rule makes of the term, if it applies at the root. It applies no other rule.
    pub(crate) fn contract(&self, rule: RuleId, term: TermId, terms: &mut Terms) -> Option<TermId> {
        let rule = Some(self.trs.rule(rule)).filter(|rule| rule.is_plain())?;
        let substitution = terms.matching(rule.left(), term)?;
        Some(terms.substitute(rule.right(), |variable| substitution.get(&variable).copied()))
    }
}

impl Terms {
    /// The substitution that turns `pattern` into `term`, if there is one.
    pub(crate) fn matching(
        &self,
        pattern: TermId,
        term: TermId,
    ) -> Option<FxHashMap<super::VariableId, TermId>> {
        let mut substitution = FxHashMap::default();
        let mut pending = SmallVec::<[_; 8]>::from_elem((pattern, term), 1);
        while let Some((pattern, term)) = pending.pop() {
            let fits = match self.head(pattern) {
                Head::Variable(variable) => *substitution.entry(variable).or_insert(term) == term,
                _ if self.is_ground(pattern) => pattern == term,
                head => {
                    pending.extend(
                        self.args(pattern).iter().copied().zip(self.args(term).iter().copied()),
                    );
                    head == self.head(term) && self.size(pattern) <= self.size(term)
                }
            };
            if !fits {
                return None;
            }
        }
        Some(substitution)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn each_strategy_takes_its_own_redexes() {
        let mut fx = Fixture::default();
        let (trs, term) = (fx.trs("a -> b; c -> d; f(X,Y) -> X"), fx.term("f(a,c)"));
        for (strategy, expected) in [
            (Strategy::Standard, &["a", "f(b,c)", "f(a,d)"][..]),
            (Strategy::Innermost, &["f(b,c)", "f(a,d)"]),
            (Strategy::Leftmost, &["f(b,c)"]),
            (Strategy::Rightmost, &["f(a,d)"]),
            (Strategy::Outermost, &["a"]),
        ] {
            let next = Rewriter::new(&trs, strategy).successors(
                term,
                &mut fx.terms,
                &mut Budget::default(),
            );
            assert_eq!(next.unwrap(), Vec::from_iter(expected.iter().map(|text| fx.term(text))));
        }
    }
}
