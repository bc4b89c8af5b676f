//! Rules and their conditions, as every format writes them.
//!
//! At the prompt: `l -> r if s -> t, u <-> v, x = y`. A file has its own signs for the same thing.

use super::meter::Meter;
use super::term::{Written, written};
use super::{Dialect, MOST_CONDITIONS, Reader, Span, SyntaxError, Token, Tokens};
use crate::Budget;
use crate::term::{Condition, Relation, Rule};

pub(super) struct WrittenCondition<'t> {
    pub sides: [Vec<Written<'t>>; 2],
    /// `None` if it is of the kind that its file declares.
    pub relation: Option<Relation>,
}

impl<'t> WrittenCondition<'t> {
    /// Where the root of its left side stands.
    pub(super) fn span(&self) -> Span {
        self.sides[0].last().map_or(0..0, |root| root.span.clone())
    }

    pub(super) fn names(&mut self) -> impl Iterator<Item = &mut Written<'t>> {
        self.sides.iter_mut().flatten()
    }
}

pub(super) struct WrittenRule<'t> {
    pub left: Vec<Written<'t>>,
    pub right: Vec<Written<'t>>,
    pub conditions: Vec<WrittenCondition<'t>>,
}

impl<'t> WrittenRule<'t> {
    pub(super) fn new(left: Vec<Written<'t>>, right: Vec<Written<'t>>) -> Self {
        Self { left, right, conditions: Vec::new() }
    }

    /// Where the root of its left side stands.
    pub(super) fn span(&self) -> Span {
        self.left.last().map_or(0..0, |root| root.span.clone())
    }

    /// The names of both sides, and then those of the conditions.
    pub(super) fn names(&mut self) -> impl Iterator<Item = &mut Written<'t>> {
        let conditions = self.conditions.iter_mut().flat_map(WrittenCondition::names);
        self.left.iter_mut().chain(&mut self.right).chain(conditions)
    }
}

/// How the prompt writes a relation.
pub(crate) fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Oriented => "->",
        Relation::Join => "<->",
        Relation::SemiEquational => "=",
    }
}

/// How a format writes a list of conditions.
pub(super) struct Spelling {
    /// Each sign with its relation, unless the file declares that. A longer sign comes first.
    pub relations: &'static [(&'static str, Option<Relation>)],
    pub separator: &'static str,
    /// The advice for a list that is written otherwise.
    pub form: &'static str,
}

const TYPED: Spelling = Spelling {
    relations: &[
        ("->", Some(Relation::Oriented)),
        ("<->", Some(Relation::Join)),
        ("↔", Some(Relation::Join)),
        ("=", Some(Relation::SemiEquational)),
    ],
    separator: ",",
    form: "a condition is `s -> t` (rewrites to), `s <-> t` (both rewrite to one term) or `s = t` \
        (steps in either direction)",
};

/// Timbuk 3 has only `<->`. The other relations are inmost's extension.
pub(super) const TIMBUK: Spelling =
    Spelling { separator: "/\\", form: "conditions are written `if s <-> t /\\ u <-> v`", ..TYPED };

impl Spelling {
    pub(super) fn all(&self) -> impl Iterator<Item = &'static str> {
        self.relations.iter().map(|&(sign, _)| sign).chain([self.separator])
    }

    /// Reads the conditions of a file that follow the next token, which announces them.
    pub(super) fn read<'t>(
        &'static self,
        tokens: &mut Tokens<'t>,
    ) -> Result<Vec<WrittenCondition<'t>>, SyntaxError> {
        tokens.names.signs = Some(self);
        tokens.take()?;
        let conditions = self.list(tokens)?;
        tokens.names.signs = None;
        tokens.skip_to(tokens.taken).map(|()| conditions)
    }

    fn list<'t>(&self, tokens: &mut Tokens<'t>) -> Result<Vec<WrittenCondition<'t>>, SyntaxError> {
        let mut conditions = Vec::new();
        loop {
            conditions.push(self.condition(tokens).map_err(|error| error.or_help(self.form))?);
            // The next rule may define a symbol that is spelt like the separator.
            if matches!(tokens.next, Token::Word(_)) && is_left_side(tokens)
                || !accept_sign(tokens, self.separator)?
            {
                return Ok(conditions);
            }
        }
    }

    fn condition<'t>(&self, tokens: &mut Tokens<'t>) -> Result<WrittenCondition<'t>, SyntaxError> {
        let left = written(tokens)?;
        for &(sign, relation) in self.relations {
            if accept_sign(tokens, sign)? {
                return Ok(WrittenCondition { sides: [left, written(tokens)?], relation });
            }
        }
        Err(tokens.unexpected("the sign of a condition"))
    }
}

