//! The settings, the strategy, and the status.

use serde::Serialize;

use super::steps::Standing;
use crate::completion::Values;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{at_most, echo, strategy_name};
use crate::syntax::counted;
use crate::syntax::language::ListSymbols;
use crate::term::{Restrictions, Strategy};

pub(crate) const VALUES: [(&str, Values); 2] =
    [("shared", Values::Shared), ("split", Values::Split)];

pub(crate) fn values_name(values: Values) -> &'static str {
    VALUES[values as usize].0
}

/// The settings as they are now. Those that are not here are the context's.
pub(crate) struct SettingList {
    pub values: Values,
    /// The symbols of lists, whether they were set or found by their names.
    pub list: Option<ListSymbols>,
    /// The name of the one setting to show, which was just changed.
    pub changed: Option<&'static str>,
}

fn limits(cx: &Context) -> [(&'static str, String); 4] {
    let settings = &cx.settings;
    let shown = |limit: Option<usize>| limit.map_or("off".into(), |limit| limit.to_string());
    [
        ("time", settings.time.map_or("off".into(), |time| format!("{} s", time.as_secs_f64()))),
        ("size", shown(settings.size)),
        ("steps", shown(settings.steps)),
        ("show", shown(settings.show)),
    ]
}

impl Render for SettingList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let switch = |is_on| String::from(if is_on { "on" } else { "off" });
        let list = self.list.map_or("none".into(), |ListSymbols { cons, nil }| {
            format!("{} {}", cx.printer().symbol(cons), cx.printer().symbol(nil))
        });
        let mut rows = vec![("values", values_name(self.values).into())];
        rows.extend(limits(cx));
        rows.extend([("list", list), ("sugar", switch(cx.settings.sugar))]);
        rows.extend([
            ("ascii", switch(cx.settings.ascii)),
            ("factored", switch(cx.settings.factored)),
        ]);
        for (name, value) in rows {
            match self.changed {
                None => say!(out, format!("{name:<10}{value}")),
                Some(changed) if changed == name => say!(out, format!("Set {name} to {value}.")),
                Some(_) => {}
            }
        }
        Ok(())
    }
}

pub(crate) struct StrategyChosen(pub Strategy, pub Restrictions);

/// The commands that give these restrictions.
fn restriction_commands(
    Restrictions { frozen, orders }: &Restrictions,
    cx: &Context,
) -> Vec<String> {
    let lists = frozen.iter().map(|it| ("freeze", it)).chain(orders.iter().map(|it| ("order", it)));
    let command = |(name, (&symbol, list)): (_, (_, &Vec<usize>))| {
        list.iter().fold(format!("{name} {}", cx.printer().symbol(symbol)), |all, at| {
            format!("{all} {}", at + 1)
        })
    };
    lists.map(command).collect()
}

impl Render for StrategyChosen {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (commands, name) = (restriction_commands(&self.1, cx), strategy_name(self.0));
        say!(
            out,
            format!("The strategy is {name}{}", if commands.is_empty() { "." } else { ", with" })
        );
        out.list("  ", commands.len(), commands.into_iter().map(|it| Tag::Term.of(it)));
        if !self.1.orders.is_empty() && !self.0.order().has_turns() {
            say!(out, Tag::Faint.of("An `order` counts only under `leftmost` and `rightmost`."));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("strategy", strategy_name(self.0));
        json.set("restrictions", restriction_commands(&self.1, cx));
        Ok(())
    }
}

pub(crate) struct Status {
    /// The name of the active TRS, and that of the active equations.
    pub system: Option<String>,
    pub equation_set: Option<String>,
    pub rules: usize,
    pub equations: usize,
    /// The start terms, as they were written.
    pub start: Option<String>,
    pub is_start_stale: bool,
    pub restrictions: Restrictions,
    pub strategy: Strategy,
    pub values: Values,
    /// What a search chose in place of the user's settings.
    pub method: Option<String>,
    /// The automaton, or why it cannot be built. There is none without start terms.
    pub automaton: Option<Result<Extent, String>>,
}

/// How large the automaton is, as the paper would count.
#[derive(Serialize)]
pub(crate) struct Extent {
    pub state_count: usize,
    pub transition_count: usize,
    #[serde(flatten)]
    pub standing: Standing,
}

impl Render for Status {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let named = |name: &Option<String>, count, noun| match name {
            Some(name) => line_of![Tag::Term.of(name), ", ", counted(count, noun)],
            None => "none".into(),
        };
        let stale = if self.is_start_stale { ", as it was before it changed" } else { "" };
        let (strategy, values) = (strategy_name(self.strategy), values_name(self.values));
        let mut row =
            |name: &str, value: Line| say!(out, Tag::Faint.of(format!("{name:<11}")), value);
        row("TRS", named(&self.system, self.rules, "rule"));
        row("start", self.start.as_ref().map_or("none".into(), |text| echo(text).add(stale)));
        row("equations", named(&self.equation_set, self.equations, "equation"));
        row("strategy", format!("{strategy}, with {values} values").into());
        let restrictions = restriction_commands(&self.restrictions, cx);
        if !restrictions.is_empty() {
            row("", Tag::Term.of(at_most(cx.show(), restrictions.into_iter())));
        }
        row("limits", limits(cx).map(|(name, value)| format!("{name} {value}")).join(", ").into());
        if let Some(method) = &self.method {
            row("solved by", method.as_str().into());
        }
        match &self.automaton {
            Some(Ok(extent)) => {
                let states = counted(extent.state_count, "state");
                row(
                    "automaton",
                    line_of![states, ", ", counted(extent.transition_count, "transition")],
                );
                extent.standing.text(cx, out)?;
            }
            Some(Err(cause)) => row("automaton", format!("not built: {cause}").into()),
            None => {}
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            strategy: &'static str,
            values: &'static str,
            rules: usize,
            equations: usize,
            step: usize,
        }
        json.add(Json {
            strategy: strategy_name(self.strategy),
            values: values_name(self.values),
            rules: self.rules,
            equations: self.equations,
            step: 0,
        });
        self.automaton.iter().flatten().for_each(|extent| json.add(extent));
        Ok(())
    }
}
