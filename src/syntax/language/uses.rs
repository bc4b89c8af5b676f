//! The names in a language expression, each with the arity of its use.
//!
//! In `f(s*(o),[a])` they are `o:0`, `s:1`, `a:0`, `nil:0`, `cons:2` and `f:2`. This pass only
//! counts arguments. Whatever is wrong with the expression is left for its reader to report.

use std::borrow::Cow;

use super::read_pair;
use crate::syntax::{Span, SyntaxError, Token, Tokens};

/// A name, where it stands, and how many arguments it has there.
pub(crate) type Use<'a> = (Cow<'a, str>, Span, usize);

/// Each use of a name that is a symbol, a variable or a state. Arguments come before their symbol.
pub(crate) fn uses(mut tokens: Tokens) -> Result<Vec<Use>, SyntaxError> {
    // For each open bracket, the symbol whose arguments it holds.
    let (mut done, mut open) = (Vec::new(), Vec::<Option<Use>>::new());
    loop {
        let span = tokens.span.clone();
        match tokens.next {
            Token::End => return Ok(done.into_iter().chain(open.into_iter().flatten()).collect()),
            Token::Mark('<' | '⟨') => drop(read_pair(&mut tokens)?),
            Token::Word("_") => drop(tokens.take()?),
            Token::Word(_) | Token::Quoted(_) => {
                let (name, span) = tokens.name("a term")?;
                if opens_arguments(&mut tokens)? {
                    open.push(Some((name, span, 1)));
                } else if name != "empty" {
                    done.push((name, span, 0));
                }
            }
            _ => match tokens.take()? {
                // What follows names a language, or one of its states.
                Token::Mark('@' | '.') => drop(tokens.take()?),
                Token::Mark('(') => open.push(None),
                Token::Mark('[') => {
                    open.push(None);
                    if tokens.list.is_none() {
                        done.extend([("nil".into(), span.clone(), 0), ("cons".into(), span, 2)]);
                    }
                }
                Token::Mark(',') => {
                    if let Some(Some((_, _, arity))) = open.last_mut() {
                        *arity += 1;
                    }
                }
                Token::Mark(')' | ']') => done.extend(open.pop().flatten()),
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
        let found = uses(tokens).unwrap().into_iter();
        assert_eq!(
            Vec::from_iter(found.map(|(name, _, arity)| format!("{name}:{arity}"))).join(" "),
            "o:0 s:1 nil:0 cons:2 a:0 B:0 p:1 f:3 q0:0 c:0 d:0 g:5"
        );
    }
}
