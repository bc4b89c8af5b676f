//! Adding, listing, retracting and inferring equations.

use std::sync::Arc;

use serde_json::json;

use crate::completion::{EpsilonOrigin, Stop};
use crate::session::call::{Call, finish};
use crate::session::change::{Change, End, EquationName, Operation};
use crate::session::engine::Engine;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{Names, Sort, Stored, WIDTH};
use crate::session::text::{Line, Tag, line_of, say};
use crate::session::workspace::Language;
use crate::syntax::{Meaning, TYPES, Token, Tokens, counted};
use crate::term::Equation;

/// The effort to find where one equation would apply now, beside that of copying the automaton.
const PREVIEW_TICKS: u64 = 200_000;
const SITUATIONS: usize = 3;

pub(super) fn named(call: &Call, name: &str) -> Option<EquationName> {
    call.workspace()
        .equations()
        .iter()
        .map(|&(other, _)| other)
        .find(|other| other.to_string() == name)
}

pub(super) fn read_name(call: &Call, tokens: &mut Tokens) -> Outcome<EquationName> {
    let (name, span) = tokens.name("the name of an equation")?;
    named(call, &name).ok_or_else(|| {
        Failure::at(span, format!("there is no equation `{name}`"), "`equations` lists them")
    })
}

impl Call<'_> {
    /// Adds an equation, to the automaton too if that is built.
    fn add_equation(&mut self, equation: Equation) -> Line {
        let engine = self
            .session
            .state
            .current_engine()
            .is_some()
            .then(|| self.take_engine().ok())
            .flatten();
        self.change(Change::Equation(equation));
        let name = self.workspace().equations().last().map_or(EquationName(0), |&(name, _)| name);
        if let Some(mut engine) = engine {
            engine.add_equation(name, equation, &self.session.state.terms);
            self.keep_engine(engine);
        }
        self.equation(name, equation)
    }

    pub(super) fn equation(&self, name: EquationName, equation: Equation) -> Line {
        line_of![
            Tag::Heading.of(name.to_string()),
            ": ",
            Tag::Term.of(self.printer().equation(equation, WIDTH))
        ]
    }
}

pub(super) fn add(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let equation = call.with_reader(|reader| reader.equation(tokens))?;
    finish(tokens)?;
    let line = call.add_equation(equation);
    call.field("name", call.workspace().equations().last().map(|(name, _)| name.to_string()));
    say!(call, line, Tag::Faint.of("   (the next step applies it, and `apply` does now)"));
    Ok(())
}

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    if call.workspace().equations().is_empty() {
        say!(call, "There are no equations. `equation s = t` adds one, and `infer` proposes some.");
    }
    list_some(call, |_| true)
}

pub(super) fn list_some(call: &mut Call, wanted: impl Fn(EquationName) -> bool) -> Outcome {
    let equations: Vec<_> =
        call.workspace().equations().iter().copied().filter(|&(name, _)| wanted(name)).collect();
    let fields = equations.iter().map(|&(name, equation)| json!({ "name": name.to_string(), "equation": call.printer().equation(equation, usize::MAX) }));
    let fields = Vec::from_iter(fields);
    call.field("equations", fields);
    let engine = if call.workspace().start.is_some() && !equations.is_empty() {
        Some(call.engine()?)
    } else {
        None
    };
    for &(name, equation) in equations.iter().take(call.show()) {
        say!(call, call.equation(name, equation));
        if let Some(engine) = &engine {
            say_situations(call, engine, name)?;
        }
    }
    call.list("", equations.len().saturating_sub(call.show()), Vec::new());
    Ok(())
}

