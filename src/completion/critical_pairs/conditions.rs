//! Taking a match of a left side through the conditions of its rule. The paper has none.
//!
//! At `f(v) -> q`, the rule `f(X) -> Y if g(X) -> s(Y)` first has a pair that builds a state for
//! `g(v)`. The match then waits until `s(Y)` matches there, and each way in which it does is a pair
//! that leads `Y` into q. Nothing is kept of a match but what it looked at: when any of that grows,
//! its call is visited again.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::archive::PairRole;
use super::convertibility::apart;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, Epsilon, State, States};
use crate::completion::matching::{Matcher, Overlaps};
use crate::completion::normalisation::{Normaliser, Part};
use crate::completion::product::Product;
use crate::completion::rules::{FlatRule, Label, Pattern, Test};
use crate::id::{Id, IdVec};
use crate::term::{ConditionId, RuleId};
use crate::{Budget, Limit};

/// A match for which a condition does not hold, so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Waiting {
    pub rule: RuleId,
    pub call: Delta,
    pub condition: ConditionId,
    /// The states of the slots that are bound when this condition is tested.
    pub bindings: States,
    /// The states of the condition's subjects.
    pub subjects: States,
}

/// The calls to visit again, by the states that their conditions have looked at.
#[derive(Clone, Default)]
struct Watch {
    calls: FxHashMap<State, Vec<Delta>>,
    entries: FxHashSet<(State, Delta)>,
    /// How many transitions, ε-transitions and merges were there at the last look.
    seen: (usize, usize, usize),
}

#[derive(Clone, Default)]
pub(super) struct Conditions {
    watch: Watch,
    /// For each call that has come to a condition, the matches that wait there.
    waiting: IndexMap<Delta, Vec<Waiting>, FxBuildHasher>,
    /// The states of all subjects so far.
    tested: IndexSet<State, FxBuildHasher>,
    /// For each rule, the last condition that a match has come to.
    furthest: IdVec<RuleId, Option<ConditionId>>,
    matcher: Matcher,
}

/// One call, with the parts of the completion that testing its conditions needs.
pub(super) struct Visit<'a> {
    pub call: Delta,
    pub product: &'a mut Product,
    pub agenda: &'a mut Agenda,
    pub normaliser: &'a Normaliser,
    pub overlaps: &'a mut Overlaps,
}

impl Conditions {
    pub(super) fn waiting(&self) -> impl Iterator<Item = &Waiting> {
        self.waiting.values().flatten()
    }

    pub(super) fn tested(&self) -> impl Iterator<Item = State> {
        self.tested.iter().copied()
    }

    pub(super) fn furthest(&self, rule: RuleId) -> Option<ConditionId> {
        *self.furthest.get(rule)?
    }

    /// Queues the calls whose conditions have looked at a state that has grown since.
    #[inline]
    pub(super) fn queue_stale(&mut self, product: &Product, agenda: &mut Agenda) {
        let now = (product.deltas().len(), product.epsilons().len(), product.merge_count());
        let (deltas, epsilons, merges) = std::mem::replace(&mut self.watch.seen, now);
        if self.waiting.is_empty() {
            return;
        }
        // A merge renames the states that are watched.
        if merges != now.2 {
            return self.waiting.keys().for_each(|&call| agenda.queue_call(call));
        }
        let entered = (epsilons..now.1).map(|e| product.head(Epsilon::new(e)));
        let mut seen = FxHashSet::default();
        for state in (deltas..now.0).map(|delta| product.target(Delta::new(delta))).chain(entered) {
            let calls = self.watch.calls.get(&state).filter(|_| seen.insert(state));
            calls.into_iter().flatten().for_each(|&call| agenda.queue_call(call));
        }
    }

    /// Forgets what waits at a call that is about to be visited again.
    #[inline]
    pub(super) fn forget(&mut self, call: Delta) {
        if !self.waiting.is_empty()
            && let Some(waiting) = self.waiting.get_mut(&call)
        {
            waiting.clear();
        }
    }

