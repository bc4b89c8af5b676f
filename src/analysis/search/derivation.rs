//! Looking for a real derivation into a language.

use std::sync::Arc;

use super::enumeration::Enumeration;
use crate::analysis::problem::Problem;
use crate::analysis::trace::{Trace, Tracer};
use crate::automaton::{Automaton, Recogniser};
use crate::completion::{Abstraction, Completion, Values};
use crate::kernel::{Membership, Overlap, Question, Verified};
use crate::term::{Derivation, Ending, Rewriter, Step, TermId, Terms};
use crate::{Budget, Limit};

/// How many accepted terms are traced before the automaton is given up on.
const WITNESSES: usize = 4;
/// Derivations up to this length are worth trying to shorten.
const SHORT: usize = 200;
const SHORTENING_TICKS: u64 = 60_000;

/// What tracing the terms that an automaton accepts came to.
pub(in crate::analysis) enum Traced {
    /// The automaton accepts no term of the target.
    Nothing,
    /// It accepts infinitely many terms that are nearly the target's, and none was found that is.
    Undecided,
    Real(Verified<Derivation>),
    /// The accepted terms, each with a trace that is no derivation, if one could be made.
    Spurious(Vec<(TermId, Option<Trace>)>),
}

impl Problem {
    pub(in crate::analysis) fn begin(
        &self,
        values: Values,
        abstraction: Abstraction,
        budget: &mut Budget,
    ) -> Result<Completion, Limit> {
        Completion::begin(
            Arc::clone(&self.program),
            &self.start,
            self.strategy,
            values,
            abstraction,
            budget,
        )
    }

    /// The same rules and strategy, from one term.
    pub(in crate::analysis) fn starting_at(&self, term: TermId, terms: &Terms) -> Self {
        Self { start: Arc::new(Automaton::from_term(terms, term)), ..self.clone() }
    }

