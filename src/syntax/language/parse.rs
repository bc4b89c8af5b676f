//! Reading a language expression, by operator precedence with an explicit stack.
//!
//! From loosest to tightest: `;` (in a list), `|`, then `&` and `\`, then `*`, `+` and `?`.

use super::{Expression, ListSymbols, Operation, Reference};
use crate::syntax::term::{check_depth, read_power};
use crate::syntax::{Meaning, Scope, Span, SyntaxError, Token, Tokens, quoted};
use crate::term::{Signature, SymbolId};

/// What the names in an expression mean.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub signature: &'a Signature,
    pub scope: &'a Scope,
    pub list: Option<ListSymbols>,
}

enum Pending {
    Operator(Operation, u8),
    Arguments(SymbolId, usize),
    Repeat(Operation),
    /// `f^N(`
    Power(SymbolId, usize),
    Group,
    List(ListSymbols),
}

struct Parser<'a, 'p, 't> {
    context: Context<'a>,
    tokens: &'p mut Tokens<'t>,
    output: Vec<(Operation, Span)>,
    pending: Vec<(Pending, Span)>,
    /// For each open bracket, the list whose elements are read there.
    lists: Vec<Option<ListSymbols>>,
    /// How much deeper than its brackets the place is, for the powers that are open.
    powers: usize,
}

impl Context<'_> {
    /// Reads an expression, and stops at the first token that cannot go on with it.
    pub(crate) fn read(self, tokens: &mut Tokens) -> Result<Expression, SyntaxError> {
        let (output, pending, lists) = Default::default();
        let mut parser = Parser { context: self, tokens, output, pending, lists, powers: 0 };
        loop {
            while !parser.operand()? {}
            if !parser.operators()? {
                return Ok(Expression { operations: parser.output });
            }
        }
    }
}

