//! A program, its named sets, and the rules that are in force for it.
//!
//! An interpreter never changes: each [`Step`] gives a new one. So undo keeps the old one, and a
//! saved session needs only the steps.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::core::{Place, Program, SourceId, VariableId};
use super::error::Error;
use super::sets::Names;
use super::specialise::Uses;
use super::stack::with_room;
use super::translation::{Calls, Store, Translation};
use super::typing::{Loaded, Phrase, Query, Toplevel};
use crate::automaton::Automaton;
use crate::syntax::{Meaning, SyntaxError};
use crate::term::{SymbolId, Trs};
use crate::{Budget, Limit};

/// The effort to translate all the definitions at once, about a second's. Those rules are only for
/// looking at, as each start gets its own, so a program that needs more still loads.
const WHOLE_TICKS: u64 = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// A new program, with the name and the text of its file.
    Load(String, Arc<str>),
    /// More definitions.
    Define(String),
    /// An expression with sets in it.
    Start(String),
    /// A name, and a set for it.
    Name(String, String),
}

#[derive(Clone, Debug)]
pub(crate) struct Interpreter {
    pub(super) toplevel: Toplevel,
    /// The file that it began with.
    path: Option<String>,
    /// The texts that hold definitions.
    pub(super) texts: BTreeMap<SourceId, Arc<str>>,
    pub(super) names: Names,
    /// How each named set was written, in the order of their definitions.
    pub(super) definitions: Vec<Step>,
    pub(super) translation: Arc<Translation>,
    pub(super) start: Option<Arc<Start>>,
    /// What the definitions as a whole have in them.
    uses: Uses,
}

#[derive(Debug)]
pub(crate) struct Start {
    /// As it was written.
    pub text: String,
    pub(super) query: Query,
    pub(super) calls: Calls,
    /// The named sets as they were when it was read.
    pub(super) names: Names,
}

/// What a step did.
pub(crate) struct Stepped {
    pub interpreter: Interpreter,
    pub loaded: Loaded,
    /// Why there are no rules for the program as a whole, if that is so.
    pub untranslated: Option<String>,
}

/// What kind of phrase a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Definitions,
    Expression,
    Sets,
}

impl Default for Interpreter {
    /// The prelude alone.
    fn default() -> Self {
        let toplevel = Toplevel::new();
        let translation = Translation::empty(toplevel.program()).into();
        let (path, texts, names, definitions, start, uses) = Default::default();
        Self { toplevel, path, texts, names, definitions, translation, start, uses }
    }
}

impl Interpreter {
    /// The places of errors are in the text of the step.
    pub(crate) fn after(&self, step: &Step, store: Store) -> Result<Stepped, SyntaxError> {
        with_room(|| {
            let mut next = if let Step::Load(..) = step { Self::default() } else { self.clone() };
            let (mut loaded, mut untranslated) = (Loaded::default(), None);
            match step {
                Step::Load(path, text) => {
                    next.path = Some(path.clone());
                    loaded = next.toplevel.load(path, text, store.budget)?;
                    untranslated = next.translate_whole(text, store)?;
                }
                Step::Define(text) => {
                    if let Phrase::Definitions(all) = next.phrase(text, store.budget)? {
                        loaded = all;
                    }
                    untranslated = next.translate_whole(text, store)?;
                }
                Step::Start(text) => next.set_start(text, store)?,
                Step::Name(name, text) => {
                    next.names.remove(name.as_str());
                    let set = next.query(text, store.budget)?;
                    next.names.insert(name.as_str().into(), set.into());
                    next.definitions.push(step.clone());
                }
            }
            Ok(Stepped { interpreter: next, loaded, untranslated })
        })
    }

    pub(crate) fn kind_of(&self, text: &str, budget: &mut Budget) -> Result<Kind, SyntaxError> {
        with_room(|| {
            Ok(match self.clone().phrase(text, budget)? {
                Phrase::Definitions(_) => Kind::Definitions,
                Phrase::Expression(query) if query.has_sets => Kind::Sets,
                Phrase::Expression(_) => Kind::Expression,
            })
        })
    }

    fn phrase(&mut self, text: &str, budget: &mut Budget) -> Result<Phrase, SyntaxError> {
        self.toplevel.phrase(text, &|name| Some(self.names.get(name)?.ty.clone()), budget)
    }

    pub(super) fn query(&mut self, text: &str, budget: &mut Budget) -> Result<Query, SyntaxError> {
        self.toplevel.query(text, &|name| Some(self.names.get(name)?.ty.clone()), budget)
    }

    pub(super) fn set_start(&mut self, text: &str, store: Store) -> Result<(), SyntaxError> {
        let query = self.query(text, store.budget)?;
        let (translation, calls) =
            Translation::of_query(self.program(), &query.expression, &self.names, store)
                .map_err(|error| self.located(error, text, query.expression.place.source))?;
        self.translation = translation.into();
        self.start =
            Some(Start { text: text.into(), query, calls, names: self.names.clone() }.into());
        Ok(())
    }

