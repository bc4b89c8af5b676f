//! A derivation as a call of the start, with the calls and returns on its way.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::Error;
use super::evaluate::{Ending, Event, Manner};
use super::questions::Started;
use super::running::Outcome;
use super::sets::{Purpose, Sets};
use super::stack::with_room;
use super::symbols::{Meaning, Mint, Tag};
use super::translation::Store;
use super::values::Values;
use crate::automaton::Automaton;
use crate::term::{Derivation, TermId, Terms};
use crate::{Budget, Limit};

/// How many lines of a trace are kept. A derivation can have millions of calls.
const MOST_LINES: usize = 2_000;
/// Where a value is cut in a line of a trace, in bytes. No screen shows more.
const LINE_BYTES: usize = 1_000;
/// The effort to evaluate a call again, for each step of its derivation.
const TICKS_PER_STEP: u64 = 1_000;

/// A call of the start, and how it ends.
pub(crate) struct Witness {
    /// A closed expression.
    pub call: String,
    pub outcome: Outcome,
    pub trace: Vec<Line>,
    /// How many lines the trace has, kept or not.
    pub lines: usize,
    /// The name of an unknown value on which the outcome depends, so that it is only possible.
    pub unknown: Option<Arc<str>>,
    /// Whether the derivation passes through a `==` that OCaml leaves open.
    pub has_chosen: bool,
    /// Whether the call ends so only with unbounded integers.
    pub is_unbounded: bool,
}

/// A call of one of the user's functions, its end, or both if no other call comes between.
pub(crate) struct Line {
    /// How many calls are under way around it.
    pub depth: usize,
    /// The text of the call, with the line of its function's definition.
    pub call: Option<(String, u32)>,
    pub outcome: Option<Outcome>,
}

