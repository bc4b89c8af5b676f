//! Evaluation of a term by the machine, from right to left as OCaml does it.
//!
//! With a memory of the calls of the source, it sees a loop, and shares constants and `lazy`. Without,
//! it is many times quicker. So a long evaluation is done both ways in turn, until one ends.
//!
//! It draws no unknown value. It carries one along as `carried(unknown)`, and ends at the first call that
//! looks at it. So an outcome that it reaches is reached whatever the unknown values are.

use super::core::DataId;
use super::symbols::{Meaning, Site, Symbols, Tag};
use crate::id::IdVec;
use crate::term::arithmetic::{Arithmetic, Numerals, Width, absent};
pub(super) use crate::term::machine::Outcome as Ending;
use crate::term::machine::{self, Memory, Setup, Sprint};
use crate::term::{Rule, Strategy, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};
use rustc_hash::FxHashMap;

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
    Site(Site),
}

/// The functions of the prelude that always return. Given an unknown, they give one.
const CARRIERS: [&str; 17] = [
    "^",
    "@",
    "not",
    "string_of_int",
    "List.length",
    "Binary.add",
    "Binary.subtract",
    "Binary.multiply",
    "Binary.negate",
    "Binary.quotient",
    "Binary.remainder",
    "Binary.compare",
    "Binary.sign",
    "Binary.is_less",
    "Binary.is_at_most",
    "Binary.is_greater",
    "Binary.is_at_least",
];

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
    sites: FxHashMap<TermId, Site>,
    /// Whether only a run with a memory will do. That alone keeps a `lazy` from being forced twice.
    needs_memory: bool,
    /// Whether it has met a `==` whose answer OCaml leaves open.
    pub has_chosen: bool,
}

impl Evaluator {
    pub(super) fn new(
        (trs, carrying): (&Trs, &[Rule]),
        symbols: &Symbols,
        manner: Manner,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (mut watched, mut choice, mut sites) = (IdVec::default(), None, FxHashMap::default());
        let mut needs_memory = symbols.carried.is_some();
        let (binary, mut numerals) = (symbols.binary, [0, 1, 2, 3, 4, 5].map(absent));
        let constructors =
            [binary.zero, binary.plus, binary.minus, binary.one, binary.even, binary.odd];
        for (id, symbol) in symbols.all() {
            *watched.entry(id) =
                matches!(symbol.meaning, Meaning::Source(_) | Meaning::Choice | Meaning::Site(_));
            match symbol.meaning {
                Meaning::Choice => choice = Some((id, terms.apply(id, &[]))),
                Meaning::Site(site) => _ = sites.insert(terms.apply(id, &[]), site),
                Meaning::Closure => {
                    needs_memory |= symbols.sorts.data(symbol.sort) == Some(DataId::LAZY)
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
        let (trs, halts_when_stuck) =
            (carry(trs, carrying, symbols, terms), symbols.carried.is_some());
        let symbols = symbols.all().map(|(id, symbol)| (id, symbol.args.len())).collect();
        let setup = Setup {
            trs,
            strategy: Strategy::Rightmost,
            symbols,
            arithmetic,
            watched,
            halts_when_stuck,
        };
        Ok(Self {
            machine: machine::Evaluator::new(setup, terms, budget)?,
            choice,
            sites,
            needs_memory,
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
        let (choice, mut is_marking) = (self.choice.map(|it| it.1), false);
        self.machine.run(start, terms, budget, |event| match event {
            machine::Event::Call(call) if Some(call) == choice => {
                (self.has_chosen, is_marking) = (true, true);
                watch(Event::Choice);
            }
            machine::Event::Call(call) if let Some(&site) = self.sites.get(&call) => {
                is_marking = true;
                watch(Event::Site(site));
            }
            machine::Event::Call(call) => watch(Event::Call(call)),
            machine::Event::Return(_) if std::mem::take(&mut is_marking) => {}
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
        if self.needs_memory {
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

/// The rules in which each unknown is a constant within `carried`.
fn carry(trs: Trs, carrying: &[Rule], symbols: &Symbols, terms: &mut Terms) -> Trs {
    let Some(carried) = symbols.carried else { return trs };
    let (mut rules, mut fold) = (Vec::new(), FxHashMap::default());
    for (id, symbol) in symbols.all() {
        if matches!(&symbol.meaning, Meaning::Source(it) if it.place.is_in_prelude() && it.name.as_deref().is_some_and(|name| CARRIERS.contains(&name)))
        {
            for position in 0..symbol.args.len() {
                let mut args = Vec::from_iter((0..symbol.args.len()).map(|nth| terms.unnamed(nth)));
                args[position] = terms.apply(carried, &[args[position]]);
                let left = terms.apply(id, &args);
                rules.extend(Rule::new(terms, left, args[position]));
            }
        }
    }
    let is_unknown = |symbol| matches!(symbols[symbol].meaning, Meaning::Unknown(_));
    for rule in trs
        .rules()
        .map(|it| it.1)
        .chain(carrying.iter().copied())
        .filter(|it| !is_unknown(it.root()))
    {
        for part in terms.subterms(rule.right()) {
            let Some(symbol) = terms.symbol(part) else { continue };
            let args =
                Vec::from_iter(terms.args(part).iter().map(|arg| *fold.get(arg).unwrap_or(arg)));
            let whole = terms.apply(symbol, &args);
            fold.insert(
                part,
                if is_unknown(symbol) { terms.apply(carried, &[whole]) } else { whole },
            );
        }
        rules.extend(Rule::new(
            terms,
            rule.left(),
            *fold.get(&rule.right()).unwrap_or(&rule.right()),
        ));
    }
    Trs::from_iter(rules)
}
