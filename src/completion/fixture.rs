//! A product with its agenda, built by hand, on which the unit tests try one part at a time.

use std::sync::Arc;

use super::agenda::Agenda;
use super::ids::{Delta, PairId, State};
use super::policy::{Abstraction, Policy, Values};
use super::product::{DeltaOrigin, IrrState, Product};
use super::rules::Program;
use crate::Budget;
use crate::id::Id;
use crate::term::{Fixture, Strategy};

pub(super) struct Bench {
    pub fx: Fixture,
    pub product: Product,
    pub agenda: Agenda,
    pub budget: Budget,
}

impl Bench {
    /// For the paper's algorithm.
    pub(super) fn new(rules: &str) -> Self {
        Self::with(rules, Policy::new(Strategy::Innermost, Values::Shared, &Abstraction::None))
    }

    pub(super) fn with(rules: &str, policy: Policy) -> Self {
        let mut fx = Fixture::default();
        let trs = fx.trs(rules);
        let program = Arc::new(Program::new(&fx.terms, &trs, Default::default()));
        let agenda = Agenda::new(program.extent.clone());
        Self { fx, product: Product::new(program, policy), agenda, budget: Budget::default() }
    }

    /// Adds `name(args)` into a new state, as normalisation would.
    pub(super) fn delta(&mut self, name: &str, args: &[State]) -> Delta {
        let symbol = self.fx.symbol(name, args.len());
        let target = match self.product.right_component(symbol, args, &mut self.budget).unwrap() {
            p if p == IrrState::reducible() => self.product.new_running(),
            p => self.product.new_value(p),
        };
        let origin = DeltaOrigin::Normalisation(PairId::new(0));
        self.product.add_delta(symbol, args, target, origin, &mut self.agenda)
    }

    /// The same, and gives that state.
    pub(super) fn state(&mut self, name: &str, args: &[State]) -> State {
        let delta = self.delta(name, args);
        self.product.target(delta)
    }

    /// The same, for a transition at which a rule may apply.
    pub(super) fn call(&mut self, name: &str, args: &[State]) -> Delta {
        let call = self.delta(name, args);
        self.product.mark_call(call, &mut self.agenda);
        call
    }

    /// Adds an R-transition.
    pub(super) fn rewrite(&mut self, result: State, target: State) {
        self.product.add_rewrite(result, target, PairId::new(0), &mut self.agenda);
    }

    /// The transitions of `name` that still count.
    pub(super) fn deltas_of(&self, name: &str) -> Vec<Delta> {
        let deltas = self.product.deltas().iter().filter(|(_, data)| !data.is_redundant());
        let named = deltas.filter(|(_, data)| self.fx.signature.name(data.symbol()) == name);
        named.map(|(delta, _)| delta).collect()
    }
}
