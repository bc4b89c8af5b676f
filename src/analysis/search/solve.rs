//! Finding a fixpoint unaided: a ladder of abstractions, each given a fixed amount of work.

use super::classes::Classes;
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::completion::{Abstraction, Class, Classifier, Completion, Values};
use crate::id::Id;
use crate::kernel::Proof;
use crate::term::{Approximation, Signature, SymbolId, Terms};
use crate::{Budget, Limit};

/// The effort for evaluating finitely many start terms exactly.
const EXACT_TICKS: u64 = 6_000_000;
/// The effort for an abstraction that is more precise than one in hand.
const BETTER_TICKS: u64 = 80_000;
/// The effort for an abstraction that is sure to end.
const SURE_TICKS: u64 = 4_000_000;
/// The greatest depth of `Method::Outlines` that the ladder tries.
const DEEPEST: usize = 3;

/// How a fixpoint was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Split values and no approximation.
    Exact,
    /// Shared values and no equations.
    Shared,
    /// The user's own equations.
    Given,
    /// Classes of values that agree to this depth.
    Outlines { depth: usize },
    /// Classes of values, split this many times by spurious derivations.
    Learnt { refinements: usize },
    /// The elements of a finite model as classes.
    Model,
    /// One state for each position of each rule.
    Positions,
    /// The same, without regard to the strategy.
    StandardPositions,
    /// One state for all terms.
    Everything,
}

/// The user's own settings, to be tried beside those that the search comes up with.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Given {
    pub values: Values,
    pub equations: Vec<Approximation>,
}

pub(crate) struct Solution {
    pub completion: Completion,
    pub method: Method,
}

struct OneClass;

impl Classifier for OneClass {
    fn classify(&mut self, _: SymbolId, _: &[Class], _: &mut Budget) -> Result<Class, Limit> {
        Ok(Class::new(0))
    }
}

impl Problem {
    /// The best checked fixpoint found before the budget stops, and those that the checker refused.
    /// The coarsest comes first, so this fails only if there is no time for that.
    pub(crate) fn solution(
        &self,
        given: Option<&Given>,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Result<Solution, Limit>, Vec<Refusal>) {
        let (mut best, mut refusals) = (None, Vec::new());
        let mut climb = |method, ticks: u64, budget: &mut Budget| {
            // A large problem is worth more work.
            let ticks = ticks
                .saturating_mul(1 + self.trs().rules().len() as u64 / 500)
                .saturating_add(64 * self.start.size() as u64);
            let found = budget
                .attempt(ticks, |budget| self.fixpoint(method, given, signature, terms, budget))?;
            let Some(completion) = found else { return Ok(false) };
            let checked = budget.attempt(ticks.saturating_mul(8), |budget| {
                self.flaw(&Proof::of(&completion, budget)?, terms, budget)
            })?;
            refusals.extend(checked.flatten().map(Refusal));
            if checked == Some(None) {
                best = Some(Solution { completion, method });
            }
            Ok(checked == Some(None))
        };
        // A limit ends the climb, and leaves the best so far.
        let ended = climb(Method::Everything, u64::MAX, budget).and_then(|_| {
            let finite = self.start.is_finite(budget).unwrap_or(false);
            self.ladder(finite, given.is_some(), &mut |method, ticks| climb(method, ticks, budget))
        });
        let cause = if refusals.is_empty() { Limit::Size } else { Limit::Refused };
        (best.ok_or(ended.err().unwrap_or(cause)), refusals)
    }

    fn ladder(
        &self,
        finite: bool,
        has_equations: bool,
        climb: &mut impl FnMut(Method, u64) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        if finite && climb(Method::Exact, EXACT_TICKS)? || climb(Method::Shared, BETTER_TICKS)? {
            return Ok(());
        }
        // Classes would lose a lazy strategy.
        if self.is_lazy()
            && (has_equations && climb(Method::Given, SURE_TICKS)?
                || climb(Method::Positions, SURE_TICKS)?)
        {
            return Ok(());
        }
        let mut depth = 0;
        while depth < DEEPEST && climb(Method::Outlines { depth: depth + 1 }, BETTER_TICKS)? {
            depth += 1;
        }
        let _ = depth > 0
            || has_equations && climb(Method::Given, SURE_TICKS)?
            || climb(Method::Outlines { depth: 0 }, BETTER_TICKS)?
            || !self.is_lazy() && climb(Method::Positions, SURE_TICKS)?
            || (self.is_lazy() || !self.strategy.allows_every_redex())
                && climb(Method::StandardPositions, SURE_TICKS)?;
        Ok(())
    }

    pub(super) fn fixpoint(
        &self,
        method: Method,
        given: Option<&Given>,
        signature: &Signature,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Completion, Limit> {
        if let Method::Outlines { depth } = method {
            return Classes::new(self, None, depth, signature, terms, budget)?.complete(budget);
        }
        let mut completion = self.begin_with(method, given, terms, budget)?;
        completion.run_with(&mut OneClass, budget)?;
        Ok(completion)
    }

    /// The completion for a method that needs no classifier but that of `Everything`.
    pub(in crate::analysis) fn begin_with(
        &self,
        method: Method,
        given: Option<&Given>,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Completion, Limit> {
        let given = given.filter(|_| method == Method::Given);
        let abstraction = match method {
            Method::Positions | Method::StandardPositions => {
                Abstraction::Positions { ignore_strategy: method != Method::Positions }
            }
            Method::Everything => {
                Abstraction::Classes { table: Default::default(), ignore_strategy: true }
            }
            _ => Abstraction::None,
        };
        let values = if method == Method::Exact {
            Values::Split
        } else {
            given.map_or(Values::Shared, |given| given.values)
        };
        let mut completion = self.begin(values, abstraction, budget)?;
        for &equation in given.iter().flat_map(|given| &given.equations) {
            completion.finish(budget)?;
            completion.add_approximation(terms, equation);
        }
        Ok(completion)
    }
}
