//! `why`: the reasons behind a verdict.

use std::sync::Arc;

use super::provenance;
use super::verdict::{Judged, judge, lacks_start_terms, recall};
use crate::analysis::{Culprit, Mixture, Suspect};
use crate::completion::Values;
use crate::kernel::Question;
use crate::report::answer::Answer;
use crate::report::answer::explain::{Absent, Explanation, Suspected, Why};
use crate::report::answer::pairs::OpenPairs;
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::{Doubt, GoOn, Judgement};
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::input::finish;
use crate::session::language::read_language;
use crate::syntax::Tokens;
use crate::syntax::language::Reference;

/// Where a state or a transition came from, if the tokens name one.
pub(super) fn origins(call: &mut Call, tokens: &mut Tokens) -> Outcome<Option<Answer>> {
    if provenance::is_transition(tokens) {
        return provenance::of_transition(call, tokens).map(Some);
    }
    let written = read_language(call, tokens)?;
    finish(tokens)?;
    let Some(Reference::State(q, p)) = written.expression.as_reference() else { return Ok(None) };
    Ok(provenance::of_state(call, q, p.as_deref())?.map(Answer::from))
}

/// Gives the verdict on `target` with its reasons. `text` is the target as it was written.
pub(super) fn why(call: &mut Call, text: String, target: &Question) -> Outcome<Ruling> {
    explain(call, text, target).map(Ruling::Why)
}

fn explain(call: &mut Call, text: String, target: &Question) -> Outcome<Why> {
    if lacks_start_terms(call)? {
        return Ok(Why { judgement: Judgement::Unknown(Doubt::NoStartTerms), explanation: None });
    }
    if let Some(judgement) = recall(call, &text, target)? {
        return Ok(Why { judgement, explanation: None });
    }
    let Judged { engine, judgement, suspect } = judge(call, text.clone(), target)?;
    let explanation = match (&judgement, suspect) {
        (_, Some(mut suspect)) => {
            if let Some(state) = unseparated_state(call, &engine, &suspect) {
                suspect.culprits = vec![Culprit::Start(state)];
            }
            let method = call.workspace().choice.as_ref().map(|choice| choice.description.clone());
            let can_split = can_split(call, &engine);
            Some(Explanation::Suspected(Suspected {
                engine,
                question: text,
                suspect,
                method,
                can_split,
            }))
        }
        (
            Judgement::Reachable(..) | Judgement::Recalled(..) | Judgement::Unknown(Doubt::Refused),
            _,
        ) => None,
        (Judgement::Unreachable(..), _) => explain_absence(call, engine, target),
        (Judgement::Unknown(_), _) => {
            let advice = GoOn { question: text, is_fixpoint: engine.completion.is_fixpoint() };
            Some(Explanation::Unfinished(OpenPairs { engine, only: None }, advice))
        }
    };
    Ok(Why { judgement, explanation })
}

/// The state of the start automaton that is at fault, if the same equations do without the suspect
/// once that separates their classes. Split values are separated from the first.
fn unseparated_state(call: &mut Call, engine: &Engine, suspect: &Suspect) -> Option<Mixture> {
    let (workspace, given) = (call.workspace(), call.workspace().given());
    let is_candidate = workspace.choice.is_none()
        && given.values == Values::Shared
        && (1..=given.equations.len()).contains(&workspace.equations().len());
    let terms = &mut call.session.state.terms;
    is_candidate
        .then(|| engine.problem.blames_start(suspect.term, &given, terms, &mut call.budget))?
        .ok()?
}

/// Whether `set values split` is worth advising. A search chooses the values for itself, and would
/// ignore it. From infinitely many start terms, a run with split values seldom ends.
fn can_split(call: &Call, engine: &Engine) -> bool {
    let workspace = call.workspace();
    workspace.choice.is_none()
        && workspace.values == Values::Shared
        && engine.problem.start.is_finite(&mut call.untimed_unless_raised()) == Ok(true)
}

fn explain_absence(call: &mut Call, engine: Arc<Engine>, target: &Question) -> Option<Explanation> {
    let (alphabet, state) = (call.workspace().alphabet(), &mut call.session.state);
    let symbols = (&mut state.signature, &alphabet[..]);
    match engine.problem.absence(
        &engine.completion,
        target,
        symbols,
        &mut state.terms,
        &mut call.budget,
    ) {
        Ok(absence) => Some(Explanation::Absent(Absent { engine, absence: absence? })),
        Err(limit) => Some(Explanation::Stopped(limit)),
    }
}
