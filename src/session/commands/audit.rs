//! Showing a program's faults, as read off a fixpoint.

use serde_json::json;

use crate::Limit;
use crate::analysis::Finding;
use crate::session::call::{Call, finish};
use crate::session::reply::{Failure, Outcome};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::Tokens;

pub(super) fn audit(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let engine = call.engine()?;
    if !engine.completion.is_fixpoint() {
        return Err(Failure::new("an audit needs a fixpoint", "`run` or `solve` finds one"));
    }
    if engine.problem.start.is_empty(&mut call.budget)? {
        ["dead_rules", "never_return", "stuck"]
            .into_iter()
            .for_each(|name| call.field(name, json!([])));
        say!(
            call,
            Tag::Warning.of("There are no start terms"),
            ", so there is nothing to audit. `start L` gives some."
        );
        return Ok(());
    }
    let (alphabet, state) = (call.workspace().alphabet(), &mut call.session.state);
    let audit = engine.problem.audit(
        &engine.completion,
        (&state.signature, &alphabet),
        &mut state.terms,
        &mut call.budget,
    )?;
    let audit = match audit {
        Ok(audit) => audit,
        Err(refusal) => return call.current_is_refused(refusal).and(Err(Limit::Refused.into())),
    };
    if let Some(refusal) = audit.refusal {
        call.current_is_refused(refusal)?;
    }
    let trs = engine.problem.trs();
    let reached = |finding: &Finding| {
        finding.derivation.as_ref().map_or(Line::default(), |derivation| {
            line_of![Tag::Faint.of("   reached from "), call.term(derivation.start())]
        })
    };
    let diverges = |(finding, always): &(Finding, bool)| {
        let every = line_of![
            Tag::Faint.of("   (no call of "),
            Tag::Term.of(call.printer().symbol(finding.symbol)),
            Tag::Faint.of(" returns)")
        ];
        line_of![
            call.term(finding.example),
            reached(finding),
            if *always { every } else { Line::default() }
        ]
    };
    let diverging = |proved: bool| {
        audit
            .diverging
            .iter()
            .filter(|(finding, _)| finding.derivation.is_some() == proved)
            .map(diverges)
            .collect()
    };
    let stuck = |proved: bool| {
        audit
            .stuck
            .iter()
            .filter(|finding| finding.derivation.is_some() == proved)
            .map(|finding| line_of![call.term(finding.example), reached(finding)])
            .collect()
    };
    let sections: [(&str, Vec<Line>); 5] = [
        (
            "Proved: these rules never fire",
            audit.dead_rules.iter().map(|&rule| call.rule(trs, rule)).collect(),
        ),
        ("Proved: these calls are reached, and never return", diverging(true)),
        ("Proved: these calls are reached, and get stuck", stuck(true)),
        ("Possible: these calls never return, and may be reached", diverging(false)),
        ("Possible: these calls get stuck, and may be reached", stuck(false)),
    ];
    let field = |finding: &Finding| json!({ "symbol": call.printer().symbol(finding.symbol), "example": call.whole_term(finding.example), "proved": finding.derivation.is_some() });
    let fields = [
        (
            "dead_rules",
            Vec::from_iter(
                audit
                    .dead_rules
                    .iter()
                    .map(|&rule| json!(call.printer().rule(trs.rule(rule), usize::MAX))),
            ),
        ),
        ("never_return", audit.diverging.iter().map(|(finding, _)| field(finding)).collect()),
        ("stuck", audit.stuck.iter().map(field).collect()),
    ];
    fields.into_iter().for_each(|(name, value)| call.field(name, value));
    for (title, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        say!(call, Tag::Heading.of(title));
        call.list("  ", lines.len(), lines);
    }
    if audit.stuck.is_empty() && trs.rules().all(|(_, rule)| rule.is_left_linear()) {
        say!(call, Tag::Heading.of("Proved: no call gets stuck"));
    }
    if audit.dead_rules.is_empty() && audit.diverging.is_empty() && audit.refusal.is_none() {
        say!(call, "Every rule may fire, and every call may return.");
    }
    Ok(())
}
