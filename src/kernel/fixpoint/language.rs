//! The terms that a certificate stands for.

use std::borrow::Cow;

use super::certificate::{Certificate, Role};
use crate::automaton::{Automaton, StateId};
use crate::id::IdVec;
use crate::{Budget, Limit};

impl Certificate {
    /// The terms that the certificate does not rule out.
    pub(crate) fn language(&self, budget: &mut Budget) -> Result<Cow<'_, Automaton>, Limit> {
        Ok(if self.is_staged() {
            Cow::Owned(self.in_order(budget)?)
        } else {
            Cow::Borrowed(&self.automaton)
        })
    }

    /// The automaton in which one argument runs, those before it are values, and those after it
    /// are as they were written.
    pub(super) fn in_order(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        let source = &self.automaton;
        let mut result = Automaton::with_states(self.roles.len()).with_finals(source.finals());
        let mut copy = |(state, &role): (StateId, &Role)| {
            if role == Role::Computation { result.add_state() } else { state }
        };
        let written: IdVec<StateId, _> = self.roles.iter().map(&mut copy).collect();
        let finished: IdVec<StateId, _> = self.roles.iter().map(&mut copy).collect();
        for transition in source.transitions() {
            let mut args: Vec<_> = transition.args.iter().map(|&arg| written[arg]).collect();
            budget.spend(args.len() * args.len())?;
            result.add_transition(transition.symbol, &args, written[transition.target]);
            for position in self.order(transition) {
                args[position] = transition.args[position];
                result.add_transition(transition.symbol, &args, transition.target);
                args[position] = finished[transition.args[position]];
            }
            if args.is_empty() {
                result.add_transition(transition.symbol, &args, transition.target);
            }
        }
        for &(source, target) in source.epsilons() {
            budget.tick()?;
            result.add_epsilon(source, target);
            if self.roles[source] == Role::Value {
                result.add_epsilon(source, finished[target]);
            }
        }
        Ok(result)
    }
}
