//! The primitives, as calls of `binary.ml` and of the comparisons.

use super::state::{Comparison, Specialiser};
use crate::ocaml::core::{Primitive, VariableId};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Kind};
use crate::ocaml::sorts::SortId;
use crate::ocaml::symbols::Tag;

impl Specialiser<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        mut args: Vec<Expression>,
        result: SortId,
    ) -> Result<Expression, Error> {
        let is_immediate = self.mint.symbols.is_scalar(args[0].sort);
        self.uses.has_arithmetic |= match primitive {
            Primitive::Add | Primitive::Subtract | Primitive::Multiply | Primitive::Negate => true,
            // `min_int / -1` overflows.
            Primitive::Divide => !self.is_positive(&args[1]),
            _ => false,
        };
        let (comparison, function) = match primitive {
            Primitive::Add => (None, "add"),
            Primitive::Subtract => (None, "subtract"),
            Primitive::Multiply => (None, "multiply"),
            Primitive::Negate => (None, "negate"),
            Primitive::Divide if self.is_never_zero(&args[1]) => (None, "quotient"),
            Primitive::Modulo if self.is_never_zero(&args[1]) => (None, "remainder"),
            Primitive::Divide => (None, "divide"),
            Primitive::Modulo => (None, "modulo"),
            Primitive::Compare => (Some(Comparison::TotalOrder), "sign"),
            Primitive::NotEqual => (Some(Comparison::Equal), "is_false"),
            Primitive::Less => (Some(Comparison::Order), "is_less"),
            Primitive::LessOrEqual => (Some(Comparison::Order), "is_at_most"),
            Primitive::Greater => (Some(Comparison::Order), "is_greater"),
            Primitive::GreaterOrEqual => (Some(Comparison::Order), "is_at_least"),
            Primitive::Equal => return self.compare(Comparison::Equal, args),
            Primitive::Same if is_immediate => return self.compare(Comparison::Equal, args),
            Primitive::Same => return self.compare(Comparison::Same, args),
            Primitive::Raise => {
                return Ok(Expression::new(Kind::Raise(args.remove(0).into()), result));
            }
            Primitive::Force => {
                let force = self.dispatch(args[0].sort);
                return Ok(self.call(force, args));
            }
            Primitive::Identity => return Ok(args.remove(0)),
            Primitive::Character => return self.wrap(Tag::Char, args, result),
            Primitive::Implode => return self.wrap(Tag::String, args, result),
            Primitive::Code => return self.unwrap(Tag::Char, args.remove(0)),
            Primitive::Explode => return self.unwrap(Tag::String, args.remove(0)),
        };
        if let Some(comparison) = comparison {
            args = vec![self.compare(comparison, args)?];
        }
        self.binary(function, args, result)
    }

    /// A call of a function of `binary.ml`.
    pub(super) fn binary(
        &mut self,
        name: &'static str,
        args: Vec<Expression>,
        result: SortId,
    ) -> Result<Expression, Error> {
        let id = self.standard(&format!("Binary.{name}"));
        let code = self.lifting.named(id, self.mint.budget)?;
        self.enter(code, Default::default(), args.into_iter().map(Into::into).collect(), result)
    }

    /// The global of the prelude that has this name.
    pub(super) fn standard(&mut self, name: &str) -> VariableId {
        *self.standard.entry(name.into()).or_insert_with(|| self.mint.program.standard(name))
    }

    fn is_never_zero(&self, number: &Expression) -> bool {
        matches!(&number.kind, Kind::Construct(_, digits) if !digits.is_empty())
    }

    fn is_positive(&self, number: &Expression) -> bool {
        let (symbols, plus) = (&self.mint.symbols, self.mint.symbols.binary.plus);
        matches!(number.kind, Kind::Construct(sign, _) if symbols.tag(sign) == Some(Tag::Declared(plus)))
    }

    fn wrap(&mut self, tag: Tag, args: Vec<Expression>, sort: SortId) -> Result<Expression, Error> {
        let symbol = self.mint.tagged(tag, sort)?;
        Ok(self.construct(symbol, args))
    }

    fn unwrap(&mut self, tag: Tag, value: Expression) -> Result<Expression, Error> {
        let symbol = self.mint.tagged(tag, value.sort)?;
        let (pattern, mut inner) = self.opened(symbol);
        Ok(Expression::matching(value, vec![Case::new(pattern, inner.remove(0))]))
    }
}
