//! Terms, rules and equations in the form `f(a,X)`. Nothing here recurses.

use std::borrow::Cow;

use super::meter::Meter;
use super::{Dialect, MOST_DEPTH, Meaning, Scope, Span, SyntaxError, Token, Tokens, quoted};
use crate::Budget;
use crate::term::{Equation, Rule, RuleError, Signature, TermId, Terms};

/// A name as it stands in the text, with the number of its arguments.
#[derive(Clone)]
pub(super) struct Written<'a> {
    pub name: Cow<'a, str>,
    pub role: Role,
    pub span: Span,
    pub arity: usize,
}

/// What the text itself says of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Nothing: the declarations decide.
    Name,
    Wildcard,
    /// It is a variable, even if a symbol has the same name.
    Variable,
}

impl<'a> Written<'a> {
    pub(super) fn read(tokens: &mut Tokens<'a>) -> Result<Self, SyntaxError> {
        let is_wildcard = tokens.next == Token::Word("_") && !tokens.names.underscore;
        let (name, span) = tokens.name("a term")?;
        let role = if is_wildcard { Role::Wildcard } else { Role::Name };
        Ok(Self { name, role, span, arity: 0 })
    }
}

pub(super) fn check_depth(depth: usize, span: &Span) -> Result<(), SyntaxError> {
    if depth < MOST_DEPTH {
        return Ok(());
    }
    let message = format!("this is nested more than {MOST_DEPTH} deep, which is the limit");
    Err(SyntaxError::new(span.clone(), message)
        .with_help("describe a long repetition as a language, such as `s*(o)`"))
}

/// Reads one term, and gives its names in post-order.
pub(super) fn written<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Written<'a>>, SyntaxError> {
    let (mut done, mut open) = (Vec::new(), Vec::<Written>::new());
    loop {
        let head = Written::read(tokens)?;
        if tokens.accept_mark('(')? && !tokens.accept_mark(')')? {
            check_depth(open.len(), &head.span)?;
            open.push(head);
            continue;
        }
        done.push(head);
        loop {
            let Some(parent) = open.last_mut() else { return Ok(done) };
            parent.arity += 1;
            if tokens.accept_mark(',')? {
                break;
            }
            if !tokens.accept_mark(')')? {
                return Err(tokens.unexpected("`,` or `)`").with_help(format!(
                    "the arguments of `{}` are still open",
                    quoted(&parent.name)
                )));
            }
            done.extend(open.pop());
        }
    }
}

/// What to make of a name that was not declared.
#[derive(Clone, Copy)]
pub(crate) enum Undeclared {
    /// An error, with this advice.
    Refuse(&'static str),
    /// A symbol, with the arity of its first use.
    Symbol,
    /// A variable. For a name with arguments, the function says how to declare it.
    Variable(fn(&str, usize) -> String),
}

/// Turns written names into terms.
pub(crate) struct Reader<'a> {
    pub signature: &'a mut Signature,
    pub terms: &'a mut Terms,
    pub scope: &'a mut Scope,
    pub undeclared: Undeclared,
}

