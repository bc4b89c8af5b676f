//! The cells that an export holds: the session as if nothing had been undone.
//!
//! A question keeps its place after the last change that it saw. If that change was undone for good,
//! the question goes with it, since its answer is no longer true and it may not even run.

use rustc_hash::FxHashMap;

use crate::session::change::Change;
use crate::session::history::{Cell, Effect, History};
use crate::session::input::first_word;

/// The indices of the cells to export, in an order in which each gives its output again.
pub(super) fn standing(history: &History) -> Vec<usize> {
    // For each change, the last standing one that it rests on, if only notes lie between them.
    let mut bases = FxHashMap::<usize, Option<Option<usize>>>::default();
    let (mut in_force, mut undone, mut placed) = (Vec::new(), Vec::new(), Vec::new());
    for (index, cell) in history.cells.iter().enumerate() {
        let base = in_force.last().map_or(Some(None), |last| bases[last]);
        match &cell.effect {
            Effect::Undo => undone.extend(in_force.pop()),
            Effect::Redo => in_force.extend(undone.pop()),
            Effect::Changes(changes) if changes.is_empty() => {
                placed.extend(base.map(|base| (base, index)));
            }
            Effect::Changes(changes) => {
                let stands = !history.is_undone(index);
                let is_harmless = matches!(changes[..], [Change::Mark]);
                bases.insert(
                    index,
                    if stands { Some(Some(index)) } else { base.filter(|_| is_harmless) },
                );
                placed.extend(stands.then_some((Some(index), index)));
                in_force.push(index);
            }
        }
    }
    placed.sort_unstable();
    placed.into_iter().map(|(_, index)| index).collect()
}

/// The text of a cell that is a note.
pub(super) fn note_of(cell: &Cell) -> Option<&str> {
    let (name, span) = first_word(&cell.input)?;
    (name == "note").then(|| cell.input[span.end..].trim())
}

pub(super) fn first_note(history: &History) -> Option<&str> {
    history.in_force.iter().find_map(|&index| note_of(&history.cells[index]))
}
