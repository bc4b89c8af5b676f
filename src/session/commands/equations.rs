//! Adding, listing, applying, retracting and inferring equations.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::complete::{operate, take_steps};
use super::declare;
use crate::completion::Stop;
use crate::report::answer::Answer;
use crate::report::answer::equations::{
    EquationAdded, EquationList, Inferred, Merges, NamedEquation, Retracted, Situation, Sorting,
};
use crate::report::answer::steps::{Ending, Standing};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, StateFault};
use crate::report::product::{Engine, EquationName};
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::session::input::finish;
use crate::session::workspace::Language;
use crate::syntax::{Meaning, TYPES, Token, Tokens};
use crate::term::Equation;

/// The effort to find where one equation would apply now, beside that of copying the automaton.
const PREVIEW_TICKS: u64 = 200_000;

fn read_name(call: &Call, tokens: &mut Tokens) -> Outcome<EquationName> {
    let (word, span) = tokens.name("the name of an equation")?;
    let unknown = || Failure::at(span, InputFault::UnknownEquation(&word));
    call.workspace().equation_named(&word).map(|(name, _)| name).ok_or_else(unknown)
}

/// Adds an equation, to the automaton too if that is built.
fn enforce(call: &mut Call, equation: Equation) -> NamedEquation {
    // A checkpoint copies all the equations, so a series of them shares the one before the first.
    let is_in_series = matches!(call.workspace().operations.last(), Some(Operation::Equation(..)));
    let engine = match call.session.state.current_engine().map(|it| it.checkpoints.len()) {
        None => None,
        Some(1..) if is_in_series => call.take_engine_without_checkpoint().ok(),
        Some(_) => call.take_engine().ok(),
    };
    call.change(Change::Equation(equation));
    let name = call.workspace().equations().last().map_or(EquationName(0), |&(name, _)| name);
    if let Some(mut engine) = engine {
        engine.add_equation(name, equation, &call.session.state.terms);
        call.keep_engine(engine);
    }
    (name, equation)
}

pub(super) fn add(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let equation = declare::read(call, tokens, |reader, tokens| reader.equation(tokens))?;
    Ok(EquationAdded(enforce(call, equation)).into())
}

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let equations = call.workspace().equations().to_vec();
    with_situations(call, equations)
}

pub(super) fn with_situations(call: &mut Call, equations: Vec<NamedEquation>) -> Outcome<Answer> {
    let mut situations = Vec::new();
    if call.workspace().start.is_some() && !equations.is_empty() {
        let engine = call.engine()?;
        for &(name, _) in equations.iter().take(call.show()) {
            situations.push(situation(call, &engine, name)?);
        }
    }
    Ok(EquationList { equations, situations }.into())
}

/// What an equation has merged, and what `apply` would merge, which a copy of the automaton shows.
fn situation(call: &mut Call, engine: &Engine, name: EquationName) -> Outcome<Situation> {
    let Some(id) = engine.equation_named(name) else { return Ok(Situation::SetAside) };
    let preview = call.budget.attempt(PREVIEW_TICKS, |budget| {
        budget.spend(engine.completion.size() / 4)?;
        let mut copy = engine.clone();
        copy.completion.apply(Some(id), budget).map(|()| copy)
    })?;
    let names = call.names(preview.as_ref().unwrap_or(engine));
    let now = engine.completion.mark();
    Ok(Situation::InForce {
        done: Merges::between(&names, id, None, now),
        pending: preview
            .is_some()
            .then(|| Merges::between(&names, id, Some(now), names.completion.mark())),
    })
}

pub(super) fn apply(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let name = if tokens.next == Token::End { None } else { Some(read_name(call, tokens)?) };
    finish(tokens)?;
    let is_in_force = |operation: &Operation| match *operation {
        Operation::Equation(other, _) => name.is_none_or(|name| name == other),
        _ => false,
    };
    if call.workspace().operations.iter().any(is_in_force) {
        operate(call, Operation::Apply(name))
    } else if call.workspace().equations().is_empty() {
        Err(StateFault::NoEquationToApply.into())
    } else {
        Err(StateFault::EquationSetAside.into())
    }
}

