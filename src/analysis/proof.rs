//! Proofs that a question is unreachable. Only the independent checker makes one.

use std::borrow::Cow;
use std::sync::Arc;

use super::check::{Certificate, Flaw, Role, flaw_of_listing};
use super::problem::Problem;
use super::question::{Overlap, Question};
use crate::automaton::Automaton;
use crate::completion::{Completion, DeltaOrigin, Kind, Reading, View};
use crate::term::Terms;
use crate::{Budget, Limit};

/// A set of terms that claims to hold all that is reachable, in a form that can be checked.
#[derive(Clone, Debug)]
pub(crate) enum Invariant {
    /// An automaton that is closed under the rules, state by state.
    Fixpoint(Arc<Certificate>),
    /// Finitely many terms, from which every step leads to another of them.
    Listing(Arc<Automaton>),
}

/// The checker refused what a search took for a fixpoint. That is a fault of ours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal(pub Flaw);

impl Invariant {
    /// What a completion offers the checker. Its states are those of the product.
    pub(crate) fn of(completion: &Completion, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self::Fixpoint(Arc::new(certificate(completion, budget)?)))
    }

    pub(crate) fn language(&self, budget: &mut Budget) -> Result<Cow<'_, Automaton>, Limit> {
        match self {
            Self::Fixpoint(certificate) => certificate.language(budget),
            Self::Listing(listed) => Ok(Cow::Borrowed(listed)),
        }
    }

    /// Whether it holds no term of the question.
    pub(crate) fn avoids(
        &self,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(question.among(&*self.language(budget)?, 1, terms, budget)? == Overlap::Empty)
    }

    /// A regular set that it rules out, and that holds a question which it avoids.
    pub(crate) fn claim(
        &self,
        question: &Question,
        budget: &mut Budget,
    ) -> Result<Arc<Automaton>, Limit> {
        if question.is_regular() {
            return Ok(question.clone().into_upper());
        }
        let refuted = self.language(budget)?.intersection(question.upper(), budget)?;
        question.upper().difference(&refuted, budget).map(Arc::new)
    }
}

impl Problem {
    /// The first flaw that the independent checker finds, if the invariant does not hold.
    pub(crate) fn flaw(
        &self,
        invariant: &Invariant,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        let (trs, start, strategy) = (self.trs(), &*self.start, self.strategy);
        match invariant {
            Invariant::Fixpoint(certificate) => {
                certificate.flaw(trs, start, strategy, terms, budget)
            }
            Invariant::Listing(listed) => {
                flaw_of_listing(listed, (trs, start, strategy), terms, budget)
            }
        }
    }

    /// Whether the invariant passes the check and avoids the question.
    pub(crate) fn proves(
        &self,
        invariant: &Invariant,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<bool, Refusal>, Limit> {
        if !invariant.avoids(question, terms, budget)? {
            return Ok(Ok(false));
        }
        Ok(self.flaw(invariant, terms, budget)?.map_or(Ok(true), |flaw| Err(Refusal(flaw))))
    }
}

pub(super) fn certificate(
    completion: &Completion,
    budget: &mut Budget,
) -> Result<Certificate, Limit> {
    let (view, product) = (completion.view(Reading::Factored, budget)?, completion.product());
    let strategy = completion.policy().strategy();
    let role = |kind| match kind {
        _ if !completion.policy().has_right_components() => Role::Computation,
        Kind::Running => Role::Computation,
        Kind::Value => Role::Value,
        Kind::Pool => Role::Pool,
    };
    Ok(Certificate {
        strategy,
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
