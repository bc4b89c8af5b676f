//! The forms of expression, and those that need no file of their own.

use crate::ocaml::core::{Constant, ConstructorId, Expression, Kind, Match, Origin};
use crate::ocaml::syntax::Sugar;
use crate::ocaml::syntax::tree::{self, Location, Path, Space, Term};
use crate::ocaml::typing::build::{bind, case, choose, let_in, named};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{Entry, Meaning, Value};
use crate::ocaml::typing::types::{DeclarationId, Ty};

pub(super) fn type_of_constant(constant: &Constant) -> Ty {
    match constant {
        Constant::Int(_) => DeclarationId::INT.plain(),
        Constant::Char(_) => DeclarationId::CHAR.plain(),
        Constant::String(_) => DeclarationId::STRING.plain(),
    }
}

impl Checker<'_> {
    pub(in crate::ocaml::typing) fn expression(
        &mut self,
        expression: &tree::Expression,
        expected: &Ty,
    ) -> Check<Expression> {
        self.at(expression.at, |this| this.term(&expression.kind, expected, expression.at))
    }

    /// An expression of whatever type it has.
    pub(in crate::ocaml::typing) fn infer(
        &mut self,
        expression: &tree::Expression,
    ) -> Check<(Expression, Ty)> {
        let ty = self.fresh();
        Ok((self.expression(expression, &ty)?, ty))
    }

    pub(super) fn expressions(
        &mut self,
        parts: &[tree::Expression],
        types: &[Ty],
    ) -> Check<Vec<Expression>> {
        parts.iter().zip(types).map(|(part, ty)| self.expression(part, ty)).collect()
    }

    pub(super) fn term(&mut self, term: &Term, expected: &Ty, at: Location) -> Check<Expression> {
        let kind = match term {
            Term::Constant(Constant::String(text)) if self.is_format(expected) => {
                let format = Sugar(at)
                    .format(text)
                    .ok_or_else(|| Fault::uses(at, "a format with a rare conversion"))?;
                return self.expression(&format, expected);
            }
            Term::Tag(name, argument) => {
                let (id, ty) = self.tag_in(name, argument.is_some(), expected, at)?;
                Kind::Construct(id, self.expressions(argument.as_slice(), &[ty])?)
            }
            Term::Coerced(inner, ty) => return self.coercion(inner, ty, expected, at),
            Term::Assign(record, field, value) => {
                return self.assignment(record, field, value, expected, at);
            }
            Term::Restricted(calls, condition) => {
                return self.restricted(calls, condition, expected);
            }
            Term::Constant(constant) => {
                self.expect(&type_of_constant(constant), expected, at)?;
                Kind::Constant(constant.clone())
            }
            Term::Tuple(parts) => {
                let types = self.tuple_type(parts.len(), "expression", expected, at)?;
                Kind::Tuple(self.expressions(parts, &types)?)
            }
            Term::List(items) => {
                self.scope.find(Space::Constructor, &Path::plain("::", at))?;
                let item = self.argument_of(DeclarationId::LIST, "expression", expected, at)?;
                Kind::List(
                    items.iter().map(|each| self.expression(each, &item)).collect::<Check<_>>()?,
                )
            }
            Term::Lazy(inner) => {
                let ty = self.argument_of(DeclarationId::LAZY, "expression", expected, at)?;
                let mut value = self.expression(inner, &ty)?;
                // OCaml makes `lazy x` with its value already there, but not `lazy M.(x)`.
                if let Term::Within(..) = inner.bare() {
                    let variable = self.draft.variable("value", &ty, at);
                    value = bind(variable, value, self.draft.mention(variable));
                }
                Kind::Lazy(Box::new(value))
            }
            Term::Try(body, handlers) => {
                let subject = self.expression(body, expected)?;
                let result = self.draft.variable("_", expected, at);
                let cases = vec![case(named(result), self.draft.mention(result))];
                let handlers = self.cases(handlers, &DeclarationId::EXN.plain(), expected)?;
                Kind::Match(Box::new(Match { subject, cases, handlers, origin: Origin::Try }))
            }
            Term::Variable(path) => return self.variable(path, expected, at),
            Term::Construct(path, argument) => {
                return self.construct(path, argument.as_ref(), expected, at);
            }
            Term::Record(fields, others) => return self.record(fields, others, expected, at),
            Term::Field(record, field) => return self.field(record, field, expected, at),
            Term::Apply(function, arguments) => {
                return self.application(function, arguments, expected, at);
            }
            Term::Function(..) | Term::Cases(_) | Term::NewTypes(..) | Term::Typed(..) => {
                return Ok(self.abstraction(term, expected, at)?.expression);
            }
            Term::Let(bindings, body) => return self.let_expression(bindings, body, expected, at),
            Term::Within(item, body) if let tree::Definition::Exception(written) = &*item.kind => {
                return self.with_exception(written, body, expected);
            }
            Term::Within(item, body) => return self.within(item, body, expected),
            Term::Match(subject, cases) => return self.matching(subject, cases, expected, at),
            Term::If(condition, yes, no) => {
                return self.conditional(condition, yes, no.as_ref(), expected, at);
            }
            Term::Sequence(steps) => return self.sequence(steps, expected),
            Term::Unreachable => {
                return Ok(self.failure(ConstructorId::MATCH_FAILURE, expected, at));
            }
            Term::Assert(condition) => return self.assertion(condition, expected, at),
            Term::Set(set) => return self.set(set, expected, at),
            Term::Outside(feature) => return Err(Fault::uses(at, feature)),
        };
        Ok(self.draft.node(kind, expected, at))
    }

    /// A coercion may reveal a private type, or add tags to a closed row.
    fn coercion(
        &mut self,
        inner: &tree::Expression,
        written: &tree::Type,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let ((mut value, mut ty), wanted) = (self.infer(inner)?, self.annotation(written)?);
        if let Ty::Named(id, arguments) = self.types.head(&ty)
            && let Some(hidden) = self.types[id]
                .hidden
                .as_ref()
                .filter(|_| self.types[id].is_private && !self.types.is(&wanted, id))
        {
            ty = self.types[id].fill(hidden, &arguments);
        } else if let Some(widened) = self.widened(&value, &ty, at) {
            (value, ty) = widened;
        }
        self.expect(&ty, &wanted, inner.at)?;
        self.without_optional_parameters(value, &wanted, expected, at)
    }

    fn is_format(&self, ty: &Ty) -> bool {
        matches!(self.types.head(ty), Ty::Named(id, _) if matches!(&self.types[id].modules[..], [home] if &**home == "Formats") && &*self.types[id].name == "format6")
    }

    /// The types of the parts, where a tuple must have the expected type.
    pub(super) fn tuple_type(
        &mut self,
        length: usize,
        noun: &str,
        expected: &Ty,
        at: Location,
    ) -> Check<Vec<Ty>> {
        let parts: Vec<Ty> = (0..length).map(|_| self.fresh()).collect();
        self.expect_of(noun, &Ty::Tuple(parts[..].into()), expected, at)?;
        Ok(parts)
    }

    /// The `'a`, where an `'a list` or the like must have the expected type.
    pub(super) fn argument_of(
        &mut self,
        id: DeclarationId,
        noun: &str,
        expected: &Ty,
        at: Location,
    ) -> Check<Ty> {
        let argument = self.fresh();
        self.expect_of(noun, &id.of(argument.clone()), expected, at)?;
        Ok(argument)
    }

    /// A constant constructor of a type without parameters.
    pub(super) fn constant(
        &mut self,
        constructor: ConstructorId,
        id: DeclarationId,
        at: Location,
    ) -> Expression {
        self.draft.node(Kind::Construct(constructor, Vec::new()), &id.plain(), at)
    }

    fn variable(&mut self, path: &Path, expected: &Ty, at: Location) -> Check<Expression> {
        if self.is_outcome() {
            return self.outcome_variable(path, expected);
        }
        let Value { scheme, meaning } = match self.scope.find(Space::Value, path) {
            Ok(Entry::Value(value)) => value.clone(),
            Ok(_) => unreachable!("only values are in their space"),
            Err(unbound) => {
                return match self.unseen(unbound) {
                    Ok(raises) => Ok(self.unknown_value(path, raises, expected)),
                    Err(unbound) => self.atom(path, unbound, expected),
                };
            }
        };
        let ty = self.types.instantiate(&scheme, self.level)?;
        let kind = match meaning {
            Meaning::Variable(variable) | Meaning::Operator(variable, _) => {
                Kind::Variable(variable)
            }
            Meaning::Primitive(primitive) => Kind::Primitive(primitive),
            // Only the trial of a functor meets this, and its code is thrown away.
            Meaning::Specified { .. } => Kind::Tuple(Vec::new()),
            Meaning::Result(function) => {
                let result = self.result_of(function, &ty, at);
                return self.without_optional_parameters(result, &ty, expected, at);
            }
        };
        let variable = self.draft.node(kind, &ty, at);
        self.without_optional_parameters(variable, &ty, expected, at)
    }

    fn conditional(
        &mut self,
        condition: &tree::Expression,
        yes: &tree::Expression,
        no: Option<&tree::Expression>,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let condition = self.expression(condition, &DeclarationId::BOOL.plain())?;
        let (yes, no) = match no {
            Some(no) => (self.expression(yes, expected)?, self.expression(no, expected)?),
            None => {
                let (unit, help) =
                    (DeclarationId::UNIT.plain(), "an `if` without `else` has type unit");
                let (branch, ty) = self.infer(yes)?;
                self.expect(&ty, &unit, yes.at).map_err(|fault| fault.with_help(help))?;
                self.expect(&unit, expected, at).map_err(|fault| fault.with_help(help))?;
                (branch, self.constant(ConstructorId::UNIT, DeclarationId::UNIT, at))
            }
        };
        Ok(choose(condition, yes, no, at.place))
    }

    fn sequence(&mut self, steps: &[tree::Expression], expected: &Ty) -> Check<Expression> {
        let (last, first) = steps.split_last().expect("a sequence has a step");
        let mut effects = Vec::new();
        for step in first {
            let (value, ty) = self.infer(step)?;
            effects.push((self.draft.variable("_", &ty, step.at), value));
        }
        let last = self.expression(last, expected)?;
        Ok(effects.into_iter().rfold(last, |rest, (unused, value)| bind(unused, value, rest)))
    }

    /// Raises an exception whose argument is a place in the source.
    fn failure(&mut self, exception: ConstructorId, expected: &Ty, at: Location) -> Expression {
        let file = self.draft.program.sources[at.place.source].as_bytes().into();
        let place = [
            Constant::String(file),
            Constant::Int(at.place.line.into()),
            Constant::Int(at.place.column.into()),
        ];
        let place_type = Ty::Tuple(place.iter().map(type_of_constant).collect());
        let place = place.map(|part| {
            self.draft.node(Kind::Constant(part.clone()), &type_of_constant(&part), at)
        });
        let place = self.draft.node(Kind::Tuple(place.into()), &place_type, at);
        self.raising(exception, vec![place], expected, at)
    }

    fn assertion(
        &mut self,
        condition: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let condition = self.expression(condition, &DeclarationId::BOOL.plain())?;
        let fail = self.failure(ConstructorId::ASSERT_FAILURE, expected, at);
        if matches!(condition.kind, Kind::Construct(ConstructorId::FALSE, _)) {
            return Ok(fail);
        }
        self.expect(&DeclarationId::UNIT.plain(), expected, at)?;
        let unit = self.constant(ConstructorId::UNIT, DeclarationId::UNIT, at);
        Ok(choose(condition, unit, fail, at.place))
    }

    /// `let open M in body`, or `let module`. What the module defines becomes local definitions.
    fn within(
        &mut self,
        item: &tree::Item,
        body: &tree::Expression,
        expected: &Ty,
    ) -> Check<Expression> {
        let (groups, applications) = (self.draft.groups.len(), self.applications.len());
        let first_new = self.types.declarations.next_id();
        let result = self.scoped(|this| {
            this.local_item(item)?;
            let body = this.beneath(this.draft.groups.len() - groups, |this| {
                this.expression(body, expected)
            })?;
            // A type such as `F(X).t` in the body may have added more.
            Ok(this.draft.groups.drain(groups..).rfold(body, |rest, group| let_in(group, rest)))
        });
        self.draft.groups.truncate(groups);
        self.applications.truncate(applications);
        self.expand_from(first_new);
        result
    }
}
