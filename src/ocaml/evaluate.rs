//! Evaluation of a term by the rules, from right to left as OCaml does it.
//!
//! It keeps no derivation, so it is much quicker than the rewriter. It does remember what each call
//! of the source gave. That stands in for the sharing of constants and of `lazy`, and shows a loop:
//! a call that is made again within itself never returns.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::symbols::{Meaning, Symbols};
use crate::id::IdVec;
use crate::term::Strategy;
use crate::term::code::{Case, Code, Demand, Instruction, Subject};
use crate::term::{SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// A term or a waiting call takes a fraction of the room of a transition, which limits count.
const ITEMS_PER_TRANSITION: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// A value, or `raise` of one.
    Outcome(TermId),
    /// This call is made again within itself.
    Loop(TermId),
}

/// What happens to the functions of the source.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Call(TermId),
    /// The outcome of the last call that has not ended.
    Return(TermId),
    /// A `==` whose answer OCaml leaves open.
    Choice,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Helper,
    Source,
    Choice,
}

#[derive(Clone, Copy)]
enum Frame {
    /// The next instruction of a right side, and where its slots begin.
    Run(usize, usize),
    Return(TermId),
}

pub(super) struct Evaluator {
    code: Code,
    roles: IdVec<SymbolId, Role>,
    /// The calls of the source, with the outcomes of those that have ended.
    calls: FxHashMap<TermId, Option<TermId>>,
    /// Whether a `==` that OCaml leaves open answers `true` on equal values.
    pub shares: bool,
    /// Whether it has met a `==` whose answer OCaml leaves open.
    pub has_chosen: bool,
}

impl Evaluator {
    pub(super) fn new(trs: &Trs, symbols: &Symbols, terms: &Terms) -> Self {
        let mut roles = IdVec::default();
        for (_, rule) in trs.rules() {
            *roles.entry(rule.root()) = match symbols[rule.root()].meaning {
                Meaning::Source(_) => Role::Source,
                Meaning::Choice => Role::Choice,
                _ => Role::Helper,
            };
        }
        let code = Code::new(trs, Strategy::Rightmost.order(), terms);
        Self { code, roles, calls: FxHashMap::default(), shares: false, has_chosen: false }
    }

    /// Forgets all earlier evaluations, so that the next one makes each call itself.
    pub(super) fn forget(&mut self) {
        (self.calls, self.has_chosen) = Default::default();
    }

    /// Evaluates a symbol over values, and tells `watch` of the calls of the source.
    pub(super) fn run(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
        mut watch: impl FnMut(Event),
    ) -> Result<Ending, Limit> {
        self.calls.retain(|_, outcome| outcome.is_some());
        let Some(symbol) = terms.symbol(start) else { return Ok(Ending::Outcome(start)) };
        let mut stack = Vec::from_iter(terms.args(start).iter().copied().rev());
        let (mut frames, stored) = (Vec::new(), terms.len());
        // The symbol to apply next, and where its arguments begin.
        let (mut symbol, mut base) = (symbol, 0);
        loop {
            budget.hold((frames.len() + terms.len() - stored) / ITEMS_PER_TRANSITION)?;
            let (role, mut value) = (self.roles.get(symbol).copied().unwrap_or_default(), None);
            if role == Role::Source {
                let call = build(symbol, &stack[base..], terms);
                watch(Event::Call(call));
                match self.calls.entry(call) {
                    Entry::Occupied(known) => {
                        let Some(outcome) = *known.get() else { return Ok(Ending::Loop(call)) };
                        watch(Event::Return(outcome));
                        value = Some(outcome);
                    }
                    Entry::Vacant(unknown) => {
                        unknown.insert(None);
                        frames.push(Frame::Return(call));
                    }
                }
            }
            if role == Role::Choice {
                self.has_chosen = true;
                watch(Event::Choice);
            }
            let skipped = usize::from(role == Role::Choice && self.shares);
            let mut cases =
                self.code.cases(symbol).iter().skip(skipped).filter(|_| value.is_none());
            match cases.find(|case| fits(case, base, &mut stack, terms)) {
                Some(case) => frames.push(Frame::Run(case.entry, base)),
                None => {
                    let value = value.unwrap_or_else(|| build(symbol, &stack[base..], terms));
                    stack.truncate(base);
                    stack.push(value);
                }
            }
            (symbol, base) = loop {
                budget.tick()?;
                let (next, slots) = match frames.last_mut() {
                    None => return Ok(Ending::Outcome(stack[0])),
                    Some(Frame::Run(next, slots)) => (std::mem::replace(next, *next + 1), *slots),
                    Some(&mut Frame::Return(call)) => {
                        let outcome = stack[stack.len() - 1];
                        self.calls.insert(call, Some(outcome));
                        watch(Event::Return(outcome));
                        frames.pop();
                        continue;
                    }
                };
                match self.code.instructions[next] {
                    Instruction::Load(slot) => stack.push(stack[slots + slot as usize]),
                    Instruction::Apply(symbol, arity) => {
                        break (symbol, stack.len() - arity as usize);
                    }
                    Instruction::Return(slot) => {
                        stack[slots] = stack[slots + slot as usize];
                        stack.truncate(slots + 1);
                        frames.pop();
                    }
                    Instruction::Finish(symbol, arity) => {
                        stack.drain(slots..stack.len() - arity as usize);
                        frames.pop();
                        break (symbol, slots);
                    }
                }
            };
        }
    }
}

/// The term of a symbol over arguments that lie in reverse.
#[inline]
fn build(symbol: SymbolId, reversed: &[TermId], terms: &mut Terms) -> TermId {
    match *reversed {
        [] | [_] => terms.apply(symbol, reversed),
        [second, first] => terms.apply(symbol, &[first, second]),
        _ => terms.apply(symbol, &SmallVec::<[_; 8]>::from_iter(reversed.iter().copied().rev())),
    }
}

/// Whether the arguments from `base` on fit a left side. If so, its other slots now follow them.
#[inline]
fn fits(case: &Case, base: usize, stack: &mut Vec<TermId>, terms: &Terms) -> bool {
    let height = stack.len();
    let fits = case.tests.iter().all(|test| {
        let term = match test.subject {
            Subject::Slot(slot) => stack[base + slot as usize],
            Subject::Below(slot, nth) => {
                let args = terms.args(stack[base + slot as usize]);
                stack.push(args[args.len() - 1 - nth as usize]);
                stack[stack.len() - 1]
            }
        };
        match test.demand {
            Demand::Nothing => true,
            Demand::Symbol(symbol) => terms.symbol(term) == Some(symbol),
            Demand::SameAs(slot) => term == stack[base + slot as usize],
        }
    });
    if !fits {
        stack.truncate(height);
    }
    fits
}
