//! Cells, and which of their changes are in force.
//!
//! Undo stores no automaton: it takes a cell's changes out of force, and the engine follows
//! the operations that remain.

use std::sync::Arc;

use super::change::Change;
use super::input::first_word;
use super::order::{CellId, Move, Order};
use super::workspace::{Version, Workspace};
use crate::Limit;
use crate::id::{Id, IdVec};
use crate::notebook::format::Revision;
use crate::report::finding::Finding;
use crate::report::picture::Graph;
use crate::report::text::Text;
use crate::syntax::Edition;
use crate::term::{Signature, Terms};

/// A file that a cell read.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub path: String,
    pub text: Arc<str>,
}

#[derive(Clone)]
pub(super) enum Effect {
    Changes(Vec<Change>),
    Undo,
    Redo,
    /// The command failed, and is kept so that an edit can mend its cause.
    Failed,
    /// An edit of the past begins, which keeps so many cells.
    Reopen(usize),
    Close,
}

/// A cell of a Jupyter notebook, as it last ran. Each of its commands is a cell of ours.
pub(super) struct Block {
    pub id: String,
    /// The number that Jupyter shows beside it.
    pub count: usize,
    /// Whether it began in the OCaml toplevel.
    pub is_toplevel: bool,
}

/// A command that ran.
#[derive(Clone)]
pub(super) struct Cell {
    pub input: String,
    pub revision: Revision,
    pub output: Text,
    /// What a replay compares.
    pub findings: Vec<Finding>,
    pub source: Option<Source>,
    /// How its source was read, and so how a replay reads it.
    pub edition: Edition,
    /// The tick at which the clock or Ctrl-C stopped it.
    pub stop: Option<(u64, Limit)>,
    pub effect: Effect,
    pub block: Option<Arc<Block>>,
}

/// All the cells that ever ran in a session, and their order.
#[derive(Clone, Default)]
pub(super) struct History {
    pub log: IdVec<CellId, Cell>,
    pub order: Order,
}

impl Effect {
    pub(super) fn step(&self) -> Move {
        match *self {
            Self::Changes(ref changes) if !changes.is_empty() => Move::Change,
            Self::Changes(_) | Self::Failed => Move::Stay,
            Self::Undo => Move::Undo,
            Self::Redo => Move::Redo,
            Self::Reopen(kept) => Move::Reopen(kept),
            Self::Close => Move::Close,
        }
    }

    /// Whether other changes are in force after it than those before and its own.
    pub(super) fn travels(&self) -> bool {
        matches!(self, Self::Undo | Self::Redo | Self::Reopen(_))
    }
}

impl Cell {
    /// A cell that has said, found and read nothing.
    pub(super) fn new(input: &str, effect: Effect) -> Self {
        let (output, findings, source, edition, stop, block) = Default::default();
        let (input, revision) = (input.trim().into(), Revision::CURRENT);
        Self { input, revision, output, findings, source, edition, stop, effect, block }
    }

    pub(super) fn has_failed(&self) -> bool {
        matches!(self.effect, Effect::Failed)
    }

    /// The text of a cell that is a note.
    pub(super) fn note(&self) -> Option<&str> {
        let (name, span) = first_word(&self.input)?;
        (name == "note" && !self.has_failed()).then(|| self.input[span.end..].trim())
    }

    /// What a `picture` drew.
    pub(super) fn picture(&self) -> Option<&Graph> {
        self.findings.iter().find_map(|finding| match finding {
            Finding::Picture(graph) => Some(&**graph).filter(|it| it.is_drawable()),
            _ => None,
        })
    }

    /// The name of its command, as it was typed.
    pub(super) fn command(&self) -> &str {
        first_word(&self.input).map_or("", |(name, _)| name)
    }

    pub(super) fn changes(&self) -> &[Change] {
        match &self.effect {
            Effect::Changes(changes) => changes,
            _ => &[],
        }
    }
}

impl History {
    pub(super) fn push(&mut self, cell: Cell) {
        self.order.push(cell.effect.step());
        self.log.push(cell);
    }

    /// Forgets this cell, and all that ran after it.
    pub(super) fn truncate(&mut self, first: CellId) {
        self.log.truncate(first.index());
        self.order = Order::of(self.log.iter().map(|(_, cell)| cell.effect.step()));
    }

    /// The cells that `history` lists.
    pub(super) fn cells(&self) -> impl ExactSizeIterator<Item = &Cell> + DoubleEndedIterator {
        self.order.listed().iter().map(|&cell| &self.log[cell])
    }

    /// The cells whose changes are in force.
    pub(super) fn in_force(&self) -> impl DoubleEndedIterator<Item = (CellId, &Cell)> {
        let cells = self.order.in_force().iter().map(|&cell| (cell, &self.log[cell]));
        cells.filter(|(_, cell)| !cell.changes().is_empty())
    }

    /// Whether a cell made changes that have since been taken back.
    pub(super) fn is_undone(&self, cell: CellId) -> bool {
        !self.log[cell].changes().is_empty() && self.order.in_force().binary_search(&cell).is_err()
    }

    pub(super) fn apply(
        &self,
        cell: CellId,
        workspace: &mut Workspace,
        signature: &Signature,
        terms: &Terms,
    ) {
        for (nth, change) in self.log[cell].changes().iter().enumerate() {
            workspace.apply(change, Version(cell.index() + 1, nth), signature, terms);
        }
    }
}
