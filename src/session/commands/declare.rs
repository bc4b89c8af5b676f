//! Names that a command declares by using them, and names that are forgotten.
//!
//! `rule len([]) -> o` declares `nil:0`, `len:1` and `o:0`. That turns a slip of the hand into a new
//! symbol, so each new name is listed, and compared with the known ones. Only `rule`, `replace`,
//! `edit`, `equation` and `start` declare: a question never does.

use super::caveats::change_problem;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::EditFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::language::{BUILT_IN, is_state};
use crate::syntax::language::uses;
use crate::syntax::{Meaning, Reader, Scope, Span, Token, Tokens, Undeclared};
use crate::term::Signature;

/// Among shorter names, nearly all are a letter apart: `X`, `Xs` and `Ys`, or `s` and `Xs`.
const TELLING_LENGTH: usize = 3;
/// More warnings than this would not be read, and each costs a pass over all the names.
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

/// Declares the names that `scope` has and the session lacks.
pub(super) fn adopt(call: &mut Call, scope: &Scope) {
    let (signature, known) = (&call.session.state.signature, &call.workspace().scope);
    let new = Vec::from_iter(scope.meanings().filter(|&meaning| !known.has(signature, meaning)));
    if new.is_empty() {
        return;
    }
    let slips = Vec::from_iter(new.iter().take(MOST_COMPARED).filter_map(|&new| {
        let mut earlier = scope.meanings().take_while(|&other| other != new);
        Some((new, earlier.find(|&known| is_slip(signature, new, known))?))
    }));
    call.note(Note::Declared(new.clone()));
    if !slips.is_empty() {
        call.note(Note::NearMisses(slips));
    }
    change_problem(call, Change::Declare(new));
}

/// Whether a new name is a letter away from a known one, in a way that may be unintended.
fn is_slip(signature: &Signature, new: Meaning, known: Meaning) -> bool {
    let [one, other] =
        [new, known].map(|name| name.name(signature).to_lowercase().replace('0', "o"));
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
    // The bound keeps the comparison of two huge names quick.
    is_long_enough && length < 64 && strsim::osa_distance(&one, &other) == 1
}

/// Declares the new symbols of the start terms that `tokens` holds. The name of a state, or of a
/// language whose `@` was forgotten, is not new.
pub(super) fn start_symbols(call: &mut Call, tokens: &Tokens) -> Outcome {
    let (mut tokens, mut scope) = (tokens.clone(), call.workspace().scope.clone());
    tokens.list = call.workspace().list_symbols(&call.session.state.signature);
    let is_one_word = tokens.beyond(1) == Token::End;
    for (name, span, arity) in uses(tokens)? {
        let is_language = call.workspace().languages.contains_key(&*name)
            || is_one_word && BUILT_IN.contains(&&*name);
        if scope.get(&name).is_none() && !(arity == 0 && (is_language || is_state(call, &name)?)) {
            scope.declare(&mut call.session.state.signature, &name, Some(arity), span)?;
        }
    }
    adopt(call, &scope);
    // That is said of the start terms which are about to go.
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
