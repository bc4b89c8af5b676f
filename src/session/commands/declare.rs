//! Names that a command declares by using them, and names that are forgotten.
//!
//! `rule len([]) -> o` declares `nil:0`, `len:1` and `o:0`. That turns a slip of the hand into a new
//! symbol, so each new name is listed, and compared with the known ones. Only `rule`, `replace`,
//! `edit`, `equation` and `start` declare: a question never does.

use std::sync::Arc;

use super::caveats::change_problem;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{EditFault, hint};
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::session::language::{BUILT_IN, has_state_named, is_state};
use crate::session::state::State;
use crate::syntax::language::uses;
use crate::syntax::{
    LONG_NAME, Meaning, Reader, Scope, Span, SyntaxError, Token, Tokens, Undeclared, at_a_glance,
};
use crate::term::Signature;

/// Shorter names are too often a letter apart to suggest a slip. Two symbols need one letter less.
const TELLING_LENGTH: usize = 3;
/// Only this many new names are checked for slips, since more warnings would not be read.
const MOST_COMPARED: usize = 50;

/// Reads terms, and adds their new names to `scope`, which is a copy of the session's.
pub(super) fn reader<'c>(
    call: &'c mut Call,
    scope: &'c mut Scope,
    tokens: &mut Tokens,
) -> Reader<'c> {
    let state = &mut call.session.state;
    tokens.list = state.workspace.list_symbols(&state.signature);
    Reader {
        signature: &mut state.signature,
        terms: &mut state.terms,
        scope,
        undeclared: Undeclared::ByCase,
    }
}

/// Reads the rest of a command, and declares its new names. The scope is not copied for that.
pub(super) fn read<'t, T>(
    call: &mut Call,
    tokens: &mut Tokens<'t>,
    read: impl FnOnce(&mut Reader, &mut Tokens<'t>) -> Result<T, SyntaxError>,
) -> Outcome<T> {
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    tokens.list = workspace.list_symbols(signature);
    let beginning = tokens.clone();
    let (outcome, new) = Arc::make_mut(&mut workspace.scope).on_trial(|scope| {
        read(&mut Reader { signature, terms, scope, undeclared: Undeclared::ByCase }, tokens)
    });
    let value = outcome?;
    finish(tokens)?;
    check_names_no_state(call, &new, beginning)?;
    adopt(call, new);
    Ok(value)
}

/// The names that `scope` has and the session lacks.
pub(super) fn new_in(call: &Call, scope: &Scope) -> Vec<Meaning> {
    let (signature, known) = (&call.session.state.signature, &call.workspace().scope);
    scope.meanings().filter(|&meaning| !known.has(signature, meaning)).collect()
}

/// Refuses a new constant that has the name of a state, for the state was most likely meant.
pub(super) fn check_names_no_state(
    call: &mut Call,
    new: &[Meaning],
    mut tokens: Tokens,
) -> Result<(), SyntaxError> {
    // A release that took such a name may have saved the cell.
    if call.sources.recorded().is_some() {
        return Ok(());
    }
    for &meaning in new {
        let signature = &call.session.state.signature;
        if !matches!(meaning, Meaning::Symbol(symbol) if signature.arity(symbol) == 0) {
            continue;
        }
        let name = meaning.name(signature).to_owned();
        if has_state_named(call, &name) {
            while ![Token::Word(&name), Token::Quoted((&name).into()), Token::End]
                .contains(&tokens.next)
            {
                tokens.take()?;
            }
            return Err(hint::state_in_term(&name, tokens.span));
        }
    }
    Ok(())
}

/// Declares names that the session lacks.
pub(super) fn adopt(call: &mut Call, new: Vec<Meaning>) {
    if new.is_empty() {
        return;
    }
    let State { signature, workspace, .. } = &mut call.session.state;
    let scope = Arc::make_mut(&mut workspace.scope);
    let slips = Vec::from_iter((0..new.len().min(MOST_COMPARED)).filter_map(|nth| {
        let known = scope.near(new[nth].name(signature));
        let mut earlier = known.iter().chain(&new[..nth]);
        Some((new[nth], *earlier.find(|&&other| is_slip(signature, new[nth], other))?))
    }));
    call.note(Note::Declared(new.clone()));
    if !slips.is_empty() {
        call.note(Note::NearMisses(slips));
    }
    change_problem(call, Change::Declare(new));
}

