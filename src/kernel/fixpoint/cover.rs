//! Values are normal forms, and every normal form of a computation is one of its values.

use rustc_hash::FxHashSet;

use super::certificate::Role;
use super::tables::{Among, States, Tables};
use crate::automaton::{StateId, Transition, TransitionId};
use crate::choices::{count_choices, for_each_choice};
use crate::id::IdVec;
use crate::kernel::flaw::{Flaw, Halt, require};
use crate::term::TermId;
use crate::{Budget, Limit};

/// What can account for a symbol over values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Excuse {
    /// The left side that is sure to make it a redex.
    Redex(TermId),
    /// The transition that builds it as a value.
    Built(TransitionId),
}

impl Tables<'_> {
    pub(super) fn check_values(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        for (id, transition) in self.certificate.automaton.transitions.iter() {
            if self.role(transition.target) != Role::Value {
                continue;
            }
            for &rule in self.trs.rules_for(transition.symbol) {
                let left = self.trs.rule(rule).left();
                if self.matches(left, id, &FxHashSet::default(), usize::MAX, budget)?
                    != Some(Vec::new())
                {
                    require(!self.trs.rule(rule).has_regular_redexes(), Flaw::Reducible(rule))?;
                    self.maybe_redexes.insert(id);
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_cover(
        &mut self,
        moving: &IdVec<StateId, bool>,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let automaton = &self.certificate.automaton;
        for &(source, target) in automaton.epsilons() {
            // Values are checked over the members of pools, and a condition may run into any value.
            let must_cover = moving[target] || self.role(target) == Role::Pool;
            if must_cover && self.role(source) != Role::Value {
                // By the roles, neither end is a value.
                let [ours, theirs] = [source, target].map(|state| self.links.values_into(state));
                budget.spend(ours.len() + theirs.len())?;
                for &value in ours {
                    let covered = theirs.binary_search(&value).is_ok()
                        || theirs.iter().any(|&member| self.links.has_epsilon(value, member));
                    require(covered, Flaw::Uncovered)?;
                }
            }
        }
        let has_pools = self.certificate.roles.as_slice().contains(&Role::Pool);
        for transition in automaton.transitions() {
            if !moving[transition.target] || self.role(transition.target) != Role::Computation {
                continue;
            }
            budget.tick()?;
            if self.is_directly_covered(transition) {
                continue;
            }
            let values: Vec<States> =
                transition.args.iter().map(|&arg| self.members(arg)).collect();
            budget.spend(values.iter().map(States::len).sum())?;
            if has_pools && count_choices(&values) > 1 {
                require(self.covers(transition, &values, budget)?, Flaw::Uncovered)?;
                continue;
            }
            for_each_choice(&values, |choice| {
                budget.tick()?;
                let mut built = self.links.with_left_side(transition.symbol, choice);
                let covered = built
                    .any(|id| self.is_member(self.transition(id).target, transition.target))
                    || self.covers(
                        transition,
                        &Vec::from_iter(choice.chunks(1).map(States::from)),
                        budget,
                    )?;
                require(covered, Flaw::Uncovered)
            })?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn is_member(&self, value: StateId, state: StateId) -> bool {
        self.role(value) == Role::Value && (value == state || self.links.has_epsilon(value, state))
    }

    /// Whether every choice of values is a redex, or is built in a member of the target.
    fn covers(
        &mut self,
        transition: &Transition,
        values: &[States],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let rules = self.trs.rules_for(transition.symbol).iter().map(|&rule| self.trs.rule(rule));
        let mut excuses: Vec<_> = rules
            .filter(|rule| rule.has_regular_redexes())
            .map(|rule| Excuse::Redex(rule.left()))
            .collect();
        if count_choices(values) == 0 || self.all_excused(&excuses, values, budget)? {
            return Ok(true);
        }
        for member in self.members(transition.target) {
            budget.spend(self.links.incoming.of(member).len())?;
            let built = self
                .links
                .incoming
                .of(member)
                .iter()
                .filter(|&&id| self.transition(id).symbol == transition.symbol);
            excuses.extend(built.map(|&id| Excuse::Built(id)));
        }
        self.all_excused(&excuses, values, budget)
    }

    /// Splits the choices argument by argument, as far as the excuses tell them apart.
    fn all_excused(
        &mut self,
        excuses: &[Excuse],
        values: &[States],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut pending = vec![(0, excuses.to_vec())];
        let mut seen = FxHashSet::default();
        while let Some((position, excuses)) = pending.pop() {
            if excuses.is_empty() {
                return Ok(false);
            }
            let Some(choices) = values.get(position) else { continue };
            let asks_no_more = |excuse: &Excuse| match *excuse {
                Excuse::Redex(left) => self.terms.args(left)[position..]
                    .iter()
                    .all(|&arg| self.terms.symbol(arg).is_none()),
                Excuse::Built(_) => false,
            };
            if excuses.iter().any(asks_no_more) {
                continue;
            }
            for &value in choices {
                let mut fitting = Vec::new();
                for &excuse in &excuses {
                    budget.tick()?;
                    let fits = match excuse {
                        Excuse::Redex(left) => {
                            self.always_matches(self.terms.args(left)[position], value, budget)?
                        }
                        Excuse::Built(id) => {
                            self.is_member(value, self.transition(id).args[position])
                        }
                    };
                    fitting.extend(fits.then_some(excuse));
                }
                if seen.insert((position, fitting.clone())) {
                    pending.push((position + 1, fitting));
                }
            }
            budget.hold(seen.len())?;
        }
        Ok(true)
    }

    /// Whether every term of a value is an instance of a linear pattern.
    fn always_matches(
        &mut self,
        pattern: TermId,
        value: StateId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Some(root) = self.terms.symbol(pattern) else { return Ok(true) };
        if self
            .links
            .incoming
            .of(value)
            .first()
            .is_some_and(|&id| self.transition(id).symbol != root)
        {
            return Ok(false);
        }
        if let Some(&known) = self.always_match.get(&(pattern, value)) {
            return Ok(known);
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![(pattern, value)];
        let mut holds = true;
        while holds && let Some((pattern, state)) = pending.pop() {
            let Some(symbol) = self.terms.symbol(pattern) else { continue };
            let readers = self.readers(state, Among::Values, budget)?;
            holds = self.reading(&readers, symbol).len() == readers.len();
            for &id in readers.iter().filter(|_| holds) {
                budget.tick()?;
                let below = self
                    .terms
                    .args(pattern)
                    .iter()
                    .copied()
                    .zip(self.transition(id).args.iter().copied());
                pending.extend(below.filter(|&pair| seen.insert(pair)));
            }
        }
        self.always_match.insert((pattern, value), holds);
        Ok(holds)
    }
}
