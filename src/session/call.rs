//! What a command is, and what it has to work with while it runs.
//!
//! A command is a function from a [`Call`] and its tokens to an answer. Through the call it reads
//! the session, spends a budget, makes changes and adds notes. It writes no text.

use std::sync::Arc;
use std::time::Duration;

use super::change::Change;
use super::engine::Engine;
use super::history::{Effect, Source};
use super::live::Session;
use super::sources::Sources;
use super::workspace::Workspace;
use crate::Budget;
use crate::report::answer::Answer;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{CellFault, InputFault, StateFault};
use crate::report::note::Note;
use crate::report::product::Names;
use crate::report::text::Text;
use crate::syntax::{Printer, Span, Tokens, closest};

/// However low `set size` is, a command other than completion may build this much.
const LEAST_ROOM: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CommandKind {
    /// The command is kept as a cell, and a replay runs it again.
    Cell,
    /// The command acts on the whole session or on files. It is no cell, and has no time limit.
    Outside,
}

/// What follows the name of a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    Tokens,
    /// A path, and then tokens.
    Path,
    /// Free text, to the end of the line.
    Text,
    /// Whatever the active front end reads.
    Source,
    /// A phrase of the toplevel, whichever front end is active.
    Phrase,
}

pub(super) struct Command {
    pub name: &'static str,
    pub syntax: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    pub example: &'static str,
    pub kind: CommandKind,
    pub argument: Argument,
    /// Whether it answers `unknown`, and does not fail, if the time limit ends it.
    pub is_search: bool,
    pub run: Run,
}

pub(super) type Run = fn(&mut Call, &mut Tokens) -> Outcome<Answer>;

/// All the commands. A call carries them, for `help` and `replay` need the table that they are in.
#[derive(Clone, Copy)]
pub(super) struct Catalogue {
    pub groups: &'static [(&'static str, &'static [Command])],
    /// Other names, each with the command that it stands for.
    pub aliases: &'static [(&'static str, &'static str)],
    /// Runs before each command. It gives the input with its `%` notes blanked, if that is OCaml.
    pub prepare: fn(&mut Call, &Command, &str, usize) -> Outcome<Option<String>>,
}

impl Catalogue {
    pub(super) fn all(self) -> impl Iterator<Item = &'static Command> {
        self.groups.iter().flat_map(|(_, commands)| *commands)
    }

    pub(super) fn find(self, name: &str, span: Span) -> Outcome<&'static Command> {
        let name =
            self.aliases.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, name)| name);
        self.all().find(|command| command.name == name).ok_or_else(|| {
            let names = || self.all().map(|command| command.name);
            let near = closest(name, names())
                .or_else(|| names().find(|other| name.len() > 2 && other.starts_with(name)));
            Failure::at(span, InputFault::UnknownCommand { name, near })
        })
    }
}

/// What a command has done so far. It becomes a cell, or is taken back.
pub(super) struct Draft {
    pub effect: Effect,
    /// Whether it is kept as a cell, if its kind allows that.
    pub is_cell: bool,
    /// What its reply ends with, and its cell does not keep.
    pub afterword: Text,
    /// The file that it read.
    pub source: Option<Source>,
    pub has_touched_engine: bool,
    /// Whether it has turned out to be a search, as `ocaml` with sets does.
    pub is_search: bool,
    /// The signature is cut back to this many symbols if the command fails.
    pub symbols: usize,
    /// Whether its outcome depends on the automaton.
    pub used_automaton: bool,
    /// Whether it named a state of the automaton, which another engine may number otherwise.
    pub named_state: bool,
}

/// One command under way.
pub(super) struct Call<'s> {
    pub session: &'s mut Session,
    pub commands: Catalogue,
    pub sources: Sources<'s>,
    pub budget: Budget,
    pub notes: Vec<Note>,
    pub draft: Draft,
}

impl<'s> Call<'s> {
    pub(super) fn new(session: &'s mut Session, commands: Catalogue, sources: Sources<'s>) -> Self {
        let draft = Draft {
            effect: Effect::Changes(Vec::new()),
            is_cell: true,
            afterword: Text::default(),
            source: None,
            has_touched_engine: false,
            is_search: false,
            symbols: session.state.signature.len(),
            used_automaton: false,
            named_state: false,
        };
        let mut call = Self {
            session,
            commands,
            sources,
            budget: Budget::default(),
            notes: Vec::new(),
            draft,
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
            budget = budget.with_time(self.sources.recorded().map_or(time, |_| generous));
        }
        if let Some((ticks, limit)) = self.sources.stop() {
            budget = budget.ending_at(ticks, limit);
        }
        self.budget = budget;
        self.make_room(0);
    }

