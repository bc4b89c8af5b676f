//! The verdict of the current automaton on a language.

use super::holder::{Holder, Holders};
use super::kept::KeptDerivation;
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::analysis::search::Traced;
use crate::analysis::trace::{Culprit, Trace, Tracer};
use crate::completion::{Completion, Epsilon, LARGE, Values};
use crate::kernel::{Proof, Question, Verified};
use crate::term::{Derivation, TermId, Terms};
use crate::{Budget, Limit};

/// The effort of the concrete search, where the automaton yields no derivation.
const SEARCH_TICKS: u64 = 3_000_000;

pub(crate) enum Answer {
    Reachable(Verified<Derivation>),
    Unreachable(Verified<Proof>),
    Refused(Refusal),
    /// Without a suspect or a limit, the automaton was not found to accept such a term.
    Unknown {
        suspect: Option<Suspect>,
        limit: Option<Limit>,
    },
}

/// A term that the automaton accepts, and for which no derivation was found.
pub(crate) struct Suspect {
    pub term: TermId,
    pub run: Vec<Visit>,
    pub culprits: Vec<Culprit>,
}

/// How a run reads one subterm: into a state, and then along ε-transitions.
pub(crate) struct Visit {
    pub term: TermId,
    pub state: Holder,
    pub epsilons: Vec<(Epsilon, Holder)>,
}

impl Problem {
    /// The verdict of a completion on `target`. The kept `derivations` are tried too.
    pub(crate) fn answer(
        &self,
        completion: &Completion,
        target: &Question,
        derivations: &[KeptDerivation],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Answer {
        let mut suspect = None;
        match self.investigate(completion, target, derivations, &mut suspect, terms, budget) {
            Ok(Some(Answer::Reachable(derivation))) => {
                Answer::Reachable(self.shortened(derivation, target, terms, budget))
            }
            Ok(Some(answer)) => answer,
            Ok(None) => Answer::Unknown { suspect, limit: None },
            Err(limit) => Answer::Unknown { suspect, limit: Some(limit) },
        }
    }

    fn investigate(
        &self,
        completion: &Completion,
        target: &Question,
        derivations: &[KeptDerivation],
        suspect: &mut Option<Suspect>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Answer>, Limit> {
        // A large automaton is slow to read for the first time, so a short concrete search goes first.
        let is_large = completion.size() > LARGE;
        if is_large && let Some(derivation) = self.search(target, LARGE as u64, terms, budget)? {
            return Ok(Some(Answer::Reachable(derivation)));
        }
        let mut starts = Vec::from_iter(derivations.iter().map(|kept| kept.start));
        let ticks = SEARCH_TICKS + 64 * completion.size() as u64;
        match self.trace_into(completion, target, ticks, terms, budget)? {
            Traced::Real(derivation) => return Ok(Some(Answer::Reachable(derivation))),
            Traced::Nothing if completion.is_fixpoint() => {
                let verify = |budget: &mut Budget| {
                    self.rewriting().verify_invariant(Proof::of(completion, budget)?, terms, budget)
                };
                let invariant = match completion.kept_invariant(budget, verify)? {
                    Ok(invariant) => invariant,
                    Err(flaw) => return Ok(Some(Answer::Refused(Refusal(flaw)))),
                };
                if let Some(proof) = invariant.excluding(target, terms, budget)? {
                    return Ok(Some(Answer::Unreachable(proof)));
                }
            }
            Traced::Nothing | Traced::Undecided => {}
            Traced::Spurious(traces) => {
                starts.extend(traces.iter().filter_map(|(_, trace)| Some(trace.as_ref()?.start)));
                *suspect = Some(self.suspect(
                    completion,
                    traces[0].0,
                    traces[0].1.as_ref(),
                    terms,
                    budget,
                )?);
            }
        }
        let mut found = None;
        for kept in derivations {
            if found.is_none() {
                let follow = |budget: &mut Budget| self.follow_until(kept, target, terms, budget);
                found = budget.attempt(SEARCH_TICKS, follow)?.flatten();
            }
        }
        for (nth, &start) in starts.iter().enumerate() {
            if found.is_none() && !starts[..nth].contains(&start) {
                found = self.search_from(start, target, SEARCH_TICKS / 16, terms, budget)?;
            }
        }
        // That search completes with split values, and would not get as far as such a completion has.
        let is_ahead = completion.size() as u64 > SEARCH_TICKS / 16
            && completion.policy().values() == Values::Split
            && !completion.policy().abstracts();
        if found.is_none() && !(is_ahead && suspect.is_none()) {
            found = self.search(target, SEARCH_TICKS, terms, budget)?;
        }
        Ok(found.map(Answer::Reachable))
    }

    fn suspect(
        &self,
        completion: &Completion,
        term: TermId,
        trace: Option<&Trace>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Suspect, Limit> {
        let view = completion.kept_view(true, budget)?;
        let mut tracer = Tracer::new(completion, &view, budget)?;
        let run = tracer.run(term, terms, budget)?;
        let mut culprits = trace.map_or(Vec::new(), |trace| trace.culprits.clone());
        if culprits.is_empty() {
            culprits = Culprit::merges_on(&run, completion);
        }
        if culprits.is_empty() {
            let earliest =
                trace.map_or(Ok(Vec::new()), |trace| tracer.run(trace.start, terms, budget))?;
            culprits.extend(
                Culprit::merge_under(&run, completion)
                    .or_else(|| Culprit::merge_under(&earliest, completion)),
            );
        }
        // One merge for each equation is enough to act on.
        let mut origins = Vec::new();
        culprits.retain(|culprit| {
            let Culprit::Merge(epsilon) = *culprit else { return true };
            let origin = completion.product().epsilon(epsilon).origin;
            !origins.contains(&origin) && {
                origins.push(origin);
                true
            }
        });
        if completion.policy().abstracts() {
            culprits.retain(|culprit| matches!(culprit, Culprit::Merge(_)));
            culprits.push(Culprit::Abstraction);
        }
        if culprits.is_empty() {
            let unsure = self.trs().rules().filter(|(_, rule)| !rule.has_regular_redexes());
            let called = |&(_, rule): &(_, crate::term::Rule)| {
                completion
                    .product()
                    .deltas()
                    .as_slice()
                    .iter()
                    .any(|delta| delta.is_call() && delta.symbol() == rule.root())
            };
            culprits.extend(unsure.filter(called).map(|(id, _)| Culprit::UnsureRule(id)).take(3));
        }
        let linear = self.regular_rules();
        let mut holders = Holders::new(completion, &linear, &view, budget)?;
        let mut visits = Vec::new();
        for step in run {
            let first = completion.product()[step.delta].target;
            let states = [first].into_iter().chain(step.epsilons.iter().map(|&(_, state)| state));
            let states = holders.of(step.term, states, terms, budget)?;
            let epsilons =
                step.epsilons.iter().map(|&(epsilon, _)| epsilon).zip(states[1..].to_vec());
            visits.push(Visit { term: step.term, state: states[0], epsilons: epsilons.collect() });
        }
        Ok(Suspect { term, run: visits, culprits })
    }
}
