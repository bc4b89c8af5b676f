//! The calls of a start, evaluated one by one from the smallest on, with integers that wrap as OCaml's do.

use super::core::DataId;
use super::evaluate::{Ending, Evaluator, Event, Manner};
use super::questions::Started;
use super::symbols::{Meaning, Tag};
use super::translation::Store;
use crate::automaton::{Automaton, Enumerator};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// The effort for one call, some thousands of steps, and for the search for a call that is certain.
const CALL_TICKS: u64 = 25_000;
const SEARCH_TICKS: u64 = 1_000_000;
/// The extremes go into so many of the smallest calls.
pub(super) const VARIED: usize = 40;
/// The extremes are put in so many places of a call at most.
const MOST_PLACES: usize = 8;

/// How a call ends in OCaml.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trial {
    /// It gives this value or exception.
    Ends(TermId),
    /// It makes a call within itself, or has not ended in time.
    RunsOn,
    /// It is excluded, or depends on an unknown value or on `==`.
    Open,
}

pub(super) struct Trials<'a> {
    started: Started<'a>,
    calls: Enumerator<'a>,
    evaluator: Evaluator,
    /// How many calls have been tried. They are all those with fewer symbols than `size`, and some more.
    pub count: usize,
    pub size: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        started: Started<'a>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let evaluator = started.interpreter.translation.evaluator(Manner::OCAML, terms, budget)?;
        Ok(Self {
            started,
            calls: Enumerator::new(started.start.terms(), usize::MAX, budget)?,
            evaluator,
            count: 0,
            size: 0,
        })
    }

    /// The next call. The end of an attempt loses none.
    pub(super) fn next(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        budget.spend(50)?;
        let call = budget.aside(|budget| self.calls.next(terms, budget))?;
        (self.count, self.size) =
            call.map_or((self.count, usize::MAX), |it| (self.count + 1, terms.size(it)));
        Ok(call)
    }

    pub(super) fn run(
        &mut self,
        call: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
        watch: impl FnMut(Event),
    ) -> Result<Trial, Limit> {
        self.evaluator.forget();
        let (symbols, mut own) = (self.started.symbols(), budget.limits());
        let ending =
            own.attempt(CALL_TICKS, |budget| self.evaluator.run(call, terms, budget, watch));
        budget.absorb(own.ticks());
        let is_excluded = |call| {
            self.started.values(terms).call(call).is_some_and(|it| it.0.starts_with("_excluded"))
        };
        Ok(match ending? {
            _ if self.evaluator.has_chosen || symbols.unknown_in(call, terms).is_some() => {
                Trial::Open
            }
            Some(Ending::Value(outcome)) if symbols.is_outcome(outcome, terms) => {
                Trial::Ends(outcome)
            }
            Some(Ending::Value(_)) => Trial::Open,
            Some(Ending::Loop(call)) if is_excluded(call) => Trial::Open,
            Some(Ending::Loop(_)) | None => Trial::RunsOn,
        })
    }

    /// A call with `min_int` or `max_int` in the place of one of its integers, or of all.
    pub(super) fn extremes(&self, call: TermId, terms: &mut Terms) -> Vec<TermId> {
        let (symbols, mut variants) = (self.started.symbols(), Vec::new());
        for number in [i64::MIN / 2, i64::MAX / 2] {
            // A start without integers has no symbols for them.
            let Some(chain) = symbols
                .binary
                .spell(number)
                .into_iter()
                .map(|it| symbols.declared(it))
                .collect::<Option<Vec<_>>>()
            else {
                break;
            };
            let extreme = chain
                .iter()
                .fold(None, |inner: Option<TermId>, &it| Some(terms.apply(it, inner.as_slice())));
            for place in (0..MOST_PLACES).map(Some).chain([None]) {
                let variant = self.replaced(call, (place, extreme.unwrap_or(call)), &mut 0, terms);
                variants
                    .extend((variant != call && !variants.contains(&variant)).then_some(variant));
            }
        }
        variants
    }

    /// The calls that are tried are small, which bounds the depth here.
    fn replaced(
        &self,
        term: TermId,
        (place, by): (Option<usize>, TermId),
        count: &mut usize,
        terms: &mut Terms,
    ) -> TermId {
        let (symbols, Some(symbol)) = (self.started.symbols(), terms.symbol(term)) else {
            return term;
        };
        if symbols.tag(symbol).is_some()
            && symbols.sorts.data(symbols[symbol].sort) == Some(DataId::INT)
        {
            *count += 1;
            return if place.is_none_or(|it| it + 1 == *count) { by } else { term };
        }
        let kept = usize::from(symbols.tag(symbol).and_then(Tag::bounds).is_some());
        let mut args = terms.args(term).to_vec();
        args[kept..]
            .iter_mut()
            .for_each(|arg| *arg = self.replaced(*arg, (place, by), count, terms));
        terms.apply(symbol, &args)
    }
}

impl Started<'_> {
    /// A small call that ends in a language whatever the unknown values are.
    pub(crate) fn certain_call(
        self,
        target: &Automaton,
        Store { signature, terms, budget }: Store,
    ) -> Option<TermId> {
        let search = |budget: &mut Budget| {
            let mut trials = Trials::new(self, terms, budget)?;
            while let Some(call) = trials.next(terms, budget)? {
                if let Trial::Ends(outcome) = trials.run(call, terms, budget, |_| {})?
                    && self.is_surely_in(outcome, target, Store { signature, terms, budget })
                {
                    return Ok(Some(call));
                }
            }
            Ok(None)
        };
        budget.attempt(SEARCH_TICKS, search).ok()??
    }

    /// Whether the rules run on only where OCaml does. Those that draw unknown values or exclude inputs need not.
    pub(crate) fn has_only_real_loops(self) -> bool {
        !self.symbols().all().any(|(_, symbol)| match &symbol.meaning {
            Meaning::Source(source) => source.name.as_deref() == Some("_excluded"),
            meaning => matches!(meaning, Meaning::Unknown(_)),
        })
    }
}
