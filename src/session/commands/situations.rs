//! Merging states one pair at a time, and splitting those of the start.

use std::sync::Arc;

use super::caveats::change_problem;
use super::complete::operate;
use super::equations::{self, enforce, read_name};
use crate::analysis::{Mixture, Separation};
use crate::completion::{State, StateKind};
use crate::report::answer::Answer;
use crate::report::answer::situations::{Separated, SituationList, mixture};
use crate::report::answer::steps::Operated;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, StateFault};
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, Operation, Start};
use crate::session::filter::read_state;
use crate::session::input::finish;
use crate::syntax::{Token, Tokens};
use crate::term::{Approximation, Equation};

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let name = if tokens.next == Token::End { None } else { Some(read_name(call, tokens)?) };
    finish(tokens)?;
    let engine = idle_engine(call)?;
    let all = (1..).zip(engine.completion.situations(&mut call.budget)?);
    let (numbers, situations) = all
        .filter(|(_, it)| name.is_none_or(|name| engine.equations[it.equation].0 == name))
        .unzip();
    Ok(SituationList { engine, numbers, situations }.into())
}

fn idle_engine(call: &mut Call) -> Outcome<Arc<Engine>> {
    let engine = call.engine()?;
    if engine.completion.is_idle() { Ok(engine) } else { Err(StateFault::StepUnfinished.into()) }
}

/// `apply N`, or else what applies whole equations.
pub(super) fn apply(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if !matches!(tokens.next, Token::Word(word) if word.parse::<usize>().is_ok()) {
        return equations::apply(call, tokens);
    }
    let (span, number) = (tokens.span.clone(), tokens.number("the number of a situation")?);
    finish(tokens)?;
    let engine = idle_engine(call)?;
    let all = engine.completion.situations(&mut call.budget)?;
    let unknown = InputFault::UnknownNumber {
        what: "situation",
        number,
        count: all.len(),
        command: "situations",
    };
    let situation = number
        .checked_sub(1)
        .and_then(|index| all.get(index))
        .ok_or_else(|| Failure::at(span, unknown))?;
    let operation = Operation::Unite(engine.equations[situation.equation].0, situation.states);
    drop(engine);
    Ok(operate(call, operation)?.into())
}

pub(super) fn merge(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (engine, from) = (idle_engine(call)?, tokens.span.start);
    let ones = read_states(call, &engine, tokens)?;
    tokens.accept_mark(',')?;
    let others = read_states(call, &engine, tokens)?;
    finish(tokens)?;
    call.draft.named_state = true;
    let (product, span) = (engine.completion.product(), from..tokens.taken);
    let pairs =
        Vec::from_iter(ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other])));
    let is_alike = |&&[one, other]: &&[State; 2]| product.are_alike(one, other);
    // Two computations merge with all their values, as in Definition 3.13.
    let alike = pairs
        .iter()
        .filter(is_alike)
        .min_by_key(|[one, _]| product.kind(*one) != StateKind::Running);
    let is_split = call.names(&engine).is_split();
    let refusal =
        |are_merged| Failure::at(span.clone(), InputFault::Unmergeable { are_merged, is_split });
    let states = *alike.ok_or_else(|| refusal(false))?;
    if product.find(states[0]) == product.find(states[1]) {
        return Err(refusal(true));
    }
    let examples =
        engine.completion.examples(&states, &mut call.session.state.terms, &mut call.budget)?;
    let (left, right) =
        examples.of(states[0]).zip(examples.of(states[1])).ok_or_else(|| refusal(false))?;
    drop(engine);
    let (name, _) = enforce(call, Approximation::Merge(Equation { left, right }));
    Ok(Operated { name: Some(name), ..operate(call, Operation::Unite(name, states))? }.into())
}

/// Reads the name of a state, and gives those that it stands for and that can merge.
fn read_states(call: &Call, engine: &Engine, tokens: &mut Tokens) -> Outcome<Vec<State>> {
    let (from, (q, p)) = (tokens.span.start, read_state(tokens, "a state")?);
    let (mut states, product) =
        (call.names(engine).find(&q, p.as_deref()), engine.completion.product());
    if states.is_empty() {
        return Err(Failure::at(from..tokens.taken, InputFault::UnknownState));
    }
    // With split values, a state of the start stands for its value if it has but one.
    let only = states
        .iter()
        .filter(|_| p.is_none())
        .filter_map(|&it| product.only_value(product.find(it)));
    states.extend(Vec::from_iter(only));
    states.retain(|&state| product.may_merge(product.find(state)));
    Ok(states)
}

pub(super) fn separate(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let (engine, given) = (call.engine()?, call.workspace().given());
    let separation =
        engine.problem.separation(&given, &mut call.session.state.terms, &mut call.budget)?;
    let names =
        call.names(&engine).in_notation(call.workspace().notation(call.printer().signature));
    let (before, words) =
        (engine.completion.start().states().len(), |it: Mixture| mixture(&it, &names));
    let (change, answer) = match separation {
        Separation::Endless(state) => {
            return Err(StateFault::Inseparable(state.map(|it| words(it).plain())).into());
        }
        Separation::Needless => (Change::Mark, Separated { states: [before; 2], example: None }),
        Separation::Split(start, state) => {
            let answer =
                Separated { states: [before, start.states().len()], example: Some(words(state)) };
            let text = call.workspace().start.as_ref().map_or("", Start::text);
            (Change::Start(Start::Language(text.into(), start.into())), answer)
        }
    };
    change_problem(call, change);
    Ok(answer.into())
}
