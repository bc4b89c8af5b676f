//! `let`, local and global. This is where types are generalised.

use super::pattern::bound_twice;
use crate::ocaml::core::{Binding, ConstructorId, Expression, Group, Kind, Pattern, Place};
use crate::ocaml::syntax::tree::{
    self, Bindings, Definition, Form, Label, Location, ModuleForm, Name, Space, Term, TypeForm,
};
use crate::ocaml::typing::build::{
    as_variable, destructure, is_inert, is_value, let_in, rename, variables_of,
};
use crate::ocaml::typing::checker::{Bound, Checker};
use crate::ocaml::typing::fault::{Cause, Check, Fault};
use crate::ocaml::typing::scope::Entry;
use crate::ocaml::typing::types::{DeclarationId, Level, Ty};

/// A binding that is not recursive, typed and generalised.
struct Typed {
    pattern: Pattern,
    value: Expression,
    ty: Ty,
    bound: Vec<Bound>,
}

/// The type of an annotated binding, and the variables that it must be polymorphic in.
struct Promise {
    ty: Ty,
    variables: Vec<Ty>,
    /// The names of those variables, if they are written as types.
    types: Vec<Name>,
}

/// One of the things that a local `let` does before its body.
enum Step {
    Define(Group),
    Destructure(Expression, Pattern, Place),
}