    /// Traces the smallest accepted terms of `target`, each for at most `ticks`.
    pub(in crate::analysis) fn trace_into(
        &self,
        completion: &Completion,
        target: &Question,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Traced, Limit> {
        let accepted = completion.kept_view(false, budget)?;
        let witnesses = match target.among(&accepted.automaton, WITNESSES, terms, budget)? {
            Overlap::Empty => return Ok(Traced::Nothing),
            Overlap::Undecided => return Ok(Traced::Undecided),
            Overlap::Terms(witnesses) => witnesses,
        };
        // Here an ε-transition serves many pairs, so its origin leads nowhere.
        if completion.policy().places_by_position() {
            return Ok(Traced::Spurious(witnesses.into_iter().map(|term| (term, None)).collect()));
        }
        let view = completion.kept_view(true, budget)?;
        let mut tracer = Tracer::new(completion, &view, budget)?;
        let mut spurious = Vec::new();
        for witness in witnesses {
            let trace =
                budget.attempt(ticks, |budget| tracer.trace(witness, terms, budget))?.flatten();
            if let Some((start, Some(steps))) =
                trace.as_ref().map(|trace| (trace.start, trace.steps()))
                && let Some(derivation) = self.verified(start, steps, target, terms, budget)?
            {
                return Ok(Traced::Real(derivation));
            }
            spurious.push((witness, trace));
        }
        Ok(Traced::Spurious(spurious))
    }

    /// The derivation, if the steps lead from a start term into `target` under the strategy.
    pub(in crate::analysis) fn verified(
        &self,
        start: TermId,
        steps: Vec<Step>,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        self.rewriting().verify_steps(start, steps, target, terms, budget)
    }

    /// Rewrites exactly for about `ticks`, and looks for a derivation in what that reaches.
    pub(in crate::analysis) fn explore(
        &self,
        completion: &mut Completion,
        target: &Question,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        budget.attempt(ticks, |budget| completion.try_step(usize::MAX, budget))?;
        let traced = budget.attempt(ticks.saturating_mul(16), |budget| {
            self.trace_into(completion, target, ticks * 4, terms, budget)
        })?;
        Ok(match traced {
            Some(Traced::Real(derivation)) => Some(derivation),
            _ => None,
        })
    }

    /// Looks for a derivation from one term, if it is a start term.
    pub(crate) fn search_from(
        &self,
        term: TermId,
        target: &Question,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        if !self.start.accepts(term, terms, budget)? {
            return Ok(None);
        }
        if self.is_lazy() {
            let found = budget
                .attempt(ticks / 2, |budget| self.along_evaluation(term, target, terms, budget))?;
            let in_breadth =
                |budget: &mut _| Enumeration::new(self, &[term]).find(target, terms, budget);
            return Ok(if let Some(found @ Some(_)) = found {
                found
            } else {
                budget.attempt(ticks / 2, in_breadth)?.flatten()
            });
        }
        let problem = self.starting_at(term, terms);
        let mut completion = problem.begin(Values::Split, Abstraction::None, budget)?;
        match problem.explore(&mut completion, target, ticks, terms, budget)? {
            // A trace can go astray at a term that may or may not be a value.
            None if !self.trs().is_plain() || !self.trs().has_regular_redexes() => Ok(budget
                .attempt(ticks, |budget| {
                    Enumeration::new(self, &[term]).find(target, terms, budget)
                })?
                .flatten()),
            found => Ok(found),
        }
    }

    /// The first steps of the evaluation of a start term, if they lead into `target`.
    fn along_evaluation(
        &self,
        term: TermId,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        let (mut rewriter, mut test, mut most) =
            (Rewriter::new(self.trs(), self.strategy), target.test(budget)?, 16);
        loop {
            let (derivation, ending) = rewriter.evaluate(term, most, terms, budget);
            for (length, reached) in derivation.terms(terms, budget)?.into_iter().enumerate() {
                if test.of(reached, terms, budget)? == Membership::Yes {
                    return self.verified(
                        term,
                        derivation.steps().take(length).collect(),
                        target,
                        terms,
                        budget,
                    );
                }
            }
            if ending != Ending::Steps {
                return Ok(None);
            }
            most *= 4;
        }
    }

    /// Looks for a derivation from any start term, with growing effort, for about `ticks`.
    pub(in crate::analysis) fn search(
        &self,
        target: &Question,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        let mut completion = self.begin(Values::Split, Abstraction::None, budget)?;
        for share in [256, 16, 1] {
            let found = self.explore(&mut completion, target, ticks / share, terms, budget)?;
            if found.is_some() {
                return Ok(found);
            }
            if completion.is_fixpoint() {
                break;
            }
        }
        let is_exact = !self.is_lazy()
            && self.trs().is_plain()
            && self.trs().has_regular_redexes()
            && self.start.is_finite(budget)?;
        if is_exact && completion.is_fixpoint() {
            return Ok(None);
        }
        let from_each = budget.attempt(ticks, |budget| {
            for term in self.start.smallest_terms(256, terms, budget)? {
                if let Some(derivation) =
                    self.search_from(term, target, ticks / 64, terms, budget)?
                {
                    return Ok(Some(derivation));
                }
            }
            Ok(None)
        });
        Ok(from_each?.flatten())
    }

    /// A derivation that is no longer, and is a shortest one from its start if that is cheap to find.
    pub(in crate::analysis) fn shortened(
        &self,
        derivation: Verified<Derivation>,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Verified<Derivation> {
        if derivation.len() > SHORT {
            return derivation;
        }
        let shorter = budget.attempt(SHORTENING_TICKS, |budget| {
            let mut is_start = Recogniser::new(&self.start, budget)?;
            let mut starts = Vec::new();
            for term in derivation.terms(terms, budget)? {
                starts.extend(is_start.final_state(term, terms, budget)?.map(|_| term));
            }
            Enumeration::new(self, &starts).find(target, terms, budget)
        });
        shorter
            .ok()
            .flatten()
            .flatten()
            .filter(|shorter| shorter.len() < derivation.len())
            .unwrap_or(derivation)
    }
}
