//! Small pieces of core language that sugar turns into, and simple questions about them.

use crate::ocaml::core::*;

pub(super) fn named(variable: VariableId) -> Pattern {
    Pattern::Bind(variable, Box::new(Pattern::Any))
}

/// The variable, if the pattern is nothing more.
pub(super) fn as_variable(pattern: &Pattern) -> Option<VariableId> {
    match pattern {
        Pattern::Bind(variable, inner) if matches!(**inner, Pattern::Any) => Some(*variable),
        _ => None,
    }
}

pub(super) fn variables_of(pattern: &Pattern) -> Vec<VariableId> {
    match pattern {
        Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) => Vec::new(),
        Pattern::Bind(variable, inner) => [variables_of(inner), vec![*variable]].concat(),
        Pattern::Construct(_, parts) | Pattern::Tuple(parts) => {
            parts.iter().flat_map(variables_of).collect()
        }
        Pattern::Or(alternatives) => variables_of(&alternatives[0]),
        Pattern::Lazy(inner) => variables_of(inner),
        Pattern::Unknown { variables, .. } => variables.clone(),
    }
}

pub(super) fn case(pattern: Pattern, body: Expression) -> Case {
    Case { pattern, guard: None, place: body.place, body }
}

/// `let … in body`
pub(super) fn let_in(group: Group, body: Expression) -> Expression {
    let (ty, place) = (body.ty.clone(), body.place);
    Expression { kind: Kind::Let(Box::new(group), Box::new(body)), ty, place }
}

/// `let variable = value in body`
pub(super) fn bind(variable: VariableId, value: Expression, body: Expression) -> Expression {
    let_in(Group::Single(Binding { variable, value }), body)
}

/// A match with at least one case and no handler.
pub(super) fn select(
    subject: Expression,
    cases: Vec<Case>,
    origin: Origin,
    place: Place,
) -> Expression {
    let ty = cases[0].body.ty.clone();
    Expression {
        kind: Kind::Match(Box::new(Match { subject, cases, handlers: Vec::new(), origin })),
        ty,
        place,
    }
}

/// `match subject with pattern -> body`
pub(super) fn destructure(
    subject: Expression,
    pattern: Pattern,
    body: Expression,
    place: Place,
) -> Expression {
    select(subject, vec![case(pattern, body)], Origin::Binding, place)
}

/// `if condition then yes else no`
pub(super) fn choose(
    condition: Expression,
    yes: Expression,
    no: Expression,
    place: Place,
) -> Expression {
    let when = |constructor, body| case(Pattern::Construct(constructor, Vec::new()), body);
    select(
        condition,
        vec![when(ConstructorId::TRUE, yes), when(ConstructorId::FALSE, no)],
        Origin::Condition,
        place,
    )
}

/// `match subject with cases | exception handlers`, with at least one case.
pub(super) fn attempt(subject: Expression, cases: Vec<Case>, handlers: Vec<Case>) -> Expression {
    let (ty, place) = (cases[0].body.ty.clone(), subject.place);
    Expression {
        kind: Kind::Match(Box::new(Match { subject, cases, handlers, origin: Origin::Binding })),
        ty,
        place,
    }
}

/// `(f a) b` is `f a b`, and runs in the same order.
pub(super) fn apply(function: Expression, arguments: Vec<Expression>) -> Kind {
    match function.kind {
        Kind::Apply(inner, mut first) => {
            first.extend(arguments);
            Kind::Apply(inner, first)
        }
        _ => Kind::Apply(Box::new(function), arguments),
    }
}

/// The pattern with each variable renamed, or else made `_`.
pub(super) fn rename(
    pattern: &Pattern,
    name: &impl Fn(VariableId) -> Option<VariableId>,
) -> Pattern {
    let all = |parts: &[Pattern]| parts.iter().map(|part| rename(part, name)).collect();
    match pattern {
        Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) => pattern.clone(),
        Pattern::Bind(variable, inner) => match name(*variable) {
            Some(variable) => Pattern::Bind(variable, Box::new(rename(inner, name))),
            None => rename(inner, name),
        },
        Pattern::Construct(constructor, parts) => Pattern::Construct(*constructor, all(parts)),
        Pattern::Tuple(parts) => Pattern::Tuple(all(parts)),
        Pattern::Or(alternatives) => Pattern::Or(all(alternatives)),
        Pattern::Lazy(inner) => Pattern::Lazy(Box::new(rename(inner, name))),
        Pattern::Unknown { variables, may_fail } => Pattern::Unknown {
            variables: variables.iter().filter_map(|&it| name(it)).collect(),
            may_fail: *may_fail,
        },
    }
}

/// Whether matching the pattern can neither fail nor run anything, so that it may wait.
pub(super) fn is_inert(pattern: &Pattern, program: &Program) -> bool {
    let all = |parts: &[Pattern]| parts.iter().all(|part| is_inert(part, program));
    match pattern {
        Pattern::Any => true,
        Pattern::Unknown { may_fail, .. } => !may_fail,
        Pattern::Constant(_) | Pattern::Range(..) | Pattern::Or(_) | Pattern::Lazy(_) => false,
        Pattern::Bind(_, inner) => is_inert(inner, program),
        Pattern::Tuple(parts) => all(parts),
        Pattern::Construct(constructor, parts) => {
            let data = program.constructors.get(*constructor).map(|own| &program.data[own.data]);
            data.is_some_and(|data| data.constructors().len() == 1 && !data.is_tag()) && all(parts)
        }
    }
}

/// Whether OCaml counts the expression as a value, whose type may be generalised in full.
pub(super) fn is_value(expression: &Expression, program: &Program) -> bool {
    let passes = |expression: &Expression| is_value(expression, program);
    match &expression.kind {
        Kind::Variable(_)
        | Kind::Primitive(_)
        | Kind::Constant(_)
        | Kind::Function(..)
        | Kind::Unknown(_) => true,
        Kind::Construct(id, _)
            if program.constructors.get(*id).is_some_and(|it| it.is_mutable.contains(&true)) =>
        {
            false
        }
        Kind::Construct(_, parts) | Kind::Tuple(parts) | Kind::List(parts) => {
            parts.iter().all(passes)
        }
        Kind::Apply(function, arguments) => {
            matches!((&function.kind, &arguments[..]), (Kind::Primitive(Primitive::Raise), [raised]) if passes(raised))
        }
        Kind::Let(group, body) => {
            let is_unused = |binding: &Binding| &*program.variables[binding.variable].name == "_";
            group.bindings().iter().all(|binding| is_unused(binding) || passes(&binding.value))
                && passes(body)
        }
        Kind::Match(matching) => {
            (matching.origin == Origin::Condition || passes(&matching.subject))
                && matching.handlers.is_empty()
                && matching
                    .cases
                    .iter()
                    .all(|case| case.guard.iter().all(passes) && passes(&case.body))
        }
        Kind::Lazy(inner) => passes(inner),
        Kind::Set(_) => false,
    }
}