impl Checker<'_> {
    pub(super) fn let_expression(
        &mut self,
        bindings: &Bindings,
        body: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        check_distinct(&bindings.bindings)?;
        let (mut steps, mut bound) = (Vec::new(), Vec::new());
        if bindings.is_recursive {
            let groups;
            (groups, bound) = self.recursive(&bindings.bindings)?;
            steps.extend(groups.into_iter().map(Step::Define));
        } else {
            for binding in &bindings.bindings {
                let typed = self.binding(binding)?;
                bound.extend(typed.bound.iter().cloned());
                // OCaml reads a lone binding with a constructor in its pattern as a match.
                let is_lone = bindings.bindings.len() == 1 && !bindings.has_attributes;
                let Typed { pattern, mut value, .. } = typed;
                if is_lone && has_constructor(&binding.pattern) {
                    let is_in_parts = matches!(binding.value.bare(), Term::Tuple(_));
                    let first = if is_in_parts { self.take_parts(&mut value) } else { Vec::new() };
                    self.local_step(first, pattern, value, at, &mut steps)?;
                } else {
                    self.local_steps(pattern, value, binding.pattern.bare().at, &mut steps)?;
                }
            }
        }
        let body = self.beneath(steps.len().saturating_sub(1), |this| {
            this.scoped(|this| {
                this.bring_into_scope(&bound);
                this.expression(body, expected)
            })
        })?;
        Ok(steps.into_iter().rfold(body, |rest, step| match step {
            Step::Define(group) => let_in(group, rest),
            Step::Destructure(value, pattern, place) => destructure(value, pattern, rest, place),
        }))
    }

    /// The steps that bind a pattern to a value, in the order in which OCaml runs its parts.
    fn local_steps(
        &mut self,
        pattern: Pattern,
        mut value: Expression,
        at: Location,
        steps: &mut Vec<Step>,
    ) -> Check<()> {
        match (pattern, &mut value.kind) {
            // `let (p, q) = (a, b)` matches `b` with `q` before it runs `a`.
            (Pattern::Tuple(patterns), Kind::Tuple(values)) => {
                let mut pairs = patterns.into_iter().zip(values.drain(..)).rev();
                pairs.try_for_each(|(pattern, value)| self.local_steps(pattern, value, at, steps))
            }
            (pattern, _) => {
                self.match_early(&pattern, &mut value, at.place);
                self.local_step(Vec::new(), pattern, value, at, steps)
            }
        }
    }

    /// Binds a pattern to a value whose parts are defined `first`.
    fn local_step(
        &mut self,
        first: Vec<Group>,
        pattern: Pattern,
        value: Expression,
        at: Location,
        steps: &mut Vec<Step>,
    ) -> Check<()> {
        if self.types.is_polymorphic(self.draft.type_of(&value.ty))?
            || as_variable(&pattern).is_some()
        {
            let value = first.into_iter().rfold(value, |rest, group| let_in(group, rest));
            steps.extend(self.groups(&pattern, value, at)?.into_iter().map(Step::Define));
        } else {
            steps.extend(first.into_iter().map(Step::Define));
            steps.push(Step::Destructure(value, pattern, at.place));
        }
        Ok(())
    }

    /// Adds the definitions of a global `let` to the draft. A value without a name is bound to `_`.
    pub(in crate::ocaml::typing) fn define(
        &mut self,
        bindings: &[tree::Binding],
        is_recursive: bool,
    ) -> Check<Vec<Bound>> {
        check_distinct(bindings)?;
        let (mut groups, mut bound) =
            if is_recursive { self.recursive(bindings)? } else { Default::default() };
        for binding in bindings.iter().filter(|_| !is_recursive) {
            let Typed { pattern, mut value, ty, bound: own } = self.binding(binding)?;
            bound.extend(own);
            let at = binding.pattern.bare().at;
            self.match_early(&pattern, &mut value, at.place);
            groups.extend(self.groups(&pattern, value, at)?);
            if let Some(group) = groups.last().filter(|_| matches!(pattern, Pattern::Any)) {
                bound.push(Bound { name: "_".into(), variable: group.bindings()[0].variable, ty });
            }
        }
        for Bound { name, variable, .. } in bound.iter().filter(|bound| &*bound.name != "_") {
            self.draft.program.variables[*variable].name = self.qualified(name).into();
        }
        self.draft.groups.extend(groups);
        Ok(bound)
    }

    /// A binding as definitions of one variable each, for only those can be global or polymorphic.
    /// `let (a, b) = e` is `let _ = e`, then `let a = match _ with (a, _) -> a`, and so on.
    fn groups(&mut self, pattern: &Pattern, value: Expression, at: Location) -> Check<Vec<Group>> {
        let define = |variable, value| Group::Single(Binding { variable, value });
        if let Some(variable) = as_variable(pattern) {
            return Ok(vec![define(variable, value)]);
        }
        let ty = self.draft.type_of(&value.ty).clone();
        let whole = self.draft.variable("_", &ty, at);
        let mut groups = vec![define(whole, value)];
        if !is_inert(pattern, &self.draft.program) {
            let unit = self.constant(ConstructorId::UNIT, DeclarationId::UNIT, at);
            let check =
                destructure(self.draft.mention(whole), rename(pattern, &|_| None), unit, at.place);
            groups.push(define(self.draft.variable("_", &DeclarationId::UNIT.plain(), at), check));
        }
        for variable in variables_of(pattern) {
            // Each definition is polymorphic in variables of its own.
            let own = self.draft.type_of(&self.draft.program.variables[variable].ty).clone();
            let Ty::Arrow(_, ty, own) =
                self.types.instantiate(&Ty::arrow(Label::None, ty.clone(), own), Level::GENERIC)?
            else {
                unreachable!("an instance of an arrow is an arrow")
            };
            self.draft.program.variables[variable].ty = self.draft.ticket(&own, at);
            let (subject, part) = (
                self.draft.node(Kind::Variable(whole), &ty, at),
                self.draft.variable("_", &own, at),
            );
            let pattern = rename(pattern, &|other| (other == variable).then_some(part));
            groups.push(define(
                variable,
                destructure(subject, pattern, self.draft.mention(part), at.place),
            ));
        }
        Ok(groups)
    }

    fn promise(&mut self, annotation: Option<&tree::Type>) -> Check<Promise> {
        let (mut variables, mut types) = (Vec::new(), Vec::new());
        let ty = match annotation.map(|annotation| (annotation, &*annotation.kind)) {
            None => self.fresh(),
            Some((_, TypeForm::Polymorphic { names, are_types: true, body })) => {
                self.scoped(|this| {
                    (variables, types) = (this.new_types(names), names.clone());
                    this.annotation(body)
                })?
            }
            Some((_, TypeForm::Polymorphic { names, body, .. })) => {
                variables = names
                    .iter()
                    .map(|name| Ty::Variable(self.types.variable(self.level, Some(name.clone()))))
                    .collect();
                let start = self.annotations.variables.len();
                self.annotations.variables.extend(names.iter().cloned().zip(variables.clone()));
                let ty = self.annotation(body);
                self.annotations.variables.drain(start..start + names.len());
                ty?
            }
            Some((annotation, _)) => self.annotation(annotation)?,
        };
        Ok(Promise { ty, variables, types })
    }

    fn promised_value(&mut self, value: &tree::Expression, promise: &Promise) -> Check<Expression> {
        self.scoped(|this| {
            for (name, ty) in promise.types.iter().zip(&promise.variables) {
                this.scope.add(Space::Type, name.clone(), Entry::TypeVariable(ty.clone()));
            }
            this.expression(value, &promise.ty)
        })
    }

    /// Whether the promised variables are still variables, distinct, and of this `let` alone.
    fn is_kept(&self, promise: &Promise) -> bool {
        let found: Vec<Ty> = promise.variables.iter().map(|ty| self.types.head(ty)).collect();
        found.iter().enumerate().all(|(position, ty)| {
            let is_own =
                |variable| self.types.level(variable).is_some_and(|level| level > self.level);
            matches!(ty, Ty::Variable(variable) if is_own(*variable))
                && !found[..position].contains(ty)
        })
    }

    fn binding(&mut self, binding: &tree::Binding) -> Check<Typed> {
        let at = binding.pattern.at;
        let (promise, (pattern, bound), value) = self.deeper(|this| {
            let promise = this.promise(binding.annotation.as_ref())?;
            let (pattern, value);
            if has_constructor(&binding.pattern) {
                value = this.promised_value(&binding.value, &promise)?;
                pattern = this.pattern(&binding.pattern, &promise.ty)?;
            } else {
                pattern = this.pattern(&binding.pattern, &promise.ty)?;
                value = this.promised_value(&binding.value, &promise)?;
            }
            Check::Ok((promise, pattern, value))
        })?;
        if !self.is_kept(&promise) {
            let ty = self.printer().ty(&promise.ty);
            return Err(Fault::wrong(
                at,
                format!("this has type {ty}, which is less general than its annotation"),
            ));
        }
        self.types.generalise(&promise.ty, self.level, is_value(&value, &self.draft.program))?;
        Ok(Typed { pattern, value, ty: promise.ty, bound })
    }

    /// The values of a `let rec` that are no functions come first, and must not use the group.
    fn recursive(&mut self, bindings: &[tree::Binding]) -> Check<(Vec<Group>, Vec<Bound>)> {
        let (functions, values): (Vec<_>, Vec<_>) =
            bindings.iter().partition(|binding| labels(&binding.value).is_some());
        let (mut groups, mut bound) = (Vec::new(), Vec::new());
        self.scoped(|this| {
            for binding in bindings {
                let name = name_of(&binding.pattern)?;
                let reason =
                    format!("it uses `{name}` in a recursive value that is not a function");
                this.scope.add(Space::Value, name, Entry::skipped(reason));
            }
            for binding in values {
                let typed = this.binding(binding)?;
                this.bring_into_scope(&typed.bound);
                bound.extend(typed.bound.iter().cloned());
                groups.extend(this.groups(&typed.pattern, typed.value, binding.pattern.at)?);
            }
            if !functions.is_empty() {
                groups.push(this.recursive_functions(&functions, &mut bound)?);
            }
            Ok((groups, bound))
        })
    }

    fn recursive_functions(
        &mut self,
        functions: &[&tree::Binding],
        bound: &mut Vec<Bound>,
    ) -> Check<Group> {
        let (start, mut promises) = (bound.len(), Vec::new());
        let values = self.deeper(|this| {
            for binding in functions {
                let promise = this.promise(binding.annotation.as_ref())?;
                bound.extend(this.pattern(&binding.pattern, &promise.ty)?.1);
                // The labels are known before any call is. A clash shows when the function is typed.
                let result = this.fresh();
                let labels = labels(&binding.value).unwrap_or_default();
                let outline = labels.into_iter().rfold(result, |to, label| {
                    let from = this.fresh();
                    let from =
                        if label.is_optional() { DeclarationId::OPTION.of(from) } else { from };
                    Ty::arrow(label, from, to)
                });
                this.types.unify(&outline, &promise.ty).ok();
                promises.push(promise);
            }
            this.bring_into_scope(&bound[start..]);
            let values = functions
                .iter()
                .zip(&promises)
                .map(|(binding, promise)| this.promised_value(&binding.value, promise));
            values.collect::<Check<Vec<_>>>()
        });
        let at = functions[0].pattern.at;
        let values = match values {
            Err(Fault { cause: Cause::Wrong { message, .. }, .. })
                if promises.iter().any(|promise| !promise.variables.is_empty()) =>
            {
                return Err(Fault::outside(
                    at,
                    format!("it may need polymorphic recursion, for without it {message}"),
                ));
            }
            Ok(_) if !promises.iter().all(|promise| self.is_kept(promise)) => {
                return Err(Fault::uses(at, "polymorphic recursion"));
            }
            other => other?,
        };
        for promise in &promises {
            self.types.generalise(&promise.ty, self.level, true)?;
        }
        let bindings = bound[start..]
            .iter()
            .zip(values)
            .map(|(bound, value)| Binding { variable: bound.variable, value });
        Ok(Group::Recursive(bindings.collect()))
    }
}

