//! Evaluation of a term by the rules, from right to left as OCaml does it.
//!
//! It keeps no derivation, so it is much quicker than the rewriter. It does remember what each call
//! of the source gave. That stands in for the sharing of constants and of `lazy`, and shows a loop:
//! a call that is made again within itself never returns.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::symbols::{Meaning, Symbols};
use crate::id::IdVec;
use crate::term::{Rule, SymbolId, TermId, Terms, Trs};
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
}

#[derive(Clone, Copy)]
enum Instruction {
    /// Pushes the value of the nth variable of the left side.
    Load(usize),
    /// Takes so many arguments, the first from the top.
    Apply(SymbolId, usize),
}

struct Compiled {
    /// The arguments of the left side in pre-order. A variable is `None`.
    left: Vec<Option<SymbolId>>,
    right: Vec<Instruction>,
}

#[derive(Default)]
struct Function {
    rules: Vec<Compiled>,
    is_source: bool,
    is_choice: bool,
}

enum Frame<'a> {
    /// The rest of a right side, and where its variables begin.
    Run(&'a [Instruction], usize),
    Return(TermId),
}

pub(super) struct Evaluator {
    functions: IdVec<SymbolId, Function>,
    /// The calls of the source, with the outcomes of those that have ended.
    calls: FxHashMap<TermId, Option<TermId>>,
    /// Whether `==` holds for equal values.
    pub shares: bool,
    /// Whether it has met a `==` whose answer OCaml leaves open.
    pub has_chosen: bool,
}

impl Evaluator {
    pub(super) fn new(trs: &Trs, symbols: &Symbols, terms: &Terms) -> Self {
        let mut functions = IdVec::<_, Function>::default();
        for (_, rule) in trs.rules() {
            let (function, meaning) = (functions.entry(rule.root()), &symbols[rule.root()].meaning);
            function.rules.push(compile(rule, terms));
            function.is_source = matches!(meaning, Meaning::Source(_));
            function.is_choice = matches!(meaning, Meaning::Choice);
        }
        Self { functions, calls: FxHashMap::default(), shares: false, has_chosen: false }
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
        let first = [Instruction::Apply(symbol, terms.args(start).len())];
        let mut values = Vec::from_iter(terms.args(start).iter().copied().rev());
        let (mut frames, mut variables) = (vec![Frame::Run(&first, 0)], Vec::new());
        let stored = terms.len();
        while let Some(frame) = frames.pop() {
            budget.tick()?;
            let (instruction, rest, base) = match frame {
                Frame::Run([instruction, rest @ ..], base) => (*instruction, rest, base),
                Frame::Run([], _) => continue,
                Frame::Return(call) => {
                    let outcome = values[values.len() - 1];
                    self.calls.insert(call, Some(outcome));
                    watch(Event::Return(outcome));
                    continue;
                }
            };
            if let Instruction::Load(nth) = instruction {
                values.push(variables[base + nth]);
            }
            match rest {
                [] => variables.truncate(base),
                _ => frames.push(Frame::Run(rest, base)),
            }
            let Instruction::Apply(symbol, arity) = instruction else { continue };
            budget.hold((frames.len() + terms.len() - stored) / ITEMS_PER_TRANSITION)?;
            let args: SmallVec<[_; 6]> = values.drain(values.len() - arity..).rev().collect();
            let Some(function) = self.functions.get(symbol) else {
                values.push(terms.apply(symbol, &args));
                continue;
            };
            if function.is_source {
                let call = terms.apply(symbol, &args);
                watch(Event::Call(call));
                match self.calls.get(&call) {
                    Some(None) => return Ok(Ending::Loop(call)),
                    Some(&Some(outcome)) => {
                        watch(Event::Return(outcome));
                        values.push(outcome);
                        continue;
                    }
                    None => drop(self.calls.insert(call, None)),
                }
                frames.push(Frame::Return(call));
            }
            self.has_chosen |= function.is_choice;
            let mut rules =
                function.rules.iter().skip(usize::from(function.is_choice && self.shares));
            let base = variables.len();
            let fits = |rule: &&Compiled| {
                variables.truncate(base);
                rule.fits(&args, terms, &mut variables)
            };
            match rules.find(fits) {
                Some(rule) => frames.push(Frame::Run(&rule.right, base)),
                None => {
                    variables.truncate(base);
                    values.push(terms.apply(symbol, &args));
                }
            }
        }
        Ok(Ending::Outcome(values[0]))
    }
}

impl Compiled {
    /// Whether the left side fits these arguments. Adds the values of its variables.
    fn fits(&self, args: &[TermId], terms: &Terms, variables: &mut Vec<TermId>) -> bool {
        let mut pending: SmallVec<[_; 16]> = args.iter().copied().rev().collect();
        for demand in &self.left {
            let Some(term) = pending.pop() else { return false };
            match demand {
                None => variables.push(term),
                Some(_) if terms.symbol(term) != *demand => return false,
                Some(_) => pending.extend(terms.args(term).iter().copied().rev()),
            }
        }
        true
    }
}

fn compile(rule: Rule, terms: &Terms) -> Compiled {
    let (mut left, mut variables) = (Vec::new(), FxHashMap::default());
    let mut pending = Vec::from_iter(terms.args(rule.left()).iter().copied().rev());
    while let Some(part) = pending.pop() {
        pending.extend(terms.args(part).iter().rev());
        left.push(terms.symbol(part));
        if terms.symbol(part).is_none() {
            variables.insert(part, variables.len());
        }
    }
    // Pre-order from the left, read backwards, is post-order from the right.
    let (mut right, mut pending) = (Vec::new(), vec![rule.right()]);
    while let Some(part) = pending.pop() {
        pending.extend(terms.args(part).iter().rev());
        right.push(match terms.symbol(part) {
            Some(symbol) => Instruction::Apply(symbol, terms.args(part).len()),
            None => Instruction::Load(variables[&part]),
        });
    }
    right.reverse();
    Compiled { left, right }
}