impl Parser<'_, '_, '_> {
    fn open(&mut self, bracket: Pending, span: Span) -> Result<bool, SyntaxError> {
        check_depth(self.lists.len() + self.powers, &span)?;
        self.lists.push(match bracket {
            Pending::List(list) => Some(list),
            Pending::Group => self.list(),
            _ => None,
        });
        self.pending.push((bracket, span));
        Ok(false)
    }

    fn list(&self) -> Option<ListSymbols> {
        self.lists.last().copied().flatten()
    }

    /// Reads an operand or an opening bracket, and says whether it was an operand.
    fn operand(&mut self) -> Result<bool, SyntaxError> {
        let span = self.tokens.span.clone();
        let operation = match self.tokens.next {
            Token::Mark('(') => {
                return self.tokens.take().and_then(|_| self.open(Pending::Group, span));
            }
            Token::Mark('[') => {
                let no_lists = || {
                    SyntaxError::new(span.clone(), "lists need the symbols `cons:2` and `nil:0`")
                        .with_help("declare them, or name others with `set list CONS NIL`")
                };
                let list = self.context.list.ok_or_else(no_lists)?;
                self.tokens.take()?;
                if !self.tokens.accept_mark(']')? {
                    return self.open(Pending::List(list), span);
                }
                Operation::Apply(list.nil, 0)
            }
            Token::Mark('@') => {
                self.tokens.take()?;
                let name = self.tokens.name("a name after `@`")?.0.into_owned();
                Operation::Refer(match self.tokens.accept_mark('.')? {
                    true => Reference::StateOf(
                        name,
                        self.tokens.name("a state after `.`")?.0.into_owned(),
                    ),
                    false => Reference::Name(name),
                })
            }
            Token::Mark('<' | '⟨') => read_pair(self.tokens)
                .map(|(q, p)| Operation::Refer(Reference::State(q, Some(p))))?,
            Token::Word("_") => self.tokens.take().map(|_| Operation::Any)?,
            Token::Word(_) | Token::Quoted(_) => return self.named(),
            _ => {
                let help = match self.tokens.next {
                    Token::End => "`help languages` says how to write one",
                    _ => "a symbol that is no plain word goes in quotes, as in `\"+\"(X,Y)`",
                };
                return Err(self.tokens.unexpected("a term or a language").with_help(help));
            }
        };
        self.output.push((operation, span.start..self.tokens.taken));
        Ok(true)
    }

    fn named(&mut self) -> Result<bool, SyntaxError> {
        let Context { signature, scope, .. } = self.context;
        let (name, span) = self.tokens.name("a term")?;
        let is_power = self.tokens.next == Token::Mark('^');
        let is_repeated = is_power
            || matches!(self.tokens.next, Token::Mark('*' | '+'))
                && self.tokens.beyond(1) == Token::Mark('(');
        let has_arguments =
            self.tokens.next == Token::Mark('(') && self.tokens.beyond(1) != Token::Mark(')');
        let operation =
            match scope.fitting(signature, &name, usize::from(is_repeated || has_arguments)) {
                None if is_repeated || self.tokens.next == Token::Mark('(') => {
                    return Err(scope.unknown(&name, span, "declare it with `ops`"));
                }
                None if name == "empty" => Operation::Empty,
                None => Operation::Refer(Reference::State(name.into_owned(), None)),
                Some(Meaning::Symbol(symbol)) if is_power && signature.arity(symbol) == 1 => {
                    let count = read_power(self.tokens, self.lists.len() + self.powers)?;
                    self.open(Pending::Power(symbol, count), span)?;
                    self.powers += count.saturating_sub(1);
                    return Ok(false);
                }
                Some(Meaning::Symbol(symbol)) if is_repeated && signature.arity(symbol) == 1 => {
                    let at_least_once = self.tokens.take()? == Token::Mark('+');
                    self.tokens.take()?;
                    return self
                        .open(Pending::Repeat(Operation::Repeat { symbol, at_least_once }), span);
                }
                Some(_) if is_repeated => {
                    let message = format!(
                        "`{}` cannot be repeated: it does not take one argument",
                        quoted(&name)
                    );
                    return Err(SyntaxError::new(span, message).with_help("use a recursive `let`"));
                }
                Some(Meaning::Symbol(symbol)) if has_arguments => {
                    return self
                        .tokens
                        .take()
                        .and_then(|_| self.open(Pending::Arguments(symbol, 1), span));
                }
                Some(meaning) => {
                    Scope::check_arity(
                        signature,
                        meaning,
                        usize::from(has_arguments),
                        span.clone(),
                    )?;
                    if self.tokens.accept_mark('(')? {
                        self.tokens.take()?;
                    }
                    match meaning {
                        Meaning::Symbol(symbol) => Operation::Apply(symbol, 0),
                        Meaning::Variable(variable) => Operation::Variable(variable),
                    }
                }
            };
        self.output.push((operation, span));
        Ok(true)
    }

    /// Reads what follows an operand, and says whether another operand must come.
    fn operators(&mut self) -> Result<bool, SyntaxError> {
        loop {
            let span = self.tokens.span.clone();
            let (operation, precedence) = match (&self.tokens.next, self.list()) {
                (Token::Mark(';'), Some(list)) => (Operation::Concatenate(list), 1),
                (Token::Mark('|' | '∪'), _) => (Operation::Union, 2),
                (Token::Mark('&' | '∩'), _) => (Operation::Intersection, 3),
                (Token::Mark('\\' | '∖'), _) => (Operation::Difference, 3),
                (&Token::Mark(mark @ ('*' | '+' | '?')), Some(list)) => {
                    self.output.push((
                        Operation::Quantify { list, optional: mark != '+', repeated: mark != '?' },
                        span,
                    ));
                    self.tokens.take()?;
                    continue;
                }
                _ => match self.close()? {
                    Some(needs_operand) => return Ok(needs_operand),
                    None => continue,
                },
            };
            self.reduce(precedence);
            self.pending.push((Pending::Operator(operation, precedence), span));
            return self.tokens.take().map(|_| true);
        }
    }

    fn reduce(&mut self, precedence: u8) {
        let binds = |(top, _): &mut (Pending, Span)| matches!(top, Pending::Operator(_, theirs) if *theirs >= precedence);
        while let Some((Pending::Operator(operation, _), span)) = self.pending.pop_if(binds) {
            self.output.push((operation, span));
        }
    }

    /// Closes the innermost bracket, or else says whether an operand must come.
    fn close(&mut self) -> Result<Option<bool>, SyntaxError> {
        self.reduce(0);
        let Some((bracket, span)) = self.pending.pop() else { return Ok(Some(false)) };
        let operation = match (bracket, &self.tokens.next) {
            (Pending::Arguments(symbol, count), Token::Mark(',')) => {
                self.pending.push((Pending::Arguments(symbol, count + 1), span));
                return self.tokens.take().map(|_| Some(true));
            }
            (Pending::Arguments(symbol, count), Token::Mark(')')) => {
                let symbol = self.context.scope.at_arity(self.context.signature, symbol, count);
                Scope::check_arity(
                    self.context.signature,
                    Meaning::Symbol(symbol),
                    count,
                    span.clone(),
                )?;
                Some(Operation::Apply(symbol, count))
            }
            (Pending::Repeat(operation), Token::Mark(')')) => Some(operation),
            (Pending::Power(symbol, count), Token::Mark(')')) => {
                let once = (Operation::Apply(symbol, 1), span.clone());
                self.output.extend(std::iter::repeat_n(once, count));
                self.powers -= count.saturating_sub(1);
                None
            }
            (Pending::Group, Token::Mark(')')) => None,
            (Pending::List(list), Token::Mark(']')) => Some(Operation::List(list)),
            (Pending::List(_), _) => {
                return Err(self
                    .tokens
                    .unexpected("`;` or `]`")
                    .with_help("a list is written `[a;b]`"));
            }
            (Pending::Arguments(symbol, _), _) => {
                let help = format!(
                    "the arguments of `{}` are still open",
                    quoted(self.context.signature.name(symbol))
                );
                return Err(self.tokens.unexpected("`,` or `)`").with_help(help));
            }
            _ => return Err(self.tokens.unexpected("`)`").with_help("a bracket is still open")),
        };
        self.output.extend(operation.map(|operation| (operation, span)));
        self.lists.pop();
        self.tokens.take().map(|_| None)
    }
}

/// Reads a state `<q,p>`. The name of p is kept as written, less its blanks.
pub(crate) fn read_pair(tokens: &mut Tokens) -> Result<(String, String), SyntaxError> {
    const FORM: &str = "a state is written `<q,p>`, as `states` prints it";
    tokens.take()?;
    let q = tokens.name("the name of a state")?.0.into_owned();
    tokens.expect(&Token::Mark(','), FORM)?;
    let mut p = String::new();
    while !matches!(tokens.next, Token::Mark('>' | '⟩')) {
        if tokens.next == Token::End {
            return Err(tokens.unexpected("`>`").with_help(FORM));
        }
        p.push_str(&tokens.text()[tokens.span.clone()]);
        tokens.take()?;
    }
    tokens.take().map(|_| (q, p))
}
