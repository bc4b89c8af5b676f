//! Deciding a question: searches for a proof and for a derivation take turns, with growing effort.
//!
//! Effort is counted in ticks, so the answer is the same on every run that has the time for it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::enumeration::Enumeration;
use super::proof::{Invariant, Refusal};
use super::question::Question;
use super::search::Traced;
use super::solve::{Method, Solution};
use super::{Given, Problem};
use crate::automaton::{Automaton, Enumerator};
use crate::completion::Completion;
use crate::term::{Derivation, Signature, TermId, Terms};
use crate::{Budget, Limit};

const FIRST_TICKS: u64 = 20_000;
/// Only a search that keeps meeting the size limit lives to see the last round.
const ROUNDS: u32 = 24;
/// The effort for one start term.
const LEAD_TICKS: u64 = 30_000;
/// The most effort for a completion that may diverge.
const DIVERGING_TICKS: u64 = 1_500_000;

pub(crate) enum Proof {
    Fixpoint(Box<Solution>),
    /// The reachable terms, which are finitely many.
    Listing(Arc<Automaton>),
}

pub(crate) enum Decision {
    Reachable(Derivation),
    Unreachable(Proof),
    /// How far the search came. Without a limit, it ran out of things to try.
    Unknown {
        limit: Option<Limit>,
        refinements: usize,
        start_terms: usize,
    },
}

struct Search<'a> {
    problem: &'a Problem,
    target: &'a Question,
    given: Option<&'a Given>,
    signature: &'a Signature,
    /// The plain completions that are still worth trying.
    methods: Vec<Method>,
    classes: Option<Classes<'a>>,
    depth: usize,
    refinements: usize,
    tried: FxHashSet<TermId>,
    /// Plain rewriting of all the start terms, once it has begun.
    enumeration: Option<Enumeration<'a>>,
    refusals: Vec<Refusal>,
}

/// A search ends early on a decision or on a limit.
type Found = Result<Option<Decision>, Limit>;

impl Problem {
    /// The decision, and the fixpoints that the checker refused on the way.
    pub(crate) fn decision(
        &self,
        target: &Question,
        given: Option<&Given>,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Decision, Vec<Refusal>) {
        let methods = given.map(|_| Method::Given).into_iter().chain([
            Method::Shared,
            Method::Exact,
            Method::Positions,
            Method::StandardPositions,
        ]);
        let methods = methods.collect();
        let mut search = Search {
            problem: self,
            target,
            given,
            signature,
            methods,
            classes: None,
            depth: 0,
            refinements: 0,
            tried: FxHashSet::default(),
            enumeration: None,
            refusals: Vec::new(),
        };
        let decision = match search.run(terms, budget) {
            Ok(Some(Decision::Reachable(derivation))) => {
                Decision::Reachable(self.shortened(derivation, target, terms, budget))
            }
            Ok(Some(decision)) => decision,
            ended => Decision::Unknown {
                limit: ended.err(),
                refinements: search.refinements,
                start_terms: search.tried.len(),
            },
        };
        (decision, search.refusals)
    }
}

