//! Core expressions as flat ones, within one copy of a function.

use std::sync::Arc;

use super::lifting::CodeId;
use super::patterns::forces;
use super::state::{Callee, MAX_EXPRESSIONS, Operand, Specialiser, check_size};
use crate::ocaml::core::{self, Constant, ConstructorId, Origin, Place, VariableId};
use crate::ocaml::coverage::is_complete;
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Kind, Local, Match, Pattern};
use crate::ocaml::sorts::{Sort, SortId};
use crate::ocaml::symbols::Tag;

/// A definition such as `let sum = fold (+) 0` is copied into its uses, which keeps the function
/// known. That can double the code at each level, so only four levels fit in this weight, where
/// another name for a function weighs one.
const MOST_INLINED: usize = 100;

/// How often a body may be written, under or-patterns whose alternatives force values.
const MAX_ALTERNATIVES: usize = 1000;

/// Values that must be computed first, in the order of the source.
pub(super) type Lets = Vec<(Local, Expression)>;

impl<'a> Specialiser<'a, '_> {
    pub(super) fn expression(&mut self, source: &'a core::Expression) -> Result<Expression, Error> {
        let operand = self.operand(source)?;
        Ok(self.value(operand))
    }

    fn all(&mut self, sources: &'a [core::Expression]) -> Result<Vec<Expression>, Error> {
        sources.iter().map(|source| self.expression(source)).collect()
    }

    fn operand(&mut self, source: &'a core::Expression) -> Result<Operand, Error> {
        let operand = self.unplaced(source);
        let mut operand = match source.place.is_in_prelude() {
            true => operand?,
            false => operand.map_err(|error| error.at(source.place))?,
        };
        for part in &mut operand.parts {
            part.line = part.line.or(source.place.own_line());
        }
        Ok(operand)
    }

    fn unplaced(&mut self, source: &'a core::Expression) -> Result<Operand, Error> {
        self.expressions += 1;
        check_size(self.expressions, MAX_EXPRESSIONS, "expressions")?;
        let sort = self.mint.sort(&source.ty, &self.frame.instance)?;
        let value = match &source.kind {
            core::Kind::Variable(id) if self.lifting.is_code(*id) => return self.named(*id, sort),
            core::Kind::Variable(id) => return Ok(self.frame.values[id].clone()),
            core::Kind::Primitive(primitive) => {
                return Ok(self.close(Callee::Primitive(*primitive), Vec::new(), sort));
            }
            core::Kind::Function(..) => return self.anonymous(source, sort),
            core::Kind::Apply(function, args) => {
                let (head, mut function) = match &function.kind {
                    core::Kind::Unknown(foreign) => {
                        let sort = self.mint.sort(&function.ty, &self.frame.instance)?;
                        (function, self.foreign(foreign, Some(args.len()), sort)?)
                    }
                    _ => (function, self.operand(function)?),
                };
                for argument in args {
                    let argument = self.operand(argument)?;
                    function = self.apply(function, argument)?;
                }
                return self.with_site(function, source.place, Some(head));
            }
            core::Kind::Unknown(foreign) => return self.foreign(foreign, None, sort),
            core::Kind::Let(group, body) => return self.binding(group, body),
            core::Kind::Constant(constant) => self.constant(constant)?,
            core::Kind::Construct(id, args) => {
                let (symbol, args) = (self.mint.declared(*id, sort)?, self.all(args)?);
                self.construct(symbol, args)
            }
            core::Kind::Tuple(parts) => {
                let parts =
                    parts.iter().map(|part| self.operand(part)).collect::<Result<_, _>>()?;
                self.mint.tagged(Tag::Tuple, sort)?;
                return Ok(self.close(Callee::Tuple, parts, sort));
            }
            core::Kind::List(items) => {
                let items = self.all(items)?;
                self.list(items, sort)?
            }
            core::Kind::Match(matching) => self.matching(matching, source.place, sort)?,
            core::Kind::Lazy(body) if is_immediate(body) => {
                let (symbol, body) = (self.mint.tagged(Tag::Forced, sort)?, self.expression(body)?);
                self.construct(symbol, vec![body])
            }
            core::Kind::Lazy(_) => {
                let suspended = self.anonymous(source, sort)?;
                self.value(suspended)
            }
            core::Kind::Set(_) => {
                return Err(Error::refused(
                    "inside a set, only constructors can be applied to sets",
                    "move the function out of the set, as in `f (A | B)`",
                ));
            }
        };
        Ok(value.into())
    }

    /// A use, at this sort, of a variable that stands for code.
    pub(super) fn named(&mut self, id: VariableId, sort: SortId) -> Result<Operand, Error> {
        let code = self.lifting.named(id, self.mint.budget)?;
        let mut instance = match self.lifting.is_global(id) {
            true => Default::default(),
            false => (*self.frame.instance).clone(),
        };
        self.mint.symbols.sorts.bind(&self.mint.program.variables[id].ty, sort, &mut instance);
        let (instance, captured) = (Arc::new(instance), self.captured(code));
        let definition = &self.lifting.codes[code];
        if !definition.parameters.is_empty() {
            return Ok(self.close(Callee::Code(code, instance), captured, sort));
        }
        let body = definition.body;
        let weight = match body.kind {
            core::Kind::Variable(_) | core::Kind::Primitive(_) | core::Kind::Unknown(_) => 1,
            core::Kind::Apply(..) | core::Kind::Let(..) => MOST_INLINED / 4,
            _ => MOST_INLINED + 1,
        };
        let is_function = matches!(self.mint.symbols.sorts.get(sort), Sort::Arrow(..));
        if !is_function || self.frame.inlined + weight > MOST_INLINED {
            return self.enter(code, instance, captured, sort).map(Operand::from);
        }
        let outer = std::mem::replace(&mut self.frame.instance, instance);
        self.frame.inlined += weight;
        let operand = self.operand(body);
        self.frame.inlined -= weight;
        self.frame.instance = outer;
        operand
    }

    fn anonymous(&mut self, source: &'a core::Expression, sort: SortId) -> Result<Operand, Error> {
        let code = self.lifting.anonymous(source, &self.frame.stem, self.mint.budget)?;
        let callee = Callee::Code(code, Arc::clone(&self.frame.instance));
        Ok(self.close(callee, self.captured(code), sort))
    }

    fn captured(&self, code: CodeId) -> Vec<Operand> {
        self.lifting.codes[code].captured.iter().map(|id| self.frame.values[id].clone()).collect()
    }

    fn binding(
        &mut self,
        group: &'a core::Group,
        body: &'a core::Expression,
    ) -> Result<Operand, Error> {
        let mut lets = Lets::new();
        for binding in group.bindings() {
            if !matches!(binding.value.kind, core::Kind::Function(..)) {
                let mut operand = self.operand(&binding.value)?;
                self.name_parts(&mut operand.parts, &mut lets);
                self.frame.values.insert(binding.variable, operand);
            }
        }
        if lets.is_empty() {
            return self.operand(body);
        }
        Ok(after(lets, self.expression(body)?).into())
    }

    /// Puts a local in the place of each part that is none.
    pub(super) fn name_parts(&mut self, parts: &mut [Expression], lets: &mut Lets) {
        for part in parts.iter_mut().filter(|part| !matches!(part.kind, Kind::Local(_))) {
            let (local, name) = self.fresh(part.sort);
            lets.push((local, std::mem::replace(part, name)));
        }
    }

    fn matching(
        &mut self,
        source: &'a core::Match,
        place: Place,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let (subject, mut lets) = (self.expression(&source.subject)?, Lets::new());
        let reads = [&source.cases, &source.handlers]
            .map(|all| all.iter().any(|it| self.reads_state(&it.pattern)));
        let mut subject = self.havoc_outcome(subject, reads)?;
        // Once its parts have names, the tuple of `match a, b with` need never be built.
        if let Kind::Construct(_, parts) = &mut subject.kind
            && source.handlers.is_empty()
        {
            self.name_parts(parts, &mut lets);
        }
        let exceptions = self.mint.plain(core::DataId::EXN);
        let mut cases = self.cases(&source.cases, subject.sort, source.origin == Origin::Match)?;
        let mut handlers =
            self.cases(&source.handlers, exceptions, source.origin != Origin::Binding)?;
        if source.origin != Origin::Binding {
            self.mark_caught(&mut handlers)?;
        }
        let unguarded = cases
            .iter()
            .filter(|case| case.guards.iter().all(|it| matches!(it.1.unnamed(), Pattern::Any)));
        if !is_complete(unguarded.map(|case| &case.pattern), self.mint)? {
            let file = Constant::String(self.mint.program.sources[place.source].as_bytes().into());
            let parts =
                [file, Constant::Int(place.line.into()), Constant::Int(place.column.into())];
            let parts = parts.iter().map(|part| self.constant(part)).collect::<Result<_, _>>()?;
            let argument = self.tuple(parts)?;
            let failure = self.raise(ConstructorId::MATCH_FAILURE, argument, sort)?;
            let failure = self.with_site(failure.into(), place, None)?;
            cases.push(Case::new(Pattern::Any, self.value(failure)));
        }
        let whole = Expression::new(Kind::Match(Match { subject, cases, handlers }.into()), sort);
        Ok(after(lets, Expression { line: place.own_line(), ..whole }))
    }

    fn cases(
        &mut self,
        sources: &'a [core::Case],
        subject: SortId,
        are_written: bool,
    ) -> Result<Vec<Case>, Error> {
        let mut cases = Vec::new();
        for source in sources {
            let place = Some(source.place).filter(|place| are_written && !place.is_in_prelude());
            self.uses.cases.extend(place);
            // Alternatives that force different values are cases of their own.
            let alternatives = match &source.pattern {
                core::Pattern::Or(all) if source.guard.is_none() && all.iter().any(forces) => all,
                whole => std::slice::from_ref(whole),
            };
            self.frame.alternatives.push(alternatives.len());
            if alternatives.len() > 1
                && self.frame.alternatives.iter().product::<usize>() > MAX_ALTERNATIVES
            {
                return Err(Error::refused(
                    format!(
                        "or-patterns with `lazy` multiply to more than {MAX_ALTERNATIVES} cases, which is the limit"
                    ),
                    "force the value first, and match what that gives",
                ));
            }
            for alternative in alternatives {
                let (pattern, mut guards) = self.pattern(alternative, subject)?;
                if let Some(guard) = &source.guard {
                    let holds = self.mint.simple(ConstructorId::TRUE)?;
                    guards.push((self.expression(guard)?, Pattern::Construct(holds, Vec::new())));
                }
                cases.push(Case { pattern, guards, body: self.expression(&source.body)?, place });
            }
            self.frame.alternatives.pop();
        }
        Ok(cases)
    }
}

/// Whether OCaml makes `lazy e` with its value already there.
fn is_immediate(body: &core::Expression) -> bool {
    match &body.kind {
        core::Kind::Constant(_) | core::Kind::Variable(_) | core::Kind::Function(..) => true,
        core::Kind::Construct(_, args) | core::Kind::List(args) => args.is_empty(),
        _ => false,
    }
}

/// Computes the values from right to left, and then the body.
pub(super) fn after(lets: Lets, body: Expression) -> Expression {
    lets.into_iter().fold(body, |body, (local, value)| Expression {
        line: value.line,
        ..Expression::matching(value, vec![Case::new(Pattern::local(local), body)])
    })
}
