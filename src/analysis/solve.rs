//! Finding a fixpoint unaided: a ladder of abstractions, each given a fixed amount of work.

use super::classes::Classes;
use super::{Given, Problem};
use crate::completion::{Abstraction, Class, Classifier, Completion, Values};
use crate::id::Id;
use crate::term::{Signature, Strategy, SymbolId, Terms};
use crate::{Budget, Limit};

/// The effort for evaluating finitely many start terms exactly.
const EXACT_TICKS: u64 = 6_000_000;
/// The effort for an abstraction that is more precise than one in hand.
const BETTER_TICKS: u64 = 80_000;
/// The effort for an abstraction that is sure to end.
const SURE_TICKS: u64 = 4_000_000;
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
    /// One state for each position of each rule.
    Positions,
    /// The same, without regard to the strategy.
    StandardPositions,
    /// One state for all terms.
    Everything,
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
    /// The best checked fixpoint found before the budget stops. The coarsest comes first, so this
    /// fails only if there is no time for that.
    pub(crate) fn solution(
        &self,
        given: Option<&Given>,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Solution, Limit> {
        let mut best =
            self.checked_fixpoint(Method::Everything, given, signature, terms, budget)?;
        let finite = self.start.is_finite(budget).unwrap_or(false);
        let mut climb = |method, ticks| {
            // A large problem is worth more work.
            let ticks =
                ticks * (1 + self.trs().rules().len() as u64 / 500) + 64 * self.start.size() as u64;
            let found = budget
                .attempt(ticks, |budget| self.fixpoint(method, given, signature, terms, budget))?;
            let Some(completion) = found else { return Ok(false) };
            let checked = budget
                .attempt(ticks * 8, |budget| self.check(&completion, terms, budget))?
                == Some(true);
            if checked {
                best = Solution { completion, method };
            }
            Ok::<_, Limit>(checked)
        };
        // A limit ends the climb, and leaves the best so far.
        let _ = self.ladder(finite, given.is_some(), &mut climb);
        Ok(best)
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
        let mut depth = 0;
        while depth < DEEPEST && climb(Method::Outlines { depth: depth + 1 }, BETTER_TICKS)? {
            depth += 1;
        }
        let _ = depth > 0
            || has_equations && climb(Method::Given, SURE_TICKS)?
            || climb(Method::Outlines { depth: 0 }, BETTER_TICKS)?
            || climb(Method::Positions, SURE_TICKS)?
            || self.strategy != Strategy::Standard && climb(Method::StandardPositions, SURE_TICKS)?;
        Ok(())
    }

    fn checked_fixpoint(
        &self,
        method: Method,
        given: Option<&Given>,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Solution, Limit> {
        let completion = self.fixpoint(method, given, signature, terms, budget)?;
        if self.check(&completion, terms, budget)? {
            Ok(Solution { completion, method })
        } else {
            Err(Limit::Size)
        }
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
    pub(super) fn begin_with(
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
            completion.add_equation(terms, equation);
        }
        Ok(completion)
    }
}
