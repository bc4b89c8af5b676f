//! Supplementary transitions over pools of values, where one for each choice would be too many.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Completion;
use super::irr::{Meaning, ShapeId};
use super::product::{Delta, DeltaOrigin, EpsilonOrigin, State, States};
use crate::{Budget, Limit};

/// The values chosen for one argument, and the shapes that still fit after them.
struct Branch {
    position: usize,
    values: States,
    shapes: Vec<ShapeId>,
}

impl Completion {
    /// Splits each argument only as far as the left sides that can still match tell its values
    /// apart. All the redexes share one transition, over the whole of each argument.
    pub(super) fn instantiate_factored(
        &mut self,
        lifted: Delta,
        values: &[States],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let program = Arc::clone(&self.program);
        let symbol = self.product.deltas[lifted].symbol;
        let mut has_redex = false;
        let mut chosen: Vec<States> = Vec::new();
        let mut pending = self.branches(0, &values[0], program.sides.shapes_of(symbol), budget)?;
        while let Some(Branch { position, values: group, shapes }) = pending.pop() {
            self.pace(budget)?;
            chosen.truncate(position);
            chosen.push(group);
            let is_redex = shapes.iter().map(|&shape| program.sides.shape(shape)).any(|shape| {
                matches!(shape.meaning, Meaning::Rule { linear: true, .. })
                    && shape.args[position + 1..].iter().all(Option::is_none)
            });
            if is_redex {
                has_redex = true;
            } else if let Some(next) = values.get(position + 1) {
                pending.extend(self.branches(position + 1, next, &shapes, budget)?);
            } else {
                // Any one choice from the groups fits the same shapes as all the others.
                let sample: States = chosen.iter().map(|group| group[0]).collect();
                let (p, doubtful) = self.classify(symbol, &sample, budget)?;
                let args = self.pools_of(&chosen, budget)?;
                self.add_instance(lifted, &args, p, doubtful);
                has_redex |= doubtful;
            }
        }
        if has_redex {
            let args = self.pools_of(values, budget)?;
            let call = self.ensure_delta(
                symbol,
                &args,
                self.product.target(lifted),
                DeltaOrigin::Supplementary(lifted),
            );
            self.mark_call(call);
        }
        Ok(())
    }

    /// Groups the values of one argument by the shapes that they fit, the first group last.
    fn branches(
        &self,
        position: usize,
        values: &[State],
        shapes: &[ShapeId],
        budget: &mut Budget,
    ) -> Result<Vec<Branch>, Limit> {
        let demand = |shape: ShapeId| self.program.sides.shape(shape).args[position];
        let mut by_demand: IndexMap<_, Vec<_>, FxBuildHasher> = IndexMap::default();
        budget.spend(shapes.len() / 4)?;
        shapes.iter().for_each(|&shape| by_demand.entry(demand(shape)).or_default().push(shape));
        let mut groups: IndexMap<Vec<usize>, States, FxBuildHasher> = IndexMap::default();
        for &value in values {
            let fitted = self.irr.set(self.product.states[value].p);
            budget.spend(fitted.len())?;
            let met =
                fitted.iter().filter_map(|&subpattern| by_demand.get_index_of(&Some(subpattern)));
            groups
                .entry(met.chain(by_demand.get_index_of(&None)).collect())
                .or_default()
                .push(value);
        }
        let mut branches = Vec::new();
        for (met, values) in groups.into_iter().rev() {
            let shapes: Vec<_> =
                met.into_iter().flat_map(|index| &by_demand[index]).copied().collect();
            budget.spend(shapes.len() / 16)?;
            branches.push(Branch { position, values, shapes });
        }
        Ok(branches)
    }

    fn pools_of(&mut self, groups: &[States], budget: &mut Budget) -> Result<States, Limit> {
        budget.spend(groups.iter().map(|group| group.len()).sum::<usize>() / 8)?;
        Ok(groups.iter().map(|group| self.pool(group)).collect())
    }

    /// The state that stands for just these values. It never gains another.
    fn pool(&mut self, values: &States) -> State {
        if let [value] = values[..] {
            return value;
        }
        let mut members = values.clone();
        members.sort_unstable();
        if let Some(&pool) = self.pools.get(&members) {
            return pool;
        }
        let pool = self.new_pool();
        for &value in &members {
            self.product.add_epsilon(value, pool, EpsilonOrigin::Member);
            self.product.lists.push(&mut self.product.states[pool].values, value);
        }
        self.pools.insert(members, pool);
        pool
    }
}
