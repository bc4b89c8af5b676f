//! Where a completion that does not end is growing.
//!
//! Each critical pair descends from the one that built its call. With `count(X) -> count(s(s(X)))`
//! the line of the newest pair is `count(o)`, `count(s(s(o)))`, and so on, by that one rule.

use std::hash::Hash;
use std::iter::successors;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::completion::{Completion, DeltaOrigin, PairId, PairRole, StateKind};
use crate::id::Id;
use crate::term::{RuleId, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// How many of the newest pairs and transitions show where the automaton grows.
const RECENT: usize = 4096;
/// The family is chosen among this many of its oldest members, and has this many.
const OLDEST: usize = 64;
const FAMILY: usize = 4;
/// A longer cycle is told by the commonest of its rules.
const LONGEST_CYCLE: usize = 8;

#[derive(Default)]
pub(crate) struct Growth {
    /// The symbols of the newest transitions, with their shares in percent.
    pub symbols: Vec<(SymbolId, usize)>,
    /// The rules of the cycle, or else the commonest of late.
    pub rules: Vec<RuleId>,
    /// Ever larger terms of one kind, or none if no such family was found.
    pub family: Vec<TermId>,
}

impl Growth {
    /// A limit leaves the family out.
    pub(crate) fn of(completion: &Completion, terms: &mut Terms, budget: &mut Budget) -> Self {
        let product = completion.product();
        let recent =
            product.deltas().iter().rev().take(RECENT).filter(|&(it, _)| !product.is_initial(it));
        let symbols = commonest(recent.map(|(_, data)| data.symbol()));
        let pairs = (0..completion.mark().pairs.index()).map(PairId::new);
        let rule_of = |pair| completion.solved(pair).rule;
        let mut rules = Vec::from_iter(
            commonest(pairs.clone().rev().take(RECENT).map(rule_of)).iter().map(|it| it.0),
        );
        let mut family = Vec::new();
        if let Some(&rule) = rules.first() {
            let is_member = |&pair: &PairId| {
                rule_of(pair) == rule && completion.solved(pair).role == PairRole::RightSide
            };
            let line = Vec::from_iter(successors(pairs.clone().rfind(is_member), |&it| {
                parent(completion, it)
            }));
            if let Some(back) = line.iter().skip(1).position(is_member) {
                let cycle = IndexSet::<_, FxBuildHasher>::from_iter(
                    line[1..=back + 1].iter().rev().map(|&it| rule_of(it)),
                );
                if cycle.len() <= LONGEST_CYCLE {
                    rules = cycle.into_iter().collect();
                }
            }
            let lines: [Vec<_>; 2] = [
                line.into_iter().rev().filter(is_member).take(OLDEST).collect(),
                pairs.filter(is_member).take(OLDEST).collect(),
            ];
            let mut families =
                lines.iter().flat_map(|line| redexes(completion, line, terms, budget));
            family = families.find(|it| !it.is_empty()).unwrap_or_default();
        }
        if let Some(&(symbol, _)) = symbols.first().filter(|_| family.is_empty()) {
            let built = product.deltas().iter().filter(|(_, it)| {
                it.symbol() == symbol && product.kind(it.target) == StateKind::Value
            });
            let states = Vec::from_iter(built.map(|(_, data)| data.target).take(OLDEST));
            if let Ok(examples) = completion.examples(&states, terms, budget) {
                family = growing(states.iter().filter_map(|&state| examples.of(state)), terms);
            }
        }
        Self { symbols, rules, family }
    }
}

/// The pair whose right side holds the call of this one.
fn parent(completion: &Completion, pair: PairId) -> Option<PairId> {
    let mut call = completion.solved(pair).call;
    loop {
        match completion.product()[call].origin() {
            DeltaOrigin::Normalisation(parent) => return Some(parent).filter(|&it| it < pair),
            DeltaOrigin::Supplementary(lifted) => call = lifted,
            _ => return None,
        }
    }
}

/// The family among the left sides of some pairs, with a term for each state of σ.
fn redexes(
    completion: &Completion,
    pairs: &[PairId],
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Limit> {
    let pairs = pairs.iter().map(|&pair| completion.solved(pair));
    let states = Vec::from_iter(pairs.clone().flat_map(|pair| completion.bindings(pair)).copied());
    let examples = completion.examples(&states, terms, budget)?;
    let redexes = Vec::from_iter(pairs.map(|pair| {
        let sigma =
            FxHashMap::from_iter(completion.variables(pair.rule).zip(completion.bindings(pair)));
        let left = completion.program().trs.rule(pair.rule).left();
        terms.substitute(left, |variable| examples.of(**sigma.get(&variable)?))
    }));
    Ok(growing(redexes, terms))
}

/// The first few terms that are larger than all before them, if they are enough to see a pattern.
fn growing(members: impl IntoIterator<Item = TermId>, terms: &Terms) -> Vec<TermId> {
    let mut largest = 0;
    let is_record = |&term: &TermId| {
        let before = largest;
        largest = largest.max(terms.size(term));
        largest > before
    };
    let family = Vec::from_iter(members.into_iter().filter(is_record).take(FAMILY));
    if family.len() < FAMILY - 1 { Vec::new() } else { family }
}

/// The three commonest items that make up a twentieth at least, with their shares in percent.
fn commonest<T: Hash + Eq>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts: IndexMap<T, usize, FxBuildHasher> = IndexMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let total: usize = counts.values().sum();
    let sorted = counts
        .sorted_by(|_, ours, _, theirs| theirs.cmp(ours))
        .map(|(item, count)| (item, 100 * count / total));
    sorted
        .enumerate()
        .filter(|&(nth, (_, share))| nth == 0 || share >= 5)
        .map(|(_, entry)| entry)
        .take(3)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::commonest;

    #[test]
    fn growth_names_only_what_has_a_real_share() {
        let items = "a".repeat(30) + &"b".repeat(68) + "cd";
        assert_eq!(commonest(items.chars()), [('b', 68), ('a', 30)]);
    }
}
