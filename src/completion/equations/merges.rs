//! Applying an equation (Definition 3.13): E-transitions both ways, kept as a union-find.
//!
//! One merge leads to others. When the computations q1 and q2 merge, so do ⟨q1,p⟩ and ⟨q2,p⟩, which
//! are the definition's supplementary transitions. As in an e-graph, the index is repaired only
//! after a whole batch.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::equivalence::Equivalence;
use super::sides::{Instance, Sides};
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, Epsilon, EquationId, State};
use crate::completion::product::{DeltaOrigin, EpsilonData, EpsilonOrigin, Product, StateKind};
use crate::id::Id;
use crate::{Budget, Limit};

/// Why two states merge: an equation, and its instance if the automaton is small enough to be read.
#[derive(Clone)]
pub(crate) struct Cause {
    pub equation: EquationId,
    pub instance: Option<Arc<Instance>>,
}

#[derive(Clone)]
struct Merge {
    cause: Cause,
    one: State,
    other: State,
    /// Whether a side of the equation reaches these states, as opposed to a mere consequence.
    reached: bool,
}

impl Merge {
    fn consequence(equation: EquationId, one: State, other: State) -> Self {
        Self { cause: Cause { equation, instance: None }, one, other, reached: false }
    }
}

/// The merges that are due. Only states with the same right component ever merge (Lemma 3.14).
#[derive(Clone, Default)]
pub(super) struct Merges {
    due: VecDeque<Merge>,
    /// States that a side reaches. So does all that their ε-transitions lead to, now or later.
    absorbing: FxHashMap<State, Cause>,
    /// The instance behind each E-transition that has one.
    instances: FxHashMap<Epsilon, Arc<Instance>>,
    /// How many of the product's ε-transitions `catch_up` has tested for an absorbing source.
    followed: usize,
    pub equivalence: Equivalence,
    /// The classes whose lists may hold the same thing twice.
    untidy: IndexSet<State, FxBuildHasher>,
    /// The transitions whose arguments have merged, each with the equation that merged them.
    unfiled: IndexMap<Delta, EquationId, FxBuildHasher>,
}

impl Merges {
    pub(super) fn due_count(&self) -> usize {
        self.due.len()
    }

    /// The two sides of an equation reach these states: they merge if their right components agree.
    pub(super) fn equate(&mut self, product: &Product, cause: &Cause, one: State, other: State) {
        if product.are_alike(one, other) {
            let class = product.find(one);
            if class != product.find(other) || !self.absorbing.contains_key(&class) {
                self.due.push_back(Merge { cause: cause.clone(), one, other, reached: true });
            }
        } else if product.policy().equates_values_only()
            && (product.kind(one), product.kind(other)) == (StateKind::Value, StateKind::Value)
        {
            self.equivalence.relate(cause.equation, one, other);
        }
    }

    /// Follows the ε-transitions that are new. This must come before any other work here.
    #[inline]
    pub(super) fn catch_up(&mut self, product: &Product) {
        let new = self.followed..product.epsilons().len();
        self.followed = new.end;
        if !self.absorbing.is_empty() {
            for epsilon in new.map(Epsilon::new) {
                if !matches!(product.epsilon(epsilon).origin, EpsilonOrigin::Equation(_)) {
                    self.absorb(product, epsilon);
                }
            }
        }
    }

    /// Queues the merges of equivalent values, and says whether there are any.
    pub(super) fn queue_equivalent(
        &mut self,
        product: &Product,
        sides: &Sides,
        is_midway: bool,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if !product.policy().equates_values_only() || !self.equivalence.is_due(product, is_midway) {
            return Ok(false);
        }
        let alike = self.equivalence.find_alike(product, sides, budget)?.into_iter();
        self.due
            .extend(alike.map(|(equation, one, other)| Merge::consequence(equation, one, other)));
        Ok(!self.due.is_empty())
    }

    /// Merges two states, and those that must follow. All else that is due goes on waiting.
    pub(super) fn run_one(
        &mut self,
        cause: Cause,
        [one, other]: [State; 2],
        product: &mut Product,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (only, merge) = (cause.equation, Merge { cause, one, other, reached: false });
        let mut waiting = std::mem::replace(&mut self.due, [merge].into());
        let outcome = self.run(product, agenda, Some(only), budget);
        self.due.append(&mut waiting);
        outcome
    }

    pub(super) fn instance(&self, merge: Epsilon) -> Option<&Arc<Instance>> {
        self.instances.get(&merge)
    }

