//! The life of one command: it runs, its answer is rendered, and it becomes a cell. If either of
//! the first two fails, all that it did is taken back.

use super::call::{Argument, Call, Command, CommandKind};
use super::history::Cell;
use super::state::State;
use super::toplevel::Request;
use crate::report::answer::Answer;
use crate::report::answer::notebook::{Silence, journal_warning};
use crate::report::answer::prove::OutOfTime;
use crate::report::context::Context;
use crate::report::diagnostic::Origin;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::hint;
use crate::report::finding::Finding;
use crate::report::note::Note;
use crate::report::reply::Reply;
use crate::syntax::{Dialect, Span, Tokens};
use crate::{Budget, Limit};

/// The effort to build the automaton again after `undo`, which is too little to be felt.
const QUICK_TICKS: u64 = 500_000;

/// A command that failed, and was taken back.
pub(super) struct Failed {
    pub failure: Failure,
    /// What it had found that still holds.
    pub found: Box<Reply>,
    /// Where its name stands.
    pub name: Span,
}

/// What came of a command, whether or not it failed.
pub(super) struct Performed {
    pub reply: Reply,
    /// The message of its failure.
    pub error: Option<String>,
    pub basis: Basis,
}

/// The typed answer of a command, and the notes beside it.
pub(crate) type Answered = (Answer, Vec<Note>);

/// What a replay or the library must know of an outcome.
pub(super) struct Basis {
    pub findings: Vec<Finding>,
    /// Whether it depends on the automaton.
    pub used_automaton: bool,
    /// Whether it depends on the numbers of the states, too.
    pub named_state: bool,
    /// The typed answer of a command that succeeded, with its notes.
    pub answer: Option<Answered>,
}

/// Runs a command, and puts any failure in its reply. A blank line or a comment gives `None`.
pub(super) fn perform(call: Call, input: &str, origin: &Origin) -> Option<Performed> {
    let (outcome, basis) = observe(call, input)?;
    let error = outcome.as_ref().err().map(|failed| failed.failure.message().into());
    let report = |Failed { failure, found, name }| found.failing(failure, input, origin, name);
    Some(Performed { reply: outcome.unwrap_or_else(report), error, basis })
}

/// Runs a command as `perform` does, but leaves a failure for the caller to report.
pub(super) fn attempt(call: Call, input: &str) -> Option<Result<Reply, Failed>> {
    observe(call, input).map(|(outcome, _)| outcome)
}

fn observe(mut call: Call, input: &str) -> Option<(Result<Reply, Failed>, Basis)> {
    let request = Request::of(
        input,
        call.session.is_toplevel && call.sources.cell().is_none(),
        call.workspace().is_ocaml(),
    )?;
    let (input, name, span) = (&*request.text, &*request.name, request.span.clone());
    let outcome = call.commands.find(name, span.clone()).and_then(|command| {
        let answer = match run(&mut call, command, input, &span) {
            Err(failure)
                if failure.is_out_of_time() && (command.is_search || call.draft.is_search) =>
            {
                give_up(&mut call)
            }
            outcome => outcome?,
        };
        Ok((command.kind, render(&mut call, name, &answer)?, answer))
    });
    let answer = outcome.as_ref().map_or_else(Failure::evidence, |(_, _, answer)| Some(answer));
    let findings = answer.map(|answer| Finding::all_of(answer, call.printer())).unwrap_or_default();
    let (used_automaton, named_state) = (call.draft.used_automaton, call.draft.named_state);
    let mut typed = None;
    let outcome = match outcome {
        Ok((CommandKind::Outside, reply, _) | (_, reply, Answer::Switched(_))) => Ok(reply),
        Ok((_, reply, _)) if !call.draft.is_cell => Ok(reply),
        Ok((CommandKind::Cell, reply, answer)) => {
            typed = Some((answer, std::mem::take(&mut call.notes)));
            Ok(record(call, &request.in_full(), reply, findings.clone()))
        }
        Err(failure) => {
            Err(Failed { found: Box::new(roll_back(call, name, &failure)), failure, name: span })
        }
    };
    Some((outcome, Basis { findings, used_automaton, named_state, answer: typed }))
}

fn run(call: &mut Call, command: &Command, input: &str, name: &Span) -> Outcome<Answer> {
    if command.kind == CommandKind::Outside {
        // The way out of the toplevel belongs to the cells that were typed there.
        if command.name != "shell" {
            call.step_outside(command.name)?;
        }
        // Work must never be lost for want of time to save it.
        call.budget = call.untimed();
    }
    let without_notes = (call.commands.prepare)(call, command, input, name.end)?;
    let input = without_notes.as_deref().unwrap_or(input);
    // A note, a path or a program is no series of tokens, so these commands read the text themselves.
    let from = if command.argument == Argument::Tokens { name.end } else { input.len() };
    let mut tokens = Tokens::new(input, from, Dialect::Command, &call.budget)?;
    tokens.taken = name.end;
    (command.run)(call, &mut tokens).map_err(|failure| failure.or_help(hint::form(command.syntax)))
}

/// Takes back a search that the time limit has ended, and gives its answer.
fn give_up(call: &mut Call) -> Answer {
    call.take_back();
    call.notes.retain(|note| matches!(note, Note::Assumes(_)));
    if call.notes.is_empty() && call.workspace().is_ocaml() {
        call.note(Note::Assumes(Default::default()));
    }
    OutOfTime.into()
}

fn render(call: &mut Call, name: &str, answer: &Answer) -> Result<Reply, Limit> {
    let (patience, brief) = (call.untimed_unless_raised(), call.session.brief);
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let (trs, settings, budget) = (workspace.trs(), workspace.settings, &call.budget);
    let notation = workspace.notation(signature);
    let scope = &workspace.scope;
    let context =
        Context { signature, scope, terms, trs, settings, notation, brief, budget, patience };
    Reply::new(name, answer, &call.notes, context)
}

fn record(call: Call, input: &str, mut reply: Reply, findings: Vec<Finding>) -> Reply {
    let Call { session, sources, budget, draft, .. } = call;
    let travels = draft.effect.travels();
    let cell = Cell {
        output: reply.text().clone(),
        findings,
        source: draft.source,
        edition: sources.edition(),
        stop: budget.stopped().map(|limit| (budget.ticks(), limit)),
        block: session.block.clone(),
        ..Cell::new(input, draft.effect)
    };
    reply.append(draft.afterword);
    if let Some(error) = session.push(cell) {
        reply.append(journal_warning(error).into());
    }
    if travels {
        catch_up(&mut session.state);
    }
    reply
}

/// Follows `undo`, `redo` or an edit. The prompt shows the step, but a long rebuild waits until a command
/// needs it.
pub(super) fn catch_up(state: &mut State) {
    state.refold();
    if state.workspace.has_progress() && state.current_engine().is_none() {
        _ = Budget::default().attempt(QUICK_TICKS, |budget| Ok(state.try_engine(budget)));
    }
}

/// Takes a failed command back, and gives what it had found that still holds.
fn roll_back(mut call: Call, name: &str, failure: &Failure) -> Reply {
    let silence = Silence.into();
    // A verdict stays true when the search that found it is taken back.
    let has_verdict = failure.evidence().is_some_and(|answer| answer.verdict().is_some());
    let found = (has_verdict || !call.has_changes())
        .then(|| render(&mut call, name, failure.evidence().unwrap_or(&silence)));
    call.take_back();
    found.and_then(Result::ok).unwrap_or_else(|| Reply::empty(name))
}
