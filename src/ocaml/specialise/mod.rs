//! From the core language to the flat one: a copy of each function for each way that it is used.
//!
//! `List.map succ` on integers and `List.map not` on booleans are two first-order functions, so
//! no search pools their calls. Work starts from some roots, and only what they use is copied.

mod calls;
mod comparisons;
mod expressions;
mod inputs;
mod lifting;
mod patterns;
mod primitives;
mod sites;
mod state;
mod unknowns;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::lifting::{CodeId, Lifting};
use self::state::{
    Closure, ClosureId, Dispatch, Frame, MAX_FUNCTIONS, Operand, Slot, Task, check_size,
};
pub(super) use self::state::{Specialiser, Uses};
use super::core::{self, ConstructorId, DataId, VariableId};
use super::error::Error;
use super::flat::{Case, Expression, Flat, Kind, Match};
use super::sorts::{Instance, SortId};
use super::symbols::{Meaning, Mint, Tag};
use crate::id::Id;
use crate::kernel::theory::{Atom, Literal, Statement};
use crate::term::{SymbolId, Terms};

impl<'a, 'b> Specialiser<'a, 'b> {
    pub(super) fn new(mint: &'b mut Mint<'a>) -> Self {
        Self {
            lifting: Lifting::new(mint.program),
            mint,
            flat: Flat::default(),
            frame: Frame::default(),
            tasks: Default::default(),
            closures: Default::default(),
            closure_ids: Default::default(),
            escaped: Default::default(),
            dispatches: Default::default(),
            copies: Default::default(),
            comparisons: Default::default(),
            choice: None,
            standard: Default::default(),
            helpers: Default::default(),
            kept: Default::default(),
            marks_sites: false,
            uses: Uses::default(),
            expressions: 0,
        }
    }