impl Search<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Found {
        let start = self.problem.start.trim(budget)?;
        let mut start_terms = Enumerator::new(&start, usize::MAX, budget)?;
        let mut enumerates = self.problem.needs_enumeration(budget)?;
        for ticks in (0..ROUNDS).map(|round| FIRST_TICKS * 3_u64.pow(round)) {
            if let Some(decision) = self.complete(ticks, terms, budget)? {
                return Ok(Some(decision));
            }
            if enumerates {
                match budget.attempt(4 * ticks, |budget| self.enumerate(terms, budget))? {
                    Some(Some(decision)) => return Ok(Some(decision)),
                    Some(None) => enumerates = false,
                    None => {}
                }
            }
            let from_start = budget.attempt(2 * ticks, |budget| {
                while let Some(term) = start_terms.next(terms, budget)? {
                    if let Some(decision) = self.follow(term, terms, budget)? {
                        return Ok(Some(decision));
                    }
                }
                Ok(None)
            });
            if let Some(decision) = from_start?.flatten() {
                return Ok(Some(decision));
            }
            if let Some(decision) =
                budget.attempt(12 * ticks, |budget| self.learn(terms, budget))?.flatten()
            {
                return Ok(Some(decision));
            }
        }
        Ok(None)
    }

    /// Tries each plain completion with this much work, and drops those that have had their say.
    /// Each starts afresh, so that a proof is what a single run gives, and can be built again.
    fn complete(&mut self, ticks: u64, terms: &mut Terms, budget: &mut Budget) -> Found {
        for method in std::mem::take(&mut self.methods) {
            let mut completion = None;
            budget.attempt(ticks, |budget| {
                completion
                    .insert(self.problem.begin_with(method, self.given, terms, budget)?)
                    .try_step(usize::MAX, budget)
            })?;
            let is_concrete = matches!(method, Method::Shared | Method::Exact);
            let is_fixpoint = completion.as_ref().is_some_and(Completion::is_fixpoint);
            if let Some(completion) = completion.filter(|_| is_fixpoint || is_concrete) {
                match budget
                    .attempt(8 * ticks, |budget| self.examine(&completion, ticks, terms, budget))?
                {
                    Some(Examined::Proof) => {
                        return Ok(Some(Decision::proved_by(completion, method)));
                    }
                    Some(Examined::Derivation(derivation)) => {
                        return Ok(Some(Decision::Reachable(derivation)));
                    }
                    Some(Examined::Neither) if is_fixpoint => continue,
                    _ => {}
                }
            }
            if !is_concrete || ticks < DIVERGING_TICKS || self.problem.start.is_finite(budget)? {
                self.methods.push(method);
            }
        }
        Ok(None)
    }

    fn examine(
        &mut self,
        completion: &Completion,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Examined, Limit> {
        match self.problem.trace_into(completion, self.target, ticks, terms, budget)? {
            Traced::Nothing
                if completion.is_fixpoint()
                    && self.is_proof(&Invariant::of(completion, budget)?, terms, budget)? =>
            {
                return Ok(Examined::Proof);
            }
            Traced::Nothing | Traced::Undecided => {}
            Traced::Real(derivation) => return Ok(Examined::Derivation(derivation)),
            Traced::Spurious(traces) => {
                for trace in traces.into_iter().filter_map(|(_, trace)| trace) {
                    if let Some(Decision::Reachable(derivation)) =
                        self.follow(trace.start, terms, budget)?
                    {
                        return Ok(Examined::Derivation(derivation));
                    }
                }
            }
        }
        Ok(Examined::Neither)
    }

    fn is_proof(
        &mut self,
        invariant: &Invariant,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let proves = self.problem.proves(invariant, self.target, terms, budget)?;
        self.refusals.extend(proves.err());
        Ok(proves.unwrap_or(false))
    }

    /// Goes on with plain rewriting. If that ends without a decision, it has no more to give.
    fn enumerate(&mut self, terms: &mut Terms, budget: &mut Budget) -> Found {
        let enumeration = match &mut self.enumeration {
            Some(enumeration) => enumeration,
            none => none.insert(Enumeration::of_all(self.problem, terms, budget)?),
        };
        if let Some(derivation) = enumeration.find(self.target, terms, budget)? {
            return Ok(Some(Decision::Reachable(derivation)));
        }
        let listed = Arc::new(enumeration.language(terms));
        let proves = self.is_proof(&Invariant::Listing(Arc::clone(&listed)), terms, budget)?;
        Ok(proves.then_some(Decision::Unreachable(Proof::Listing(listed))))
    }

    fn follow(&mut self, start: TermId, terms: &mut Terms, budget: &mut Budget) -> Found {
        if self.tried.contains(&start) {
            return Ok(None);
        }
        budget.spend(200)?;
        let found = self.problem.search_from(start, self.target, LEAD_TICKS, terms, budget)?;
        self.tried.insert(start);
        Ok(found.map(Decision::Reachable))
    }

    /// Completes with classes of values, and refines them from each spurious derivation.
    fn learn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Found {
        let (problem, target) = (self.problem, self.target);
        loop {
            let classes = match &mut self.classes {
                Some(classes) => classes,
                none => none.insert(Classes::new(
                    problem,
                    Some(target),
                    self.depth,
                    self.signature,
                    terms,
                    budget,
                )?),
            };
            let completion = classes.complete(budget)?;
            let ticks = 200_000 + 64 * completion.size() as u64;
            let traces =
                match problem.trace_into(&completion, target, ticks, &mut classes.terms, budget)? {
                    Traced::Nothing => {
                        if self.is_proof(&Invariant::of(&completion, budget)?, terms, budget)? {
                            let method = Method::Learnt { refinements: self.refinements };
                            return Ok(Some(Decision::proved_by(completion, method)));
                        }
                        Vec::new()
                    }
                    Traced::Undecided => Vec::new(),
                    Traced::Real(derivation) => {
                        let start = terms.import(&classes.terms, derivation.start());
                        return Ok(problem
                            .verified(start, derivation.steps().collect(), target, terms, budget)?
                            .map(Decision::Reachable));
                    }
                    Traced::Spurious(traces) => {
                        traces.into_iter().filter_map(|(_, trace)| trace).collect()
                    }
                };
            let mut refined = false;
            for trace in traces {
                let Some(classes) = &mut self.classes else { break };
                if classes.leads_to_target(trace.start, budget)? {
                    let start = terms.import(&classes.terms, trace.start);
                    if let Some(derivation) =
                        problem.search_from(start, target, 8 * classes.test_ticks, terms, budget)?
                    {
                        return Ok(Some(Decision::Reachable(derivation)));
                    }
                } else if classes.refine(&trace, budget)? {
                    refined = true;
                    self.refinements += 1;
                }
            }
            // The tests were too weak, so start over with finer classes and longer tests.
            if !refined {
                self.depth += 1;
                self.classes = None;
            }
        }
    }
}

impl Decision {
    fn proved_by(completion: Completion, method: Method) -> Self {
        Self::Unreachable(Proof::Fixpoint(Box::new(Solution { completion, method })))
    }
}

enum Examined {
    Proof,
    Derivation(Derivation),
    Neither,
}
