//! `audit` of an OCaml program. It calls proved only what OCaml itself does.

use super::outcomes::outcomes;
use super::questions::witness;
use super::steps::{current, store};
use crate::ocaml::{Allowance, Finding, Reached, Started};
use crate::report::answer::Answer;
use crate::report::answer::audit::Audit;
use crate::report::answer::ocaml::{Audits, OcamlAudit};
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::verdict;
use std::time::Duration;

/// Without a start, each function gets this part of the time limit, or else of the usual one.
const SHARES: u32 = 5;
const USUAL_TIME: Duration = Duration::from_secs(10);

/// What a function may cost. It is counted in ticks, so that a replay comes to the same.
pub(super) fn allowance(call: &Call, shares: u32) -> Allowance {
    Allowance {
        budget: call.untimed(),
        time: call.workspace().settings.time.unwrap_or(USUAL_TIME) / shares,
        is_counted: true,
    }
}

/// The audit of every function.
pub(super) fn all(call: &mut Call) -> Outcome<Answer> {
    let monitor = &call.session.monitor;
    let rows = current(call).audit(&allowance(call, SHARES), &|done, all| {
        monitor.tell(format!("{done} of {all} functions"))
    });
    call.untimed().tick()?;
    Ok(Audits { rows, allowed: Vec::new() }.into())
}

pub(super) fn write(call: &mut Call, mut audit: Audit) -> Outcome<Answer> {
    let interpreter = current(call);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let (outcomes, _) = outcomes(call)?;
    let set = started.describe(&outcomes, &mut call.session.state.terms, &mut call.budget)?;
    let mut raises = Vec::new();
    for exception in set.raises {
        let witness = (raises.len() < call.show()).then(|| escape(call, started, &exception));
        raises.push((exception, witness.flatten()));
    }
    let (terms, mut diverging) = (&mut call.session.state.terms, Vec::new());
    for (mut finding, always) in std::mem::take(&mut audit.diverging) {
        // A helper is no call of the source, so only the rules can reach it.
        let shown = started.source_call(finding.example, terms);
        let reached = match shown {
            Some(_) => started.reached(finding.example, finding.from, terms, &mut call.budget)?,
            None => Reached::Maybe,
        };
        finding.from = match reached {
            Reached::From(start) => Some(start),
            Reached::Maybe => None,
            Reached::Never => continue,
        };
        diverging.extend(shown.map(|it| (it, finding.from.map(|from| started.call(from, terms)))));
        audit.diverging.push((finding, always));
    }
    let dead_rules = Vec::from_iter(audit.dead_rules.iter().map(|&(rule, _)| rule));
    let dead_cases = started.dead_cases(&dead_rules);
    Ok(OcamlAudit { audit, raises, dead_cases, diverging }.into())
}

/// A call from which an exception escapes whatever `==` answers, if the automaton leads to one.
fn escape(call: &mut Call, started: Started, exception: &str) -> Option<Finding> {
    let pattern = format!("exception ({exception})");
    let asked = started.question(&pattern, false, store(call)).ok()?;
    let question = asked.target.into();
    let mut answer = verdict::reach(call, pattern, &question).ok()?;
    let witness = witness(call, started, &mut answer, &question).filter(|it| !it.is_unbounded)?;
    current(call)
        .finding(&witness.call, &allowance(call, SHARES))
        .filter(|it| it.exception.is_some())
}
