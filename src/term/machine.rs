//! Call by value on compiled rules, which only counts its steps.
//!
//! It takes the steps that `evaluate` does, but builds no term but values, and those are not
//! hash-consed. From right to left, their arguments are simply kept in reverse.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Code, Demand, Instruction, Subject, Test};
use super::{Order, SymbolId, TermId, Terms, Trs};
use crate::id::{Id, id};
use crate::{Budget, Limit};

/// Sharing can make a term too large to compile.
const LARGEST: usize = 1 << 24;
/// The size limit counts in transitions, each of which takes about this many words.
const WORDS_PER_TRANSITION: usize = 8;
/// The steps between two looks at the budget.
const STRIDE: usize = 1024;

id! {
    /// A normal form: where its symbol lies in the heap, with its arguments after it.
    Value
}

/// The next instruction of a right side, and where the slots of its call begin on the stack.
#[derive(Clone, Copy)]
struct Frame {
    next: usize,
    base: usize,
}

/// Where an evaluation stands. The heap only grows, so a copy of this stays good.
#[derive(Clone, Default)]
struct Moment {
    steps: usize,
    stack: Vec<Value>,
    /// The calls under way. Once there are none, the stack holds the normal form.
    frames: Vec<Frame>,
}

pub(super) struct Machine {
    code: Code,
    heap: Heap,
    now: Moment,
    /// Two earlier moments, of which the first is at least `kept` steps ago, or is the start.
    earlier: [Moment; 2],
    kept: usize,
}

impl Machine {
    /// A machine for plain rules, unless the start is not ground or the terms are too large.
    pub(super) fn new(
        trs: &Trs,
        order: Order<'static>,
        start: TermId,
        kept: usize,
        terms: &Terms,
    ) -> Option<Self> {
        let sides = trs.rules().flat_map(|(_, rule)| [rule.left(), rule.right()]);
        if sides.chain([start]).map(|side| terms.size(side)).sum::<usize>() > LARGEST
            || !terms.is_ground(start)
        {
            return None;
        }
        let mut code = Code::new(trs, order, terms);
        let frames = vec![Frame { next: code.add_start(start, terms), base: 0 }];
        let now = Moment { frames, ..Moment::default() };
        Some(Self { code, heap: Heap::default(), earlier: [now.clone(), now.clone()], now, kept })
    }

