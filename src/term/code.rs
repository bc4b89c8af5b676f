//! Rules, compiled for call by value on a stack.
//!
//! `f(s(X)) -> g(f(X))` becomes a test of the argument for `s`, and the code "load X, apply f, finish
//! with g". Arguments lie on the stack in the order of their evaluation, and are counted in it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Head, Order, SymbolId, TermId, Terms, Trs};
use crate::id::IdVec;

/// The *slots* of a call are its arguments, and then each part of them that a test has come to.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub subject: Subject,
    pub demand: Demand,
}

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Slot(u32),
    /// An argument of the value in a slot. It becomes the next slot.
    Below(u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) enum Demand {
    Nothing,
    Symbol(SymbolId),
    SameAs(u32),
}

#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    Load(u32),
    /// Calls a symbol of this arity on the top of the stack, or builds a value if no rule fits.
    Apply(SymbolId, u32),
    /// `Apply` as a tail call, at the root of a right side. It drops the slots.
    Finish(SymbolId, u32),
    /// Ends a right side that is a variable, with the value in this slot.
    Return(u32),
}

/// One compiled rule: the tests of its left side, and the code of its right side.
pub(crate) struct Case {
    pub tests: Vec<Test>,
    /// Where its right side begins.
    pub entry: usize,
}

pub(crate) struct Code {
    pub(super) order: Order<'static>,
    pub(super) arities: IdVec<SymbolId, usize>,
    cases: IdVec<SymbolId, Vec<Case>>,
    pub instructions: Vec<Instruction>,
}

impl Code {
    /// Compiles plain rules. The code is as large as their sides written out without sharing.
    pub(crate) fn new(trs: &Trs, order: Order<'static>, terms: &Terms) -> Self {
        let (cases, arities, instructions) = Default::default();
        let mut code = Self { order, cases, arities, instructions };
        for (_, rule) in trs.rules() {
            let (tests, slots) = code.tests(rule.left(), terms);
            let entry = code.add_body(rule.right(), &slots, terms);
            code.cases.entry(rule.root()).push(Case { tests, entry });
        }
        code
    }

    /// Adds the code of a ground term, and says where it begins.
    pub(super) fn add_start(&mut self, term: TermId, terms: &Terms) -> usize {
        self.add_body(term, &FxHashMap::default(), terms)
    }

    /// The rules of a symbol, in order.
    #[inline(always)]
    pub(crate) fn cases(&self, symbol: SymbolId) -> &[Case] {
        self.cases.get(symbol).map_or(&[], Vec::as_slice)
    }

    fn args(&self, term: TermId, terms: &Terms) -> SmallVec<[TermId; 4]> {
        let mut args = SmallVec::from(terms.args(term));
        self.order.arrange(&mut args);
        args
    }

    /// The tests that match a left side, and the slot of each of its variables.
    fn tests(&self, left: TermId, terms: &Terms) -> (Vec<Test>, FxHashMap<TermId, u32>) {
        let mut tests = Vec::new();
        let (mut parts, mut slots) = (self.args(left, terms).into_vec(), FxHashMap::default());
        let mut subjects = Vec::from_iter((0..parts.len() as u32).map(Subject::Slot));
        for slot in 0.. {
            let Some((&part, &subject)) = parts.get(slot as usize).zip(subjects.get(slot as usize))
            else {
                break;
            };
            let demand = match terms.head(part) {
                Head::Symbol(symbol) => Demand::Symbol(symbol),
                Head::Variable(_) if *slots.entry(part).or_insert(slot) == slot => Demand::Nothing,
                Head::Variable(_) => Demand::SameAs(slots[&part]),
            };
            if !matches!((subject, demand), (Subject::Slot(_), Demand::Nothing)) {
                tests.push(Test { subject, demand });
            }
            parts.extend(self.args(part, terms));
            subjects.extend((0..terms.args(part).len() as u32).map(|at| Subject::Below(slot, at)));
        }
        (tests, slots)
    }

    fn add_body(&mut self, term: TermId, slots: &FxHashMap<TermId, u32>, terms: &Terms) -> usize {
        let (first, mut pending) = (self.instructions.len(), vec![term]);
        while let Some(part) = pending.pop() {
            let (arity, is_root) = (terms.args(part).len(), self.instructions.len() == first);
            terms.symbol(part).into_iter().for_each(|symbol| *self.arities.entry(symbol) = arity);
            self.instructions.push(match (terms.symbol(part), is_root) {
                (Some(symbol), true) => Instruction::Finish(symbol, arity as u32),
                (Some(symbol), false) => Instruction::Apply(symbol, arity as u32),
                (None, true) => Instruction::Return(slots[&part]),
                (None, false) => Instruction::Load(slots[&part]),
            });
            pending.extend(self.args(part, terms));
        }
        self.instructions[first..].reverse();
        first
    }
}
