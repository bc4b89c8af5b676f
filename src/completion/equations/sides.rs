//! The equations (Definition 2.12), prepared for matching.
//!
//! In `f(X,Y) = g(X)` the sides share `X` alone, so two matches need agree on nothing else. `g(X)`
//! is the smaller side, which a match of the other is enough to build.

use std::sync::Arc;

use crate::completion::agenda::Agenda;
use crate::completion::ids::EquationId;
use crate::completion::rules::{Label, Pattern, Recipe, Slot, Variables, recipe};
use crate::id::IdVec;
use crate::term::{Equation, SymbolId, TermId, Terms};

pub(super) struct Side {
    pub pattern: Pattern,
    /// The variables that the other side has too.
    pub shared: Vec<Slot>,
    /// The other side, if this one's variables are enough to build it and it is smaller.
    pub smaller: Option<Recipe>,
}

pub(super) struct FlatEquation {
    pub sides: [Side; 2],
    pub slots: usize,
}

/// An equation, and which of its two sides.
pub(super) type SideId = (EquationId, usize);

/// The equations, with their sides filed by root.
#[derive(Clone, Default)]
pub(super) struct Sides {
    all: IdVec<EquationId, Arc<FlatEquation>>,
    by_root: IdVec<SymbolId, Vec<SideId>>,
    /// The sides that are a variable which the other side does not bind.
    anywhere: Vec<SideId>,
}

impl Sides {
    /// Adds an equation, and has the agenda queue the transitions at which it can match.
    pub(super) fn add(
        &mut self,
        terms: &Terms,
        equation: Equation,
        agenda: &mut Agenda,
    ) -> EquationId {
        let mut variables = Variables::default();
        let sides = [equation.left, equation.right];
        let patterns = sides.map(|side| Pattern::new(terms, side, &mut variables, None));
        let sides = [0, 1].map(|one| {
            Side::new(&patterns[one], &patterns[1 - one], terms, sides[1 - one], &mut variables)
        });
        let id = self.all.next_id();
        for (index, side) in sides.iter().enumerate() {
            agenda.extent_mut().include(&side.pattern);
            match side.pattern.nodes[0].label {
                Label::Symbol { symbol, .. } => {
                    self.by_root.entry(symbol).push((id, index));
                    agenda.watch_root(Some(symbol));
                }
                Label::Variable(_) if sides[1 - index].has_as_variable(side) => {}
                Label::Variable(_) => {
                    self.anywhere.push((id, index));
                    agenda.watch_root(None);
                }
            }
        }
        self.all.push(Arc::new(FlatEquation { sides, slots: variables.len() }))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.len() == 0
    }

    pub(super) fn equation(&self, id: EquationId) -> &FlatEquation {
        &self.all[id]
    }

    /// The sides that can match at a transition of `symbol`.
    pub(super) fn at(&self, symbol: SymbolId) -> impl Iterator<Item = SideId> {
        self.by_root.get(symbol).into_iter().flatten().chain(&self.anywhere).copied()
    }
}

impl Side {
    fn new(
        pattern: &Pattern,
        other: &Pattern,
        terms: &Terms,
        other_term: TermId,
        variables: &mut Variables,
    ) -> Self {
        let mut occurrences: IdVec<Slot, usize> = IdVec::filled(variables.len(), 0);
        let mut in_other = IdVec::filled(variables.len(), false);
        pattern.variables().for_each(|(_, slot)| occurrences[slot] += 1);
        other.variables().for_each(|(_, slot)| in_other[slot] = true);
        let mut marked = pattern.clone();
        for (node, slot) in pattern.variables() {
            marked.nodes[node].matters = in_other[slot] || occurrences[slot] > 1;
        }
        let binds_other = other.variables().all(|(_, slot)| occurrences[slot] > 0);
        let is_smaller = binds_other && other.nodes.len() < pattern.nodes.len();
        let shared = occurrences.iter().filter(|&(slot, &count)| in_other[slot] && count > 0);
        Self {
            pattern: marked,
            shared: shared.map(|(slot, _)| slot).collect(),
            smaller: is_smaller.then(|| recipe(terms, other_term, variables)),
        }
    }

    /// Whether the other side is a variable that this side holds below its root.
    pub(super) fn has_as_variable(&self, other: &Self) -> bool {
        self.pattern.depth > 0 && other.pattern.depth == 0 && !self.shared.is_empty()
    }
}
