//! Managing the named objects.

use std::sync::Arc;

use serde_json::json;

use crate::automaton::Automaton;
use crate::id::Id;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, ObjectKind, Start};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{WIDTH, echo};
use crate::session::text::{Line, Tag, line_of, say};
use crate::session::workspace::Language;
use crate::syntax::language::Reference;
use crate::syntax::{Token, Tokens, closest, counted, quoted};

pub(super) fn list(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let workspace = call.workspace();
    let start = match &workspace.start {
        Some(Start::Language(text, _)) if !workspace.is_start_stale => text.as_str(),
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
    if let Token::Word(word) = tokens.next
        && call.workspace().kinds_named(word).is_empty()
        && (word == "rule" || word.parse::<usize>().is_ok())
    {
        return Err(Failure::at(
            tokens.span.clone(),
            "a single rule cannot be dropped",
            "`undo` takes back a typed rule; for one in a file, edit the file and `reload`",
        ));
    }
    let (name, kinds) = object(call, tokens)?;
    let nouns =
        Vec::from_iter(kinds.iter().map(|&kind| ["TRS", "language", "equations"][kind as usize]));
    let which = if nouns.len() > 1 { format!(" ({})", nouns.join(" and ")) } else { String::new() };
    say!(call, "Dropped ", Tag::Term.of(quoted(&name)), which, ".");
    let had_rules = call.workspace().active_system.is_some();
    kinds.iter().for_each(|&kind| call.change_problem(Change::Drop(kind, name.clone())));
    if had_rules && call.workspace().active_system.is_none() {
        say!(
            call,
            Tag::Warning.of("note: "),
            "no TRS is active now, so nothing rewrites. `use NAME` chooses one."
        );
    }

    Ok(())
}