/// What an equation has merged, and what `apply` would merge, which a copy of the automaton shows.
fn say_situations(call: &mut Call, engine: &Engine, name: EquationName) -> Outcome {
    let Some(id) = engine.equation_named(name) else {
        say!(call, Tag::Faint.of("    set aside by `solve`; `restart` brings it back"));
        return Ok(());
    };
    let preview = call.budget.attempt(PREVIEW_TICKS, |budget| {
        budget.spend(engine.completion.size() / 4)?;
        let mut copy = engine.clone();
        copy.completion.apply(Some(id), budget).map(|()| copy)
    })?;
    let names = Names::new(preview.as_ref().unwrap_or(engine), call.printer());
    let is_ours = |&(stored, sort): &(Stored, Sort)| {
        sort == Sort::Equation
            && matches!(stored, Stored::Epsilon(e) if names.completion.product()[e].origin == EpsilonOrigin::Equation(id))
    };
    let now = engine.completion.mark();
    let mut lines = Vec::new();
    for (verb, from, to) in
        [("has merged ", None, now), ("would merge ", Some(now), names.completion.mark())]
    {
        let merges: Vec<_> = names.transitions(from, to).filter(is_ours).collect();
        let shown = Line::join(
            merges.iter().take(SITUATIONS).map(|&(stored, _)| names.transition(stored)),
            ", ",
        );
        let more = if merges.len() > SITUATIONS {
            format!(" and {} more", merges.len() - SITUATIONS)
        } else {
            String::new()
        };
        lines.extend((!merges.is_empty()).then(|| line_of![Tag::Faint.of(verb), shown, more]));
    }
    if lines.is_empty() {
        lines.push(Tag::Faint.of(if preview.is_some() {
            "applies nowhere yet"
        } else {
            "has merged nothing"
        }));
    }
    lines.into_iter().for_each(|line| say!(call, "    ", line));
    Ok(())
}

pub(super) fn retract(call: &mut Call, tokens: &mut Tokens) -> Outcome {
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
        return Err(Failure::new("there are no equations", "`equation s = t` adds one"));
    }
    let gone = call.workspace().equations().iter().filter(|(name, _)| names.contains(name));
    let lines: Vec<_> = gone
        .map(|&(name, equation)| line_of!["Retracted ", call.equation(name, equation)])
        .collect();
    call.list("", lines.len(), lines);
    let had_progress = call.workspace().has_progress();
    let mut operations = call.workspace().operations.clone();
    operations.retain(|operation| match operation {
        Operation::Equation(name, _) | Operation::Apply(Some(name)) => !names.contains(name),
        other => !matches!(other, Operation::Restore(_)),
    });
    names.into_iter().for_each(|name| call.change(Change::Retract(name)));
    if had_progress {
        return perform_again(call, operations);
    }
    operations.into_iter().for_each(|operation| call.change(Change::Operate(operation)));
    Ok(())
}

/// Takes the same steps from step 0. Without an equation they can cost more, and meet a limit.
fn perform_again(call: &mut Call, operations: Vec<Operation>) -> Outcome {
    let (mut engine, mut stop) = (call.take_engine()?, None);
    for operation in operations {
        match operation {
            Operation::Equation(name, equation) => {
                engine.add_equation(name, equation, &call.session.state.terms)
            }
            _ if stop.is_some() => continue,
            Operation::Steps(count, end) => {
                if count > 0 {
                    stop = Some(call.take_steps(&mut engine, count, false))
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
    let engine = call.keep_engine(engine);
    match stop {
        Some(stop) => call.say_stop(&engine, stop, false),
        None => call.say_standing(&engine),
    }
    Ok(())
}

pub(super) fn infer(call: &mut Call, tokens: &mut Tokens) -> Outcome {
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
    let sorts = match (typed, inferred.application) {
        (Some(_), _) => format!("the sorts of `{TYPES}`"),
        (None, Some(application)) => {
            format!("inferred sorts, with `{}` as application", call.printer().symbol(application))
        }
        (None, None) => "inferred sorts".into(),
    };
    let groups = [
        (format!("E^c, over {sorts}"), inferred.contracting),
        ("E_R, the rules".into(), inferred.rules),
        ("E^r, reflexivity".into(), inferred.reflexive),
    ];
    let mut known: rustc_hash::FxHashSet<_> =
        call.workspace().equations().iter().map(|&(_, equation)| equation).collect();
    let mut added = Vec::new();
    for (title, equations) in groups {
        let new: Vec<_> =
            equations.into_iter().filter(|&equation| known.insert(equation)).collect();
        say!(call, Tag::Heading.of(title), format!(": {}", counted(new.len(), "new equation")));
        let mut lines = Vec::new();
        for &equation in &new {
            call.budget.spend(8)?;
            lines.push(call.add_equation(equation));
        }
        call.list("  ", new.len(), lines);
        added.extend(new.iter().map(|&equation| call.printer().equation(equation, usize::MAX)));
    }
    call.field("equations", added);
    say!(call, "`run` applies them, and `retract` takes any of them back.");
    Ok(())
}
