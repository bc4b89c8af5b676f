//! Loops and formats, written out in the rest of the syntax.
//!
//! The names that these bind are keywords or have blanks, so they hide none of the program's.

use super::literal::{Conversion, conversions};
use super::tree::*;
use crate::ocaml::core::Constant;

/// Builds syntax that stands at one location.
#[derive(Clone, Copy)]
pub(crate) struct Sugar(pub Location);

impl Sugar {
    fn node<T>(self, kind: T) -> Located<T> {
        Located::new(self.0, kind)
    }

    fn local(self, name: &str) -> Expression {
        self.node(Term::Variable(Path::plain(name, self.0)))
    }

    pub(crate) fn standard(self, name: &str) -> Expression {
        self.node(Term::Variable(Path::standard(name, self.0)))
    }

    pub(super) fn int(self, number: usize) -> Expression {
        self.node(Term::Constant(Constant::Int(number as i64)))
    }

    fn unit(self) -> Expression {
        self.node(Term::Construct(Path::standard("()", self.0), None))
    }

    pub(super) fn apply(
        self,
        function: Expression,
        arguments: impl IntoIterator<Item = Expression>,
    ) -> Expression {
        self.node(Term::Apply(
            function,
            arguments.into_iter().map(|it| (Label::None, it)).collect(),
        ))
    }

    /// What an input comes to that is not among those asked about.
    pub(crate) fn never(self) -> Expression {
        self.apply(self.standard("_excluded"), [self.unit()])
    }

    fn name(self, name: &str) -> Pattern {
        self.node(Form::Variable(name.into()))
    }

    fn function(self, patterns: impl IntoIterator<Item = Pattern>, body: Expression) -> Expression {
        let parameter =
            |pattern| Parameter { at: self.0, label: Label::None, pattern, default: None };
        self.node(Term::Function(patterns.into_iter().map(parameter).collect(), body))
    }

    fn bind(
        self,
        is_recursive: bool,
        (pattern, value): (Pattern, Expression),
        body: Expression,
    ) -> Expression {
        let binding = Binding { pattern, annotation: None, value };
        self.node(Term::Let(Bindings { is_recursive, ..Bindings::of(binding) }, body))
    }

    /// `let rec while () = if condition then (body; while ()) in while ()`
    pub(super) fn while_loop(self, condition: Expression, body: Option<Expression>) -> Expression {
        let again = self.apply(self.local("while"), [self.unit()]);
        let round = self.node(Term::Sequence(body.into_iter().chain([again.clone()]).collect()));
        let function =
            self.function([self.node(Form::Any)], self.node(Term::If(condition, round, None)));
        self.bind(true, (self.name("while"), function), again)
    }

    /// `let rec for i = if i <= last then (body; for (i + 1)) in for first`, after both bounds in order.
    pub(super) fn for_loop(
        self,
        index: Pattern,
        [first, last]: [Expression; 2],
        is_upward: bool,
        body: Option<Expression>,
    ) -> Expression {
        let [goes_on, step] = if is_upward { ["<=", "+"] } else { [">=", "-"] };
        let next = self.apply(self.standard(step), [self.local("the index"), self.int(1)]);
        let body = body.map(|body| self.bind(false, (index, self.local("the index")), body));
        let again = self.apply(self.local("for"), [next]);
        let round = self.node(Term::Sequence(body.into_iter().chain([again]).collect()));
        let test =
            self.apply(self.standard(goes_on), [self.local("the index"), self.local("the last")]);
        let function =
            self.function([self.name("the index")], self.node(Term::If(test, round, None)));
        let whole = self.bind(
            true,
            (self.name("for"), function),
            self.apply(self.local("for"), [self.local("the first")]),
        );
        self.bind(
            false,
            (self.name("the first"), first),
            self.bind(false, (self.name("the last"), last), whole),
        )
    }

    /// A format is a function of a channel, a reader of what printers give, and what to do with its text:
    /// `"%d!"` is `fun channel read finish n -> finish (fun () -> string_of_int n ^ "!")`.
    pub(crate) fn format(self, text: &[u8]) -> Option<Expression> {
        let (mut parameters, mut printed, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        for conversion in conversions(text)? {
            let mut argument = || {
                parameters.push(format!("argument {}", parameters.len()));
                self.local(&parameters[parameters.len() - 1])
            };
            pieces.push(match conversion {
                Conversion::Text(text) => self.node(Term::Constant(Constant::String(text.into()))),
                Conversion::Value { writer, stars, is_exact } => {
                    let widths = (0..stars)
                        .map(|_| self.apply(self.standard("string_of_int"), [argument()]));
                    let mut parts = Vec::from_iter(widths);
                    let text = self.apply(self.standard(writer), [argument()]);
                    parts.push(text.clone());
                    // The texts of the parts are only typed, in a function that is never called.
                    let unused =
                        self.function([self.node(Form::Any)], self.node(Term::List(parts)));
                    if is_exact { text } else { self.apply(self.standard("_laid_out"), [unused]) }
                }
                Conversion::Printer { takes_value } => {
                    let (printer, name) = (argument(), format!("text {}", printed.len()));
                    let given =
                        [self.local("the channel")].into_iter().chain(takes_value.then(argument));
                    let text = self.apply(self.local("the reader"), [self.apply(printer, given)]);
                    printed.push((self.name(&name), text));
                    self.local(&name)
                }
            });
        }
        let joined = pieces
            .into_iter()
            .rev()
            .reduce(|rest, piece| self.apply(self.standard("^"), [piece, rest]));
        let whole =
            joined.unwrap_or_else(|| self.node(Term::Constant(Constant::String([].into()))));
        let end =
            self.apply(self.local("the finish"), [self.function([self.node(Form::Any)], whole)]);
        let body = printed.into_iter().rfold(end, |rest, binding| self.bind(false, binding, rest));
        let names = ["the channel", "the reader", "the finish"]
            .into_iter()
            .chain(parameters.iter().map(String::as_str));
        Some(
            self.apply(
                self.standard("_format"),
                [self.function(names.map(|it| self.name(it)), body)],
            ),
        )
    }
}
