//! The functions whose calls all return, by the size-change principle.
//!
//! `sorted(cons(X,cons(Y,L)))` may call a helper on `Y` and `L`, which calls `sorted(cons(Y,L))`. Neither
//! call has a smaller argument. So pairs that follow each other are first joined into one.

use std::collections::{BTreeMap, BTreeSet};

use crate::id::{Id, IdVec};
use crate::kernel::termination::{Dependencies, Dependency};
use crate::term::{Rule, RuleId, Strategy, SymbolId, TermId, Terms, Trs, Unifier, VariableId};
use crate::{Budget, Limit};

/// A helper stays if joining its pairs would give more than this many.
const MOST_JOINED: usize = 200;
const TICKS: u64 = 200_000;

/// Whether no endless series of calls stays within these rules. `is_call` tells a function.
pub(super) fn descend(
    rules: &[Rule],
    is_call: impl Fn(SymbolId) -> bool,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let (own, mut pairs) = (BTreeSet::from_iter(rules.iter().map(Rule::root)), Vec::new());
    for rule in rules {
        for call in terms.subterms(rule.right()) {
            let Some(root) = terms.symbol(call).filter(|root| own.contains(root)) else { continue };
            // An argument with a call in it may be any value.
            let args = Vec::from_iter(terms.args(call).to_vec().into_iter().enumerate().map(
                |(at, arg)| {
                    let has_call = terms
                        .subterms(arg)
                        .into_iter()
                        .any(|it| terms.symbol(it).is_some_and(&is_call));
                    if has_call { terms.unnamed(2 * at + 1) } else { arg }
                },
            ));
            let call = terms.apply(root, &args);
            pairs.push(renumbered([rule.left(), call], 0, terms));
        }
    }
    let descends = budget.attempt(TICKS, |budget| {
        for &helper in own.iter().rev() {
            let side = |nth: usize| {
                Vec::from_iter(
                    pairs
                        .iter()
                        .copied()
                        .filter(|it: &[TermId; 2]| terms.symbol(it[nth]) == Some(helper)),
                )
            };
            let (from, into) = (side(0), side(1));
            if from.len() * into.len() > MOST_JOINED || from.iter().any(|it| into.contains(it)) {
                continue;
            }
            pairs.retain(|it| !from.contains(it) && !into.contains(it));
            for (first, &second) in
                into.iter().flat_map(|first| from.iter().map(move |second| (first, second)))
            {
                let second = renumbered(second, terms.size(first[0]) + terms.size(first[1]), terms);
                if let Some(unifier) = terms.unify(first[1], second[0], budget)? {
                    let joined = [first[0], second[1]].map(|it| terms.under(it, &unifier));
                    pairs.push(renumbered(joined, 0, terms));
                }
            }
        }
        let pairs = IdVec::from_iter(pairs.iter().map(|&[left, call]| Dependency {
            rule: RuleId::new(0),
            left,
            call,
        }));
        let mut by_root = BTreeMap::<_, Vec<_>>::new();
        pairs
            .iter()
            .for_each(|(id, pair)| by_root.entry(terms.symbol(pair.left)).or_default().push(id));
        let edges = pairs.iter().flat_map(|(id, pair)| {
            by_root.get(&terms.symbol(pair.call)).into_iter().flatten().map(move |&next| (id, next))
        });
        let edges = Vec::from_iter(edges);
        Dependencies { trs: Trs::default(), strategy: Strategy::Innermost, pairs }
            .suspect_cycle(&edges, terms, budget)
    })?;
    Ok(descends == Some(None))
}

fn renumbered(pair: [TermId; 2], first: usize, terms: &mut Terms) -> [TermId; 2] {
    let variables = terms.variables(pair).into_iter().zip(first..);
    let numbers =
        Unifier::from_iter(variables.map(|(old, new)| (old, terms.variable(VariableId::new(new)))));
    pair.map(|it| terms.under(it, &numbers))
}
