//! Finding the situations in which an equation applies.
//!
//! Both sides are matched on their own, and meet in a table keyed by the states of the variables
//! that they share and by the right component.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::irr::IrrState;
use super::kin::Kinship;
use super::matching::Matcher;
use super::merge::Merge;
use super::pattern::{Label, Pattern, Recipe, Slot, Variables, recipe};
use super::product::{Delta, Kind, State, States};
use super::rebuild::Repairs;
use super::{Completion, EquationId, Values, Work};
use crate::choices::{count_choices, for_each_choice};
use crate::id::{Id, IdVec};
use crate::term::{Equation, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// With more substitutions than this for one match, variables take only their nearest states.
const MOST_SUBSTITUTIONS: usize = 512;

pub(super) struct Side {
    pattern: Pattern,
    /// The variables that the other side has too.
    shared: Vec<Slot>,
    /// The other side, if this one's variables are enough to build it and it is smaller.
    pub smaller: Option<Recipe>,
}

pub(super) struct FlatEquation {
    pub sides: [Side; 2],
    pub slots: usize,
}

/// The states that the sides reach under one substitution, until both have reached one.
#[derive(Clone, Default)]
struct Meeting {
    reached: [States; 2],
}

#[derive(Clone, Default)]
pub(super) struct Equations {
    pub all: IdVec<EquationId, Arc<FlatEquation>>,
    by_root: IdVec<SymbolId, Vec<(EquationId, usize)>>,
    /// The sides that are a variable which the other side does not bind.
    anywhere: Vec<(EquationId, usize)>,
    pub inner: IdVec<SymbolId, bool>,
    pub depth: usize,
    has_new: bool,
    meetings: FxHashMap<(EquationId, IrrState, States), Meeting>,
    pub merges: VecDeque<Merge>,
    /// States that a side reaches. So does all that their ε-transitions lead to, now or later.
    pub absorbing: FxHashMap<State, EquationId>,
    pub kinship: Kinship,
    pub repairs: Repairs,
}

impl Equations {
    pub(super) fn is_empty(&self) -> bool {
        self.all.len() == 0
    }

    #[inline]
    pub(super) fn match_at(&self, symbol: SymbolId) -> bool {
        !self.anywhere.is_empty() || self.by_root.get(symbol).is_some_and(|sides| !sides.is_empty())
    }
}

impl Completion {
    /// Adds an equation. The next step applies it, as does [`apply`](Self::apply).
    pub fn add_equation(&mut self, terms: &Terms, equation: Equation) -> EquationId {
        let mut variables = Variables::default();
        let sides = [equation.left, equation.right];
        let patterns = sides.map(|side| Pattern::new(terms, side, &mut variables, None));
        let sides = [0, 1].map(|one| {
            Side::new(&patterns[one], &patterns[1 - one], terms, sides[1 - one], &mut variables)
        });
        let equations = &mut self.equations;
        let id = equations.all.next_id();
        for (index, side) in sides.iter().enumerate() {
            match side.pattern.nodes[0].label {
                Label::Symbol { symbol, .. } => equations.by_root.entry(symbol).push((id, index)),
                Label::Variable(_) if sides[1 - index].has_as_variable(side) => {}
                Label::Variable(_) => equations.anywhere.push((id, index)),
            }
            side.pattern.inner_symbols().for_each(|symbol| *equations.inner.entry(symbol) = true);
            equations.depth = equations.depth.max(side.pattern.depth);
        }
        equations.all.push(Arc::new(FlatEquation { sides, slots: variables.len() }));
        equations.has_new = true;
        id
    }

    /// Queues the old transitions, in one pass for all the equations that are new.
    pub(super) fn queue_for_new_equations(&mut self) {
        if std::mem::take(&mut self.equations.has_new) {
            self.product.deltas.ids().for_each(|delta| self.queue_for_equations(delta));
        }
    }

    pub(super) fn has_equation_work(&self) -> bool {
        self.equations.has_new
            || !self.agenda.unequated.is_empty()
            || !self.equations.merges.is_empty()
    }

    /// Applies one equation, or all, to what is new. Says whether any states merged.
    pub(super) fn apply_equations(
        &mut self,
        only: Option<EquationId>,
        work: &mut Work,
    ) -> Result<bool, Limit> {
        let before = self.product.epsilons.len();
        let mut matcher = Matcher::default();
        if only.is_some() {
            // The queue stays for the other equations.
            self.queue_above_grown(work.budget)?;
            for index in 0..self.agenda.unequated.len() {
                self.situations_at(self.agenda.unequated[index], only, &mut matcher, work)?;
            }
            self.run_merges(only, work.budget)?;
            return Ok(self.product.epsilons.len() > before);
        }
        loop {
            self.run_merges(None, work.budget)?;
            self.queue_above_grown(work.budget)?;
            if self.agenda.unequated.is_empty()
                && !(self.agenda.tasks.is_empty() && self.merge_kin(work.budget)?)
            {
                return Ok(self.product.epsilons.len() > before);
            }
            while let Some(&delta) = self.agenda.unequated.front() {
                self.situations_at(delta, None, &mut matcher, work)?;
                self.product.deltas[delta].unequated = false;
                self.agenda.unequated.pop_front();
            }
        }
    }

    fn situations_at(
        &mut self,
        root: Delta,
        only: Option<EquationId>,
        matcher: &mut Matcher,
        work: &mut Work,
    ) -> Result<(), Limit> {
        self.pace(work.budget)?;
        work.budget.hold(self.equations.meetings.len() / 2 + self.equations.merges.len() / 8)?;
        let data = &self.product.deltas[root];
        let (state, running) = (data.target, self.product.kind(data.target) == Kind::Running);
        if data.is_redundant() || running && self.values == Values::Split {
            return Ok(());
        }
        let here = self.equations.by_root.get(data.symbol).into_iter().flatten();
        let sides: Vec<_> = here.chain(&self.equations.anywhere).copied().collect();
        for (id, index) in sides.into_iter().filter(|&(id, _)| only.is_none_or(|only| only == id)) {
            let equation = Arc::clone(&self.equations.all[id]);
            let side = &equation.sides[index];
            if side.pattern.depth == 0 {
                if self.is_pair(self.product.find(state)) {
                    let key = side.shared.iter().map(|_| self.product.find(state)).collect();
                    self.meet(id, index, key, state);
                }
                continue;
            }
            matcher.search((&self.product, None), &side.pattern, root, work.budget)?;
            self.note_inspected(matcher);
            for (states, redex) in matcher.matches() {
                let free =
                    side.pattern.variables().filter(|&(node, _)| !side.pattern.nodes[node].matters);
                let reducible = redex.is_some()
                    || free
                        .into_iter()
                        .any(|(node, _)| self.product.states[states[node]].reducible);
                let Some(choices) = self.substitutions(side, states, work.budget)? else {
                    continue;
                };
                for_each_choice(&choices, |theta| {
                    // Where all that is read is a value, a supplementary transition has the match.
                    if !running
                        || reducible
                        || theta.iter().any(|&s| self.product.kind(s) == Kind::Running)
                    {
                        self.situation(id, index, &equation, theta, state, work)?;
                    }
                    work.budget.tick()
                })?;
            }
        }
        Ok(())
    }

    /// The states that each shared variable can stand for: those that lead to all its occurrences.
    fn substitutions(
        &mut self,
        side: &Side,
        states: &[State],
        budget: &mut Budget,
    ) -> Result<Option<Vec<States>>, Limit> {
        let mut of_slot: FxHashMap<Slot, States> = FxHashMap::default();
        for (node, slot) in side.pattern.variables() {
            self.product.states[states[node]].inspected = true;
            if side.pattern.nodes[node].matters {
                let below = self.leading_to(states[node], budget)?;
                let choices =
                    of_slot.entry(slot).or_insert_with(|| below.iter().copied().collect());
                choices.retain(|state| below.contains(state));
                if choices.is_empty() {
                    return Ok(None);
                }
            }
        }
        let mut choices: Vec<_> =
            side.shared.iter().filter_map(|slot| of_slot.remove(slot)).collect();
        if count_choices(&choices) > MOST_SUBSTITUTIONS {
            choices.iter_mut().for_each(|states| states.truncate(1));
        }
        Ok(Some(choices))
    }

    /// The pairs ⟨q,p⟩ that lead to a state by ε-transitions, nearest first.
    fn leading_to(
        &mut self,
        state: State,
        budget: &mut Budget,
    ) -> Result<IndexSet<State, FxBuildHasher>, Limit> {
        let mut found: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([state]);
        let mut next = 0;
        while let Some(&state) = found.get_index(next).filter(|_| next <= MOST_SUBSTITUTIONS) {
            budget.tick()?;
            self.product.states[state].inspected = true;
            found.extend(self.product.sources(state).take(MOST_SUBSTITUTIONS));
            next += 1;
        }
        found.retain(|&state| self.is_pair(state));
        Ok(found)
    }

    /// Whether a state is a pair ⟨q,p⟩ of the paper's product, and so can be merged.
    pub(crate) fn is_pair(&self, state: State) -> bool {
        self.product.kind(state) == Kind::Value || self.product.states[state].reducible
    }

    /// Side `index` reaches `state` under θ.
    fn situation(
        &mut self,
        id: EquationId,
        index: usize,
        equation: &FlatEquation,
        theta: &[State],
        state: State,
        work: &mut Work,
    ) -> Result<(), Limit> {
        let side = &equation.sides[index];
        if side.has_as_variable(&equation.sides[1 - index]) {
            self.equate(id, state, theta[0]);
            return Ok(());
        }
        self.meet(id, index, theta.into(), state);
        if let Some(smaller) = side.smaller.as_ref().filter(|_| self.values == Values::Split) {
            let mut bindings = States::from_elem(state, equation.slots);
            side.shared.iter().zip(theta).for_each(|(slot, &state)| bindings[slot.index()] = state);
            self.build_smaller_side(id, smaller, &bindings, state, work)?;
        }
        Ok(())
    }

    fn meet(&mut self, id: EquationId, index: usize, theta: States, state: State) {
        let key = (id, self.product.states[state].p, theta);
        let Meeting { reached } = self.equations.meetings.entry(key).or_default();
        if reached[index].last() != Some(&state) {
            reached[index].push(state);
        }
        let Some(&other) = reached[1 - index].first() else { return };
        // All of them become one state, which the first of each side then stands for.
        let rest: States = reached[1 - index].drain(1..).collect();
        reached[index].truncate(1);
        [other].into_iter().chain(rest).for_each(|other| self.equate(id, state, other));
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
    fn has_as_variable(&self, other: &Self) -> bool {
        self.pattern.depth > 0 && other.pattern.depth == 0 && !self.shared.is_empty()
    }
}
