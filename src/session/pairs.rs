//! The critical pairs by their numbers: first the open ones, then the matches that wait or are blocked.

use std::sync::Arc;

use super::call::Call;
use super::input::finish;
use crate::completion::{Blocked, Completion, Waiting};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, StateFault};
use crate::report::product::Engine;
use crate::syntax::Tokens;

/// The effort to find the blocked matches.
const BLOCKED_TICKS: u64 = 2_000_000;
/// The effort to resolve a pair on a copy of the automaton.
const PREVIEW_TICKS: u64 = 2_000_000;

/// The first blocked matches, unless they are too much work to find.
pub(super) fn blocked(
    call: &mut Call,
    completion: &Completion,
    most: usize,
) -> Outcome<Option<Vec<Blocked>>> {
    Ok(call.budget.attempt(BLOCKED_TICKS, |budget| completion.blocked(most, budget))?)
}

/// What a number of `pairs` stands for.
pub(super) enum Numbered {
    Open,
    Waiting(Waiting),
    Blocked(Blocked),
}

/// Reads the number of a pair, which ends the command.
pub(super) fn read_pair(call: &mut Call, tokens: &mut Tokens) -> Outcome<(usize, Numbered)> {
    let (span, number) = (tokens.span.clone(), tokens.number("the number of a pair")?);
    finish(tokens)?;
    let completion = &call.engine()?.completion;
    if !completion.is_idle() {
        return Err(StateFault::StepUnfinished.into());
    }
    let open = completion.open_pair_count();
    if (1..=open).contains(&number) {
        return Ok((number, Numbered::Open));
    }
    if let Some(waiting) =
        number.checked_sub(open + 1).and_then(|nth| completion.waiting().nth(nth))
    {
        return Ok((number, Numbered::Waiting(waiting.clone())));
    }
    let before = open + completion.waiting().count();
    let most = number.checked_sub(before + 1).map_or(usize::MAX, |index| index + 1);
    let mut found = blocked(call, completion, most)?.unwrap_or_default();
    let count = before + found.len();
    match found.pop().filter(|_| count == number) {
        Some(blocked) => Ok((number, Numbered::Blocked(blocked))),
        None => Err(Failure::at(span, InputFault::UnknownPair { number, count })),
    }
}

/// A copy of the automaton with an open pair resolved, unless that is too much work.
pub(super) fn preview(
    call: &mut Call,
    engine: &Engine,
    number: usize,
) -> Outcome<Option<Arc<Engine>>> {
    Ok(call.budget.attempt(PREVIEW_TICKS, |budget| {
        let mut copy = engine.clone();
        copy.completion.resolve(number - 1, budget).map(|_| Arc::new(copy))
    })?)
}
