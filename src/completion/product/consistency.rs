//! Consistency with A_IRR (Definition 3.2), on which soundness rests.
//!
//! Completion keeps it by construction (Lemmas 3.11 and 3.14). A product that was read from a file
//! is tested: with a rule `a -> b`, a transition of `a` into a value state is refused.

use super::automaton::Product;
use super::irr::IrrState;
use super::records::{EpsilonData, EpsilonOrigin, StateKind};
use crate::{Budget, Limit};

/// Gives each restored value its p. A state's first transition comes from older states, so one
/// pass in their order is enough.
pub(crate) fn derive_right_components(
    product: &mut Product,
    budget: &mut Budget,
) -> Result<(), Limit> {
    for state in product.states() {
        budget.tick()?;
        if product.kind(state) == StateKind::Running || !product.policy().has_right_components() {
            continue;
        }
        let is_from_older = |&delta: &_| product.args(delta).iter().all(|&arg| arg < state);
        let first = product.incoming(state).next().filter(is_from_older);
        let source = product.sources(state).find(|&source| source < state);
        let p = match (first, source) {
            (Some(delta), _) => {
                let (symbol, args) = (product[delta].symbol(), product.current_args(delta));
                product.classify(symbol, &args, budget)?.0
            }
            (None, Some(source)) => product.p(source),
            (None, None) => continue,
        };
        product.set_right_component(state, p);
    }
    Ok(())
}

/// Whether each transition leads to the right component that A_IRR gives it. On the way, this
/// notes the values that a rule may still rewrite.
pub(crate) fn is_consistent(product: &mut Product, budget: &mut Budget) -> Result<bool, Limit> {
    for delta in product.deltas().ids() {
        budget.tick()?;
        let (symbol, target) = (product[delta].symbol(), product.target(delta));
        match product.kind(target) {
            StateKind::Running => {}
            StateKind::Pool => return Ok(false),
            StateKind::Value => {
                let args = product.current_args(delta);
                let (p, maybe_redex) = product.classify(symbol, &args, budget)?;
                let finished = args.iter().all(|&arg| product.kind(arg) != StateKind::Running);
                if !finished || p == IrrState::reducible() || p != product.p(target) {
                    return Ok(false);
                }
                product.set_maybe_redex(delta, maybe_redex);
            }
        }
    }
    Ok(product.epsilons().all(|epsilon| {
        let EpsilonData { source, target, origin } = product.epsilon(epsilon);
        let alike = product.are_alike(source, target);
        match (origin, product.kind(target)) {
            (EpsilonOrigin::Equation(_), _) => alike && product.kind(source) != StateKind::Pool,
            (_, StateKind::Value) => alike,
            (_, StateKind::Pool) => product.kind(source) != StateKind::Running,
            (_, StateKind::Running) => true,
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::product::DeltaOrigin;

    #[test]
    fn a_redex_in_a_value_state_is_refused() {
        let mut b = Bench::new("a -> b");
        let value = b.state("b", &[]);
        assert_eq!(is_consistent(&mut b.product, &mut b.budget), Ok(true));
        b.product.add_delta(b.fx.symbol("a", 0), &[], value, DeltaOrigin::Initial, &mut b.agenda);
        assert_eq!(is_consistent(&mut b.product, &mut b.budget), Ok(false));
    }
}
