//! Terms in the form `f(a,X)`. Nothing here recurses.
//!
//! A command may also write `s^3(o)` for `s(s(s(o)))`, and `[a;b]` for `cons(a,cons(b,nil))`.

use std::borrow::Cow;

use super::meter::Meter;
use super::{Dialect, MOST_DEPTH, Meaning, Scope, Span, SyntaxError, Token, Tokens, quoted};
use crate::Budget;
use crate::term::{Signature, SymbolId, TermId, Terms};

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
    /// It is this constructor of lists, whatever its name means.
    List(SymbolId),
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

/// Reads the `^20(` of `s^20(o)`, and gives the count. `depth` symbols are open around it.
pub(super) fn read_power(tokens: &mut Tokens, depth: usize) -> Result<usize, SyntaxError> {
    const FORM: &str = "`s^3(o)` stands for `s(s(s(o)))`";
    tokens.take()?;
    let span = tokens.span.clone();
    let count = tokens.number("a count").map_err(|error| error.with_help(FORM))?;
    check_depth(depth.saturating_add(count.saturating_sub(1)), &span)?;
    tokens.meter.hold(count, &span)?;
    tokens.expect(&Token::Mark('('), FORM).map(|()| count)
}

/// A bracket that waits for its end.
enum Open<'a> {
    Arguments(Written<'a>),
    Power(Written<'a>, usize),
    /// Where the list begins, and how many elements it has so far.
    List(Span, usize),
}

impl Open<'_> {
    fn depth(&self) -> usize {
        if let Self::Power(_, count) = self { *count } else { 1 }
    }
}

/// The names that follow the elements of a list, in post-order: `nil`, and a `cons` for each.
fn end_of_list<'a>(tokens: &Tokens, span: &Span, length: usize) -> Vec<Written<'a>> {
    let constructor = |name: &'static str, symbol: Option<SymbolId>, arity| Written {
        name: name.into(),
        role: symbol.map_or(Role::Name, Role::List),
        span: span.clone(),
        arity,
    };
    let mut names = vec![constructor("nil", tokens.list.map(|list| list.nil), 0)];
    names.resize(length + 1, constructor("cons", tokens.list.map(|list| list.cons), 2));
    names
}

/// Reads one term, and gives its names in post-order.
pub(super) fn written<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Written<'a>>, SyntaxError> {
    let (mut done, mut open, mut depth) = (Vec::new(), Vec::new(), 0);
    loop {
        if let Some(bracket) = begin_term(tokens, depth, &mut done)? {
            depth += bracket.depth();
            open.push(bracket);
            continue;
        }
        loop {
            let Some(bracket) = open.last_mut() else { return Ok(done) };
            if !end_argument(tokens, bracket, &mut done)? {
                break;
            }
            depth -= bracket.depth();
            open.pop();
        }
    }
}

/// Reads up to the bracket that a term opens, or else the whole term into `done`.
fn begin_term<'a>(
    tokens: &mut Tokens<'a>,
    depth: usize,
    done: &mut Vec<Written<'a>>,
) -> Result<Option<Open<'a>>, SyntaxError> {
    let span = tokens.span.clone();
    if tokens.has_sugar() && tokens.accept_mark('[')? {
        if !tokens.accept_mark(']')? {
            return check_depth(depth, &span).map(|()| Some(Open::List(span, 0)));
        }
        done.extend(end_of_list(tokens, &span, 0));
        return Ok(None);
    }
    let head = Written::read(tokens)?;
    if tokens.has_sugar() && tokens.next == Token::Mark('^') {
        return Ok(Some(Open::Power(Written { arity: 1, ..head }, read_power(tokens, depth)?)));
    }
    if tokens.accept_mark('(')? && !tokens.accept_mark(')')? {
        return check_depth(depth, &span).map(|()| Some(Open::Arguments(head)));
    }
    done.push(head);
    Ok(None)
}

/// Reads what follows a term within a bracket, and says whether that closed it.
fn end_argument<'a>(
    tokens: &mut Tokens<'a>,
    bracket: &mut Open<'a>,
    done: &mut Vec<Written<'a>>,
) -> Result<bool, SyntaxError> {
    match bracket {
        Open::Arguments(head) => {
            head.arity += 1;
            if tokens.accept_mark(',')? {
                return Ok(false);
            }
            if !tokens.accept_mark(')')? {
                let help = format!("the arguments of `{}` are still open", quoted(&head.name));
                return Err(tokens.unexpected("`,` or `)`").with_help(help));
            }
            done.push(head.clone());
        }
        Open::Power(head, count) => {
            tokens.expect(&Token::Mark(')'), "a repeated symbol takes one argument")?;
            done.resize(done.len() + *count, head.clone());
        }
        Open::List(span, length) => {
            *length += 1;
            if tokens.accept_mark(';')? {
                return Ok(false);
            }
            if !tokens.accept_mark(']')? {
                return Err(tokens.unexpected("`;` or `]`").with_help("a list is written `[a;b]`"));
            }
            done.extend(end_of_list(tokens, span, *length));
        }
    }
    Ok(true)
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
    /// A variable if it is capitalised and has no arguments, and otherwise a symbol.
    ByCase,
    /// A variable if it is capitalised and has no arguments, or else an error with this advice.
    Capital(&'static str),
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
        let is_variable = |name: &&Written| match name.role {
            Role::Wildcard => true,
            Role::List(_) => false,
            Role::Name | Role::Variable => self.scope.symbol(&name.name).is_none(),
        };
        match names.iter().find(is_variable) {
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
        let Written { name, span, arity, role } = written;
        if let Role::List(symbol) = *role {
            return Ok(Meaning::Symbol(symbol));
        }
        let meaning = match (self.scope.fitting(self.signature, name, *arity), self.undeclared) {
            _ if *role == Role::Wildcard => Meaning::Variable(self.signature.wildcard()),
            (Some(meaning), _) => meaning,
            (None, Undeclared::ByCase | Undeclared::Capital(_))
                if *arity == 0 && name.starts_with(char::is_uppercase) =>
            {
                self.scope.declare(self.signature, name, None, span.clone())?
            }
            (None, Undeclared::Refuse(advice) | Undeclared::Capital(advice)) => {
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
            (None, Undeclared::Symbol | Undeclared::ByCase) => {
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
