//! What is not modelled, as functions that choose.
//!
//! `Hashtbl.find` gives `unknown_Hashtbl_find`, whose one rule leads to `any`, and that has a rule for each
//! constructor of its sort. So completion covers every value, and a derivation shows which it has drawn.

use std::sync::Arc;

use super::expressions::{Lets, after};
use super::state::{Callee, Closure, Helper, Operand, Range, Slot, Specialiser, Task};
use crate::ocaml::core::{ConstructorId, DataId, Foreign, Raises, Type};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Function, Kind, Match, Pattern};
use crate::ocaml::sorts::{Sort, SortId};
use crate::ocaml::symbols::{Meaning, Tag};
use crate::term::SymbolId;

/// A function that was read from a mutable place or a library may be any that was ever put there.
fn stored() -> Arc<Foreign> {
    let name = Some("a function that was stored".into());
    Arc::new(Foreign { name, arity: Some(1), raises: Raises::Anything, calls_back: false })
}

impl Specialiser<'_, '_> {
    /// Any value of a sort. Of a sort with one value, that is known.
    pub(super) fn unknown(&mut self, name: &Arc<str>, sort: SortId) -> Result<Expression, Error> {
        if let [only @ (Tag::Opaque | Tag::Tuple | Tag::Declared(ConstructorId::UNIT))] =
            self.mint.symbols.tags(sort, self.mint.program)[..]
        {
            let symbol = self.mint.tagged(only, sort)?;
            let parts = self.mint.symbols[symbol]
                .args
                .clone()
                .into_iter()
                .map(|part| self.unknown(name, part));
            let parts = parts.collect::<Result<_, _>>()?;
            return Ok(self.construct(symbol, parts));
        }
        let symbol = self.mint.unknown(name, sort);
        Ok(self.call(symbol, Vec::new()))
    }

    /// A use of something that is not modelled, perhaps with so many arguments.
    pub(super) fn foreign(
        &mut self,
        foreign: &Arc<Foreign>,
        given: Option<usize>,
        sort: SortId,
    ) -> Result<Operand, Error> {
        // A helper of the prelude, such as `Array._item`, goes by the name of its module.
        let own = || self.frame.stem.split("._").next().unwrap_or_default().into();
        let name: Arc<str> = foreign.name.clone().unwrap_or_else(own);
        if let Raises::Assumed(libraries) = &foreign.raises {
            self.uses.libraries.extend(libraries.iter().cloned());
        }
        match foreign.arity.or(given).unwrap_or_else(|| self.arity_at(sort)) {
            0 => self.unknown(&name, sort).map(Operand::from),
            arity => {
                let named = Foreign { name: Some(name), ..Foreign::clone(foreign) };
                Ok(self.close(Callee::Foreign(named.into(), arity), Vec::new(), sort))
            }
        }
    }

    /// A function of unknown arity is taken to run at its last argument, or at the first that holds code.
    fn arity_at(&self, mut sort: SortId) -> usize {
        let mut arity = 0;
        while let &Sort::Arrow(from, to) = self.mint.symbols.sorts.get(sort) {
            (arity, sort) = (arity + 1, to);
            if self.holds_code(from) {
                break;
            }
        }
        arity
    }

    fn holds_code(&self, sort: SortId) -> bool {
        self.mint.symbols.sorts.holds(sort, self.mint.program, &Type::is_code)
    }

    pub(super) fn call_foreign(
        &mut self,
        foreign: &Arc<Foreign>,
        operands: Vec<Operand>,
        result: SortId,
    ) -> Result<Expression, Error> {
        let name = foreign.name.clone().unwrap_or_default();
        self.uses.may_run_on |= foreign.raises != Raises::Nothing || foreign.calls_back;
        let is_function = matches!(self.mint.symbols.sorts.get(result), Sort::Arrow(..));
        let mut body = match foreign.raises {
            Raises::Assumed(_) if is_function => {
                let again = self.foreign(foreign, None, result)?;
                self.value(again)
            }
            _ => self.unknown(&name, result)?,
        };
        if foreign.raises == Raises::Anything {
            let [truth, exceptions] = [DataId::BOOL, DataId::EXN].map(|it| self.mint.plain(it));
            let failure =
                Expression::new(Kind::Raise(self.unknown(&name, exceptions)?.into()), result);
            let fails = self.unknown(&name, truth)?;
            body = self.branch((fails, ConstructorId::TRUE), failure, body)?;
        } else if foreign.calls_back {
            body = Expression::matching(
                self.helper(Helper::Callbacks, Vec::new()),
                vec![Case::new(Pattern::Any, body)],
            );
        }
        let mut lets = Lets::new();
        for mut operand in operands {
            if foreign.calls_back {
                self.keep(operand.slot);
            }
            self.name_parts(&mut operand.parts, &mut lets);
        }
        Ok(after(lets, body))
    }

