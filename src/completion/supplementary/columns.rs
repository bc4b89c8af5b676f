//! The values of one argument, grouped by what the left sides ask of it.
//!
//! If the only rule for `f` is `f(nil,X) -> …`, the values of its first argument fall into two
//! groups, those that fit `nil` and the rest, and those of its second into one.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::completion::ids::{State, States};
use crate::completion::product::Product;
use crate::completion::rules::{LeftSides, ShapeId, Subpattern};
use crate::{Budget, Limit};

/// A set of values is cut into blocks only if it has fewer runs than this, as each takes several.
const FEW_GAPS: usize = 8;

/// The values of one state, at one moment.
pub(super) struct Column {
    /// Whether the values are so many that sets of them are cut into shared blocks.
    is_long: bool,
    values: States,
    /// The places in `values` of those that fit each subpattern.
    fitting: FxHashMap<Subpattern, Vec<usize>>,
}

/// Some of the values of an argument.
#[derive(Clone)]
pub(super) enum Group {
    Block(Range<usize>),
    Values(States),
}

/// The values chosen for one argument, and the shapes that still fit after them.
pub(super) struct Branch {
    pub position: usize,
    pub group: Group,
    pub shapes: Vec<ShapeId>,
}

impl Column {
    pub(super) fn new(product: &Product, state: State, budget: &mut Budget) -> Result<Self, Limit> {
        let values = product.values(state);
        let mut column = Self {
            is_long: values.len() > product.tuning().many_values,
            values,
            fitting: FxHashMap::default(),
        };
        for (place, &value) in column.values.iter().enumerate() {
            let fitted = product.irr().set(product.p(value));
            budget.spend(fitted.len())?;
            fitted
                .iter()
                .for_each(|&subpattern| column.fitting.entry(subpattern).or_default().push(place));
        }
        Ok(column)
    }

    /// The subpatterns that some value fits.
    pub(super) fn fitted(&self) -> impl ExactSizeIterator<Item = Subpattern> {
        self.fitting.keys().copied()
    }

    pub(super) fn has_fitting(&self, subpattern: Subpattern) -> bool {
        self.fitting.contains_key(&subpattern)
    }

    pub(super) fn whole(&self) -> Group {
        Group::Block(0..self.values.len())
    }

    pub(super) fn values<'a>(&'a self, group: &'a Group) -> &'a [State] {
        match group {
            Group::Block(block) => &self.values[block.clone()],
            Group::Values(values) => values,
        }
    }

    /// Groups the values of one argument by the shapes that they fit, the first group last.
    pub(super) fn branches(
        &self,
        sides: &LeftSides,
        position: usize,
        shapes: &[ShapeId],
        budget: &mut Budget,
    ) -> Result<Vec<Branch>, Limit> {
        let mut by_demand: IndexMap<_, Vec<_>, FxBuildHasher> = IndexMap::default();
        budget.spend(shapes.len() / 2)?;
        shapes.iter().for_each(|&shape| {
            by_demand.entry(sides.shape(shape).args[position]).or_default().push(shape)
        });
        let open = by_demand.swap_remove(&None).unwrap_or_default();
        let mut met: Vec<(usize, usize)> = Vec::new();
        for (demand, subpattern) in by_demand.keys().enumerate() {
            met.extend(
                subpattern
                    .and_then(|subpattern| self.fitting.get(&subpattern))
                    .into_iter()
                    .flatten()
                    .map(|&place| (place, demand)),
            );
        }
        budget.spend(met.len())?;
        met.sort_unstable();
        let mut groups: IndexMap<Vec<usize>, States, FxBuildHasher> = IndexMap::default();
        let (mut gaps, mut next) = (Vec::new(), 0);
        for demands in met.chunk_by(|one, other| one.0 == other.0) {
            let place = demands[0].0;
            groups
                .entry(demands.iter().map(|&(_, demand)| demand).collect())
                .or_default()
                .push(self.values[place]);
            gaps.push(std::mem::replace(&mut next, place + 1)..place);
        }
        gaps.push(next..self.values.len());
        gaps.retain(|gap| !gap.is_empty());
        let rest = match &gaps[..] {
            [only] if only.len() == self.values.len() => vec![Group::Block(only.clone())],
            _ if self.is_long && gaps.len() < FEW_GAPS => {
                gaps.into_iter().flat_map(aligned_blocks).map(Group::Block).collect()
            }
            [] => Vec::new(),
            _ => vec![Group::Values(
                gaps.into_iter().flat_map(|gap| &self.values[gap]).copied().collect(),
            )],
        };
        let shapes_of = |demands: Vec<usize>| {
            demands
                .into_iter()
                .flat_map(|demand| &by_demand[demand])
                .chain(&open)
                .copied()
                .collect()
        };
        let special =
            groups.into_iter().map(|(demands, values)| (Group::Values(values), shapes_of(demands)));
        let mut branches = Vec::new();
        for (group, shapes) in
            special.chain(rest.into_iter().map(|group| (group, open.clone()))).rev()
        {
            budget.spend(Vec::len(&shapes) / 8)?;
            branches.push(Branch { position, group, shapes });
        }
        Ok(branches)
    }
}

/// Cuts a range into the fewest blocks whose lengths are powers of two and divide their starts.
fn aligned_blocks(Range { mut start, end }: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let length = 1 << (end - start).checked_ilog2()?.min(start.trailing_zeros());
        start += length;
        Some(start - length..start)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_aligned_and_cover_their_range() {
        assert_eq!(Vec::from_iter(aligned_blocks(3..13)), [3..4, 4..8, 8..12, 12..13]);
        assert_eq!(aligned_blocks(5..5).count(), 0);
    }
}
