//! Earlier steps: `back` returns to one, and `diff` compares two.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::Limit;
use crate::automaton::{Automaton, Recogniser};
use crate::completion::Completion;
use crate::completion::{State, Values};
use crate::id::Id;
use crate::report::answer::Answer;
use crate::report::answer::diff::{Diff, Gained, Rewound};
use crate::report::answer::steps::Standing;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, StateFault};
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::syntax::{Token, Tokens};

/// How many of the new terms are shown, which is enough to see their pattern.
const NEW_TERMS: usize = 5;
/// The effort for the difference of two languages, which can be exponential: about a second.
const DIFFERENCE_TICKS: u64 = 5_000_000;
/// If the difference takes more effort, this many of the smallest terms are tested one by one.
const TESTED_TERMS: usize = 2_000;

/// Reads the number of a step that is complete, unless the command ends here.
fn read_step(tokens: &mut Tokens, completion: &Completion) -> Outcome<Option<usize>> {
    if tokens.next == Token::End {
        return Ok(None);
    }
    let (span, step) = (tokens.span.clone(), tokens.number("the number of a step")?);
    let last = completion.step_count();
    if step > last {
        return Err(Failure::at(span, InputFault::UnknownStep { step, last }));
    }
    Ok(Some(step))
}

/// The step before the present one. While one is under way, that is the last complete one.
fn previous_step(completion: &Completion) -> Outcome<usize> {
    let back = usize::from(!completion.is_within_step());
    Ok(completion.step_count().checked_sub(back).ok_or(StateFault::NoEarlierStep)?)
}

pub(super) fn back(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let now = call.engine()?;
    let step = read_step(tokens, &now.completion)?;
    finish(tokens)?;
    let step = step.map_or_else(|| previous_step(&now.completion), Ok)?;
    if step == now.completion.step_count() && !now.completion.is_within_step() {
        call.change(Change::Mark);
        return Ok(Rewound { has_moved: false, standing: Standing::of(&now.completion) }.into());
    }
    drop(now);
    let mut budget = call.untimed();
    let (engine, operations) = call.session.state.take_engine_at(step, &mut budget)?;
    call.change(Change::Rewind);
    operations.into_iter().for_each(|operation| call.change(Change::Operate(operation)));
    let standing = Standing::of(&call.keep_engine(engine).completion);
    Ok(Rewound { has_moved: true, standing }.into())
}

pub(super) fn diff(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let now = call.engine()?;
    let (one, other) = (read_step(tokens, &now.completion)?, read_step(tokens, &now.completion)?);
    finish(tokens)?;
    let one = one.map_or_else(|| previous_step(&now.completion), Ok)?;
    let (from, to) = (other.map_or(one, |other| one.min(other)), other.map(|other| one.max(other)));
    let at = |step: usize| -> Outcome<_> {
        if step == now.completion.step_count() && !now.completion.is_within_step() {
            return Ok(Arc::clone(&now));
        }
        Ok(Arc::new(call.session.state.engine_at(step, &mut call.untimed())?.0))
    };
    let later = to.map_or(Ok(Arc::clone(&now)), at)?;
    let product = later.completion.product();
    // So large an automaton is not compared with an earlier one. With split values, its marks tell the rest.
    if let Some(since) = product.marks().since(from).next()
        && later.completion.size() as u64 > DIFFERENCE_TICKS / 8
        && later.completion.policy().values() == Values::Split
    {
        let new = (since.states.index()..later.completion.mark().states.index()).map(State::new);
        let states = {
            let names = call.names(&later);
            new.flat_map(|state| names.entries_of(state)).collect()
        };
        let gained = Gained { terms: Vec::new(), is_all: since == later.completion.mark() };
        return Ok(Diff { from, since, engine: Arc::clone(&later), states, gained }.into());
    }
    let earlier = at(from)?;
    let (old, names) = (call.names(&earlier), call.names(&later));
    let known = FxHashSet::from_iter(old.entries().map(|entry| (entry.q, entry.p)));
    let states = names.entries().filter(|entry| !known.contains(&(entry.q, entry.p))).collect();
    let gained = match (&earlier.completion, &later.completion) {
        (old, new) if old.mark() == new.mark() => Gained { terms: Vec::new(), is_all: true },
        (old, new) => {
            gained(&old.reached(&mut call.budget)?, &new.reached(&mut call.budget)?, call)?
        }
    };
    Ok(Diff { from, since: earlier.completion.mark(), engine: later, states, gained }.into())
}

/// The smallest terms that only the `new` automaton accepts.
pub(super) fn gained(old: &Automaton, new: &Automaton, call: &mut Call) -> Result<Gained, Limit> {
    let (most, terms, budget) =
        (NEW_TERMS.min(call.show()), &mut call.session.state.terms, &mut call.budget);
    let exact = budget.attempt(DIFFERENCE_TICKS, |budget| {
        new.difference(old, budget)?.smallest_terms(most + 1, terms, budget)
    })?;
    if let Some(mut found) = exact {
        let is_all = found.len() <= most;
        found.truncate(most);
        return Ok(Gained { terms: found, is_all });
    }
    let tested = budget.attempt(DIFFERENCE_TICKS, |budget| {
        let (mut was_accepted, mut found) = (Recogniser::new(old, budget)?, Vec::new());
        for term in new.smallest_terms(TESTED_TERMS, terms, budget)? {
            if found.len() < most && was_accepted.final_state(term, terms, budget)?.is_none() {
                found.push(term);
            }
        }
        Ok(found)
    })?;
    Ok(Gained { terms: tested.unwrap_or_default(), is_all: false })
}
