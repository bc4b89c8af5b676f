//! Questions about languages.

use crate::analysis::TESTED;
use crate::automaton::Automaton;
use crate::report::answer::Answer;
use crate::report::answer::language::{Described, Smallest, TermList};
use crate::report::answer::questions::{AtFixpoint, Fact, YesNo};
use crate::report::answer::steps::Standing;
use crate::report::context::WHOLE;
use crate::report::failure::Outcome;
use crate::report::fault::{LanguageFault, hint};
use crate::session::call::Call;
use crate::session::input::finish;
use crate::session::language::{
    Purpose, evaluate, ground_term, last_language, last_question, read_language, so_far,
};
use crate::syntax::language::{Description, Expression, Known};
use crate::syntax::{Token, Tokens};

/// The most symbols in a term that is listed. Its text is then some ten megabytes.
const LARGEST_LISTED: usize = 4_000_000;

pub(super) fn member(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let term = ground_term(call, tokens)?;
    tokens.expect(&Token::Word("in"), &hint::form("member T in L"))?;
    let (written, language) = last_question(call, tokens, Purpose::Membership)?;
    let holds = language.holds(term, &call.session.state.terms, &mut call.budget)?;
    let so_far = so_far(call, &written.expression);
    Ok(YesNo { holds, so_far, fact: Fact::Membership(term, written.text) }.into())
}

pub(super) fn empty(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (written, language) = last_language(call, tokens)?;
    let witness = language.smallest_term(&mut call.session.state.terms, &mut call.budget)?;
    let so_far = so_far(call, &written.expression);
    let fact = match witness {
        Some(term) => Fact::Inhabited(written.text, term),
        None => Fact::Empty(written.text),
    };
    Ok(YesNo { holds: witness.is_none(), so_far, fact }.into())
}

pub(super) fn finite(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (written, language) = last_language(call, tokens)?;
    let (holds, so_far) =
        (language.is_finite(&mut call.budget)?, so_far(call, &written.expression));
    Ok(YesNo { holds, so_far, fact: Fact::Finiteness(written.text) }.into())
}

pub(super) fn subset(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    compare(call, tokens, false)
}

pub(super) fn equal(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    compare(call, tokens, true)
}

fn compare(call: &mut Call, tokens: &mut Tokens, both_ways: bool) -> Outcome<Answer> {
    let first = read_language(call, tokens)?;
    tokens.expect(&Token::Mark(','), hint::TWO_LANGUAGES)?;
    let (second, theirs) = last_language(call, tokens)?;
    let ours = evaluate(call, &first.expression)?;
    let so_far = so_far(call, &first.expression) || so_far(call, &second.expression);
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    let witness = if both_ways {
        ours.separating_term(&theirs, terms, budget)?
    } else {
        ours.term_outside(&theirs, terms, budget)?
    };
    let (left, right) = (first.text, second.text);
    let fact = match witness {
        None if both_ways => Fact::Equal(left, right),
        None => Fact::Included(left, right),
        Some(term) if ours.accepts(term, terms, budget)? => {
            Fact::Separated { term, inside: left, outside: right }
        }
        Some(term) => Fact::Separated { term, inside: right, outside: left },
    };
    Ok(YesNo { holds: witness.is_none(), so_far, fact }.into())
}

pub(super) fn fixpoint(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    Ok(AtFixpoint(Standing::of(&call.engine()?.completion)).into())
}

pub(super) fn terms(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (written, language) = last_language(call, tokens)?;
    let smallest = smallest(call, &language, call.show())?;
    Ok(TermList { smallest, so_far: so_far(call, &written.expression) }.into())
}

fn smallest(call: &mut Call, language: &Automaton, most: usize) -> Outcome<Smallest> {
    let (state, budget) = (&mut call.session.state, &mut call.budget);
    if most == usize::MAX && !language.is_finite(budget)? {
        return Err(LanguageFault::Infinite.into());
    }
    // A short list is the beginning of the one whose members `results` confirms.
    let sorted = most.max(TESTED);
    let mut found = language.smallest_terms(sorted.saturating_add(1), &mut state.terms, budget)?;
    let count = found.len();
    found.truncate(sorted);
    found.retain(|&term| state.terms.size(term) <= LARGEST_LISTED);
    state.printer().sort(&mut found);
    let (mut listed, mut bytes) = (Vec::new(), 0);
    for &term in found.iter().take(most) {
        let text = state.printer().term(term, WHOLE);
        bytes += text.len();
        budget.spend(text.len() / 32)?;
        budget.hold(bytes / 64)?;
        listed.push((term, text));
    }
    let all = listed.len() == count;
    let (ids, terms) = listed.into_iter().unzip();
    Ok(Smallest { ids, terms, all })
}

/// A language in its simplest form, which reads back as an equal one.
pub(super) fn describe(
    call: &mut Call,
    expression: &Expression,
    language: &Automaton,
) -> Outcome<Described> {
    describe_with(call, expression, language, &[])
}

/// The same, by the names of the known languages where they fit.
pub(super) fn describe_with(
    call: &mut Call,
    expression: &Expression,
    language: &Automaton,
    known: &[Known],
) -> Outcome<Described> {
    let (description, shown) = descriptions(call, language, known)?;
    let smallest = if call.session.brief {
        None
    } else {
        let is_endless = call.show() == usize::MAX && !language.is_finite(&mut call.budget)?;
        Some(smallest(call, language, if is_endless { TESTED } else { call.show() })?)
    };
    Ok(Described { around: None, description, shown, smallest, so_far: so_far(call, expression) })
}

/// A language in plain terms, and in the notation of the text.
pub(super) fn descriptions(
    call: &mut Call,
    language: &Automaton,
    known: &[Known],
) -> Outcome<(Description, Description)> {
    let (state, budget) = (&mut call.session.state, &mut call.budget);
    let workspace = &state.workspace;
    let is_free = |name: &str| match name {
        "empty" => workspace.scope.get(name).is_none(),
        _ => !workspace.languages.contains_key(name),
    };
    let symbols = (&state.signature, workspace.list_symbols(&state.signature));
    let (notation, terms) = (workspace.notation(&state.signature), &mut state.terms);
    Ok(Description::of_both(language, known, symbols, notation, is_free, terms, budget)?)
}
