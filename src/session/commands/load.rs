//! Reading a specification into the session.

use std::sync::Arc;

use super::caveats::{change_problem, note_new_rules};
use super::define::{new_name, set_start};
use super::front_end::ocaml;
use crate::notebook::extension;
use crate::notebook::project::is_ocaml;
use crate::ocaml::Project;
use crate::report::answer::Answer;
use crate::report::answer::load::{ChosenStart, Loaded, NewProblem, Reloaded};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{FileFault, OcamlFault, StateFault, hint};
use crate::session::call::Call;
use crate::session::change::{Change, ObjectKind, Start};
use crate::session::history::Source;
use crate::session::input::{finish, first_word, path_alone};
use crate::session::state::State;
use crate::syntax::{Dialect, Named, Specification, Token, Tokens};

pub(super) fn load(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (file, mut span) = path_alone(tokens)?;
    let held = call.sources.cell().and_then(|cell| cell.source.as_ref());
    let is_program = is_ocaml(&call.sources.locate(&file))
        || held.is_some_and(|it| Project::read(&it.text).is_some());
    let mut paths = vec![file.clone()];
    while is_program
        && first_word(&tokens.text()[span.end..]).is_some_and(|(word, at)| {
            !["as", "from"].contains(&word)
                || tokens.text()[span.end + at.end..].starts_with(['.', '/', '-'])
        })
    {
        tokens.taken = span.end;
        let (more, next) = path_alone(tokens)?;
        paths.push(more);
        span = next;
    }
    tokens.skip_to(span.end)?;
    let name = if tokens.accept(&Token::Word("as"))? { Some(new_name(tokens)?) } else { None };
    let text =
        if tokens.accept(&Token::Word("from"))? { Some(lines_in_place(tokens)?) } else { None };
    finish(tokens).map_err(|failure| failure.or_help(hint::QUOTE_PATH))?;
    let source = match text {
        Some(text) => call.draft.source.insert(Source { path: file, text: text.into() }).clone(),
        None if is_program => call.read_program(&paths)?,
        None => call.read(&file)?,
    };
    match (extension(&source.path) == "ml" || Project::read(&source.text).is_some(), name) {
        (true, None) => Ok(ocaml::load(call, source)?.into()),
        (true, Some(_)) => Err(OcamlFault::LoadedByName.into()),
        (false, name) => Ok(load_source(call, source, name)?.into()),
    }
}

/// Reads `("line" "line" …)`.
pub(super) fn lines_in_place(tokens: &mut Tokens) -> Outcome<String> {
    tokens.expect(&Token::Mark('('), hint::LINES_IN_PLACE)?;
    let mut text = String::new();
    while !tokens.accept_mark(')')? {
        text.extend([&tokens.name("a line in quotes, or `)`")?.0, "\n"]);
    }
    Ok(text)
}

pub(super) fn reload(call: &mut Call) -> Outcome<Answer> {
    let before = call.workspace().clone();
    let (path, old) = before.last_loaded.as_ref().ok_or(StateFault::NothingLoaded)?;
    let source = call.read(path)?;
    let loaded = load_source(call, source, None)?;
    let (now, new) = (call.workspace(), &loaded.file);
    let system = kept(&before.active_system, &old.systems, &new.systems)
        .filter(|&name| now.active_system.as_ref() != Some(name));
    let equations = kept(&before.active_equations, &old.approximations, &new.approximations)
        .filter(|&name| now.active_equations.as_ref() != Some(name));
    let mut still_active = Vec::new();
    for (kind, name) in [(ObjectKind::System, system), (ObjectKind::Equations, equations)] {
        if let Some(name) = name {
            change_problem(call, Change::Use(kind, name.clone()));
            still_active.push(name.clone());
        }
    }
    let mut start = None;
    if let Some(Start::Language(text, terms)) = &before.start
        && !old.start().is_some_and(|first| Arc::ptr_eq(&first.value, terms))
    {
        let mut tokens = Tokens::new(text, 0, Dialect::Command, &call.budget)?;
        let lost = set_start(call, &mut tokens).err().map(|failure| failure.message().into());
        start = Some(ChosenStart { text: text.clone(), lost });
    }
    Ok(Reloaded { loaded, still_active, start }.into())
}

/// The active object, if the user chose it and the edited file has not lost it.
fn kept<'a, T>(
    active: &'a Option<String>,
    old: &[Named<T>],
    new: &[Named<T>],
) -> Option<&'a String> {
    let place =
        |among: &[Named<T>]| among.iter().position(|object| Some(&object.name) == active.as_ref());
    active
        .as_ref()
        .filter(|_| place(old).is_none_or(|place_then| place_then > 0 && place(new).is_some()))
}

fn load_source(call: &mut Call, source: Source, name: Option<String>) -> Outcome<Loaded> {
    let Source { path, text } = source;
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let file = Specification::read_file(
        &path,
        &text,
        call.sources.edition(),
        signature,
        terms,
        &call.budget,
    )
    .map_err(|error| match &*extension(&path) {
        "ron" => FileFault::LoadsSession(&path).into(),
        "proof" => FileFault::LoadsProof(&path).into(),
        "inm" => FileFault::LoadsScript(&path).into(),
        _ => Failure::in_file(error, &path, &text),
    })?;
    let file = Arc::new(if name.is_some() { file.for_naming() } else { file });
    if name.is_some() && file.automata.is_empty() && file.systems.is_empty() {
        return Err(FileFault::NothingToName(&path).into());
    }
    let replaced = workspace.replaced_by(&path, &file, name.as_deref());
    let is_recast = |name: &&str| {
        let meanings = workspace.scope.get(name).zip(file.scope.get(name));
        meanings.is_some_and(|(_, new)| !workspace.scope.has(signature, new))
    };
    let recast = Vec::from_iter(file.scope.names().filter(is_recast).map(String::from));
    let specification = Arc::clone(&file);
    change_problem(call, Change::Load { path: path.clone(), specification, name: name.clone() });
    let is_problem = name.is_none() && !file.systems.is_empty();
    let problem = is_problem.then(|| new_problem(call)).transpose()?;
    Ok(Loaded { path, source: text, file, name, replaced, recast, problem })
}

fn new_problem(call: &mut Call) -> Outcome<NewProblem> {
    note_new_rules(call, 0..usize::MAX);
    let starts_from_basic = matches!(call.workspace().start, Some(Start::Basic));
    Ok(NewProblem {
        strategy: call.workspace().strategy,
        has_sorts: call.workspace().trs().sorts().is_some(),
        starts_from_basic,
        is_basic_empty: starts_from_basic && is_basic_empty(call)?,
    })
}

fn is_basic_empty(call: &mut Call) -> Outcome<bool> {
    let State { workspace, signature, .. } = &call.session.state;
    let trs = workspace.trs();
    if trs.sorts().is_some() {
        return Ok(workspace.start_terms(signature)?.is_empty(&mut call.budget)?);
    }
    // Any constant gives a term: it is a call itself, or the argument of one.
    let has_constant =
        workspace.declared_symbols().iter().any(|&symbol| signature.arity(symbol) == 0);
    Ok(!has_constant || trs.rules().len() == 0)
}
