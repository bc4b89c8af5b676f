//! The commands that take completion further.

use super::caveats::{change_and_note_merges, note_irregular_redexes};
use crate::completion::{LARGE, Stop};
use crate::report::answer::Answer;
use crate::report::answer::steps::{Ending, Operated, Restarted, Stepped, StoppedAtStart, Tally};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, hint};
use crate::report::note::Note;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::session::input::finish;
use crate::session::pairs::{Numbered, read_pair};
use crate::syntax::{Token, Tokens};

/// Performs steps under the size limit, and records them.
pub(super) fn take_steps(call: &mut Call, engine: &mut Engine, most: usize, is_run: bool) -> Stop {
    call.limit_size();
    let (size, monitor) = (call.workspace().settings.size, &call.session.monitor);
    let (stop, operation) =
        engine.steps(most, is_run, size, &mut call.budget, |completion| monitor.watch(completion));
    call.change(Change::Operate(operation));
    stop
}

/// Performs an operation that either ends or fails.
pub(super) fn operate(call: &mut Call, operation: Operation) -> Outcome<Operated> {
    let mut engine = call.take_engine()?;
    let from = engine.completion.mark();
    engine.perform(&operation, &call.session.state.terms, &mut call.budget)?;
    call.change(Change::Operate(operation));
    let engine = call.keep_engine(engine);
    let tally = Tally::since(from, &call.names(&engine));
    Ok(Operated { engine, from, tally, name: None })
}

pub(super) fn step(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let count = if tokens.next == Token::End { 1 } else { tokens.number("a number of steps")? };
    finish(tokens)?;
    advance(call, Some(count))
}

pub(super) fn run(call: &mut Call, tokens: &Tokens) -> Outcome<Answer> {
    finish(tokens).map_err(|failure| failure.or_help(hint::STEP_COUNTS))?;
    advance(call, None)
}

/// Returns to step 0 if the last run outgrew a limit, and equations have come since. Merging takes
/// no transition away, so they could not end it from there.
pub(super) fn leave_overgrowth(call: &mut Call) -> Outcome {
    let (workspace, is_equation) =
        (call.workspace(), |it: &_| matches!(it, Operation::Equation(_, it) if !it.is_merge()));
    let since = workspace.operations.iter().rposition(|it| matches!(it, Operation::Steps(..)));
    let Some([Operation::Steps(_, end), later @ ..]) = since.map(|at| &workspace.operations[at..])
    else {
        return Ok(());
    };
    let is_overgrown = later.iter().any(is_equation)
        && match *end {
            End::Size(size) => {
                size >= LARGE || workspace.settings.size.is_some_and(|limit| limit <= size)
            }
            End::Ticks(_) => call.engine()?.completion.size() >= LARGE,
            End::Count | End::Fixpoint => false,
        };
    if is_overgrown {
        let equations = Vec::from_iter(
            call.workspace().operations.iter().filter(|it| is_equation(it)).cloned(),
        );
        change_and_note_merges(call, Change::Rewind);
        equations.into_iter().for_each(|equation| call.change(Change::Operate(equation)));
        call.note(Note::BeganAgain);
    }
    Ok(())
}

fn advance(call: &mut Call, count: Option<usize>) -> Outcome<Answer> {
    leave_overgrowth(call)?;
    let mut engine = match call.take_engine() {
        Ok(engine) => engine,
        Err(failure) => return stopped_at_step_zero(call, failure),
    };
    let (from, steps_before) = (engine.completion.mark(), engine.completion.step_count());
    let limit = call.workspace().settings.steps.unwrap_or(usize::MAX);
    let stop =
        take_steps(call, &mut engine, count.unwrap_or(usize::MAX).min(limit), count.is_none());
    let engine = call.keep_engine(engine);
    if stop == Stop::Fixpoint {
        note_irregular_redexes(call);
    }
    let tally = Tally::since(from, &call.names(&engine));
    let ending = Ending { engine, stop, is_capped: count.is_none_or(|count| count > limit) };
    Ok(Stepped { from, steps_before, in_detail: count.is_some(), tally, ending }.into())
}

/// A limit during the product with A_IRR is a reason to stop like any other.
fn stopped_at_step_zero(call: &mut Call, failure: Failure) -> Outcome<Answer> {
    let limit = failure.limit().filter(|_| !call.workspace().has_progress()).ok_or(failure)?;
    call.change(Change::Mark);
    Ok(StoppedAtStart(limit).into())
}

pub(super) fn resolve(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let span = tokens.span.clone();
    match read_pair(call, tokens)? {
        (number, Numbered::Open) => Ok(operate(call, Operation::Resolve(number - 1))?.into()),
        (number, Numbered::Waiting(_)) => Err(Failure::at(span, InputFault::WaitingPair(number))),
        (number, Numbered::Blocked(_)) => Err(Failure::at(span, InputFault::BlockedPair(number))),
    }
}

pub(super) fn restart(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    change_and_note_merges(call, Change::Restart);
    Ok(Restarted.into())
}
