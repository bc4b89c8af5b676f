//! Functions. `fun x -> fun (a, b) -> e` becomes one function of two parameters.

use crate::ocaml::core::{ConstructorId, Expression, Kind, Origin, Pattern, Place, VariableId};
use crate::ocaml::syntax::tree::{self, Label, Location, Parameter};
use crate::ocaml::typing::build::{as_variable, case, destructure, is_inert, named, select};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::Check;
use crate::ocaml::typing::types::{DeclarationId, Ty};

/// A parameter, with the match that takes it apart, if it needs one.
struct Opening {
    variable: VariableId,
    matched: Option<(Expression, Pattern, Place)>,
}

impl Checker<'_> {
    /// The parameter and the result, where a function must have the expected type.
    fn arrow_type(&mut self, label: &Label, expected: &Ty, at: Location) -> Check<(Ty, Ty)> {
        let (from, to) = (self.fresh(), self.fresh());
        let from = if label.is_optional() { DeclarationId::OPTION.of(from) } else { from };
        self.expect_of(
            "function",
            &Ty::arrow(label.clone(), from.clone(), to.clone()),
            expected,
            at,
        )?;
        Ok((from, to))
    }

    pub(super) fn function_of_cases(
        &mut self,
        cases: &[tree::Case],
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (from, to) = self.arrow_type(&Label::None, expected, at)?;
        let parameter = self.draft.variable("_", &from, at);
        let body = select(
            self.draft.mention(parameter),
            self.cases(cases, &from, &to)?,
            Origin::Match,
            at.place,
        );
        Ok(self.draft.node(Kind::Function(vec![parameter], Box::new(body)), expected, at))
    }

    pub(super) fn function(
        &mut self,
        parameters: &[Parameter],
        body: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let Some((first, rest)) = parameters.split_first() else {
            return self.expression(body, expected);
        };
        let (from, to) = self.arrow_type(&first.label, expected, at)?;
        let (Opening { variable, matched }, inner) = self.scoped(|this| {
            let opening = this.parameter(first, &from, at)?;
            Check::Ok((
                opening,
                this.function(rest, body, &to, rest.first().map_or(at, |next| next.pattern.at))?,
            ))
        })?;
        // A pattern that may fail is matched as soon as its argument comes.
        let can_wait =
            matched.as_ref().is_none_or(|(_, pattern, _)| is_inert(pattern, &self.draft.program));
        let (mut variables, mut body) = match inner.kind {
            Kind::Function(variables, body) if can_wait => (variables, *body),
            _ => (Vec::new(), inner),
        };
        variables.insert(0, variable);
        if let Some((subject, pattern, place)) = matched {
            body = destructure(subject, pattern, body, place);
        }
        Ok(self.draft.node(Kind::Function(variables, Box::new(body)), expected, at))
    }

    /// Types a parameter, and brings its variables into scope.
    fn parameter(&mut self, parameter: &Parameter, ty: &Ty, at: Location) -> Check<Opening> {
        let inner = match parameter.default {
            Some(_) => {
                self.argument_of(DeclarationId::OPTION, "parameter", ty, parameter.pattern.at)?
            }
            None => ty.clone(),
        };
        let (pattern, bound) = self.pattern(&parameter.pattern, &inner)?;
        let default = parameter
            .default
            .as_ref()
            .map(|default| self.expression(default, &inner))
            .transpose()?;
        self.bring_into_scope(&bound);
        if let (Some(variable), None) = (as_variable(&pattern), &default) {
            return Ok(Opening { variable, matched: None });
        }
        let variable = self.draft.variable("_", ty, at);
        let mut subject = self.draft.mention(variable);
        if let Some(default) = default {
            let given = self.draft.variable("_", &inner, at);
            let some = case(
                Pattern::Construct(ConstructorId::SOME, vec![named(given)]),
                self.draft.mention(given),
            );
            let none = case(Pattern::Construct(ConstructorId::NONE, Vec::new()), default);
            subject = select(subject, vec![some, none], Origin::Binding, at.place);
        } else if bound.is_empty() && is_inert(&pattern, &self.draft.program) {
            return Ok(Opening { variable, matched: None });
        }
        Ok(Opening { variable, matched: Some((subject, pattern, at.place)) })
    }
}
