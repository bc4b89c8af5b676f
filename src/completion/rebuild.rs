//! Repairing the index after merges. As in an e-graph, this waits until a batch of them is done.

use std::mem::{discriminant, take};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::list::List;
use super::product::{Delta, DeltaOrigin, Epsilon, Kind, Redundancy, State};
use super::{Completion, EquationId, Values};
use crate::{Budget, Limit};

#[derive(Clone, Default)]
pub(super) struct Repairs {
    /// The classes whose lists may hold the same thing twice.
    pub untidy: IndexSet<State, FxBuildHasher>,
    /// The transitions whose arguments have changed, each with the equation at fault.
    pub unfiled: IndexMap<Delta, EquationId, FxBuildHasher>,
}

impl Completion {
    pub(super) fn rebuild(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let mut done = FxHashSet::default();
        while let Some(state) = self.equations.repairs.untidy.pop() {
            let class = self.product.find(state);
            let work = if done.insert(class) { self.tidy(class) } else { 0 };
            budget.spend(work)?;
        }
        while let Some((delta, equation)) = self.equations.repairs.unfiled.pop() {
            self.refile(delta, equation);
            budget.spend(2)?;
        }
        Ok(())
    }

    /// Drops from the lists of a class what merging has made equal, and gives the work that it took.
    fn tidy(&mut self, class: State) -> usize {
        let mut seen = FxHashSet::default();
        let incoming = Vec::from_iter(self.product.incoming(class));
        for &delta in &incoming {
            // Normalisation tells transitions apart by their origin, so one of each kind stays.
            let data = &self.product.deltas[delta];
            if !seen.insert((
                data.symbol,
                self.product.current_args(delta),
                discriminant(&data.origin),
                self.is_initial(delta),
            )) {
                self.product.deltas[delta].redundancy = Some(Redundancy::Repeated);
            }
        }
        let product = &mut self.product;
        let mut work = incoming.len();
        let data = &mut product.states[class];
        let (mut incoming, mut uses, mut sources, mut targets) = (
            take(&mut data.incoming),
            take(&mut data.uses),
            take(&mut data.sources),
            take(&mut data.targets),
        );
        let mut lists = take(&mut product.lists);
        for list in [&mut incoming, &mut uses] {
            work += lists.retain(list, |delta: Delta| !product.deltas[delta].is_redundant());
        }
        let mut distinct =
            |list: &mut List<Epsilon>, far_end: fn(&super::product::EpsilonData) -> State| {
                let mut ends = FxHashSet::from_iter([class]);
                lists.retain(list, |epsilon| {
                    ends.insert(product.find(far_end(&product.epsilons[epsilon])))
                })
            };
        work += distinct(&mut sources, |epsilon| epsilon.source)
            + distinct(&mut targets, |epsilon| epsilon.target);
        product.lists = lists;
        let data = &mut product.states[class];
        (data.incoming, data.uses, data.sources, data.targets) = (incoming, uses, sources, targets);
        work
    }

    /// Files a transition under its merged arguments. Split values are a congruence, so two with
    /// the same left side merge in turn.
    fn refile(&mut self, delta: Delta, equation: EquationId) {
        let product = &self.product;
        let (data, args) = (&product.deltas[delta], product.current_args(delta));
        if data.is_redundant() {
            return;
        }
        let is_own_value = |delta: Delta| {
            let data = &product.deltas[delta];
            self.values == Values::Split
                && data.origin != DeltaOrigin::Initial
                && product.kind(data.target) == Kind::Value
        };
        let twin = is_own_value(delta).then(|| {
            product.lookup(data.symbol, &args).find(|&twin| twin != delta && is_own_value(twin))
        });
        if let Some(twin) = twin.flatten() {
            self.merge_as_consequence(
                equation,
                self.product.deltas[twin].target,
                self.product.deltas[delta].target,
            );
        }
        self.product.file(delta, &args);
    }
}
