//! Applications. Labelled arguments go to the places of their parameters, an optional one that is
//! left out becomes `None`, and any other that is left out makes a function of it.

use std::collections::VecDeque;

use crate::ocaml::core::{ConstructorId, Expression, Kind};
use crate::ocaml::syntax::tree::{self, Label, Location, Space, Term};
use crate::ocaml::typing::build::{apply, bind, choose};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{Entry, Meaning, Operator, Value};
use crate::ocaml::typing::types::{DeclarationId, Ty};

type Argument = (Label, tree::Expression);

/// A parameter of the function, with its argument unless that is left for later.
struct Slot<T> {
    label: Label,
    ty: Ty,
    argument: Option<T>,
}

enum Source<'a> {
    Written(&'a Argument),
    /// `None`, for an optional parameter.
    Default,
}

/// The type of a function that takes these parameters, and then gives `result`.
fn taking<'a, T: 'a>(slots: impl DoubleEndedIterator<Item = &'a Slot<T>>, result: &Ty) -> Ty {
    slots.rfold(result.clone(), |to, slot| Ty::arrow(slot.label.clone(), slot.ty.clone(), to))
}

/// The type that an application has once the given arguments are in.
fn remaining<T>(slots: &[Slot<T>], result: &Ty) -> Ty {
    taking(slots.iter().filter(|slot| slot.argument.is_none()), result)
}

