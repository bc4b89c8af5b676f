//! From rules to instructions.
//!
//! Rules that follow each other and test the same register share one switch. If none of them applies,
//! the later ones are tried, so the code is as large as the rules. Each term that is built or taken
//! apart is remembered by its symbol and its registers: `f(s(X)) -> g(s(X),h(X),h(X))` builds no `s`,
//! and calls `h` once.

use std::collections::BTreeMap;

use rpds::HashTrieMapSync;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Address, Call, Case, Code, ConstantId, Instruction, Register, Shape, Span};
use crate::id::{Id, IdVec};
use crate::term::arithmetic::{Arithmetic, Width};
use crate::term::{
    Condition, Fold, Head, Relation, Rule, Strategy, SymbolId, TermId, Terms, Trs, VariableId,
};
use crate::{Budget, Limit};

/// All that decides the code.
pub(crate) struct Setup {
    pub trs: Trs,
    pub strategy: Strategy,
    /// The symbols that start terms may have beyond those of the rules.
    pub symbols: Vec<(SymbolId, usize)>,
    pub arithmetic: Option<(Arithmetic, Width)>,
    /// The symbols whose calls an observer is told of.
    pub watched: IdVec<SymbolId, bool>,
    /// Whether a call that no rule takes is the end of the whole evaluation.
    pub halts_when_stuck: bool,
}

/// A register, and whether it holds a part of a frozen argument.
type Slot = (Register, bool);
type Registers = SmallVec<[Register; 4]>;

/// What is known at a point of the code.
#[derive(Clone)]
struct Known {
    /// The register of each term, by its root, its arguments, and whether it is suspended. The root is
    /// missing for the value of a suspended term. The flag says that it took a call.
    terms: HashTrieMapSync<(Option<SymbolId>, Registers, bool), (Register, bool)>,
    free: usize,
}

/// A rule, with what is left to test.
struct Row {
    rule: Rule,
    tests: Vec<(Slot, TermId)>,
    equalities: Vec<[Register; 2]>,
    bound: FxHashMap<VariableId, Slot>,
    conditions: Vec<Condition>,
}

/// The code to write at a label: try these rows in order, and then go to another.
struct Task {
    label: Address,
    rows: Vec<Row>,
    known: Known,
    otherwise: Address,
}

/// Compiles rules once, and then one start term after another.
pub(crate) struct Compiler {
    pub(super) code: Code,
    setup: Setup,
    labels: IdVec<Address, Address>,
    entries: FxHashMap<Option<SymbolId>, Address>,
    tasks: Vec<Task>,
    is_constant: Fold<bool>,
    /// The lengths of the instructions, the operands and the constants, without a start.
    ends: [usize; 3],
}

impl Setup {
    /// The rules as they are, with nothing native and nothing watched.
    pub(crate) fn new(trs: &Trs, strategy: Strategy) -> Self {
        Self {
            trs: trs.clone(),
            strategy,
            symbols: Vec::new(),
            arithmetic: None,
            watched: IdVec::default(),
            halts_when_stuck: false,
        }
    }

