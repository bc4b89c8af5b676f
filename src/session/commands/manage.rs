//! Managing the named objects.

use std::sync::Arc;

use super::caveats::change_problem;
use super::{attempts, cells, declare, equations, inspect, questions, rules};
use crate::report::answer::Answer;
use crate::report::answer::language::Described;
use crate::report::answer::names::Forgotten;
use crate::report::answer::objects::{
    Content, Dropped, Object, ObjectKind, ObjectList, ObjectsShown,
};
use crate::report::answer::rules::NoRules;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::{Change, Start};
use crate::session::input::finish;
use crate::session::language::last_language;
use crate::session::workspace::{Language, Workspace};
use crate::syntax::language::Reference;
use crate::syntax::{Token, Tokens, closest, quoted};

/// The object of a kind and a name, which must exist.
fn object(workspace: &Workspace, kind: ObjectKind, name: &str) -> Object {
    let (is_active, content) = match kind {
        ObjectKind::System => (
            workspace.active_system.as_deref() == Some(name),
            Content::System(Arc::clone(&workspace.systems[name].trs)),
        ),
        ObjectKind::Equations => (
            workspace.active_equations.as_deref() == Some(name),
            Content::Equations(workspace.equation_sets[name].equations.clone()),
        ),
        ObjectKind::Attempt => {
            let kept = &workspace.attempts[name];
            (
                workspace.stands_at(name),
                Content::Attempt(attempts::describe(name, &kept.workspace, kept.progress)),
            )
        }
        ObjectKind::Language => {
            let is_start = matches!(&workspace.start, Some(Start::Language(text, _)) if *text == mention(name));
            let content = match workspace.ocaml_set(name) {
                Some(text) => Content::Definition(text.into()),
                None => match &workspace.languages[name] {
                    Language::Automaton(automaton) => Content::Automaton(Arc::clone(automaton)),
                    Language::Defined(definition) => Content::Definition(definition.text.clone()),
                },
            };
            (is_start && !workspace.is_start_stale, content)
        }
    };
    Object { name: name.into(), is_active, content }
}

/// The expression for the language of a name.
fn mention(name: &str) -> String {
    format!("@{}", quoted(name))
}

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let workspace = call.workspace();
    let systems = workspace.systems.keys().map(|name| (ObjectKind::System, name.as_str()));
    let languages = workspace.language_names().map(|name| (ObjectKind::Language, name));
    let sets = workspace.equation_sets.keys().map(|name| (ObjectKind::Equations, name.as_str()));
    let attempts = workspace.attempts.keys().map(|name| (ObjectKind::Attempt, name.as_str()));
    let objects = systems.chain(languages).chain(sets).chain(attempts);
    Ok(ObjectList(objects.map(|(kind, name)| object(workspace, kind, name)).collect()).into())
}

pub(super) fn list_rules(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    Ok(match &call.workspace().active_system {
        Some(name) => ObjectsShown(vec![object(call.workspace(), ObjectKind::System, name)]).into(),
        None => NoRules.into(),
    })
}

pub(super) fn show(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if let (Token::Word(_) | Token::Quoted(_), Token::End) = (&tokens.next, tokens.beyond(1)) {
        let name = match &tokens.next {
            Token::Quoted(name) => name.to_string(),
            _ => tokens.text()[tokens.span.clone()].to_owned(),
        };
        let kinds = call.workspace().kinds_named(&name);
        if !kinds.is_empty() {
            let objects = kinds.into_iter().map(|kind| object(call.workspace(), kind, &name));
            return Ok(ObjectsShown(objects.collect()).into());
        }
        if let Some(equation) = call.workspace().equation_named(&name) {
            return equations::with_applications(call, vec![equation]);
        }
    }
    let (written, language) = last_language(call, tokens)?;
    let around = match written.expression.as_reference() {
        Some(Reference::State(q, p)) => inspect::around_state(call, q, p.as_deref())?,
        _ => None,
    };
    Ok(Described { around, ..questions::describe(call, &written.expression, &language)? }.into())
}

/// Reads the name of an object, and gives the kinds that have it.
pub(super) fn read_name(call: &Call, tokens: &mut Tokens) -> Outcome<(String, Vec<ObjectKind>)> {
    let is_language = tokens.accept_mark('@')?;
    let (name, span) = tokens.name("a name")?;
    finish(tokens)?;
    let mut kinds = call.workspace().kinds_named(&name);
    kinds.retain(|&kind| !is_language || kind == ObjectKind::Language);
    if kinds.is_empty() {
        let near = closest(&name, call.workspace().object_names());
        return Err(Failure::at(span, InputFault::UnknownObject { name: &name, near }));
    }
    Ok((name.into_owned(), kinds))
}

pub(super) fn forget(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next == Token::Word("cell") && tokens.beyond(1) != Token::End {
        return cells::drop_one(call, tokens);
    }
    if tokens.next == Token::Word("rule") && tokens.beyond(1) != Token::End {
        tokens.take()?;
        return rules::drop_one(call, tokens);
    }
    let mut ahead = tokens.clone();
    if let Ok((name, span)) = ahead.name("a name")
        && call.workspace().kinds_named(&name).is_empty()
    {
        if call.workspace().equation_named(&name).is_some() {
            return equations::retract(call, tokens);
        }
        if call.workspace().scope.get(&name).is_some() {
            finish(&ahead)?;
            return Ok(Forgotten(declare::forget(call, &name, span)?).into());
        }
        if name == "rule" || name.parse::<usize>().is_ok() {
            return Err(Failure::at(span, InputFault::RuleDropped));
        }
    }
    let (name, kinds) = read_name(call, tokens)?;
    let had_rules = call.workspace().active_system.is_some();
    kinds.iter().for_each(|&kind| change_problem(call, Change::Drop(kind, name.clone())));
    if had_rules && call.workspace().active_system.is_none() {
        call.note(Note::NoActiveSystem);
    }
    Ok(Dropped { name, kinds }.into())
}
