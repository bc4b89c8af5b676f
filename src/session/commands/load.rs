//! Reading a specification into the session.

use std::sync::Arc;

use serde_json::json;

use crate::session::call::{Call, finish};
use crate::session::change::{Change, ObjectKind, Start};
use crate::session::file::extension;
use crate::session::history::Source;
use crate::session::input::path;
use crate::session::language::BUILT_IN;
use crate::session::reply::{Failure, Origin, Outcome, diagnostic};
use crate::session::show::{echo, strategy_name};
use crate::session::text::{Tag, say};
use crate::syntax::{Dialect, Named, Specification, Token, Tokens, counted, quoted};

/// After this many warnings with their lines of text, the rest take one line each.
const FULL_WARNINGS: usize = 2;

pub(super) fn load(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (file, _) = path(tokens)?;
    let name = if tokens.accept(&Token::Word("as"))? {
        tokens.accept_mark('@')?;
        match tokens.name("a name")? {
            (name, span) if BUILT_IN.contains(&&*name) => {
                return Err(Failure::at(
                    span,
                    format!("`@{name}` is built in"),
                    "choose another name",
                ));
            }
            (name, _) => Some(name.into_owned()),
        }
    } else {
        None
    };
    let text =
        if tokens.accept(&Token::Word("from"))? { Some(lines_in_place(tokens)?) } else { None };
    finish(tokens)
        .map_err(|failure| failure.or_help(|| "a path with blanks goes in double quotes".into()))?;
    let source = match text {
        Some(text) => call.keep_source(Source { path: file, text: text.into() }),
        None => call.read(&file)?,
    };
    load_source(call, &source, name)
}

/// Reads `("line" "line" …)`.
fn lines_in_place(tokens: &mut Tokens) -> Outcome<String> {
    tokens.expect(&Token::Mark('('), "the lines of the text stand in brackets, each in quotes")?;
    let mut text = String::new();
    while !tokens.accept_mark(')')? {
        text.extend([&tokens.name("a line in quotes, or `)`")?.0, "\n"]);
    }
    Ok(text)
}

pub(super) fn reload(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let before = call.workspace().clone();
    let (path, old) = before
        .last_loaded
        .as_ref()
        .ok_or_else(|| Failure::new("no file has been loaded", "use `load FILE`"))?;
    let source = call.read(path)?;
    load_source(call, &source, None)?;
    let now = call.workspace();
    let new = now.last_loaded.as_ref().map_or(old, |(_, new)| new);
    let system = kept(&before.active_system, &old.systems, &new.systems)
        .filter(|&name| now.active_system.as_ref() != Some(name));
    let equations = kept(&before.active_equations, &old.equations, &new.equations)
        .filter(|&name| now.active_equations.as_ref() != Some(name));
    for (kind, name) in [(ObjectKind::System, system), (ObjectKind::Equations, equations)] {
        if let Some(name) = name {
            say!(call, Tag::Term.of(quoted(name)), " stays active.");
            call.change_problem(Change::Use(kind, name.clone()));
        }
    }
    if let Some(Start::Language(text, start)) = &before.start
        && !old.start().is_some_and(|first| Arc::ptr_eq(&first.value, start))
    {
        let mut tokens = Tokens::new(text, 0, Dialect::Command, &call.budget)?;
        match super::define::set_start(call, &mut tokens) {
            Ok(_) => say!(call, "The start terms stay ", echo(text), "."),
            Err(failure) => say!(
                call,
                Tag::Warning.of("note: "),
                "the start terms are no longer ",
                echo(text),
                format!(": {}.", failure.message())
            ),
        }
    }
    Ok(())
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

/// The command for a file of inmost's own, which is no specification.
fn command_for(path: &str) -> Option<&'static str> {
    match &*extension(path) {
        "ron" => Some("a saved session is read by `open FILE`"),
        "proof" => Some("a proof is read by `check FILE`"),
        "inm" => Some("a script is run from the command line: `inmost FILE`"),
        _ => None,
    }
}

/// Says what a file takes the place of: objects that were changed or came from elsewhere, and names.
fn say_losses(call: &mut Call, path: &str, file: &Specification, name: Option<&str>) {
    let workspace = call.workspace();
    let replaced = workspace.replaced_by(path, file, name);
    let is_recast = |name: &&str| {
        workspace.scope.get(name).is_some_and(|old| Some(old) != file.scope.get(name))
    };
    let recast = Vec::from_iter(file.scope.names().filter(is_recast).map(String::from));
    let listed = |names: &[String]| {
        let shown = Vec::from_iter(names.iter().take(5).map(|name| format!("`{}`", quoted(name))));
        shown.join(", ") + if names.len() > 5 { ", …" } else { "" }
    };
    if !replaced.is_empty() {
        say!(
            call,
            Tag::Warning.of("note: "),
            format!("this replaces {}. `undo` takes that back.", listed(&replaced))
        );
    }
    if !recast.is_empty() {
        let effect = if name.is_some() {
            "What you type keeps the earlier meaning."
        } else {
            "What you type now has the file's meaning, until you `use` another TRS."
        };
        say!(
            call,
            Tag::Warning.of("note: "),
            format!("the file gives {} another meaning. {effect}", listed(&recast))
        );
    }
}

