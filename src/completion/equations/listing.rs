//! The situations of the equations (Definition 3.12), as a list for a person to choose from.
//!
//! The search for them is the one that applies them. Here it only notes what each side reaches, and
//! the two sides are paired afterwards.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::contexts::{Reached, above};
use super::sides::{Instance, SideId};
use crate::completion::ids::{EquationId, State, States};
use crate::completion::product::Product;
use crate::{Budget, Limit};

/// The two sides of an equation reach two states that have the same right component.
#[derive(Clone)]
pub(crate) struct Situation {
    pub equation: EquationId,
    pub instance: Arc<Instance>,
    pub states: [State; 2],
}

type Sides = [Vec<(State, Instance)>; 2];

/// For an equation and the states of its shared variables: what each side reaches, and how.
#[derive(Default)]
pub(super) struct Listing(IndexMap<(EquationId, States), Sides, FxBuildHasher>);

impl Listing {
    pub(super) fn note(
        &mut self,
        (id, index): SideId,
        theta: &[State],
        state: State,
        instance: Instance,
    ) {
        self.0.entry((id, theta.into())).or_default()[index].push((state, instance));
    }

    /// The situations by equation, with one for each two states that an equation would merge.
    pub(super) fn situations(
        self,
        in_contexts: Vec<Reached>,
        product: &Product,
        budget: &mut Budget,
    ) -> Result<Vec<Situation>, Limit> {
        let mut all = in_contexts;
        for ((equation, _), [lefts, rights]) in self.0 {
            for ((left, instance), (right, other)) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                let mut instance = instance.clone();
                let own =
                    other.theta.iter().filter(|(x, _)| instance.theta.iter().all(|(y, _)| x != y));
                instance.theta.extend(Vec::from_iter(own.copied()));
                let mut reached =
                    |state| above(States::from_elem(product.find(state), 1), product, budget);
                all.push(Reached {
                    equation,
                    instance,
                    states: [reached(*left)?, reached(*right)?],
                });
                budget.hold(all.len())?;
            }
        }
        all.sort_by_key(|reached| reached.equation);
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for Reached { equation, instance, states: [lefts, rights] } in all {
            let instance = Arc::new(instance);
            for (&left, &right) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                budget.tick()?;
                if left != right
                    && product.are_alike(left, right)
                    && product.may_merge(left)
                    && product.may_merge(right)
                    && seen.insert((equation, left.min(right), left.max(right)))
                {
                    found.push(Situation {
                        equation,
                        instance: Arc::clone(&instance),
                        states: [left, right],
                    });
                }
            }
            budget.hold(found.len())?;
        }
        Ok(found)
    }
}
