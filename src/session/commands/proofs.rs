//! `export FILE.proof`: a proof of any kind, which the kernel checks once more before it is written.

use super::front_end::{Code, FrontEnd, Terms, active};
use super::verdict::{lacks_start_terms, recall_proof};
use crate::Budget;
use crate::kernel::{Claim, Flaw, Proof, Question, Rewriting};
use crate::notebook::{ProofFile, Subject, Theorem};
use crate::report::failure::Outcome;
use crate::report::fault::ExportFault;
use crate::session::call::Call;
use crate::session::language::Purpose;
use crate::session::state::State;
use crate::syntax::Token;

/// What the proof is of, in words, and its text. `code` is a question, or nothing.
pub(super) fn export(call: &mut Call, code: Code) -> Outcome<(String, String)> {
    call.apply_limits();
    if code.tokens(call).is_ok_and(|tokens| tokens.next == Token::End) {
        return last_proof(call);
    }
    // Terms are read too. A lone name such as `nil` is one, though a pattern could bind it.
    let is_term = call.workspace().scope.symbol(code.text).is_some()
        && code.text.starts_with(char::is_lowercase)
        && !["true", "false"].contains(&code.text);
    let front_end = if is_term { &Terms } else { active(call) };
    let asked = front_end.read_question(call, code, Purpose::Verdict).or_else(|failure| {
        Terms.read_question(call, code, Purpose::Verdict).map_err(|_| failure)
    })?;
    let (text, question) = (asked.text(), asked.question());
    let proof = match current_proof(call, text, question) {
        Err(failure) if failure.limit().is_none() && !call.workspace().theorems.is_empty() => {
            recall_proof(call, text, question)?.ok_or(failure)?.into_inner()
        }
        proof => proof?,
    };
    let excluded = proof.excluded(question, &mut call.budget)?;
    write(call, Subject::Unreachable(text.into(), excluded.into()), proof)
}

/// Does what `export` does, for the last proof that a search found, or else the current automaton.
pub(in crate::session) fn last_proof(call: &mut Call) -> Outcome<(String, String)> {
    let theorem = call.workspace().last_theorem.as_deref().cloned();
    let Theorem { subject, proof } =
        theorem.unwrap_or(Theorem { subject: Subject::Invariant, proof: None });
    let proof = proof.map_or_else(|| current_automaton(call), Ok)?;
    let verified = with_rewriting(call, |rewriting, state, budget| {
        subject.claim(rewriting).verify(&proof, &mut state.terms, budget)
    });
    match (verified?, &subject) {
        (Ok(_), _) => write(call, subject, proof),
        (Err(Flaw::Question(_)), Subject::Unreachable(text, _)) => {
            Err(ExportFault::Accepted(text).into())
        }
        (Err(_), Subject::Query(..)) => Err(ExportFault::Unsettled.into()),
        (Err(_), _) => Err(ExportFault::Unchecked.into()),
    }
}

fn current_automaton(call: &mut Call) -> Outcome<Proof> {
    let engine = call.engine()?;
    if lacks_start_terms(call)? {
        return Err(ExportFault::NothingToProve.into());
    }
    Ok(Proof::of(&engine.completion, &mut call.budget)?)
}

/// The current automaton, if it proves a question unreachable.
fn current_proof(call: &mut Call, text: &str, question: &Question) -> Outcome<Proof> {
    let (proof, engine) = (current_automaton(call)?, call.engine()?);
    let claim = Claim::Unreachable(engine.problem.rewriting(), question);
    match claim.verify(&proof, &mut call.session.state.terms, &mut call.budget)? {
        Ok(_) => Ok(proof),
        Err(Flaw::Question(_)) if engine.completion.is_fixpoint() => {
            Err(ExportFault::Accepted(text).into())
        }
        Err(_) => Err(ExportFault::Unchecked.into()),
    }
}

fn write(call: &mut Call, subject: Subject, proof: Proof) -> Outcome<(String, String)> {
    let words = match &subject {
        Subject::Unreachable(text, _) => format!("the proof that {text} is unreachable"),
        Subject::Termination if matches!(proof, Proof::Loop(_)) => "the proof of a loop".into(),
        Subject::Termination => "the proof of termination".into(),
        Subject::Invariant | Subject::Query(..) => "the proof".into(),
    };
    let theorem = Theorem { subject, proof: Some(proof) };
    let text = with_rewriting(call, |rewriting, state, budget| {
        ProofFile::text(rewriting, &theorem, state.printer(), budget)
    })?;
    Ok((words, text))
}

/// Runs `work` on the rules, the start terms and the strategy. A query needs no start terms.
fn with_rewriting<T>(
    call: &mut Call,
    work: impl FnOnce(Rewriting, &mut State, &mut Budget) -> T,
) -> T {
    let state = &mut call.session.state;
    let (trs, strategy) = (state.workspace.trs(), state.workspace.strategy);
    let start = state.workspace.start_terms(&state.signature).unwrap_or_default();
    let trs = trs.covering(&state.terms, start.symbols());
    work(Rewriting { trs: &trs, start: &start, strategy }, state, &mut call.budget)
}
