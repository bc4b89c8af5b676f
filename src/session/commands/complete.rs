//! The commands that take completion further.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::completion::Stop;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, Operation};
use crate::session::engine::Engine;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::stop_name;
use crate::session::text::{Tag, say};
use crate::syntax::{Token, Tokens, counted};

/// Of many steps, this many are shown one by one.
const STEPS_IN_DETAIL: usize = 8;

impl Call<'_> {
    /// Performs steps under the size limit, and records them.
    pub(super) fn take_steps(&mut self, engine: &mut Engine, most: usize, is_run: bool) -> Stop {
        let (size, monitor) = (self.workspace().settings.size, self.session.monitor());
        self.budget = std::mem::take(&mut self.budget).with_size(size.unwrap_or(usize::MAX));
        let (stop, operation) = engine.steps(most, is_run, size, &mut self.budget, |completion| {
            monitor.step.store(completion.step_count(), Ordering::Relaxed);
            monitor.size.store(completion.size(), Ordering::Relaxed);
        });
        self.change(Change::Operate(operation));
        stop
    }

    /// Performs an operation that either ends or fails, and shows what it changed.
    fn operate(&mut self, operation: Operation) -> Outcome<Arc<Engine>> {
        let mut engine = self.take_engine()?;
        let from = engine.completion.mark();
        engine.perform(&operation, &self.session.state.terms, &mut self.budget)?;
        self.change(Change::Operate(operation));
        let engine = self.keep_engine(engine);
        self.say_changes(&engine, from, engine.completion.mark());
        self.summary(&engine, from);
        if engine.completion.mark() == from {
            say!(self, "Nothing merged: the two sides reach no distinct states with the same p.");
        }
        self.say_standing(&engine);
        Ok(engine)
    }
}

pub(super) fn step(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let count = if tokens.next == Token::End { 1 } else { tokens.number("a number of steps")? };
    finish(tokens)?;
    advance(call, Some(count))
}

pub(super) fn run(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)
        .map_err(|failure| failure.or_help(|| "`step N` performs N iterations".into()))?;
    advance(call, None)
}

fn advance(call: &mut Call, count: Option<usize>) -> Outcome {
    let mut engine = match call.take_engine() {
        Ok(engine) => engine,
        Err(failure) => return stopped_at_step_zero(call, failure),
    };
    let (from, first) = (engine.completion.mark(), engine.completion.step_count());
    let limit = call.workspace().settings.steps.unwrap_or(usize::MAX);
    let stop =
        call.take_steps(&mut engine, count.unwrap_or(usize::MAX).min(limit), count.is_none());
    let engine = call.keep_engine(engine);
    let marks = &engine.completion.product().marks()[first + 1..];
    let summary = call.summary(&engine, from);
    if count.is_some() {
        for (nth, (&from, &to)) in
            [from].iter().chain(marks).zip(marks).enumerate().take(STEPS_IN_DETAIL)
        {
            say!(call, Tag::Heading.of(format!("Step {}", first + nth + 1)));
            call.say_changes(&engine, from, to);
        }
    }
    if engine.completion.mark() != from
        && (count.is_none() || marks.len() > STEPS_IN_DETAIL || matches!(stop, Stop::Limit(_)))
    {
        say!(call, Tag::Heading.of(counted(marks.len(), "step")), ": ", summary, ".");
    }
    call.say_stop(&engine, stop, count.is_none_or(|count| count > limit));
    if stop == Stop::Fixpoint {
        call.warn_of_repeated_variables();
    }
    Ok(())
}

/// A limit during the product with A_IRR is a reason to stop like any other.
fn stopped_at_step_zero(call: &mut Call, failure: Failure) -> Outcome {
    let Some(limit) = failure.limit().filter(|_| !call.workspace().has_progress()) else {
        return Err(failure);
    };
    say!(call, Tag::Warning.of(call.limit_reached(limit)));
    say!(
        call,
        "Step 0, the product with the normal-form automaton, is not finished. `solve` can do without it."
    );
    call.field("stop", stop_name(Stop::Limit(limit)));
    call.field("step", 0);
    call.change(Change::Mark);
    Ok(())
}

pub(super) fn resolve(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (span, number) = (tokens.span.clone(), tokens.number("the number of a pair")?);
    finish(tokens)?;
    let engine = call.engine()?;
    let (open, is_idle) = (engine.completion.open_pair_count(), engine.completion.is_idle());
    drop(engine);
    if !is_idle {
        return Err(Failure::new(
            "a step is unfinished, so the pairs are not all known",
            "`step` finishes it",
        ));
    }
    if !(1..=open).contains(&number) {
        let help = if open == 0 {
            "no pair is open".into()
        } else {
            format!("`pairs` lists them, from 1 to {open}")
        };
        return Err(Failure::at(span, format!("there is no pair {number}"), help));
    }
    call.operate(Operation::Resolve(number - 1)).map(drop)
}

pub(super) fn apply(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let name = if tokens.next == Token::End {
        None
    } else {
        Some(super::equations::read_name(call, tokens)?)
    };
    finish(tokens)?;
    let is_in_force = |operation: &Operation| matches!(operation, Operation::Equation(other, _) if name.is_none_or(|name| name == *other));
    if !call.workspace().operations.iter().any(is_in_force) {
        let help = if call.workspace().equations().is_empty() {
            "add one with `equation s = t`"
        } else {
            "`solve` set it aside; `restart` brings it back"
        };
        return Err(Failure::new("there is no equation in force to apply", help));
    }
    call.operate(Operation::Apply(name)).map(drop)
}

pub(super) fn restart(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    call.change(Change::Restart);
    call.field("step", 0);
    say!(call, "Completion is back at step 0.");
    Ok(())
}
