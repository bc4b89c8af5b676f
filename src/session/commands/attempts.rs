//! Keeping attempts, and comparing two.

use std::sync::Arc;

use super::travel::{self, gained};
use crate::report::answer::Answer;
use crate::report::answer::attempts::{Attempt, Compared, Kept, Progress};
use crate::report::answer::objects::ObjectKind;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, Start};
use crate::session::input::finish;
use crate::session::workspace::Workspace;
use crate::syntax::{Token, Tokens, closest};

pub(super) fn describe(name: &str, workspace: &Workspace, progress: Progress) -> Attempt {
    Attempt {
        name: name.into(),
        start: workspace.start.as_ref().map_or("", Start::text).into(),
        rules: workspace.trs().rules().len(),
        strategy: workspace.strategy,
        values: workspace.values,
        equations: workspace.equations().iter().map(|&(_, equation)| equation).collect(),
        method: workspace.choice.as_ref().map(|choice| choice.description.clone()),
        progress,
    }
}

pub(super) fn keep(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (name, span) = tokens.name("a name for this attempt")?;
    finish(tokens)?;
    let kinds = call.workspace().kinds_named(&name);
    if name.parse::<usize>().is_ok() || kinds.iter().any(|&kind| kind != ObjectKind::Attempt) {
        return Err(Failure::at(span, InputFault::AttemptName(&name)));
    }
    let progress = Progress::of(&call.engine()?.completion);
    call.change(Change::Keep(name.to_string(), progress));
    Ok(Kept { attempt: describe(&name, call.workspace(), progress), replaces: !kinds.is_empty() }
        .into())
}

/// `diff NAME [NAME]`, unless it is about steps. Without the second name, the session as it is takes
/// its place.
pub(super) fn diff(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if !matches!(tokens.next, Token::Quoted(_))
        && !matches!(tokens.next, Token::Word(word) if word.parse::<usize>().is_err())
    {
        return travel::diff(call, tokens);
    }
    let (one, one_engine) = read_attempt(call, tokens)?;
    tokens.accept_mark(',')?;
    let (other, other_engine) = if tokens.next == Token::End {
        let engine = call.engine()?;
        (describe("now", call.workspace(), Progress::of(&engine.completion)), engine)
    } else {
        read_attempt(call, tokens)?
    };
    finish(tokens)?;
    // Building the automata again was paid for when they were first built.
    call.apply_limits();
    call.make_room(one.progress.size + other.progress.size);
    call.draft.used_automaton = true;
    let mut languages = Vec::new();
    for Engine { completion, .. } in [&*one_engine, &*other_engine] {
        languages
            .push([completion.reached(&mut call.budget)?, completion.results(&mut call.budget)?]);
    }
    let mut only =
        |ours: usize, kind: usize| gained(&languages[1 - ours][kind], &languages[ours][kind], call);
    Ok(Compared([(one, only(0, 0)?, only(0, 1)?), (other, only(1, 0)?, only(1, 1)?)]).into())
}

fn read_attempt(call: &mut Call, tokens: &mut Tokens) -> Outcome<(Attempt, Arc<Engine>)> {
    let ((name, span), attempts) =
        (tokens.name("the name of an attempt")?, &call.workspace().attempts);
    let Some(attempt) = attempts.get(&*name).cloned() else {
        let near = closest(&name, attempts.keys().map(String::as_str));
        return Err(Failure::at(span, InputFault::UnknownAttempt { name: &name, near }));
    };
    let (state, is_present) = (&call.session.state, call.workspace().stands_at(&name));
    let engine = match is_present {
        true => call.engine()?,
        false => {
            Engine::build(&attempt.workspace, &state.signature, &state.terms, &mut call.untimed())?
                .into()
        }
    };
    Ok((describe(&name, &attempt.workspace, Progress::of(&engine.completion)), engine))
}
