//! The rules as flat instructions, for matching and building without recursion.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::id::{Id, IdVec, id};
use crate::term::{Head, Rule, SymbolId, Terms, Trs};
use crate::{Budget, Limit};

id! {
    /// A variable of a rule, or after those a part of its right side.
    pub(super) Slot
}

/// What the next subterm must be, in pre-order.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    Symbol(SymbolId),
    /// Anything. It takes the next slot.
    Any,
    Equal(Slot),
}

pub(super) struct CompiledRule {
    /// The left side, below its root.
    pub left: Vec<Demand>,
    /// The first argument of the left side that is no new variable, if it has a symbol at its root.
    pub guard: Option<(usize, SymbolId)>,
    /// The parts of the right side in post-order. Each takes the next slot.
    pub right: Vec<(SymbolId, SmallVec<[Slot; 4]>)>,
    pub result: Slot,
    /// Whether a later rule may apply where this one does.
    pub has_rival: bool,
}

pub(super) type Program = IdVec<SymbolId, Vec<CompiledRule>>;

pub(super) fn compile(trs: &Trs, terms: &Terms, budget: &mut Budget) -> Result<Program, Limit> {
    let mut program = Program::default();
    for (id, rule) in trs.rules() {
        let later = trs.rules_for(rule.root()).iter().filter(|&&other| other > id);
        let mut has_rival = false;
        for &other in later {
            has_rival =
                has_rival || terms.may_unify(rule.left(), trs.rule(other).left(), budget)?;
        }
        budget.spend(terms.size(rule.left()) + trs.rules_for(rule.root()).len() / 2)?;
        program.entry(rule.root()).push(clause(rule, has_rival, terms));
    }
    Ok(program)
}

fn clause(rule: Rule, has_rival: bool, terms: &Terms) -> CompiledRule {
    let (mut left, mut slots) = (Vec::new(), FxHashMap::default());
    let mut pending = Vec::from_iter(terms.args(rule.left()).iter().copied().rev());
    while let Some(part) = pending.pop() {
        pending.extend(terms.args(part).iter().rev());
        left.push(match (terms.head(part), slots.get(&part)) {
            (Head::Symbol(symbol), _) => Demand::Symbol(symbol),
            (Head::Variable(_), Some(&slot)) => Demand::Equal(slot),
            (Head::Variable(_), None) => {
                slots.insert(part, Slot::new(slots.len()));
                Demand::Any
            }
        });
    }
    let mut right = Vec::new();
    for part in terms.subterms(rule.right()) {
        if let Some(symbol) = terms.symbol(part) {
            right.push((symbol, terms.args(part).iter().map(|arg| slots[arg]).collect()));
            slots.insert(part, Slot::new(slots.len()));
        }
    }
    let first = left.iter().copied().enumerate().find(|(_, demand)| !matches!(demand, Demand::Any));
    let guard =
        if let Some((at, Demand::Symbol(symbol))) = first { Some((at, symbol)) } else { None };
    CompiledRule { left, guard, right, result: slots[&rule.right()], has_rival }
}
