//! The values that are equal modulo E (Definition 2.12), but could not merge.
//!
//! Definition 3.12 ignores two sides that differ in their right components. With split values that
//! is not enough to reach a fixpoint, so the link is remembered: if v1 = v2 and v2 = v3, then v1 and
//! v3 merge when their p agree, whatever that of v2 is.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::completion::ids::{EquationId, State};
use crate::completion::product::{StateKind, Store};
use crate::{Budget, Limit};

#[derive(Clone, Default)]
pub(super) struct Equivalence {
    links: IndexMap<(State, State), EquationId, FxBuildHasher>,
    /// Whether the classes may differ from when they were last gone through.
    changed: bool,
}

impl Equivalence {
    pub(super) fn relate(&mut self, equation: EquationId, one: State, other: State) {
        self.changed |= self.links.insert((one, other), equation).is_none();
    }

    pub(super) fn note_merge(&mut self) {
        self.changed = !self.links.is_empty();
    }

    pub(super) fn has_changed(&self) -> bool {
        self.changed
    }

    /// Calls `merge` with the equivalent values that have the same right component.
    pub(super) fn find_alike(
        &mut self,
        product: &Store,
        budget: &mut Budget,
        mut merge: impl FnMut(EquationId, State, State),
    ) -> Result<(), Limit> {
        budget.spend(self.links.len())?;
        let mut neighbours: IndexMap<State, Vec<_>, FxBuildHasher> = IndexMap::default();
        for (&(one, other), &equation) in &self.links {
            let (one, other) = (product.find(one), product.find(other));
            neighbours.entry(one).or_default().push((other, equation));
            neighbours.entry(other).or_default().push((one, equation));
        }
        let mut seen = FxHashSet::default();
        for (&first, links) in &neighbours {
            let mut with_p = FxHashMap::default();
            let mut pending = vec![(first, links[0].1)];
            while let Some((state, equation)) = pending.pop() {
                if seen.insert(state) {
                    debug_assert_eq!(product.kind(state), StateKind::Value);
                    pending.extend(&neighbours[&state]);
                    match *with_p.entry(product.p(state)).or_insert(state) {
                        twin if twin == state => {}
                        twin => merge(equation, twin, state),
                    }
                }
            }
        }
        self.changed = false;
        Ok(())
    }
}
