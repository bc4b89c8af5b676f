//! Reading a specification into the session.

use std::sync::Arc;

use serde_json::json;

use crate::session::State;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, ObjectKind, Start};
use crate::session::file::extension;
use crate::session::history::Source;
use crate::session::input::path;
use crate::session::language::BUILT_IN;
use crate::session::reply::{Failure, Origin, Outcome, diagnostic};
use crate::session::show::{echo, strategy_name};
use crate::session::text::{Tag, say};
use crate::syntax::{
    Dialect, Edition, Named, Specification, StartTerms, SyntaxError, Token, Tokens, counted,
    is_read_otherwise, quoted,
};

/// After this many warnings with their lines of text, the rest take one line each.
const FULL_WARNINGS: usize = 2;
/// A note takes one line, so more of them fit on a screen.
const FULL_NOTES: usize = 5;
/// The most line numbers in a list, which then fills a few lines. `--json` has them all.
const LISTED_LINES: usize = 60;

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

/// Names the files of an opened session that the release which saved it misread.
pub(super) fn say_misread_files(call: &mut Call) {
    let history = &call.session.state.history;
    let mut misread = Vec::new();
    for cell in history.in_force.iter().map(|&index| &history.cells[index]) {
        if let (Some(Source { path, text }), [Change::Load { specification, .. }, ..]) =
            (&cell.source, cell.changes())
            && is_read_otherwise(path, text, specification.edition, &call.budget)
        {
            misread.push(path.clone());
        }
    }
    for path in misread {
        say!(
            call,
            Tag::Warning.of("note: "),
            format!("an earlier release misread {path}, and this session keeps that reading. "),
            "`load` the file again before you rely on a verdict."
        );
    }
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
    let signature = &call.session.state.signature;
    let is_recast = |name: &&str| {
        let meanings = workspace.scope.get(name).zip(file.scope.get(name));
        meanings.is_some_and(|(_, new)| !workspace.scope.has(signature, new))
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
    let State { signature, terms, .. } = &mut call.session.state;
    let file =
        Specification::read_file(path, text, Edition::default(), signature, terms, &call.budget)
            .map_err(|error| match command_for(path) {
                Some(help) => Failure::new(format!("{path} is no specification"), help),
                None => Failure::in_file(error, path, text),
            })?;
    let file = if name.is_some() { file.for_naming() } else { file };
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
    let (is_whole, file) = (name.is_none(), Arc::new(file));
    call.change_problem(Change::Load {
        path: path.clone(),
        specification: Arc::clone(&file),
        name,
    });
    if is_whole && !file.systems.is_empty() {
        say_strategy(call, &file);
        say_start(call, &file)?;
        call.warn_of_repeated_variables();
    }
    Ok(())
}

fn say_strategy(call: &mut Call, file: &Specification) {
    let strategy = strategy_name(call.workspace().strategy);
    match file.strategy {
        Some(_) => say!(call, format!("The file sets the strategy to {strategy}.")),
        None => say!(call, format!("The file names no strategy, so {strategy} is in force.")),
    }
}

/// The line of each remark, which come in the order of the text.
fn lines_of(remarks: &[SyntaxError], text: &str) -> Vec<usize> {
    let (mut line, mut counted_to) = (1, 0);
    let line_of = |remark: &SyntaxError| {
        line += text[counted_to..remark.span.start].matches('\n').count();
        counted_to = remark.span.start;
        line
    };
    remarks.iter().map(line_of).collect()
}

/// Says what was skipped, and what was read in a way that the user may not expect.
fn say_warnings(call: &mut Call, file: &Specification, source: &Source) {
    let origin = Origin { file: Some(source.path.clone()), line: 1 };
    let (skipped, noted) =
        (lines_of(&file.warnings, &source.text), lines_of(&file.notes, &source.text));
    let listed = |lines: &[usize]| {
        let shown = Vec::from_iter(lines.iter().take(LISTED_LINES).map(usize::to_string));
        shown.join(", ") + if lines.len() > LISTED_LINES { ", …" } else { "" }
    };
    for warning in file.warnings.iter().take(FULL_WARNINGS) {
        call.text.append(diagnostic(Tag::Warning, warning, Some((&source.text, &origin))));
    }
    if let Some(rest @ [_, ..]) = skipped.get(FULL_WARNINGS..) {
        say!(
            call,
            Tag::Warning.of("warning: "),
            format!("also skipped, for the same reason: line {}", listed(rest))
        );
    }
    for (note, line) in file.notes.iter().zip(&noted).take(FULL_NOTES) {
        say!(call, Tag::Warning.of("note: "), format!("line {line}: {}.", note.message));
    }
    if let Some(rest @ [_, ..]) = noted.get(FULL_NOTES..) {
        say!(
            call,
            Tag::Warning.of("note: "),
            format!("there are more such notes: line {}", listed(rest))
        );
    }
    let all = file.warnings.iter().zip(skipped).chain(file.notes.iter().zip(noted));
    let fields = all.map(|(remark, line)| json!({ "message": remark.message, "line": line }));
    call.field("warnings", Vec::from_iter(fields));
}

fn say_start(call: &mut Call, file: &Specification) -> Outcome {
    let has_sorts = call.workspace().trs().sorts().is_some();
    let of_sorts = if has_sorts { " of the right sorts" } else { "" };
    if file.start_terms == Some(StartTerms::All) {
        say!(call, format!("The file starts from all terms{of_sorts}."));
    }
    if matches!(call.workspace().start, Some(Start::Basic)) {
        say!(
            call,
            match file.start_terms {
                Some(_) => "The file starts from ",
                None => "The file gives no start terms, so they are ",
            },
            Tag::Term.of("@basic"),
            format!(": a defined symbol over constructor terms{of_sorts}.")
        );
        if is_basic_empty(call)? {
            say!(
                call,
                Tag::Warning.of("note: "),
                "`@basic` is empty for want of a constant. Add one with `ops c:0`, or use `start L`."
            );
        }
    }
    if has_sorts {
        say!(
            call,
            Tag::Warning.of("note: "),
            "in what you type, `_` is a term of any sort. `start @basic & L` keeps to the sorts."
        );
    }
    Ok(())
}

fn is_basic_empty(call: &mut Call) -> Outcome<bool> {
    let State { workspace, signature, .. } = &call.session.state;
    let trs = workspace.trs();
    if trs.sorts().is_some() {
        return Ok(workspace.start_terms(signature)?.is_empty(&mut call.budget)?);
    }
    // Any constant gives a term: it is a call itself, or the argument of one.
    let has_constant = workspace.alphabet().iter().any(|&symbol| signature.arity(symbol) == 0);
    Ok(!has_constant || trs.rules().len() == 0)
}
