//! The loop of the machine. A limit leaves it where it was, so that it can go on.

use super::code::{Address, Call, Code, ConstantId, Instruction, Register, Shape};
use crate::id::{Id, IdVec};
use crate::term::SymbolId;
use crate::term::arithmetic::Computed;
use crate::{Budget, Limit};

/// A switch with more cases finds its own by halving.
const FEW_CASES: usize = 6;

/// Where values are kept.
pub(super) trait Store {
    type Value: Copy;

    /// The calls between two looks at the budget, and what those cost.
    const STRIDE: usize;
    const TICKS: usize;

    /// Any value, for a register that is not read.
    fn blank() -> Self::Value;
    fn build(
        &mut self,
        symbol: SymbolId,
        args: impl ExactSizeIterator<Item = Self::Value>,
        shape: Shape,
    ) -> Self::Value;
    /// With `is_of_digits`, the value is the size of an integer, or a part of that.
    fn symbol(&self, value: Self::Value, is_of_digits: bool) -> SymbolId;
    fn argument(&self, value: Self::Value, at: usize, is_of_digits: bool) -> Self::Value;
    fn may_be_suspended(value: Self::Value) -> bool;
    fn are_equal(
        &self,
        one: Self::Value,
        other: Self::Value,
        code: &Code,
        budget: &mut Budget,
    ) -> Result<bool, Limit>;
    fn number(&self, value: Self::Value) -> Option<i64>;
    fn of_number(&mut self, number: i64) -> Self::Value;
    /// How many symbols it holds.
    fn size(&self) -> usize;

    fn wants_collection(&self) -> bool {
        false
    }

    /// Drops all that the roots do not lead to.
    fn collect(&mut self, _roots: [&mut [Self::Value]; 3], _: &Code) {}
}

/// What an observer makes of a call.
pub(super) enum Visit<V> {
    Pass,
    /// It wants to hear of the value.
    Follow,
    Known(V),
    /// It ends the evaluation, with this value.
    Halt(V),
}

pub(super) trait Observer<S: Store> {
    fn call(&mut self, symbol: SymbolId, args: &[S::Value], store: &mut S) -> Visit<S::Value>;
    /// The value of the last call that it follows.
    fn returned(&mut self, value: S::Value);

    /// The values that it keeps.
    fn roots(&mut self) -> &mut [S::Value] {
        &mut []
    }
}

/// The next instruction of a call, and where its registers begin on the stack.
#[derive(Clone, Copy)]
struct Frame {
    next: Address,
    base: u32,
}

pub(super) struct Machine<V> {
    constants: Vec<V>,
    stack: Vec<V>,
    /// The calls under way. While the machine stands still, the last is the present one.
    frames: Vec<Frame>,
    /// For each condition under way, the steps before it.
    conditions: Vec<usize>,
    pub steps: usize,
    /// After this many steps, calls are built and not made.
    most: usize,
}

impl<V: Copy> Machine<V> {
    pub(super) fn new<S: Store<Value = V>>(
        code: &Code,
        constants: IdVec<ConstantId, V>,
        most: usize,
    ) -> Self {
        let frames = [Code::stop(), code.start].map(|next| Frame { next, base: 0 }).into();
        let stack = vec![S::blank(); code.widths[1] + 1];
        Self {
            constants: constants.as_slice().into(),
            stack,
            frames,
            conditions: Vec::new(),
            steps: 0,
            most,
        }
    }

