//! Which sets are worth trying to prove, given the results that were seen.
//!
//! A *likely* guess has predicted results that it was not learnt from, and may be the true set. A
//! *rough* guess only holds all that was seen: it is for sets that are not regular, where each
//! bound has a tighter one, and the best is one that is tight and still short.

use super::sample::{FARTHEST, Sample};
use super::seen::Seen;
use crate::automaton::{Automaton, Enumerator, StateId};
use crate::id::IdVec;
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// A guess is likely once it has predicted this many results, and one for each two transitions.
const PREDICTIONS: usize = 4;
/// It is likely too if it has no hole, and this many results for each transition bear it out.
const MEMBERS_PER_TRANSITION: usize = 8;
/// A rough guess may grow by this many transitions to become half as large.
const TRANSITIONS_PER_HALVING: f64 = 8.0;
/// Tightness is measured on results of up to this size, which keeps the counts within a float.
const LARGEST_MEASURED: usize = 48;
/// Only the commonest symbols are counted by a rough guess, for each costs a pass over the sample.
const COUNTED_SYMBOLS: usize = 8;

pub(super) struct Guesses {
    sample: Sample,
    /// The sizes of the results that tightness is measured on.
    sizes: Vec<usize>,
    /// The guess of each horizon that gives a new one, nearest first, with whether it is likely.
    learnt: Vec<(Automaton, bool)>,
}

