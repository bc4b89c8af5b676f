//! Questions about the calls of the start, and the engine's answers in OCaml's terms.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{DataId, Place};
use super::describe::{Described, Describer};
use super::error::Error;
use super::evaluate::Ending;
use super::interpreter::{Interpreter, Spot, Start};
use super::running::Outcome;
use super::sets::{Purpose, Sets};
use super::stack::with_room;
use super::symbols::{Meaning, Mint, Symbols, Tag};
use super::texts;
use super::translation::Store;
use super::values::{Position, Values};
use crate::automaton::Automaton;
use crate::syntax::SyntaxError;
use crate::term::{RuleId, TermId, Terms};
use crate::{Budget, Limit};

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
                    let (value, exception) = (
                        all.any((sort, None), &mut mint)?,
                        all.any((exceptions, None), &mut mint)?,
                    );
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

    /// The value of each set in a start term, as an expression that needs no brackets.
    pub(super) fn arguments(self, start: TermId, terms: &Terms) -> Vec<String> {
        let argument = |(&value, computed): (&TermId, &FxHashMap<_, _>)| {
            let source = |(&value, &place)| Some((value, self.member(place)?.to_owned()));
            let written: FxHashMap<_, _> = computed.iter().filter_map(source).collect();
            Values { written: Some(&written), is_input: true, ..self.values(terms) }.show(
                value,
                None,
                Position::Argument,
            )
        };
        terms.args(start).iter().zip(&self.start.calls.computed).map(argument).collect()
    }

    /// A start term as the expression that it stands for.
    pub(crate) fn call(self, start: TermId, terms: &Terms) -> String {
        let (query, mut call, mut values) =
            (&self.start.query, String::new(), self.arguments(start, terms).into_iter());
        for (nth, text) in query.around_sets.iter().enumerate() {
            call.push_str(text);
            let Some(value) = values.next() else { continue };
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

    /// The cases of the functions in use that no rule takes, but for these dead ones.
    pub(super) fn cases_never_taken(self, dead: &[RuleId]) -> Vec<Place> {
        let (translation, dead) = (&self.interpreter.translation, BTreeSet::from_iter(dead));
        let alive = translation.cases.iter().filter(|(rule, _)| !dead.contains(rule));
        let taken: BTreeSet<_> = alive.flat_map(|(_, cases)| cases).copied().collect();
        translation.uses.cases.difference(&taken).copied().collect()
    }

    /// The same cases, as the source has them.
    pub(crate) fn dead_cases(self, dead: &[RuleId]) -> Vec<Spot> {
        self.cases_never_taken(dead).into_iter().map(|it| self.interpreter.spot(it)).collect()
    }
}