    /// Puts the rules for all the user's definitions in force, or else none, and says why.
    fn translate_whole(&mut self, text: &str, store: Store) -> Result<Option<String>, SyntaxError> {
        let Store { signature, terms, budget } = store;
        self.texts.extend(self.program().sources.ids().next_back().map(|last| (last, text.into())));
        let (program, globals) = (self.program(), self.globals());
        // The result must not depend on the size limit, for `open` has none.
        let mut own = budget.limits().with_size(usize::MAX);
        let whole = own.attempt(WHOLE_TICKS, |budget| {
            match Translation::of_globals(program, &globals, Store { signature, terms, budget }) {
                Ok((translation, _)) => Ok(Ok(translation)),
                Err(Error::Refused { message, .. }) => Ok(Err(message)),
                Err(Error::Limit(limit)) => Err(limit),
            }
        });
        let whole = match whole {
            Ok(whole) => whole,
            Err(Limit::Interrupted) => return Err(stopped(text, Limit::Interrupted)),
            Err(limit) => Some(Err(limit.to_string())),
        };
        let (translation, reason) = match whole.unwrap_or(Err("they would be too many".into())) {
            Ok(translation) => (translation, None),
            Err(reason) => (Translation::empty(program), Some(reason)),
        };
        self.uses = translation.uses.clone();
        (self.translation, self.start) = (translation.into(), None);
        Ok(reason)
    }

    /// The values that the user has defined.
    fn globals(&self) -> Vec<VariableId> {
        let bindings = self.program().definitions.iter().flat_map(|group| group.bindings());
        let is_own = |&id: &VariableId| !self.program().variables[id].place.is_in_prelude();
        bindings.map(|binding| binding.variable).filter(is_own).collect()
    }

    /// An error at its place in `text`, or else with the line that it comes from.
    pub(super) fn located(&self, error: Error, text: &str, source: SourceId) -> SyntaxError {
        let (place, mut message, help) = match error {
            Error::Limit(limit) => return stopped(text, limit),
            Error::Refused { place, message, help } => (place, message, help),
        };
        let mut span = 0..text.len();
        match place {
            Some(place) if place.source == source => {
                let start = offset(text, place);
                span = start..start + text[start..].chars().next().map_or(0, char::len_utf8);
            }
            Some(Place { source, line, .. }) if !place.is_some_and(Place::is_in_prelude) => {
                message += &format!(" (line {line} of {})", self.program().sources[source]);
            }
            _ => {}
        }
        SyntaxError::new(span, message).with_help(help)
    }

    pub(super) fn program(&self) -> &Program {
        self.toplevel.program()
    }

    pub(crate) fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// The steps that named its sets.
    pub(crate) fn definitions(&self) -> &[Step] {
        &self.definitions
    }

    pub(crate) fn trs(&self) -> &Arc<Trs> {
        &self.translation.trs
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.translation.symbols.all().map(|(symbol, _)| symbol)
    }

    /// The symbols and the variables of the rules.
    pub(crate) fn names_of_rules(&self) -> impl Iterator<Item = Meaning> {
        let variables = self.translation.variables.iter().copied().map(Meaning::Variable);
        self.symbols().map(Meaning::Symbol).chain(variables)
    }

    pub(crate) fn start(&self) -> Option<&Start> {
        self.start.as_deref()
    }

    /// Whether the definitions add, subtract or multiply, which the rules do without overflow.
    pub(crate) fn has_arithmetic(&self) -> bool {
        self.uses.has_arithmetic
    }

    /// Whether the definitions have a `==` whose answer OCaml leaves open.
    pub(crate) fn has_sharing(&self) -> bool {
        self.uses.has_sharing
    }

    /// The values, constructors and modules in scope.
    pub(crate) fn words(&self) -> Vec<String> {
        self.toplevel.names()
    }
}

impl Start {
    pub(crate) fn terms(&self) -> &Arc<Automaton> {
        &self.calls.automaton
    }

    pub(crate) fn type_text(&self) -> &str {
        &self.query.type_text
    }

    /// The unbound names that were taken as atoms.
    pub(crate) fn atoms(&self) -> &[Arc<str>] {
        &self.query.atoms
    }
}

fn stopped(text: &str, limit: Limit) -> SyntaxError {
    SyntaxError::stopped(0..text.lines().next().map_or(0, str::len), limit)
}

/// The byte of a text at which a place lies.
pub(super) fn offset(text: &str, place: Place) -> usize {
    let lines = text.split_inclusive('\n').take((place.line as usize).saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + place.column as usize;
    if text.is_char_boundary(offset) { offset } else { 0 }
}
