//! The cells that an export holds: the session as if nothing had been undone.
//!
//! A question keeps its place after the last change that it saw. If that change was undone for good,
//! the question goes with it, since its answer is no longer true and it may not even run.

use rustc_hash::FxHashMap;

use crate::session::change::Change;
use crate::session::history::{Effect, History};
use crate::session::order::CellId;

/// The cells to export, in an order in which each gives its output again.
pub(super) fn standing(history: &History) -> Vec<CellId> {
    // For each change, the last standing one that it rests on, if only notes lie between them.
    let mut bases = FxHashMap::<CellId, Option<Option<CellId>>>::default();
    let (mut in_force, mut undone, mut placed) = (Vec::new(), Vec::new(), Vec::new());
    for (&index, cell) in history.order.listed().iter().zip(history.cells()) {
        let base = in_force.last().map_or(Some(None), |last| bases[last]);
        match &cell.effect {
            Effect::Undo => undone.extend(in_force.pop()),
            Effect::Redo => in_force.extend(undone.pop()),
            Effect::Changes(changes) if !changes.is_empty() => {
                let stands = !history.is_undone(index);
                let is_harmless = matches!(changes[..], [Change::Mark]);
                bases.insert(
                    index,
                    if stands { Some(Some(index)) } else { base.filter(|_| is_harmless) },
                );
                placed.extend(stands.then_some((Some(index), index)));
                in_force.push(index);
            }
            _ => placed.extend(base.map(|base| (base, index))),
        }
    }
    placed.sort_unstable();
    placed.into_iter().map(|(_, index)| index).collect()
}

pub(super) fn first_note(history: &History) -> Option<&str> {
    history.in_force().find_map(|(_, cell)| cell.note())
}
