//! `infeasible`: whether some substitution makes all the conditions of a query true.

use std::sync::Arc;

use super::caveats::note_frozen_ignored;
use super::declare;
use crate::analysis::Inquiry;
use crate::kernel::{Claim, Proof};
use crate::notebook::{Subject, Theorem};
use crate::report::answer::Answer;
use crate::report::answer::infeasible::Queried;
use crate::report::failure::Outcome;
use crate::report::fault::{StateFault, hint};
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::session::workspace::Workspace;
use crate::syntax::{Reader, Scope, Token, Tokens, Undeclared};
use crate::term::{Condition, Trs};

pub(super) fn infeasible(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let answer = ask(call, tokens, |_, _| None)?;
    call.change(answer.inquiry.found.as_ref().map_or(Change::Unsettled, |(proof, _)| {
        let subject = Subject::Query(Arc::clone(&answer.trs), answer.query.clone());
        Change::Proved(Theorem { subject, proof: Some(Proof::clone(proof)) }.into())
    }));
    Ok(answer.into())
}

/// Answers a query by the proof that was kept for it, or else by a search.
pub(super) fn recall(call: &mut Call, tokens: &mut Tokens) -> Outcome<Queried> {
    ask(call, tokens, |workspace, query| {
        workspace.theorems.iter().rev().find_map(|theorem| match &theorem.subject {
            Subject::Query(_, own) if own == query => theorem.proof.clone(),
            _ => None,
        })
    })
}

/// Answers the query that the tokens hold, or else the file's. `known` may have a proof to try first.
fn ask(
    call: &mut Call,
    tokens: &mut Tokens,
    known: fn(&Workspace, &[Condition]) -> Option<Proof>,
) -> Outcome<Queried> {
    let (query, trs) = (read_query(call, tokens)?, Arc::new(rules(call)));
    let (strategy, known) = (call.workspace().strategy, known(call.workspace(), &query));
    if !strategy.allows_every_redex() {
        call.note(Note::QueryIgnores(strategy));
    }
    note_frozen_ignored(call);
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    let known =
        known.and_then(|it| Claim::Query(&trs, &query).verify(&it, terms, budget).ok()?.ok());
    let inquiry = match known {
        Some(proof) => {
            Inquiry { found: Some((proof, "an earlier search")), tried: Vec::new(), limit: None }
        }
        None => Inquiry::new(&query, &trs, terms, budget),
    };
    Ok(Queried { query, trs, inquiry })
}

fn read_query(call: &mut Call, tokens: &mut Tokens) -> Outcome<Vec<Condition>> {
    if tokens.next == Token::End {
        return Ok(call.workspace().query().ok_or(StateFault::NoQuery)?.to_vec());
    }
    // The variables of a query are its own, and it declares no symbol.
    let mut scope = Scope::clone(&call.workspace().scope);
    let undeclared = Undeclared::Capital(hint::DECLARE_NAME);
    let query =
        Reader { undeclared, ..declare::reader(call, &mut scope, tokens) }.conditions(tokens)?;
    finish(tokens)?;
    Ok(query)
}

/// The active rules, with every symbol that a query can name. Even under plain rules, its
/// variables range over those.
fn rules(call: &Call) -> Trs {
    let (workspace, signature) = (call.workspace(), call.printer().signature);
    let trs = Trs::clone(&workspace.trs()).with_restrictions(Default::default());
    trs.with_alphabet(workspace.nameable_symbols(signature))
}
