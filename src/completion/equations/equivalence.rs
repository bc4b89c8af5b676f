//! The split values that are equal modulo E (Definition 2.12), though no situation says so.
//!
//! Definition 3.12 ignores two sides that differ in their right components. With split values that
//! is not enough to reach a fixpoint. So the classes of E are worked out apart from A_IRR, and two
//! values of one class merge if their p agree. Finitely many classes then make finitely many values.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::congruence::Congruence;
use super::sides::Sides;
use crate::completion::ids::{Delta, EquationId, State};
use crate::completion::product::{DeltaOrigin, Product, StateKind};
use crate::id::Id;
use crate::{Budget, Limit};

/// The effort for a congruence closure: this much, and that much more for each value.
const CLOSURE_TICKS: (u64, u64) = (20_000, 256);

#[derive(Clone, Default)]
pub(super) struct Equivalence {
    /// The values that a situation would have merged, but for their right components.
    links: IndexMap<(State, State), EquationId, FxBuildHasher>,
    /// The transitions that build values, among the first `scanned` of the product.
    values: Vec<Delta>,
    scanned: usize,
    /// How many of those there were at the last closure.
    closed: usize,
    /// Whether the classes may differ from those of the last closure.
    changed: bool,
}

impl Equivalence {
    pub(super) fn relate(&mut self, equation: EquationId, one: State, other: State) {
        self.changed |= self.links.insert((one, other), equation).is_none();
    }

    pub(super) fn note_merge(&mut self) {
        self.changed = true;
    }

    /// A new equation is worth a closure, however little has grown.
    pub(super) fn note_equation(&mut self) {
        (self.changed, self.closed) = (true, 0);
    }

    /// Whether a closure is worth its cost. Many values must first have grown by a quarter. Midway
    /// through a step they must have doubled: each round can square them, so the end may be too late.
    pub(super) fn is_due(&mut self, product: &Product, is_midway: bool) -> bool {
        let new = (self.scanned..product.deltas().len()).map(Delta::new);
        let (before, is_value) = (self.values.len(), |&delta: &Delta| {
            product[delta].origin() != DeltaOrigin::Initial
                && product.kind(product[delta].target) == StateKind::Value
        });
        self.values.extend(new.filter(is_value));
        self.scanned = product.deltas().len();
        self.changed |= self.values.len() > before;
        let (now, few) = (self.values.len(), product.tuning().few_values);
        self.changed
            && match is_midway {
                true => now > (few / 4).max(2 * self.closed),
                false => self.closed <= few || 4 * now >= 5 * self.closed,
            }
    }

    /// The values that are equal modulo E and have the same right component, each pair with an
    /// equation that took part.
    pub(super) fn find_alike(
        &mut self,
        product: &Product,
        sides: &Sides,
        budget: &mut Budget,
    ) -> Result<Vec<(EquationId, State, State)>, Limit> {
        budget.spend(self.values.len() + self.links.len())?;
        let (mut congruence, mut classes) =
            (Congruence::new(), IndexMap::<_, _, FxBuildHasher>::default());
        let mut class = |state, congruence: &mut Congruence| {
            *classes.entry(product.find(state)).or_insert_with(|| congruence.fresh())
        };
        let live =
            Vec::from_iter(self.values.iter().copied().filter(|&it| !product[it].is_redundant()));
        for &delta in &live {
            let args = product.args(delta).iter().map(|&arg| class(arg, &mut congruence)).collect();
            let target = class(product[delta].target, &mut congruence);
            congruence.add(product[delta].symbol(), args, target);
        }
        for (&(one, other), &equation) in &self.links {
            let (one, other) = (class(one, &mut congruence), class(other, &mut congruence));
            congruence.join(one, other, equation);
        }
        let ticks = CLOSURE_TICKS.0 + CLOSURE_TICKS.1 * live.len() as u64;
        budget.attempt(ticks, |budget| {
            congruence.close(sides, product.tuning().few_values, budget)
        })?;
        (self.changed, self.closed, self.values) = (false, live.len(), live);
        let mut oldest = FxHashMap::default();
        let alike = classes.iter().filter_map(|(&state, &class)| {
            let twin = *oldest.entry((congruence.find(class), product.p(state))).or_insert(state);
            Some((congruence.cause(class).filter(|_| twin != state)?, twin, state))
        });
        Ok(alike.collect())
    }
}