pub(super) fn retract(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let mut names = Vec::new();
    if tokens.accept(&Token::Word("all"))? {
        names.extend(call.workspace().equations().iter().map(|&(name, _)| name));
        finish(tokens)?;
    } else {
        while names.is_empty() || tokens.next != Token::End {
            names.push(read_name(call, tokens)?);
            tokens.accept_mark(',')?;
        }
    }
    if names.is_empty() {
        return Err(StateFault::NoEquations.into());
    }
    let mut equations = call.workspace().equations().to_vec();
    equations.retain(|(name, _)| names.contains(name));
    let had_progress = call.workspace().has_progress();
    let mut operations = call.workspace().operations.clone();
    operations.retain(|operation| match operation {
        Operation::Equation(name, _) | Operation::Apply(Some(name)) => !names.contains(name),
        other => !matches!(other, Operation::Restore(_)),
    });
    names.into_iter().for_each(|name| call.change(Change::Retract(name)));
    let mut answer = Retracted { equations, standing: None, stopped: None };
    if had_progress {
        match perform_again(call, operations)? {
            (engine, Some(stop)) => {
                answer.stopped = Some(Ending { engine, stop, is_capped: false })
            }
            (engine, None) => answer.standing = Some(Standing::of(&engine.completion)),
        }
    } else {
        operations.into_iter().for_each(|operation| call.change(Change::Operate(operation)));
    }
    Ok(answer.into())
}

/// Takes the same steps from step 0. Without an equation they can cost more, and meet a limit.
fn perform_again(
    call: &mut Call,
    operations: Vec<Operation>,
) -> Outcome<(Arc<Engine>, Option<Stop>)> {
    let (mut engine, mut stop) = (call.take_engine()?, None);
    for operation in operations {
        match operation {
            Operation::Equation(name, equation) => {
                engine.add_equation(name, equation, &call.session.state.terms)
            }
            _ if stop.is_some() => continue,
            Operation::Steps(count, end) => {
                if count > 0 {
                    stop = Some(take_steps(call, &mut engine, count, false))
                        .filter(|stop| matches!(stop, Stop::Limit(_)));
                }
                if stop.is_none() && end != End::Count {
                    engine.perform(
                        &Operation::Steps(0, end),
                        &call.session.state.terms,
                        &mut call.budget,
                    )?;
                    call.change(Change::Operate(Operation::Steps(0, end)));
                }
                continue;
            }
            _ => engine.perform(&operation, &call.session.state.terms, &mut call.budget)?,
        }
        call.change(Change::Operate(operation));
    }
    Ok((call.keep_engine(engine), stop))
}

pub(super) fn infer(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let state = &mut call.session.state;
    let (workspace, alphabet) = (&state.workspace, state.workspace.alphabet());
    let problem = workspace.problem(&state.signature, &state.terms)?;
    let typed = match workspace.languages.get(TYPES) {
        Some(Language::Automaton(automaton)) => Some(Arc::clone(automaton)),
        _ => None,
    };
    // The user's variables come first, and then as many new ones as the equations need.
    let known = workspace.scope.meanings().filter_map(|meaning| {
        if let Meaning::Variable(variable) = meaning { Some(variable) } else { None }
    });
    let mut variables: Vec<_> = known.collect();
    let (declared, symbols) = (variables.len(), state.signature.clone());
    let mut fresh =
        (1..).map(|number| format!("X{number}")).filter(|name| workspace.scope.get(name).is_none());
    let mut namer = |nth: usize| {
        variables.extend(
            fresh
                .by_ref()
                .take((nth + 1).saturating_sub(variables.len()))
                .map(|name| state.signature.variable(&name)),
        );
        variables[nth]
    };
    let inferred = problem.infer(
        (&symbols, &alphabet),
        typed.as_deref(),
        &mut namer,
        &mut state.terms,
        &mut call.budget,
    )?;
    call.change(Change::Declare(
        variables[declared..].iter().copied().map(Meaning::Variable).collect(),
    ));
    let mut known =
        FxHashSet::from_iter(call.workspace().equations().iter().map(|&(_, equation)| equation));
    let mut add_new = |equations: Vec<Equation>| -> Outcome<_> {
        let mut added = Vec::new();
        for equation in equations.into_iter().filter(|&equation| known.insert(equation)) {
            call.budget.spend(8)?;
            added.push(enforce(call, equation));
        }
        Ok(added)
    };
    let answer = Inferred {
        sorts: typed.map_or(Sorting::Inferred(inferred.application), |_| Sorting::Given),
        contracting: add_new(inferred.contracting)?,
        rules: add_new(inferred.rules)?,
        reflexive: add_new(inferred.reflexive)?,
    };
    Ok(answer.into())
}
