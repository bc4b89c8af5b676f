//! Pools: one state for a set of values. The paper has none.
//!
//! `f({v1,v2,v3},w)` stands for three transitions, and changes no language. Each set has one pool,
//! which never gains another member.

use rustc_hash::FxHashMap;

use super::automaton::Product;
use crate::completion::ids::{State, States};
use crate::{Budget, Limit};

#[derive(Clone, Default)]
pub(crate) struct Pools {
    by_members: FxHashMap<States, State>,
    /// The pool for all the values of some states.
    unions: FxHashMap<States, State>,
}

impl Pools {
    /// The state that stands for the values of all these finished states.
    pub(crate) fn union_of(
        &mut self,
        product: &mut Product,
        mut states: States,
        budget: &mut Budget,
    ) -> Result<State, Limit> {
        states.sort_unstable();
        states.dedup();
        if let [only] = states[..] {
            return Ok(only);
        }
        if let Some(&known) = self.unions.get(&states) {
            return Ok(product.find(known));
        }
        let mut values = States::new();
        for &state in &states {
            let more = product.values(state);
            budget.spend(more.len() / 8)?;
            values.extend(more);
        }
        let pool = self.pool(product, &values, budget)?;
        self.unions.insert(states, pool);
        Ok(pool)
    }

    /// The state that stands for just these values.
    pub(crate) fn pool(
        &mut self,
        product: &mut Product,
        values: &[State],
        budget: &mut Budget,
    ) -> Result<State, Limit> {
        let mut members: States = values.iter().map(|&value| product.find(value)).collect();
        budget.spend(members.len() / 4)?;
        members.sort_unstable();
        members.dedup();
        if let [only] = members[..] {
            return Ok(only);
        }
        if let Some(&known) = self.by_members.get(&members) {
            return Ok(known);
        }
        let pool = product.new_pool_of(&members);
        self.by_members.insert(members, pool);
        Ok(pool)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;

    #[test]
    fn a_set_of_values_has_one_pool_and_a_single_value_needs_none() {
        let (mut b, mut pools) = (Bench::new(""), Pools::default());
        let [x, y, z] = ["x", "y", "z"].map(|name| b.state(name, &[]));
        let mut pool =
            |values: &[State]| pools.pool(&mut b.product, values, &mut b.budget).unwrap();
        let (two, all) = (pool(&[x, y]), pool(&[z, y, x]));
        assert_eq!([pool(&[y, x, y]), pool(&[z, z])], [two, z]);
        assert_eq!(pools.union_of(&mut b.product, [two, z][..].into(), &mut b.budget), Ok(all));
    }
}