    /// Notes that a library may call the functions in an operand, now or later.
    fn keep(&mut self, slot: Slot) {
        match slot {
            Slot::Known(id) if self.closures[id].callee == Callee::Tuple => {
                self.closures[id].given.clone().into_iter().for_each(|part| self.keep(part))
            }
            Slot::Known(id) => _ = self.kept.0.insert(id),
            Slot::Value(sort) if self.holds_code(sort) => {
                let unit = self.mint.plain(DataId::UNIT);
                let sort = self.mint.symbols.sorts.add(Sort::Arrow(unit, unit));
                let any = self.close(Callee::Foreign(stored(), 1), Vec::new(), sort);
                self.keep(any.slot);
            }
            Slot::Value(_) => {}
        }
    }

    /// Gives `callbacks` a body for each closure that is new to it. Says whether there were any.
    pub(super) fn extend_callbacks(&mut self) -> Result<bool, Error> {
        let Some(&symbol) = self.helpers.get(&Helper::Callbacks) else { return Ok(false) };
        let Some(&id) = self.kept.0.get_index(self.kept.1) else { return Ok(false) };
        self.kept.1 += 1;
        let name = "the calls that a library makes".into();
        let mut parts = Vec::new();
        let mut pending = vec![Slot::Known(id)];
        while let Some(slot) = pending.pop() {
            match slot {
                Slot::Known(id) => pending.extend(self.closures[id].given.iter().rev()),
                Slot::Value(sort) => parts.push(self.unknown(&name, sort)?),
            }
        }
        let (mut function, Closure { mut sort, .. }) =
            (Operand { slot: Slot::Known(id), parts }, self.closures[id].clone());
        while let &Sort::Arrow(from, to) = self.mint.symbols.sorts.get(sort) {
            let argument = self.unknown(&name, from)?;
            (function, sort) = (self.apply(function, argument.into())?, to);
        }
        self.keep(function.slot);
        let (call, unit, truth) = (
            self.value(function),
            self.simple(ConstructorId::UNIT)?,
            self.mint.plain(DataId::BOOL),
        );
        let (call, calls) = (
            Expression::matching(call, vec![Case::new(Pattern::Any, unit.clone())]),
            self.unknown(&name, truth)?,
        );
        let earlier = self.flat.functions[&symbol].bodies.remove(0);
        let body = self.branch((calls, ConstructorId::TRUE), call, earlier)?;
        self.flat.functions[&symbol].bodies.push(body);
        Ok(true)
    }

    /// A call of a helper, which is written if it is new.
    pub(super) fn helper(&mut self, helper: Helper, args: Vec<Expression>) -> Expression {
        if !self.helpers.contains_key(&helper) {
            let (unit, digits) = (
                self.mint.plain(DataId::UNIT),
                self.mint.program.constructors[self.mint.symbols.binary.one].data,
            );
            let (stem, meaning, sort) = match helper {
                Helper::Any(Range::Sort(sort)) => ("any", Meaning::Helper, sort),
                Helper::Any(Range::From(..)) => {
                    ("any", Meaning::Helper, self.mint.plain(DataId::INT))
                }
                Helper::Any(Range::Digits(_)) => ("any", Meaning::Helper, self.mint.plain(digits)),
                Helper::Havoc(sort) => ("havoc", Meaning::Helper, sort),
                Helper::Callbacks => ("callbacks", Meaning::Helper, unit),
                Helper::Site(site) => ("site", Meaning::Site(site), unit),
            };
            let symbol =
                self.mint.fresh(stem, meaning, args.iter().map(|it| it.sort).collect(), sort);
            self.helpers.insert(helper, symbol);
            self.tasks.push_back((symbol, Task::Helper(helper)));
        }
        self.call(self.helpers[&helper], args)
    }

    pub(super) fn write_helper(&mut self, symbol: SymbolId, helper: Helper) -> Result<(), Error> {
        let (parameters, mut args) = self.arguments(symbol);
        let mut bodies = match helper {
            Helper::Any(range) => self.choices(range)?,
            Helper::Havoc(sort) => vec![self.rebuilt(args.remove(0), sort)?],
            Helper::Callbacks | Helper::Site(_) => vec![self.simple(ConstructorId::UNIT)?],
        };
        // A function without a rule would be a value, and a sort without constructors has none.
        bodies.extend(bodies.is_empty().then(|| self.call(symbol, Vec::new())));
        let stem = self.mint.signature.name(symbol).into();
        self.flat.functions.insert(symbol, Function { stem, parameters, bodies });
        Ok(())
    }

