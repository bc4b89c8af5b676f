//! Tokens, for every format.

use std::borrow::Cow;
use std::fmt;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{anychar, char, none_of};
use nom::combinator::value;
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::blank::{is_blank, is_space};
use super::meter::Meter;
use super::operators::Operators;
use super::rule::Spelling;
use super::{Span, SyntaxError};
use crate::Budget;
use crate::term::SymbolId;

/// The constructors of lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ListSymbols {
    pub cons: SymbolId,
    pub nil: SymbolId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Command,
    Timbuk,
    Ari,
    Tpdb,
}

/// The spellings that are names in one file, or in one part of it, and have another job elsewhere.
#[derive(Clone, Copy, Default)]
pub(super) struct Names {
    /// `_` was declared, so it is no wildcard.
    pub underscore: bool,
    pub percent: Percent,
    /// A word may stand in square brackets, as libvata's state `[q0_1|p0_2]` does.
    pub brackets: bool,
    /// `*` and `.` are marks, and `(*|` begins no comment, as in a regular expression.
    pub regexp: bool,
    /// The signs between and within conditions, while those are read. Each is a word of its own.
    pub signs: Option<&'static Spelling>,
}

/// What `%` is where it could begin a comment.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Percent {
    #[default]
    Comment,
    /// A name before its arity, as in `%:2`.
    Declarable,
    /// `%` has been declared, so it is a name before its arguments as well as before an arity.
    Declared,
}

impl Percent {
    fn is_name(self, input: &str) -> bool {
        let Some(after) = input.strip_prefix('%').filter(|_| self != Self::Comment) else {
            return false;
        };
        begins_with_arity(after)
            || self == Self::Declared && after.trim_start_matches(is_space).starts_with('(')
    }
}

/// Whether the text begins as `:2` does.
pub(super) fn begins_with_arity(text: &str) -> bool {
    text.strip_prefix(':').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Word(&'a str),
    Quoted(Cow<'a, str>),
    Arrow,
    Mark(char),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let shortened = |name: &str| {
            name.chars()
                .take(40)
                .flat_map(|c| visible(c).chars().collect::<Vec<_>>())
                .collect::<String>()
        };
        match self {
            Self::Word(word) => write!(out, "`{}`", shortened(word)),
            Self::Quoted(name) => write!(out, "`\"{}\"`", shortened(name)),
            Self::Arrow => write!(out, "`->`"),
            Self::Mark(mark) => write!(out, "`{}`", visible(*mark)),
            Self::End => write!(out, "the end"),
        }
    }
}

fn visible(c: char) -> String {
    if c.is_control() { c.escape_default().collect() } else { c.into() }
}

/// The characters of a name that needs no quotes anywhere.
pub(crate) fn is_plain(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

impl Dialect {
    fn is_word(self, c: char) -> bool {
        let marks = match self {
            Self::Command => return is_plain(c),
            Self::Timbuk => "(),:\"%[]=|;→↣⟶“”",
            Self::Ari => "();|",
            Self::Tpdb => "(),\"|→↣⟶",
        };
        is_plain(c) || !(is_blank(c) || c.is_control() || marks.contains(c))
    }

    fn comment_start(self) -> Option<char> {
        match self {
            Self::Command | Self::Timbuk => Some('%'),
            Self::Ari => Some(';'),
            Self::Tpdb => None,
        }
    }
}

fn arrow(input: &str) -> IResult<&str, Token<'_>> {
    value(Token::Arrow, alt((tag("->"), tag("→"), tag("↣"), tag("⟶"), tag("–>"), tag("−>"))))
        .parse(input)
}

/// A name in double quotes, straight or curly, in which a backslash escapes the next character.
fn string(input: &str) -> IResult<&str, Token<'_>> {
    let body = |end| {
        let escaped = preceded(char('\\'), anychar).map(|c| if c == 'n' { '\n' } else { c });
        fold_many0(alt((escaped, none_of(end))), String::new, |mut name, c| {
            name.push(c);
            name
        })
    };
    let quoted = alt((
        delimited(char('"'), body("\""), char('"')),
        delimited(char('“'), body("”"), char('”')),
    ));
    quoted.map(|name| Token::Quoted(name.into())).parse(input)
}

/// A word, up to the first arrow in it.
fn word(dialect: Dialect, input: &str) -> IResult<&str, Token<'_>> {
    let ends = |&(at, c): &(usize, char)| {
        !is_plain(c)
            && (!dialect.is_word(c) || dialect != Dialect::Ari && arrow(&input[at..]).is_ok())
    };
    let length = input.char_indices().find(ends).map_or(input.len(), |(at, _)| at);
    let (_, word) = take_while1(|_| true).parse(&input[..length])?;
    Ok((&input[length..], Token::Word(word)))
}

