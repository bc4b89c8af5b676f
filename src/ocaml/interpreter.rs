//! A program, its named sets, and the rules that are in force for it.
//!
//! An interpreter never changes: each [`Step`] gives a new one, which shares all that stays. So undo
//! keeps the old one. The rules of the whole program are made only once something looks at them, so
//! a definition costs no more for coming late.

use std::sync::{Arc, OnceLock};

use super::core::{Expression, Place, Program, SourceId, VariableId};
use super::error::Error;
use super::project::Project;
use super::scanner::Scanner;
use super::sets::Names;
use super::stack::with_room;
use super::syntax::read_phrase;
use super::table::Map;
use super::translated::{Caveats, Translated, Whole};
use super::translation::{Calls, Request, Store, Translation};
use super::typing::{Loaded, Phrase, Query, Toplevel};
use crate::automaton::Automaton;
use crate::syntax::SyntaxError;
use crate::term::Trs;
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
    /// A boolean expression with free variables, which has been proved.
    Lemma(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Interpreter {
    pub(super) toplevel: Toplevel,
    /// The file that the program was loaded from, if there is one.
    origin: Option<Arc<Origin>>,
    /// The texts that hold definitions.
    pub(super) texts: Map<SourceId, Arc<str>>,
    /// Whether one of those texts names the operator `%`.
    knows_percent: bool,
    /// The caveats that earlier phrases have brought, so that each is reported only once.
    pub(super) caveats: Caveats,
    /// The values of the constants that were evaluated, where they are small.
    pub(super) values: Map<VariableId, Expression>,
    pub(super) names: Names,
    /// The name and the text of each named set, in the order of their definitions.
    pub(super) definitions: rpds::VectorSync<(String, String)>,
    /// The text of each lemma, with its calls.
    pub(super) lemmas: rpds::VectorSync<(String, Query)>,
    /// The translation of the start. Without a start it is empty.
    pub(super) translation: Arc<Translation>,
    pub(super) start: Option<Arc<Start>>,
    /// The text of the start. It stays, without `start`, if another translation saved the rules.
    calls: Option<Arc<str>>,
    /// The rules in force, once they are made.
    rules: Arc<OnceLock<(Translated, Whole)>>,
    /// Whether an earlier interpreter has the same rules.
    has_earlier_rules: bool,
}

/// A file, and what it came to. Loading it again unchanged makes no second copy.
#[derive(Debug)]
struct Origin {
    path: String,
    text: Arc<str>,
    stepped: Stepped,
}

#[derive(Debug)]
pub(crate) struct Start {
    pub(super) query: Query,
    pub(super) calls: Calls,
    /// The named sets as they were when it was read.
    pub(super) names: Names,
}

/// A place in the source.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot {
    pub file: String,
    pub line: u32,
    /// In bytes, from zero.
    pub column: u32,
    /// The whole line.
    pub text: String,
}

impl Spot {
    /// The text from there to the end of the line.
    pub(crate) fn rest(&self) -> &str {
        self.text.get(self.column as usize..).unwrap_or_default().trim_end()
    }
}

/// What a step did.
#[derive(Clone, Debug)]
pub(crate) struct Stepped {
    pub interpreter: Interpreter,
    pub loaded: Loaded,
}

/// How a start is translated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Plain,
    /// `_` holds every value of what a hidden type stands for, and not only those that can be built.
    SeeingThrough,
    /// The rules leave a mark wherever an exception passes.
    WithSites,
}

/// What kind of phrase a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PhraseKind {
    Definitions,
    Expression,
    Sets,
}

impl Default for Interpreter {
    /// The prelude alone.
    fn default() -> Self {
        let toplevel = Toplevel::new();
        let translation = Translation::empty(toplevel.program()).into();
        let (origin, texts, values, names, definitions, start, calls, rules) = Default::default();
        Self {
            toplevel,
            origin,
            texts,
            knows_percent: false,
            caveats: Caveats::default(),
            values,
            names,
            definitions,
            lemmas: Default::default(),
            translation,
            start,
            calls,
            rules,
            has_earlier_rules: false,
        }
    }
}

impl Interpreter {
    /// The places of errors are in the text of the step.
    pub(crate) fn after(&self, step: &Step, store: Store) -> Result<Stepped, SyntaxError> {
        with_room(|| {
            let (mut next, mut loaded) = (self.clone(), Loaded::default());
            match step {
                Step::Load(path, text) => return self.load(path, text, store.budget),
                Step::Define(text) if let Some(project) = Project::read(text) => {
                    loaded = next.add_files(&project, store.budget)?
                }
                Step::Define(text) => {
                    if let Phrase::Definitions(all) = next.phrase(text, store.budget)? {
                        loaded = all;
                    }
                    next.add_text(text.as_str().into());
                }
                Step::Start(text) => next.set_start(text, store)?,
                Step::Lemma(text) => {
                    next.add_lemma(text, store.budget)?;
                    next.has_earlier_rules = true;
                }
                Step::Name(name, text) => {
                    next = self.with_unread_set(name, text);
                    let set = next.query(text, store.budget)?;
                    next.names.insert_mut(name.as_str().into(), set.into());
                }
            }
            Ok(Stepped { interpreter: next, loaded })
        })
    }

