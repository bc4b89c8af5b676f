//! The forms of expression, and those that need no file of their own.

use crate::ocaml::core::{
    self, Constant, ConstructorId, Expression, Kind, Match, Origin, Primitive,
};
use crate::ocaml::syntax::tree::{self, Form, Label, Located, Location, Path, Space, Term};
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

    fn term(&mut self, term: &Term, expected: &Ty, at: Location) -> Check<Expression> {
        let kind = match term {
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
                Kind::Lazy(Box::new(self.expression(inner, &ty)?))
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
            Term::Function(parameters, body) => {
                return self.function(parameters, body, expected, at);
            }
            Term::Cases(cases) => return self.function_of_cases(cases, expected, at),
            Term::Let(bindings, body) => return self.let_expression(bindings, body, expected, at),
            Term::Within(item, body) => return self.within(item, body, expected),
            Term::NewTypes(names, body) => {
                return self.scoped(|this| {
                    this.new_types(names);
                    this.expression(body, expected)
                });
            }
            Term::Match(subject, cases) => return self.matching(subject, cases, expected, at),
            Term::If(condition, yes, no) => {
                return self.conditional(condition, yes, no.as_ref(), expected, at);
            }
            Term::Sequence(steps) => return self.sequence(steps, expected),
            Term::Typed(inner, ty) => {
                let ty = self.annotation(ty)?;
                let inner = self.expression(inner, &ty)?;
                return self.expect(&ty, expected, at).map(|()| inner);
            }
            Term::Assert(condition) => return self.assertion(condition, expected, at),
            Term::Set(set) => return self.set(set, expected, at),
            Term::Outside(feature) => return Err(Fault::uses(at, feature)),
        };
        Ok(self.draft.node(kind, expected, at))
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
            Err(unbound) => return self.atom(path, unbound, expected),
        };
        let ty = self.types.instantiate(&scheme, self.level)?;
        let kind = match meaning {
            Meaning::Variable(variable) | Meaning::Operator(variable, _) => {
                Kind::Variable(variable)
            }
            Meaning::Primitive(primitive) => Kind::Primitive(primitive),
            // Only the trial of a functor meets this, and its code is thrown away.
            Meaning::Specified => Kind::Tuple(Vec::new()),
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

    fn assertion(
        &mut self,
        condition: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let condition = self.expression(condition, &DeclarationId::BOOL.plain())?;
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
        let exn = DeclarationId::EXN.plain();
        let failure =
            self.draft.node(Kind::Construct(ConstructorId::ASSERT_FAILURE, vec![place]), &exn, at);
        let raise = self.draft.node(
            Kind::Primitive(Primitive::Raise),
            &Ty::arrow(Label::None, exn, expected.clone()),
            at,
        );
        let fail = self.draft.node(Kind::Apply(Box::new(raise), vec![failure]), expected, at);
        if matches!(condition.kind, Kind::Construct(ConstructorId::FALSE, _)) {
            return Ok(fail);
        }
        self.expect(&DeclarationId::UNIT.plain(), expected, at)?;
        let unit = self.constant(ConstructorId::UNIT, DeclarationId::UNIT, at);
        Ok(choose(condition, unit, fail, at.place))
    }

    pub(super) fn cases(
        &mut self,
        cases: &[tree::Case],
        subject: &Ty,
        result: &Ty,
    ) -> Check<Vec<core::Case>> {
        let check = |tree::Case { pattern, guard, body }: &tree::Case| {
            self.scoped(|this| {
                let place = pattern.at.place;
                let (pattern, bound) = this.pattern(pattern, subject)?;
                this.bring_into_scope(&bound);
                let guard = guard
                    .as_ref()
                    .map(|guard| this.expression(guard, &DeclarationId::BOOL.plain()));
                Ok(core::Case {
                    pattern,
                    guard: guard.transpose()?,
                    body: this.expression(body, result)?,
                    place,
                })
            })
        };
        cases.iter().map(check).collect()
    }

    fn matching(
        &mut self,
        subject: &tree::Expression,
        cases: &[tree::Case],
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (mut on_values, mut on_exceptions) = (Vec::new(), Vec::new());
        for case in cases {
            let [values, exceptions] = split_outcomes(&case.pattern);
            for (mut alternatives, cases) in
                [(values, &mut on_values), (exceptions, &mut on_exceptions)]
            {
                let pattern = match alternatives.len() {
                    0 => continue,
                    1 => alternatives.remove(0),
                    _ => Located::new(case.pattern.at, Form::Or(alternatives)),
                };
                cases.push(tree::Case {
                    pattern: Located { at: case.pattern.at, ..pattern },
                    ..case.clone()
                });
            }
        }
        if on_values.is_empty() {
            return Err(Fault::wrong(at, "this match has no case for a value")
                .with_help("use `try … with`"));
        }
        let (mut subject, ty) = self.infer(subject)?;
        let cases = self.cases(&on_values, &ty, expected)?;
        let handlers = self.cases(&on_exceptions, &DeclarationId::EXN.plain(), expected)?;
        let first = if handlers.is_empty() { self.take_parts(&mut subject) } else { Vec::new() };
        let kind = Kind::Match(Box::new(Match { subject, cases, handlers, origin: Origin::Match }));
        Ok(first
            .into_iter()
            .rfold(self.draft.node(kind, expected, at), |rest, group| let_in(group, rest)))
    }

    /// `match a, b with` runs `a` first, unlike any other tuple. This takes out what must run
    /// before the last part that runs anything, and leaves variables in its place.
    pub(super) fn take_parts(&mut self, subject: &mut Expression) -> Vec<core::Group> {
        let Kind::Tuple(parts) = &mut subject.kind else { return Vec::new() };
        let is_idle =
            |part: &Expression| matches!(part.kind, Kind::Variable(_) | Kind::Constant(_));
        let mut running: Vec<_> = parts.iter_mut().filter(|part| !is_idle(part)).collect();
        running.pop();
        let take = |part: &mut Expression| {
            let variable =
                core::Variable { name: "_".into(), ty: part.ty.clone(), place: part.place };
            let variable = self.draft.program.variables.push(variable);
            core::Group::Single(core::Binding {
                variable,
                value: std::mem::replace(part, self.draft.mention(variable)),
            })
        };
        running.into_iter().map(take).collect()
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

/// The alternatives of a pattern that are about values, and those that are about exceptions.
pub(super) fn split_outcomes(pattern: &tree::Pattern) -> [Vec<tree::Pattern>; 2] {
    match &*pattern.kind {
        Form::Exception(inner) => [Vec::new(), vec![inner.clone()]],
        Form::Or(alternatives) => {
            let mut all = [Vec::new(), Vec::new()];
            for [values, exceptions] in alternatives.iter().map(split_outcomes) {
                all[0].extend(values);
                all[1].extend(exceptions);
            }
            all
        }
        _ => [vec![pattern.clone()], Vec::new()],
    }
}