/// Whether a new name is a letter away from a known one, in a way that may be unintended.
fn is_slip(signature: &Signature, new: Meaning, known: Meaning) -> bool {
    let [one, other] = [new, known].map(|name| at_a_glance(name.name(signature)));
    let length = one.chars().count().max(other.chars().count());
    let is_long_enough = match (new, known) {
        // `F` beside `f(X)` is a common way to name things.
        (Meaning::Variable(_), Meaning::Symbol(symbol)) if one == other => {
            return length > 1 || signature.arity(symbol) == 0;
        }
        _ if one == other => return true,
        (Meaning::Symbol(_), Meaning::Symbol(_)) => length >= TELLING_LENGTH - 1,
        _ => length >= TELLING_LENGTH,
    };
    is_long_enough && length < LONG_NAME && strsim::osa_distance(&one, &other) == 1
}

/// Declares the new symbols of the start terms that `tokens` holds. The name of a state, or of a
/// language whose `@` was forgotten, is not new.
pub(super) fn start_symbols(call: &mut Call, tokens: &Tokens) -> Outcome {
    let (mut tokens, mut scope) = (tokens.clone(), Scope::clone(&call.workspace().scope));
    tokens.list = call.workspace().list_symbols(&call.session.state.signature);
    let is_one_word = tokens.beyond(1) == Token::End;
    for (name, span, arity) in uses(tokens)? {
        let is_language = call.workspace().languages.contains_key(&*name)
            || is_one_word && BUILT_IN.contains(&&*name);
        if scope.get(&name).is_none() && !(arity == 0 && (is_language || is_state(call, &name)?)) {
            scope.declare(&mut call.session.state.signature, &name, Some(arity), span)?;
        }
    }
    adopt(call, new_in(call, &scope));
    // This note would be about the old start terms, which the command is about to replace.
    call.notes.retain(|note| *note != Note::StartKeepsSymbols);
    Ok(())
}

/// All that a name means: one variable, or a symbol for each of its arities.
pub(super) fn meanings(call: &Call, name: &str) -> Vec<Meaning> {
    let signature = &call.session.state.signature;
    call.workspace().scope.meanings().filter(|meaning| meaning.name(signature) == name).collect()
}

/// Forgets a symbol or a variable that nothing uses. Its name stands at `span`.
pub(super) fn forget(call: &mut Call, name: &str, span: Span) -> Outcome<Vec<Meaning>> {
    let (meanings, state) = (meanings(call, name), &call.session.state);
    if let Some(user) = meanings.iter().find_map(|&meaning| state.user_of(meaning, 0..0)) {
        return Err(Failure::at(span, EditFault::InUse { name, user }));
    }
    change_problem(call, Change::Forget(meanings.clone()));
    Ok(meanings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_a_letter_away_but_short_names_may_be_neighbours() {
        let is_slip = |new: &str, known: &str| {
            let mut signature = Signature::default();
            let [new, known] = [new, known].map(|name| match name.split_once(':') {
                Some((name, arity)) => {
                    Meaning::Symbol(signature.symbol(name, arity.parse().unwrap()))
                }
                None => Meaning::Variable(signature.variable(name)),
            });
            is_slip(&signature, new, known)
        };
        for (new, known) in [("cosn:2", "cons:2"), ("Nil", "nil:0"), ("x:0", "X"), ("0:0", "o:0")] {
            assert!(is_slip(new, known), "{new}");
        }
        for (new, known) in [("b:0", "a:0"), ("Ys", "Xs"), ("F", "f:1"), ("even:1", "eval:1")] {
            assert!(!is_slip(new, known), "{new}");
        }
    }
}