    pub(super) fn run<S: Store<Value = V>>(
        &mut self,
        code: &Code,
        store: &mut S,
        observer: &mut impl Observer<S>,
        budget: &mut Budget,
    ) -> Result<V, Limit> {
        let Some(Frame { mut next, base }) = self.frames.pop() else { return Ok(self.stack[0]) };
        let (mut base, mut steps, mut due) = (base as usize, self.steps, self.steps);
        loop {
            let (at, registers) = (next, &mut self.stack[base..]);
            next = Address::new(at.index() + 1);
            let value = match code.instructions[at] {
                Instruction::Constant(to, constant) => {
                    registers[to.index()] = self.constants[constant.index()];
                    continue;
                }
                Instruction::Build(to, symbol, args, shape) => {
                    let args = code.operands[args.range()].iter().map(|arg| registers[arg.index()]);
                    registers[to.index()] = store.build(symbol, args, shape);
                    continue;
                }
                Instruction::Compute(to, operation, [one, other]) => {
                    if let Some((arithmetic, width)) = &code.arithmetic
                        && let Some(one) = store.number(registers[one.index()])
                        && let Some(other) = store.number(registers[other.index()])
                        && let Some(computed) = arithmetic.compute(operation, *width, one, other)
                    {
                        registers[to.index()] = match computed {
                            Computed::Number(number) => store.of_number(number),
                            Computed::Constant(symbol) => {
                                store.build(symbol, [].into_iter(), Shape::Value)
                            }
                        };
                        next = Address::new(next.index() + 1);
                    }
                    continue;
                }
                Instruction::Switch { on, to, cases, otherwise, is_of_digits } => {
                    let (value, cases) = (registers[on.index()], &code.cases[cases.range()]);
                    let symbol = store.symbol(value, is_of_digits);
                    let case = match cases.len() {
                        ..=FEW_CASES => cases.iter().find(|case| case.symbol == symbol),
                        _ => cases
                            .binary_search_by_key(&symbol, |case| case.symbol)
                            .ok()
                            .map(|nth| &cases[nth]),
                    };
                    next = case.map_or(otherwise, |case| case.entry);
                    for nth in 0..case.map_or(0, |case| case.arity as usize) {
                        registers[to.index() + nth] = store.argument(value, nth, is_of_digits);
                    }
                    continue;
                }
                Instruction::Call(call) => {
                    let (to, args) = (call.to.index(), &code.operands[call.args.range()]);
                    if steps >= due {
                        self.steps = steps;
                        self.frames.push(Frame { next: at, base: base as u32 });
                        self.pause(base + to, code, store, observer, budget)?;
                        self.frames.pop();
                        due = (steps + S::STRIDE).min(if self.conditions.is_empty() {
                            self.most
                        } else {
                            usize::MAX
                        });
                        if steps >= due {
                            let mut args = args.iter().map(|arg| self.stack[base + arg.index()]);
                            self.stack[base + to] = match call.symbol {
                                Some(symbol) => store.build(symbol, args, Shape::Value),
                                None => args.next().unwrap_or(S::blank()),
                            };
                            continue;
                        }
                    }
                    steps += 1;
                    base = self.pass(call, args, (next, base));
                    if self.stack.len() < base + code.widths[0] {
                        self.stack.resize(2 * (base + code.widths[0]), S::blank());
                    }
                    next = call.entry;
                    let Some(symbol) = call.symbol.filter(|_| call.is_watched) else { continue };
                    match observer.call(symbol, &self.stack[base..base + args.len()], store) {
                        Visit::Pass => continue,
                        Visit::Follow => {
                            self.frames.push(Frame { next: Code::report(), base: base as u32 });
                            continue;
                        }
                        Visit::Known(value) => value,
                        Visit::Halt(value) => return Ok(value),
                    }
                }
                Instruction::Return(register) => registers[register.index()],
                Instruction::ReturnIfValue if S::may_be_suspended(registers[0]) => continue,
                Instruction::ReturnIfValue => registers[0],
                Instruction::Report => {
                    observer.returned(registers[0]);
                    registers[0]
                }
                Instruction::UnlessEqual([one, other], otherwise) => {
                    match store.are_equal(
                        registers[one.index()],
                        registers[other.index()],
                        code,
                        budget,
                    ) {
                        Ok(are_equal) => next = if are_equal { next } else { otherwise },
                        Err(limit) => {
                            self.steps = steps;
                            self.frames.push(Frame { next: at, base: base as u32 });
                            return Err(limit);
                        }
                    }
                    continue;
                }
                Instruction::Enter => {
                    self.conditions.push(steps);
                    continue;
                }
                Instruction::Leave => {
                    let before = self.conditions.pop().unwrap_or(steps);
                    let last = if self.conditions.is_empty() { self.most } else { usize::MAX };
                    (steps, due) =
                        (before, due.saturating_sub(steps.saturating_sub(before)).min(last));
                    continue;
                }
                Instruction::Uncount => {
                    (steps, due) = (steps - 1, due.saturating_sub(1));
                    continue;
                }
                Instruction::GiveUp => return Err(Limit::Undecided),
                Instruction::Halt(register) => {
                    self.stack[0] = registers[register.index()];
                    self.frames.clear();
                    return Ok(self.stack[0]);
                }
                Instruction::Stop => {
                    self.steps = steps;
                    return Ok(registers[0]);
                }
            };
            self.stack[base] = value;
            let caller = self.frames.pop().unwrap_or(Frame { next: Code::stop(), base: 0 });
            (next, base) = (caller.next, caller.base as usize);
        }
    }

    /// Puts the arguments of a call in place, and says where its registers begin.
    #[inline(always)]
    fn pass(&mut self, call: Call, args: &[Register], (next, base): (Address, usize)) -> usize {
        let (registers, to) = (
            &mut self.stack[base..],
            if call.is_last && !call.is_tangled { 0 } else { call.to.index() },
        );
        args.iter().enumerate().for_each(|(nth, arg)| registers[to + nth] = registers[arg.index()]);
        if !call.is_last {
            self.frames.push(Frame { next, base: base as u32 });
            return base + to;
        }
        if call.is_tangled {
            (0..args.len()).for_each(|nth| registers[nth] = registers[to + nth]);
        }
        base
    }

    /// Looks at the budget, and lets the store collect its garbage. The registers end at `top`.
    #[cold]
    fn pause<S: Store<Value = V>>(
        &mut self,
        top: usize,
        code: &Code,
        store: &mut S,
        observer: &mut impl Observer<S>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        budget.spend(if self.steps < self.most { S::TICKS } else { 1 })?;
        if store.wants_collection() {
            let ends = self.frames.iter().skip(1).map(|frame| frame.base as usize).chain([top]);
            for (frame, end) in self.frames.iter().zip(ends) {
                let (dead, own) = (
                    code.dead.get(frame.next).copied().unwrap_or(0),
                    &mut self.stack[frame.base as usize..end],
                );
                own.iter_mut()
                    .take(64)
                    .enumerate()
                    .filter(|(nth, _)| dead >> nth & 1 == 1)
                    .for_each(|(_, it)| *it = S::blank());
            }
            store.collect([&mut self.stack[..top], &mut self.constants, observer.roots()], code);
        }
        if top.max(store.size()) > u32::MAX as usize / 4 {
            return Err(Limit::Size);
        }
        budget.hold(store.size() / 4 + self.frames.len() / 4 + top / 16)
    }
}