    fn load(
        &self,
        path: &str,
        text: &Arc<str>,
        budget: &mut Budget,
    ) -> Result<Stepped, SyntaxError> {
        let is_same = |origin: &&Arc<Origin>| {
            let rules = origin.stepped.interpreter.rules.get();
            (&*origin.path, &origin.text) == (path, text)
                && rules.is_some_and(|(_, whole)| whole.untranslated.is_none())
        };
        let same = self.origin.as_ref().filter(is_same);
        let origin = match same {
            Some(origin) => Arc::clone(origin),
            None => {
                let mut interpreter = Self::default();
                let loaded = match Project::read(text) {
                    Some(project) => interpreter.add_files(&project, budget)?,
                    None => {
                        let loaded = interpreter.toplevel.load(path, text, budget)?;
                        interpreter.add_text(Arc::clone(text));
                        loaded
                    }
                };
                let stepped = Stepped { interpreter, loaded };
                Arc::new(Origin { path: path.into(), text: Arc::clone(text), stepped })
            }
        };
        let mut stepped = origin.stepped.clone();
        stepped.interpreter.has_earlier_rules = same.is_some();
        stepped.interpreter.origin = Some(origin);
        Ok(stepped)
    }

    fn add_files(&mut self, project: &Project, budget: &mut Budget) -> Result<Loaded, SyntaxError> {
        let (earlier, loaded) =
            (self.program().sources.len(), self.toplevel.load_project(project, budget)?);
        for (source, file) in self.program().sources.ids_from(earlier).zip(&project.files) {
            self.add_source(source, file.text.into());
        }
        Ok(loaded)
    }

    /// Keeps the text that has just added definitions. Those end the start, and need new rules.
    fn add_text(&mut self, text: Arc<str>) {
        self.add_source(self.program().last_source(), text);
    }

    fn add_source(&mut self, source: SourceId, text: Arc<str>) {
        self.knows_percent |= Scanner::finds_percent(&text);
        self.texts.insert_mut(source, text);
        self.translation = Translation::empty(self.program()).into();
        (self.start, self.calls, self.rules, self.has_earlier_rules) = Default::default();
    }

    /// Lists a named set without giving it a meaning, so that an unreadable set keeps its name.
    pub(crate) fn with_unread_set(&self, name: &str, text: &str) -> Self {
        let mut next = Self { has_earlier_rules: true, ..self.clone() };
        next.names.remove_mut(name);
        next.definitions.push_back_mut((name.into(), text.into()));
        next
    }

    /// The same program, with the rules that were saved for the step that made it.
    pub(crate) fn with_saved_rules(mut self, step: &Step, rules: Translated) -> Self {
        // A load that gave no rules is tried again by the next one.
        let untranslated = (rules.trs.rules().len() == 0).then(String::new);
        let saved = (rules, Whole { untranslated, ..Whole::default() });
        // The origin of a file shares its rules with each later load of it.
        match step {
            Step::Load(..) if self.rules.get().is_none() => _ = self.rules.set(saved),
            _ => self.rules = Arc::new(saved.into()),
        }
        self.calls = if let Step::Start(text) = step { Some(text.as_str().into()) } else { None };
        Self { start: None, has_earlier_rules: false, ..self }
    }

    /// A scanner for a text that comes after this program.
    pub(crate) fn scanner(&self) -> Scanner {
        Scanner::new(self.knows_percent)
    }

    /// Whether a `%` after this phrase would be no operator: none is in scope there, or the phrase
    /// does not end in an expression.
    pub(crate) fn ends_before_percent(&self, phrase: &str, budget: &mut Budget) -> bool {
        with_room(|| {
            let (longer, source) =
                (format!("{phrase}% (assert false)"), self.program().last_source());
            read_phrase(phrase, source, budget).is_ok()
                && (read_phrase(&longer, source, budget).is_err()
                    || self.kind_of(&longer, budget).is_err_and(|it| it.span.start == phrase.len()))
        })
    }