    /// Takes a match through the conditions. Gives the role and bindings of each pair it comes to.
    pub(super) fn goals(
        &mut self,
        (rule, flat): (RuleId, &FlatRule),
        bindings: &[State],
        visit: &mut Visit,
        budget: &mut Budget,
    ) -> Result<Vec<(PairRole, States)>, Limit> {
        let (mut goals, mut matches) = (Vec::new(), vec![States::from(bindings)]);
        for (id, condition) in flat.conditions() {
            let mut passed: IndexSet<States, FxBuildHasher> = IndexSet::default();
            for mut bindings in matches {
                visit.product.pace(goals.len() + passed.len(), budget)?;
                let furthest = self.furthest.entry(rule);
                *furthest = Some(id).max(*furthest);
                if !pad(&mut bindings, condition.slots, visit.product) {
                    goals.push((PairRole::AnyTerm, bindings));
                    continue;
                }
                let Some(subjects) = subjects((rule, flat), id, &bindings, visit, budget)? else {
                    goals.push((PairRole::Condition(id), bindings));
                    continue;
                };
                self.tested.extend(subjects.iter().copied());
                visit.product.wake(subjects.clone(), visit.agenda);
                let found = self.test(&condition.test, &subjects, &bindings, visit, budget)?;
                let (call, waiting) = (visit.call, self.waiting.entry(visit.call).or_default());
                if found.is_empty() {
                    waiting.push(Waiting { rule, call, condition: id, bindings, subjects });
                }
                passed.extend(found);
            }
            matches = passed.into_iter().collect();
        }
        for mut bindings in matches {
            let is_bound = pad(&mut bindings, flat.slot_count(), visit.product);
            goals.push((if is_bound { PairRole::RightSide } else { PairRole::AnyTerm }, bindings));
        }
        Ok(goals)
    }

    /// The bindings under which a condition may hold.
    fn test(
        &mut self,
        test: &Test,
        subjects: &[State],
        bindings: &[State],
        visit: &mut Visit,
        budget: &mut Budget,
    ) -> Result<Vec<States>, Limit> {
        let (product, mut found, mut inspected) = (&*visit.product, Vec::new(), Vec::new());
        let mut failed = None;
        let runs = match test {
            Test::Matches(pattern) => {
                self.runs(pattern, subjects[0], &mut inspected, product, budget)?
            }
            Test::Meet | Test::Convert(_) => Vec::new(),
        };
        let mut meet = |pair, inspected: &mut Vec<State>, budget: &mut Budget| {
            let Some(states) = visit.overlaps.apart(product, pair, budget)? else {
                return Ok(true);
            };
            if failed.as_ref().is_none_or(|last| !Arc::ptr_eq(last, &states)) {
                inspected.extend(failed.insert(states).iter());
            }
            Ok::<_, Limit>(false)
        };
        match test {
            Test::Matches(pattern) => {
                'runs: for states in runs {
                    let mut bound = States::from(bindings);
                    for (node, slot) in pattern.variables() {
                        match bound.get(slot.index()) {
                            None => bound.push(states[node]),
                            Some(&first)
                                if meet((first, states[node]), &mut inspected, budget)? => {}
                            Some(_) => continue 'runs,
                        }
                    }
                    found.push(bound);
                }
            }
            Test::Meet => {
                let meets = meet((subjects[0], subjects[1]), &mut inspected, budget)?;
                found.extend(meets.then(|| bindings.into()));
            }
            Test::Convert(sides) => match apart(product, sides, bindings, budget)? {
                Some(states) => inspected = states,
                None => found.push(bindings.into()),
            },
        }
        budget.spend(inspected.len() / 8)?;
        for state in inspected {
            if self.watch.entries.insert((state, visit.call)) {
                self.watch.calls.entry(state).or_default().push(visit.call);
            }
        }
        budget.hold(self.watch.entries.len() / 8)?;
        Ok(found)
    }

    /// The state at each node, for each run of a pattern into a state. Any term counts, value or not.
    fn runs(
        &mut self,
        pattern: &Pattern,
        state: State,
        inspected: &mut Vec<State>,
        product: &Product,
        budget: &mut Budget,
    ) -> Result<Vec<States>, Limit> {
        if let Label::Variable(_) = pattern.nodes[0].label {
            return Ok(vec![States::from_elem(state, 1)]);
        }
        let roots = self.matcher.readers((product, None), state, &pattern.nodes[0], budget)?;
        inspected.extend(self.matcher.inspected());
        let mut runs = Vec::new();
        for root in roots.into_iter().filter(|&root| !product.is_shared_instance(root)) {
            self.matcher.search((product, None), pattern, root, budget)?;
            inspected.extend(self.matcher.inspected());
            runs.extend(self.matcher.matches().map(|(states, _)| States::from(states)));
            budget.hold(runs.len())?;
        }
        Ok(runs)
    }
}

/// Binds the slots that are left to the state of all terms. Gives false if there is none yet.
fn pad(bindings: &mut States, slots: usize, product: &Product) -> bool {
    if bindings.len() < slots {
        let Some(universe) = product.universe() else { return false };
        bindings.resize(slots, universe);
    }
    true
}

/// The states of the subjects of a condition, if they have all been built.
pub(super) fn subjects(
    (rule, flat): (RuleId, &FlatRule),
    condition: ConditionId,
    bindings: &[State],
    visit: &mut Visit,
    budget: &mut Budget,
) -> Result<Option<States>, Limit> {
    let mut states = States::new();
    for part in Part::subjects(rule, flat, condition) {
        let Some(state) = visit.normaliser.built(visit.product, part, bindings, budget)? else {
            return Ok(None);
        };
        states.push(state);
    }
    Ok(Some(states))
}
