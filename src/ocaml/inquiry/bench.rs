//! A start with rules and terms of its own, and the effort that a question about it may take.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use crate::analysis::{Decision, Problem, Proofs, Task};
use crate::automaton::Automaton;
use crate::components::components;
use crate::id::IdVec;
use crate::kernel::Proof;
use crate::ocaml::assumptions::Assumed;
use crate::ocaml::interpreter::{Interpreter, Reading};
use crate::ocaml::questions::Started;
use crate::ocaml::stack::with_room;
use crate::ocaml::symbols::Meaning;
use crate::ocaml::translation::Store;
use crate::syntax::SyntaxError;
use crate::term::{Signature, Strategy, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// About as many ticks as a second has.
const TICKS_PER_SECOND: f64 = 2e7;
/// The most transitions or terms of one search.
const SIZE: usize = 1_000_000;

/// What one function may cost.
#[derive(Clone)]
pub(crate) struct Allowance {
    /// Only Ctrl-C stops this budget.
    pub budget: Budget,
    pub time: Duration,
    /// Whether the time is counted in ticks, so that a replay comes to the same.
    pub is_counted: bool,
}

impl Allowance {
    /// A budget for so many hundredths of the time.
    pub(super) fn share(&self, percent: u32) -> Budget {
        let (budget, time) = (self.untimed(), self.time.saturating_mul(percent) / 100);
        match self.is_counted {
            true => budget.ending_at((time.as_secs_f64() * TICKS_PER_SECOND) as u64, Limit::Time),
            false => budget.with_time(time),
        }
    }

    /// A budget for a small and fixed amount of work, which is done however short the time is.
    pub(super) fn ticks(&self, ticks: u64) -> Budget {
        self.untimed().ending_at(ticks, Limit::Time)
    }

    pub(super) fn untimed(&self) -> Budget {
        self.budget.limits().with_size(SIZE)
    }

    /// Does some work for each item, on all cores. `tell` hears how many are done.
    pub(crate) fn for_each<I: Sync, T: Send>(
        &self,
        items: &[I],
        tell: &(dyn Fn(usize) + Sync),
        work: impl Fn(&I, &Self) -> T + Sync,
    ) -> Vec<T> {
        let (next, done, cores) =
            (AtomicUsize::new(0), AtomicUsize::new(0), self.budget.cores().min(items.len()));
        let own = if items.len() > 1 {
            Self { budget: self.budget.clone().on_one_core(), ..self.clone() }
        } else {
            self.clone()
        };
        let worker = || {
            with_room(|| {
                let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                Vec::from_iter(places.map_while(|place| {
                    let result = work(items.get(place)?, &own);
                    tell(done.fetch_add(1, Ordering::Relaxed) + 1);
                    Some((place, result))
                }))
            })
        };
        let mut results = thread::scope(|scope| {
            // Where no thread can be had, the others do its work.
            let helpers = Vec::from_iter(
                (1..cores).filter_map(|_| thread::Builder::new().spawn_scoped(scope, worker).ok()),
            );
            let mut results = worker();
            results.extend(
                helpers
                    .into_iter()
                    .flat_map(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic))),
            );
            results
        });
        results.sort_by_key(|it| it.0);
        results.into_iter().map(|it| it.1).collect()
    }
}

/// The rules and terms of a start. The interpreter that has the start is kept beside it.
pub(super) struct Bench {
    pub signature: Signature,
    pub terms: Terms,
    pub problem: Problem,
}

/// What is known of whether the calls of a start end.
pub(super) enum Ends {
    Always,
    /// The rules run on from this start term.
    NotFrom(TermId),
    Unknown,
}

/// The start of an interpreter that a bench was made with.
pub(super) fn started(interpreter: &Interpreter) -> Started<'_> {
    interpreter.started().expect("a bench has a start")
}

pub(super) fn assumed(interpreter: &Interpreter) -> Assumed {
    started(interpreter).assumptions(Strategy::Innermost, None)
}

impl Bench {
    pub(super) fn new(
        program: &Interpreter,
        text: &str,
        reading: Reading,
        budget: &mut Budget,
    ) -> Result<(Interpreter, Self), SyntaxError> {
        let (mut own, mut signature, mut terms) =
            (program.clone(), Signature::default(), Terms::default());
        own.set_start_as(
            text,
            reading,
            Store { signature: &mut signature, terms: &mut terms, budget },
        )?;
        let problem = Problem::new(
            &terms,
            own.trs(),
            Automaton::clone(started(&own).start.terms()),
            Strategy::Innermost,
        );
        let problem = Problem { lemmas: own.statements().into(), ..problem };
        Ok((own, Self { signature, terms, problem }))
    }

    pub(super) fn store<'a>(&'a mut self, budget: &'a mut Budget) -> Store<'a> {
        Store { signature: &mut self.signature, terms: &mut self.terms, budget }
    }

    pub(super) fn decide(
        &mut self,
        target: &Automaton,
        proofs: Proofs,
        budget: &mut Budget,
    ) -> Option<Decision> {
        let task = Task {
            problem: &self.problem,
            question: &target.clone().into(),
            signature: &self.signature,
            given: None,
        };
        task.quick_decision(proofs, u64::MAX, &mut self.terms, budget).ok()?
    }

    /// Whether it is proved that no call ends in a pattern.
    pub(super) fn rules_out(
        &mut self,
        started: Started,
        pattern: &str,
        budget: &mut Budget,
    ) -> bool {
        let asked = started.question(pattern, false, self.store(budget));
        asked.is_ok_and(|it| {
            matches!(self.decide(&it.target, Proofs::Any, budget), Some(Decision::Unreachable(_)))
        })
    }

    pub(super) fn ends(&mut self, started: Started, budget: &mut Budget) -> Ends {
        let always = if started.interpreter.translation.uses.may_run_on {
            Ends::Unknown
        } else {
            Ends::Always
        };
        if self.has_recursion(started, budget) == Ok(false) {
            return always;
        }
        match self.problem.fate(&mut self.signature, &mut self.terms, budget).proof.as_deref() {
            Some(Proof::Loop(found)) => Ends::NotFrom(found.lead.start),
            Some(_) => always,
            None => Ends::Unknown,
        }
    }

    /// Whether a function of the source can call itself. Arithmetic, comparison and the drawing of an
    /// unknown value always end, and do not count.
    fn has_recursion(&self, started: Started, budget: &mut Budget) -> Result<bool, Limit> {
        let (mut callees, mut found) =
            (IdVec::<SymbolId, Vec<SymbolId>>::filled(self.signature.len(), Vec::new()), false);
        for (_, rule) in self.problem.trs().rules() {
            callees[rule.root()].extend(
                self.terms
                    .subterms(rule.right())
                    .into_iter()
                    .filter_map(|it| self.terms.symbol(it)),
            );
        }
        let counts = |symbol| {
            matches!(started.symbols().get(symbol).map(|it| &it.meaning), Some(Meaning::Source(source))
            if !(source.place.is_in_prelude() && source.name.as_deref().is_some_and(|it| it.starts_with("Binary."))))
        };
        components(
            callees.len(),
            |symbol, nth| callees[symbol].get(nth).copied(),
            budget,
            |group: &[SymbolId]| {
                found |= (group.len() > 1 || callees[group[0]].contains(&group[0]))
                    && group.iter().any(|&it| counts(it));
            },
        )?;
        Ok(found)
    }
}
