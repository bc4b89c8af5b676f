//! The caveats that several commands must give.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::{Question, Refusal};
use crate::report::failure::Outcome;
use crate::report::fault::StateFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::{Change, Operation, Start};
use crate::session::language::has_wildcards_in;

/// Makes a change, and notes what it does to the start terms and to completion.
pub(super) fn change_problem(call: &mut Call, change: Change) {
    let workspace = call.workspace();
    let (had_progress, was_stale) = (workspace.has_progress(), workspace.is_start_stale);
    let (start, known) = (workspace.start.clone(), workspace.wildcard_range().len());
    call.change(change);
    if let (Some(Start::Language(text, old)), Some(Start::Language(_, new))) =
        (&start, &call.workspace().start)
        && Arc::ptr_eq(old, new)
        && call.workspace().wildcard_range().len() > known
        && has_wildcards_in(call, text)
    {
        call.note(Note::StartKeepsSymbols);
    }
    if !was_stale && call.workspace().is_start_stale {
        call.note(Note::StartIsStale);
    }
    if had_progress && !call.workspace().has_progress() {
        call.note(Note::BackAtStepZero);
    }
}

/// Notes that conditional rules, and those that are not left-linear, are over-approximated.
pub(super) fn note_irregular_redexes(call: &mut Call) {
    let trs = call.workspace().trs();
    let mut rules = trs.rules().filter(|(_, rule)| !rule.is_left_linear());
    if let Some((first, _)) = rules.next() {
        call.note(Note::NotLeftLinear { first, others: rules.count() });
    }
    let mut rules = trs.rules().filter(|(_, rule)| rule.is_conditional());
    if let Some((first, _)) = rules.next() {
        call.note(Note::Conditional { first, others: rules.count() });
    }
}

/// Notes what the user may not expect of the active rules at these places, which are new.
pub(super) fn note_new_rules(call: &mut Call, place: Range<usize>) {
    let trs = call.workspace().trs();
    let new = || trs.rules().skip(place.start).take(place.len());
    let mut free = new().filter(|(_, rule)| rule.has_free_variables());
    if let Some((first, _)) = free.next() {
        call.note(Note::FreeVariable { first, others: free.count() });
    }
    // A program may have many conditional rules, and one note is enough.
    let is_first = !trs.rules().take(place.start).any(|(_, rule)| rule.is_conditional());
    if new().any(|(_, rule)| !rule.is_left_linear() || rule.is_conditional() && is_first) {
        note_irregular_redexes(call);
    }
}

/// Notes that a question is unreachable only because it has no term, if that is so.
pub(super) fn note_empty_question(call: &mut Call, question: &Question) -> Outcome {
    if question.upper().is_empty(&mut call.budget.limits())? {
        call.note(Note::EmptyQuestion);
    }
    Ok(())
}

/// The checker refused the current automaton, which should be a fixpoint. That is a fault of the
/// file that it came from, or else of the engine.
pub(super) fn current_is_refused(call: &mut Call, refusal: Refusal) -> Outcome {
    let is_restored = |operation: &Operation| matches!(operation, Operation::Restore(_));
    if call.workspace().operations.iter().any(is_restored) {
        return Err(StateFault::OpenedAutomatonRefused.into());
    }
    note_refusals(call, &[refusal]);
    Ok(())
}

pub(super) fn note_refusals(call: &mut Call, refusals: &[Refusal]) {
    if let Some(&Refusal(flaw)) = refusals.first() {
        call.note(Note::Refused(flaw));
    }
}
