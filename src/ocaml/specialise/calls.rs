//! Calls and closures.
//!
//! A function that is known where it is passed is not passed at all: the callee is copied for it,
//! and gets only the values that it holds. Any other function is a constructor around those values,
//! and one `apply` for each sort says what each such constructor does (Reynolds's method).

use std::sync::Arc;

use super::lifting::CodeId;
use super::state::{Callee, Closure, ClosureId, Dispatch, Operand, Slot, Specialiser, Task};
use crate::ocaml::core::Primitive;
use crate::ocaml::error::Error;
use crate::ocaml::flat::Expression;
use crate::ocaml::sorts::{Instance, Sort, SortId};
use crate::ocaml::symbols::{Argument, Meaning, Source, Tag};
use crate::term::SymbolId;

/// How deep known functions nest within each other. Continuations would nest without end.
const MOST_NESTING: usize = 2;
/// How many copies a function gets at one type. Later calls share one, which takes any function.
const MOST_COPIES: usize = 24;

impl Specialiser<'_, '_> {
    /// A function of this sort that has these operands, and waits for more.
    pub(super) fn close(
        &mut self,
        callee: Callee,
        operands: Vec<Operand>,
        sort: SortId,
    ) -> Operand {
        let (mut given, mut parts) = (Vec::new(), Vec::new());
        for mut operand in operands {
            if self.nesting(operand.slot) >= MOST_NESTING {
                operand = self.value(operand).into();
            }
            given.push(operand.slot);
            parts.extend(operand.parts);
        }
        let ids = self.closure_ids.entry(Closure { callee, given, sort });
        let id = *ids.or_insert_with_key(|closure| self.closures.push(closure.clone()));
        Operand { slot: Slot::Known(id), parts }
    }

    fn nesting(&self, slot: Slot) -> usize {
        let Slot::Known(id) = slot else { return 0 };
        1 + self.closures[id].given.iter().map(|&slot| self.nesting(slot)).max().unwrap_or(0)
    }

    /// The operand as an ordinary value.
    pub(super) fn value(&mut self, Operand { slot, mut parts }: Operand) -> Expression {
        let Slot::Known(id) = slot else { return parts.remove(0) };
        if let Closure { callee: Callee::Tuple, given, sort } = self.closures[id].clone() {
            let parts = self.deal(&given, parts).into_iter().map(|part| self.value(part)).collect();
            let symbol = self.mint.symbols.made(Tag::Tuple, sort);
            return self.construct(symbol, parts);
        }
        if !self.escaped.contains_key(&id) {
            let stem = match &self.closures[id].callee {
                Callee::Code(code, _) => self.stem_of(*code),
                Callee::Primitive(primitive) => format!("{primitive:?}").to_lowercase(),
                Callee::Foreign(..) => "unknown".into(),
                Callee::Tuple => unreachable!("a tuple is no closure"),
            };
            let (args, sort) =
                (parts.iter().map(|part| part.sort).collect(), self.closures[id].sort);
            let symbol = self.mint.fresh(&format!("fun_{stem}"), Meaning::Closure, args, sort);
            self.escaped.insert(id, symbol);
        }
        self.construct(self.escaped[&id], parts)
    }

    fn stem_of(&self, code: CodeId) -> String {
        let code = &self.lifting.codes[code];
        match (&code.name, code.place.own_line()) {
            (Some(name), _) => name.to_string(),
            (None, Some(line)) => format!("{}_{line}", code.stem),
            (None, None) => format!("{}_fun", code.stem),
        }
    }

    /// Deals the parts of some operands out to their slots again.
    pub(super) fn deal(&self, slots: &[Slot], parts: Vec<Expression>) -> Vec<Operand> {
        let mut parts = parts.into_iter();
        let operand =
            |&slot| Operand { slot, parts: parts.by_ref().take(self.width(slot)).collect() };
        slots.iter().map(operand).collect()
    }

    /// How many parts an operand has.
    fn width(&self, slot: Slot) -> usize {
        match slot {
            Slot::Value(_) => 1,
            Slot::Known(id) => self.closures[id].given.iter().map(|&slot| self.width(slot)).sum(),
        }
    }

    pub(super) fn apply(&mut self, function: Operand, argument: Operand) -> Result<Operand, Error> {
        let id = match function.slot {
            Slot::Known(id) => id,
            Slot::Value(sort) => {
                let (apply, args) = (self.dispatch(sort), [function, argument]);
                let args = args.map(|operand| self.value(operand));
                return Ok(self.call(apply, args.into()).into());
            }
        };
        let Closure { callee, given, sort } = self.closures[id].clone();
        let &Sort::Arrow(_, result) = self.mint.symbols.sorts.get(sort) else {
            unreachable!("only a function is applied");
        };
        let mut operands = self.deal(&given, function.parts);
        operands.push(argument);
        let arity = match &callee {
            Callee::Primitive(Primitive::Identity) => return Ok(operands.remove(0)),
            Callee::Primitive(primitive) => primitive.arity(),
            Callee::Foreign(_, arity) => *arity,
            Callee::Tuple => unreachable!("only a function is applied"),
            Callee::Code(code, _) => {
                self.lifting.codes[*code].captured.len()
                    + self.lifting.codes[*code].parameters.len()
            }
        };
        match operands.len() < arity {
            true => Ok(self.close(callee, operands, result)),
            false => self.run(callee, operands, result).map(Operand::from),
        }
    }

