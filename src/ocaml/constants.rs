//! The value of a constant as a literal, so that later phrases need not evaluate it again.
//!
//! After `let a = 1` and `let b = a + 1`, the phrase `let c = b + 1` is evaluated as `2 + 1`. The
//! rules of a start never use these literals.

use super::core::{Constant, Expression, Kind, Place, Type, VariableId};
use super::sorts::{Sort, SortId};
use super::symbols::{Meaning, Tag};
use super::values::{Values, bytes, code};
use crate::term::TermId;

/// The most symbols of a literal. That also bounds its depth.
const LARGEST: usize = 500;

impl Values<'_> {
    /// The literal for the value of a global, unless that is large or polymorphic, or has code in it.
    pub(super) fn literal(&self, value: TermId, global: VariableId) -> Option<Expression> {
        let variable = &self.toplevel.program().variables[global];
        let is_small = self.terms.size(value) <= LARGEST;
        self.part(Some(value).filter(|_| is_small)?, variable.place)
            .filter(|it| it.ty == variable.ty)
    }

    fn part(&self, value: TermId, place: Place) -> Option<Expression> {
        let symbol = &self.symbols[self.terms.symbol(value)?];
        let parts = || {
            self.terms.args(value).iter().map(|&arg| self.part(arg, place)).collect::<Option<_>>()
        };
        let kind = match symbol.meaning {
            Meaning::Text(spelt, _) => return self.part(spelt, place),
            Meaning::Tag(Tag::Declared(id)) => Kind::Construct(id, parts()?),
            Meaning::Tag(Tag::Tuple) => Kind::Tuple(parts()?),
            Meaning::Tag(Tag::Char) => {
                Kind::Constant(Constant::Char(code(value, self.symbols, self.terms)))
            }
            Meaning::Tag(Tag::String) => {
                Kind::Constant(Constant::String(bytes(value, self.symbols, self.terms).into()))
            }
            _ => return None,
        };
        Some(Expression { kind, ty: self.type_of(symbol.sort)?, place })
    }

    fn type_of(&self, sort: SortId) -> Option<Type> {
        let all =
            |parts: &[SortId]| parts.iter().map(|&part| self.type_of(part)).collect::<Option<_>>();
        match self.symbols.sorts.get(sort) {
            Sort::Data(data, parts) => Some(Type::Data(*data, all(parts)?)),
            Sort::Tuple(parts) => Some(Type::Tuple(all(parts)?)),
            Sort::Arrow(..) => None,
        }
    }
}
