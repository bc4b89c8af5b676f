//! Questions about the calls of the start, and the engine's answers in OCaml's terms.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{DataId, Place};
use super::describe::{Described, Describer};
use super::error::Error;
use super::evaluate::{Ending, Event, Manner};
use super::interpreter::{Interpreter, Start, offset};
use super::running::Outcome;
use super::sets::{Purpose, Sets};
use super::stack::with_room;
use super::symbols::{Meaning, Mint, Symbols, Tag};
use super::texts;
use super::translation::Store;
use super::values::{Position, Values};
use crate::automaton::Automaton;
use crate::syntax::SyntaxError;
use crate::term::{Derivation, RuleId, TermId, Terms};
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
    /// The line of the innermost of the user's functions that an escaping exception leaves.
    pub raised_in: Option<u32>,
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

/// A case of a match, as the source has it.
pub(crate) struct SourceCase {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// The source text from the start of the case to the end of its line.
    pub text: String,
}

/// A pattern about the outcome, as it was read.
pub(crate) struct Asked {
    /// The outcomes that it asks for.
    pub target: Automaton,
    /// The atoms that were named after the start was read, in order.
    pub later_atoms: Vec<Arc<str>>,
    /// Whether it has a literal near the limits of 63 bits.
    pub(super) is_extreme: bool,
}

/// An interpreter that has a start.
#[derive(Clone, Copy)]
pub(crate) struct Started<'a> {
    pub(super) interpreter: &'a Interpreter,
    pub start: &'a Start,
    /// A question may name atoms that the start left unnamed. These are the names, in order.
    pub later_atoms: &'a [Arc<str>],
}

impl Interpreter {
    pub(crate) fn started(&self) -> Option<Started<'_>> {
        Some(Started { interpreter: self, start: self.start()?, later_atoms: &[] })
    }
}

impl<'a> Started<'a> {
    /// The same start, whose answers use the names of a question.
    pub(crate) fn asking(self, asked: &'a Asked) -> Self {
        Self { later_atoms: &asked.later_atoms, ..self }
    }

