//! Equations, plain and contextual, as Timbuk 3 and the prompt write them.

use super::{Reader, SyntaxError, Token, Tokens};
use crate::term::{Approximation, Contextual, Equation};

const CONTEXTUAL: &str = "a contextual equation has the form `[s] => [u = v …]`";

/// Whether `[s] =>` comes next, with one term between its brackets.
pub(super) fn has_context_next(tokens: &Tokens) -> bool {
    let mut ahead = tokens.clone();
    ahead.accept_mark('[').is_ok_and(|is_there| is_there)
        && super::term::written(&mut ahead).is_ok()
        && ahead.next == Token::Mark(']')
        && ahead.beyond(1) == Token::Mark('=')
        && matches!(ahead.beyond(2), Token::Mark('>') | Token::Word(">"))
}

impl Reader<'_> {
    pub(crate) fn equation(&mut self, tokens: &mut Tokens) -> Result<Approximation, SyntaxError> {
        if !has_context_next(tokens) {
            return self.plain_equation(tokens).map(Into::into);
        }
        let from = tokens.span.start;
        tokens.take()?;
        let context = self.term(tokens)?;
        (0..3).try_for_each(|_| tokens.take().map(drop))?;
        tokens.expect(&Token::Mark('['), CONTEXTUAL)?;
        let mut equations = Vec::new();
        while equations.is_empty() || !tokens.accept_mark(']')? {
            equations.push(self.plain_equation(tokens).map_err(|error| error.or_help(CONTEXTUAL))?);
            tokens.accept_mark(',')?;
        }
        let unbound = || {
            SyntaxError::new(
                from..tokens.taken,
                "the context does not bind the variables of its equations",
            )
            .with_help(
                "in `[s] => [u = v …]`, s has a symbol at its root, and every variable of u and v",
            )
        };
        Contextual::new(context, &equations, self.terms)
            .map(Approximation::Contextual)
            .ok_or_else(unbound)
    }

    fn plain_equation(&mut self, tokens: &mut Tokens) -> Result<Equation, SyntaxError> {
        let left = self.term(tokens)?;
        tokens.expect(&Token::Mark('='), "an equation has the form `left = right`")?;
        Ok(Equation { left, right: self.term(tokens)? })
    }
}
