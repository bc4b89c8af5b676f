//! The size-change principle (Lee, Jones and Ben-Amram, 2001), with the subterm order.
//!
//! In `f(s(X),Y) ⇒ f(Y,X)`, the first argument becomes a smaller second, and the second stays as the
//! first. So twice round, both are smaller. If that is so of some argument on every cycle, an endless
//! path would take subterms for ever of an argument that terminates.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::pairs::{Dependencies, Dependency, DependencyId, Edge, below_root};
use crate::id::IdVec;
use crate::term::Terms;
use crate::{Budget, Limit};

/// Which argument before has which argument after as a subterm, and whether as a proper one.
type Change = BTreeMap<(usize, usize), bool>;

fn change(Dependency { left, call, .. }: Dependency, terms: &Terms) -> Change {
    let mut change = Change::new();
    for (before, &whole) in terms.args(left).iter().enumerate() {
        let parts = below_root(whole, terms);
        let kept = terms
            .args(call)
            .iter()
            .enumerate()
            .filter(|&(_, it)| *it == whole || parts.contains(it));
        change.extend(kept.map(|(after, &it)| ((before, after), it != whole)));
    }
    change
}

fn compose(first: &Change, second: &Change, into: &mut Change) {
    for (&(before, between), &one) in first {
        for (&(_, after), &other) in second.range((between, 0)..(between + 1, 0)) {
            *into.entry((before, after)).or_default() |= one || other;
        }
    }
}

/// Whether some argument is smaller after some number of rounds.
fn descends(round: &Change, budget: &mut Budget) -> Result<bool, Limit> {
    let (mut all, mut known) = (round.clone(), Change::new());
    while all != known {
        budget.spend(all.len() * round.len())?;
        known = all.clone();
        compose(&known, round, &mut all);
    }
    Ok(all.iter().any(|(&(before, after), &is_smaller)| before == after && is_smaller))
}

impl Dependencies {
    /// The pairs of a cycle on which no argument gets smaller, if there is one.
    pub(crate) fn suspect_cycle(
        &self,
        edges: &[Edge],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Vec<DependencyId>>, Limit> {
        let changes: IdVec<DependencyId, _> =
            self.pairs.as_slice().iter().map(|&pair| change(pair, terms)).collect();
        let successors = self.successors(edges);
        for members in self.cycles(edges, budget)? {
            // An endless path comes back for ever to some pair, and in the end to none before that.
            for (nth, &first) in members.iter().enumerate() {
                let mut paths = IndexMap::<_, Option<usize>, FxBuildHasher>::from_iter([(
                    (first, changes[first].clone()),
                    None,
                )]);
                let mut place = 0;
                while let Some(((last, so_far), _)) =
                    paths.get_index(place).map(|(it, from)| (it.clone(), *from))
                {
                    if successors[last].contains(&first) && !descends(&so_far, budget)? {
                        let places = std::iter::successors(Some(place), |&place| paths[place]);
                        let back = Vec::from_iter(
                            places.filter_map(|place| paths.get_index(place)).map(|it| it.0.0),
                        );
                        return Ok(Some(back.into_iter().rev().collect()));
                    }
                    for &next in successors[last]
                        .iter()
                        .filter(|it| members[nth..].binary_search(it).is_ok())
                    {
                        budget.spend(2 + so_far.len()).and(budget.hold(4 * paths.len()))?;
                        let mut longer = Change::new();
                        compose(&so_far, &changes[next], &mut longer);
                        paths.entry((next, longer)).or_insert(Some(place));
                    }
                    place += 1;
                }
            }
        }
        Ok(None)
    }
}
