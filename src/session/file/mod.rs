//! The session's files: saved sessions, the journal of unsaved work, and proofs.

mod cells;
mod disk;
mod format;
mod guard;
mod journal;
mod proof;
mod seal;
mod snapshot;
mod values;

use std::sync::Arc;

use self::cells::Restorer;
pub(super) use self::disk::{LARGEST_SOURCE, extension, read};
use self::format::{SavedCell, SavedSession};
pub(super) use self::guard::{Guard, Written, is_same_file};
pub(super) use self::journal::Journal;
pub(super) use self::proof::Proof;
use super::State;
use super::call::Call;
use super::change::{Change, Operation};
use super::engine::Engine;
use super::history::{Cell, Effect};
use super::reply::{Failure, Outcome};
use crate::Budget;
use crate::syntax::{Printer, Span};

const KIND: &str = "session";
const LARGEST_SESSION: u64 = 2 << 30;

fn damaged(path: &str, cause: impl std::fmt::Display) -> Failure {
    Failure::new(
        format!("{path} is damaged: {cause}"),
        "get another copy; the current session is unchanged",
    )
}

/// Refuses a name that `inmost FILE` would not open, so that `save` never replaces a source.
pub(super) fn check_replaceable(path: &str, span: Span) -> Outcome {
    if disk::extension(path) == "ron" {
        return Ok(());
    }
    Err(Failure::at(
        span,
        "the name of a saved session ends in `.ron`",
        format!(
            "use `save {}.ron`, or `export` for other formats",
            path.split('.').next().unwrap_or(path)
        ),
    ))
}

pub(super) fn session_text(call: &mut Call) -> Outcome<String> {
    // At step 0 the problem itself says what the automaton is.
    let engine = if call.workspace().has_progress() { Some(call.engine()?) } else { None };
    let mut budget = call.untimed();
    let snapshot = engine.map(|engine| engine.completion.snapshot(&mut budget)).transpose()?;
    let automaton = snapshot
        .map(|snapshot| snapshot::encode(&snapshot, call.printer().signature, &mut budget))
        .transpose()?;
    let cells = call
        .session
        .state
        .history
        .cells
        .iter()
        .map(|cell| cells::encode(cell, call.printer(), &mut budget))
        .collect::<Result<_, _>>()?;
    seal::seal(KIND, SavedSession { cells, automaton }, &budget)
}

/// The cells and the automaton of a saved session or of a journal, and whether it is whole.
fn load(path: &str, budget: &Budget) -> Outcome<(SavedSession, Outcome, bool)> {
    let text = budget.offload({
        let path = path.to_owned();
        move || read(&path, LARGEST_SESSION)
    })??;
    if let Some(cells) = journal::cells(&text) {
        let cells = cells.map_err(|cause| damaged(path, cause))?;
        return Ok((SavedSession { cells, automaton: None }, Ok(()), true));
    }
    seal::unseal(KIND, path, text, budget).map(|(session, intact)| (session, intact, false))
}

/// What a replay needs of each cell, and whether the file is whole.
pub(super) fn cells_to_replay(path: &str, budget: &Budget) -> Outcome<(Vec<Cell>, Outcome)> {
    let (session, intact, _) = load(path, budget)?;
    Ok((
        session.cells.into_iter().map(|cell: SavedCell| cells::without_effect(cell).0).collect(),
        intact,
    ))
}

/// The state that a file holds, and whether the file is a journal. No other file is touched.
pub(super) fn open(path: &str, budget: &mut Budget) -> Outcome<(State, bool)> {
    let (SavedSession { cells, automaton }, intact, is_journal) = load(path, budget)?;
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
    let mut state = restorer.state;
    if let Some(automaton) = automaton {
        let snapshot = snapshot::decode(automaton, &mut state.signature)
            .map_err(|cause| damaged(path, cause))?;
        take_up(&mut state, snapshot, budget).map_err(|failure| {
            if failure.limit().is_some() { failure } else { damaged(path, failure.message()) }
        })?;
    }
    Ok((state, is_journal))
}

/// Gives a state the saved automaton. If this engine builds the very same one, that is kept,
/// for it then goes on exactly as the saved session would have.
fn take_up(
    state: &mut State,
    snapshot: crate::completion::Snapshot,
    budget: &mut Budget,
) -> Outcome {
    let build = |state: &State, budget: &mut Budget| {
        Engine::build(&state.workspace, &state.signature, &state.terms, budget)
    };
    let size = snapshot.deltas.len() + snapshot.epsilons.len();
    let mut bounded = budget.limits().with_size(1_000_000 + 8 * size);
    let same =
        bounded.attempt(20_000_000 + 500 * size as u64, |budget| match build(state, budget) {
            Ok(engine) => Ok((engine.completion.snapshot(budget)? == snapshot).then_some(engine)),
            Err(failure) => failure.limit().map_or(Ok(None), Err),
        })?;
    let engine = match same.flatten() {
        Some(engine) => engine,
        None => {
            let last =
                state.history.in_force.last().map(|&index| &mut state.history.cells[index].effect);
            if let Some(Effect::Changes(changes)) = last {
                changes.push(Change::Operate(Operation::Restore(Arc::new(snapshot))));
            }
            state.refold();
            build(state, &mut budget.limits().with_size(10_000_000 + 64 * size))?
        }
    };
    state.keep_engine(engine);
    Ok(())
}

impl State {
    fn printer(&self) -> Printer<'_> {
        Printer { signature: &self.signature, terms: &self.terms }
    }
}
