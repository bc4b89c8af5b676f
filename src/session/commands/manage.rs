//! Loading files, and managing the named objects.

use std::sync::Arc;

use serde_json::json;

use crate::automaton::Automaton;
use crate::id::Id;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, ObjectKind, Start};
use crate::session::history::Source;
use crate::session::input::path;
use crate::session::language::BUILT_IN;
use crate::session::reply::{Failure, Origin, Outcome, diagnostic};
use crate::session::show::{WIDTH, echo, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::session::workspace::Language;
use crate::syntax::language::Reference;
use crate::syntax::{Specification, Token, Tokens, closest, counted, quoted};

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
    let file = call
        .workspace()
        .last_loaded
        .clone()
        .ok_or_else(|| Failure::new("no file has been loaded", "use `load FILE`"))?;
    let source = call.read(&file)?;
    load_source(call, &source, None)
}

fn load_source(call: &mut Call, source: &Source, name: Option<String>) -> Outcome {
    let Source { path, text } = source;
    let state = &mut call.session.state;
    let file = Specification::read(text, &mut state.signature, &mut state.terms, &call.budget)
        .map_err(|error| Failure::in_file(error, path, text))?;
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

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let workspace = call.workspace();
    let start = match &workspace.start {
        Some(Start::Language(text, _)) => text.as_str(),
        _ => "",
    };
    let systems = workspace.systems.iter().map(|(name, system)| {
        (
            "trs",
            name,
            workspace.active_system.as_ref() == Some(name),
            counted(system.trs.rules().len(), "rule").into(),
        )
    });
    let languages = workspace.languages.iter().map(|(name, language)| {
        let is_start = start == format!("@{}", quoted(name));
        match language {
            Language::Automaton(automaton) => {
                ("automaton", name, is_start, size_of(automaton).into())
            }
            Language::Defined(definition) => ("let", name, is_start, echo(&definition.text)),
        }
    });
    let sets = workspace.equation_sets.iter().map(|(name, set)| {
        (
            "equations",
            name,
            workspace.active_equations.as_ref() == Some(name),
            counted(set.equations.len(), "equation").into(),
        )
    });
    let objects: Vec<(_, String, _, Line)> = systems
        .chain(languages)
        .chain(sets)
        .map(|(kind, name, active, about)| (kind, name.clone(), active, about))
        .collect();
    call.field(
        "objects",
        Vec::from_iter(objects.iter().map(
            |(kind, name, active, _)| json!({ "name": name, "kind": kind, "active": active }),
        )),
    );
    let width = objects.iter().map(|(_, name, ..)| name.chars().count()).max().unwrap_or(0).min(32);
    if objects.is_empty() {
        say!(call, "Nothing is defined yet. `load FILE` reads a specification.");
    }
    for (kind, name, active, about) in objects {
        say!(
            call,
            if active { "* " } else { "  " },
            Tag::Term.of(format!("{:width$}", quoted(&name))),
            Tag::Faint.of(format!("  {kind:<9}  ")),
            about
        );
    }
    Ok(())
}

fn size_of(automaton: &Automaton) -> String {
    format!(
        "{}, {}",
        counted(automaton.states().len(), "state"),
        counted(automaton.size(), "transition")
    )
}

pub(super) fn show(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if let (Token::Word(_) | Token::Quoted(_), Token::End) = (&tokens.next, tokens.beyond(1)) {
        let name = match &tokens.next {
            Token::Quoted(name) => name.to_string(),
            _ => tokens.text()[tokens.span.clone()].to_owned(),
        };
        let kinds = call.workspace().kinds_named(&name);
        if !kinds.is_empty() {
            kinds.into_iter().for_each(|kind| show_object(call, kind, &name));
            return Ok(());
        }
        if super::equations::named(call, &name).is_some() {
            return super::equations::list_some(call, |other| other.to_string() == name);
        }
    }
    let (written, language) = call.last_language(tokens)?;
    if let Some(Reference::State(q, p)) = written.expression.as_reference() {
        super::inspect::around_state(call, q, p.as_deref())?;
    }
    super::questions::describe(call, &written.expression, &language)
}