fn check_distinct(bindings: &[tree::Binding]) -> Check<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    for binding in bindings {
        if let Some(name) =
            binding.pattern.variables().into_iter().find(|name| !seen.insert(name.clone()))
        {
            return Err(bound_twice(&name, binding.pattern.at));
        }
    }
    Ok(())
}

fn name_of(pattern: &tree::Pattern) -> Check<Name> {
    match &*pattern.kind {
        Form::Variable(name) => Ok(name.clone()),
        Form::Typed(inner, _) => name_of(inner),
        _ => Err(Fault::wrong(pattern.at, "`let rec` can only define a name")),
    }
}

/// The labels of the parameters, if the expression is written as a function.
fn labels(expression: &tree::Expression) -> Option<Vec<Label>> {
    match &*expression.kind {
        Term::Function(parameters, body) => Some(
            parameters
                .iter()
                .map(|parameter| parameter.label.clone())
                .chain(labels(body).unwrap_or_default())
                .collect(),
        ),
        Term::Cases(_) => Some(vec![Label::None]),
        // The annotation will give the rest, and in its own words.
        Term::Typed(inner, _) => labels(inner).map(|_| Vec::new()),
        Term::NewTypes(_, inner) => labels(inner),
        Term::Within(item, inner) => match &*item.kind {
            Definition::Open(module) if matches!(*module.kind, ModuleForm::Path(_)) => {
                labels(inner)
            }
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn has_constructor(pattern: &tree::Pattern) -> bool {
    match &*pattern.kind {
        Form::Construct(..) => true,
        Form::Tuple(parts) | Form::Or(parts) | Form::Array(parts) => {
            parts.iter().any(has_constructor)
        }
        Form::Record(fields) => fields.iter().any(|(_, part)| has_constructor(part)),
        Form::Alias(inner, _)
        | Form::Typed(inner, _)
        | Form::Lazy(inner)
        | Form::Within(_, inner) => has_constructor(inner),
        Form::Any | Form::Variable(_) | Form::Constant(_) | Form::Range(..) => false,
        Form::Tag(_, argument) => argument.iter().any(has_constructor),
        Form::Exception(_) | Form::Set(_) | Form::Outside(..) | Form::Tags(_) | Form::Opaque(_) => {
            false
        }
    }
}
