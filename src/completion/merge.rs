//! Merging states: E-transitions both ways, kept as a union-find.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::mem::take;

use super::agenda::Task;
use super::product::{Epsilon, EpsilonData, EpsilonOrigin, Kind, State};
use super::{Completion, EquationId, Values};
use crate::{Budget, Limit};

#[derive(Clone, Copy)]
pub(super) struct Merge {
    equation: EquationId,
    one: State,
    other: State,
    /// Whether a side of the equation reaches these states, as opposed to a mere consequence.
    reached: bool,
}

impl Completion {
    /// The two sides of an equation reach these states: they merge if their right components agree.
    pub(super) fn equate(&mut self, equation: EquationId, one: State, other: State) {
        if self.product.are_alike(one, other) {
            let class = self.product.find(one);
            if class != self.product.find(other) || !self.equations.absorbing.contains_key(&class) {
                self.equations.merges.push_back(Merge { equation, one, other, reached: true });
            }
        } else if self.values == Values::Split
            && (self.product.kind(one), self.product.kind(other)) == (Kind::Value, Kind::Value)
        {
            self.equations.kinship.relate(equation, one, other);
        }
    }

    pub(super) fn merge_as_consequence(&mut self, equation: EquationId, one: State, other: State) {
        self.equations.merges.push_back(Merge { equation, one, other, reached: false });
    }

    /// Merges along an ε-transition if a side of an equation reaches its source.
    pub(super) fn absorb(&mut self, epsilon: Epsilon) {
        let EpsilonData { source, target, .. } = self.product.epsilons[epsilon];
        if !self.equations.absorbing.is_empty()
            && let Some(&equation) = self.equations.absorbing.get(&self.product.find(source))
        {
            self.equate(equation, source, target);
        }
    }

    /// Performs the merges that are due, for one equation or for all.
    pub(super) fn run_merges(
        &mut self,
        only: Option<EquationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        loop {
            self.merge_batch(only, budget)?;
            if self.equations.repairs.untidy.is_empty() && self.equations.repairs.unfiled.is_empty()
            {
                return Ok(());
            }
            self.rebuild(budget)?;
        }
    }

    fn merge_batch(&mut self, only: Option<EquationId>, budget: &mut Budget) -> Result<(), Limit> {
        let mut skipped = 0;
        while skipped < self.equations.merges.len() {
            budget.tick()?;
            let Some(merge @ Merge { equation, one, other, reached }) =
                self.equations.merges.pop_front()
            else {
                break;
            };
            if only.is_some_and(|only| only != equation) {
                self.equations.merges.push_back(merge);
                skipped += 1;
                continue;
            }
            skipped = 0;
            if reached {
                self.start_absorbing(one, equation);
                self.start_absorbing(other, equation);
            }
            if self.product.find(one) != self.product.find(other) {
                self.product.epsilons.push(EpsilonData {
                    source: one,
                    target: other,
                    origin: EpsilonOrigin::Equation(equation),
                });
                budget.spend(self.join(one, other, equation))?;
            }
        }
        Ok(())
    }

    fn start_absorbing(&mut self, state: State, equation: EquationId) {
        let state = self.product.find(state);
        if let Entry::Vacant(entry) = self.equations.absorbing.entry(state) {
            entry.insert(equation);
            let targets: Vec<_> =
                self.product.lists.iter(self.product.states[state].targets).collect();
            targets.into_iter().for_each(|epsilon| self.absorb(epsilon));
        }
    }

    /// Joins the classes of two states, and gives the work that it took.
    pub(super) fn join(&mut self, one: State, other: State, equation: EquationId) -> usize {
        let (a, b) = (self.product.find(one), self.product.find(other));
        if a == b {
            return 0;
        }
        // Union by rank keeps paths short. Between equals, the older state names the class.
        let standing = |state: State| (Reverse(self.product.states[state].rank), state);
        let (kept, gone) = if standing(a) < standing(b) { (a, b) } else { (b, a) };
        for (from, to) in [(kept, gone), (gone, kept)] {
            if let Some(&equation) = self.equations.absorbing.get(&from) {
                self.start_absorbing(to, equation);
            }
            self.share_with(from, to);
        }
        let moved: Vec<_> = self.product.uses(gone).collect();
        if !moved.is_empty() {
            self.product.make_hub(kept, self.product.deltas.next_id());
        }
        let values: Vec<_> =
            self.product.sources(gone).filter(|&s| self.product.kind(s) == Kind::Value).collect();
        self.union(kept, gone);
        if self.product.kind(kept) == Kind::Running {
            for value in values {
                match *self
                    .value_states
                    .entry((kept, self.product.states[value].p))
                    .or_insert(value)
                {
                    twin if twin == value => {}
                    twin => self.merge_as_consequence(equation, twin, value),
                }
            }
        }
        let repairs = &mut self.equations.repairs;
        repairs
            .untidy
            .extend(moved.iter().map(|&delta| self.product.deltas[delta].target).chain([kept]));
        repairs.unfiled.extend(moved.iter().map(|&delta| (delta, equation)));
        self.equations.kinship.note_merge();
        moved.len()
    }

    /// Lets what depends on `to` see what `from` brings along.
    fn share_with(&mut self, from: State, to: State) {
        if self.product.kind(to) != Kind::Running {
            return;
        }
        if self.product.states[from].awake {
            self.wake(to);
        }
        if self.product.states[from].reducible {
            self.mark_reducible(to);
        }
        let is_new =
            |&value: &State| !self.value_states.contains_key(&(to, self.product.states[value].p));
        let product = &self.product;
        // A value that `to` has but is yet to deliver reaches all the uses of the class then.
        if product.values(from).iter().any(is_new) {
            let uses: Vec<_> = product.uses(to).collect();
            self.agenda
                .tasks
                .extend(product.lists.iter(product.states[to].targets).map(Task::Forward));
            uses.into_iter().for_each(|delta| self.reactivate(delta));
        }
    }

    fn union(&mut self, kept: State, gone: State) {
        let product = &mut self.product;
        let gains_value = product.has_value(kept) != product.has_value(gone);
        let old = &mut product.states[gone];
        let rank = old.rank;
        let (incoming, uses, values) =
            (take(&mut old.incoming), take(&mut old.uses), take(&mut old.values));
        let (sources, targets, inspected) =
            (take(&mut old.sources), take(&mut old.targets), old.inspected);
        let class = &mut product.states[kept];
        class.inspected |= inspected;
        class.rank = class.rank.max(rank + 1);
        product.lists.append(&mut class.incoming, incoming);
        product.lists.append(&mut class.uses, uses);
        product.lists.append(&mut class.values, values);
        product.lists.append(&mut class.sources, sources);
        product.lists.append(&mut class.targets, targets);
        product.set_parent(gone, kept);
        product.grow(kept);
        if gains_value {
            self.pass_turn(kept);
        }
    }
}