    pub(super) fn symbols(self) -> &'a Symbols {
        &self.interpreter.translation.symbols
    }

    /// The outcomes that fit a pattern. An exception fits only once it has escaped, for then it is
    /// the whole term. With `is_negated`, the outcomes that do not fit.
    pub(crate) fn question(
        self,
        pattern: &str,
        is_negated: bool,
        store: Store,
    ) -> Result<Asked, SyntaxError> {
        let (Interpreter { toplevel, names, translation, .. }, start) =
            (self.interpreter, self.start);
        let Store { signature, terms, budget } = store;
        with_room(|| {
            let (mut toplevel, types) =
                (toplevel.clone(), |name: &str| Some(names.get(name)?.ty.clone()));
            let outcomes = toplevel.outcomes(pattern, &start.query.ty, &types, budget)?;
            let (program, symbols) = (toplevel.program(), translation.symbols.clone());
            let mut mint = Mint { symbols, program, signature, budget };
            let (sort, exceptions) = (mint.symbols[start.calls.main].sort, mint.plain(DataId::EXN));
            let mut build = || -> Result<_, Error> {
                let (mut sets, mut finals) = (Sets::new(Purpose::Outcome, names), Vec::new());
                for value in &outcomes.values {
                    finals.push(sets.state(value, sort, &mut mint)?);
                }
                for exception in &outcomes.exceptions {
                    let state = sets.state(exception, exceptions, &mut mint)?;
                    finals.push(sets.automaton.add_term(mint.tagged(Tag::Raised, sort)?, &[state]));
                }
                let mut automaton =
                    sets.automaton.with_finals(finals).without_epsilons(mint.budget)?;
                if is_negated {
                    let mut all = Sets::new(Purpose::Outcome, names);
                    let (value, exception) =
                        (all.any(sort, &mut mint)?, all.any(exceptions, &mut mint)?);
                    let raised =
                        all.automaton.add_term(mint.tagged(Tag::Raised, sort)?, &[exception]);
                    let all = all.automaton.with_finals([value, raised]);
                    automaton = all.difference(&automaton, mint.budget)?;
                }
                texts::admit(&mut automaton, &mint.symbols, terms, mint.budget)?;
                let target =
                    translation.within_reach(&automaton, &start.calls, terms, mint.budget)?;
                let atoms = program.data[DataId::ATOM].constructors().iter();
                let later = atoms.skip(mint.symbols.named_atoms.unwrap_or(usize::MAX));
                let later_atoms =
                    later.map(|&it| Arc::clone(&program.constructors[it].name)).collect();
                Ok(Asked { target, later_atoms, is_extreme: mint.symbols.has_extreme_literal })
            };
            build().map_err(|error| self.interpreter.located(error, pattern, program.last_source()))
        })
    }

    /// A set of normal forms as values and exceptions.
    pub(crate) fn describe(
        self,
        outcomes: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Described, Limit> {
        let sort = self.interpreter.translation.symbols[self.start.calls.main].sort;
        self.with_describer(terms, budget, |it| {
            it.outcomes(outcomes, (sort, Some(&self.start.query.ty)))
        })
    }

    pub(super) fn with_describer<T: Send>(
        self,
        terms: &mut Terms,
        budget: &mut Budget,
        work: impl FnOnce(&mut Describer) -> T + Send,
    ) -> T {
        let Interpreter { toplevel, names, translation, .. } = self.interpreter;
        let all_names = (1..).map(|number| format!("L{number}"));
        let free_names = &mut all_names.filter(|name| !names.contains_key(name.as_str()));
        let symbols = &translation.symbols;
        with_room(|| work(&mut Describer { toplevel, symbols, terms, budget, free_names }))
    }

    pub(super) fn values<'t>(&'t self, terms: &'t Terms) -> Values<'t> {
        let values = Values::new(&self.interpreter.toplevel, self.symbols(), terms);
        Values { later_atoms: self.later_atoms, ..values }
    }

    /// A value or an exception. What is neither, as only an approximation can be, is `None`.
    pub(crate) fn outcome(self, outcome: TermId, terms: &Terms) -> Option<Outcome> {
        let (translation, ending) = (&self.interpreter.translation, Ok(Ending::Value(outcome)));
        let is_data = |&part: &TermId| {
            let symbol = terms.symbol(part).and_then(|symbol| translation.symbols.get(symbol));
            symbol.is_some_and(|it| {
                matches!(it.meaning, Meaning::Tag(_) | Meaning::Text(..) | Meaning::Closure)
            })
        };
        let ty = Some(&self.start.query.ty);
        terms.subterms(outcome).iter().all(is_data).then(|| self.values(terms).outcome(ending, ty))
    }

    /// A start term as the expression that it stands for.
    pub(crate) fn call(self, start: TermId, terms: &Terms) -> String {
        let Start { query, calls, .. } = self.start;
        let mut call = String::new();
        for (nth, text) in query.around_sets.iter().enumerate() {
            call.push_str(text);
            let (Some(&value), Some(computed)) =
                (terms.args(start).get(nth), calls.computed.get(nth))
            else {
                continue;
            };
            let source = |(&value, &place)| Some((value, self.member(place)?.to_owned()));
            let written: FxHashMap<_, _> = computed.iter().filter_map(source).collect();
            let values = Values { written: Some(&written), ..self.values(terms) };
            let value = values.show(value, None, Position::Argument);
            // `f(A|B)` must not become `fA`.
            let is_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
            let next = query.around_sets.get(nth + 1);
            match call.ends_with(is_word) || next.is_some_and(|next| next.starts_with(is_word)) {
                true => call += &format!("({value})"),
                false => call += &value,
            }
        }
        call.trim().trim_end_matches(";;").trim_end().into()
    }

    /// The text of the member of a set that stands at this place.
    fn member(&self, place: Place) -> Option<&str> {
        let named = self.start.names.values().map(|query| &**query);
        let mut members = named.chain([&self.start.query]).flat_map(|query| &query.members);
        members.find(|(other, _)| *other == place).map(|(_, text)| text.as_str())
    }

    /// A call of one of the user's functions, with the line that defines it.
    pub(crate) fn source_call(self, call: TermId, terms: &Terms) -> Option<(String, u32)> {
        self.is_shown(call, terms).then(|| self.values(terms).call(call))?
    }

    fn is_shown(self, call: TermId, terms: &Terms) -> bool {
        let symbol = terms.symbol(call).and_then(|it| self.interpreter.translation.symbols.get(it));
        matches!(symbol.map(|symbol| &symbol.meaning), Some(Meaning::Source(source))
            if !source.place.is_in_prelude()
                && !source.arguments.is_empty()
                && source.name.as_deref().is_some_and(|name| name != "_"))
    }

    /// What a derivation from a start term to an outcome shows.
    pub(crate) fn witness(self, derivation: &Derivation, terms: &mut Terms) -> Option<Witness> {
        let translation = &self.interpreter.translation;
        let is_choice = |rule| {
            matches!(
                translation.symbols[translation.trs.rule(rule).root()].meaning,
                Meaning::Choice
            )
        };
        let mut witness = Witness {
            call: self.call(derivation.start(), terms),
            outcome: self.outcome(derivation.end(), terms)?,
            trace: Vec::new(),
            lines: 0,
            raised_in: None,
            has_chosen: derivation.rules().any(is_choice),
            is_unbounded: false,
        };
        // The derivation may take the arguments in any order, so the call is made again in OCaml's.
        let replay = |manner, terms: &mut Terms| {
            let ticks =
                TICKS_PER_STEP * (derivation.len() + translation.trs.rules().len() + 1_000) as u64;
            let (budget, mut events) =
                (&mut Budget::default().ending_at(ticks, Limit::Time), Vec::new());
            let mut evaluator = translation.evaluator(manner, terms, budget).ok()?;
            let ending =
                evaluator.run(derivation.start(), terms, budget, |event| events.push(event));
            (ending == Ok(Ending::Value(derivation.end()))).then_some(events)
        };
        for shares in [false, true] {
            if let Some(events) = replay(Manner { shares, ..Manner::RULES }, terms) {
                witness.is_unbounded = self.has_huge_integer(derivation.start(), terms)
                    || replay(Manner { shares, ..Manner::OCAML }, terms).is_none();
                self.add_trace(&events, &mut witness, terms);
                witness.raised_in = self.raised_in(&events, terms);
                break;
            }
        }
        Some(witness)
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

    fn raised_in(self, events: &[Event], terms: &Terms) -> Option<u32> {
        let (mut open, mut innermost) = (Vec::new(), None);
        for event in events {
            match *event {
                Event::Call(call) => {
                    open.push(call);
                    innermost = None;
                }
                Event::Return(outcome) => {
                    let call = open.pop().filter(|&call| self.is_shown(call, terms));
                    let raises = self.symbols().exception(outcome, terms).is_some();
                    innermost = innermost.or(call).filter(|_| raises);
                }
                Event::Choice => {}
            }
        }
        Some(self.values(terms).call(innermost?)?.1)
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
                Event::Return(_) | Event::Choice => {}
            }
        }
    }

    /// The cases of the functions in use that no rule takes, but for these dead ones.
    pub(crate) fn cases_never_taken(self, dead: &[RuleId]) -> Vec<SourceCase> {
        let (translation, dead) = (&self.interpreter.translation, BTreeSet::from_iter(dead));
        let alive = translation.cases.iter().filter(|(rule, _)| !dead.contains(rule));
        let taken: BTreeSet<_> = alive.flat_map(|(_, cases)| cases).copied().collect();
        let case = |&place: &Place| {
            let text = self.interpreter.texts.get(&place.source).map(|it| &it[offset(it, place)..]);
            SourceCase {
                file: self.interpreter.program().sources[place.source].to_string(),
                line: place.line,
                column: place.column,
                text: text.and_then(|text| text.lines().next()).unwrap_or("").trim_end().into(),
            }
        };
        translation.uses.cases.difference(&taken).map(case).collect()
    }
}