    pub(super) fn any(&mut self, range: Range) -> Expression {
        self.helper(Helper::Any(range), Vec::new())
    }

    fn choices(&mut self, range: Range) -> Result<Vec<Expression>, Error> {
        let (binary, mut all) = (self.mint.symbols.binary, Vec::new());
        let (least, longer, below) = match range {
            Range::From(least, digits) => {
                ((least == 0).then_some(binary.zero), vec![binary.plus], digits)
            }
            Range::Digits(Some(1)) => (Some(binary.one), Vec::new(), None),
            Range::Digits(digits) => {
                (Some(binary.one), vec![binary.even, binary.odd], digits.map(|it| it - 1))
            }
            Range::Sort(sort) => return self.constructions(sort),
        };
        all.extend(least.map(|it| self.simple(it)).transpose()?);
        for id in longer {
            let (symbol, digits) = (self.mint.simple(id)?, self.any(Range::Digits(below)));
            all.push(self.construct(symbol, vec![digits]));
        }
        Ok(all)
    }

    /// Each constructor of a sort, over any values.
    fn constructions(&mut self, sort: SortId) -> Result<Vec<Expression>, Error> {
        if matches!(
            self.mint.symbols.sorts.get(sort),
            Sort::Arrow(..) | Sort::Data(DataId::LAZY, _)
        ) {
            let any = self.close(Callee::Foreign(stored(), 1), Vec::new(), sort);
            return Ok(vec![self.value(any)]);
        }
        let mut all = Vec::new();
        for symbol in self.mint.constructors(sort)? {
            let mut ranges =
                Vec::from_iter(self.mint.symbols[symbol].args.iter().map(|&it| Range::Sort(it)));
            if let Some((least, most)) = self.mint.symbols.tag(symbol).and_then(Tag::bounds) {
                ranges[0] = Range::From(least, most.map(i64::count_ones));
            }
            let parts = ranges.into_iter().map(|range| self.any(range)).collect();
            all.push(self.construct(symbol, parts));
        }
        Ok(all)
    }

    fn havoc(&mut self, value: Expression) -> Expression {
        let (sorts, program) = (&self.mint.symbols.sorts, self.mint.program);
        let is_closed = matches!(
            sorts.get(value.sort),
            Sort::Arrow(..) | Sort::Data(DataId::LAZY | DataId::ARRAY, _)
        );
        if is_closed || !sorts.holds(value.sort, program, &|ty| program.is_mutable(ty)) {
            return value;
        }
        self.helper(Helper::Havoc(value.sort), vec![value])
    }

    /// The same, with anything in the mutable fields of its value and of its exception, where those are read.
    pub(super) fn havoc_outcome(
        &mut self,
        subject: Expression,
        [value, exception]: [bool; 2],
    ) -> Result<Expression, Error> {
        let (subject, program) =
            (if value { self.havoc(subject) } else { subject }, self.mint.program);
        if !exception || !program.may_hold(&Type::plain(DataId::EXN), &|ty| program.is_mutable(ty))
        {
            return Ok(subject);
        }
        let exceptions = self.mint.plain(DataId::EXN);
        let (local, raised) = self.fresh(exceptions);
        let again = Expression::new(Kind::Raise(self.havoc(raised).into()), subject.sort);
        Ok(self.handled(subject, Case::new(Pattern::local(local), again)))
    }

    /// `try subject with handler`
    pub(super) fn handled(&mut self, subject: Expression, handler: Case) -> Expression {
        let ((local, value), sort) = (self.fresh(subject.sort), subject.sort);
        let matching = Match {
            subject,
            cases: vec![Case::new(Pattern::local(local), value)],
            handlers: vec![handler],
        };
        Expression::new(Kind::Match(matching.into()), sort)
    }

    fn rebuilt(&mut self, value: Expression, sort: SortId) -> Result<Expression, Error> {
        let mut cases = Vec::new();
        for symbol in self.mint.constructors(sort)? {
            let ((pattern, old), mut parts) = (self.opened(symbol), Vec::new());
            for (nth, part) in old.into_iter().enumerate() {
                let constructor = match self.mint.symbols.tag(symbol) {
                    Some(Tag::Declared(id)) => Some(&self.mint.program.constructors[id]),
                    _ => None,
                };
                let field = constructor
                    .filter(|it| it.is_mutable.get(nth) == Some(&true))
                    .and_then(|it| it.fields.as_ref());
                parts.push(match field {
                    Some(fields) => self.unknown(
                        &format!("the mutable field `{}`", fields[nth]).into(),
                        part.sort,
                    )?,
                    None => self.havoc(part),
                });
            }
            cases.push(Case::new(pattern, self.construct(symbol, parts)));
        }
        Ok(if cases.is_empty() { value } else { Expression::matching(value, cases) })
    }
}
