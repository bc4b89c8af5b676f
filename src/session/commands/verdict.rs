//! Verdicts, and concrete rewriting.

use std::sync::Arc;

use super::caveats::{current_is_refused, note_empty_question};
use crate::analysis::{self, Suspect};
use crate::kernel::{Claim, Proof, Question, Verified};
use crate::notebook::Subject;
use crate::report::answer::Answer;
use crate::report::answer::derivation::Rewritten;
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::{Doubt, GoOn, Judgement, Reach};
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::input::finish;
use crate::session::language::ground_term;
use crate::session::state::State;
use crate::syntax::Tokens;
use crate::term::Wanted;
use crate::term::{Ending, Rewriter};

/// Where `rewrite` stops if `set steps` is off.
const MOST_REWRITES: usize = 1_000_000;
/// How many of the derivations that `decide` found are tried on a new question.
const MOST_TRIED: usize = 8;
/// How many kept proofs of other questions are tried on a new question.
const PROOFS: usize = 32;

/// Whether the start language is empty. Every question is then unreachable, which proves nothing.
pub(super) fn lacks_start_terms(call: &mut Call) -> Outcome<bool> {
    let start = call.workspace().start_terms(&call.session.state.signature)?;
    Ok(start.is_empty(&mut call.budget)?)
}

/// What `decide` found earlier, if the kernel still passes it. A kept proof is used only if the
/// current automaton is not a fixpoint that avoids the target.
pub(super) fn recall(call: &mut Call, text: &str, target: &Question) -> Outcome<Option<Judgement>> {
    let derivation = recall_derivation(call, text, target)?;
    if derivation.is_some() || call.workspace().theorems.is_empty() {
        return Ok(derivation);
    }
    let (engine, terms) = (call.engine()?, &mut call.session.state.terms);
    if engine.completion.is_fixpoint()
        && !matches!(target.accepted_by(&engine.completion, terms, &mut call.budget), Ok(Some(_)))
    {
        return Ok(None);
    }
    let proof = recall_proof(call, text, target)?;
    if proof.is_some() {
        note_empty_question(call, target)?;
    }
    Ok(proof.map(|proof| Judgement::Recalled(text.into(), proof)))
}

/// A kept proof that rules the question out. Those of the same question are tried first.
pub(super) fn recall_proof(
    call: &mut Call,
    text: &str,
    target: &Question,
) -> Outcome<Option<Verified<Proof>>> {
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let problem = workspace.problem(signature, terms)?;
    let kept = workspace.theorems.iter().rev().filter_map(|theorem| match &theorem.subject {
        Subject::Unreachable(own, _) => Some((theorem.proof.as_ref()?, own == text)),
        Subject::Invariant | Subject::Query(..) | Subject::Termination => None,
    });
    let (same, others): (Vec<_>, Vec<_>) = kept.partition(|&(_, is_same)| is_same);
    let claim = Claim::Unreachable(problem.rewriting(), target);
    let mut tried = same.into_iter().take(1).chain(others.into_iter().take(PROOFS));
    // A limit is left for the verdict to report.
    Ok(tried.find_map(|(proof, _)| claim.verify(proof, terms, &mut call.budget).ok()?.ok()))
}

/// The derivation that was found for this very question.
fn recall_derivation(call: &mut Call, text: &str, target: &Question) -> Outcome<Option<Judgement>> {
    let state = &mut call.session.state;
    let Some(kept) = state.workspace.derivations.iter().find(|kept| kept.answers(text)) else {
        return Ok(None);
    };
    let problem = state.workspace.problem(&state.signature, &state.terms)?;
    // A limit is left for the verdict to report.
    let found = problem.follow(kept, target, &mut state.terms, &mut call.budget).ok().flatten();
    Ok(found.map(|derivation| Judgement::Reachable(derivation, problem.strategy)))
}

/// The verdict of the current automaton, with what it takes to explain it.
pub(super) struct Judged {
    pub engine: Arc<Engine>,
    pub judgement: Judgement,
    pub suspect: Option<Suspect>,
}

/// `text` is the target as it was written.
pub(super) fn judge(call: &mut Call, text: String, target: &Question) -> Outcome<Judged> {
    let engine = call.engine()?;
    let state = &mut call.session.state;
    let derivations =
        &state.workspace.derivations[..state.workspace.derivations.len().min(MOST_TRIED)];
    let found = engine.problem.answer(
        &engine.completion,
        target,
        derivations,
        &mut state.terms,
        &mut call.budget,
    );
    let (judgement, suspect) = match found {
        analysis::Answer::Reachable(derivation) => {
            (Judgement::Reachable(derivation, engine.problem.strategy), None)
        }
        analysis::Answer::Unreachable(proof) => {
            note_empty_question(call, target)?;
            (Judgement::Unreachable(text, proof), None)
        }
        analysis::Answer::Refused(refusal) => {
            current_is_refused(call, refusal)?;
            (Judgement::Unknown(Doubt::Refused), None)
        }
        analysis::Answer::Unknown { suspect, limit } => {
            let doubt = match (&suspect, limit) {
                (Some(suspect), _) => Doubt::Suspect(suspect.term),
                (None, Some(limit)) => Doubt::Stopped(limit),
                (None, None) if engine.completion.is_fixpoint() => Doubt::NearMisses(text),
                (None, None) => Doubt::NoFixpoint(text),
            };
            (Judgement::Unknown(doubt), suspect)
        }
    };
    Ok(Judged { engine, judgement, suspect })
}

/// `text` is the target as it was written.
pub(super) fn reach(call: &mut Call, text: String, target: &Question) -> Outcome<Ruling> {
    let known = match lacks_start_terms(call)? {
        true => Some(Judgement::Unknown(Doubt::NoStartTerms)),
        false => recall(call, &text, target)?,
    };
    if let Some(judgement) = known {
        return Ok(Ruling::Reach(Reach { judgement, advice: None }));
    }
    let Judged { engine, judgement, .. } = judge(call, text.clone(), target)?;
    let advice = Some(GoOn { question: text, is_fixpoint: engine.completion.is_fixpoint() });
    Ok(Ruling::Reach(Reach { judgement, advice }))
}

pub(super) fn rewrite(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let term = ground_term(call, tokens)?;
    finish(tokens)?;
    // Text has room for the last steps only if they are quickly had. JSON holds 128 MB.
    let room = if call.session.brief { 1 << 18 } else { 1 << 26 };
    let kept = Wanted { first: call.show(), room };
    let state = &mut call.session.state;
    let (trs, most) =
        (state.workspace.trs(), state.workspace.settings.steps.unwrap_or(MOST_REWRITES));
    let (derivation, ending) = Rewriter::new(&trs, state.workspace.strategy).evaluate_abridged(
        term,
        (most, kept),
        &mut state.terms,
        &mut call.budget,
    );
    let has_ended = match ending {
        Ending::NormalForm | Ending::Loop(_) => true,
        Ending::Steps => most < MOST_REWRITES,
        Ending::Limit(_) => false,
    };
    Ok(Rewritten { derivation, ending, has_ended }.into())
}
