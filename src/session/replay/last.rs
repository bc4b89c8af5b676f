//! Comparing the automaton that a whole replay has led to with the one in its file.

use super::script::{Script, SearchDependence};
use crate::Budget;
use crate::notebook::format::SavedProduct;
use crate::notebook::snapshot;
use crate::report::answer::replay::{Difference, Gap};
use crate::report::failure::Outcome;
use crate::report::finding::Size;
use crate::session::file::take_up;
use crate::session::live::Session;
use crate::session::state::State;

/// The effort to compare the languages of two automata, some seconds'.
const COMPARING_TICKS: u64 = 50_000_000;

/// Compares the replayed automaton with the saved one. The saved one may replace it in `session`,
/// which must not be used afterwards.
pub(in crate::session) fn final_difference(
    script: &Script,
    saved: Option<SavedProduct>,
    session: &mut Session,
) -> Outcome<Option<Difference>> {
    let (Some(saved), Some(number), SearchDependence::None) =
        (saved, script.last_change(), script.dependence())
    else {
        return Ok(None);
    };
    let (mut budget, state) = (session.monitor.budget(), &mut session.state);
    let last = state.history.in_force().next_back().map(|(_, cell)| cell.input.clone());
    let difference = |gap, (saved, now)| {
        Some(Difference { number, input: last.unwrap_or_default(), gap, saved, now })
    };
    let size = |product: &SavedProduct| {
        let (states, transitions) = product.size();
        Size { states, transitions }
    };
    let engine = match state.engine(&mut budget) {
        // The cell that lost the start terms has been mentioned.
        Err(failure) if !script.is_exact && failure.limit().is_none() => return Ok(None),
        engine => engine?,
    };
    let ours = snapshot::encode(&engine.completion, saved.form(), &state.signature, &mut budget)?;
    if ours == saved {
        return Ok(None);
    }
    let sizes = size(&saved).contrast(size(&ours));
    if script.is_exact {
        return Ok(difference(Gap::Conflict, sizes));
    }
    let is_comparable = script.was_at_fixpoint()
        && engine.completion.is_fixpoint()
        && !state.workspace.has_rules_from_ocaml();
    let separating = if is_comparable { separating_term(state, saved, &mut budget)? } else { None };
    Ok(match separating {
        Some(words) => difference(Gap::Conflict, words),
        None => difference(Gap::Outcome, sizes),
    })
}

/// Words for the saved fixpoint and for ours, if a term is found that only one of them accepts.
fn separating_term(
    state: &mut State,
    saved: SavedProduct,
    budget: &mut Budget,
) -> Outcome<Option<(String, String)>> {
    let ours = state.engine(budget)?;
    take_up(state, saved, "the saved automaton", budget)?;
    let theirs = state.engine(budget)?;
    let found = budget.attempt(COMPARING_TICKS, |budget| {
        let (ours, theirs) = (ours.completion.reached(budget)?, theirs.completion.reached(budget)?);
        if let Some(term) = theirs.term_outside(&ours, &mut state.terms, budget)? {
            return Ok(Some((term, ["accepts", "lacks"])));
        }
        let term = ours.term_outside(&theirs, &mut state.terms, budget)?;
        Ok(term.map(|term| (term, ["lacks", "accepts"])))
    })?;
    Ok(found.flatten().map(|(term, verbs)| {
        let term = state.printer().term(term, crate::report::words::WIDTH);
        verbs.map(|verb| format!("a fixpoint that {verb} {term}")).into()
    }))
}
