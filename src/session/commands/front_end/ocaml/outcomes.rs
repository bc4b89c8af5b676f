//! What the calls of the start can return and raise, read back into OCaml.

use std::sync::Arc;

use super::steps::current;
use crate::analysis::{Precision, Problem};
use crate::automaton::Automaton;
use crate::ocaml::{self, Started};
use crate::report::answer::ocaml::OcamlResults;
use crate::report::answer::prove::Solved;
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::front_end::code::Code;
use crate::session::commands::results::{self, Found};
use crate::session::language::last_language;

/// How many of the smallest values the JSON lists, as for any language.
const LISTED: usize = 20;

pub(super) fn write(call: &mut Call, found: Option<Found>) -> Outcome<OcamlResults> {
    let Some(Found { precision, fixpoint, .. }) = found else {
        let (outcomes, so_far) = outcomes(call)?;
        let precision = results::precision(call, &outcomes, so_far)?;
        return describe(call, precision, None);
    };
    let shown = results::in_time(call, |call| describe(call, precision, Some(fixpoint)))?;
    Ok(shown.ok_or(crate::Limit::Time)?)
}

/// `@results`, and whether the automaton is still short of a fixpoint.
pub(super) fn outcomes(call: &mut Call) -> Outcome<(Arc<Automaton>, bool)> {
    let (written, outcomes) = last_language(call, &mut Code::apart("@results").tokens(call)?)?;
    Ok((outcomes, crate::session::language::so_far(call, &written.expression)))
}

fn describe(
    call: &mut Call,
    precision: Precision,
    fixpoint: Option<Solved>,
) -> Outcome<OcamlResults> {
    let (interpreter, (outcomes, so_far)) = (current(call), outcomes(call)?);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let precision = without_choices(call, started, precision, &outcomes);
    let (is_brief, terms) = (call.session.brief, &mut call.session.state.terms);
    let set = started.describe(&outcomes, terms, &mut call.budget)?;
    let mut smallest = outcomes.smallest_terms(
        if is_brief { 0 } else { LISTED + 1 },
        terms,
        &mut call.budget.limits(),
    )?;
    let is_all = smallest.len() <= LISTED;
    smallest.truncate(LISTED);
    call.printer().sort(&mut smallest);
    let terms = &mut call.session.state.terms;
    let values = smallest.iter().filter_map(|&term| match started.outcome(term, terms)? {
        ocaml::Outcome::Value(value) => Some(value),
        _ => None,
    });
    let smallest = (values.collect(), is_all);
    let (type_text, atoms) = (started.start.type_text().into(), started.start.atoms().to_vec());
    Ok(OcamlResults { type_text, atoms, set, smallest, precision, so_far, fixpoint })
}

/// The precision of the results, where no member counts as confirmed by one answer of an open `==`.
fn without_choices(
    call: &mut Call,
    started: Started,
    found: Precision,
    outcomes: &Automaton,
) -> Precision {
    let (strategy, terms) = (call.workspace().strategy, &mut call.session.state.terms);
    match started.rules_without_choice(terms).filter(|_| found.confirmed > 0) {
        Some(trs) => {
            let problem =
                Problem::new(terms, &trs, Automaton::clone(started.start.terms()), strategy);
            results::confirm(call, &problem, outcomes)
        }
        None => found,
    }
}