impl Started<'_> {
    /// A call of one of the user's functions, with the line that defines it.
    pub(crate) fn source_call(self, call: TermId, terms: &Terms) -> Option<(String, u32)> {
        self.is_shown(call, terms).then(|| self.values(terms).call(call))?
    }

    pub(super) fn is_shown(self, call: TermId, terms: &Terms) -> bool {
        let symbol = terms.symbol(call).and_then(|it| self.interpreter.translation.symbols.get(it));
        matches!(symbol.map(|symbol| &symbol.meaning), Some(Meaning::Source(source))
            if !source.place.is_in_prelude()
                && !source.arguments.is_empty()
                && source.name.as_deref().is_some_and(|name| !["_", "while", "for"].contains(&name)))
    }

    /// What a derivation from a start term to an outcome in `target` shows.
    pub(crate) fn witness(
        self,
        derivation: &Derivation,
        target: &Automaton,
        store: Store,
    ) -> Option<Witness> {
        let (Store { signature, terms, .. }, translation) = (store, &self.interpreter.translation);
        let meanings = || {
            derivation
                .rules()
                .map(|rule| &translation.symbols[translation.trs.rule(rule).root()].meaning)
        };
        let drawn = meanings().filter_map(|it| {
            if let Meaning::Unknown(name) = it { Some(name.clone()) } else { None }
        });
        let forged = self.symbols().unknown_in(derivation.start(), terms);
        let mut witness = Witness {
            call: self.call(derivation.start(), terms),
            outcome: self.outcome(derivation.end(), terms)?,
            trace: Vec::new(),
            lines: 0,
            unknown: forged.clone().or(drawn.last()),
            has_chosen: meanings().any(|it| matches!(it, Meaning::Choice)),
            is_unbounded: false,
        };
        // The derivation may take the arguments in any order, so the call is made again in OCaml's.
        let ticks =
            TICKS_PER_STEP * (derivation.len() + translation.trs.rules().len() + 1_000) as u64;
        let effort = || Budget::default().ending_at(ticks, Limit::Time);
        let replay = |manner, terms: &mut Terms| {
            let (budget, mut events) = (&mut effort(), Vec::new());
            let mut evaluator = translation.evaluator(manner, terms, budget).ok()?;
            let ending =
                evaluator.run(derivation.start(), terms, budget, |event| events.push(event));
            Some((ending.ok()?.value()?, events))
        };
        for shares in [false, true].into_iter().filter(|_| forged.is_none()) {
            let Some((end, events)) = replay(Manner { shares, ..Manner::RULES }, terms) else {
                continue;
            };
            let store = Store { signature, terms, budget: &mut effort() };
            if end != derivation.end()
                && !(witness.unknown.is_some() && self.is_surely_in(end, target, store))
            {
                witness.unknown = witness
                    .unknown
                    .and_then(|it| self.symbols().unknown_in(end, terms).or(Some(it)));
                continue;
            }
            let wrapped = replay(Manner { shares, ..Manner::OCAML }, terms);
            witness.is_unbounded = self.has_huge_integer(derivation.start(), terms)
                || wrapped.is_none_or(|it| it.0 != end);
            witness.outcome =
                self.values(terms).outcome(Ok(Ending::Value(end)), Some(&self.start.query.ty));
            witness.unknown = None;
            self.add_trace(&events, &mut witness, terms);
            break;
        }
        Some(witness)
    }

    /// Whether an outcome is in a language, whatever the unknown values are that it carries.
    pub(super) fn is_surely_in(
        self,
        outcome: TermId,
        target: &Automaton,
        Store { signature, terms, budget }: Store,
    ) -> bool {
        let (symbols, program) = (self.symbols(), self.interpreter.program());
        if !symbols.is_outcome(outcome, terms) {
            return false;
        }
        let mut mint = Mint { symbols: symbols.clone(), program, signature, budget };
        let mut check = || {
            let (mut sets, mut states) =
                (Sets::new(Purpose::Outcome, &self.start.names), FxHashMap::default());
            let is_known = |part| terms.symbol(part) != symbols.carried;
            for part in terms.subterms(outcome).into_iter().filter(|&it| is_known(it)) {
                let Some(symbol) = terms.symbol(part) else { continue };
                let args = terms.args(part).iter().zip(&symbols[symbol].args);
                let args = args.map(|(arg, &sort)| {
                    states.get(arg).map_or_else(|| sets.any((sort, None), &mut mint), |&it| Ok(it))
                });
                let args = args.collect::<Result<Vec<_>, _>>()?;
                states.insert(part, sets.automaton.add_term(symbol, &args));
            }
            let sort = symbols[self.start.calls.main].sort;
            let root = states
                .get(&outcome)
                .map_or_else(|| sets.any((sort, None), &mut mint), |&it| Ok(it))?;
            let all = sets.automaton.with_finals([root]).without_epsilons(mint.budget)?;
            let all = self.interpreter.translation.within_reach(
                &all,
                &self.start.calls,
                terms,
                mint.budget,
            )?;
            Ok::<_, Error>(all.term_outside(target, terms, mint.budget)?.is_none())
        };
        with_room(|| check().unwrap_or(false))
    }

    /// Whether a term has an integer that OCaml cannot write.
    fn has_huge_integer(self, term: TermId, terms: &Terms) -> bool {
        let symbols = self.symbols();
        let is_sign = |part, sign| {
            terms.symbol(part).and_then(|it| symbols.tag(it)) == Some(Tag::Declared(sign))
        };
        let is_huge = |&part: &TermId| {
            // A sign and 62 digits make 63 symbols. `min_int` alone has one more, all of them even.
            let is_least = || {
                terms.size(part) == 64
                    && !terms.subterms(part).into_iter().any(|it| is_sign(it, symbols.binary.odd))
            };
            terms.size(part) > 63
                && (is_sign(part, symbols.binary.plus)
                    || is_sign(part, symbols.binary.minus) && !is_least())
        };
        terms.subterms(term).iter().any(is_huge)
    }

    fn add_trace(self, events: &[Event], witness: &mut Witness, terms: &Terms) {
        let values = Values { most_bytes: LINE_BYTES, ..self.values(terms) };
        let (mut open, mut depth, mut has_just_called) = (Vec::new(), 0, false);
        for event in events {
            let (is_kept, trace) = (witness.lines < MOST_LINES, &mut witness.trace);
            match *event {
                Event::Call(call) => {
                    open.push(self.is_shown(call, terms));
                    if open.last() == Some(&true) {
                        let line = || Line { depth, call: values.call(call), outcome: None };
                        trace.extend(is_kept.then(line));
                        (witness.lines, depth, has_just_called) =
                            (witness.lines + 1, depth + 1, true);
                    }
                }
                Event::Return(outcome) if open.pop() == Some(true) => {
                    depth -= 1;
                    if !std::mem::take(&mut has_just_called) {
                        trace.extend(is_kept.then_some(Line { depth, call: None, outcome: None }));
                        witness.lines += 1;
                    }
                    if let Some(line) = trace.get_mut(witness.lines - 1) {
                        line.outcome = Some(values.outcome(Ok(Ending::Value(outcome)), None));
                    }
                }
                Event::Return(_) | Event::Choice | Event::Site(_) => {}
            }
        }
    }
}
