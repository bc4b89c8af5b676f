//! `match`, and the cases that it shares with `function` and `try`.

use crate::ocaml::core::{
    Binding, Case, ConstructorId, Expression, Group, Kind, Match, Origin, Pattern, VariableId,
};
use crate::ocaml::syntax::tree::{self, Form, Label, Located, Location, Space, Term};
use crate::ocaml::typing::build::{bind, destructure, is_value, let_in, rename};
use crate::ocaml::typing::checker::{Bound, Checker};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{Entry, Meaning, Value};
use crate::ocaml::typing::types::{DeclarationId, Level, Ty};

/// A typed pattern, and the variables that it binds.
type Head = (Pattern, Vec<Bound>);

/// A subject whose type is polymorphic. Only a definition can be used at several types, so
/// `match e with P g -> g 1, g true` is `match s () with P _ -> g () 1, g () true`, after
/// `let s () = e` and `let g () = match s () with P x -> x`.
struct Polymorphic {
    subject: VariableId,
    ty: Ty,
    variables: Vec<Binding>,
}

fn of_unit(result: &Ty) -> Ty {
    Ty::arrow(Label::None, DeclarationId::UNIT.plain(), result.clone())
}

impl Checker<'_> {
    pub(super) fn cases(
        &mut self,
        cases: &[tree::Case],
        subject: &Ty,
        result: &Ty,
    ) -> Check<Vec<Case>> {
        let heads = self.heads(cases, subject)?;
        self.bodies(cases, heads, None, result)
    }

    fn heads(&mut self, cases: &[tree::Case], subject: &Ty) -> Check<Vec<Head>> {
        let heads = cases.iter().map(|case| self.head(&case.pattern, subject));
        let heads = heads.collect::<Check<Vec<_>>>()?;
        if let Some(first) = cases.first() {
            let rows = cases.iter().zip(&heads).map(|(case, head)| (&head.0, case.guard.is_none()));
            self.close_rows(rows.collect(), subject, first.pattern.at)?;
        }
        let mut earlier = Vec::new();
        for (case, (pattern, _)) in cases.iter().zip(&heads) {
            if let Term::Unreachable = *case.body.kind {
                self.check_refuted(pattern, &earlier, subject, case.pattern.at)?;
            }
            earlier.extend(case.guard.is_none().then_some(pattern));
        }
        Ok(heads)
    }

    fn bodies(
        &mut self,
        cases: &[tree::Case],
        heads: Vec<Head>,
        mut polymorphic: Option<&mut Polymorphic>,
        result: &Ty,
    ) -> Check<Vec<Case>> {
        let check = |(case, (pattern, bound)): (&tree::Case, Head)| {
            self.scoped(|this| {
                this.bring_into_scope(&bound);
                if let Some(polymorphic) = &mut polymorphic {
                    for bound in &bound {
                        this.generalise_variable(bound, &pattern, polymorphic, case.pattern.at)?;
                    }
                }
                let bool = DeclarationId::BOOL.plain();
                let guard = case.guard.as_ref().map(|guard| this.expression(guard, &bool));
                let (guard, body) = (guard.transpose()?, this.expression(&case.body, result)?);
                Ok(Case { pattern, guard, body, place: case.pattern.at.place })
            })
        };
        cases.iter().zip(heads).map(check).collect()
    }

    pub(super) fn matching(
        &mut self,
        written: &tree::Expression,
        cases: &[tree::Case],
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let [on_values, on_exceptions] = split_cases(cases);
        if on_values.is_empty() {
            return Err(Fault::wrong(at, "this match has no case for a value")
                .with_help("use `try … with`"));
        }
        let (mut subject, ty, heads) = self.deeper(|this| {
            let (subject, ty) = this.infer(written)?;
            let heads = this.heads(&on_values, &ty)?;
            Check::Ok((subject, ty, heads))
        })?;
        self.types.generalise(&ty, self.level, is_value(&subject, &self.draft.program))?;
        let mut polymorphic = self.types.is_polymorphic(&ty)?.then(|| Polymorphic {
            subject: self.draft.variable("subject", &of_unit(&ty), at),
            ty: ty.clone(),
            variables: Vec::new(),
        });
        // A case for both a value and an exception is typed twice.
        let is_doubled = on_values.len() + on_exceptions.len() > cases.len();
        let cases = self.bodies(&on_values, heads, polymorphic.as_mut(), expected)?;
        let handle =
            |this: &mut Self| this.cases(&on_exceptions, &DeclarationId::EXN.plain(), expected);
        let handlers = if is_doubled { self.copying(handle) } else { handle(self) }?;
        let is_in_parts = handlers.is_empty() && matches!(written.bare(), Term::Tuple(_));
        let mut first = if is_in_parts { self.take_parts(&mut subject) } else { Vec::new() };
        if let Some(polymorphic) = polymorphic
            && self.uses_any(&cases, &polymorphic.variables)?
        {
            let value = first.drain(..).rfold(subject, |rest, group| let_in(group, rest));
            let value = self.function_of_unit(value, &ty, at);
            first.push(Group::Single(Binding { variable: polymorphic.subject, value }));
            first.extend(polymorphic.variables.into_iter().map(Group::Single));
            subject = self.result_of(polymorphic.subject, &ty, at);
        }
        let kind = Kind::Match(Box::new(Match { subject, cases, handlers, origin: Origin::Match }));
        let whole = self.draft.node(kind, expected, at);
        Ok(first.into_iter().rfold(whole, |rest, group| let_in(group, rest)))
    }

    /// Makes a variable of a pattern the result of a function, if its type is polymorphic.
    fn generalise_variable(
        &mut self,
        bound: &Bound,
        pattern: &Pattern,
        polymorphic: &mut Polymorphic,
        at: Location,
    ) -> Check<()> {
        let own = self.draft.type_of(&self.draft.program.variables[bound.variable].ty).clone();
        if !self.types.is_polymorphic(&own)? {
            return Ok(());
        }
        // Each definition is polymorphic in variables of its own.
        let types = Ty::Tuple([polymorphic.ty.clone(), own, bound.ty.clone()].into());
        let types = self.types.instantiate(&types, Level::GENERIC)?;
        let [whole, own, seen] = Vec::from_iter(types.parts())[..] else {
            unreachable!("an instance of a triple is a triple")
        };
        let part = self.draft.variable("_", own, at);
        if let Some(retyped) = self.draft.retyped.get(&bound.variable).cloned() {
            self.draft.retyped.insert(part, retyped);
        }
        let pattern = rename(pattern, &|other| (other == bound.variable).then_some(part));
        let subject = self.result_of(polymorphic.subject, whole, at);
        let value = destructure(
            subject,
            pattern,
            self.draft.node(Kind::Variable(part), seen, at),
            at.place,
        );
        let variable = self.draft.variable(&bound.name, &of_unit(seen), at);
        polymorphic
            .variables
            .push(Binding { variable, value: self.function_of_unit(value, seen, at) });
        let value = Value { scheme: seen.clone(), meaning: Meaning::Result(variable) };
        self.scope.add(Space::Value, bound.name.clone(), Entry::Value(value));
        Ok(())
    }

    fn uses_any(&mut self, cases: &[Case], bindings: &[Binding]) -> Check<bool> {
        let parts = cases.iter().flat_map(|case| case.guard.iter().chain([&case.body]));
        for part in parts.filter(|_| !bindings.is_empty()) {
            let is_use = |part: &Expression| matches!(part.kind, Kind::Variable(id) if bindings.iter().any(|it| it.variable == id));
            if part.descendants(self.budget)?.into_iter().any(is_use) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn function_of_unit(&mut self, body: Expression, ty: &Ty, at: Location) -> Expression {
        let parameter = self.draft.variable("_", &DeclarationId::UNIT.plain(), at);
        self.draft.node(Kind::Function(vec![parameter], Box::new(body)), &of_unit(ty), at)
    }

    /// `function ()`. It is bound to `_`, so that it counts as a value, like the name it stands for.
    pub(super) fn result_of(&mut self, function: VariableId, ty: &Ty, at: Location) -> Expression {
        let function = self.draft.node(Kind::Variable(function), &of_unit(ty), at);
        let unit = self.constant(ConstructorId::UNIT, DeclarationId::UNIT, at);
        let call = self.draft.node(Kind::Apply(Box::new(function), vec![unit]), ty, at);
        let result = self.draft.variable("_", ty, at);
        bind(result, call, self.draft.mention(result))
    }

    /// `match a, b with` runs `a` first, unlike any other tuple. This takes out what must run
    /// before the last part that runs anything, and leaves variables in its place.
    pub(super) fn take_parts(&mut self, subject: &mut Expression) -> Vec<Group> {
        let Kind::Tuple(parts) = &mut subject.kind else { return Vec::new() };
        let is_idle =
            |part: &Expression| matches!(part.kind, Kind::Variable(_) | Kind::Constant(_));
        let mut running: Vec<_> = parts.iter_mut().filter(|part| !is_idle(part)).collect();
        running.pop();
        running.into_iter().map(|part| Group::Single(self.draft.take(part))).collect()
    }
}

/// The cases that are about values, and those that are about exceptions. One may be about both.
fn split_cases(cases: &[tree::Case]) -> [Vec<tree::Case>; 2] {
    let mut all = [Vec::new(), Vec::new()];
    for case in cases {
        for (mut alternatives, cases) in split_outcomes(&case.pattern).into_iter().zip(&mut all) {
            let pattern = match alternatives.len() {
                0 => continue,
                1 => Located { at: case.pattern.at, ..alternatives.remove(0) },
                _ => Located::new(case.pattern.at, Form::Or(alternatives)),
            };
            cases.push(tree::Case { pattern, ..case.clone() });
        }
    }
    all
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
        Form::Within(_, inner) | Form::Typed(inner, _) => {
            let [values, exceptions] = split_outcomes(inner);
            if exceptions.is_empty() {
                return [vec![pattern.clone()], exceptions];
            }
            // An annotation is about the value alone.
            let wrap = |one, is_value| match &*pattern.kind {
                Form::Within(module, _) => {
                    Located::new(pattern.at, Form::Within(module.clone(), one))
                }
                Form::Typed(_, ty) if is_value => {
                    Located::new(pattern.at, Form::Typed(one, ty.clone()))
                }
                _ => one,
            };
            [(values, true), (exceptions, false)]
                .map(|(all, is_value)| all.into_iter().map(|one| wrap(one, is_value)).collect())
        }
        _ => [vec![pattern.clone()], Vec::new()],
    }
}
