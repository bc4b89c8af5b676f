//! One command under way: its budget, its output, and the changes that it has made.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value};

use super::change::{Change, Start};
use super::commands::{self, Command, Kind};
use super::engine::Engine;
use super::history::{Cell, Effect, Source};
use super::reply::{Failure, Origin, Outcome, Reply};
use super::text::{Line, Tag, Text, line_of, say};
use super::workspace::{Version, Workspace};
use super::{Session, State, file};
use crate::Budget;
use crate::syntax::{Dialect, Printer, Span, Token, Tokens};

/// However low `set size` is, a command other than completion may build this much.
const LEAST_ROOM: usize = 20_000;

const QUICK_TICKS: u64 = 500_000;

pub(super) struct Call<'s> {
    pub session: &'s mut Session,
    pub budget: Budget,
    pub text: Text,
    pub fields: Map<String, Value>,
    pub effect: Effect,
    /// The caveats among the text, which even `assert` shows.
    pub notes: Vec<Line>,
    /// The folder of the script that the command is in.
    folder: Option<PathBuf>,
    /// The cell that is being replayed. Its source is the only file there is.
    recorded: Option<&'s Cell>,
    source: Option<Source>,
    has_touched_engine: bool,
}

impl<'s> Call<'s> {
    pub(super) fn new(
        session: &'s mut Session,
        folder: Option<PathBuf>,
        recorded: Option<&'s Cell>,
    ) -> Self {
        let (text, fields) = Default::default();
        let mut call = Self {
            session,
            budget: Budget::default(),
            text,
            fields,
            effect: Effect::Changes(Vec::new()),
            folder,
            recorded,
            notes: Vec::new(),
            source: None,
            has_touched_engine: false,
        };
        call.apply_limits();
        call
    }

    /// Starts the clock, and bounds the size, as the settings say.
    pub(super) fn apply_limits(&mut self) {
        let mut budget = self.untimed();
        if let Some(time) = self.workspace().settings.time {
            // A replay may be on a slower machine, and must get as far as the original did.
            let generous = time.saturating_mul(20).saturating_add(Duration::from_secs(60));
            budget = budget.with_time(self.recorded.map_or(time, |_| generous));
        }
        if let Some((ticks, limit)) = self.recorded.and_then(|cell| cell.stop) {
            budget = budget.ending_at(ticks, limit);
        }
        self.budget = budget;
        self.make_room(0);
    }

    pub(super) fn perform(mut self, input: &str, origin: &Origin) -> Option<Reply> {
        let symbols = self.session.state.signature.len();
        let (name, span) = super::input::first_word(input)?;
        let command = commands::find(name, span.clone());
        let name = name.to_owned();
        match command.and_then(|command| self.run(command, input, &span).map(|()| command)) {
            Ok(command) => {
                self.explain_pools();
                let reply = Reply {
                    command: name,
                    text: self.text.clone(),
                    fields: std::mem::take(&mut self.fields),
                    failed: false,
                };
                Some(if command.kind == Kind::Outside { reply } else { self.record(input, reply) })
            }
            Err(failure) => {
                self.roll_back(symbols);
                let (text, error) = failure.report(input, origin, span);
                self.text.append(text);
                self.fields.insert("error".into(), error);
                Some(Reply { command: name, text: self.text, fields: self.fields, failed: true })
            }
        }
    }

    fn run(&mut self, command: &Command, input: &str, name: &Span) -> Outcome {
        if command.kind == Kind::Outside {
            if self.recorded.is_some() {
                return Err(Failure::new(
                    format!("`{}` cannot be part of a replay", command.name),
                    "inmost never saves it in a session, so this file was altered",
                ));
            }
            // Work must never be lost for want of time to save it.
            self.budget = self.untimed();
        }
        // A note or a path is no series of tokens, so these commands read the text themselves.
        let from = if command.takes_text { input.len() } else { name.end };
        let mut tokens = Tokens::new(input, from, Dialect::Command, &self.budget)?;
        tokens.taken = name.end;
        (command.run)(self, &mut tokens)
            .map_err(|failure| failure.or_help(|| format!("the form is `{}`", command.syntax)))
    }

    fn record(self, input: &str, mut reply: Reply) -> Reply {
        let session = self.session;
        let stop = self.budget.stopped().map(|limit| (self.budget.ticks(), limit));
        session.unsaved |= !matches!(&self.effect, Effect::Changes(changes) if changes.is_empty());
        let refolds = !matches!(self.effect, Effect::Changes(_));
        session.state.history.push(Cell {
            input: input.trim().into(),
            output: self.text,
            source: self.source,
            stop,
            effect: self.effect,
        });
        reply.text.append(session.write_journal());
        if refolds {
            session.state.refold();
            // The prompt shows the step. A long rebuild waits until a command needs it.
            let State { workspace, signature, terms, .. } = &session.state;
            if workspace.has_progress() && session.state.current_engine().is_none() {
                let engine = Budget::default().attempt(QUICK_TICKS, |budget| {
                    Ok(Engine::build(workspace, signature, terms, budget).ok())
                });
                if let Ok(Some(Some(engine))) = engine {
                    session.state.keep_engine(engine);
                }
            }
        }
        reply
    }

    fn roll_back(&mut self, symbols: usize) {
        let state = &mut self.session.state;
        let has_changes = !matches!(&self.effect, Effect::Changes(changes) if changes.is_empty());
        if has_changes || self.has_touched_engine {
            state.engine = None;
            state.refold();
        }
        if has_changes {
            (self.text, self.fields) = Default::default();
        }
        state.signature.truncate(symbols);
    }

