//! Adding, listing, applying, retracting and inferring equations.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::complete::{operate, take_steps};
use super::declare;
use crate::completion::Stop;
use crate::report::answer::Answer;
use crate::report::answer::equations::{
    Application, EquationAdded, EquationList, Inferred, Merges, Retracted, Sorting,
};
use crate::report::answer::steps::{Ending, Standing};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, StateFault};
use crate::report::product::{Engine, EquationName, NamedEquation};
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::session::input::finish;
use crate::session::workspace::Language;
use crate::syntax::{Meaning, TYPES, Token, Tokens};
use crate::term::{Approximation, Equation};

/// The effort to find where one equation would apply now, beside that of copying the automaton.
const PREVIEW_TICKS: u64 = 200_000;

pub(super) fn read_name(call: &Call, tokens: &mut Tokens) -> Outcome<EquationName> {
    let (word, span) = tokens.name("the name of an equation")?;
    let unknown = || Failure::at(span, InputFault::UnknownEquation(&word));
    call.workspace().equation_named(&word).map(|(name, _)| name).ok_or_else(unknown)
}

/// Adds an equation, to the automaton too if that is built.
pub(super) fn enforce(call: &mut Call, equation: Approximation) -> NamedEquation {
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
    with_applications(call, equations)
}

pub(super) fn with_applications(call: &mut Call, equations: Vec<NamedEquation>) -> Outcome<Answer> {
    let mut applications = Vec::new();
    if call.workspace().start.is_some() && !equations.is_empty() {
        let engine = call.engine()?;
        for &(name, _) in equations.iter().take(call.show()) {
            applications.push(application(call, &engine, name)?);
        }
    }
    Ok(EquationList { equations, applications }.into())
}

/// What an equation has merged, and what `apply` would merge, which a copy of the automaton shows.
fn application(call: &mut Call, engine: &Engine, name: EquationName) -> Outcome<Application> {
    let Some(id) = engine.equation_named(name) else { return Ok(Application::SetAside) };
    let preview = call.budget.attempt(PREVIEW_TICKS, |budget| {
        budget.spend(engine.completion.size() / 4)?;
        let mut copy = engine.clone();
        copy.completion.apply(Some(id), budget).map(|()| copy)
    })?;
    let names = call.names(preview.as_ref().unwrap_or(engine));
    let now = engine.completion.mark();
    Ok(Application::InForce {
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
        Ok(operate(call, Operation::Apply(name))?.into())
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
        Operation::Equation(name, _) | Operation::Apply(Some(name)) | Operation::Unite(name, _) => {
            !names.contains(name)
        }
        other => !matches!(other, Operation::Restore(_)),
    });
    let names_states = operations.iter().any(|it| matches!(it, Operation::Unite(..)));
    let before = names_states.then(|| call.engine()).transpose()?;
    names.into_iter().for_each(|name| call.change(Change::Retract(name)));
    let mut answer = Retracted { equations, standing: None, stopped: None, lapsed: Vec::new() };
    if had_progress {
        match perform_again(call, operations, before.as_deref(), &mut answer.lapsed)? {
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
/// A merge by hand lapses unless its states are what they were in the engine `before`.
fn perform_again(
    call: &mut Call,
    operations: Vec<Operation>,
    before: Option<&Engine>,
    lapsed: &mut Vec<EquationName>,
) -> Outcome<(Arc<Engine>, Option<Stop>)> {
    let (mut engine, mut stop) = (call.take_engine()?, None);
    for (index, operation) in operations.iter().cloned().enumerate() {
        // The name of a merge comes just before the merge itself.
        let own =
            index + usize::from(matches!(operation, Operation::Equation(_, it) if it.is_merge()));
        if let Some(&Operation::Unite(name, states)) = operations.get(own) {
            let is_same = |it| {
                before.is_some_and(|old| old.completion.has_same_state(&engine.completion, it))
            };
            if stop.is_some() || !states.into_iter().all(is_same) {
                lapsed.extend((!lapsed.contains(&name)).then_some(name));
                continue;
            }
        }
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
        for equation in equations.into_iter().filter(|&equation| known.insert(equation.into())) {
            call.budget.spend(8)?;
            added.push(enforce(call, equation.into()));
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
