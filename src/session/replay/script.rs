//! The cells that wait to be replayed, and which of them rest on a search.

use std::collections::VecDeque;

use super::first_release;
use crate::id::IdVec;
use crate::notebook::format::{SavedCell, SavedChange};
use crate::report::finding::Finding;
use crate::session::file::without_effect;
use crate::session::history::Cell;
use crate::session::order::{CellId, Move, Order};

/// How much of the state after a cell depends on a search, from the least to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SearchDependence {
    #[default]
    None,
    /// The automaton depends on a search, until completion returns to step 0.
    Automaton,
    /// A `let` or the start terms were taken from such an automaton, and are not the saved ones.
    Languages,
}

/// A saved cell, with its changes as they were saved.
pub(super) struct Recorded {
    pub number: usize,
    pub cell: Cell,
    pub changes: Vec<SavedChange>,
}

/// Where a cell left the session.
#[derive(Clone, Copy)]
struct Passed {
    number: usize,
    dependence: SearchDependence,
    /// Whether the saved session was at a fixpoint then, as far as its findings tell.
    is_fixpoint: bool,
}

#[derive(Default)]
pub(in crate::session) struct Script {
    pub(super) waiting: VecDeque<Recorded>,
    /// Whether all cells so far were saved by this revision, with the same OCaml rules as now.
    pub(in crate::session) is_exact: bool,
    order: Order,
    passed: IdVec<CellId, Passed>,
}

impl Script {
    pub(in crate::session) fn new(cells: Vec<SavedCell>) -> Self {
        let mut order = Order::default();
        let recorded = |saved| {
            let (mut cell, changes) = without_effect(saved);
            let number = order.listed().len() + 1;
            order.push(step(&cell, &changes));
            if cell.findings.is_empty() {
                cell.findings = first_release::findings(&cell.input, &cell.output);
            }
            // The words that a reader takes for the answer must be true as well.
            cell.findings.extend(first_release::answer_word(&cell.output));
            Recorded { number, cell, changes }
        };
        Self {
            waiting: cells.into_iter().map(recorded).collect(),
            is_exact: true,
            ..Self::default()
        }
    }

    pub(in crate::session) fn is_over(&self) -> bool {
        self.waiting.is_empty()
    }

    /// How many cells the session has once all that wait have run.
    pub(in crate::session) fn cell_count(&self) -> usize {
        Order::of(self.waiting.iter().map(|it| step(&it.cell, &it.changes))).listed().len()
    }

    fn last(&self) -> Option<&Passed> {
        self.order.in_force().last().map(|&cell| &self.passed[cell])
    }

    pub(super) fn dependence(&self) -> SearchDependence {
        self.last().map_or(SearchDependence::None, |passed| passed.dependence)
    }

    pub(super) fn was_at_fixpoint(&self) -> bool {
        self.last().is_some_and(|passed| passed.is_fixpoint)
    }

    /// The number of the last cell that changed something and is not undone.
    pub(super) fn last_change(&self) -> Option<usize> {
        self.last().map(|passed| passed.number)
    }

    /// Goes on to the next cell. `dependence` is what this one leaves, if it changes something.
    pub(super) fn advance(&mut self, dependence: SearchDependence) {
        let Some(Recorded { number, changes, cell }) = self.waiting.pop_front() else { return };
        let said = cell.findings.iter().find_map(|finding| match finding {
            Finding::Fixpoint(is_one) => Some(*is_one),
            _ => None,
        });
        let is_fixpoint =
            said.unwrap_or(self.was_at_fixpoint() && changes.iter().all(keeps_automaton));
        let number = self.last_change().filter(|_| changes.is_empty()).unwrap_or(number);
        self.passed.push(Passed { number, dependence, is_fixpoint });
        self.order.push(step(&cell, &changes));
    }
}

fn step(cell: &Cell, changes: &[SavedChange]) -> Move {
    if changes.is_empty() { cell.effect.step() } else { Move::Change }
}

fn keeps_automaton(change: &SavedChange) -> bool {
    use SavedChange::*;
    matches!(
        change,
        Mark | Let { .. }
            | OcamlLet(..)
            | Time(_)
            | Size(_)
            | StepLimit(_)
            | Show(_)
            | List { .. }
            | Ascii(_)
            | Sugar(_)
            | Factored(_)
            | Suggested(_)
            | Keep(..)
            | Lead(_)
            | Derivation(..)
            | DerivationWithResults(..)
            | Proved(..)
            | Proof(_)
            | Listed(_)
            | Settled(_)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_takes_a_debt_back_and_redo_brings_it_again() {
        let cell =
            |changes| ron::from_str(&format!("(input: \"\", output: [], changes: [{changes}])"));
        let cells = ["Mark", "Restart", "", "Undo", "Redo"].map(|changes| cell(changes).unwrap());
        let mut script = Script::new(cells.into());
        let dependences = [
            SearchDependence::None,
            SearchDependence::Automaton,
            SearchDependence::None,
            SearchDependence::None,
            SearchDependence::None,
        ]
        .map(|dependence| {
            script.advance(dependence);
            script.dependence() == SearchDependence::Automaton
        });
        assert_eq!(dependences, [false, true, true, false, true]);
        assert!(script.is_over());
    }
}
