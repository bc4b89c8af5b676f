//! Finding a program's faults, as read off a fixpoint.

use super::caveats::current_is_refused;
use super::prove;
use crate::Limit;
use crate::report::answer::audit::Audit;
use crate::report::failure::Outcome;
use crate::session::call::Call;

pub(super) fn audit(call: &mut Call) -> Outcome<Audit> {
    if !call.engine()?.completion.is_fixpoint() {
        prove::find_fixpoint(call)?;
    }
    let engine = call.engine()?;
    if engine.problem.start.is_empty(&mut call.budget)? {
        return Ok(Audit::default());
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
        Err(refusal) => return current_is_refused(call, refusal).and(Err(Limit::Refused.into())),
    };
    if let Some(refusal) = audit.refusal {
        current_is_refused(call, refusal)?;
    }
    let unmet = |&rule| (rule, engine.completion.unmet_condition(rule));
    Ok(Audit {
        has_start_terms: true,
        never_stuck: audit.stuck.is_empty() && engine.problem.trs().has_regular_redexes(),
        is_complete: audit.refusal.is_none(),
        dead_rules: audit.dead_rules.iter().map(unmet).collect(),
        diverging: audit.diverging,
        stuck: audit.stuck,
    })
}
