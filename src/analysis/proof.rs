//! What a completion offers the kernel, and what the kernel's answer means to a search.

use std::sync::Arc;

use super::problem::Problem;
use crate::completion::{Completion, DeltaOrigin, Reading, StateKind, View};
use crate::kernel::{Certificate, Claim, Flaw, Proof, Question, Rewriting, Role, Verified};
use crate::term::Terms;
use crate::{Budget, Limit};

/// The kernel refused what a search took for a proof. That is a fault of ours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal(pub Flaw);

impl Proof {
    /// The automaton of a completion, as a fixpoint. Its states are those of the product.
    pub(crate) fn of(completion: &Completion, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self::Fixpoint(Arc::new(certificate(completion, budget)?)))
    }
}

impl Problem {
    /// The problem as the kernel sees it.
    pub(crate) fn rewriting(&self) -> Rewriting<'_> {
        Rewriting { trs: self.trs(), start: &self.start, strategy: self.strategy }
    }

    /// The first flaw, if the invariant of a proof does not hold every reachable term.
    pub(crate) fn flaw(
        &self,
        proof: &Proof,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        Ok(Claim::Invariant(self.rewriting()).verify(proof, terms, budget)?.err())
    }

    /// The proof, if it shows the question unreachable. One that only leaves room for a term of the
    /// question is no fault.
    pub(crate) fn proves(
        &self,
        proof: &Proof,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Option<Verified<Proof>>, Refusal>, Limit> {
        Ok(match Claim::Unreachable(self.rewriting(), question).verify(proof, terms, budget)? {
            Ok(verified) => Ok(Some(verified)),
            Err(Flaw::Question(_)) => Ok(None),
            Err(flaw) => Err(Refusal(flaw)),
        })
    }
}

pub(crate) fn certificate(
    completion: &Completion,
    budget: &mut Budget,
) -> Result<Certificate, Limit> {
    let (view, product) = (completion.view(Reading::Factored, budget)?, completion.product());
    let strategy = completion.policy().strategy();
    let role = |kind| match kind {
        _ if !completion.policy().has_right_components() => Role::Computation,
        StateKind::Running => Role::Computation,
        StateKind::Value => Role::Value,
        StateKind::Pool => Role::Pool,
    };
    Ok(Certificate {
        strategy,
        is_lazy: completion.policy().is_lazy(),
        orders: completion.program().trs.restrictions().orders.clone(),
        roles: product.states().map(|state| role(product.kind(state))).collect(),
        initial: view
            .deltas
            .as_slice()
            .iter()
            .take_while(|&&d| product[d].origin() == DeltaOrigin::Initial)
            .count(),
        automaton: view.automaton,
        tested: completion.tested().map(View::state).collect(),
        in_any_order: completion.program().has_extra_variables,
        conversion: completion.program().conversion.clone(),
    })
}
