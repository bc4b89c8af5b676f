//! String rewriting systems: `(RULES a b -> b a , a a -> )`.
//!
//! A letter is a unary symbol, and a word ends in a constant: `a b` is `a(b(end))`. A rule applies
//! anywhere in a word, so its sides end in a variable: `a(b(x)) -> b(a(x))`.

use crate::syntax::draft::Draft;
use crate::syntax::meter::Meter;
use crate::syntax::rule::WrittenRule;
use crate::syntax::term::{Role, Written, check_depth};
use crate::syntax::{SyntaxError, Token, Tokens, quoted};

/// Whether the rules that come next rewrite strings. They do if they have no brackets, unless they
/// can be read as rules between constants, as `a -> b` can: then the name of the file decides.
pub(super) fn come_next(tokens: &Tokens, extension: &str) -> Result<bool, SyntaxError> {
    if extension.eq_ignore_ascii_case("trs") {
        return Ok(false);
    }
    let (mut tokens, mut count, mut are_constants) = (tokens.clone(), 0, true);
    loop {
        let is_arrow = tokens.next == Token::Arrow;
        are_constants &= match tokens.next {
            Token::Mark(')') | Token::End => break,
            Token::Mark('(' | '|') => return Ok(false),
            Token::Mark(_) => false,
            _ => is_arrow == (count % 3 == 1),
        };
        count += 1;
        if is_arrow {
            arrow(&mut tokens, "")?;
        } else {
            tokens.take()?;
        }
    }
    Ok(extension.eq_ignore_ascii_case("srs") || !are_constants || count % 3 != 0)
}

/// Takes `->`, or the `->=` of a relative rule, which rewrites like any other.
pub(super) fn arrow(tokens: &mut Tokens, help: &str) -> Result<(), SyntaxError> {
    let end = tokens.span.end;
    tokens.expect(&Token::Arrow, help)?;
    if tokens.text()[end..].starts_with('=') {
        tokens.skip_to(end + 1)?;
    }
    Ok(())
}

/// Reads a rule and its comma. Its sides still lack the variable, which `close` adds.
pub(super) fn rule<'t>(tokens: &mut Tokens<'t>) -> Result<WrittenRule<'t>, SyntaxError> {
    const FORM: &str = "the rules of a string system are written `a b -> b a , a a ->`";
    let left = word(tokens)?;
    if left.is_empty() {
        return Err(tokens
            .unexpected("a letter")
            .with_help("a left side cannot be the empty word"));
    }
    arrow(tokens, FORM)?;
    let right = word(tokens)?;
    if tokens.next != Token::Mark(')') {
        tokens.expect(&Token::Mark(','), FORM)?;
    }
    Ok(WrittenRule::new(left, right))
}

/// The letters of a word, last first, which is the post-order of its term.
fn word<'t>(tokens: &mut Tokens<'t>) -> Result<Vec<Written<'t>>, SyntaxError> {
    let mut letters = Vec::new();
    while matches!(tokens.next, Token::Word(_) | Token::Quoted(_)) {
        check_depth(letters.len(), &tokens.span)?;
        letters.push(Written { arity: 1, role: Role::Name, ..Written::read(tokens)? });
    }
    letters.reverse();
    Ok(letters)
}

/// Declares the letters and the end of a word, and ends each side in a variable.
pub(super) fn close(draft: &mut Draft, meter: &mut Meter) -> Result<(), SyntaxError> {
    let (scope, signature) = (&mut *draft.reader.scope, &mut *draft.reader.signature);
    for rule in &draft.rules {
        for letter in rule.left.iter().rev().chain(rule.right.iter().rev()) {
            meter.tick(&letter.span)?;
            scope.declare(signature, &letter.name, Some(1), letter.span.clone())?;
        }
    }
    let (end, rest) = (scope.unused("end"), scope.unused("x"));
    scope.declare(signature, &end, Some(0), 0..0)?;
    scope.declare(signature, &rest, None, 0..0)?;
    if let Some(letter) = draft.rules.first().and_then(|rule| rule.left.last()) {
        let name = quoted(&letter.name);
        let message = format!(
            "the rules rewrite strings, so the word `{name} {name}` is the term \
             `{name}({name}({end}))`, and `start _` takes every word"
        );
        draft.file.notes.push(SyntaxError::new(letter.span.clone(), message));
    }
    for rule in &mut draft.rules {
        let span = rule.left[0].span.clone();
        let variable = Written { name: rest.clone().into(), role: Role::Name, span, arity: 0 };
        rule.left.insert(0, variable.clone());
        rule.right.insert(0, variable);
    }
    Ok(())
}