    /// If a normal form comes within `most` steps: the number and the term of the moment that is
    /// `kept` steps before.
    pub(super) fn run_to_last_steps(
        &mut self,
        most: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<(usize, TermId)>, Limit> {
        while !self.now.frames.is_empty() {
            if self.now.steps > most {
                return Ok(None);
            }
            if self.now.steps - self.earlier[1].steps
                > self.kept + 4 * self.now.stack.len() + 8 * self.now.frames.len()
            {
                self.earlier.swap(0, 1);
                self.earlier[1].clone_from(&self.now);
            }
            self.run((self.now.steps + STRIDE).min(most.saturating_add(1)), terms, budget)?;
        }
        if self.now.steps > most {
            return Ok(None);
        }
        let from = self.now.steps.saturating_sub(self.kept);
        self.now = std::mem::take(&mut self.earlier[0]);
        while self.now.steps < from {
            self.run((self.now.steps + STRIDE).min(from), terms, budget)?;
        }
        Ok(Some((from, self.whole(terms, budget)?)))
    }

    /// Goes on until so many steps are done, or to the end.
    fn run(&mut self, until: usize, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        let (Self { code, heap, now: Moment { steps, stack, frames }, .. }, mut work) = (self, 0);
        let Some(mut frame) = frames.pop() else { return Ok(()) };
        while *steps < until && work < 64 * STRIDE {
            work += 1;
            frame.next += 1;
            let (symbol, arity, is_last) = match code.instructions[frame.next - 1] {
                Instruction::Load(slot) => {
                    stack.push(stack[frame.base + slot as usize]);
                    continue;
                }
                Instruction::Return(slot) => {
                    stack[frame.base] = stack[frame.base + slot as usize];
                    stack.truncate(frame.base + 1);
                    let Some(caller) = frames.pop() else { return Ok(()) };
                    frame = caller;
                    continue;
                }
                Instruction::Apply(symbol, arity) => (symbol, arity as usize, false),
                Instruction::Finish(symbol, arity) => (symbol, arity as usize, true),
            };
            let (mut base, mut entry) = (stack.len() - arity, None);
            for case in code.cases(symbol) {
                work += 1;
                if heap.fits(&case.tests, base, stack, code, terms, budget)? {
                    entry = Some(case.entry);
                    break;
                }
                stack.truncate(base + arity);
            }
            if let Some(next) = entry {
                if is_last {
                    stack.drain(frame.base..base);
                    base = frame.base;
                } else {
                    frames.push(frame);
                }
                (frame, *steps) = (Frame { next, base }, *steps + 1);
                continue;
            }
            let value = heap.add(symbol, &stack[base..]);
            stack.truncate(if is_last { frame.base } else { base });
            stack.push(value);
            if is_last {
                let Some(caller) = frames.pop() else { return Ok(()) };
                frame = caller;
            }
        }
        frames.push(frame);
        if heap.words.len() > u32::MAX as usize / 2 {
            return Err(Limit::Size);
        }
        budget.hold((heap.words.len() + stack.len() + 4 * frames.len()) / WORDS_PER_TRANSITION)?;
        budget.spend(work / 64)
    }

    /// The present term: what the rest of the code builds if no rule is applied.
    fn whole(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<TermId, Limit> {
        let mut stack = Vec::new();
        for &value in &self.now.stack {
            stack.push(self.heap.term(value, &self.code, terms, budget)?);
        }
        for &Frame { next, base } in self.now.frames.iter().rev() {
            for &instruction in &self.code.instructions[next..] {
                budget.tick()?;
                let term = match instruction {
                    Instruction::Load(slot) | Instruction::Return(slot) => {
                        stack[base + slot as usize]
                    }
                    Instruction::Apply(symbol, arity) | Instruction::Finish(symbol, arity) => {
                        let mut args = stack.split_off(stack.len() - arity as usize);
                        self.code.order.arrange(&mut args);
                        terms.apply(symbol, &args)
                    }
                };
                let is_last =
                    matches!(instruction, Instruction::Return(_) | Instruction::Finish(..));
                stack.truncate(if is_last { base } else { stack.len() });
                stack.push(term);
                if is_last {
                    break;
                }
            }
        }
        Ok(stack[0])
    }
}

#[derive(Default)]
struct Heap {
    words: Vec<u32>,
    /// The values that have been made terms, to show them or to compare them.
    terms: FxHashMap<Value, TermId>,
}

impl Heap {
    #[inline(always)]
    fn add(&mut self, symbol: SymbolId, args: &[Value]) -> Value {
        let value = Value::new(self.words.len());
        self.words.push(symbol.index() as u32);
        args.iter().for_each(|arg| self.words.push(arg.0));
        value
    }

    #[inline(always)]
    fn symbol(&self, value: Value) -> SymbolId {
        SymbolId::new(self.words[value.index()] as usize)
    }

    #[inline(always)]
    fn argument(&self, value: Value, position: usize) -> Value {
        Value(self.words[value.index() + 1 + position])
    }

    /// Whether the slots from `base` on pass the tests, which add to them.
    #[inline(always)]
    fn fits(
        &mut self,
        tests: &[Test],
        base: usize,
        stack: &mut Vec<Value>,
        code: &Code,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for test in tests {
            let value = match test.subject {
                Subject::Slot(slot) => stack[base + slot as usize],
                Subject::Below(slot, position) => {
                    let value = self.argument(stack[base + slot as usize], position as usize);
                    stack.push(value);
                    value
                }
            };
            let passes = match test.demand {
                Demand::Nothing => true,
                Demand::Symbol(symbol) => self.symbol(value) == symbol,
                Demand::SameAs(slot) => {
                    let other = stack[base + slot as usize];
                    value == other
                        || self.symbol(value) == self.symbol(other)
                            && self.term(value, code, terms, budget)?
                                == self.term(other, code, terms, budget)?
                }
            };
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[cold]
    fn term(
        &mut self,
        root: Value,
        code: &Code,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let mut pending = vec![root];
        while let Some(&value) = pending.last() {
            budget.tick()?;
            budget.hold(self.terms.len())?;
            if self.terms.contains_key(&value) {
                pending.pop();
                continue;
            }
            let (symbol, before) = (self.symbol(value), pending.len());
            let args = (0..code.arities[symbol]).map(|position| self.argument(value, position));
            pending.extend(args.clone().filter(|arg| !self.terms.contains_key(arg)));
            if pending.len() == before {
                let mut args: SmallVec<[_; 4]> = args.map(|arg| self.terms[&arg]).collect();
                code.order.arrange(&mut args);
                self.terms.insert(value, terms.apply(symbol, &args));
            }
        }
        Ok(self.terms[&root])
    }
}
