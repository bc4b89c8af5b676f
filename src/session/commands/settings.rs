//! The strategy, the settings, and the status.

use std::time::Duration;

use super::caveats::change_problem;
use crate::report::answer::Answer;
use crate::report::answer::settings::{Extent, SettingList, Status, StrategyChosen, VALUES};
use crate::report::answer::steps::Standing;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, hint};
use crate::report::product::Engine;
use crate::report::words::STRATEGIES;
use crate::session::call::Call;
use crate::session::change::{Change, Setting};
use crate::session::input::{choose, finish};
use crate::syntax::language::ListSymbols;
use crate::syntax::{Token, Tokens};
use crate::term::SymbolId;

type Setter = fn(&Call, &mut Tokens) -> Outcome<Change>;

/// Each setting, with the words that it takes.
pub(in crate::session) const SETTINGS: [(&str, (&[&str], Setter)); 9] = [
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
    ("sugar", (&["on", "off"], |_, tokens| Ok(Change::Set(Setting::Sugar(switch(tokens)?))))),
    ("ascii", (&["on", "off"], |_, tokens| Ok(Change::Set(Setting::Ascii(switch(tokens)?))))),
    ("factored", (&["on", "off"], |_, tokens| Ok(Change::Set(Setting::Factored(switch(tokens)?))))),
];

fn switch(tokens: &mut Tokens) -> Outcome<bool> {
    choose(tokens, "value", &[("on", true), ("off", false)])
}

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
    time.map(Some).ok_or_else(|| Failure::at(span, InputFault::NotSeconds))
}

fn symbol(call: &Call, tokens: &mut Tokens, arity: usize) -> Outcome<SymbolId> {
    let ((name, span), scope) = (tokens.name("a symbol")?, &call.workspace().scope);
    let symbol = scope
        .symbol(&name)
        .ok_or_else(|| scope.unknown(&name, span.clone(), hint::DECLARE_SYMBOL))?;
    if call.printer().signature.arity(symbol) != arity {
        return Err(Failure::at(span, InputFault::NotListSymbol { name: &name, arity }));
    }
    Ok(symbol)
}

pub(super) fn set(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let changed =
        if tokens.next == Token::End { None } else { Some(change_setting(call, tokens)?) };
    let workspace = call.workspace();
    let list = workspace.list_symbols(call.printer().signature);
    Ok(SettingList { values: workspace.values, list, changed }.into())
}

/// Reads a setting and its new value, makes the change, and gives the setting's name.
fn change_setting(call: &mut Call, tokens: &mut Tokens) -> Outcome<&'static str> {
    if tokens.next == Token::Word("strategy") {
        return Err(Failure::at(tokens.span.clone(), InputFault::StrategyIsNoSetting));
    }
    let setters = SETTINGS.map(|(name, (_, setter))| (name, (name, setter)));
    let (name, setter) = choose(tokens, "setting", &setters)?;
    let change = setter(call, tokens)?;
    finish(tokens)?;
    let workspace = call.workspace();
    let is_same = workspace.choice.is_none()
        && matches!(change, Change::Values(values) if values == workspace.values);
    change_problem(call, if is_same { Change::Mark } else { change });
    Ok(name)
}

pub(super) fn strategy(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next != Token::End {
        let new = choose(tokens, "strategy", &STRATEGIES)?;
        finish(tokens)?;
        let is_same = new == call.workspace().strategy;
        change_problem(call, if is_same { Change::Mark } else { Change::Strategy(new) });
    }
    Ok(chosen(call).into())
}

pub(super) fn chosen(call: &Call) -> StrategyChosen {
    StrategyChosen(call.workspace().strategy, call.workspace().trs().restrictions().clone())
}

pub(super) fn status(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let automaton = call.workspace().start.is_some().then(|| match call.engine() {
        Ok(engine) => Ok(extent(call, &engine)),
        Err(failure) => Err(failure.message().into()),
    });
    let workspace = call.workspace();
    let status = Status {
        system: workspace.active_system.clone(),
        restrictions: workspace.trs().restrictions().clone(),
        equation_set: workspace.active_equations.clone(),
        rules: workspace.trs().rules().len(),
        equations: workspace.equations().len(),
        start: workspace.start.as_ref().map(|start| start.text().into()),
        is_start_stale: workspace.is_start_stale,
        strategy: workspace.strategy,
        values: workspace.values,
        method: workspace.choice.as_ref().map(|choice| choice.description.clone()),
        automaton,
    };
    Ok(status.into())
}

fn extent(call: &Call, engine: &Engine) -> Extent {
    let names = call.names(engine);
    Extent {
        state_count: names.entries().count(),
        transition_count: names.transitions(None, engine.completion.mark()).count(),
        standing: Standing::of(&engine.completion),
    }
}
