//! `infeasible`: whether some substitution makes all the conditions of a query true.

use std::sync::Arc;

use super::declare;
use crate::analysis::Inquiry;
use crate::notebook::SavedQuery;
use crate::report::answer::Answer;
use crate::report::answer::infeasible::Queried;
use crate::report::failure::Outcome;
use crate::report::fault::{StateFault, hint};
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::syntax::{Reader, Scope, Token, Tokens, Undeclared};
use crate::term::{Condition, Trs};

pub(super) fn infeasible(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let answer = ask(call, tokens)?;
    let state = &mut call.session.state;
    // What was found is kept for `export`.
    let proof = answer.inquiry.found.as_ref().map(|(settlement, _)| {
        let problem = (&answer.trs, &answer.query[..]);
        Arc::new(SavedQuery::new(problem, settlement, &state.signature, &mut state.terms))
    });
    call.change(Change::Settled(proof));
    Ok(answer.into())
}

/// Answers the query that the tokens hold, or else the file's.
pub(super) fn ask(call: &mut Call, tokens: &mut Tokens) -> Outcome<Queried> {
    let (query, trs) = (read_query(call, tokens)?, rules(call));
    let strategy = call.workspace().strategy;
    if !strategy.allows_every_redex() {
        call.note(Note::QueryIgnores(strategy));
    }
    let inquiry = Inquiry::new(&query, &trs, &mut call.session.state.terms, &mut call.budget);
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
    Trs::clone(&workspace.trs()).with_alphabet(workspace.nameable_symbols(signature))
}