impl Checker<'_> {
    pub(super) fn application(
        &mut self,
        function: &tree::Expression,
        arguments: &[Argument],
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        if let (Term::Variable(path), [(Label::None, left), (Label::None, right)]) =
            (&*function.kind, arguments)
            && let Ok(Entry::Value(Value { meaning: Meaning::Operator(_, operator), .. })) =
                self.scope.find(Space::Value, path)
        {
            return self.operator(*operator, left, right, expected, at);
        }
        let (head, ty) = self.infer(function)?;
        let (slots, result) = self.assign(&ty, arguments, function.at)?;
        let mut filled = Vec::new();
        for Slot { label, ty, argument } in slots {
            let argument =
                argument.map(|source| self.argument(source, &label, &ty, at)).transpose()?;
            filled.push(Slot { label, ty, argument });
        }
        let ty = remaining(&filled, &result);
        let call = self.call(head, filled, &result, at);
        self.without_optional_parameters(call, &ty, expected, at)
    }

    fn operator(
        &mut self,
        operator: Operator,
        left: &tree::Expression,
        right: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let shortcut = match operator {
            Operator::Apply => {
                return self.application(left, &[(Label::None, right.clone())], expected, at);
            }
            Operator::Pipe => return self.pipe(left, right, expected, at),
            Operator::And => ConstructorId::FALSE,
            Operator::Or => ConstructorId::TRUE,
        };
        let bool = DeclarationId::BOOL.plain();
        let (left, right) = (self.expression(left, &bool)?, self.expression(right, &bool)?);
        self.expect(&bool, expected, at)?;
        let shortcut = self.constant(shortcut, DeclarationId::BOOL, at);
        let (yes, no) =
            if operator == Operator::And { (right, shortcut) } else { (shortcut, right) };
        Ok(choose(left, yes, no, at.place))
    }

    /// In `x |> fun r -> r.field`, the type of `x` tells which record that is.
    fn pipe(
        &mut self,
        argument: &tree::Expression,
        function: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        if matches!(*function.kind, Term::Variable(_) | Term::Apply(..)) {
            return self.application(function, &[(Label::None, argument.clone())], expected, at);
        }
        let (argument, from) = self.infer(argument)?;
        let function =
            self.expression(function, &Ty::arrow(Label::None, from, expected.clone()))?;
        Ok(self.draft.node(apply(function, vec![argument]), expected, at))
    }

    /// Whether the arguments are as many as the function needs and have no labels. OCaml then
    /// takes them in order.
    fn is_total(&self, ty: &Ty, arguments: &[Argument]) -> bool {
        let (mut ty, mut needed) = (self.types.head(ty), 0);
        while let Ty::Arrow(label, _, to) = &ty {
            needed += usize::from(!label.is_optional());
            ty = self.types.head(to);
        }
        !matches!(ty, Ty::Variable(_))
            && needed == arguments.len()
            && arguments.iter().all(|(label, _)| *label == Label::None)
    }

    /// Gives the arguments to the parameters. The type is what is left after those.
    fn assign<'t>(
        &mut self,
        function: &Ty,
        arguments: &'t [Argument],
        at: Location,
    ) -> Check<(Vec<Slot<Source<'t>>>, Ty)> {
        let is_total = self.is_total(function, arguments);
        let (mut left, mut slots, mut ty) =
            (VecDeque::from_iter(arguments), Vec::new(), function.clone());
        while let Some(&(next, argument)) = left.front().as_ref() {
            let Ty::Arrow(label, from, to) = self.types.head(&ty) else {
                let (from, to) = (self.fresh(), self.fresh());
                let from = if next.is_optional() { DeclarationId::OPTION.of(from) } else { from };
                if self.types.unify(&ty, &Ty::arrow(next.clone(), from, to)).is_ok() {
                    continue;
                }
                let ty = self.printer().ty(function);
                return Err(match next.name() {
                    _ if slots.is_empty() => {
                        Fault::wrong(at, format!("this has type {ty}, and is not a function"))
                    }
                    Some(name) => Fault::wrong(
                        argument.at,
                        format!("a function of type {ty} takes no argument `~{name}`"),
                    ),
                    None => Fault::wrong(
                        argument.at,
                        format!("this argument is one too many for a function of type {ty}"),
                    )
                    .with_help("are brackets or a `;` missing?"),
                });
            };
            let fits = |(own, _): &&Argument| {
                if is_total { !label.is_optional() } else { own.name() == label.name() }
            };
            let is_passed = label.is_optional() && left.iter().any(|(own, _)| *own == Label::None);
            let written = left.iter().position(fits).and_then(|position| left.remove(position));
            let argument = written.map(Source::Written).or(is_passed.then_some(Source::Default));
            slots.push(Slot { label, ty: (*from).clone(), argument });
            ty = (*to).clone();
        }
        Ok((slots, ty))
    }

    fn argument(
        &mut self,
        source: Source,
        parameter: &Label,
        ty: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let kind = match source {
            Source::Default => Kind::Construct(ConstructorId::NONE, Vec::new()),
            Source::Written((Label::Required(_), value)) if parameter.is_optional() => {
                let inner = self.argument_of(DeclarationId::OPTION, "argument", ty, value.at)?;
                Kind::Construct(ConstructorId::SOME, vec![self.expression(value, &inner)?])
            }
            Source::Written((_, value)) => return self.expression(value, ty),
        };
        Ok(self.draft.node(kind, ty, at))
    }

    /// Applies the function up to the first parameter that is left for later. As in OCaml, the
    /// arguments after that one then run from left to right, and wait in a closure.
    fn call(
        &mut self,
        mut function: Expression,
        mut slots: Vec<Slot<Expression>>,
        result: &Ty,
        at: Location,
    ) -> Expression {
        let gap = slots.iter().position(|slot| slot.argument.is_none()).unwrap_or(slots.len());
        let given: Vec<_> = slots.drain(..gap).filter_map(|slot| slot.argument).collect();
        let (rest, whole) = (taking(slots.iter(), result), remaining(&slots, result));
        if !given.is_empty() {
            function = self.draft.node(apply(function, given), &rest, at);
        }
        if slots.is_empty() {
            return function;
        }
        let head = self.draft.variable("_", &rest, at);
        let (parameter, mut waiting) =
            (self.draft.variable("_", &slots[0].ty, at), vec![(head, function)]);
        for slot in &mut slots {
            if let Some(argument) = &mut slot.argument {
                let variable = self.draft.variable("_", &slot.ty, at);
                waiting.push((variable, std::mem::replace(argument, self.draft.mention(variable))));
            }
        }
        slots[0].argument = Some(self.draft.mention(parameter));
        let body = self.call(self.draft.mention(head), slots, result, at);
        let closure = self.draft.node(Kind::Function(vec![parameter], Box::new(body)), &whole, at);
        waiting.into_iter().rfold(closure, |rest, (variable, value)| bind(variable, value, rest))
    }

    /// Checks the type of a function, and gives it `None` for its first optional parameters if its
    /// place expects none of them: `List.map f` takes `f : ?base:int -> int -> int`.
    pub(super) fn without_optional_parameters(
        &mut self,
        mut function: Expression,
        ty: &Ty,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (mut ty, mut defaults) = (ty.clone(), Vec::new());
        if matches!(self.types.head(expected), Ty::Arrow(Label::None, ..)) {
            while let Ty::Arrow(label @ Label::Optional(_), from, to) = self.types.head(&ty) {
                defaults.push(self.argument(Source::Default, &label, &from, at)?);
                ty = (*to).clone();
            }
        }
        self.expect(&ty, expected, at)?;
        if !defaults.is_empty() {
            function = self.draft.node(apply(function, defaults), &ty, at);
        }
        Ok(function)
    }
}
