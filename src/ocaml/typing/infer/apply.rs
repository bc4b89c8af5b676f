//! Applications. Labelled arguments go to the places of their parameters, an optional one that is
//! left out becomes `None`, and any other that is left out makes a function of it.

use std::collections::VecDeque;

use crate::ocaml::core::{ConstructorId, Expression, Kind};
use crate::ocaml::syntax::tree::{self, Definition, Label, Location, Space, Term};
use crate::ocaml::typing::build::{apply, bind, choose};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{Entry, Meaning, Operator, Value};
use crate::ocaml::typing::types::{DeclarationId, Ty};

/// The name of a variable that holds an operand in a closure. It is not `_`, because `is_value`
/// ignores what is bound to `_`.
const HELD: &str = "held";

type Argument = (Label, tree::Expression);

/// A parameter of the function, with its argument unless that is left for later.
struct Slot<T> {
    label: Label,
    ty: Ty,
    argument: Option<T>,
}

/// Whether OCaml finds the type of the expression before it looks at that of its place.
fn is_inferred(expression: &tree::Expression) -> bool {
    match &*expression.kind {
        Term::Variable(_) | Term::Apply(..) | Term::Field(..) | Term::Typed(..) => true,
        Term::Sequence(steps) => steps.last().is_some_and(is_inferred),
        Term::Within(item, body) => matches!(*item.kind, Definition::Open(_)) && is_inferred(body),
        Term::If(_, yes, Some(no)) => is_inferred(yes) && is_inferred(no),
        _ => false,
    }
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
        let (mut head, ty) = self.infer(function)?;
        let operator = self.operator(function, arguments);
        match (operator, arguments) {
            (Some(Operator::Apply), [(_, function), argument]) => {
                return self.application(function, std::slice::from_ref(argument), expected, at);
            }
            (Some(Operator::Pipe), [argument, (_, function)]) if is_inferred(function) => {
                return self.application(function, std::slice::from_ref(argument), expected, at);
            }
            _ => {}
        }
        let (slots, result) = self.assign(&ty, arguments, function.at)?;
        let mut filled = Vec::new();
        for Slot { label, ty, argument } in slots {
            let argument =
                argument.map(|source| self.argument(source, &label, &ty, at)).transpose()?;
            filled.push(Slot { label, ty, argument });
        }
        let ty = remaining(&filled, &result);
        if let Some(operator) = operator {
            let mut operands =
                filled.drain(..2).filter_map(|slot| slot.argument).collect::<Vec<_>>();
            let (right, left) = (operands.remove(1), operands.remove(0));
            head = self.expand(operator, [left, right], &taking(filled.iter(), &result), at);
        }
        let call = self.call(head, filled, &result, at);
        self.without_optional_parameters(call, &ty, expected, at)
    }

    /// The operator that a function is, if it is written with both its operands.
    fn operator(&self, function: &tree::Expression, arguments: &[Argument]) -> Option<Operator> {
        let (Term::Variable(path), [(Label::None, _), (Label::None, _), ..]) =
            (function.bare(), arguments)
        else {
            return None;
        };
        match self.scope.find(Space::Value, path) {
            Ok(Entry::Value(Value { meaning: Meaning::Operator(_, operator), .. })) => {
                Some(*operator)
            }
            _ => None,
        }
    }

    /// An operator in place. `&&` and `||` may not run their right operand, and `|>` runs it last.
    fn expand(
        &mut self,
        operator: Operator,
        [left, right]: [Expression; 2],
        ty: &Ty,
        at: Location,
    ) -> Expression {
        let mut constant = |id| self.constant(id, DeclarationId::BOOL, at);
        match operator {
            Operator::And => choose(left, right, constant(ConstructorId::FALSE), at.place),
            Operator::Or => choose(left, constant(ConstructorId::TRUE), right, at.place),
            Operator::Apply => self.draft.node(apply(left, vec![right]), ty, at),
            Operator::Pipe => self.draft.node(apply(right, vec![left]), ty, at),
        }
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
    /// arguments after that one then run from left to right, and wait in a closure. If those before
    /// it are all optional, they do not run yet, and neither is the function applied to them.
    fn call(
        &mut self,
        mut function: Expression,
        mut slots: Vec<Slot<Expression>>,
        result: &Ty,
        at: Location,
    ) -> Expression {
        let mut gap = slots.iter().position(|slot| slot.argument.is_none()).unwrap_or(slots.len());
        if gap == slots.len() || slots[..gap].iter().any(|slot| !slot.label.is_optional()) {
            let given: Vec<_> = slots.drain(..gap).filter_map(|slot| slot.argument).collect();
            if !given.is_empty() {
                function =
                    self.draft.node(apply(function, given), &taking(slots.iter(), result), at);
            }
            gap = 0;
        }
        if slots.is_empty() {
            return function;
        }
        let whole = remaining(&slots, result);
        let head = self.draft.variable(HELD, &taking(slots.iter(), result), at);
        let parameter = self.draft.variable("_", &slots[gap].ty, at);
        let mut waiting: Vec<_> = vec![(head, function)];
        for slot in &mut slots[gap..] {
            if let Some(argument) = &mut slot.argument {
                let variable = self.draft.variable(HELD, &slot.ty, at);
                waiting.push((variable, std::mem::replace(argument, self.draft.mention(variable))));
            }
        }
        slots[gap].argument = Some(self.draft.mention(parameter));
        let body = self.call(self.draft.mention(head), slots, result, at);
        let closure = self.draft.node(Kind::Function(vec![parameter], Box::new(body)), &whole, at);
        waiting.into_iter().rfold(closure, |rest, (variable, value)| bind(variable, value, rest))
    }

    /// Checks the type of a function, and leaves out its first optional parameters if its place
    /// expects none of them: `List.map f` takes `f : ?base:int -> int -> int`. The function is
    /// applied to `None` for those only when its next argument comes.
    pub(super) fn without_optional_parameters(
        &mut self,
        function: Expression,
        ty: &Ty,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (mut ty, mut slots) = (ty.clone(), Vec::new());
        if matches!(self.types.head(expected), Ty::Arrow(Label::None, ..)) {
            while let Ty::Arrow(label @ Label::Optional(_), from, to) = self.types.head(&ty) {
                let argument = Some(self.argument(Source::Default, &label, &from, at)?);
                slots.push(Slot { label, ty: (*from).clone(), argument });
                ty = (*to).clone();
            }
        }
        self.expect(&ty, expected, at)?;
        Ok(match self.types.head(&ty) {
            Ty::Arrow(label, from, to) if !slots.is_empty() => {
                slots.push(Slot { label, ty: (*from).clone(), argument: None });
                self.call(function, slots, &to, at)
            }
            _ => function,
        })
    }
}
