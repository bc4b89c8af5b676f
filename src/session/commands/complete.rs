//! The commands that take completion further.

use super::caveats::note_irregular_redexes;
use super::pair::{Numbered, read_pair};
use crate::completion::Stop;
use crate::report::answer::Answer;
use crate::report::answer::steps::{Ending, Operated, Restarted, Stepped, StoppedAtStart, Tally};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, hint};
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, Operation};
use crate::session::input::finish;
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
pub(super) fn operate(call: &mut Call, operation: Operation) -> Outcome<Answer> {
    let mut engine = call.take_engine()?;
    let from = engine.completion.mark();
    engine.perform(&operation, &call.session.state.terms, &mut call.budget)?;
    call.change(Change::Operate(operation));
    let engine = call.keep_engine(engine);
    let tally = Tally::since(from, &call.names(&engine));
    Ok(Operated { engine, from, tally }.into())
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

fn advance(call: &mut Call, count: Option<usize>) -> Outcome<Answer> {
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
        (number, Numbered::Open) => operate(call, Operation::Resolve(number - 1)),
        (number, Numbered::Waiting(_)) => Err(Failure::at(span, InputFault::WaitingPair(number))),
        (number, Numbered::Blocked(_)) => Err(Failure::at(span, InputFault::BlockedPair(number))),
    }
}

pub(super) fn restart(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    call.change(Change::Restart);
    Ok(Restarted.into())
}