fn token(dialect: Dialect, input: &str) -> IResult<&str, Token<'_>> {
    let word = |input| word(dialect, input);
    match (dialect, input.chars().next()) {
        (_, Some(mark @ ('(' | ')'))) => Ok((&input[1..], Token::Mark(mark))),
        (Dialect::Ari, Some('|')) => delimited(char('|'), take_till(|c| c == '|'), char('|'))
            .map(|name: &str| Token::Quoted(name.into()))
            .parse(input),
        (Dialect::Ari, _) => alt((word, anychar.map(Token::Mark))).parse(input),
        (_, Some('"' | '“')) => string(input),
        _ => alt((arrow, word, anychar.map(Token::Mark))).parse(input),
    }
}

/// The length of the word in square brackets that `input` begins with. A range `[2--5]` is none.
fn bracketed_word(input: &str) -> Option<usize> {
    let inside = input.strip_prefix('[')?;
    if inside.trim_start_matches(|c: char| c.is_ascii_digit() || is_blank(c)).starts_with("--") {
        return None;
    }
    let ends = |&(at, c): &(usize, char)| {
        !("[|]".contains(c) || Dialect::Timbuk.is_word(c)) || arrow(&input[at..]).is_ok()
    };
    let length = input.char_indices().find(ends).map_or(input.len(), |(at, _)| at);
    input[..length].contains(']').then_some(length)
}

/// Whether `rest` is just the ` .` with which users of Maude end a command, and perhaps a comment.
fn is_full_stop(rest: &str) -> bool {
    let is_void = |line: &str| line.trim_start().chars().next().is_none_or(|first| first == '%');
    rest.strip_prefix('.').is_some_and(|after| after.lines().all(is_void))
}

