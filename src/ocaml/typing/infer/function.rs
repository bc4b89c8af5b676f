//! Functions. `fun x -> fun (a, b) -> e` becomes one function of two parameters.
//!
//! The default of an optional parameter waits for the parameters that are written after it, up to
//! and including the first whose pattern is not plain. It runs before that pattern is matched.

use super::binding::has_constructor;
use crate::ocaml::core::{ConstructorId, Expression, Kind, Origin, Pattern, Place, VariableId};
use crate::ocaml::syntax::tree::{self, Form, Label, Location, Parameter, Term};
use crate::ocaml::typing::build::{as_variable, case, destructure, is_inert, named, select};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::Check;
use crate::ocaml::typing::types::{DeclarationId, Ty};

/// An expression, which may be written as a function.
pub(super) struct Abstraction {
    pub(super) expression: Expression,
    /// A default just before this function runs only after this many of its parameters have come.
    awaited: usize,
}

/// A parameter, with the match that takes it apart, if it needs one.
struct Opening {
    variable: VariableId,
    matched: Option<(Expression, Pattern, Place)>,
    /// Whether an earlier default goes on to wait for the next parameter.
    is_passed: bool,
}

/// Whether a pattern that cannot fail is made only of names, tuples and constants such as `()`.
/// OCaml reads `(x : t)` as an alias, which is none of those.
fn is_plain(pattern: &tree::Pattern) -> bool {
    match &*pattern.kind {
        Form::Any | Form::Variable(_) | Form::Construct(_, None) => true,
        Form::Tuple(parts) => parts.iter().all(is_plain),
        Form::Typed(inner, _) => {
            !matches!(*inner.bare().kind, Form::Variable(_)) && is_plain(inner)
        }
        Form::Within(_, inner) => is_plain(inner),
        _ => false,
    }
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

    /// Types an expression, through the annotations that do not keep two functions apart.
    pub(super) fn abstraction(
        &mut self,
        term: &Term,
        expected: &Ty,
        at: Location,
    ) -> Check<Abstraction> {
        match term {
            Term::Function(parameters, body) => self.function(parameters, body, expected, at),
            Term::Cases(cases) => self.function_of_cases(cases, expected, at),
            Term::NewTypes(names, body) => self.scoped(|this| {
                this.new_types(names);
                this.body(body, expected)
            }),
            Term::Typed(inner, ty) => {
                let ty = self.annotation(ty)?;
                let Abstraction { expression, awaited } = self.body(inner, &ty)?;
                let expression = self.without_optional_parameters(expression, &ty, expected, at)?;
                Ok(Abstraction { expression, awaited })
            }
            _ => Ok(Abstraction { expression: self.term(term, expected, at)?, awaited: 0 }),
        }
    }

    fn body(&mut self, body: &tree::Expression, expected: &Ty) -> Check<Abstraction> {
        self.at(body.at, |this| this.abstraction(&body.kind, expected, body.at))
    }

    fn function_of_cases(
        &mut self,
        cases: &[tree::Case],
        expected: &Ty,
        at: Location,
    ) -> Check<Abstraction> {
        if let [tree::Case { pattern, guard: None, body }] = cases
            && matches!(body.bare(), Term::Function(..) | Term::Cases(_))
        {
            let (label, pattern) = (Label::None, pattern.clone());
            return self.function(
                &[Parameter { at, label, pattern, default: None }],
                body,
                expected,
                at,
            );
        }
        let (from, to) = self.arrow_type(&Label::None, expected, at)?;
        let parameter = self.draft.variable("_", &from, at);
        let cases = self.cases(cases, &from, &to)?;
        let body = select(self.draft.mention(parameter), cases, Origin::Match, at.place);
        let function = Kind::Function(vec![parameter], Box::new(body));
        Ok(Abstraction { expression: self.draft.node(function, expected, at), awaited: 1 })
    }

    fn function(
        &mut self,
        parameters: &[Parameter],
        body: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Abstraction> {
        let Some((first, rest)) = parameters.split_first() else {
            return self.body(body, expected);
        };
        let (from, to) = self.arrow_type(&first.label, expected, at)?;
        let (Opening { variable, matched, is_passed }, inner) = self.scoped(|this| {
            let opening = this.parameter(first, &from, at)?;
            let next = rest.first().map_or(at, |next| next.at);
            Check::Ok((opening, this.function(rest, body, &to, next)?))
        })?;
        let awaited = if is_passed { inner.awaited } else { 0 };
        // A pattern that may fail is matched as soon as its argument comes.
        let joined = match &matched {
            _ if first.default.is_some() => awaited,
            Some((_, pattern, _)) if !is_inert(pattern, &self.draft.program) => 0,
            _ => usize::MAX,
        };
        let (mut variables, mut body) = self.take_parameters(inner.expression, joined, at);
        variables.insert(0, variable);
        if let Some((subject, pattern, place)) = matched {
            body = destructure(subject, pattern, body, place);
        }
        let expression = self.draft.node(Kind::Function(variables, Box::new(body)), expected, at);
        Ok(Abstraction { expression, awaited: awaited + 1 })
    }

    /// Up to `most` parameters of a function, and what it gives for them.
    fn take_parameters(
        &mut self,
        function: Expression,
        most: usize,
        at: Location,
    ) -> (Vec<VariableId>, Expression) {
        let (mut variables, body) = match function.kind {
            Kind::Function(variables, body) if most > 0 => (variables, body),
            _ => return (Vec::new(), function),
        };
        if variables.len() <= most {
            return (variables, *body);
        }
        let (later, mut ty) = (variables.split_off(most), self.draft.type_of(&function.ty).clone());
        for _ in 0..most {
            if let Ty::Arrow(_, _, to) = self.types.head(&ty) {
                ty = (*to).clone();
            }
        }
        (variables, self.draft.node(Kind::Function(later, body), &ty, at))
    }

    /// Types a parameter, and brings its variables into scope.
    fn parameter(&mut self, parameter: &Parameter, ty: &Ty, at: Location) -> Check<Opening> {
        let Some(default) = &parameter.default else {
            let (pattern, bound) = self.pattern(&parameter.pattern, ty)?;
            self.bring_into_scope(&bound);
            let is_passed = is_plain(&parameter.pattern) && is_inert(&pattern, &self.draft.program);
            if let Some(variable) = as_variable(&pattern) {
                return Ok(Opening { variable, matched: None, is_passed });
            }
            let variable = self.draft.variable("_", ty, at);
            let is_needed = !bound.is_empty() || !is_inert(&pattern, &self.draft.program);
            let matched = is_needed.then(|| (self.draft.mention(variable), pattern, at.place));
            return Ok(Opening { variable, matched, is_passed });
        };
        let inner = self.argument_of(DeclarationId::OPTION, "parameter", ty, parameter.at)?;
        let (pattern, bound) = self.pattern(&parameter.pattern, &inner)?;
        let default = self.expression(default, &inner)?;
        self.bring_into_scope(&bound);
        let (variable, given) =
            (self.draft.variable("_", ty, at), self.draft.variable("_", &inner, at));
        let some = Pattern::Construct(ConstructorId::SOME, vec![named(given)]);
        let none = Pattern::Construct(ConstructorId::NONE, Vec::new());
        let cases = vec![case(some, self.draft.mention(given)), case(none, default)];
        let mut subject = select(self.draft.mention(variable), cases, Origin::Binding, at.place);
        // OCaml reads a default as a `let`, which a constructor in its pattern makes a match.
        let is_passed = !has_constructor(&parameter.pattern);
        let place = if is_passed { parameter.pattern.bare().at.place } else { at.place };
        if is_passed {
            self.match_early(&pattern, &mut subject, place);
        }
        Ok(Opening { variable, matched: Some((subject, pattern, place)), is_passed })
    }
}
