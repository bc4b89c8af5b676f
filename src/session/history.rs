//! Cells, and which of their changes are in force.
//!
//! Undo stores no automaton: it takes a cell's changes out of force, and the engine follows
//! the operations that remain.

use std::sync::Arc;

use super::change::Change;
use super::input::first_word;
use super::workspace::{Version, Workspace};
use crate::Limit;
use crate::notebook::format::Revision;
use crate::report::finding::Finding;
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
}

/// A command that succeeded.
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
}

/// All the cells of a session, in the order in which they ran.
#[derive(Clone, Default)]
pub(super) struct History {
    pub cells: Vec<Cell>,
    /// The indices of the cells whose changes are in force, in rising order.
    pub in_force: Vec<usize>,
    /// The indices of the cells that `redo` can bring back, the next one last.
    pub undone: Vec<usize>,
}

impl Cell {
    /// The name of its command, as it was typed.
    pub(super) fn command(&self) -> &str {
        first_word(&self.input).map_or("", |(name, _)| name)
    }

    pub(super) fn changes(&self) -> &[Change] {
        match &self.effect {
            Effect::Changes(changes) => changes,
            Effect::Undo | Effect::Redo => &[],
        }
    }
}

impl History {
    pub(super) fn push(&mut self, cell: Cell) {
        match &cell.effect {
            Effect::Changes(changes) if changes.is_empty() => {}
            Effect::Changes(_) => {
                self.in_force.push(self.cells.len());
                self.undone.clear();
            }
            Effect::Undo => self.undone.extend(self.in_force.pop()),
            Effect::Redo => self.in_force.extend(self.undone.pop()),
        }
        self.cells.push(cell);
    }

    /// Whether a cell made changes that have since been taken back.
    pub(super) fn is_undone(&self, index: usize) -> bool {
        !self.cells[index].changes().is_empty() && self.in_force.binary_search(&index).is_err()
    }

    /// The workspace that these cells give.
    pub(super) fn workspace(
        &self,
        cells: &[usize],
        signature: &Signature,
        terms: &Terms,
    ) -> Workspace {
        let mut workspace = Workspace::default();
        cells.iter().for_each(|&index| self.apply(index, &mut workspace, signature, terms));
        workspace
    }

    pub(super) fn apply(
        &self,
        index: usize,
        workspace: &mut Workspace,
        signature: &Signature,
        terms: &Terms,
    ) {
        for (nth, change) in self.cells[index].changes().iter().enumerate() {
            workspace.apply(change, Version(index + 1, nth), signature, terms);
        }
    }
}