    /// Performs the merges that are due, for one equation or for all.
    pub(super) fn run(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        only: Option<EquationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        loop {
            self.run_batch(product, agenda, only, budget)?;
            if self.untidy.is_empty() && self.unfiled.is_empty() {
                return Ok(());
            }
            self.rebuild(product, budget)?;
        }
    }

    /// Joins the classes that the E-transitions of a restored product link.
    pub(super) fn restore(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for epsilon in product.epsilons() {
            let EpsilonData { source, target, origin } = product.epsilon(epsilon);
            if let EpsilonOrigin::Equation(equation) = origin {
                budget.spend(self.join(product, agenda, source, target, equation))?;
            }
        }
        self.rebuild(product, budget)
    }

    fn run_batch(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        only: Option<EquationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut skipped = 0;
        while skipped < self.due.len() {
            budget.tick()?;
            let Some(merge) = self.due.pop_front() else { break };
            let equation = merge.cause.equation;
            if only.is_some_and(|only| only != equation) {
                self.due.push_back(merge);
                skipped += 1;
                continue;
            }
            skipped = 0;
            let Merge { cause, one, other, reached } = merge;
            if reached {
                self.start_absorbing(product, one, &cause);
                self.start_absorbing(product, other, &cause);
            }
            if product.find(one) != product.find(other) {
                let epsilon = Epsilon::new(product.epsilons().len());
                self.instances.extend(cause.instance.map(|instance| (epsilon, instance)));
                product.record_merge(one, other, equation);
                budget.spend(self.join(product, agenda, one, other, equation))?;
            }
        }
        Ok(())
    }

    /// Merges along an ε-transition if a side of an equation reaches its source.
    fn absorb(&mut self, product: &Product, epsilon: Epsilon) {
        let EpsilonData { source, target, .. } = product.epsilon(epsilon);
        if let Some(cause) = self.absorbing.get(&product.find(source)).cloned() {
            self.equate(product, &cause, source, target);
        }
    }

    fn start_absorbing(&mut self, product: &Product, state: State, cause: &Cause) {
        let state = product.find(state);
        if let Entry::Vacant(entry) = self.absorbing.entry(state) {
            entry.insert(cause.clone());
            let mut targets = product.walk_targets(state);
            while let Some(epsilon) = product.next(&mut targets) {
                self.absorb(product, epsilon);
            }
        }
    }

    /// Joins the classes of two states, and gives the work that it took.
    fn join(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        one: State,
        other: State,
        equation: EquationId,
    ) -> usize {
        let (kept, gone) = product.by_precedence(product.find(one), product.find(other));
        if kept == gone {
            return 0;
        }
        for (from, to) in [(kept, gone), (gone, kept)] {
            if let Some(cause) = self.absorbing.get(&from).cloned() {
                self.start_absorbing(product, to, &cause);
            }
        }
        let merged = product.merge(kept, gone, agenda);
        let twins = merged.twins.into_iter();
        self.due.extend(twins.map(|(one, other)| Merge::consequence(equation, one, other)));
        self.untidy.extend(merged.moved.iter().map(|&delta| product[delta].target).chain([kept]));
        self.unfiled.extend(merged.moved.iter().map(|&delta| (delta, equation)));
        self.equivalence.note_merge();
        merged.moved.len()
    }

    /// Repairs the lists and the index of the product.
    fn rebuild(&mut self, product: &mut Product, budget: &mut Budget) -> Result<(), Limit> {
        let mut done = FxHashSet::default();
        while let Some(state) = self.untidy.pop() {
            let class = product.find(state);
            budget.spend(if done.insert(class) { product.tidy(class) } else { 0 })?;
        }
        while let Some((delta, equation)) = self.unfiled.pop() {
            self.refile(product, delta, equation);
            budget.spend(2)?;
        }
        Ok(())
    }

    /// Files a transition under its merged arguments. Split values are a congruence, so two with
    /// the same left side merge in turn.
    fn refile(&mut self, product: &mut Product, delta: Delta, equation: EquationId) {
        let (data, args) = (&product[delta], product.current_args(delta));
        if data.is_redundant() {
            return;
        }
        let is_own_value = |delta: Delta| {
            let data = &product[delta];
            data.origin() != DeltaOrigin::Initial && product.kind(data.target) == StateKind::Value
        };
        if product.policy().equates_values_only()
            && is_own_value(delta)
            && let Some(twin) = product
                .lookup(data.symbol(), &args)
                .find(|&twin| twin != delta && is_own_value(twin))
        {
            self.due.push_back(Merge::consequence(equation, product[twin].target, data.target));
        }
        product.refile(delta, &args);
    }
}
