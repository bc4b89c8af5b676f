//! The caveats that several commands must give.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::Refusal;
use crate::id::Id;
use crate::kernel::Question;
use crate::report::failure::Outcome;
use crate::report::fault::StateFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::{Change, Operation, Start};
use crate::session::language::has_wildcards_in;
use crate::session::state::State;
use crate::term::RuleId;

/// Makes a change, and notes what it does to the start terms and to completion.
pub(super) fn change_problem(call: &mut Call, change: Change) {
    let workspace = call.workspace();
    let (had_progress, was_stale) = (workspace.has_progress(), workspace.is_start_stale);
    let State { signature, terms, .. } = &call.session.state;
    let (start, addition) =
        (workspace.start.clone(), workspace.addition(&change, signature, terms));
    let known = addition.is_none().then(|| workspace.wildcard_range().len());
    change_and_note_merges(call, change);
    let has_new_symbols = addition.is_some_and(|addition| !addition.symbols.is_empty())
        || known.is_some_and(|known| call.workspace().wildcard_range().len() > known);
    if let (Some(Start::Language(text, old)), Some(Start::Language(_, new))) =
        (&start, &call.workspace().start)
        && Arc::ptr_eq(old, new)
        && has_new_symbols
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

/// Makes a change, and notes if that ends the merges by hand.
pub(super) fn change_and_note_merges(call: &mut Call, change: Change) {
    let has_merges = |call: &Call| {
        call.workspace().has_progress()
            && call.workspace().equations().iter().any(|(_, it)| it.is_merge())
    };
    let had_merges = has_merges(call);
    call.change(change);
    if had_merges && !has_merges(call) {
        call.note(Note::MergesGone);
    }
}

/// Notes that conditional rules, and those that are not left-linear, are over-approximated.
pub(super) fn note_irregular_redexes(call: &mut Call) {
    let trs = call.workspace().trs();
    if let [first, ref others @ ..] = trs.unusual().not_left_linear[..] {
        call.note(Note::NotLeftLinear { first, others: others.len() });
    }
    if let [first, ref others @ ..] = trs.unusual().conditional[..] {
        call.note(Note::Conditional { first, others: others.len() });
    }
}

/// Notes what the user may not expect of the active rules at these places, which are new.
pub(super) fn note_new_rules(call: &mut Call, place: Range<usize>) {
    let trs = call.workspace().trs();
    let unusual = trs.unusual();
    if let [first, ref others @ ..] = *within(&unusual.with_free_variables, &place) {
        call.note(Note::FreeVariable { first, others: others.len() });
    }
    // A program may have many conditional rules, and one note is enough.
    if !within(&unusual.not_left_linear, &place).is_empty()
        || unusual.conditional.first().is_some_and(|first| place.contains(&first.index()))
    {
        note_irregular_redexes(call);
    }
}

/// Those of some rules, in order, that stand at these places.
fn within<'r>(rules: &'r [RuleId], place: &Range<usize>) -> &'r [RuleId] {
    let before = |end: usize| rules.partition_point(|rule| rule.index() < end);
    &rules[before(place.start)..before(place.end)]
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

/// Says that an answer takes no account of the frozen arguments, if there are any.
pub(super) fn note_frozen_ignored(call: &mut Call) {
    if call.workspace().trs().has_frozen_arguments() {
        call.note(Note::FrozenIgnored);
    }
}