/// The length of the nested `(* … *)` comment that `input` begins with.
fn block_comment(input: &str) -> Option<usize> {
    let (bytes, mut depth, mut at) = (input.as_bytes(), 0_usize, 0);
    loop {
        (depth, at) = match bytes.get(at..at + 2)? {
            b"(*" => (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
}

/// A text, with its next token read ahead.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    text: &'a str,
    dialect: Dialect,
    pub(super) meter: Meter,
    pub(super) names: Names,
    /// The names made of signs, in a file that may have them.
    pub(super) operators: Option<Operators<'a>>,
    /// What `[a;b]` is made of, if not of the symbols named `cons` and `nil`.
    pub list: Option<ListSymbols>,
    pub next: Token<'a>,
    pub span: Span,
    /// Where the token before the next one ended.
    pub taken: usize,
}

impl<'a> Tokens<'a> {
    /// The tokens of `text`, from byte `from` on.
    pub(crate) fn new(
        text: &'a str,
        from: usize,
        dialect: Dialect,
        budget: &Budget,
    ) -> Result<Self, SyntaxError> {
        let mut tokens = Self {
            text,
            dialect,
            meter: Meter::new(budget),
            names: Names::default(),
            operators: None,
            list: None,
            next: Token::End,
            span: from..from,
            taken: from,
        };
        tokens.take()?;
        Ok(tokens)
    }

    pub(crate) fn text(&self) -> &'a str {
        self.text
    }

    /// Whether `s^3(o)` and `[a;b]` are terms here. Files keep to their own formats.
    pub(super) fn has_sugar(&self) -> bool {
        self.dialect == Dialect::Command
    }

    /// Makes the next token a name in the rest of the text, if it is a run of signs.
    pub(super) fn declare_next_operator(&mut self) {
        if let (Token::Word(word), Some(operators)) = (&self.next, &mut self.operators) {
            operators.declare(word);
        }
    }

    pub(crate) fn take(&mut self) -> Result<Token<'a>, SyntaxError> {
        self.meter.tick(&self.span)?;
        let (next, span) = self.scan(self.span.end)?;
        self.taken = std::mem::replace(&mut self.span, span).end;
        Ok(std::mem::replace(&mut self.next, next))
    }

    /// Goes on at byte `from`, past text that is not made of tokens.
    pub(crate) fn skip_to(&mut self, from: usize) -> Result<(), SyntaxError> {
        self.span = from..from;
        self.take().map(drop)
    }

    /// The token that lies `distance` tokens beyond the next.
    pub(crate) fn beyond(&self, distance: usize) -> Token<'a> {
        let ahead = (0..distance)
            .try_fold((Token::End, self.span.clone()), |(_, span), _| self.scan(span.end));
        ahead.map_or(Token::End, |(token, _)| token)
    }

    fn scan(&self, from: usize) -> Result<(Token<'a>, Span), SyntaxError> {
        let mut rest = &self.text[from..];
        loop {
            rest = rest.trim_start_matches(is_blank);
            let start = self.text.len() - rest.len();
            if rest.is_empty() {
                return Ok((Token::End, from..from));
            }
            if self.dialect == Dialect::Command && is_full_stop(rest) {
                return Ok((Token::End, from..from));
            }
            if let Some(name) = self.operators.as_ref().and_then(|it| it.name_at(rest)) {
                return Ok((Token::Word(name), start..start + name.len()));
            }
            if self.names.percent.is_name(rest) {
                return Ok((Token::Word("%"), start..start + 1));
            }
            if self.dialect.comment_start().is_some_and(|mark| rest.starts_with(mark)) {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
                continue;
            }
            if self.names.brackets
                && !self.text[..start].ends_with(is_plain)
                && let Some(length) = bracketed_word(rest)
            {
                return Ok((Token::Word(&rest[..length]), start..start + length));
            }
            if self.names.regexp
                && let Some(mark @ ('*' | '.')) = rest.chars().next()
            {
                return Ok((Token::Mark(mark), start..start + 1));
            }
            if self.dialect == Dialect::Timbuk
                && rest.strip_prefix("(*").is_some_and(|after| {
                    !(self.names.regexp && after.trim_start().starts_with('|'))
                })
            {
                let unclosed = || {
                    SyntaxError::new(start..start + 2, "this comment is never closed")
                        .with_help("end it with `*)`")
                };
                rest = &rest[block_comment(rest).ok_or_else(unclosed)?..];
                continue;
            }
            return match token(self.dialect, rest) {
                Ok((after, token)) => Ok(match self.up_to_sign(rest, &token) {
                    Some(length) => (Token::Word(&rest[..length]), start..start + length),
                    None => (token, start..self.text.len() - after.len()),
                }),
                Err(_) => {
                    let end = start + rest.chars().next().map_or(0, char::len_utf8);
                    Err(SyntaxError::new(start..end, "this quote is never closed")
                        .with_help("add the closing quote"))
                }
            };
        }
    }

    /// The length of the sign that `rest` begins with, or of its first word up to a sign, as in
    /// `x==y`. A name such as `_==_` stays whole.
    fn up_to_sign(&self, rest: &str, first: &Token) -> Option<usize> {
        if let Token::Word(word) = *first
            && self.names.regexp
        {
            return word.find(['*', '.']);
        }
        let signs = self.names.signs?;
        let sign_at = |at: usize| signs.all().find(|sign| rest[at..].starts_with(sign));
        match *first {
            Token::Word(word) if word.contains(char::is_alphanumeric) => word
                .char_indices()
                .find_map(|(at, _)| sign_at(at).map(|sign| if at == 0 { sign.len() } else { at })),
            Token::Word(word) => sign_at(0).map(str::len).filter(|&length| length >= word.len()),
            Token::Arrow => sign_at(0).map(str::len),
            _ => None,
        }
    }

    /// Takes the next token if it is this one.
    pub(crate) fn accept(&mut self, token: &Token) -> Result<bool, SyntaxError> {
        Ok(self.next == *token && self.take().map(|_| true)?)
    }

    pub(crate) fn accept_mark(&mut self, mark: char) -> Result<bool, SyntaxError> {
        self.accept(&Token::Mark(mark))
    }

    pub(crate) fn expect(&mut self, token: &Token, help: &str) -> Result<(), SyntaxError> {
        if self.accept(token)? {
            Ok(())
        } else {
            Err(self.unexpected(&token.to_string()).with_help(help))
        }
    }

    /// Takes a word or a quoted name.
    pub(crate) fn name(&mut self, what: &str) -> Result<(Cow<'a, str>, Span), SyntaxError> {
        let name = match &self.next {
            Token::Word(word) => Cow::Borrowed(*word),
            Token::Quoted(name) => name.clone(),
            _ => return Err(self.unexpected(what)),
        };
        let span = self.span.clone();
        self.take().map(|_| (name, span))
    }

    pub(crate) fn number(&mut self, what: &str) -> Result<usize, SyntaxError> {
        match self.next {
            Token::Word(word) if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.take().map(|_| word.parse().unwrap_or(usize::MAX))
            }
            _ => Err(self.unexpected(what)),
        }
    }

    pub(crate) fn unexpected(&self, expected: &str) -> SyntaxError {
        SyntaxError::new(self.span.clone(), format!("expected {expected}, found {}", self.next))
    }
}
