//! `why` for a state or a transition: finding it by its name, and what made it.

use crate::completion::{State, States};
use crate::report::answer::Answer;
use crate::report::answer::provenance::{StateOrigin, StateOrigins, TransitionOrigins};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::product::{Names, Sort, Stored};
use crate::session::call::Call;
use crate::syntax::{Dialect, Token, Tokens};

/// How many merges of one state are told of. More would bury where it came from.
const MERGES: usize = 3;

/// Whether the rest of the command has an arrow in it.
pub(super) fn is_transition(tokens: &Tokens) -> bool {
    spelling(&tokens.text()[tokens.span.start..]).is_some_and(|text| text.contains('→'))
}

/// A transition without its blanks, and with one spelling for arrows and angle brackets.
fn spelling(text: &str) -> Option<String> {
    let mut tokens = Tokens::new(text, 0, Dialect::Command, &crate::Budget::default()).ok()?;
    let mut spelling = String::new();
    loop {
        match tokens.take().ok()? {
            Token::End => return Some(spelling.replace("<→", "→")),
            Token::Word(word) => spelling.push_str(word),
            Token::Quoted(name) => spelling.extend(name.escape_unicode()),
            Token::Arrow | Token::Mark('↔') => spelling.push('→'),
            Token::Mark('⟨') => spelling.push('<'),
            Token::Mark('⟩') => spelling.push('>'),
            Token::Mark(mark) => spelling.push(mark),
        }
    }
}

pub(super) fn of_transition(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (engine, span) = (call.engine()?, tokens.span.start..tokens.text().trim_end().len());
    let (wanted, mut budget) = (spelling(&tokens.text()[span.clone()]), call.budget.limits());
    let (names, product) = (call.names(&engine), engine.completion.product());
    let left = |state: State| names.q(product.q(state)).into();
    let mut transitions = Vec::new();
    for (stored, sort) in names.listed(None, engine.completion.mark()) {
        budget.spend(32)?;
        let spellings = [
            names.transition(stored),
            names.transition_with(stored, left, left(names.ends(stored).1)),
        ];
        if transitions.len() < call.show()
            && spellings.iter().any(|line| spelling(&line.plain()) == wanted)
        {
            transitions.push((stored, sort));
        }
    }
    if transitions.is_empty() {
        return Err(Failure::at(span, InputFault::UnknownTransition));
    }
    Ok(TransitionOrigins { engine, transitions }.into())
}

/// Finds what made the state with this name. Gives `None` if there is no such state.
pub(super) fn of_state(call: &mut Call, q: &str, p: Option<&str>) -> Outcome<Option<StateOrigins>> {
    if call.workspace().start.is_none() {
        return Ok(None);
    }
    let engine = call.engine()?;
    let (names, product) = (call.names(&engine), engine.completion.product());
    let mut states = names.find(q, p);
    let is_pair = |&state: &State| product.is_pair(product.find(state));
    if states.iter().any(is_pair) {
        states.retain(is_pair);
    }
    let origins = states.iter().take(call.show()).map(|&state| origin(&names, state)).collect();
    Ok((!states.is_empty()).then_some(StateOrigins { engine, states: origins }))
}

fn origin(names: &Names, state: State) -> StateOrigin {
    let all = || names.transitions(None, names.completion.mark());
    let entering = all().filter(|&(stored, _)| names.ends(stored).1 == state);
    let touches = |(sources, target): (States, State)| target == state || sources.contains(&state);
    let merges = all().filter_map(|transition| match transition {
        (stored @ Stored::Epsilon(epsilon), Sort::Equation) if touches(names.ends(stored)) => {
            Some(epsilon)
        }
        _ => None,
    });
    StateOrigin {
        state,
        step: names.completion.step_of(|mark| mark.states <= state),
        first: entering.min_by_key(|&(stored, _)| names.step_of(stored)),
        merges: merges.take(MERGES).collect(),
    }
}
