//! The strategy, the settings, and the status.

use std::time::Duration;

use serde_json::json;

use super::choose;
use crate::completion::Values;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, Setting, Start};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{Names, STRATEGIES, echo, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::language::ListSymbols;
use crate::syntax::{Token, Tokens, counted};
use crate::term::SymbolId;

type Setter = fn(&Call, &mut Tokens) -> Outcome<Change>;

const VALUES: [(&str, Values); 2] = [("shared", Values::Shared), ("split", Values::Split)];

/// Each setting, with the words that it takes.
pub(in crate::session) const SETTINGS: [(&str, (&[&str], Setter)); 7] = [
    (
        "values",
        (&["shared", "split"], |_, tokens| {
            Ok(Change::Values(choose(tokens, "kind of values", &VALUES)?))
        }),
    ),
    ("time", (&["off"], |_, tokens| Ok(Change::Set(Setting::Time(seconds(tokens)?))))),
    ("size", (&["off"], |_, tokens| Ok(Change::Set(Setting::Size(limit(tokens)?))))),
    ("steps", (&["off"], |_, tokens| Ok(Change::Set(Setting::Steps(limit(tokens)?))))),
    ("show", (&["off"], |_, tokens| Ok(Change::Set(Setting::Show(limit(tokens)?))))),
    (
        "list",
        (&[], |call, tokens| {
            Ok(Change::Set(Setting::List(ListSymbols {
                cons: symbol(call, tokens, 2)?,
                nil: symbol(call, tokens, 0)?,
            })))
        }),
    ),
    (
        "ascii",
        (&["on", "off"], |_, tokens| {
            Ok(Change::Set(Setting::Ascii(choose(
                tokens,
                "value",
                &[("on", true), ("off", false)],
            )?)))
        }),
    ),
];

fn limit(tokens: &mut Tokens) -> Outcome<Option<usize>> {
    Ok(if tokens.accept(&Token::Word("off"))? {
        None
    } else {
        Some(tokens.number("a whole number or `off`")?)
    })
}

fn seconds(tokens: &mut Tokens) -> Outcome<Option<Duration>> {
    if tokens.accept(&Token::Word("off"))? {
        return Ok(None);
    }
    let from = tokens.span.start;
    while tokens.next != Token::End {
        tokens.take()?;
    }
    let span = from..tokens.taken.max(from);
    let seconds = tokens.text()[span.clone()]
        .trim_end_matches('s')
        .trim()
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.map(Some).ok_or_else(|| {
        Failure::at(
            span,
            "expected a positive number of seconds, or `off`",
            "for example `set time 2.5`",
        )
    })
}

fn symbol(call: &Call, tokens: &mut Tokens, arity: usize) -> Outcome<SymbolId> {
    let (name, span) = tokens.name("a symbol")?;
    let symbol = call.workspace().scope.symbol(&name).ok_or_else(|| {
        call.workspace().scope.unknown(&name, span.clone(), "declare it with `ops`")
    })?;
    if call.printer().signature.arity(symbol) != arity {
        return Err(Failure::at(
            span,
            format!("`{name}` does not take {}", counted(arity, "argument")),
            "`set list CONS NIL` takes a binary symbol and a constant",
        ));
    }
    Ok(symbol)
}

pub(super) fn set(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if tokens.next == Token::End {
        settings(call)
            .into_iter()
            .for_each(|(name, value)| say!(call, format!("{name:<8}{value}")));
        return Ok(());
    }
    if tokens.next == Token::Word("strategy") {
        return Err(Failure::at(
            tokens.span.clone(),
            "the strategy has a command of its own",
            "leave out `set`, as in `strategy standard`",
        ));
    }
    let name = tokens.next.clone();
    let (_, setter) = choose(tokens, "setting", &SETTINGS)?;
    let change = setter(call, tokens)?;
    finish(tokens)?;
    let is_same = matches!(change, Change::Values(values) if values == call.workspace().values && call.workspace().choice.is_none());
    call.change_problem(if is_same { Change::Mark } else { change });
    let restart = std::mem::take(&mut call.text);
    let changed = settings(call).into_iter().filter(|&(other, _)| name == Token::Word(other));
    changed.for_each(|(name, value)| say!(call, format!("Set {name} to {value}.")));
    call.text.append(restart);
    Ok(())
}

fn settings(call: &Call) -> [(&'static str, String); 7] {
    let (workspace, printer) = (call.workspace(), call.printer());
    let shown = |limit: Option<usize>| limit.map_or("off".into(), |limit| limit.to_string());
    let list = workspace
        .list_symbols(printer.signature)
        .map(|list| format!("{} {}", printer.symbol(list.cons), printer.symbol(list.nil)));
    [
        ("values", values_name(workspace.values).into()),
        (
            "time",
            workspace
                .settings
                .time
                .map_or("off".into(), |time| format!("{} s", time.as_secs_f64())),
        ),
        ("size", shown(workspace.settings.size)),
        ("steps", shown(workspace.settings.steps)),
        ("show", shown(workspace.settings.show)),
        ("list", list.unwrap_or_else(|| "none".into())),
        ("ascii", if workspace.settings.ascii { "on" } else { "off" }.into()),
    ]
}

fn values_name(values: Values) -> &'static str {
    VALUES[values as usize].0
}

pub(super) fn strategy(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let chosen = if tokens.next == Token::End {
        None
    } else {
        Some(choose(tokens, "strategy", &STRATEGIES)?)
    };
    finish(tokens)?;
    let old = call.workspace().strategy;
    say!(call, format!("The strategy is {}.", strategy_name(chosen.unwrap_or(old))));
    call.field("strategy", strategy_name(chosen.unwrap_or(old)));
    if let Some(strategy) = chosen {
        call.change_problem(if strategy == old {
            Change::Mark
        } else {
            Change::Strategy(strategy)
        });
    }
    Ok(())
}

pub(super) fn status(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let workspace = call.workspace();
    let named = |name: &Option<String>, count: String| {
        name.as_ref()
            .map_or("none".into(), |name| line_of![Tag::Term.of(name), format!(", {count}")])
    };
    let start = match &workspace.start {
        None => "none".into(),
        Some(Start::Basic) => Tag::Term.of("@basic"),
        Some(Start::Language(text, _)) => echo(text).add(if workspace.is_start_stale {
            ", as it was before it changed"
        } else {
            ""
        }),
    };
    let limits =
        Vec::from_iter(settings(call)[1..5].iter().map(|(name, value)| format!("{name} {value}")));
    let mut rows: Vec<(&str, Line)> = vec![
        ("TRS", named(&workspace.active_system, counted(workspace.trs().rules().len(), "rule"))),
        ("start", start),
        (
            "equations",
            named(&workspace.active_equations, counted(workspace.equations().len(), "equation")),
        ),
        (
            "strategy",
            format!(
                "{}, with {} values",
                strategy_name(workspace.strategy),
                values_name(workspace.values)
            )
            .into(),
        ),
        ("limits", limits.join(", ").into()),
    ];
    rows.extend(
        workspace.choice.iter().map(|choice| ("solved by", choice.description.as_str().into())),
    );
    let fields = json!({ "strategy": strategy_name(workspace.strategy), "values": values_name(workspace.values), "rules": workspace.trs().rules().len(), "equations": workspace.equations().len(), "step": 0 });
    let has_start = workspace.start.is_some();
    call.fields.extend(fields.as_object().cloned().unwrap_or_default());
    rows.into_iter()
        .for_each(|(name, value)| say!(call, Tag::Faint.of(format!("{name:<11}")), value));
    match call.engine() {
        Ok(engine) => {
            let names = Names::new(&engine, call.printer());
            let (states, transitions) = (
                names.entries().count(),
                names.transitions(None, engine.completion.mark()).count(),
            );
            say!(
                call,
                Tag::Faint.of("automaton  "),
                format!("{}, {}", counted(states, "state"), counted(transitions, "transition"))
            );
            call.field("state_count", states);
            call.field("transition_count", transitions);
            call.say_standing(&engine);
        }
        Err(failure) if has_start => {
            say!(call, Tag::Faint.of("automaton  "), format!("not built: {}", failure.message()))
        }
        Err(_) => {}
    }
    Ok(())
}
