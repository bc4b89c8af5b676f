//! The checks that a certificate must pass, in order.

use std::sync::Arc;

use super::certificate::{Certificate, Role};
use super::links::Links;
use super::tables::Tables;
use crate::automaton::{Automaton, StateId};
use crate::kernel::flaw::{Flaw, Halt, first_flaw, require};
use crate::kernel::lazy::{LazyRules, Survey};
use crate::kernel::strategy::{covers, needs_values};
use crate::term::{Strategy, Terms, Trs};
use crate::{Budget, Limit};

impl Certificate {
    /// The first flaw, if the certificate does not hold all that `strategy` reaches from `start`.
    pub(in crate::kernel) fn flaw(
        &self,
        trs: &Trs,
        start: &Automaton,
        strategy: Strategy,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        first_flaw(self.check((trs, trs), start, strategy, terms, budget))
    }

    /// Conversions are those of `laws`, which are the rules themselves unless a claim is checked.
    pub(super) fn check(
        &self,
        (trs, laws): (&Trs, &Trs),
        start: &Automaton,
        strategy: Strategy,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        if self.is_lazy {
            require(self.strategy == strategy, Flaw::Strategy)?;
            if let Some(term) = start.term_outside(&self.automaton, terms, budget)? {
                return Err(Halt::Flaw(Flaw::Start(term)));
            }
            let rules = Arc::new(LazyRules::new(trs, strategy, terms));
            let survey = Survey::new(rules, self.automaton.clone(), &self.tested, budget)?;
            let open = survey.closure(budget)?.open;
            return open.first().map_or(Ok(()), |it| Err(Halt::Flaw(Flaw::Open(it.rule))));
        }
        require(covers(self.strategy, strategy, trs), Flaw::Strategy)?;
        require(!self.is_ordered() || self.orders == trs.restrictions().orders, Flaw::Strategy)?;
        let keeps_order = !trs.rules().any(|(_, rule)| rule.has_extra_variables());
        require(keeps_order || !self.is_staged(), Flaw::Strategy)?;
        self.check_roles()?;
        let initial = match self.initial {
            0 if !needs_values(self.strategy) => &self.automaton,
            _ => &self.automaton.first_transitions(self.initial).shortened(),
        };
        if let Some(term) = start.term_outside(initial, terms, budget)? {
            return Err(Halt::Flaw(Flaw::Start(term)));
        }
        let links = Links::new(self, budget)?;
        let mut tables = Tables::new(self, &links, trs, terms);
        tables.check_conversion(laws, budget)?;
        let moving = tables.moving_states(budget)?;
        if needs_values(self.strategy) {
            tables.check_values(budget)?;
            tables.check_cover(&moving, budget)?;
        }
        tables.check_closure(&moving, budget)
    }

    fn check_roles(&self) -> Result<(), Halt> {
        let runs = |state: StateId| self.roles[state] == Role::Computation;
        for state in self.automaton.states() {
            require(runs(state) || needs_values(self.strategy), Flaw::Role)?;
        }
        for (index, transition) in self.automaton.transitions().iter().enumerate() {
            let builds_value = self.roles[transition.target] == Role::Value
                && index >= self.initial
                && !transition.args.iter().any(|&arg| runs(arg));
            require(runs(transition.target) || builds_value, Flaw::Role)?;
        }
        for &(source, target) in self.automaton.epsilons() {
            let finished = self.roles[source] == Role::Value
                || !runs(source) && self.roles[target] == Role::Pool;
            require(runs(target) || finished, Flaw::Role)?;
        }
        Ok(())
    }
}