    pub(super) fn workspace(&self) -> &Workspace {
        &self.session.state.workspace
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer { signature: &self.session.state.signature, terms: &self.session.state.terms }
    }

    /// How many items a listing shows.
    pub(super) fn show(&self) -> usize {
        self.workspace().settings.show.unwrap_or(usize::MAX)
    }

    pub(super) fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    /// Says a caveat, once.
    pub(super) fn note(&mut self, caveat: impl Into<Line>) {
        let line = line_of![Tag::Warning.of("note: "), caveat];
        if self.notes.iter().all(|other| other.plain() != line.plain()) {
            self.text.push(line.clone());
            self.notes.push(line);
        }
    }

    /// Makes a change. It is taken back if the command fails.
    pub(super) fn change(&mut self, change: Change) {
        let state = &mut self.session.state;
        if let Effect::Changes(changes) = &mut self.effect {
            state.workspace.apply(
                &change,
                Version(state.history.cells.len() + 1, changes.len()),
                &state.signature,
                &state.terms,
            );
            changes.push(change);
        }
    }

    /// Makes a change, and says so if that returns completion to step 0.
    pub(super) fn change_problem(&mut self, change: Change) {
        let (had_progress, was_stale) =
            (self.workspace().has_progress(), self.workspace().is_start_stale);
        let (start, known) =
            (self.workspace().start.clone(), self.workspace().wildcard_range().len());
        self.change(change);
        if let (Some(Start::Language(text, old)), Some(Start::Language(_, new))) =
            (&start, &self.workspace().start)
            && Arc::ptr_eq(old, new)
            && self.workspace().wildcard_range().len() > known
            && self.has_wildcards_in(text)
        {
            self.note("the start terms keep to the earlier symbols, until the next `start`.");
        }
        if !was_stale && self.workspace().is_start_stale {
            say!(
                self,
                Tag::Warning.of("note: "),
                "the start terms keep the earlier language of that name, until the next `start`."
            );
        }
        if had_progress && !self.workspace().has_progress() {
            say!(self, Tag::Warning.of("Completion is back at step 0."));
        }
    }

    /// A budget that only Ctrl-C stops.
    pub(super) fn untimed(&self) -> Budget {
        Budget::default().with_interrupt(Arc::clone(&self.session.monitor.interrupt))
    }

    /// A budget for showing an answer that is in hand. A Ctrl-C that ended the search does not count.
    pub(super) fn untimed_unless_raised(&self) -> Budget {
        if self.budget.stopped().is_some() { Budget::default() } else { self.untimed() }
    }

    /// Lets questions about an automaton of this size build more than the size limit.
    fn make_room(&mut self, size: usize) {
        if let Some(limit) = self.workspace().settings.size {
            self.budget = std::mem::take(&mut self.budget)
                .with_size(limit.max(LEAST_ROOM).saturating_add(4 * size));
        }
    }

    /// The current automaton, built if need be.
    pub(super) fn engine(&mut self) -> Outcome<Arc<Engine>> {
        // Work that was done once has been paid for. Ticks spent here are not the command's,
        // or a replay would depend on what happened to be built already.
        let mut budget =
            if self.workspace().has_progress() { self.untimed() } else { self.budget.limits() };
        let state = &mut self.session.state;
        let engine = match state.current_engine() {
            Some(engine) => Arc::clone(engine),
            None => {
                state.engine = None;
                let engine =
                    Engine::build(&state.workspace, &state.signature, &state.terms, &mut budget)?;
                state.keep_engine(engine)
            }
        };
        self.make_room(engine.completion.size());
        Ok(engine)
    }

    /// Takes the automaton out to change it. `keep_engine` puts it back.
    pub(super) fn take_engine(&mut self) -> Outcome<Engine> {
        let engine = self.engine()?;
        (self.session.state.engine, self.has_touched_engine) = (None, true);
        Ok(Arc::unwrap_or_clone(engine))
    }

    /// Keeps an engine that stands where the workspace now does.
    pub(super) fn keep_engine(&mut self, engine: Engine) -> Arc<Engine> {
        self.has_touched_engine = true;
        self.make_room(engine.completion.size());
        self.session.state.keep_engine(engine)
    }

    /// Reads a file, and keeps its text with the cell.
    pub(super) fn read(&mut self, path: &str) -> Outcome<Source> {
        let source = match self.recorded {
            Some(cell) => cell.source.clone().ok_or_else(|| {
                Failure::new(
                    format!("the session does not hold the text of {path}"),
                    "a replay reads no other file",
                )
            })?,
            None => {
                let path = self.locate(path);
                Source { text: file::read(&path, file::LARGEST_SOURCE)?.into(), path }
            }
        };
        Ok(self.keep_source(source))
    }

    pub(super) fn keep_source(&mut self, source: Source) -> Source {
        self.source.insert(source).clone()
    }

    /// A file to read: beside the script if it is there, or else as written.
    pub(super) fn locate(&self, path: &str) -> String {
        let beside =
            self.folder.as_ref().map(|folder| folder.join(path)).filter(|path| path.exists());
        beside.map_or_else(|| path.into(), |path| path.display().to_string())
    }
}

/// Checks that a command has no more arguments.
pub(super) fn finish(tokens: &Tokens) -> Outcome {
    if tokens.next == Token::End {
        Ok(())
    } else {
        Err(tokens.unexpected("the end of the command").into())
    }
}
