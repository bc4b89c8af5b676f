//! A session while it runs: its state, its ties to the outside, and the journal that keeps
//! unsaved work from being lost.

use std::fs;
use std::io::{self, ErrorKind};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file;
use super::history::{Block, Cell, Effect};
use super::monitor::Monitor;
use super::replay::script::Script;
use super::state::State;
use crate::Budget;
use crate::notebook::{Guard, Journal};
use crate::report::answer::notebook::Unsaved;
use crate::report::text::Text;

/// Lets the user change a text. The trait bounds keep `Session` safe to share and to unwind past.
type Editor = dyn Fn(&str) -> io::Result<String> + Send + Sync + UnwindSafe + RefUnwindSafe;

/// An edited text that had an error, kept for the next `edit`.
pub(super) struct Rejected {
    /// The rules that it was to replace, as they were written.
    pub rules: Vec<String>,
    pub text: String,
    /// A comment that tells of the error.
    pub remark: String,
}

/// A notebook of commands, and the objects that they have built.
#[derive(Default)]
pub struct Session {
    pub(super) state: State,
    pub(super) monitor: Monitor,
    /// Whether JSON replies leave out the lists that can be long.
    pub(super) brief: bool,
    /// Whether the prompt is an OCaml toplevel.
    pub(super) is_toplevel: bool,
    /// The Jupyter cell that is running. Its replies show pictures in place.
    pub(super) block: Option<Arc<Block>>,
    /// Whether an edit of the past is running commands, which must then be cells.
    pub(super) is_rewriting: bool,
    journal: Option<Journal>,
    /// Whether the last attempt to write the journal failed.
    is_journal_behind: bool,
    /// Whether a cell has changed something since the last `save` or `open`.
    unsaved: bool,
    /// The cells that a replay has yet to go through.
    pub(super) to_replay: Script,
    pub(super) guard: Guard,
    pub(super) editor: Option<Box<Editor>>,
    pub(super) rejected: Option<Rejected>,
}

impl Session {
    /// Keeps unsaved work in `folder` from now on, so that it survives a crash.
    ///
    /// Gives a notice of the work that earlier sessions left there. If `once`, it is not repeated.
    pub fn keep_journal(&mut self, folder: PathBuf, once: bool) -> Text {
        let left = self.journal.insert(Journal::new(folder)).announce(once);
        left.map(|path| Unsaved::EarlierSession.notice(&path)).unwrap_or_default()
    }

    /// Ends the journal. If `keep`, unsaved work stays recoverable, and the notice says how.
    pub fn close_journal(&mut self, keep: bool) -> Text {
        if !keep {
            self.mark_saved();
        }
        let left = self.leave_journal();
        let whose = if self.is_journal_behind { Unsaved::InPart } else { Unsaved::ThisSession };
        left.map(|path| whose.notice(&path)).unwrap_or_default()
    }

    /// An empty session to work in unseen, which the same Ctrl-C stops.
    pub(super) fn scratch(&self) -> Self {
        Self { monitor: self.monitor.clone(), brief: true, ..Self::default() }
    }

    /// Adds a cell. If writing the journal fails now, and did not last time, gives the cause.
    pub(super) fn push(&mut self, cell: Cell) -> Option<ErrorKind> {
        self.unsaved |= !matches!(&cell.effect, Effect::Changes(changes) if changes.is_empty());
        self.state.history.push(cell);
        let is_known = self.is_journal_behind;
        self.write_journal().filter(|_| !is_known)
    }

    /// Appends the cells that the journal lacks. If that fails, gives the cause.
    fn write_journal(&mut self) -> Option<ErrorKind> {
        // An edit may yet be taken back whole.
        let journal = self.journal.as_mut().filter(|_| self.unsaved && !self.is_rewriting)?;
        let state = &self.state;
        let encode = |cell: &Cell| {
            file::encode(cell, state.printer(), &mut Budget::default()).map_err(io::Error::other)
        };
        let error = journal.append(state.history.log.as_slice(), encode).err();
        self.is_journal_behind = error.is_some();
        error.map(|error| error.kind())
    }

    /// Leaves the journal behind, after a last attempt to bring it up to date.
    fn leave_journal(&mut self) -> Option<PathBuf> {
        self.write_journal();
        self.unsaved = false;
        self.journal.as_mut()?.leave()
    }

    pub(super) fn mark_saved(&mut self) {
        self.unsaved = false;
        self.journal.iter_mut().for_each(Journal::discard);
    }

    /// Puts another state in place. Says whether that leaves unsaved work to recover.
    pub(super) fn replace(&mut self, state: State) -> bool {
        let left = self.leave_journal();
        (self.state, self.to_replay) = (state, Default::default());
        left.is_some()
    }

    /// The journal for `recover`, and the others, newest first.
    pub(super) fn to_recover(&self) -> (Option<PathBuf>, Vec<PathBuf>) {
        self.journal.as_ref().map(Journal::to_recover).unwrap_or_default()
    }

    /// Adopts the journal that was just opened. Its file is removed once our own holds its cells.
    pub(super) fn take_over(&mut self, path: &Path) -> Option<ErrorKind> {
        let is_ours = self.journal.as_mut().is_some_and(|journal| journal.claim(path));
        self.unsaved = true;
        let error = self.write_journal();
        if is_ours && error.is_none() {
            _ = fs::remove_file(path);
        }
        error
    }
}
