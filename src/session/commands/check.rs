//! Checking the current automaton, or an exported proof.

use super::caveats::current_is_refused;
use crate::Budget;
use crate::analysis::Refusal;
use crate::automaton::Automaton;
use crate::kernel::{Proof, Rewriting, Verified};
use crate::notebook::{ProofFile, Subject};
use crate::report::answer::Answer;
use crate::report::answer::check::{Checked, Established, Objection, ProofChecked};
use crate::report::answer::infeasible::QueryChecked;
use crate::report::failure::Outcome;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::input::{finish, path, rest};
use crate::syntax::Tokens;
use crate::syntax::language::{Description, ListSymbols};
use crate::term::{Signature, Terms};

pub(super) fn check(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if !rest(tokens).is_empty() && !rest(tokens).starts_with('%') {
        return check_file(call, tokens);
    }
    let engine = call.engine()?;
    let invariant = Proof::of(&engine.completion, &mut call.budget)?;
    let flaw = engine.problem.flaw(&invariant, &mut call.session.state.terms, &mut call.budget)?;
    if engine.problem.start.is_empty(&mut call.budget)? {
        call.note(Note::NothingToCheck);
    }
    if let Some(flaw) = flaw.filter(|_| engine.completion.is_fixpoint()) {
        // If the automaton came from a file, the answer says all there is to say.
        _ = current_is_refused(call, Refusal(flaw));
    }
    Ok(Checked { strategy: engine.problem.strategy, flaw }.into())
}

/// Checks a proof from its file alone, with none of the session's objects.
fn check_file(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (file, _) = path(tokens)?;
    finish(tokens)?;
    let source = call.read(&file)?;
    let ProofFile { signature, mut terms, trs, start, strategy, subject, proof } =
        ProofFile::read(&source.path, &source.text, &call.budget)?;
    let (rewriting, budget) = (Rewriting { trs: &trs, start: &start, strategy }, &mut call.budget);
    let verified = subject.claim(rewriting).verify(&proof, &mut terms, budget)?;
    let claim = match subject {
        Subject::Query(trs, query) => {
            let proof = verified.map_err(|_| proof);
            return Ok(QueryChecked { signature, terms, trs, query, proof }.into());
        }
        Subject::Unreachable(_, question) => Some(question.into_upper()),
        Subject::Invariant | Subject::Termination => None,
    };
    let outcome = match verified {
        Err(flaw) => Err(Objection::Flaw(flaw)),
        Ok(_) if start.is_empty(budget)? => Err(Objection::NoStartTerms),
        Ok(proof) => {
            Ok(describe(proof, (&start, claim.as_deref()), &signature, &mut terms, budget)?)
        }
    };
    if let (Ok(_), Some(claim)) = (&outcome, &claim)
        && claim.is_empty(budget)?
    {
        call.note(Note::EmptyClaim);
    }
    Ok(ProofChecked { signature, terms, trs, strategy, outcome }.into())
}

/// A label is only text. What was verified is what the automata accept.
fn describe(
    proof: Verified<Proof>,
    (start, claim): (&Automaton, Option<&Automaton>),
    signature: &Signature,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Outcome<Established> {
    let list = signature.find_symbol("cons", 2).zip(signature.find_symbol("nil", 0));
    let symbols = (signature, list.map(|(cons, nil)| ListSymbols { cons, nil }));
    let start = Description::of(start, symbols, |name| name != "empty", terms, budget)?;
    let is_free =
        |name: &str| name != "empty" && start.definitions.iter().all(|(other, _)| other != name);
    let claim =
        claim.map(|claim| Description::of(claim, symbols, is_free, terms, budget)).transpose()?;
    Ok(Established { proof, start, claim })
}
