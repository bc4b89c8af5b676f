//! Checking the current automaton, or an exported proof.

use super::caveats::current_is_refused;
use crate::Budget;
use crate::analysis::{Invariant, Refusal};
use crate::notebook::{Proof, QueryProof};
use crate::report::answer::Answer;
use crate::report::answer::check::{Checked, Objection, ProofChecked, Verified};
use crate::report::answer::infeasible::QueryChecked;
use crate::report::failure::Outcome;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::input::{finish, path, rest};
use crate::syntax::Tokens;
use crate::syntax::language::{Description, ListSymbols};

pub(super) fn check(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if !rest(tokens).is_empty() && !rest(tokens).starts_with('%') {
        return check_file(call, tokens);
    }
    let engine = call.engine()?;
    let invariant = Invariant::of(&engine.completion, &mut call.budget)?;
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
    if QueryProof::is_in(&source.text) {
        let mut proof = QueryProof::read(&source.path, &source.text, &call.budget)?;
        let holds = proof.holds(&mut call.budget)?;
        let QueryProof { signature, terms, trs, query, settlement } = proof;
        return Ok(QueryChecked { signature, terms, trs, query, settlement, holds }.into());
    }
    let mut proof = Proof::read(&source.path, &source.text, &call.budget)?;
    let outcome = match objection(&mut proof, &mut call.budget)? {
        Some(objection) => Err(objection),
        None => Ok(describe(&mut proof, &mut call.budget)?),
    };
    if let (Ok(_), Some((_, claim))) = (&outcome, &proof.question)
        && claim.is_empty(&mut call.budget)?
    {
        call.note(Note::EmptyClaim);
    }
    let Proof { signature, terms, problem, .. } = proof;
    Ok(ProofChecked { signature, terms, problem, outcome }.into())
}

fn objection(proof: &mut Proof, budget: &mut Budget) -> Outcome<Option<Objection>> {
    let Proof { terms, problem, invariant, question, .. } = proof;
    if let Some(flaw) = problem.flaw(invariant, terms, budget)? {
        return Ok(Some(Objection::Flaw(flaw)));
    }
    if let Some((_, claim)) = question {
        let accepted = invariant.language(budget)?.intersection(claim, budget)?;
        if let Some(term) = accepted.smallest_term(terms, budget)? {
            return Ok(Some(Objection::Accepts(term)));
        }
    }
    Ok(problem.start.is_empty(budget)?.then_some(Objection::NoStartTerms))
}

/// A label is only text. What was verified is what the automata accept.
fn describe(proof: &mut Proof, budget: &mut Budget) -> Outcome<Verified> {
    let Proof { signature, terms, problem, question, .. } = proof;
    let list = signature.find_symbol("cons", 2).zip(signature.find_symbol("nil", 0));
    let symbols = (&*signature, list.map(|(cons, nil)| ListSymbols { cons, nil }));
    let start = Description::of(&problem.start, symbols, |name| name != "empty", terms, budget)?;
    let is_free =
        |name: &str| name != "empty" && start.definitions.iter().all(|(other, _)| other != name);
    let claim = question
        .as_ref()
        .map(|(_, claim)| Description::of(claim, symbols, is_free, terms, budget))
        .transpose()?;
    Ok(Verified { start, claim })
}
