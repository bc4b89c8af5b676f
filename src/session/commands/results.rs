//! What the start terms can return: as the automaton stands, or as tightly as can be proved.

use std::sync::Arc;

use super::caveats::{note_irregular_redexes, note_refusals};
use super::prove::{adopt, problem};
use super::questions::{describe_with, descriptions};
use crate::analysis::{ListOrder, Precision, Problem, Results};
use crate::automaton::Automaton;
use crate::report::answer::Answer;
use crate::report::answer::language::Described;
use crate::report::answer::prove::Solved;
use crate::report::answer::results::{Conjecture, Evaluated, Returned, describe_progress};
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::language::{evaluate, last_language};
use crate::session::state::State;
use crate::session::workspace::Language;
use crate::syntax::language::{Expression, Known};
use crate::syntax::{Dialect, Printer, Tokens};
use crate::term::{Signature, TermId, Terms};
use crate::{Budget, Limit};

/// The effort to show the results of a search that used up the time.
const SHOWING_TICKS: u64 = 2_000_000;
/// The effort to work out all the user's `let`s, which takes some hundreds of ticks for each.
const NAMING_TICKS: u64 = 200_000;

/// The results of the current automaton, as terms.
pub(super) fn returned(call: &mut Call) -> Outcome<Answer> {
    let (set, language) = describe_results(call)?;
    Ok(Returned { precision: precision(call, &language, set.so_far)?, set }.into())
}

/// How good the results of the current automaton are.
pub(super) fn precision(call: &mut Call, language: &Automaton, so_far: bool) -> Outcome<Precision> {
    Ok(if call.workspace().results.is_some() {
        let terms = &mut call.session.state.terms;
        Precision::exact(language.smallest_terms(usize::MAX, terms, &mut call.budget)?.len())
    } else if so_far {
        Precision::default()
    } else {
        let problem = call.engine()?.problem.clone();
        confirm(call, &problem, language)
    })
}

/// Confirms the members of a set that holds every result, in the order of their listing.
pub(super) fn confirm(call: &mut Call, problem: &Problem, results: &Automaton) -> Precision {
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let order = ListOrder { length: workspace.settings.show, sort: &sorting(signature) };
    problem.precision(results, order, terms, &mut call.budget)
}

fn sorting(signature: &Signature) -> impl Fn(&mut [TermId], &Terms) {
    move |members, terms| Printer { signature, terms }.sort(members)
}

/// What a search for the results found, apart from the set itself.
pub(super) struct Found {
    pub fixpoint: Solved,
    pub precision: Precision,
    is_listed: bool,
    conjecture: Option<Automaton>,
}

/// Leaves the session at the fixpoint with the fewest results that a search finds.
pub(super) fn search(call: &mut Call) -> Outcome<Found> {
    let (problem, given) = problem(call)?;
    let (state, monitor) = (&mut call.session.state, &call.session.monitor);
    let (found, refusals) = problem.results(
        given.as_ref(),
        &state.signature,
        ListOrder { length: state.workspace.settings.show, sort: &sorting(&state.signature) },
        &mut |progress| monitor.tell(describe_progress(progress)),
        &mut state.terms,
        &mut call.budget,
    );
    note_refusals(call, &refusals);
    let Results { solution, exact, is_listed, precision, conjecture } = found?;
    let fixpoint = Solved { cut: call.budget.stopped(), ..adopt(call, problem, solution) };
    if let Some(exact) = exact {
        call.change(Change::Results(Arc::new(exact)));
    }
    Ok(Found { fixpoint, precision, is_listed, conjecture })
}

/// The results that a search has found, as terms.
pub(super) fn evaluated(call: &mut Call, found: Found) -> Outcome<Answer> {
    let Found { fixpoint, precision, is_listed, conjecture } = found;
    let set = in_time(call, describe_results)?.map(|(set, _)| set);
    let conjecture = conjecture
        .and_then(|guess| {
            let known = known_languages(call);
            in_time(call, |call| descriptions(call, &guess, &known)).ok().flatten()
        })
        .filter(|(plain, _)| plain.definitions.is_empty())
        .map(|(plain, shown)| Conjecture { plain: plain.expression, shown: shown.expression });
    Ok(Evaluated { fixpoint, is_listed, set, precision, conjecture }.into())
}

/// Runs `show` on a fresh budget, which is small if the search was stopped. Gives `None` if that
/// small budget runs out too.
pub(super) fn in_time<T>(
    call: &mut Call,
    show: impl FnOnce(&mut Call) -> Outcome<T>,
) -> Outcome<Option<T>> {
    let fresh = if call.budget.stopped().is_some() {
        Budget::default().ending_at(SHOWING_TICKS, Limit::Time)
    } else {
        call.budget.limits()
    };
    let spent = std::mem::replace(&mut call.budget, fresh);
    let shown = show(call);
    let showing = std::mem::replace(&mut call.budget, spent);
    if call.budget.stopped().and(showing.stopped()).is_some() { Ok(None) } else { shown.map(Some) }
}

fn describe_results(call: &mut Call) -> Outcome<(Described, Arc<Automaton>)> {
    let mut tokens = Tokens::new("@results", 0, Dialect::Command, &call.budget)?;
    let (written, language) = last_language(call, &mut tokens)?;
    let known = known_languages(call);
    let described = describe_with(call, &written.expression, &language, &known)?;
    if call.workspace().results.is_none() {
        note_irregular_redexes(call);
    }
    Ok((described, language))
}

/// The user's `let`s that have a meaning, as far as a small effort goes. One that captured the
/// results of a run would say nothing about them, and is left out.
fn known_languages(call: &mut Call) -> Vec<Known> {
    let lets = call.workspace().languages.iter().filter(|(_, language)| {
        matches!(language, Language::Defined(definition) if definition.captured.is_empty())
    });
    let names = Vec::from_iter(lets.map(|(name, _)| name.clone()));
    // What goes wrong in a `let`, or is worth a note, is no concern of this command.
    let aside = Budget::default().ending_at(NAMING_TICKS, Limit::Time);
    let (budget, notes) =
        (std::mem::replace(&mut call.budget, aside), std::mem::take(&mut call.notes));
    let known = Vec::from_iter(names.into_iter().filter_map(|name| {
        let language = evaluate(call, &Expression::of_name(&name, &(0..0))).ok()?;
        Some(Known { name, language })
    }));
    (call.budget, call.notes) = (budget, notes);
    known
}
