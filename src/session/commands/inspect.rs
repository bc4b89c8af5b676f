//! Looking inside the automaton.

use std::sync::Arc;

use super::caveats::{note_frozen_ignored, note_irregular_redexes};
use crate::report::answer::Answer;
use crate::report::answer::listing::{StateList, TransitionList};
use crate::report::context::MOST_FIELDS;
use crate::report::failure::Outcome;
use crate::report::product::{Engine, Entry};
use crate::session::call::Call;
use crate::session::filter::{Filter, read_filter};
use crate::session::input::finish;
use crate::session::irr;
use crate::syntax::Tokens;

pub(super) fn states(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let engine = call.engine()?;
    let filter = read_filter(call, &engine, tokens, "states")?;
    Ok(list_states(call, &engine, &filter)?.into())
}

/// How many items the text or the JSON shows.
fn most_shown(call: &Call) -> usize {
    if call.session.brief { call.show() } else { call.show().max(MOST_FIELDS) }
}

fn list_states(call: &mut Call, engine: &Arc<Engine>, filter: &Filter) -> Outcome<StateList> {
    let (names, most) = (call.names(engine), most_shown(call));
    // They are listed by q, in which order they nearly come. One beyond `bound` is too late to be shown.
    let (mut first, mut count, mut bound) = (Vec::new(), 0, None);
    let narrow = |first: &mut Vec<Entry>| {
        first.sort_by_key(|entry| entry.q);
        first.truncate(most);
        first.last().map(|entry| entry.q)
    };
    filter.entries(&names).for_each(|entry| {
        count += 1;
        if bound.is_none_or(|bound| entry.q < bound) {
            first.push(entry);
            if first.len() / 2 > most {
                bound = narrow(&mut first);
            }
        }
    });
    narrow(&mut first);
    // The ticks of a command must not depend on how much of it is shown.
    let (states, mut budget) =
        (Vec::from_iter(first.iter().map(|it| it.state)), call.budget.limits());
    let examples =
        engine.completion.examples(&states, &mut call.session.state.terms, &mut budget)?;
    Ok(StateList { engine: Arc::clone(engine), first, count, examples })
}

pub(super) fn transitions(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let engine = call.engine()?;
    let filter = read_filter(call, &engine, tokens, "transitions")?;
    Ok(list_transitions(call, &engine, &filter)?.into())
}

fn list_transitions(call: &Call, engine: &Arc<Engine>, filter: &Filter) -> Outcome<TransitionList> {
    let mut budget = call.budget.limits();
    let names = call.names(engine);
    let most = most_shown(call);
    let (mut first, mut count) = (Vec::new(), 0);
    for transition in filter.transitions(&names) {
        budget.tick()?;
        count += 1;
        first.extend((count <= most).then_some(transition));
    }
    Ok(TransitionList { engine: Arc::clone(engine), first, count })
}

/// The pairs that a name stands for, and the transitions that touch them.
pub(super) fn around_state(
    call: &mut Call,
    q: &str,
    p: Option<&str>,
) -> Outcome<Option<(StateList, TransitionList)>> {
    let engine = call.engine()?;
    let states = call.names(&engine).find(q, p);
    if states.is_empty() {
        return Ok(None);
    }
    let filter = Filter::States(states);
    Ok(Some((list_states(call, &engine, &filter)?, list_transitions(call, &engine, &filter)?)))
}

pub(super) fn irr(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let irr = irr::irr(call)?;
    note_irregular_redexes(call);
    note_frozen_ignored(call);
    Ok(irr.into())
}
