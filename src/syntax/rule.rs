//! Rules and their conditions, as every format writes them.
//!
//! At the prompt: `l -> r if s -> t, u <-> v, x = y`. A file has its own signs for the same thing.

use super::meter::Meter;
use super::term::{Written, written};
use super::{Reader, Span, SyntaxError, Token, Tokens};
use crate::term::{Condition, Relation, Rule};

/// The most conditions of one rule or query.
pub(crate) const MOST_CONDITIONS: usize = 1_000;

pub(super) struct WrittenCondition<'t> {
    pub sides: [Vec<Written<'t>>; 2],
    /// `None` if it is of the kind that its file declares.
    pub relation: Option<Relation>,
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
        let conditions = self.conditions.iter_mut().flat_map(|condition| &mut condition.sides);
        [&mut self.left, &mut self.right].into_iter().chain(conditions).flatten()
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

/// Reads `s -> t, u <-> v, x = y`.
fn typed_conditions<'t>(tokens: &mut Tokens<'t>) -> Result<Vec<WrittenCondition<'t>>, SyntaxError> {
    const FORM: &str = "a condition is `s -> t` (rewrites to), `s <-> t` (both rewrite to one term) \
        or `s = t` (steps in either direction)";
    let mut conditions = Vec::new();
    loop {
        let left = written(tokens).map_err(|error| error.or_help(FORM))?;
        let relation = match tokens.next {
            Token::Arrow => Relation::Oriented,
            Token::Mark('<') if tokens.beyond(1) == Token::Arrow => {
                tokens.take().map(|_| Relation::Join)?
            }
            Token::Mark('↔') => Relation::Join,
            Token::Mark('=') => Relation::SemiEquational,
            _ => return Err(tokens.unexpected("`->`, `<->` or `=`").with_help(FORM)),
        };
        tokens.take()?;
        let right = written(tokens).map_err(|error| error.or_help(FORM))?;
        conditions.push(WrittenCondition { sides: [left, right], relation: Some(relation) });
        if !tokens.accept_mark(',')? {
            return Ok(conditions);
        }
    }
}

impl Reader<'_> {
    /// Reads a rule of the prompt.
    pub(crate) fn rule(&mut self, tokens: &mut Tokens) -> Result<Rule, SyntaxError> {
        let mut rule = self.sides(tokens)?;
        // The next rule of an edited text may define a symbol `if`.
        let is_next_rule = matches!(tokens.beyond(1), Token::Mark('(' | '^') | Token::Arrow)
            && tokens.text()[tokens.taken..tokens.span.start.max(tokens.taken)].contains('\n');
        if !is_next_rule && tokens.accept(&Token::Word("if"))? {
            rule.conditions = typed_conditions(tokens)?;
        }
        self.rule_of(&rule, Relation::Oriented, &mut tokens.meter)
    }

    /// Reads conditions of the prompt, one or more, with commas between them.
    pub(crate) fn conditions(
        &mut self,
        tokens: &mut Tokens,
    ) -> Result<Vec<Condition>, SyntaxError> {
        self.conditions_of(&typed_conditions(tokens)?, Relation::Oriented, &mut tokens.meter)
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
        if let Some(WrittenCondition { sides: [left, _], .. }) = conditions.get(MOST_CONDITIONS) {
            let message =
                format!("there are more than {MOST_CONDITIONS} conditions, which is the limit");
            return Err(SyntaxError::new(left[left.len() - 1].span.clone(), message)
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
