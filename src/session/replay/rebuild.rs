//! Building a session again from its cells, where its OCaml now translates otherwise.
//!
//! What a search found under the old rules means nothing under the new ones. So each cell that
//! changed something under OCaml's rules runs again. It keeps its input and its output.

use std::mem::take;

use crate::Limit;
use crate::ocaml::Step;
use crate::report::diagnostic::Origin;
use crate::session::call::{Call, Catalogue};
use crate::session::change::Change;
use crate::session::history::{Cell, Effect};
use crate::session::live::Session;
use crate::session::perform::perform;
use crate::session::sources::Sources;
use crate::session::state::State;

/// Gives the new state, and the numbers of the cells that now fail. `session` is an empty one.
pub(in crate::session) fn rebuild(
    mut old: State,
    mut session: Session,
    commands: Catalogue,
) -> Result<(State, Vec<usize>), Limit> {
    (session.state.signature, session.state.terms) =
        (take(&mut old.signature), take(&mut old.terms));
    let mut failed = Vec::new();
    for ((id, cell), number) in old.history.log.iter().zip(1..) {
        let cell = cell.clone();
        if !needs_running(&cell, &session.state) {
            keep(cell, &mut session.state);
            continue;
        }
        let mut call = Call::new(&mut session, commands, Sources::Recorded(&cell));
        // A search that no longer ends gets the time that the user allowed, and no more.
        if let Some(time) = call.workspace().settings.time {
            call.budget = take(&mut call.budget).with_time(time);
        }
        perform(call, &cell.input, &Origin { file: None, line: 1 });
        session.monitor.budget().tick()?;
        let state = &mut session.state;
        let changes = state.history.log.get(id).map_or(Vec::new(), |it| it.changes().into());
        if changes.is_empty() {
            failed.push(number);
            state.history.truncate(id);
            keep(Cell { effect: Effect::Changes(vec![what_stays(&cell, state)]), ..cell }, state);
        } else {
            state.history.log[id] = Cell { effect: Effect::Changes(changes), ..cell };
        }
    }
    Ok((session.state, failed))
}

fn needs_running(cell: &Cell, state: &State) -> bool {
    let name = cell.command();
    match cell.changes() {
        [] | [Change::Load { .. }, ..] | [Change::Ocaml(Step::Load(..), _)] => false,
        // A search that changed nothing would only take its time again.
        [Change::Mark] if ["note", "decide", "infeasible"].contains(&name) => false,
        _ => name == "ocaml" || state.workspace.is_ocaml(),
    }
}

/// The change left of a cell that now fails: a mark for `undo`, or just the name of its OCaml set.
fn what_stays(cell: &Cell, state: &State) -> Change {
    match (cell.changes(), &state.workspace.interpreter) {
        ([Change::Ocaml(step @ Step::Name(name, text), _)], Some(interpreter)) => {
            Change::Ocaml(step.clone(), interpreter.with_unread_set(name, text).into())
        }
        _ => Change::Mark,
    }
}

/// Adds a cell with the changes that it has.
fn keep(cell: Cell, state: &mut State) {
    cell.changes().iter().enumerate().for_each(|(nth, change)| state.make(change, nth));
    state.add(cell);
}
