//! The new symbols of a language expression, each with the arity of its use.
//!
//! In `f(s*(o),[a])` they are `o:0`, `s:1`, `a:0`, `nil:0`, `cons:2` and `f:2`. This pass only
//! counts arguments. Whatever is wrong with the expression is left for its reader to report.

use std::borrow::Cow;

use super::read_pair;
use crate::syntax::{Scope, Span, SyntaxError, Token, Tokens};
use crate::term::Signature;

/// A name, where it stands, and how many arguments it has so far.
type Use<'a> = (Cow<'a, str>, Span, usize);

/// Declares the names of an expression that have no meaning. One without arguments is left alone
/// if `is_state` knows it.
pub(crate) fn declare_symbols(
    mut tokens: Tokens,
    signature: &mut Signature,
    scope: &mut Scope,
    is_state: impl Fn(&str) -> bool,
) -> Result<(), SyntaxError> {
    let mut declare = |(name, span, arity): Use| {
        if scope.get(&name).is_some() || arity == 0 && is_state(&name) {
            return Ok(());
        }
        scope.declare(signature, &name, Some(arity), span).map(drop)
    };
    // For each open bracket, the symbol whose arguments it holds.
    let mut open: Vec<Option<Use>> = Vec::new();
    loop {
        let span = tokens.span.clone();
        match tokens.next {
            Token::End => return open.into_iter().flatten().try_for_each(declare),
            Token::Mark('<' | '⟨') => drop(read_pair(&mut tokens)?),
            Token::Word("_") => drop(tokens.take()?),
            Token::Word(_) | Token::Quoted(_) => {
                let (name, span) = tokens.name("a term")?;
                if opens_arguments(&mut tokens)? {
                    open.push(Some((name, span, 1)));
                } else if name != "empty" {
                    declare((name, span, 0))?;
                }
            }
            _ => match tokens.take()? {
                // What follows names a language, or one of its states.
                Token::Mark('@' | '.') => drop(tokens.take()?),
                Token::Mark('(') => open.push(None),
                Token::Mark('[') => {
                    open.push(None);
                    if tokens.list.is_none() {
                        declare(("nil".into(), span.clone(), 0))?;
                        declare(("cons".into(), span, 2))?;
                    }
                }
                Token::Mark(',') => {
                    if let Some(Some((_, _, arity))) = open.last_mut() {
                        *arity += 1;
                    }
                }
                Token::Mark(')' | ']') => open.pop().flatten().map_or(Ok(()), &mut declare)?,
                _ => {}
            },
        }
    }
}

/// Takes the `(`, `*(`, `+(` or `^N(` after a name, and says whether arguments follow.
fn opens_arguments(tokens: &mut Tokens) -> Result<bool, SyntaxError> {
    let length = match (&tokens.next, tokens.beyond(1)) {
        (Token::Mark('('), Token::Mark(')')) => 0,
        (Token::Mark('('), _) => 1,
        (Token::Mark('*' | '+'), Token::Mark('(')) => 2,
        (Token::Mark('^'), _) => 3,
        _ => 0,
    };
    (0..length).try_for_each(|_| tokens.take().map(drop))?;
    Ok(length > 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::syntax::Dialect;

    #[test]
    fn names_get_the_arity_of_their_use_and_references_are_left_alone() {
        let text = "f(s*(o),[(a|B)*],p^2(_)) | g(q0,@L.q1,<q2,p>,empty,(c(),d))";
        let tokens = Tokens::new(text, 0, Dialect::Command, &Budget::default()).unwrap();
        let (mut signature, mut scope) = (Signature::default(), Scope::default());
        declare_symbols(tokens, &mut signature, &mut scope, |name| name == "q0").unwrap();
        let declared = |symbol| format!("{}:{}", signature.name(symbol), signature.arity(symbol));
        assert_eq!(
            Vec::from_iter(scope.symbols().map(declared)).join(" "),
            "o:0 s:1 nil:0 cons:2 a:0 B:0 p:1 f:3 c:0 d:0 g:5"
        );
    }
}
