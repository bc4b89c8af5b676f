//! Sets and atoms, in a query or in a pattern about its outcome.

use rustc_hash::FxHashMap;

use super::construct::Instance;
use super::matching::split_outcomes;
use super::pattern::bound_twice;
use crate::ocaml::core::{
    Constructor, ConstructorId, DataId, Elements, Expression, Kind, Outcomes, Pattern, Set, Type,
    TypeVariable,
};
use crate::ocaml::syntax::Sugar;
use crate::ocaml::syntax::tree::{self, Label, Location, Name, Path, Space, Term};
use crate::ocaml::typing::build::{attempt, bind, case};
use crate::ocaml::typing::checker::{Checker, Sets};
use crate::ocaml::typing::fault::{Cause, Check, Fault};
use crate::ocaml::typing::scope::{Entry, Meaning, Value};
use crate::ocaml::typing::types::{DeclarationId, Level, Ty};
use crate::syntax::SyntaxError;

impl Checker<'_> {
    pub(super) fn is_outcome(&self) -> bool {
        self.sets.as_ref().is_some_and(|sets| sets.is_outcome)
    }

    /// A core type as inference sees it, with new variables of one level.
    pub(in crate::ocaml::typing) fn raise(
        &mut self,
        ty: &Type,
        level: Level,
        variables: &mut FxHashMap<TypeVariable, Ty>,
    ) -> Ty {
        let mut raise = |ty| self.raise(ty, level, variables);
        match ty {
            Type::Arrow(from, to) => Ty::arrow(Label::None, raise(from), raise(to)),
            Type::Tuple(parts) => Ty::Tuple(parts.iter().map(raise).collect()),
            Type::Data(data, parts) => {
                let parts = parts.iter().map(raise).collect();
                Ty::Named(self.draft.owners[*data], parts)
            }
            Type::Variable(variable) => {
                variables.entry(*variable).or_insert_with(|| self.types.fresh(level)).clone()
            }
        }
    }

    /// Notes a set, and keeps its type from being generalised.
    fn note_set(&mut self, ty: &Ty, at: Location) -> Check<()> {
        let Some(sets) = &mut self.sets else {
            return Err(Fault::wrong(
                at,
                "a set can only stand in an expression, and this is a definition",
            )
            .with_help("`_` is a pattern in OCaml, and no value"));
        };
        sets.locations.push(at);
        let outer = self.types.fresh(sets.level);
        self.expect(&outer, ty, at)
    }

    pub(super) fn hole(&mut self, ty: &Ty, at: Location) -> Expression {
        if let Some(sets) = &mut self.sets {
            sets.holes.push((ty.clone(), at));
        }
        let set = Set::Any(self.draft.ticket(ty, at));
        self.draft.node(Kind::Set(Box::new(set)), ty, at)
    }

    pub(super) fn is_wildcard(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            Term::Set(tree::Set::Any) => true,
            Term::Variable(_) => self.is_outcome(),
            _ => false,
        }
    }

    /// `Node _`, where the one `_` stands for all the arguments. The whole is one set.
    pub(super) fn any_made_by(
        &mut self,
        instance: &Instance,
        ty: &Ty,
        at: Location,
    ) -> Check<Expression> {
        if !self.is_outcome() {
            self.note_set(ty, at)?;
        }
        let holes = instance.arguments.iter().map(|ty| self.hole(ty, at)).collect();
        let member = self.draft.node(Kind::Construct(instance.id, holes), ty, at);
        Ok(self.draft.node(Kind::Set(Box::new(Set::Union(vec![member]))), ty, at))
    }

    pub(super) fn set(
        &mut self,
        set: &tree::Set,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        if !self.is_outcome() {
            self.note_set(expected, at)?;
        }
        let set = match set {
            tree::Set::Any => return Ok(self.hole(expected, at)),
            tree::Set::Union(members) => Set::Union(
                self.alternatives_of(members, |this, member| this.member(member, expected))?,
            ),
            tree::Set::Named(name) => {
                if let Some(ty) = self.sets.as_ref().and_then(|sets| (sets.types)(name)) {
                    let level = if self.is_outcome() { Level::INSTANCE } else { self.level };
                    let ty = self.raise(&ty, level, &mut FxHashMap::default());
                    self.expect_of("set", &ty, expected, at)?;
                }
                Set::Named(name.clone())
            }
            tree::Set::Range(low, high, names) => {
                names.iter().try_for_each(|name| self.check_standard(name))?;
                self.expect_of("set", &DeclarationId::INT.plain(), expected, at)?;
                Set::Range(*low, *high)
            }
            tree::Set::Repeat { constructor, at_least_once, base } => {
                let (id, position) = self.find_constructor(constructor, expected)?;
                self.check_public(id, at)?;
                let Instance { id, arguments, result, .. } = self.instance(id, position);
                self.expect_of("set", &result, expected, at)?;
                if !matches!(&arguments[..], [argument] if self.types.unify(argument, &result).is_ok())
                {
                    let message = format!(
                        "`{constructor}` cannot be repeated: it must take one argument, of its own type"
                    );
                    return Err(Fault::wrong(constructor.at, message));
                }
                Set::Repeat {
                    constructor: id,
                    at_least_once: *at_least_once,
                    base: self.member(base, expected)?,
                }
            }
            tree::Set::List(elements) => {
                let item = self.argument_of(DeclarationId::LIST, "set", expected, at)?;
                Set::List(self.elements(elements, &item)?)
            }
        };
        Ok(self.draft.node(Kind::Set(Box::new(set)), expected, at))
    }

    /// `f _ _ when p` is `let a = _ and b = _ in if p a b then f a b else …`, where the other calls never
    /// end, and so have no outcome. Neither have those on which `p` raises.
    pub(super) fn restricted(
        &mut self,
        calls: &tree::Expression,
        condition: &tree::Expression,
        expected: &Ty,
    ) -> Check<Expression> {
        let (mut calls, at) = (self.expression(calls, expected)?, condition.at);
        let holes = calls.take_sets(|set| self.draft.take(&mut set.clone()).variable);
        let types = holes.iter().map(|(_, set)| self.draft.type_of(&set.ty).clone());
        let wanted =
            types.rfold(DeclarationId::BOOL.plain(), |to, from| Ty::arrow(Label::None, from, to));
        let sets = self.sets.take();
        let test = self.expression(condition, &wanted);
        self.sets = sets;
        let mut test = test.map_err(|it| {
            it.with_help("after `when` comes a boolean function, with an argument for each set")
        })?;
        if !holes.is_empty() {
            let arguments = holes.iter().map(|hole| self.draft.mention(hole.0)).collect();
            test = self.draft.node(
                Kind::Apply(test.into(), arguments),
                &DeclarationId::BOOL.plain(),
                at,
            );
        }
        let never = self.expression(&Sugar(at).never(), expected)?;
        let cases = vec![
            case(Pattern::Construct(ConstructorId::TRUE, Vec::new()), calls),
            case(Pattern::Any, never.clone()),
        ];
        let whole = attempt(test, cases, vec![case(Pattern::Any, never)]);
        Ok(holes.into_iter().rfold(whole, |rest, (variable, set)| bind(variable, set, rest)))
    }

    /// The reader has taken the end of a range for the standard library's value of that name.
    fn check_standard(&self, path: &Path) -> Check<()> {
        match self.scope.find(Space::Value, path)? {
            Entry::Value(Value { meaning: Meaning::Variable(variable), .. })
                if self.draft.program.variables[*variable].place.is_in_prelude() =>
            {
                Ok(())
            }
            _ => Err(Fault::wrong(path.at, format!("your own `{path}` cannot end a range"))
                .with_help(format!("write a number, or `Stdlib.{}`", path.name))),
        }
    }

    fn member(&mut self, member: &tree::Expression, expected: &Ty) -> Check<Expression> {
        let expression = self.expression(member, expected)?;
        if let Some(sets) = &mut self.sets {
            sets.members.push((expression.place, member.at));
        }
        Ok(expression)
    }

    /// Checks alternatives, which may each use the same variables.
    fn alternatives_of<A, T>(
        &mut self,
        all: &[A],
        mut check: impl FnMut(&mut Self, &A) -> Check<T>,
    ) -> Check<Vec<T>> {
        let known = self.sets.as_ref().map_or(0, |sets| sets.variables.len());
        let one = |alternative| {
            self.sets.iter_mut().for_each(|sets| sets.variables.truncate(known));
            check(self, alternative)
        };
        all.iter().map(one).collect()
    }

    fn elements(&mut self, elements: &tree::Elements, item: &Ty) -> Check<Elements> {
        Ok(match elements {
            tree::Elements::One(expression) => Elements::One(self.member(expression, item)?),
            tree::Elements::Sequence(parts) => Elements::Sequence(
                parts.iter().map(|part| self.elements(part, item)).collect::<Check<_>>()?,
            ),
            tree::Elements::Choice(parts) => Elements::Choice(
                self.alternatives_of(parts, |this, part| this.elements(part, item))?,
            ),
            tree::Elements::Quantified { elements, optional, repeated } => Elements::Quantified {
                elements: Box::new(self.elements(elements, item)?),
                optional: *optional,
                repeated: *repeated,
            },
        })
    }

    /// An unbound name in a query is an atom, if its place turns out to take any type.
    pub(super) fn atom(&mut self, path: &Path, unbound: Fault, expected: &Ty) -> Check<Expression> {
        let is_name = path.modules.is_empty() && path.name.starts_with(char::is_alphabetic);
        let is_open = matches!(self.types.head(expected), Ty::Variable(_)) && !self.is_outcome();
        let is_free = self.sets.as_ref().is_some_and(|it| it.has_free_variables);
        let fits = is_open || is_free || self.types.is(expected, DeclarationId::ATOM);
        let Some(sets) = self
            .sets
            .as_mut()
            .filter(|_| is_name && fits && matches!(unbound.cause, Cause::Wrong { .. }))
        else {
            return Err(unbound);
        };
        sets.atoms.push((path.name.clone(), expected.clone(), unbound));
        let outer = self.types.fresh(sets.level);
        self.expect(&outer, expected, path.at)?;
        let mut atoms = self.draft.constructors_of(DataId::ATOM).iter().copied();
        let known = atoms.find(|&atom| self.draft.program.constructors[atom].name == path.name);
        let atom = known.unwrap_or_else(|| {
            self.draft.constructor(Constructor::new(path.name.clone(), DataId::ATOM, Vec::new()))
        });
        Ok(self.draft.node(Kind::Construct(atom, Vec::new()), expected, path.at))
    }

    /// A name in a pattern about an outcome is an atom where one is expected, and else any value.
    pub(super) fn outcome_variable(&mut self, path: &Path, expected: &Ty) -> Check<Expression> {
        let fault =
            bound_twice(&path.name, path.at).with_help("compare the two in the start expression");
        if self.types.is(expected, DeclarationId::ATOM) && !path.name.starts_with('_') {
            return self.atom(path, fault, expected);
        }
        let variables = &mut self.sets.as_mut().expect("this is an outcome").variables;
        if variables.contains(&path.name) {
            return Err(fault);
        }
        variables.push(path.name.clone());
        Ok(self.hole(expected, path.at))
    }

    /// Settles the types that a query leaves open: those of atoms, then those of `_`. Gives the atoms.
    pub(in crate::ocaml::typing) fn settle(&mut self, sets: &mut Sets) -> Check<Vec<Name>> {
        let mut names = Vec::new();
        for (name, ty, unbound) in sets.atoms.drain(..) {
            self.types.unify(&ty, &DeclarationId::ATOM.plain()).map_err(|_| unbound)?;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        for (ty, at) in &sets.holes {
            for variable in self.types.resolve(ty)?.variables() {
                self.expect(&Ty::Variable(variable), &DeclarationId::INT.plain(), *at)?;
            }
        }
        Ok(names)
    }

    pub(in crate::ocaml::typing) fn outcomes(
        &mut self,
        pattern: &tree::Pattern,
        ty: &Ty,
    ) -> Result<Outcomes, SyntaxError> {
        let [values, exceptions] = split_outcomes(pattern);
        let mut sets = |patterns: Vec<tree::Pattern>, ty: &Ty| {
            let sets = patterns.iter().map(tree::Pattern::to_set).collect::<Result<Vec<_>, _>>()?;
            Ok::<_, SyntaxError>(self.alternatives_of(&sets, |this, set| {
                this.sets.iter_mut().for_each(|sets| sets.variables.clear());
                this.expression(set, ty)
            })?)
        };
        Ok(Outcomes {
            values: sets(values, ty)?,
            exceptions: sets(exceptions, &DeclarationId::EXN.plain())?,
        })
    }
}