/// The smallest members of a language as long as they were seen, and the first that was not.
pub(super) fn seen_members(
    language: &Automaton,
    seen: &Seen,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<(Vec<TermId>, Option<TermId>), Limit> {
    let mut members = Enumerator::new(language, seen.results().len() + 1, budget)?;
    let mut found = Vec::new();
    loop {
        match members.next(terms, budget)? {
            Some(member) if seen.contains(member) => found.push(member),
            unseen => return Ok((found, unseen)),
        }
    }
}

impl Guesses {
    pub(super) fn new(seen: &Seen, terms: &mut Terms, budget: &mut Budget) -> Result<Self, Limit> {
        let results = Vec::from_iter(seen.results());
        let sample = Sample::new(&results, terms, budget)?;
        let sizes = results.iter().map(|&result| terms.size(result));
        let sizes = sizes.filter(|&size| size <= LARGEST_MEASURED).collect();
        let (mut learnt, mut horizon, mut has_fitted) = (Vec::new(), 0, false);
        while horizon <= FARTHEST
            && let Some(guess) = sample.up_to(horizon, budget)?
            && let (members, Some(unseen)) = seen_members(&guess, seen, terms, budget)?
        {
            // The samples run out in the middle of a size, so only whole sizes count.
            let beyond = horizon + 1..terms.size(unseen);
            let predicted = members.iter().filter(|&&term| beyond.contains(&terms.size(term)));
            let predicts = predicted.count() >= PREDICTIONS.max(guess.size() / 2);
            // Later guesses that fit only describe how the samples run out.
            let fits =
                members.len() >= MEMBERS_PER_TRANSITION * guess.size() && seen.ends_with(&members);
            let is_likely = predicts || fits && !has_fitted;
            has_fitted |= fits;
            learnt.push((guess, is_likely));
            horizon = beyond.start.max(beyond.end);
        }
        Ok(Self { sample, sizes, learnt })
    }

    /// The results that were seen, and no others.
    pub(super) fn finite(&self) -> &Automaton {
        self.sample.exact()
    }

    /// The likely guesses, tightest first.
    pub(super) fn likely(&self) -> impl Iterator<Item = &Automaton> {
        self.learnt.iter().rev().filter(|&&(_, is_likely)| is_likely).map(|(guess, _)| guess)
    }

    /// Rough guesses, loosest first. Each is the one before, cut by the set that improves it most.
    pub(super) fn rough(&self, budget: &mut Budget) -> Result<Vec<Automaton>, Limit> {
        let Some(loosest) = self.sample.by_feature(|_, _| (), budget)? else { return Ok(vec![]) };
        let mut cost = self.cost(&loosest, budget)?;
        let mut chain = vec![loosest];
        // Features are the easier to prove, so they come first.
        let learnt = self.learnt.iter().map(|(guess, _)| guess.clone()).collect();
        for cuts in [self.features(budget)?, learnt] {
            loop {
                let mut best = None;
                for cut in &cuts {
                    let both =
                        chain[chain.len() - 1].intersection(cut, budget)?.minimise(budget)?;
                    let own = self.cost(&both, budget)?;
                    if own < cost {
                        (cost, best) = (own, Some(both));
                    }
                }
                let Some(best) = best else { break };
                chain.push(best);
            }
        }
        Ok(chain)
    }

    /// What the results have in common: which symbol stands on which, where a symbol can occur,
    /// and how often it does, modulo 2 and 3.
    fn features(&self, budget: &mut Budget) -> Result<Vec<Automaton>, Limit> {
        let outline = |symbol, below: &[Vec<SymbolId>]| {
            [symbol].into_iter().chain(below.iter().map(|outline| outline[0])).collect()
        };
        let mut found = Vec::from_iter(self.sample.by_feature(|symbol, _| symbol, budget)?);
        found.extend(self.sample.by_feature(outline, budget)?);
        for counted in self.sample.symbols().into_iter().take(COUNTED_SYMBOLS) {
            let reductions: [fn(usize) -> usize; 3] = [|n| n.min(1), |n| n % 2, |n| n % 3];
            for reduce in reductions {
                let count = |symbol, below: &[usize]| {
                    reduce(below.iter().sum::<usize>() + usize::from(symbol == counted))
                };
                found.extend(self.sample.by_feature(count, budget)?);
            }
        }
        Ok(found)
    }

    /// The bits that it takes to pick a result among the members that are no larger, and a price
    /// for each transition. Large results weigh most, so that a pattern is worth more than a list
    /// of small exceptions.
    fn cost(&self, guess: &Automaton, budget: &mut Budget) -> Result<f64, Limit> {
        let bits = Vec::from_iter(members_up_to(guess, budget)?.into_iter().map(bits));
        let total: f64 = self.sizes.iter().map(|&size| size as f64 * bits[size]).sum();
        let weight = self.sizes.iter().sum::<usize>().max(1) as f64;
        Ok(total / weight + guess.size() as f64 / TRANSITIONS_PER_HALVING)
    }
}

/// The logarithm of a count, drawn straight between powers of two. Unlike `log2`, it is the same
/// on every platform.
fn bits(count: f64) -> f64 {
    (count.max(1.0).to_bits() - 1f64.to_bits()) as f64 / (1u64 << 52) as f64
}

/// For each size, how many terms of at most that size a deterministic automaton accepts.
fn members_up_to(automaton: &Automaton, budget: &mut Budget) -> Result<Vec<f64>, Limit> {
    const SIZES: usize = LARGEST_MEASURED + 1;
    let mut counts: IdVec<StateId, _> = IdVec::filled(automaton.states().len(), [0.0; SIZES]);
    // For each transition and each number of its first arguments, their tuples by total size.
    let mut tuples = Vec::from_iter(automaton.transitions().iter().map(|transition| {
        let mut tuples = vec![[0.0; SIZES]; transition.args.len() + 1];
        tuples[0][0] = 1.0;
        tuples
    }));
    let mut totals = vec![0.0];
    for below in 0..LARGEST_MEASURED {
        budget.spend(automaton.size())?;
        for (transition, tuples) in automaton.transitions().iter().zip(&mut tuples) {
            for (at, &arg) in transition.args.iter().enumerate() {
                let ways = (1..=below).map(|last| tuples[at][below - last] * counts[arg][last]);
                tuples[at + 1][below] = ways.sum();
            }
            counts[transition.target][below + 1] += tuples[transition.args.len()][below];
        }
        totals.push(totals[below] + automaton.finals().map(|q| counts[q][below + 1]).sum::<f64>());
    }
    Ok(totals)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn binary_trees_are_counted_by_the_catalan_numbers() {
        let mut fx = Fixture::default();
        let symbols = [fx.symbol("leaf", 0), fx.symbol("node", 2)];
        let trees = Automaton::universal(&fx.signature, &symbols);
        let totals = members_up_to(&trees, &mut Budget::default()).unwrap();
        assert_eq!(totals[..10], [0.0, 1.0, 1.0, 2.0, 2.0, 4.0, 4.0, 9.0, 9.0, 23.0]);
        assert_eq!([1.0, 2.0, 3.0, 1024.0].map(bits), [0.0, 1.0, 1.5, 10.0]);
    }
}
