//! The rules that some calls can come to, as Horn clauses.

use super::goals::{Call, Cell, Flattener, Goal, LARGEST_GOAL, Nature, clash};
use crate::id::IdVec;
use crate::term::{Rule, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// The call `head` holds if all the calls of `body` do.
pub(super) struct Clause {
    pub head: Call,
    pub body: Goal,
    /// Whether another rule applies to some call that this one applies to.
    pub overlaps: bool,
}

#[derive(Default)]
struct Definition {
    clauses: Vec<Clause>,
    callers: Vec<SymbolId>,
    has_choice: bool,
}

#[derive(Default)]
pub(super) struct Clauses(IdVec<SymbolId, Option<Definition>>);

impl Clauses {
    /// There are none if a rule is too large or not plain, or looks into a call.
    pub(super) fn new(
        trs: &Trs,
        called: Vec<SymbolId>,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let calls = |term: TermId| {
            terms
                .subterms(term)
                .into_iter()
                .filter_map(|it| terms.symbol(it))
                .filter(|&it| trs.defines(it))
        };
        let (mut new, mut rules, mut choosing) = (Self::default(), Vec::new(), Vec::new());
        let mut pending =
            Vec::from_iter(called.into_iter().filter(|&it| trs.defines(it)).map(|it| (it, None)));
        while let Some((symbol, caller)) = pending.pop() {
            let is_new = new.0.entry(symbol).is_none();
            new.0[symbol].get_or_insert_default().callers.extend(caller);
            let own = Vec::from_iter(
                trs.rules_for(symbol).iter().filter(|_| is_new).map(|&id| trs.rule(id)),
            );
            let mut lefts = Vec::new();
            for rule in &own {
                let size = terms.size(rule.left()).saturating_add(terms.size(rule.right()));
                if size > LARGEST_GOAL || !rule.is_plain() || calls(rule.left()).count() > 1 {
                    return Ok(None);
                }
                budget.spend(4 * size)?;
                pending.extend(calls(rule.right()).map(|callee| (callee, Some(symbol))));
                lefts.push(Call(Flattener::default().value(
                    rule.left(),
                    |_| Nature::Constructor,
                    terms,
                )));
            }
            let overlaps = overlapping(&lefts, budget)?;
            choosing.extend(overlaps.contains(&true).then_some(symbol));
            rules.extend(own.into_iter().zip(overlaps));
        }
        while let Some(symbol) = choosing.pop() {
            if let Some(definition) = new.0[symbol].as_mut().filter(|it| !it.has_choice) {
                definition.has_choice = true;
                choosing.extend(&definition.callers);
            }
        }
        for (rule, overlaps) in rules {
            let clause = new.clause(rule, overlaps, terms);
            new.0[rule.root()].get_or_insert_default().clauses.push(clause);
        }
        Ok(Some(new))
    }

    fn clause(&self, rule: Rule, overlaps: bool, terms: &Terms) -> Clause {
        let (mut flat, args) = (Flattener::default(), terms.args(rule.left()));
        let result = flat.value(rule.right(), |symbol| self.nature(symbol), terms);
        let mut head = vec![Cell::Symbol(rule.root(), args.len() as u32)];
        args.iter().for_each(|&arg| head.extend(flat.value(arg, |_| Nature::Constructor, terms)));
        Clause { head: Call([head, result].concat()), body: flat.goal, overlaps }
    }

    pub(super) fn of(&self, symbol: SymbolId) -> &[Clause] {
        self.0.get(symbol).and_then(Option::as_ref).map_or(&[], |it| &it.clauses)
    }

    pub(super) fn nature(&self, symbol: SymbolId) -> Nature {
        match self.0.get(symbol) {
            Some(Some(Definition { has_choice: true, .. })) => Nature::Relation,
            Some(Some(_)) => Nature::Function,
            _ => Nature::Constructor,
        }
    }
}

/// For each left side, whether it unifies with another.
fn overlapping(lefts: &[Call], budget: &mut Budget) -> Result<Vec<bool>, Limit> {
    let mut overlaps = vec![false; lefts.len()];
    for (later, one) in lefts.iter().enumerate() {
        for (earlier, other) in lefts[..later].iter().enumerate() {
            budget.tick()?;
            if !clash(&one.0, &other.0)
                && Goal::default()
                    .unifying(one.0.clone(), other.shifted(one.0.len()).0, budget)?
                    .is_some()
            {
                (overlaps[earlier], overlaps[later]) = (true, true);
            }
        }
    }
    Ok(overlaps)
}