    /// Runs a callee on all its operands.
    pub(super) fn run(
        &mut self,
        callee: Callee,
        operands: Vec<Operand>,
        result: SortId,
    ) -> Result<Expression, Error> {
        match callee {
            Callee::Tuple => unreachable!("only a function is run"),
            Callee::Code(code, instance) => self.enter(code, instance, operands, result),
            Callee::Foreign(foreign, _) => self.call_foreign(&foreign, operands, result),
            Callee::Primitive(primitive) => {
                let args = operands.into_iter().map(|operand| self.value(operand)).collect();
                self.primitive(primitive, args, result)
            }
        }
    }

    /// Calls the copy of some code that fits these operands.
    pub(super) fn enter(
        &mut self,
        code: CodeId,
        instance: Arc<Instance>,
        mut operands: Vec<Operand>,
        result: SortId,
    ) -> Result<Expression, Error> {
        let slots_of = |operands: &[Operand]| Vec::from_iter(operands.iter().map(|it| it.slot));
        let key = (code, Arc::clone(&instance));
        let copies = self.copies.entry(key.clone()).or_default();
        if copies.len() >= MOST_COPIES && !copies.contains_key(&slots_of(&operands)) {
            operands = operands.into_iter().map(|operand| self.value(operand).into()).collect();
        }
        let slots = slots_of(&operands);
        let args = Vec::from_iter(operands.into_iter().flat_map(|operand| operand.parts));
        if let Some(&symbol) = self.copies[&key].get(&slots) {
            return Ok(self.call(symbol, args));
        }
        self.mint.budget.hold(self.flat.locals.len())?;
        let (meaning, sorts) = (self.source(code, &slots), args.iter().map(|it| it.sort).collect());
        let symbol = self.mint.fresh(&self.stem_of(code), meaning, sorts, result);
        self.copies.entry(key).or_default().insert(slots.clone(), symbol);
        self.tasks.push_back((symbol, Task::Code(code, instance, slots)));
        Ok(self.call(symbol, args))
    }

    /// How to show a call of this copy as the source has it.
    fn source(&self, code: CodeId, slots: &[Slot]) -> Meaning {
        let (code, mut arguments) = (&self.lifting.codes[code], self.as_written(slots, &mut 0));
        arguments.drain(..code.captured.len());
        Meaning::Source(Source { name: code.name.clone(), place: code.place, arguments })
    }

    fn as_written(&self, slots: &[Slot], position: &mut usize) -> Vec<Argument> {
        let argument = |&slot| {
            let first = *position;
            *position += self.width(slot);
            match slot {
                Slot::Value(_) => Argument::Position(first),
                Slot::Known(id) if self.closures[id].callee == Callee::Tuple => {
                    Argument::Tuple(self.as_written(&self.closures[id].given, &mut { first }))
                }
                Slot::Known(id) => Argument::Function(self.name_of(id)),
            }
        };
        slots.iter().map(argument).collect()
    }

    /// The name of a function that has none of its arguments yet.
    fn name_of(&self, id: ClosureId) -> Option<Arc<str>> {
        let Closure { callee: Callee::Code(code, _), given, .. } = &self.closures[id] else {
            return None;
        };
        let code = &self.lifting.codes[*code];
        code.name.clone().filter(|_| given.len() == code.captured.len())
    }

    /// The function that applies the functions of this sort, or forces its `lazy` values.
    pub(super) fn dispatch(&mut self, sort: SortId) -> SymbolId {
        if !self.dispatches.contains_key(&sort) {
            let (stem, args, result) = match self.mint.symbols.sorts.get(sort) {
                &Sort::Arrow(from, to) => ("apply", vec![sort, from], to),
                Sort::Data(_, parts) | Sort::Tuple(parts) => ("force", vec![sort], parts[0]),
            };
            let symbol = self.mint.fresh(stem, Meaning::Helper, args, result);
            let (parameters, _) = self.arguments(symbol);
            self.dispatches.insert(
                sort,
                Dispatch { symbol, parameters, cases: Vec::new(), tables: Vec::new() },
            );
            self.tasks.extend(
                self.mint.symbols.tables.contains(&sort).then_some((symbol, Task::Tables(sort))),
            );
        }
        self.dispatches[&sort].symbol
    }
}
