//! `audit` of an OCaml program. It calls proved only what OCaml itself does.

use super::questions::{outcomes, witness};
use super::steps::{Code, note_assumptions, store, with_start};
use crate::ocaml::{Reached, Started, Witness};
use crate::report::answer::Answer;
use crate::report::answer::ocaml::OcamlAudit;
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::{audit, verdict};
use crate::syntax::Tokens;

pub(super) fn audit(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (interpreter, mut tokens) = (with_start(call)?, Code::rest(tokens).tokens(call)?);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let mut audit = match audit::audit(call, &mut tokens)? {
        Answer::Audit(audit) => *audit,
        other => return Ok(other),
    };
    note_assumptions(call, started, None);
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
    let dead_cases = started.cases_never_taken(&dead_rules);
    Ok(OcamlAudit { audit, raises, dead_cases, diverging }.into())
}

/// A call from which an exception escapes whatever `==` answers, if the automaton leads to one.
fn escape(call: &mut Call, started: Started, exception: &str) -> Option<Witness> {
    let pattern = format!("exception ({exception})");
    let asked = started.question(&pattern, false, store(call)).ok()?;
    let answer = verdict::reach_question(call, pattern, &asked.target.into()).ok()?;
    witness(call, started, &answer).filter(|witness| !witness.has_chosen)
}
