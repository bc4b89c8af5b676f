//! The older text format of the Termination Problem Database: `(VAR x) (RULES f(x) -> x)`.

use super::term::written;
use super::{Reader, Specification, SyntaxError, Token, Tokens};
use crate::term::{Strategy, Trs};

const SECTIONS: &str =
    "the sections are `(VAR …)`, `(RULES …)`, `(STRATEGY INNERMOST)` and `(COMMENT …)`";

pub(super) fn read(mut tokens: Tokens, mut reader: Reader) -> Result<Specification, SyntaxError> {
    let (mut rules, mut strategy, mut warnings) = (Vec::new(), None, Vec::new());
    while tokens.next != Token::End {
        let opening = tokens.span.clone();
        tokens.expect(&Token::Mark('('), SECTIONS)?;
        let (keyword, span) = (tokens.next.clone(), tokens.span.clone());
        match keyword {
            Token::Word("VAR") => {
                tokens.take()?;
                while tokens.next != Token::Mark(')') {
                    let (name, span) = tokens.name("a variable or `)`")?;
                    reader.scope.declare(reader.signature, &name, None, span)?;
                }
            }
            Token::Word("RULES") => {
                tokens.take()?;
                while !matches!(tokens.next, Token::Mark(')') | Token::End) {
                    let left = written(&mut tokens)?;
                    let arrow = tokens.span.end;
                    tokens.expect(&Token::Arrow, "a rule has the form `left -> right`")?;
                    if tokens.text()[arrow..].starts_with('=') {
                        tokens.skip_to(arrow + 1)?;
                    }
                    rules.push((left, written(&mut tokens)?));
                    if tokens.next == Token::Mark('|') {
                        return Err(super::timbuk::conditional(tokens.span.clone()));
                    }
                }
            }
            Token::Word("STRATEGY") => {
                tokens.take()?;
                let (name, span) = tokens.name("a strategy")?;
                strategy = Some(match &*name {
                    "INNERMOST" => Strategy::Innermost,
                    "FULL" => Strategy::Standard,
                    _ => {
                        return Err(SyntaxError::new(
                            span,
                            format!("the strategy {name} is not supported"),
                        )
                        .with_help("only INNERMOST and FULL are read"));
                    }
                });
            }
            Token::Word(name @ ("THEORY" | "CONDITIONTYPE" | "EQUATIONS")) => {
                return Err(SyntaxError::new(span, format!("the section {name} is not supported"))
                    .with_help(SECTIONS));
            }
            Token::Word(name @ ("COMMENT" | "from" | "STARTTERM" | "GOAL" | "PROOF" | "SIG")) => {
                if name != "COMMENT" {
                    warnings.push(SyntaxError::new(
                        span.clone(),
                        format!("skipped the section {name}"),
                    ));
                }
                let unclosed = || {
                    SyntaxError::new(opening, "this section is never closed")
                        .with_help("its brackets must balance")
                };
                tokens.skip_to(closing(tokens.text(), span.end).ok_or_else(unclosed)?)?;
            }
            _ => return Err(tokens.unexpected("the name of a section").with_help(SECTIONS)),
        }
        tokens.expect(&Token::Mark(')'), "close the section")?;
    }
    // `(VAR …)` may come after the rules.
    let trs = rules
        .iter()
        .map(|(left, right)| reader.rule_of(left, right))
        .collect::<Result<Trs, _>>()?;
    Ok(Specification { strategy, warnings, ..Specification::of_rules(trs) })
}

/// Where the bracket that is open at `from` closes, in free text.
fn closing(text: &str, from: usize) -> Option<usize> {
    let mut depth = 1;
    let closes = |byte: u8| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    };
    text[from..].bytes().position(closes).map(|offset| from + offset)
}
