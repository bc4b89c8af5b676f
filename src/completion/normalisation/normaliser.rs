//! Building a configuration from the leaves up (Definition 3.7).
//!
//! `f(g(q1))` becomes `g(q1) -> q2` and `f(q2) -> q3`. A transition is reused where that is allowed.
//! Otherwise its target is a new state, unless an abstraction names one.

use super::classes::Classes;
use super::part::Part;
use super::positions::Positions;
use super::reuse::{Unbuilt, normal_state, reusable};
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, EquationId, PairId, State, unrolled};
use crate::completion::policy::Abstraction;
use crate::completion::product::{DeltaOrigin, IrrState, Product};
use crate::completion::rules::{Label, Subterm, fold_recipe};
use crate::completion::work::Work;
use crate::id::Id;
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// A transition `symbol(args)` that is needed, into a state with the right component `p`.
pub(crate) struct Wanted<'a> {
    pub symbol: SymbolId,
    pub args: &'a [State],
    pub p: IrrState,
    pub origin: DeltaOrigin,
}

/// The abstraction, and the states that it has handed out.
#[derive(Clone)]
pub(crate) struct Normaliser {
    abstraction: Abstraction,
    positions: Positions,
    classes: Classes,
}

impl Normaliser {
    pub(crate) fn new(abstraction: Abstraction) -> Self {
        Self { abstraction, positions: Positions::default(), classes: Classes::default() }
    }

    /// The abstraction, with every class that was asked for so far.
    pub(crate) fn abstraction(&self) -> &Abstraction {
        &self.abstraction
    }

    /// The state that `normalise` would give, if it would add nothing.
    pub(crate) fn built(
        &self,
        product: &mut Product,
        part: Part,
        bindings: &[State],
        budget: &mut Budget,
    ) -> Result<Option<State>, Limit> {
        budget.spend(part.recipe.len())?;
        if product.policy().places_by_position() {
            return Ok(self.positions.find(product, part, bindings));
        }
        normal_state(product, part.recipe, bindings, budget)
    }

    /// Adds the state that accepts every term, unless there is one.
    pub(crate) fn add_universe(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        pair: PairId,
        work: &mut Work,
    ) -> Result<(), Limit> {
        if product.universe().is_some() {
            return Ok(());
        }
        let state = if product.policy().has_right_components() {
            product.new_running()
        } else if let Some(table) = self.abstraction.class_table()
            && let Some(state) = self.classes.of_all_terms(table, product, work)?
        {
            state
        } else {
            product.new_value(IrrState::other())
        };
        product.add_universe(state, pair, agenda);
        Ok(())
    }

    /// The state that accepts a part under σ. A subterm with no transition to reuse gets a new one.
    #[inline]
    pub(crate) fn normalise(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        part: Part,
        bindings: &[State],
        pair: PairId,
        work: &mut Work,
    ) -> Result<State, Limit> {
        if product.policy().places_by_position() {
            return Ok(self.positions.place(product, agenda, part, bindings, pair));
        }
        fold_recipe(
            part.recipe,
            #[inline(always)]
            |place, subterm| match subterm {
                Subterm::Variable(slot) => Ok(product.find(bindings[slot.index()])),
                Subterm::Applied(symbol, args) => unrolled(
                    args,
                    #[inline(always)]
                    |args| {
                        work.budget.tick()?;
                        let p = product.right_component(symbol, args, work.budget)?;
                        let new =
                            Wanted { symbol, args, p, origin: DeltaOrigin::Normalisation(pair) };
                        let below_root = place + 1 < part.recipe.len();
                        let delta = self.reuse_or_add(product, agenda, new, below_root, work)?;
                        Ok(product.target(delta))
                    },
                ),
            },
        )
    }

    /// The state of a side of an equation, if that is a value whose arguments exist. Only its root
    /// is built, so that applying equations ends.
    pub(crate) fn build_side(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        side: &[Label],
        bindings: &[State],
        equation: EquationId,
        work: &mut Work,
    ) -> Result<Option<State>, Limit> {
        let origin = DeltaOrigin::Equation(equation);
        Unbuilt::as_none(fold_recipe(side, |place, subterm| match subterm {
            Subterm::Variable(slot) => Ok(bindings[slot.index()]),
            Subterm::Applied(symbol, args) => {
                let p = product.right_component(symbol, args, work.budget)?;
                let delta = match reusable(product, symbol, args, p, false) {
                    _ if p == IrrState::reducible() => return Err(Unbuilt::Missing),
                    Some(delta) => delta,
                    None if place + 1 < side.len() => return Err(Unbuilt::Missing),
                    None => self.add(product, agenda, Wanted { symbol, args, p, origin }, work)?,
                };
                Ok(product.target(delta))
            }
        }))
    }

    /// The transition for one symbol over states.
    #[inline(always)]
    pub(crate) fn reuse_or_add(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        new: Wanted,
        below_root: bool,
        work: &mut Work,
    ) -> Result<Delta, Limit> {
        match reusable(product, new.symbol, new.args, new.p, below_root) {
            Some(delta) => Ok(delta),
            None => self.add(product, agenda, new, work),
        }
    }

    /// Adds `symbol(args)` with a new state, unless the abstraction puts it in a known class.
    #[inline(always)]
    fn add(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        Wanted { symbol, args, p, origin }: Wanted,
        work: &mut Work,
    ) -> Result<Delta, Limit> {
        debug_assert!(product.policy().has_right_components() || p == IrrState::other());
        let target = if p == IrrState::reducible() {
            product.new_running()
        } else if let Some(table) = self.abstraction.class_table()
            && let Some(class) = self.classes.class_of(table, symbol, args, work)?
        {
            self.classes.state(product, class, p)
        } else if product.universe().is_some()
            && product.policy().places_by_class()
            && !product.policy().has_right_components()
        {
            self.classes.classless(product, symbol, args)
        } else {
            product.new_value(p)
        };
        Ok(product.add_delta(symbol, args, target, origin, agenda))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::policy::{Policy, Values};
    use crate::term::{RuleId, Strategy};

    /// The states that `f(X) -> g(h(X))` gives for the bindings a, a and b, and how many `h` it built.
    fn normalise(abstraction: Abstraction) -> ([State; 3], usize) {
        let policy = Policy::new(Strategy::Innermost, Values::Shared, &abstraction);
        let (mut b, mut normaliser) =
            (Bench::with("f(X) -> g(h(X))", policy), Normaliser::new(abstraction));
        let (program, rule) = (b.product.program().clone(), RuleId::new(0));
        let [one, other] = ["a", "b"].map(|name| b.state(name, &[]));
        let states = [one, one, other].map(|value| {
            let (right, work) =
                (Part::right_side(rule, &program.rules[rule]), &mut Work::from(&mut b.budget));
            normaliser
                .normalise(&mut b.product, &mut b.agenda, right, &[value], PairId::new(0), work)
                .unwrap()
        });
        (states, b.deltas_of("h").len())
    }

    #[test]
    fn a_configuration_is_built_once() {
        let ([first, again, other], built) = normalise(Abstraction::None);
        assert!(first == again && first != other);
        assert_eq!(built, 2);
    }

    #[test]
    fn by_position_a_right_side_is_built_once_whatever_it_is_bound_to() {
        let (states, built) = normalise(Abstraction::Positions { ignore_strategy: false });
        assert_eq!((states, built), ([states[0]; 3], 1));
    }
}
