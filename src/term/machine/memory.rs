//! Evaluation on terms, which remembers what each watched call gave.
//!
//! Such a call is made once, however many start terms come to it. And a call that is made again within
//! itself never returns.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Code, Shape};
use super::compile::{Compiler, Setup};
use super::run::{Machine, Observer, Store, Visit};
use crate::id::Id;
use crate::term::arithmetic::{Numerals, absent};
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Value(TermId),
    /// This call is made again within itself.
    Loop(TermId),
}

impl Outcome {
    pub(crate) fn value(self) -> Option<TermId> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// What happens to the watched symbols.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Call(TermId),
    /// The value of the last call that has not ended.
    Return(TermId),
}

/// The watched calls, with the values of those that have ended. A limit loses none of those.
#[derive(Default)]
pub(crate) struct Memory(FxHashMap<TermId, Option<TermId>>);

/// Compiled rules, with a memory.
pub(crate) struct Evaluator {
    pub compiler: Compiler,
    pub memory: Memory,
}

impl Evaluator {
    pub(crate) fn new(setup: Setup, terms: &mut Terms, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self { compiler: Compiler::new(setup, terms, budget)?, memory: Memory::default() })
    }

    /// Evaluates a ground term, and tells `watch` of the watched calls.
    pub(crate) fn run(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
        watch: impl FnMut(Event),
    ) -> Result<Outcome, Limit> {
        self.memory.evaluate(self.compiler.start(start, terms, budget)?, terms, budget, watch)
    }
}

impl Memory {
    pub(crate) fn evaluate(
        &mut self,
        code: &Code,
        terms: &mut Terms,
        budget: &mut Budget,
        watch: impl FnMut(Event),
    ) -> Result<Outcome, Limit> {
        let numerals = code.arithmetic.as_ref().map(|it| it.0.numerals);
        let mut arena = Arena { stored: terms.len(), terms, numerals };
        let mut watcher = Watcher { memory: self, under_way: Vec::new(), has_looped: false, watch };
        let value = Machine::new::<Arena>(code, code.constants.clone(), usize::MAX).run(
            code,
            &mut arena,
            &mut watcher,
            budget,
        );
        let Watcher { under_way, has_looped, .. } = watcher;
        under_way.iter().for_each(|call| _ = self.0.remove(call));
        value.map(if has_looped { Outcome::Loop } else { Outcome::Value })
    }
}

struct Watcher<'a, F> {
    memory: &'a mut Memory,
    under_way: Vec<TermId>,
    has_looped: bool,
    watch: F,
}

impl<F: FnMut(Event)> Observer<Arena<'_>> for Watcher<'_, F> {
    fn call(&mut self, symbol: SymbolId, args: &[TermId], arena: &mut Arena) -> Visit<TermId> {
        let call = arena.terms.apply(symbol, args);
        (self.watch)(Event::Call(call));
        match self.memory.0.entry(call) {
            Entry::Vacant(unknown) => {
                unknown.insert(None);
                self.under_way.push(call);
                Visit::Follow
            }
            Entry::Occupied(known) => {
                known.get().iter().for_each(|&value| (self.watch)(Event::Return(value)));
                self.has_looped = known.get().is_none();
                known.get().map_or(Visit::Halt(call), Visit::Known)
            }
        }
    }

    fn returned(&mut self, value: TermId) {
        self.memory.0.extend(self.under_way.pop().map(|call| (call, Some(value))));
        (self.watch)(Event::Return(value));
    }
}

struct Arena<'a> {
    terms: &'a mut Terms,
    /// How many terms there were before.
    stored: usize,
    numerals: Option<Numerals>,
}

impl Store for Arena<'_> {
    type Value = TermId;

    const STRIDE: usize = 8;
    const TICKS: usize = 40;

    fn blank() -> TermId {
        TermId::new(0)
    }

    fn build(
        &mut self,
        symbol: SymbolId,
        args: impl ExactSizeIterator<Item = TermId>,
        _: Shape,
    ) -> TermId {
        self.terms.apply(symbol, &SmallVec::<[_; 8]>::from_iter(args))
    }

    #[inline]
    fn symbol(&self, value: TermId, _: bool) -> SymbolId {
        self.terms.symbol(value).unwrap_or(absent(0))
    }

    #[inline]
    fn argument(&self, value: TermId, at: usize, _: bool) -> TermId {
        self.terms.args(value)[at]
    }

    fn may_be_suspended(_: TermId) -> bool {
        true
    }

    fn are_equal(
        &self,
        one: TermId,
        other: TermId,
        _: &Code,
        _: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(one == other)
    }

    fn number(&self, value: TermId) -> Option<i64> {
        self.numerals?.read(value, self.terms)
    }

    fn of_number(&mut self, number: i64) -> TermId {
        self.numerals.map_or(Self::blank(), |numerals| numerals.spell(number, self.terms))
    }

    fn size(&self) -> usize {
        (self.terms.len() - self.stored) / 2
    }
}