impl Reader<'_> {
    pub(crate) fn ground_term(
        &mut self,
        tokens: &mut Tokens,
        help: &str,
    ) -> Result<TermId, SyntaxError> {
        let names = written(tokens)?;
        let term = self.resolve(&names, &mut tokens.meter)?;
        match names
            .iter()
            .find(|name| name.role == Role::Wildcard || self.scope.symbol(&name.name).is_none())
        {
            Some(name) => Err(SyntaxError::new(
                name.span.clone(),
                format!("expected a ground term, but `{}` is a variable", name.name),
            )
            .with_help(help)),
            None => Ok(term),
        }
    }

    pub(crate) fn term(&mut self, tokens: &mut Tokens) -> Result<TermId, SyntaxError> {
        self.resolve(&written(tokens)?, &mut tokens.meter)
    }

    pub(crate) fn rule(&mut self, tokens: &mut Tokens) -> Result<Rule, SyntaxError> {
        let left = written(tokens)?;
        self.resolve(&left, &mut tokens.meter)?;
        tokens.expect(&Token::Arrow, "a rule has the form `left -> right`")?;
        self.rule_of(&left, &written(tokens)?, &mut tokens.meter)
    }

    pub(crate) fn equation(&mut self, tokens: &mut Tokens) -> Result<Equation, SyntaxError> {
        let left = self.term(tokens)?;
        tokens.expect(&Token::Mark('='), "an equation has the form `left = right`")?;
        Ok(Equation { left, right: self.term(tokens)? })
    }

    pub(super) fn rule_of(
        &mut self,
        left: &[Written],
        right: &[Written],
        meter: &mut Meter,
    ) -> Result<Rule, SyntaxError> {
        let sides = (self.resolve(left, meter)?, self.resolve(right, meter)?);
        meter.hold(1, &left[0].span)?;
        Rule::new(self.terms, sides.0, sides.1).map_err(|error| match error {
            RuleError::VariableAsLeftSide => {
                let message = format!(
                    "the left side of a rule cannot be a variable, as `{}` is",
                    left[0].name
                );
                SyntaxError::new(left[0].span.clone(), message)
                    .with_help("put a symbol at its root, or declare the name as a constant")
            }
            RuleError::UnboundVariable(variable) => {
                let name = self.signature.variable_name(variable);
                let span = right
                    .iter()
                    .find(|written| written.name == name)
                    .map_or(0..0, |written| written.span.clone());
                SyntaxError::new(
                    span,
                    format!("the variable `{name}` occurs only on the right side of this rule"),
                )
                .with_help("bind it on the left side, or declare the name as a constant")
            }
        })
    }

    pub(super) fn resolve(
        &mut self,
        names: &[Written],
        meter: &mut Meter,
    ) -> Result<TermId, SyntaxError> {
        let mut stack = Vec::new();
        for written in names {
            meter.tick(&written.span)?;
            let term = match self.meaning(written)? {
                Meaning::Variable(variable) => self.terms.variable(variable),
                Meaning::Symbol(symbol) => {
                    self.terms.apply(symbol, &stack[stack.len() - written.arity..])
                }
            };
            stack.truncate(stack.len() - written.arity);
            stack.push(term);
        }
        Ok(stack[0])
    }

    pub(super) fn meaning(&mut self, written: &Written) -> Result<Meaning, SyntaxError> {
        let Written { name, span, arity, .. } = written;
        let meaning = match (self.scope.fitting(self.signature, name, *arity), self.undeclared) {
            _ if written.role == Role::Wildcard => Meaning::Variable(self.signature.wildcard()),
            (Some(meaning), _) => meaning,
            (None, Undeclared::Refuse(advice)) => {
                return Err(self.scope.unknown(name, span.clone(), advice));
            }
            (None, Undeclared::Variable(declaration)) if *arity > 0 => {
                return Err(self.scope.unknown(
                    name,
                    span.clone(),
                    &format!("declare it with `{}`", declaration(name, *arity)),
                ));
            }
            (None, Undeclared::Variable(_)) => {
                self.scope.declare(self.signature, name, None, span.clone())?
            }
            (None, Undeclared::Symbol) => {
                self.scope.declare(self.signature, name, Some(*arity), span.clone())?
            }
        };
        Scope::check_arity(self.signature, meaning, *arity, span.clone()).map(|()| meaning)
    }
}

/// Reads a term such as `f(a,X)`. A name among `variables` is a variable, and any other is a
/// symbol with the arity that it is used with.
pub fn read_term(
    text: &str,
    variables: &[&str],
    signature: &mut Signature,
    terms: &mut Terms,
) -> Result<TermId, SyntaxError> {
    let mut scope = Scope::default();
    for name in variables {
        scope.declare(signature, name, None, 0..0)?;
    }
    let mut tokens = Tokens::new(text, 0, Dialect::Command, &Budget::default())?;
    let term = Reader { signature, terms, scope: &mut scope, undeclared: Undeclared::Symbol }
        .term(&mut tokens)?;
    tokens.expect(&Token::End, "give one term").map(|()| term)
}
