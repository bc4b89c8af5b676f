//! Call by value with a memory: plain rewriting that evaluates each term once.
//!
//! With `f(s(X)) -> pair(f(X),f(X))` a derivation has exponentially many steps, but the second
//! `f(X)` only repeats the first. The value of a term is so the end of a derivation that is never
//! written out. It is one under every strategy: all the arguments of a redex end in normal forms,
//! so they may take their turns in any order.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::term::{Move, Rewriter, Step, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

pub(super) struct Evaluator<'a> {
    rewriter: Rewriter<'a>,
    /// The normal form that the first rules give to each term. A limit loses none of them.
    values: FxHashMap<TermId, TermId>,
}

/// What the value of a term comes to, for now.
enum Next {
    /// It waits for this argument.
    Argument(TermId),
    /// It is that of this term.
    SameAs(TermId),
    Itself,
}

impl<'a> Evaluator<'a> {
    /// An evaluator with an empty memory. `strategy` is for the steps inside conditions.
    pub(super) fn new(trs: &'a Trs, strategy: Strategy) -> Self {
        Self { rewriter: Rewriter::new(trs, strategy), values: FxHashMap::default() }
    }

    /// A normal form of a ground term, unless its evaluation comes back to itself.
    pub(super) fn value(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        // The terms under way, each with the term whose value it will take, once that is known.
        let (mut path, mut under_way) = (vec![(start, None)], FxHashSet::from_iter([start]));
        while let Some((term, same_as)) = path.last_mut() {
            budget.spend(2)?;
            let term = *term;
            if let Some(&value) = self.values.get(&same_as.unwrap_or(term)) {
                self.values.insert(term, value);
                under_way.remove(&term);
                path.pop();
                continue;
            }
            let below = match self.next(term, terms, budget)? {
                Next::Argument(arg) => arg,
                Next::SameAs(other) => *same_as.insert(other),
                Next::Itself => {
                    self.values.insert(term, term);
                    continue;
                }
            };
            if !under_way.insert(below) {
                return Ok(None);
            }
            path.push((below, None));
            budget.hold(path.len())?;
        }
        Ok(self.values.get(&start).copied())
    }

    fn next(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Next, Limit> {
        let Some(symbol) = terms.symbol(term) else { return Ok(Next::Itself) };
        budget.spend(terms.args(term).len())?;
        let mut args: SmallVec<[TermId; 4]> = SmallVec::new();
        for (at, &arg) in terms.args(term).iter().enumerate() {
            match self.values.get(&arg) {
                _ if self.rewriter.is_frozen(term, at, terms) => args.push(arg),
                Some(&value) => args.push(value),
                None => return Ok(Next::Argument(arg)),
            }
        }
        if args[..] != *terms.args(term) {
            return Ok(Next::SameAs(terms.apply(symbol, &args)));
        }
        let Some(rule) = self.rewriter.first_rule(term, terms, budget)? else {
            return Ok(Next::Itself);
        };
        if let Some(contractum) = self.rewriter.contract(rule, term, terms) {
            return Ok(Next::SameAs(contractum));
        }
        let step = Step { rule, to: Move::default(), result: None };
        let checked = self.rewriter.confirm(term, [step], terms, budget)?;
        Ok(Next::SameAs(checked.ok_or(Limit::Undecided)?.end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn repeated_work_is_done_once_and_a_loop_has_no_value() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let trs = fx.trs("f(o) -> a; f(s(X)) -> first(f(X),f(X)); first(X,Y) -> X; l -> g(l)");
        let deep = fx.term(&format!("f({}o{})", "s(".repeat(80), ")".repeat(80)));
        let (looping, a) = (fx.term("first(a,l)"), fx.term("a"));
        let mut evaluator = Evaluator::new(&trs, Strategy::Innermost);
        assert_eq!(evaluator.value(deep, &mut fx.terms, budget), Ok(Some(a)));
        assert_eq!(evaluator.value(looping, &mut fx.terms, budget), Ok(None));
    }
}