fn accept_sign(tokens: &mut Tokens, sign: &str) -> Result<bool, SyntaxError> {
    let start = tokens.span.start;
    match tokens.next {
        Token::Arrow if sign == "->" => tokens.take().map(|_| true),
        Token::Word(word) if word == sign => tokens.take().map(|_| true),
        Token::Mark(_) if tokens.text()[start..].starts_with(sign) => {
            tokens.skip_to(start + sign.len()).map(|()| true)
        }
        _ => Ok(false),
    }
}

/// Whether the next token is the root of a left side, to judge by what follows it.
pub(super) fn is_left_side(tokens: &Tokens) -> bool {
    matches!(tokens.beyond(1), Token::Mark('(' | '^') | Token::Arrow)
}

/// Whether conditions follow a rule of the prompt. The next line of an edited text may instead
/// define a symbol `if`.
pub(crate) fn has_conditions_next(tokens: &Tokens) -> bool {
    let begins_line = || tokens.text()[tokens.taken..tokens.span.start].contains('\n');
    tokens.next == Token::Word("if") && !(begins_line() && is_left_side(tokens))
}

/// The place of the `if` that begins the conditions, in a line that holds a rule or its beginning.
pub(crate) fn keyword_if(line: &str) -> Option<Span> {
    let mut tokens = Tokens::new(line, 0, Dialect::Command, &Budget::default()).ok()?;
    let mut is_right_side = false;
    loop {
        match tokens.take().ok()? {
            Token::End => return None,
            Token::Arrow => is_right_side = true,
            Token::Word(_) | Token::Quoted(_) | Token::Mark(')' | ']' | '.')
                if is_right_side && tokens.next == Token::Word("if") =>
            {
                return Some(tokens.span);
            }
            _ => {}
        }
    }
}

impl Reader<'_> {
    /// Reads a rule of the prompt.
    pub(crate) fn rule(&mut self, tokens: &mut Tokens) -> Result<Rule, SyntaxError> {
        let mut rule = self.sides(tokens)?;
        if has_conditions_next(tokens) {
            tokens.take()?;
            rule.conditions = TYPED.list(tokens)?;
        }
        self.rule_of(&rule, Relation::Oriented, &mut tokens.meter)
    }

    /// Reads conditions of the prompt, one or more, with commas between them.
    pub(crate) fn conditions(
        &mut self,
        tokens: &mut Tokens,
    ) -> Result<Vec<Condition>, SyntaxError> {
        self.conditions_of(&TYPED.list(tokens)?, Relation::Oriented, &mut tokens.meter)
    }

    /// Reads `left -> right`. A fault of the left side is found before the rest is looked at.
    pub(super) fn sides<'t>(
        &mut self,
        tokens: &mut Tokens<'t>,
    ) -> Result<WrittenRule<'t>, SyntaxError> {
        let left = written(tokens)?;
        self.resolve(&left, &mut tokens.meter)?;
        tokens.expect(&Token::Arrow, "a rule has the form `left -> right`")?;
        Ok(WrittenRule::new(left, written(tokens)?))
    }

    /// `kind` is the relation of the conditions that name none.
    pub(super) fn rule_of(
        &mut self,
        rule: &WrittenRule,
        kind: Relation,
        meter: &mut Meter,
    ) -> Result<Rule, SyntaxError> {
        let (left, right) = (self.resolve(&rule.left, meter)?, self.resolve(&rule.right, meter)?);
        let (conditions, first) =
            (self.conditions_of(&rule.conditions, kind, meter)?, &rule.left[0]);
        meter.hold(1, &first.span)?;
        Rule::conditional(self.terms, left, right, &conditions).map_err(|_| {
            let message =
                format!("the left side of a rule cannot be a variable, as `{}` is", first.name);
            SyntaxError::new(first.span.clone(), message)
                .with_help("put a symbol at its root, or declare the name as a constant")
        })
    }

    pub(super) fn conditions_of(
        &mut self,
        conditions: &[WrittenCondition],
        kind: Relation,
        meter: &mut Meter,
    ) -> Result<Vec<Condition>, SyntaxError> {
        if let Some(surplus) = conditions.get(MOST_CONDITIONS) {
            let message =
                format!("there are more than {MOST_CONDITIONS} conditions, which is the limit");
            return Err(SyntaxError::new(surplus.span(), message)
                .with_help("join several in one, as in `pair(s,u) -> pair(t,v)`"));
        }
        let resolve = |WrittenCondition { sides: [left, right], relation }: &WrittenCondition| {
            Ok(Condition {
                left: self.resolve(left, meter)?,
                relation: relation.unwrap_or(kind),
                right: self.resolve(right, meter)?,
            })
        };
        conditions.iter().map(resolve).collect()
    }
}
