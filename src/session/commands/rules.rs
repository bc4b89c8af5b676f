//! The rules of the active TRS: listed, added, replaced and dropped.

use std::ops::Range;

use super::caveats::{change_problem, note_new_rules};
use super::{cells, declare};
use crate::report::answer::Answer;
use crate::report::answer::rules::{RuleAdded, RuleDropped, RuleReplaced};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::EditFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::input::finish;
use crate::syntax::{Meaning, Reader, Scope, SyntaxError, Token, Tokens};
use crate::term::Rule;

/// More leftover symbols than this are not worth listing: the TRS was written anew.
const MOST_UNUSED: usize = 5;

pub(super) fn active_rules(call: &Call) -> Vec<Rule> {
    call.workspace().trs().rules().map(|(_, rule)| rule).collect()
}

pub(super) fn add(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let rule = declare::read(call, tokens, |reader, tokens| reader.rule(tokens))?;
    let number = call.workspace().trs().rules().len() + 1;
    change_problem(call, Change::Rule(rule));
    note_new_rules(call, number - 1..number);
    Ok(RuleAdded { number, rule }.into())
}

/// Reads the number of an active rule, and gives it with the rule.
pub(super) fn numbered(call: &Call, tokens: &mut Tokens) -> Outcome<(usize, Rule)> {
    let (span, rules) = (tokens.span.clone(), active_rules(call));
    let number = tokens.number("the number of a rule")?;
    let rule = number.checked_sub(1).and_then(|index| rules.get(index));
    let unknown = || Failure::at(span, EditFault::UnknownRule { rules: rules.len() });
    Ok((number, *rule.ok_or_else(unknown)?))
}

/// The `N` of `drop rule N`.
pub(super) fn drop_one(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (number, rule) = numbered(call, tokens)?;
    finish(tokens)?;
    let is_last = number == call.workspace().trs().rules().len();
    splice(call, number - 1..number, Vec::new());
    Ok(RuleDropped { number, rule, is_last }.into())
}

pub(super) fn replace(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next == Token::Word("cell") {
        return cells::replace(call, tokens);
    }
    tokens.accept(&Token::Word("rule"))?;
    let (number, old) = numbered(call, tokens)?;
    let place = number - 1..number;
    let new = read_in_place_of(call, place.clone(), tokens, |reader, tokens| {
        let rule = reader.rule(tokens)?;
        match tokens.next {
            Token::End => Ok(vec![rule]),
            _ => Err(tokens.unexpected("the end of the command")),
        }
    })?;
    let rule = new[0];
    splice(call, place, new);
    Ok(RuleReplaced { number, old, rule }.into())
}

/// Reads the rules that are to stand in a place, and declares their new names. A symbol that only
/// the old rules there use may change its arity, or a first wrong use could never be put right.
pub(super) fn read_in_place_of(
    call: &mut Call,
    place: Range<usize>,
    tokens: &Tokens,
    read: impl Fn(&mut Reader, &mut Tokens) -> Result<Vec<Rule>, SyntaxError>,
) -> Result<Vec<Rule>, SyntaxError> {
    let mut recast: Vec<(Meaning, SyntaxError)> = Vec::new();
    loop {
        let (mut scope, mut ahead) = (Scope::clone(&call.workspace().scope), tokens.clone());
        recast.iter().for_each(|(old, _)| scope.remove(old.name(&call.session.state.signature)));
        let outcome = read(&mut declare::reader(call, &mut scope, &mut ahead), &mut ahead);
        let state = &call.session.state;
        let error = match outcome {
            Ok(rules) => {
                let sides = || rules.iter().flat_map(|rule| rule.sides(&state.terms));
                let is_misused = |(old, _): &&(Meaning, SyntaxError)| {
                    state.is_in_terms(*old, sides())
                        || scope.symbol(old.name(&state.signature)).is_none()
                };
                if let Some((_, error)) = recast.iter().find(is_misused) {
                    return Err(error.clone());
                }
                let new = declare::new_in(call, &scope);
                declare::check_names_no_state(call, &new, tokens.clone())?;
                if !recast.is_empty() {
                    change_problem(
                        call,
                        Change::Forget(recast.iter().map(|(old, _)| *old).collect()),
                    );
                }
                declare::adopt(call, new);
                return Ok(rules);
            }
            Err(error) => error,
        };
        let name = tokens.text().get(error.span.clone()).unwrap_or("").trim_matches('"');
        match declare::meanings(call, name)[..] {
            [old @ Meaning::Symbol(_)]
                if recast.iter().all(|(other, _)| *other != old)
                    && state.user_of(old, 0..0).is_some()
                    && state.user_of(old, place.clone()).is_none() =>
            {
                recast.push((old, error));
            }
            _ => return Err(error),
        }
    }
}

/// Puts rules in place of some active ones, and points out the symbols that are left over.
pub(super) fn splice(call: &mut Call, place: Range<usize>, rules: Vec<Rule>) {
    let symbols = |call: &Call, rules: &[Rule]| {
        let terms = &call.session.state.terms;
        indexmap::IndexSet::<_>::from_iter(rules.iter().flat_map(|rule| rule.symbols(terms)))
    };
    let old = symbols(call, &active_rules(call)[place.clone()]);
    let new = place.start..place.start + rules.len();
    change_problem(call, Change::Splice(place, rules));
    note_new_rules(call, new);
    let (state, staying) = (&call.session.state, symbols(call, &active_rules(call)));
    let is_unused = |&meaning: &Meaning| {
        state.workspace.scope.has(&state.signature, meaning)
            && state.user_of(meaning, 0..0).is_none()
    };
    let gone = old.difference(&staying).copied().map(Meaning::Symbol);
    let unused = Vec::from_iter(gone.filter(is_unused).take(MOST_UNUSED + 1));
    if (1..=MOST_UNUSED).contains(&unused.len()) {
        call.note(Note::Unused(unused));
    }
}