    /// Whether a condition fails if its subject's value does not fit. So it is if each term has one
    /// normal form, and conditions ask only for constructors or for a common reduct.
    fn failure_is_sure(&self, terms: &Terms, budget: &mut Budget) -> Result<bool, Limit> {
        let trs = &self.trs;
        let is_data = |term| {
            terms
                .subterms(term)
                .into_iter()
                .all(|it| terms.symbol(it).is_none_or(|root| !trs.defines(root)))
        };
        let is_simple = |it: &Condition| {
            it.relation == Relation::Join || it.relation == Relation::Oriented && is_data(it.right)
        };
        let excludes = |one: &Condition, other: &Condition| {
            one.left == other.left
                && one.right != other.right
                && [one, other].iter().all(|it| terms.is_ground(it.right) && is_data(it.right))
        };
        for (id, rule) in trs.rules() {
            if rule.has_free_variables() || !rule.conditions(terms).iter().all(is_simple) {
                return Ok(false);
            }
            for other in
                trs.rules_for(rule.root()).iter().filter(|&&it| it < id).map(|&it| trs.rule(it))
            {
                let firsts = rule.conditions(terms).first().zip(other.conditions(terms).first());
                let are_apart = rule.left() == other.left()
                    && firsts.is_some_and(|(one, other)| excludes(one, other));
                if !are_apart && terms.may_unify(rule.left(), other.left(), budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(self.strategy.calls_by_value() && !trs.has_frozen_arguments())
    }
}

impl Compiler {
    pub(crate) fn new(setup: Setup, terms: &mut Terms, budget: &mut Budget) -> Result<Self, Limit> {
        let (operands, cases, constants, dead, mut arities, labels, entries, tasks, is_constant) =
            Default::default();
        let symbols = setup.trs.symbols_with(terms, setup.symbols.iter().copied());
        symbols
            .iter()
            .for_each(|&(symbol, arity)| *IdVec::entry(&mut arities, symbol) = arity as u32);
        let (instructions, arithmetic) =
            (vec![Instruction::Stop, Instruction::Report].into(), setup.arithmetic.clone());
        let code = Code {
            instructions,
            operands,
            cases,
            constants,
            dead,
            arities,
            widths: [0; 2],
            start: Code::stop(),
            arithmetic,
            shares: false,
        };
        let is_sure = setup.trs.is_plain() || setup.failure_is_sure(terms, budget)?;
        let mut new = Self { code, setup, labels, entries, tasks, is_constant, ends: [0; 3] };
        for &(symbol, arity) in &symbols {
            if new.setup.trs.defines(symbol) {
                new.define(symbol, arity, is_sure, terms, budget)?;
            }
        }
        if new.setup.trs.has_frozen_arguments() {
            new.define_thawing(&symbols, terms, budget)?;
        }
        new.link(0);
        new.code.cases.iter_mut().for_each(|case| case.entry = new.labels[case.entry]);
        new.code.widths[0] = std::mem::take(&mut new.code.widths[1]);
        new.ends = [new.code.instructions.len(), new.code.operands.len(), new.code.constants.len()];
        Ok(new)
    }

    /// The code that evaluates a ground term over the symbols of the setup.
    pub(crate) fn start(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<&Code, Limit> {
        let [instructions, operands, constants] = self.ends;
        self.code.instructions.truncate(instructions);
        self.code.dead.truncate(instructions);
        self.code.operands.truncate(operands);
        self.code.constants.truncate(constants);
        (self.code.start, self.code.widths[1]) = (self.code.instructions.next_id(), 0);
        self.body(term, &FxHashMap::default(), Known::new(0), terms, budget)?;
        self.link(instructions);
        Ok(&self.code)
    }

    fn link(&mut self, from: usize) {
        for address in self.code.instructions.ids().skip(from) {
            match &mut self.code.instructions[address] {
                Instruction::Call(Call { entry: label, .. })
                | Instruction::Switch { otherwise: label, .. }
                | Instruction::UnlessEqual(_, label) => *label = self.labels[*label],
                _ => {}
            }
        }
    }

    fn label(&mut self) -> Address {
        self.labels.push(Code::stop())
    }

    fn place(&mut self, label: Address) {
        self.labels[label] = self.code.instructions.next_id();
    }

    fn entry(&mut self, symbol: Option<SymbolId>) -> Address {
        *self.entries.entry(symbol).or_insert_with(|| self.labels.push(Code::stop()))
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn span(&mut self, registers: impl IntoIterator<Item = Register>) -> Span {
        let first = self.code.operands.len();
        self.code.operands.extend(registers);
        Span(first as u32, self.code.operands.len() as u32)
    }

    /// Takes the next register, and leaves room for so many from there on.
    fn fresh(&mut self, known: &mut Known, room: usize) -> Register {
        self.code.widths[1] = self.code.widths[1].max(known.free + 1 + room);
        known.free += 1;
        Register::new(known.free - 1)
    }

    fn is_frozen(&self, symbol: SymbolId, at: usize) -> bool {
        self.setup.trs.restrictions().is_frozen(symbol, at)
    }

    fn define(
        &mut self,
        symbol: SymbolId,
        arity: usize,
        is_sure: bool,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let row = |rule: Rule| {
            let args = terms.args(rule.left()).iter().enumerate();
            Row::new(
                rule,
                args.map(|(at, &arg)| ((Register::new(at), self.is_frozen(symbol, at)), arg))
                    .collect(),
                terms,
            )
        };
        let rows = Vec::from_iter(
            self.setup.trs.rules_for(symbol).iter().map(|&id| row(self.setup.trs.rule(id))),
        );
        let is_sure = is_sure || rows.iter().all(|row| row.rule.is_plain());
        let (label, stuck, mut known) = (self.entry(Some(symbol)), self.label(), Known::new(arity));
        self.write(Task { label, rows, known: known.clone(), otherwise: stuck }, terms, budget)?;
        self.place(stuck);
        let (to, args) = (self.fresh(&mut known, 0), self.span((0..arity).map(Register::new)));
        self.emit(if is_sure { Instruction::Uncount } else { Instruction::GiveUp });
        self.emit(Instruction::Build(to, symbol, args, Shape::Value));
        self.emit(if self.setup.halts_when_stuck {
            Instruction::Halt(to)
        } else {
            Instruction::Return(to)
        });
        Ok(())
    }

    /// The value of a suspended term, as if by a rule `f(X1,…) -> f(X1,…)` for each symbol.
    fn define_thawing(
        &mut self,
        symbols: &[(SymbolId, usize)],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut rows = Vec::new();
        for &(symbol, arity) in symbols {
            let args = Vec::from_iter((0..arity).map(|nth| terms.unnamed(nth)));
            let term = terms.apply(symbol, &args);
            rows.extend(
                Rule::new(terms, term, term)
                    .map(|rule| Row::new(rule, vec![((Register::new(0), true), term)], terms)),
            );
        }
        let (entry, label, otherwise) = (self.entry(None), self.label(), self.label());
        self.place(otherwise);
        self.emit(Instruction::GiveUp);
        self.place(entry);
        self.emit(Instruction::Uncount);
        self.emit(Instruction::ReturnIfValue);
        self.write(Task { label, rows, known: Known::new(1), otherwise }, terms, budget)
    }

    fn write(&mut self, first: Task, terms: &Terms, budget: &mut Budget) -> Result<(), Limit> {
        self.tasks.push(first);
        while let Some(Task { label, mut rows, mut known, mut otherwise }) = self.tasks.pop() {
            self.place(label);
            loop {
                budget.spend(rows.len())?;
                if let Some(&(slot, _)) = rows[0].tests.first() {
                    let count = rows
                        .iter()
                        .take_while(|row| row.tests.iter().any(|test| test.0 == slot))
                        .count();
                    otherwise = self.defer(rows.split_off(count), &known, otherwise);
                    self.switch(slot, Task { label, rows, known, otherwise }, terms);
                    break;
                }
                if let Some(pair) = rows[0].equalities.pop() {
                    otherwise = self.defer(rows.split_off(1), &known, otherwise);
                    self.emit(Instruction::UnlessEqual(pair, otherwise));
                } else if rows[0].rule.has_free_variables() {
                    self.emit(Instruction::GiveUp);
                    break;
                } else if let Some(condition) = rows[0].conditions.pop() {
                    // The later rules keep the value of the subject, for they may ask for it too.
                    self.condition(condition, &mut rows[0], &mut known, terms, budget)?;
                    otherwise = self.defer(rows.split_off(1), &known, otherwise);
                } else {
                    self.body(rows[0].rule.right(), &rows[0].bound, known, terms, budget)?;
                    break;
                }
            }
        }
        Ok(())
    }

    /// The label at which these rows are tried.
    fn defer(&mut self, rows: Vec<Row>, known: &Known, otherwise: Address) -> Address {
        if rows.is_empty() {
            return otherwise;
        }
        let label = self.label();
        self.tasks.push(Task { label, rows, known: known.clone(), otherwise });
        label
    }

    /// Each of the rows has a test of this slot.
    fn switch(
        &mut self,
        slot @ (on, is_frozen): Slot,
        Task { rows, known, otherwise, .. }: Task,
        terms: &Terms,
    ) {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for mut row in rows {
            let Some(place) = row.tests.iter().position(|test| test.0 == slot) else { continue };
            let (_, pattern) = row.tests.remove(place);
            let Some(symbol) = terms.symbol(pattern) else { continue };
            for (at, &arg) in terms.args(pattern).iter().enumerate() {
                row.add(
                    (Register::new(known.free + at), is_frozen || self.is_frozen(symbol, at)),
                    arg,
                    terms,
                );
            }
            groups.entry((symbol, terms.args(pattern).len())).or_default().push(row);
        }
        let digits =
            self.code.arithmetic.iter().flat_map(|(it, _)| it.numerals.all().into_iter().skip(3));
        let is_of_digits = digits.into_iter().any(|digit| groups.keys().any(|it| it.0 == digit));
        let first = self.code.cases.len();
        for ((symbol, arity), rows) in groups {
            let mut known = known.clone();
            let args = (0..arity).map(|_| self.fresh(&mut known, 0)).collect();
            known.terms.insert_mut((Some(symbol), args, is_frozen), (on, false));
            let entry = self.defer(rows, &known, otherwise);
            self.code.cases.push(Case { symbol, arity: arity as u32, entry });
        }
        let cases = Span(first as u32, self.code.cases.len() as u32);
        self.emit(Instruction::Switch {
            on,
            to: Register::new(known.free),
            cases,
            otherwise,
            is_of_digits,
        });
    }

    /// Evaluates the inputs of a condition, and leaves the rest of it to the row.
    fn condition(
        &mut self,
        condition: Condition,
        row: &mut Row,
        known: &mut Known,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.emit(Instruction::Enter);
        let left = self.value(condition.left, &row.bound, known, terms, budget)?;
        if condition.relation == Relation::Oriented {
            row.add((left, false), condition.right, terms);
        } else {
            row.equalities
                .push([left, self.value(condition.right, &row.bound, known, terms, budget)?]);
        }
        self.emit(Instruction::Leave);
        Ok(())
    }

    fn body(
        &mut self,
        term: TermId,
        bound: &FxHashMap<VariableId, Slot>,
        mut known: Known,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let first = self.code.instructions.len();
        let value = self.value(term, bound, &mut known, terms, budget)?;
        if let Some(last) = self.code.instructions.ids().skip(first).next_back()
            && let Instruction::Call(call) = &mut self.code.instructions[last]
            && call.to == value
        {
            let args = &self.code.operands[call.args.range()];
            let is_taken =
                |(at, arg): (usize, &Register)| arg.index() < at && args[arg.index()] != *arg;
            (call.is_last, call.is_tangled) = (true, args.iter().enumerate().any(is_taken));
        }
        self.emit(Instruction::Return(value));
        let mut dead = u64::MAX;
        for address in self.code.instructions.ids().skip(first).rev() {
            let read = match &self.code.instructions[address] {
                Instruction::Return(register) => std::slice::from_ref(register),
                Instruction::Build(_, _, args, _) | Instruction::Call(Call { args, .. }) => {
                    &self.code.operands[args.range()]
                }
                _ => &[],
            };
            read.iter().filter(|it| it.index() < 64).for_each(|it| dead &= !(1 << it.index()));
            *self.code.dead.entry(address) = dead;
        }
        Ok(())
    }

    /// Writes the code for the value of a term, and gives its register.
    fn value(
        &mut self,
        term: TermId,
        bound: &FxHashMap<VariableId, Slot>,
        known: &mut Known,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Register, Limit> {
        let (mut done, mut pending) =
            (FxHashMap::<_, (Register, bool)>::default(), vec![(term, false, false)]);
        while let Some((part, is_frozen, has_args)) = pending.pop() {
            budget.spend(2)?;
            if let Some(&(_, took_call)) = done.get(&(part, is_frozen)) {
                self.code.shares |= took_call;
                continue;
            }
            let result = match terms.head(part) {
                Head::Variable(variable) => match bound[&variable] {
                    (register, true) if !is_frozen => {
                        self.apply(None, [register][..].into(), false, known)
                    }
                    (register, _) => (register, false),
                },
                Head::Symbol(_) if self.is_constant(part, terms) => {
                    let (to, constant): (_, ConstantId) =
                        (self.fresh(known, 0), self.code.constants.push(part));
                    self.emit(Instruction::Constant(to, constant));
                    (to, false)
                }
                Head::Symbol(symbol) => {
                    let arg =
                        |at: usize| (terms.args(part)[at], is_frozen || self.is_frozen(symbol, at));
                    let mut places = SmallVec::<[_; 4]>::from_iter(0..terms.args(part).len());
                    if !has_args {
                        self.setup
                            .trs
                            .restrictions()
                            .order(self.setup.strategy, symbol)
                            .arrange(&mut places);
                        pending.push((part, is_frozen, true));
                        pending.extend(
                            places
                                .into_iter()
                                .rev()
                                .map(arg)
                                .map(|(arg, is_frozen)| (arg, is_frozen, false)),
                        );
                        continue;
                    }
                    let (args, calls): (Registers, SmallVec<[bool; 4]>) =
                        places.into_iter().map(|at| done[&arg(at)]).unzip();
                    let (register, took_call) = self.apply(Some(symbol), args, is_frozen, known);
                    (register, took_call || calls.contains(&true))
                }
            };
            done.insert((part, is_frozen), result);
        }
        Ok(done[&(term, false)].0)
    }

    fn is_constant(&mut self, term: TermId, terms: &Terms) -> bool {
        let is_constructor =
            |part| terms.symbol(part).is_some_and(|root| !self.setup.trs.defines(root));
        terms.is_ground(term)
            && terms.fold(term, &mut self.is_constant, |part, args| {
                is_constructor(part) && !args.contains(&false)
            })
    }

    /// The register of a symbol over registers, and whether that takes a call.
    fn apply(
        &mut self,
        symbol: Option<SymbolId>,
        args: Registers,
        is_frozen: bool,
        known: &mut Known,
    ) -> (Register, bool) {
        let key = (symbol, args, is_frozen);
        if let Some(&(register, took_call)) = known.terms.get(&key) {
            self.code.shares |= took_call;
            return (register, took_call);
        }
        let (to, args) = (self.fresh(known, key.1.len()), self.span(key.1.iter().copied()));
        let arithmetic = self.code.arithmetic.as_ref().map(|it| &it.0);
        let built = symbol.filter(|&symbol| is_frozen || !self.setup.trs.defines(symbol));
        if let Some(symbol) = built {
            let is_numeral = arithmetic.is_some_and(|it| it.numerals.all().contains(&symbol));
            let shape = if is_frozen {
                Shape::Suspended
            } else if is_numeral {
                Shape::Numeral
            } else {
                Shape::Value
            };
            self.emit(Instruction::Build(to, symbol, args, shape));
        } else {
            if let Some(&operation) =
                arithmetic.zip(symbol).and_then(|(it, symbol)| it.operations.get(&symbol))
            {
                self.emit(Instruction::Compute(to, operation, [key.1[0], key.1[key.1.len() - 1]]));
            }
            let (entry, is_watched) = (
                self.entry(symbol),
                symbol.and_then(|it| self.setup.watched.get(it)) == Some(&true),
            );
            self.emit(Instruction::Call(Call {
                to,
                symbol,
                args,
                entry,
                is_watched,
                is_last: false,
                is_tangled: false,
            }));
        }
        known.terms.insert_mut(key, (to, built.is_none()));
        (to, built.is_none())
    }
}

impl Known {
    fn new(arguments: usize) -> Self {
        Self { terms: HashTrieMapSync::new_sync(), free: arguments }
    }
}

impl Row {
    fn new(rule: Rule, tests: Vec<(Slot, TermId)>, terms: &Terms) -> Self {
        let conditions = rule.conditions(terms).iter().rev().copied().collect();
        let mut row = Self {
            rule,
            tests: Vec::new(),
            equalities: Vec::new(),
            bound: FxHashMap::default(),
            conditions,
        };
        tests.into_iter().for_each(|(slot, pattern)| row.add(slot, pattern, terms));
        row
    }

    fn add(&mut self, slot: Slot, pattern: TermId, terms: &Terms) {
        match terms.head(pattern) {
            Head::Symbol(_) => self.tests.push((slot, pattern)),
            Head::Variable(variable) => {
                let first = *self.bound.entry(variable).or_insert(slot);
                self.equalities.extend((first != slot).then_some([first.0, slot.0]));
            }
        }
    }
}
