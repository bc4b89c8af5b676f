//! Which of the cells that ever ran are the session's, and which of those are in force.
//!
//! The log of cells only grows. An edit of the past is logged as a `Reopen`, which keeps only the
//! first cells, then the later cells as they ran again, and a `Close`. So a saved file, the journal
//! and a replay take an edit as they take any cells, and `undo` only exchanges two views.

use rustc_hash::FxHashMap;

use crate::id::{IdVec, id};

id! {
    /// A place in the log. The number that the user sees is a place in the list instead.
    pub(super) CellId
}

/// What a cell does to the order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Stay,
    Change,
    Undo,
    Redo,
    /// An edit begins, which keeps so many cells.
    Reopen(usize),
    Close,
}

#[derive(Clone, Default)]
struct View {
    listed: Vec<CellId>,
    in_force: Vec<CellId>,
    /// What `redo` can bring back, the next one last.
    undone: Vec<CellId>,
}

#[derive(Clone, Default)]
pub(super) struct Order {
    moves: IdVec<CellId, Move>,
    now: View,
    /// For each `Close`, the view on the other side of its edit.
    across: FxHashMap<CellId, View>,
    /// The view before the edit that is under way.
    before: Option<View>,
}

impl View {
    fn add(&mut self, cell: CellId, step: Move) {
        self.listed.push(cell);
        match step {
            Move::Change => {
                self.in_force.push(cell);
                self.undone.clear();
            }
            Move::Undo => self.undone.extend(self.in_force.pop()),
            Move::Redo => self.in_force.extend(self.undone.pop()),
            Move::Stay | Move::Reopen(_) | Move::Close => {}
        }
    }
}

impl Order {
    pub(super) fn of(moves: impl IntoIterator<Item = Move>) -> Self {
        let mut order = Self::default();
        moves.into_iter().for_each(|step| order.push(step));
        order
    }

    /// The cells that `history` lists, in rising order.
    pub(super) fn listed(&self) -> &[CellId] {
        &self.now.listed
    }

    /// The cells whose changes are in force, and the `Close` of each edit among them, in rising order.
    pub(super) fn in_force(&self) -> &[CellId] {
        &self.now.in_force
    }

    pub(super) fn number(&self, cell: CellId) -> Option<usize> {
        self.now.listed.binary_search(&cell).ok().map(|place| place + 1)
    }

    pub(super) fn is_editing(&self) -> bool {
        self.before.is_some()
    }

    /// The cells that `undo` would take back, or else `redo` bring back, one after another.
    pub(super) fn ahead(&self, is_undo: bool) -> impl Iterator<Item = CellId> {
        let stack = move |view| {
            let View { in_force, undone, .. }: &View = view;
            if is_undo { in_force } else { undone }.iter().rev()
        };
        let mut rest = stack(&self.now);
        std::iter::from_fn(move || {
            let &cell = rest.next()?;
            rest = self.across.get(&cell).map_or(rest.clone(), stack);
            Some(cell)
        })
    }

    pub(super) fn push(&mut self, step: Move) {
        let (cell, now) = (self.moves.push(step), &mut self.now);
        let passed = if step == Move::Undo { &mut now.in_force } else { &mut now.undone };
        let edit = passed.last().and_then(|&close| Some((close, self.across.get_mut(&close)?)));
        match (step, edit) {
            (Move::Undo | Move::Redo, Some((close, other))) => {
                passed.pop();
                std::mem::swap(now, other);
                match step {
                    Move::Undo => now.undone = vec![close],
                    _ => now.in_force.push(close),
                }
            }
            (Move::Reopen(kept), _) => {
                let old = std::mem::take(now);
                old.listed.iter().take(kept).for_each(|&it| now.add(it, self.moves[it]));
                self.before.get_or_insert(old);
            }
            (Move::Close, _) => {
                if let Some(before) = self.before.take() {
                    self.across.insert(cell, before);
                    now.in_force.push(cell);
                    now.undone.clear();
                }
            }
            _ => now.add(cell, step),
        }
    }
}