fn load_source(call: &mut Call, source: &Source, name: Option<String>) -> Outcome {
    let Source { path, text } = source;
    let state = &mut call.session.state;
    let file = Specification::read(text, &mut state.signature, &mut state.terms, &call.budget)
        .map_err(|error| match command_for(path) {
            Some(help) => Failure::new(format!("{path} is no specification"), help),
            None => Failure::in_file(error, path, text),
        })?;
    if name.is_some() && file.automata.is_empty() && file.systems.is_empty() {
        return Err(Failure::new(
            format!("{path} has no automaton and no TRS"),
            "load it without `as`",
        ));
    }
    say_warnings(call, &file, source);
    let systems = file
        .systems
        .iter()
        .map(|trs| (&trs.name, format!("TRS, {}", counted(trs.value.rules().len(), "rule"))));
    let automata = file.automata.iter().map(|automaton| {
        (
            &automaton.name,
            format!("automaton, {}", counted(automaton.value.states().len(), "state")),
        )
    });
    let equations =
        file.equations.iter().map(|set| (&set.name, counted(set.value.len(), "equation")));
    let mut parts: Vec<_> = match &name {
        Some(name) => {
            automata.chain(systems).take(1).map(|(_, what)| format!("{name} ({what})")).collect()
        }
        None => systems
            .chain(automata)
            .chain(equations)
            .map(|(name, what)| format!("{name} ({what})"))
            .collect(),
    };
    parts.extend(
        (name.is_none() && !file.patterns.is_empty())
            .then(|| counted(file.patterns.len(), "pattern")),
    );
    let parts =
        if parts.is_empty() { counted(file.symbols.len(), "symbol") } else { parts.join(", ") };
    say!(call, "Loaded ", Tag::Note.of(path), ": ", Tag::Note.of(parts), ".");
    call.field("rules", file.systems.first().map_or(0, |trs| trs.value.rules().len()));
    say_losses(call, path, &file, name.as_deref());
    let (is_whole, has_rules, strategy) = (name.is_none(), !file.systems.is_empty(), file.strategy);
    call.change_problem(Change::Load { path: path.clone(), specification: Arc::new(file), name });
    if let Some(strategy) = strategy.filter(|_| is_whole) {
        say!(call, format!("The file sets the strategy to {}.", strategy_name(strategy)));
    }
    if is_whole && has_rules {
        say_default_start(call)?;
        call.warn_of_repeated_variables();
    }
    Ok(())
}

fn say_warnings(call: &mut Call, file: &Specification, source: &Source) {
    let origin = Origin { file: Some(source.path.clone()), line: 1 };
    let (mut fields, mut lines) = (Vec::new(), Vec::new());
    let (mut line, mut counted_to) = (1, 0);
    for (nth, warning) in file.warnings.iter().enumerate() {
        line += source.text[counted_to..warning.span.start].matches('\n').count();
        counted_to = warning.span.start;
        fields.push(json!({ "message": warning.message, "line": line }));
        if nth < FULL_WARNINGS {
            call.text.append(diagnostic(Tag::Warning, warning, Some((&source.text, &origin))));
        } else {
            lines.push(line.to_string());
        }
    }
    if !lines.is_empty() {
        say!(
            call,
            Tag::Warning.of("warning: "),
            format!("also skipped, for the same reason: line {}", lines.join(", "))
        );
    }
    call.field("warnings", fields);
}

fn say_default_start(call: &mut Call) -> Outcome {
    if matches!(call.workspace().start, Some(Start::Basic)) {
        say!(
            call,
            "The file gives no start terms, so they are ",
            Tag::Term.of("@basic"),
            ": a defined symbol over constructor terms."
        );
        if call
            .workspace()
            .start_terms(&call.session.state.signature)?
            .is_empty(&mut call.budget)?
        {
            say!(
                call,
                Tag::Warning.of("note: "),
                "`@basic` is empty for want of a constant. Add one with `ops c:0`, or use `start L`."
            );
        }
    }
    Ok(())
}
