//! `run until L`: completion as far as the first step that accepts a term of L.
//!
//! A look at the automaton goes through all of it, and can cost more than a step. While it does,
//! and the automaton grows slowly, the steps between two looks double. What is accepted stays
//! accepted, so halving then finds the first step.

use super::complete::leave_overgrowth;
use super::verdict::judge;
use crate::Limit;
use crate::analysis::Arrival;
use crate::completion::Stop;
use crate::kernel::Question;
use crate::report::answer::Answer;
use crate::report::answer::steps::{Ending, Tally};
use crate::report::answer::until::{Found, RanUntil};
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::term::TermId;

/// A look of fewer ticks takes under a millisecond, and is worth taking at every step.
const CHEAP_TICKS: u64 = 5_000;

/// `text` is the target as it was written.
pub(super) fn run_until(call: &mut Call, text: String, target: &Question) -> Outcome<Answer> {
    leave_overgrowth(call)?;
    let already = call.engine().and_then(|engine| Ok(look(call, &engine, target)?))?;
    let mut engine = call.take_engine()?;
    let (from, first) = (engine.completion.mark(), engine.completion.step_count());
    let (stop, term) = match already {
        Some(term) => {
            call.change(Change::Mark);
            (Stop::Steps, Some(term))
        }
        None => {
            let Halt { stop, end, term } = advance(call, &mut engine, target);
            let done = engine.completion.step_count() - first;
            call.change(Change::Operate(Operation::Steps(done, end)));
            (stop, term)
        }
    };
    let engine = call.keep_engine(engine);
    let found = match term {
        Some(term) => {
            let (terms, mut budget) = (&call.session.state.terms, call.untimed_unless_raised());
            let arrival = Arrival::of(term, &engine.completion, terms, &mut budget)?;
            Found::Term { term, arrival, was_there: already.is_some() }
        }
        None if stop == Stop::Fixpoint => {
            Found::Judged(judge(call, text.clone(), target)?.judgement)
        }
        None => Found::Nothing,
    };
    let tally = Tally::since(from, &call.names(&engine));
    let steps = engine.completion.step_count() - first;
    let ending = Ending { engine, stop, is_capped: term.is_none() };
    Ok(RanUntil { question: text, found, from, steps, tally, ending }.into())
}

/// Where the steps ended, and the term that they were after.
struct Halt {
    stop: Stop,
    end: End,
    term: Option<TermId>,
}

fn advance(call: &mut Call, engine: &mut Engine, target: &Question) -> Halt {
    let settings = call.workspace().settings;
    let last = engine.completion.step_count().saturating_add(settings.steps.unwrap_or(usize::MAX));
    // The earliest step that is known to accept a term.
    let (mut stride, mut accepting) = (1, None);
    loop {
        let (step, size) = (engine.completion.step_count(), engine.completion.size());
        let count = accepting
            .map_or(stride, |at: usize| (at.saturating_sub(step) / 2).max(1))
            .min(last - step);
        let before = (count > 1).then(|| engine.clone());
        call.limit_size();
        let began = call.budget.ticks();
        let monitor = &call.session.monitor;
        let (stop, operation) =
            engine.steps(count, true, settings.size, &mut call.budget, |now| monitor.watch(now));
        let end = if let Operation::Steps(_, end) = operation { end } else { End::Count };
        let stepped = call.budget.ticks();
        let term = match look(call, engine, target) {
            Ok(term) => term,
            Err(_) if matches!(stop, Stop::Limit(_)) => None,
            Err(limit) => return Halt { stop: Stop::Limit(limit), end, term: None },
        };
        let reached = engine.completion.step_count() + usize::from(!engine.completion.is_idle());
        let is_costly = call.budget.ticks() - stepped > CHEAP_TICKS.max(stepped - began);
        match before {
            Some(before) if term.is_some() && reached > step + 1 => {
                (*engine, accepting) = (before, Some(reached));
            }
            _ if term.is_some() || stop != Stop::Steps || reached >= last => {
                return Halt { stop, end, term };
            }
            _ if is_costly && engine.completion.size() < 2 * size => stride *= 2,
            _ => stride = stride.div_ceil(2),
        }
    }
}

fn look(call: &mut Call, engine: &Engine, target: &Question) -> Result<Option<TermId>, Limit> {
    call.make_room(engine.completion.size());
    target.accepted_by(&engine.completion, &mut call.session.state.terms, &mut call.budget)
}
