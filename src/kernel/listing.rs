//! The check of a listing: a finite set of terms that no step leaves.
//!
//! The steps of each term are worked out here from those of its arguments, by the definition of
//! the strategy, and not by the rewriter that made the list. Only a rule that is not plain is left
//! to the solver, at the root. If that cannot give all its instances, the check fails as undecided.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flaw::Flaw;
use super::strategy::{Rewriting, allowed};
use crate::automaton::Automaton;
use crate::term::{Rewriter, RuleId, TermId, Terms};
use crate::{Budget, Limit};

/// The first flaw, if `listed` does not hold all that `strategy` reaches from `start`.
pub(super) fn flaw_of_listing(
    listed: &Automaton,
    Rewriting { trs, start, strategy }: Rewriting,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Option<Flaw>, Limit> {
    if !listed.is_finite(budget)? {
        return Ok(Some(Flaw::Infinite));
    }
    if let Some(term) = start.term_outside(listed, terms, budget)? {
        return Ok(Some(Flaw::Start(term)));
    }
    let all = listed.smallest_terms(usize::MAX, terms, budget)?;
    let is_listed: FxHashSet<_> = all.iter().copied().collect();
    let mut steps: FxHashMap<TermId, Vec<(RuleId, TermId)>> = FxHashMap::default();
    let mut solver = Rewriter::new(trs, strategy);
    let mut seen = FxHashSet::default();
    for term in all {
        for part in terms.subterms_where(term, |part| seen.insert(part)) {
            let Some(symbol) = terms.symbol(part) else { continue };
            let args = terms.args(part).to_vec();
            let allowed = |is_redex| {
                let is_reducible = |at: usize| !steps[&args[at]].is_empty();
                allowed((strategy, trs), (symbol, args.len()), is_reducible, is_redex)
            };
            let (_, at_root) = allowed(false);
            let mut next = Vec::new();
            for &id in trs.rules_for(symbol).iter().filter(|_| at_root) {
                budget.tick()?;
                let rule = trs.rule(id);
                if !rule.is_plain() {
                    let contracta = solver.contracta(id, part, terms, budget)?;
                    next.extend(contracta.into_iter().map(|contractum| (id, contractum)));
                } else if let Some(values) = terms.matching(rule.left(), part) {
                    next.push((id, terms.substitute(rule.right(), |x| values.get(&x).copied())));
                }
            }
            for at in allowed(!next.is_empty()).0 {
                let mut rewritten = args.clone();
                for &(rule, arg) in &steps[&args[at]] {
                    budget.tick()?;
                    rewritten[at] = arg;
                    next.push((rule, terms.apply(symbol, &rewritten)));
                }
            }
            steps.insert(part, next);
        }
        if let Some(&(rule, _)) = steps[&term].iter().find(|(_, next)| !is_listed.contains(next)) {
            return Ok(Some(Flaw::Open(rule)));
        }
    }
    Ok(None)
}