    /// A function named after `stem` that computes `body`, at this sort, from the parameters.
    pub(super) fn root(
        &mut self,
        stem: &str,
        parameters: &[(VariableId, SortId)],
        (body, sort): (&'a core::Expression, SortId),
    ) -> Result<SymbolId, Error> {
        let mut instance = Instance::new();
        self.mint.symbols.sorts.bind(&body.ty, sort, &mut instance);
        self.frame = Frame { stem: stem.into(), instance: instance.into(), ..Frame::default() };
        self.lifting.survey(body, self.mint.budget)?;
        let (names, sorts): (Vec<_>, Vec<_>) = parameters.iter().copied().unzip();
        let parts = body.descendants(self.mint.budget)?;
        let bound = FxHashSet::from_iter(parts.iter().flat_map(|part| part.binders()));
        for part in parts {
            if let core::Kind::Variable(id) = part.kind
                && !(self.lifting.is_global(id) || names.contains(&id) || bound.contains(&id))
            {
                let message = "a set cannot use a variable of the expression around it";
                return Err(Error::refused(message, "define it first, with `let`").at(part.place));
            }
        }
        let symbol = self.mint.fresh(stem, Meaning::Helper, sorts, sort);
        let (locals, values) = self.arguments(symbol);
        self.frame.values.extend(names.into_iter().zip(values.into_iter().map(Operand::from)));
        let body = self.expression(body)?;
        let body = self.havoc_outcome(body, [true; 2])?;
        self.define(symbol, locals, body);
        Ok(symbol)
    }

    /// The function for a global at its most general, with `int` for its type variables.
    pub(super) fn global(&mut self, id: VariableId) -> Result<SymbolId, Error> {
        let (program, mut instance) = (self.mint.program, Instance::new());
        let ty = &program.variables[id].ty;
        let sort = self.mint.sort(ty, &instance)?;
        self.mint.symbols.sorts.bind(ty, sort, &mut instance);
        let code = self.lifting.named(id, self.mint.budget)?;
        let mut operands = Vec::new();
        for parameter in self.lifting.codes[code].parameters.clone() {
            let sort = self.mint.sort(&program.variables[parameter].ty, &instance)?;
            operands.push(self.fresh(sort).1.into());
        }
        let result = self.mint.sort(&self.lifting.codes[code].body.ty, &instance)?;
        match self.enter(code, instance.into(), operands, result)?.kind {
            Kind::Call(symbol, _) => Ok(symbol),
            _ => unreachable!("code is entered by a call"),
        }
    }

    /// The function of a lemma, whose parameters stand for these sets, and the statement that it gives `true`.
    pub(super) fn claim(
        &mut self,
        body: &'a core::Expression,
        holes: &[(VariableId, core::Expression)],
        terms: &mut Terms,
    ) -> Result<(SymbolId, Statement), Error> {
        let sort = |(name, set): &(_, core::Expression)| {
            Ok((*name, self.mint.sort(&set.ty, &Instance::new())?))
        };
        let parameters = holes.iter().map(sort).collect::<Result<Vec<_>, Error>>()?;
        let (truth, sort) = (self.mint.simple(ConstructorId::TRUE)?, self.mint.plain(DataId::BOOL));
        let claim = self.root("lemma", &parameters, (body, sort))?;
        let variables = Vec::from_iter((0..holes.len()).map(|nth| terms.variable(Id::new(nth))));
        let holds =
            Literal::new(Atom::Equal(terms.apply(claim, &variables), terms.apply(truth, &[])));
        Ok((claim, Statement { premises: Vec::new(), conclusions: vec![holds] }))
    }

    pub(super) fn finish(mut self) -> Result<(Flat, Uses), Error> {
        let uses = self.write_all()?;
        for (sort, dispatch) in std::mem::take(&mut self.dispatches) {
            self.write_dispatch(sort, dispatch)?;
        }
        Ok((self.flat, uses))
    }

    /// Writes all that the roots so far use.
    pub(super) fn write_all(&mut self) -> Result<Uses, Error> {
        loop {
            while let Some((symbol, task)) = self.tasks.pop_front() {
                check_size(
                    self.flat.functions.len() + self.tasks.len(),
                    MAX_FUNCTIONS,
                    "functions",
                )?;
                match task {
                    Task::Code(code, instance, slots) => {
                        self.write(symbol, code, instance, &slots)?
                    }
                    Task::Compare(kind, sort) => self.write_comparison(symbol, kind, sort)?,
                    Task::Helper(helper) => self.write_helper(symbol, helper)?,
                    Task::Tables(sort) => self.write_tables(sort)?,
                }
            }
            if !(self.extend_dispatches()? || self.extend_callbacks()? || self.write_inputs()?) {
                return Ok(Uses { has_sharing: self.choice.is_some(), ..self.uses.clone() });
            }
        }
    }

    fn write(
        &mut self,
        symbol: SymbolId,
        code: CodeId,
        instance: Arc<Instance>,
        slots: &[Slot],
    ) -> Result<(), Error> {
        let code = self.lifting.codes[code].clone();
        let (parameters, parts) = self.arguments(symbol);
        let names = code.captured.iter().chain(&code.parameters).copied();
        let values = names.zip(self.deal(slots, parts)).collect();
        self.frame = Frame { stem: code.stem, instance, values, ..Frame::default() };
        let body = self.expression(code.body)?;
        self.define(symbol, parameters, body);
        Ok(())
    }

    /// Gives each dispatch a case for the closures that are new to it. Says whether there were any.
    fn extend_dispatches(&mut self) -> Result<bool, Error> {
        let mut seen: FxHashMap<SortId, usize> = FxHashMap::default();
        let mut has_grown = false;
        for (id, symbol) in self.escaped.clone() {
            self.mint.budget.tick()?;
            let sort = self.closures[id].sort;
            let count = seen.entry(sort).or_default();
            *count += 1;
            if self.dispatches.get(&sort).is_some_and(|dispatch| dispatch.cases.len() < *count) {
                let case = self.dispatch_case(id, symbol)?;
                self.dispatches[&sort].cases.push(case);
                has_grown = true;
            }
        }
        Ok(has_grown)
    }

    fn dispatch_case(&mut self, id: ClosureId, symbol: SymbolId) -> Result<Case, Error> {
        let Closure { callee, given, sort } = self.closures[id].clone();
        let (pattern, parts) = self.opened(symbol);
        let dispatch = &self.dispatches[&sort];
        let body = match dispatch.parameters[..] {
            [_, argument] => {
                let argument = Expression::new(Kind::Local(argument), self.flat.locals[argument]);
                let result =
                    self.apply(Operand { slot: Slot::Known(id), parts }, argument.into())?;
                self.value(result)
            }
            _ => {
                let result = self.mint.symbols[dispatch.symbol].sort;
                self.run(callee, self.deal(&given, parts), result)?
            }
        };
        Ok(Case::new(pattern, body))
    }

    fn write_dispatch(&mut self, sort: SortId, dispatch: Dispatch) -> Result<(), Error> {
        let Dispatch { symbol, parameters, mut cases, tables } = dispatch;
        cases.extend(tables);
        if self.mint.symbols.sorts.data(sort) == Some(DataId::LAZY) {
            let forced = self.mint.tagged(Tag::Forced, sort)?;
            let (pattern, mut value) = self.opened(forced);
            cases.push(Case::new(pattern, value.remove(0)));
        }
        let subject = Expression::new(Kind::Local(parameters[0]), sort);
        let matching = Match { subject, cases, handlers: Vec::new() };
        self.frame.stem = self.mint.signature.name(symbol).into();
        let body = Expression::new(Kind::Match(matching.into()), self.mint.symbols[symbol].sort);
        self.define(symbol, parameters, body);
        Ok(())
    }
}
