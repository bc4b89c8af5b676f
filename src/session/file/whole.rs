//! A whole state in a file: its cells, and the automaton that they led to.

use std::sync::Arc;

use super::encode::encode;
use super::restore::Restorer;
use crate::Budget;
use crate::notebook::format::{SavedProduct, SavedSession};
use crate::notebook::snapshot::{self, Form};
use crate::notebook::{SessionFile, damaged};
use crate::report::failure::{Failure, Outcome};
use crate::session::change::{Change, Operation};
use crate::session::engine::Engine;
use crate::session::history::{Cell, Effect};
use crate::session::state::State;

pub(in crate::session) fn session_text(state: &mut State, budget: &mut Budget) -> Outcome<String> {
    // At step 0 the problem itself says what the automaton is.
    let mut automaton = None;
    if state.workspace.has_progress() {
        let completion = &state.engine(budget)?.completion;
        let form = Form::for_size(completion.size());
        automaton = Some(snapshot::encode(completion, form, &state.signature, budget)?);
    }
    let cells = state.history.log.iter().map(|(_, cell)| encode(cell, state.printer(), budget));
    let cells = cells.collect::<Result<_, _>>()?;
    SessionFile::text(SavedSession { cells, automaton }, budget)
}

/// The state that a file holds.
pub(in crate::session) struct Restored {
    pub state: State,
    pub is_journal: bool,
    /// Whether its OCaml now gives other rules, which the file does not hold. Its changes then do
    /// not fit together, and its cells must be run again.
    pub must_rebuild: bool,
}

/// Restores the state from a saved session or a journal. No other file is read.
pub(in crate::session) fn open(path: &str, budget: &mut Budget) -> Outcome<Restored> {
    let SessionFile { session: SavedSession { cells, automaton }, intact, is_journal } =
        SessionFile::read(path, budget)?;
    intact?;
    let mut restorer = Restorer::default();
    for (index, cell) in cells.into_iter().enumerate() {
        budget.tick()?;
        restorer.add(cell, budget).map_err(|cause| {
            budget.limits().tick().map_or_else(Failure::from, |()| {
                damaged(path, format!("cell {}: {cause}", index + 1))
            })
        })?;
    }
    let has_unsaved_start = restorer.has_unsaved_start();
    let Restorer { mut state, mut must_rebuild, .. } = restorer;
    // A notebook's cell can save the session while it runs again.
    if state.history.order.is_editing() {
        state.add(Cell::new("rerun", Effect::Close));
    }
    if let Some(saved) = automaton.filter(|_| !must_rebuild) {
        match built_again(&state, &saved, budget)? {
            Some(engine) => _ = state.keep_engine(engine),
            None if has_unsaved_start => must_rebuild = true,
            None => take_up(&mut state, saved, path, budget)?,
        }
    }
    Ok(Restored { state, is_journal, must_rebuild })
}

/// The engine of a state, if this revision builds the saved automaton too. It then goes on exactly
/// as the saved session would have.
fn built_again(state: &State, saved: &SavedProduct, budget: &Budget) -> Outcome<Option<Engine>> {
    let (_, size) = saved.size();
    // These bounds are many times what an automaton of this size takes. Past them, this engine is
    // building another one.
    let mut bounded = budget.limits().with_size(1_000_000 + 8 * size);
    let same = bounded.attempt(20_000_000 + 500 * size as u64, |budget| {
        match state.build_engine(budget) {
            Ok(engine) => {
                let ours =
                    snapshot::encode(&engine.completion, saved.form(), &state.signature, budget)?;
                Ok((ours == *saved).then_some(engine))
            }
            Err(failure) => failure.limit().map_or(Ok(None), Err),
        }
    })?;
    Ok(same.flatten())
}

/// Gives a state the saved automaton, in place of the one that its operations build.
pub(in crate::session) fn take_up(
    state: &mut State,
    saved: SavedProduct,
    path: &str,
    budget: &Budget,
) -> Outcome {
    let (_, size) = saved.size();
    let snapshot =
        snapshot::decode(saved, &mut state.signature).map_err(|cause| damaged(path, cause))?;
    let last = state.history.in_force().next_back().map(|(cell, _)| cell);
    if let Some(Effect::Changes(changes)) = last.map(|cell| &mut state.history.log[cell].effect) {
        changes.push(Change::Operate(Operation::Restore(Arc::new(snapshot))));
    }
    state.refold();
    // The bound keeps a damaged file from filling the memory.
    let restored = state.build_engine(&mut budget.limits().with_size(10_000_000 + 64 * size));
    let engine = restored.map_err(|failure| {
        if failure.limit().is_some() { failure } else { damaged(path, failure.message()) }
    })?;
    state.keep_engine(engine);
    Ok(())
}