    /// Makes this a command that is no cell, and so cannot stand where only cells do.
    pub(super) fn step_outside(&mut self, name: &'static str) -> Outcome {
        self.draft.is_cell = false;
        if self.sources.recorded().is_some() {
            return Err(StateFault::NotReplayable(name).into());
        }
        if self.session.is_rewriting { Err(CellFault::NoCell(name).into()) } else { Ok(()) }
    }

    pub(super) fn workspace(&self) -> &Workspace {
        &self.session.state.workspace
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        self.session.state.printer()
    }

    pub(super) fn names<'n>(&'n self, engine: &'n Engine) -> Names<'n> {
        Names::new(engine, self.printer(), &self.workspace().scope)
            .factored(self.workspace().settings.factored)
    }

    /// How many items a listing shows.
    pub(super) fn show(&self) -> usize {
        self.workspace().settings.show.unwrap_or(usize::MAX)
    }

    /// Adds a caveat, once.
    pub(super) fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Makes a change. It is taken back if the command fails.
    pub(super) fn change(&mut self, change: Change) {
        if let Effect::Changes(changes) = &mut self.draft.effect {
            self.session.state.make(&change, changes.len());
            changes.push(change);
        }
    }

    pub(super) fn has_changes(&self) -> bool {
        !matches!(&self.draft.effect, Effect::Changes(changes) if changes.is_empty())
    }

    /// Leaves the session as it was before the command.
    pub(super) fn take_back(&mut self) {
        let (must_refold, state) =
            (self.has_changes() || self.draft.has_touched_engine, &mut self.session.state);
        if must_refold {
            state.forget_engine();
            state.refold();
        }
        state.signature.truncate(self.draft.symbols);
        self.draft.effect = Effect::Changes(Vec::new());
    }

    /// A budget that only Ctrl-C stops.
    pub(super) fn untimed(&self) -> Budget {
        self.session.monitor.budget()
    }

    /// A budget for showing an answer. It ignores Ctrl-C if the command was stopped already.
    pub(super) fn untimed_unless_raised(&self) -> Budget {
        if self.budget.stopped().is_some() { Budget::default() } else { self.untimed() }
    }

    /// Applies `set size` exactly, without the extra room that `make_room` gives.
    pub(super) fn limit_size(&mut self) {
        let size = self.workspace().settings.size.unwrap_or(usize::MAX);
        self.budget = std::mem::take(&mut self.budget).with_size(size);
    }

    /// Lets questions about an automaton of this size build more than the size limit.
    pub(super) fn make_room(&mut self, size: usize) {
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
        self.draft.used_automaton = true;
        let engine = self.session.state.engine(&mut budget)?;
        self.make_room(engine.completion.size());
        Ok(engine)
    }

    /// Takes the automaton out to change it. `keep_engine` puts it back.
    pub(super) fn take_engine(&mut self) -> Outcome<Engine> {
        let mut engine = self.take_engine_without_checkpoint()?;
        // Step 0 is soon built again, and a first run is quicker without a trail.
        if self.workspace().has_progress() {
            engine.checkpoint(self.workspace().version);
        }
        Ok(engine)
    }

    /// Takes the automaton out for a change that `undo` can quickly redo from an older checkpoint.
    pub(super) fn take_engine_without_checkpoint(&mut self) -> Outcome<Engine> {
        let engine = self.engine()?;
        self.session.state.forget_engine();
        self.draft.has_touched_engine = true;
        Ok(Arc::unwrap_or_clone(engine))
    }

    /// Keeps an engine that stands where the workspace now does.
    pub(super) fn keep_engine(&mut self, engine: Engine) -> Arc<Engine> {
        self.draft.has_touched_engine = true;
        self.make_room(engine.completion.size());
        self.session.state.keep_engine(engine)
    }

    /// Reads a file, and keeps its text with the cell.
    pub(super) fn read(&mut self, path: &str) -> Outcome<Source> {
        Ok(self.draft.source.insert(self.sources.read(path)?).clone())
    }

    /// The same for the files of an OCaml program.
    pub(super) fn read_program(&mut self, paths: &[String]) -> Outcome<Source> {
        Ok(self.draft.source.insert(self.sources.read_program(paths)?).clone())
    }
}
