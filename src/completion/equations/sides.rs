//! The equations (Definition 2.12), prepared for matching.
//!
//! In `f(X,Y) = g(X)` the sides share `X` alone, so two matches need agree on nothing else. `g(X)`
//! is the smaller side, which a match of the other is enough to build.

use std::sync::Arc;

use crate::completion::agenda::Agenda;
use crate::completion::ids::{EquationId, State};
use crate::completion::rules::{Label, Pattern, Recipe, Slot, Variables, recipe};
use crate::id::{Id, IdVec};
use crate::term::{Approximation, SymbolId, TermId, Terms, Trs, VariableId};

pub(super) struct Side {
    pub pattern: Pattern,
    /// The variables that the other side has too.
    pub shared: Vec<Slot>,
    /// The other side, if this one's variables are enough to build it.
    pub other: Option<Recipe>,
}

/// An equation. A contextual one has its context for both sides, and only the first is matched.
pub(super) struct FlatEquation {
    pub sides: [Side; 2],
    pub terms: [TermId; 2],
    pub variables: Variables,
    /// What a contextual equation equates, as terms and as recipes.
    pub consequences: Vec<([TermId; 2], [Recipe; 2])>,
    /// Whether it is a plain equation that may join values. A rule with variables is not one, for
    /// congruence closure would run the program with it.
    pub is_on_values: bool,
}

/// Two sides that a substitution θ takes to two states.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub sides: [TermId; 2],
    /// A variable that only one side has may be missing.
    pub theta: Vec<(VariableId, State)>,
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
        trs: &Trs,
        approximation: Approximation,
        agenda: &mut Agenda,
    ) -> EquationId {
        let (equation, id) = (FlatEquation::new(terms, trs, approximation), self.all.next_id());
        let matched = match approximation {
            Approximation::Equation(_) => 2,
            Approximation::Contextual(_) => 1,
            Approximation::Merge(_) => 0,
        };
        for (index, side) in equation.sides.iter().enumerate().take(matched) {
            agenda.extent_mut().include(&side.pattern);
            match side.pattern.nodes[0].label {
                Label::Symbol { symbol, .. } => {
                    self.by_root.entry(symbol).push((id, index));
                    agenda.watch_root(Some(symbol));
                }
                Label::Variable(_) if equation.sides[1 - index].has_as_variable(side) => {}
                Label::Variable(_) => {
                    self.anywhere.push((id, index));
                    agenda.watch_root(None);
                }
            }
        }
        self.all.push(Arc::new(equation))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.len() == 0
    }

    pub(super) fn equation(&self, id: EquationId) -> &FlatEquation {
        &self.all[id]
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = (EquationId, &FlatEquation)> {
        self.all.iter().map(|(id, equation)| (id, &**equation))
    }

    /// The sides that can match at a transition of `symbol`.
    pub(super) fn at(&self, symbol: SymbolId) -> impl Iterator<Item = SideId> {
        self.by_root.get(symbol).into_iter().flatten().chain(&self.anywhere).copied()
    }
}

impl FlatEquation {
    fn new(terms: &Terms, trs: &Trs, approximation: Approximation) -> Self {
        let (all, mut variables) = (approximation.terms(terms), Variables::default());
        let (both, equated) = match approximation {
            Approximation::Equation(_) | Approximation::Merge(_) => ([all[0], all[1]], &[][..]),
            Approximation::Contextual(_) => ([all[0]; 2], &all[1..]),
        };
        let patterns = both.map(|side| Pattern::new(terms, side, &mut variables, None));
        let sides = [0, 1].map(|one| {
            Side::new(&patterns[one], &patterns[1 - one], terms, both[1 - one], &mut variables)
        });
        let mut flatten = |two: [TermId; 2]| (two, two.map(|it| recipe(terms, it, &mut variables)));
        let consequences = equated.chunks(2).map(|two| flatten([two[0], two[1]])).collect();
        let is_rule = |[left, right]: [TermId; 2]| {
            let rules = terms.symbol(left).map_or(&[][..], |root| trs.rules_for(root));
            rules.iter().any(|&it| (trs.rule(it).left(), trs.rule(it).right()) == (left, right))
        };
        let is_on_values = approximation.as_equation().is_some()
            && both[0] != both[1]
            && (variables.is_empty() || !is_rule(both) && !is_rule([both[1], both[0]]));
        Self { sides, terms: both, variables, consequences, is_on_values }
    }

    /// The instance for a match of a side, which comes first in it. `theta` has the shared variables,
    /// and `nodes` the state at each node of the side.
    pub(super) fn instance(&self, index: usize, theta: &[State], nodes: &[State]) -> Instance {
        let (side, mut bound) = (&self.sides[index], IdVec::filled(self.variables.len(), None));
        side.pattern.variables().for_each(|(node, slot)| bound[slot] = Some(nodes[node]));
        side.shared.iter().zip(theta).for_each(|(&slot, &state)| bound[slot] = Some(state));
        let theta =
            bound.iter().filter_map(|(slot, &state)| Some((self.variables[slot.index()], state?)));
        Instance { sides: [self.terms[index], self.terms[1 - index]], theta: theta.collect() }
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
        let shared = occurrences.iter().filter(|&(slot, &count)| in_other[slot] && count > 0);
        Self {
            pattern: marked,
            shared: shared.map(|(slot, _)| slot).collect(),
            other: binds_other.then(|| recipe(terms, other_term, variables)),
        }
    }

    /// The other side, if it can be built and is smaller.
    pub(super) fn smaller(&self) -> Option<&Recipe> {
        self.other.as_ref().filter(|other| other.len() < self.pattern.nodes.len())
    }

    /// Whether the other side is a variable that this side holds below its root.
    pub(super) fn has_as_variable(&self, other: &Self) -> bool {
        self.pattern.depth > 0 && other.pattern.depth == 0 && !self.shared.is_empty()
    }
}
