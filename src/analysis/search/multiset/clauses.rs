//! The rules over a multiset, read as Horn clauses.

use crate::analysis::problem::Problem;
use crate::automaton::{Automaton, StateId};
use crate::term::{Rule, RuleId, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// One item of a right side, and the items of the left side that it follows from.
pub(super) struct Clause {
    pub rule: RuleId,
    pub left: TermId,
    pub premises: Vec<TermId>,
    pub conclusion: TermId,
    /// Whether it wraps any item at all, as pairing does. Such clauses give without end, so they
    /// are applied backwards only, where a premise asks for what they build.
    pub composes: bool,
}

pub(super) struct Theory {
    /// The associative and commutative symbol.
    pub union: SymbolId,
    /// `u(X,Y) -> u(Y,X)`
    pub swap: RuleId,
    /// `u(u(X,Y),Z) -> u(X,u(Y,Z))`, and the same from right to left. There is one of them at least.
    pub to_right: Option<RuleId>,
    pub to_left: Option<RuleId>,
    /// A final state with `u(q,q) -> q`: its items are there from the start, as often as needed.
    pub stock: StateId,
    /// An item of the stock, for where any will do.
    pub spare: TermId,
    pub clauses: Vec<Clause>,
}

impl Theory {
    pub(super) fn of(
        problem: &Problem,
        start: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        // Under call by value, a swap is a redex for ever.
        if problem.strategy.calls_by_value() {
            return Ok(None);
        }
        for closed in start
            .transitions()
            .iter()
            .filter(|t| t.args[..] == [t.target; 2] && start.is_final(t.target))
        {
            let (union, stock) = (closed.symbol, closed.target);
            budget.spend(problem.trs().rules().len())?;
            let find = |is_law: &dyn Fn(Rule) -> bool| {
                problem
                    .trs()
                    .rules()
                    .find(|&(_, rule)| rule.is_left_linear() && is_law(rule))
                    .map(|(id, _)| id)
            };
            let halves = |term| {
                (terms.symbol(term) == Some(union))
                    .then(|| (terms.args(term)[0], terms.args(term)[1]))
            };
            let are_variables =
                |parts: &[TermId]| parts.iter().all(|&part| terms.symbol(part).is_none());
            let rotates = |from, to| {
                let ((inner, z), (x, rest)) = (halves(from)?, halves(to)?);
                let (first, y) = halves(inner)?;
                Some(first == x && halves(rest)? == (y, z) && are_variables(&[x, y, z]))
            };
            let swap = find(&|rule| {
                halves(rule.left()).is_some_and(|(x, y)| {
                    halves(rule.right()) == Some((y, x)) && are_variables(&[x, y])
                })
            });
            let to_right = find(&|rule| rotates(rule.left(), rule.right()) == Some(true));
            let to_left = find(&|rule| rotates(rule.right(), rule.left()) == Some(true));
            let (Some(swap), Some(_)) = (swap, to_right.or(to_left)) else { continue };
            let Some(spare) = start.examples(terms, budget)?[stock] else { continue };
            let clauses =
                problem.trs().rules().flat_map(|(id, rule)| clauses(id, rule, union, terms));
            let clauses = clauses.collect();
            return Ok(Some(Self { union, swap, to_right, to_left, stock, spare, clauses }));
        }
        Ok(None)
    }
}

fn clauses(id: RuleId, rule: Rule, union: SymbolId, terms: &Terms) -> Vec<Clause> {
    let premises = items(rule.left(), union, terms);
    let new = items(rule.right(), union, terms).into_iter().filter(|item| !premises.contains(item));
    let clause = |conclusion| {
        let is_wrapped = |premise: &TermId| {
            terms.symbol(*premise).is_none() && terms.subterms(conclusion).contains(premise)
        };
        let composes = premises.iter().any(is_wrapped);
        Clause { rule: id, left: rule.left(), premises: premises.clone(), conclusion, composes }
    };
    new.map(clause).collect()
}

/// The members of a multiset, from left to right.
pub(super) fn items(multiset: TermId, union: SymbolId, terms: &Terms) -> Vec<TermId> {
    let (mut items, mut pending) = (Vec::new(), vec![multiset]);
    while let Some(term) = pending.pop() {
        if terms.symbol(term) == Some(union) {
            pending.extend(terms.args(term).iter().rev());
        } else {
            items.push(term);
        }
    }
    items
}
