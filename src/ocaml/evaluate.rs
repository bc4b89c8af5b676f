//! Evaluation of a term by the machine, from right to left as OCaml does it.
//!
//! With a memory of the calls of the source, it sees a loop, and shares constants and `lazy`. Without,
//! it is many times quicker. So a long evaluation is done both ways in turn, until one ends.

use super::core::DataId;
use super::symbols::{Meaning, Symbols, Tag};
use crate::id::IdVec;
use crate::term::arithmetic::{Arithmetic, Numerals, Width, absent};
pub(super) use crate::term::machine::Outcome as Ending;
use crate::term::machine::{self, Memory, Setup, Sprint};
use crate::term::{Strategy, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// The effort of the first turn with a memory, some milliseconds, and how much more the other gets.
const FIRST_TICKS: u64 = 100_000;
const HEAD_START: u64 = 128;

/// What happens to the functions of the source.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Call(TermId),
    /// The outcome of the last call that has not ended.
    Return(TermId),
    /// A `==` whose answer OCaml leaves open.
    Choice,
}

/// How to evaluate, where the rules and OCaml may differ.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub width: Width,
    /// Whether a `==` that OCaml leaves open answers `true` on equal values.
    pub shares: bool,
}

impl Manner {
    pub(super) const RULES: Self = Self { width: Width::Exact, shares: false };
    pub(super) const OCAML: Self = Self { width: Width::Wrapping, shares: false };
}

pub(super) struct Evaluator {
    machine: machine::Evaluator,
    /// The call that stands for an open `==`.
    choice: Option<(SymbolId, TermId)>,
    has_lazy: bool,
    /// Whether it has met a `==` whose answer OCaml leaves open.
    pub has_chosen: bool,
}

impl Evaluator {
    pub(super) fn new(
        trs: &Trs,
        symbols: &Symbols,
        manner: Manner,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (mut watched, mut choice, mut has_lazy) = (IdVec::default(), None, false);
        let (binary, mut numerals) = (symbols.binary, [0, 1, 2, 3, 4, 5].map(absent));
        let constructors =
            [binary.zero, binary.plus, binary.minus, binary.one, binary.even, binary.odd];
        for (id, symbol) in symbols.all() {
            *watched.entry(id) = matches!(symbol.meaning, Meaning::Source(_) | Meaning::Choice);
            match symbol.meaning {
                Meaning::Choice => choice = Some((id, terms.apply(id, &[]))),
                Meaning::Closure => {
                    has_lazy |= symbols.sorts.data(symbol.sort) == Some(DataId::LAZY)
                }
                Meaning::Tag(Tag::Declared(own)) => constructors
                    .iter()
                    .position(|&it| it == own)
                    .into_iter()
                    .for_each(|nth| numerals[nth] = id),
                _ => {}
            }
        }
        // The first rule of a choice gives `false`.
        let skipped = choice.filter(|_| manner.shares).map(|(symbol, _)| trs.rules_for(symbol)[0]);
        let trs = Trs::from_iter(trs.rules().filter(|it| Some(it.0) != skipped).map(|it| it.1));
        let arithmetic =
            Arithmetic::of(&trs, Some(Numerals::of(numerals)), terms).map(|it| (it, manner.width));
        let symbols = symbols.all().map(|(id, symbol)| (id, symbol.args.len())).collect();
        let setup = Setup { trs, strategy: Strategy::Rightmost, symbols, arithmetic, watched };
        Ok(Self {
            machine: machine::Evaluator::new(setup, terms, budget)?,
            choice,
            has_lazy,
            has_chosen: false,
        })
    }

    /// Forgets all earlier evaluations, so that the next one makes each call itself.
    pub(super) fn forget(&mut self) {
        (self.machine.memory, self.has_chosen) = (Memory::default(), false);
    }

    /// Evaluates a symbol over values, and tells `watch` of the calls of the source.
    pub(super) fn run(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
        mut watch: impl FnMut(Event),
    ) -> Result<Ending, Limit> {
        let (choice, mut is_choosing) = (self.choice.map(|it| it.1), false);
        self.machine.run(start, terms, budget, |event| match event {
            machine::Event::Call(call) if Some(call) == choice => {
                (self.has_chosen, is_choosing) = (true, true);
                watch(Event::Choice);
            }
            machine::Event::Call(call) => watch(Event::Call(call)),
            machine::Event::Return(_) if std::mem::take(&mut is_choosing) => {}
            machine::Event::Return(outcome) => watch(Event::Return(outcome)),
        })
    }

    /// The same, as quickly as can be.
    pub(super) fn hurry(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Ending, Limit> {
        // Only the memory keeps a `lazy` from being forced twice.
        if self.has_lazy {
            return self.run(start, terms, budget, |_| {});
        }
        let (mut sprint, mut ticks) = (None, FIRST_TICKS);
        loop {
            if let Some(ending) =
                budget.attempt(ticks, |budget| self.run(start, terms, budget, |_| {}))?
            {
                return Ok(ending);
            }
            let code = self.machine.compiler.start(start, terms, budget)?;
            let sprint = sprint.get_or_insert_with(|| Sprint::new(code, usize::MAX, terms));
            match budget.attempt(HEAD_START * ticks, |budget| Ok(sprint.run(code, budget)))? {
                Some(Ok(())) => {
                    self.has_chosen |=
                        sprint.constants().any(|it| Some(it) == self.choice.map(|it| it.0));
                    return sprint.end(code, terms, budget).map(Ending::Value);
                }
                // Deep recursion may be a loop, or may be short with a memory.
                Some(Err(Limit::Size)) => return self.run(start, terms, budget, |_| {}),
                _ => ticks *= 2,
            }
        }
    }
}
