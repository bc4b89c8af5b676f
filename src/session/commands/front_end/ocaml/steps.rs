//! The steps that a command makes the interpreter take.

use std::sync::Arc;

use crate::ocaml::{Asked, Interpreter, Started, Step, Stepped, Store};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::OcamlFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::caveats::change_problem;
use crate::session::commands::front_end::code::Code;
use crate::syntax::SyntaxError;

/// The last program, or else the prelude alone.
pub(super) fn current(call: &Call) -> Arc<Interpreter> {
    call.workspace().interpreter.clone().unwrap_or_default()
}

pub(super) fn store<'c>(call: &'c mut Call) -> Store<'c> {
    let state = &mut call.session.state;
    Store { signature: &mut state.signature, terms: &mut state.terms, budget: &mut call.budget }
}

/// Works a step out, without taking it.
pub(super) fn work_out(call: &mut Call, step: &Step) -> Result<Stepped, SyntaxError> {
    current(call).after(step, store(call))
}

pub(super) fn take(call: &mut Call, step: Step) -> Result<(), SyntaxError> {
    let interpreter = work_out(call, &step)?.interpreter;
    change_problem(call, Change::Ocaml(step, interpreter.into()));
    Ok(())
}

pub(super) fn set_start(call: &mut Call, code: Code) -> Outcome<Arc<Interpreter>> {
    let calls = code.text.trim_end_matches(";;").trim_end();
    take(call, Step::Start(calls.into())).map_err(|error| code.failure(error))?;
    let interpreter = current(call);
    if interpreter.start().is_some_and(|start| start.terms().finals().next().is_none()) {
        call.note(Note::EmptyStart);
    }
    Ok(interpreter)
}

/// The program, with a start that questions can be put to. If the rules are those of a session that
/// another translation saved, the start is translated again.
pub(super) fn with_start(call: &mut Call) -> Outcome<Arc<Interpreter>> {
    let interpreter = current(call);
    let calls = interpreter.calls().ok_or(OcamlFault::NoStart)?;
    if !interpreter.is_outdated() {
        return Ok(interpreter);
    }
    call.note(Note::TranslatedAgain);
    take(call, Step::Start(calls.into()))
        .map_err(|error| Failure::in_file(error, "start", calls))?;
    Ok(current(call))
}

/// Notes what an answer about the calls assumes.
pub(super) fn note_assumptions(call: &mut Call, started: Started, asked: Option<&Asked>) {
    call.note(Note::Assumes(started.assumptions(call.workspace().strategy, asked)));
}
