//! What is not modelled: the names of libraries that we cannot see, and `external`s.
//!
//! Such a name has whatever type its place asks for. So a definition that does not type-check from then
//! on may still be right.

use std::sync::Arc;

use crate::ocaml::core::{Binding, Group};
use crate::ocaml::core::{DataId, Expression, Foreign, Kind, Pattern, Primitive, Raises};
use crate::ocaml::syntax::Sugar;
use crate::ocaml::syntax::tree::{self, Location, Name, Path, Stub};
use crate::ocaml::typing::build::{bind, is_inert, variables_of};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Cause, Check, Fault};
use crate::ocaml::typing::library;
use crate::ocaml::typing::scope::{Meaning, Value};
use crate::ocaml::typing::types::{Declaration, Level, Ty};

impl Checker<'_> {
    /// What an unbound name may raise, if it is of something that we cannot see. In a query, the name of
    /// another library is more likely a slip.
    pub(in crate::ocaml::typing) fn unseen(&mut self, fault: Fault) -> Check<Raises> {
        match fault.cause {
            Cause::Unknown(_, Raises::Assumed(_)) if self.sets.is_some() => Err(fault),
            Cause::Unknown(_, raises) if !self.is_outcome() => {
                if let Raises::Assumed(names) = &raises {
                    self.libraries.extend(names.iter().cloned());
                }
                self.is_lenient = true;
                Ok(raises)
            }
            _ => Err(fault),
        }
    }

    /// A value or a function of something that we cannot see.
    pub(super) fn unknown_value(&mut self, path: &Path, raises: Raises, ty: &Ty) -> Expression {
        let foreign =
            Foreign { name: Some(path.to_string().into()), arity: None, raises, calls_back: true };
        self.draft.node(Kind::Unknown(foreign.into()), ty, path.at)
    }

    /// Evaluates some parts from right to left, and gives any value, as a field that is not modelled does.
    pub(super) fn unknown_after(
        &mut self,
        name: String,
        parts: Vec<Expression>,
        ty: &Ty,
        at: Location,
    ) -> Expression {
        let foreign = Foreign { name: Some(name.into()), arity: Some(0), ..Foreign::default() };
        let value = self.draft.node(Kind::Unknown(foreign.into()), ty, at);
        parts.into_iter().fold(value, |rest, mut part| {
            let Binding { variable, value } = self.draft.take(&mut part);
            bind(variable, value, rest)
        })
    }

    /// A constructor, a record or an assignment of a library, which gets some parts.
    pub(super) fn unknown_data(
        &mut self,
        path: &Path,
        raises: Raises,
        parts: &[&tree::Expression],
        expected: &Ty,
    ) -> Check<Expression> {
        self.settle_as_unknown(expected);
        let (parts, types): (Vec<_>, Vec<_>) =
            parts.iter().map(|it| self.infer(it)).collect::<Check<_>>()?;
        let ty = types
            .into_iter()
            .rfold(expected.clone(), |to, from| Ty::arrow(tree::Label::None, from, to));
        // The library may call the functions among the parts, but building raises nothing.
        let raises = if raises == Raises::Anything { Raises::Nothing } else { raises };
        let head = self.unknown_value(path, raises, &ty);
        Ok(if parts.is_empty() {
            head
        } else {
            self.draft.node(Kind::Apply(head.into(), parts), expected, path.at)
        })
    }

    /// Makes a type that of a library's values, unless it is known to be another.
    pub(super) fn settle_as_unknown(&mut self, ty: &Ty) {
        if matches!(self.types.head(ty), Ty::Variable(_)) {
            self.types.unify(ty, &self.draft.owners[DataId::UNKNOWN].plain()).ok();
        }
    }

    /// A type of a library, which prints by its own name.
    pub(super) fn unknown_type(&mut self, path: &Path, arguments: Vec<Ty>) -> Ty {
        let parameters =
            arguments.iter().map(|_| self.types.variable(Level::GENERIC, None)).collect();
        let id = self.types.declare(Declaration {
            name: path.to_string().into(),
            parameters,
            is_weak: vec![true; arguments.len()],
            manifest: Some(self.draft.owners[DataId::UNKNOWN].plain()),
            ..Declaration::default()
        });
        Ty::Named(id, arguments.into())
    }

    /// A pattern that may fit or not if `may_fail`, or if one of its parts may.
    pub(super) fn unknown_pattern(&self, parts: &[Pattern], may_fail: bool) -> Pattern {
        let may_fail = may_fail || !parts.iter().all(|part| is_inert(part, &self.draft.program));
        match Vec::from_iter(parts.iter().flat_map(variables_of)) {
            variables if variables.is_empty() && !may_fail => Pattern::Any,
            variables => Pattern::Unknown { variables, may_fail },
        }
    }

    /// Defines an `external`. One of the compiler's is the prelude's function, if that has its type.
    pub(in crate::ocaml::typing) fn external(
        &mut self,
        name: &Name,
        written: &tree::Type,
        stub: &Stub,
        at: Location,
    ) -> Check<Value> {
        let (scheme, symbol) = (self.scheme(written)?, stub.symbols.first().map_or("", |it| &**it));
        if let Some(primitive) = Primitive::named(symbol).filter(|_| at.place.is_in_prelude()) {
            return Ok(Value { scheme, meaning: Meaning::Primitive(primitive) });
        }
        let known = library::primitive(symbol)
            .into_iter()
            .flat_map(|names| names.split(' '))
            .find_map(|name| {
                let standard = Sugar(at).standard(name);
                self.with(
                    |this| &mut this.level,
                    Level::INSTANCE,
                    |this| this.expression(&standard, &scheme),
                )
                .ok()
            });
        let value = known.unwrap_or_else(|| {
            let foreign = self.foreign(name, written, stub, at);
            self.draft.node(Kind::Unknown(Arc::new(foreign)), &scheme, at)
        });
        let variable = self.draft.variable(&self.qualified(name), &scheme, at);
        let meaning = match (library::operator(name), symbol) {
            (Some(operator), "%sequand" | "%sequor" | "%apply" | "%revapply") => {
                Meaning::Operator(variable, operator)
            }
            _ => Meaning::Variable(variable),
        };
        self.draft.groups.push(Group::Single(Binding { variable, value }));
        Ok(Value { scheme, meaning })
    }

    /// The prelude says `"Any"` for a function that does not raise, and `"Output"` for one that may call
    /// back. A second string is what to call its result.
    fn foreign(&self, name: &Name, written: &tree::Type, stub: &Stub, at: Location) -> Foreign {
        let results = std::iter::successors(Some(written), |ty| match &*ty.kind {
            tree::TypeForm::Arrow(_, _, to) => Some(to),
            _ => None,
        });
        let (arity, own) = (Some(results.count() - 1), Some(self.qualified(name).into()));
        match &stub.symbols[..] {
            [kind, rest @ ..] if at.place.is_in_prelude() => Foreign {
                name: rest.first().cloned().or(own.filter(|_| !name.starts_with('_'))),
                arity,
                raises: Raises::Nothing,
                calls_back: &**kind == "Output",
            },
            _ if stub.never_raises => Foreign { name: own, arity, ..Foreign::default() },
            _ => Foreign { name: own, arity, raises: Raises::Anything, calls_back: true },
        }
    }
}