fn show_object(call: &mut Call, kind: ObjectKind, name: &str) {
    let (workspace, printer) = (call.workspace(), call.printer());
    let (title, lines): (String, Vec<Line>) = match (kind, workspace.languages.get(name)) {
        (ObjectKind::System, _) => {
            let trs = Arc::clone(&workspace.systems[name].trs);
            let line = |(id, rule): (crate::term::RuleId, _)| {
                line_of![
                    Tag::Faint.of(format!("{:>3}  ", id.index() + 1)),
                    Tag::Term.of(printer.rule(rule, usize::MAX))
                ]
            };
            let lines = trs.rules().map(line).collect();
            let rules = Vec::from_iter(trs.rules().map(|(_, rule)| printer.rule(rule, usize::MAX)));
            call.field("rules", rules);
            (format!("TRS {name}, {}", counted(trs.rules().len(), "rule")), lines)
        }
        (ObjectKind::Equations, _) => {
            let line = |&(name, equation)| {
                line_of![
                    Tag::Faint.of(format!("{name}  ")),
                    Tag::Term.of(printer.equation(equation, WIDTH))
                ]
            };
            (
                format!("Equations {name}"),
                workspace.equation_sets[name].equations.iter().map(line).collect(),
            )
        }
        (_, Some(Language::Automaton(automaton))) => {
            (format!("Automaton {name}, {}", size_of(automaton)), automaton_lines(call, automaton))
        }
        (_, Some(Language::Defined(definition))) => {
            (format!("let {name} ="), vec![Tag::Term.of(&definition.text)])
        }
        (_, None) => return,
    };
    say!(call, Tag::Heading.of(title));
    call.list("  ", lines.len(), lines);
}

fn automaton_lines(call: &Call, automaton: &Automaton) -> Vec<Line> {
    let state = |state| {
        Tag::State.of(automaton
            .name(state)
            .map_or_else(|| format!("q{}", Id::index(state)), |name| quoted(name).into()))
    };
    let mut lines = vec![line_of!["final: ", Line::join(automaton.finals().map(state), " ")]];
    lines.extend(
        automaton.states().filter_map(|q| {
            Some(line_of![state(q), ": ", Tag::Note.of(automaton.description(q)?)])
        }),
    );
    lines.extend(automaton.transitions().iter().map(|transition| {
        let (symbol, args) = (
            Tag::Term.of(call.printer().symbol(transition.symbol)),
            Line::join(transition.args.iter().copied().map(state), ","),
        );
        line_of![
            if transition.args.is_empty() { symbol } else { line_of![symbol, "(", args, ")"] },
            " → ",
            state(transition.target)
        ]
    }));
    lines.extend(
        automaton
            .epsilons()
            .iter()
            .map(|&(source, target)| line_of![state(source), " → ", state(target)]),
    );
    lines
}

/// Reads the name of an object, and gives the kinds that have it.
fn object(call: &Call, tokens: &mut Tokens) -> Outcome<(String, Vec<ObjectKind>)> {
    let is_language = tokens.accept_mark('@')?;
    let (name, span) = tokens.name("a name")?;
    finish(tokens)?;
    let mut kinds = call.workspace().kinds_named(&name);
    kinds.retain(|&kind| !is_language || kind == ObjectKind::Language);
    if kinds.is_empty() {
        let help = closest(&name, call.workspace().object_names())
            .map_or("`list` shows the names".into(), |other| format!("did you mean `{other}`?"));
        return Err(Failure::at(span, format!("nothing is named `{name}`"), help));
    }
    Ok((name.into_owned(), kinds))
}

pub(super) fn activate(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (name, kinds) = object(call, tokens)?;
    for kind in kinds {
        say!(
            call,
            Tag::Term.of(quoted(&name)),
            [" is the active TRS.", " gives the start terms.", " is the active set of equations."]
                [kind as usize]
        );
        if kind == ObjectKind::Language {
            let text = format!("@{}", quoted(&name));
            super::define::set_start(
                call,
                &mut Tokens::new(&text, 0, crate::syntax::Dialect::Command, &call.budget)?,
            )?;
        } else {
            call.change_problem(Change::Use(kind, name.clone()));
        }
    }
    Ok(())
}

pub(super) fn forget(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if let Token::Word(word) = tokens.next
        && call.workspace().kinds_named(word).is_empty()
        && super::equations::named(call, word).is_some()
    {
        return super::equations::retract(call, tokens);
    }
    let (name, kinds) = object(call, tokens)?;
    say!(call, "Dropped ", Tag::Term.of(quoted(&name)), ".");
    kinds.into_iter().for_each(|kind| call.change_problem(Change::Drop(kind, name.clone())));
    Ok(())
}
