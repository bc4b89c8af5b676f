//! A program's faults, as read off a fixpoint.

use serde::Serialize;

use crate::analysis::Finding;
use crate::id::Id;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::term::{ConditionId, RuleId};

/// The default is the audit of a problem with no start terms.
#[derive(Default)]
pub(crate) struct Audit {
    pub has_start_terms: bool,
    /// The rules that never fire. One whose left side matches has the condition that never holds.
    pub dead_rules: Vec<(RuleId, Option<ConditionId>)>,
    /// The calls that never return, each with whether that is so of every call of its symbol.
    pub diverging: Vec<(Finding, bool)>,
    pub stuck: Vec<Finding>,
    /// Whether it is proved that no call gets stuck.
    pub never_stuck: bool,
    /// Whether the search for dead rules and endless calls went through.
    pub is_complete: bool,
}

fn call_line(cx: &Context, finding: &Finding, is_every_call: bool) -> Line {
    let mut line = cx.term(finding.example);
    if let Some(start) = finding.from {
        line = line_of![line, Tag::Faint.of("   reached from "), cx.term(start)];
    }
    if is_every_call {
        let symbol = Tag::Term.of(cx.printer().symbol(finding.symbol));
        line = line_of![line, Tag::Faint.of("   (no call of "), symbol, Tag::Faint.of(" returns)")];
    }
    line
}

impl Render for Audit {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if !self.has_start_terms {
            let advice = ", so there is nothing to audit. `start L` gives some.";
            say!(out, Tag::Warning.of("There are no start terms"), advice);
            return Ok(());
        }
        let diverging = |proved: bool| {
            let calls = self.diverging.iter().filter(|(call, _)| call.from.is_some() == proved);
            calls.map(|(call, is_every)| call_line(cx, call, *is_every)).collect()
        };
        let stuck = |proved: bool| {
            let calls = self.stuck.iter().filter(|call| call.from.is_some() == proved);
            calls.map(|call| call_line(cx, call, false)).collect()
        };
        let dead = Vec::from_iter(self.dead_rules.iter().map(|&(rule, unmet)| {
            let cause = unmet.map(|id| format!("   condition {} never holds", id.index() + 1));
            line_of![cx.rule(rule), Tag::Faint.of(cause.unwrap_or_default())]
        }));
        let sections = [
            ("Proved: these rules never fire", dead),
            ("Proved: these calls are reached, and never return", diverging(true)),
            ("Proved: these calls are reached, and get stuck", stuck(true)),
            ("Possible: these calls never return, and may be reached", diverging(false)),
            ("Possible: these calls get stuck, and may be reached", stuck(false)),
        ];
        for (title, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            say!(out, Tag::Heading.of(title));
            out.list("  ", lines.len(), lines);
        }
        if self.never_stuck {
            say!(out, Tag::Heading.of("Proved: no call gets stuck"));
        }
        if self.dead_rules.is_empty() && self.diverging.is_empty() && self.is_complete {
            say!(out, "Every rule may fire, and every call may return.");
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Call {
            symbol: String,
            example: String,
            proved: bool,
        }
        #[derive(Serialize)]
        struct Json {
            dead_rules: Vec<String>,
            never_return: Vec<Call>,
            stuck: Vec<Call>,
        }
        let call = |finding: &Finding| Call {
            symbol: cx.printer().symbol(finding.symbol).into(),
            example: cx.whole_term(finding.example),
            proved: finding.from.is_some(),
        };
        let rule = |&(rule, _)| cx.printer().rule(cx.trs.rule(rule), usize::MAX);
        json.add(Json {
            dead_rules: self.dead_rules.iter().map(rule).collect(),
            never_return: self.diverging.iter().map(|(finding, _)| call(finding)).collect(),
            stuck: self.stuck.iter().map(call).collect(),
        });
        Ok(())
    }
}