    pub(crate) fn kind_of(
        &self,
        text: &str,
        budget: &mut Budget,
    ) -> Result<PhraseKind, SyntaxError> {
        with_room(|| {
            Ok(match self.clone().phrase(text, budget)? {
                Phrase::Definitions(_) => PhraseKind::Definitions,
                Phrase::Expression(query) if query.has_sets => PhraseKind::Sets,
                Phrase::Expression(_) => PhraseKind::Expression,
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
        self.set_start_as(text, Reading::Plain, store)
    }

    pub(super) fn set_start_as(
        &mut self,
        text: &str,
        reading: Reading,
        store: Store,
    ) -> Result<(), SyntaxError> {
        let query = self.query(text, store.budget)?;
        let lemmas = Vec::from_iter(self.lemmas.iter().map(|it| &it.1.expression));
        let request = Request {
            query: &query.expression,
            lemmas: &lemmas,
            names: &self.names,
            makers: (reading != Reading::SeeingThrough).then_some(&self.toplevel),
            marks_sites: reading == Reading::WithSites,
        };
        let (translation, calls) = Translation::of_query(self.program(), request, store)
            .map_err(|error| self.located(error, text, query.expression.place.source))?;
        self.rules = Arc::new((translation.translated(Some(&calls)), Whole::default()).into());
        (self.translation, self.has_earlier_rules) = (translation.into(), false);
        self.start = Some(Start { query, calls, names: self.names.clone() }.into());
        self.calls = Some(text.into());
        Ok(())
    }

    /// Makes the rules for all the user's definitions, or else none, unless the rules are made.
    /// Only Ctrl-C makes it fail.
    pub(crate) fn translate(&self, store: Store) -> Result<&Whole, Limit> {
        if let Some((_, whole)) = self.rules.get() {
            return Ok(whole);
        }
        let (Store { signature, terms, budget }, program) = (store, self.program());
        let globals = program.globals().map(|binding| binding.variable);
        let own =
            Vec::from_iter(globals.filter(|&id| !program.variables[id].place.is_in_prelude()));
        let size = budget.most_items();
        *budget = std::mem::take(budget).with_size(usize::MAX);
        let attempt = budget.attempt(WHOLE_TICKS, |budget| {
            let store = Store { signature, terms, budget };
            with_room(|| match Translation::of_globals(program, &own, store) {
                Ok((it, _)) => Ok(Ok((it.translated(None), it.uses))),
                Err(Error::Refused { message, .. }) => Ok(Err(message)),
                Err(Error::Limit(limit)) => Err(limit),
            })
        });
        *budget = std::mem::take(budget).with_size(size);
        let none = |reason| {
            (Translated::default(), Whole { untranslated: Some(reason), ..Whole::default() })
        };
        let made = match attempt {
            Ok(Some(Ok((rules, uses)))) => {
                let (has_arithmetic, has_sharing) = (uses.has_arithmetic, uses.has_sharing);
                (
                    rules,
                    Whole { untranslated: None, caveats: Caveats { has_arithmetic, has_sharing } },
                )
            }
            Ok(Some(Err(reason))) => none(reason),
            Ok(None) => none("they would be too many".into()),
            Err(Limit::Interrupted) => return Err(Limit::Interrupted),
            Err(limit) => none(limit.to_string()),
        };
        Ok(&self.rules.get_or_init(|| made).1)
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

    /// The paths that the program was loaded from.
    pub(crate) fn roots(&self) -> Option<Vec<String>> {
        let origin = self.origin.as_ref()?;
        Some(Project::read(&origin.text).map_or_else(|| vec![origin.path.clone()], |it| it.roots))
            .filter(|it| !it.is_empty())
    }

    /// A place with its file, and the text of its line.
    pub(super) fn spot(&self, place: Place) -> Spot {
        let line = self
            .texts
            .get(&place.source)
            .and_then(|text| text.lines().nth(place.line as usize - 1));
        Spot {
            file: self.program().sources[place.source].to_string(),
            line: place.line,
            column: place.column,
            text: line.unwrap_or("").into(),
        }
    }

    /// The steps that named its sets.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = Step> {
        self.definitions.iter().map(|(name, text)| Step::Name(name.clone(), text.clone()))
    }

    /// The rules in force, unless they wait for `translate`.
    pub(crate) fn rules(&self) -> Option<&Translated> {
        self.rules.get().map(|(rules, _)| rules)
    }

    /// The rules, if they are made and no earlier interpreter has them.
    pub(crate) fn own_rules(&self) -> Option<&Translated> {
        self.rules().filter(|_| !self.has_earlier_rules)
    }

    /// Until the rules are made, this is an empty system of its own.
    pub(crate) fn trs(&self) -> &Arc<Trs> {
        self.rules().map_or(&self.translation.trs, |rules| &rules.trs)
    }

    pub(crate) fn start(&self) -> Option<&Start> {
        self.start.as_deref()
    }

    /// The start, as it was written.
    pub(crate) fn calls(&self) -> Option<&str> {
        self.calls.as_deref()
    }

    /// Whether the start has saved rules, which are not those that it translates to now.
    pub(crate) fn is_outdated(&self) -> bool {
        self.calls.is_some() && self.start.is_none()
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
fn offset(text: &str, place: Place) -> usize {
    let lines = text.split_inclusive('\n').take((place.line as usize).saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + place.column as usize;
    if text.is_char_boundary(offset) { offset } else { 0 }
}
