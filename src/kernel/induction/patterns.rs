//! A regular language, covered by a few patterns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::LARGEST_GOAL;
use crate::automaton::{Automaton, StateId};
use crate::choices::{count_choices, for_each_choice};
use crate::id::{Id, IdVec};
use crate::term::{TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// A start or a question that takes more patterns, or deeper ones, is no conjecture on functions.
const MOST_PATTERNS: usize = 32;

/// Where a variable stands for terms with calls, it is *loose*. Once evaluated, it is a normal form
/// like any other, though perhaps a stuck call.
pub(in crate::kernel) struct Patterns<'a> {
    trs: &'a Trs,
    pub terms: Terms,
    variables: usize,
    loose: FxHashSet<TermId>,
    /// The state that each variable stands for.
    states: FxHashMap<TermId, StateId>,
    /// Whether loose variables may be made. They are the second choice.
    is_coarse: bool,
}

impl<'a> Patterns<'a> {
    pub(in crate::kernel) fn new(trs: &'a Trs) -> Self {
        Self {
            trs,
            terms: Terms::default(),
            variables: 0,
            loose: FxHashSet::default(),
            states: FxHashMap::default(),
            is_coarse: false,
        }
    }

    /// Whether a pattern stands for terms with no calls.
    pub(in crate::kernel) fn is_value(&self, pattern: TermId) -> bool {
        let is_call = |part| self.terms.symbol(part).is_some_and(|root| self.trs.defines(root));
        self.terms
            .subterms(pattern)
            .into_iter()
            .all(|part| !is_call(part) && !self.loose.contains(&part))
    }

    pub(in crate::kernel) fn of(
        &mut self,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        self.of_plain(&language.without_epsilons(budget)?, budget)
    }

    pub(in crate::kernel) fn variables_of(&self, pattern: TermId) -> Vec<(TermId, StateId)> {
        self.terms
            .subterms(pattern)
            .into_iter()
            .filter_map(|it| Some((it, *self.states.get(&it)?)))
            .collect()
    }

    /// The same for an automaton with no ε-transitions.
    pub(in crate::kernel) fn of_plain(
        &mut self,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        let uses = language.uses(budget)?;
        let mut has_calls = IdVec::filled(language.states().len(), false);
        let calls = language.transitions().iter().filter(|t| self.trs.defines(t.symbol));
        let mut pending = Vec::from_iter(calls.map(|t| t.target));
        while let Some(state) = pending.pop() {
            budget.tick()?;
            if !std::mem::replace(&mut has_calls[state], true) {
                let users = uses.of(state).iter();
                pending.extend(users.map(|usage| language.transitions[usage.transition].target));
            }
        }
        'coarser: for is_coarse in [false, true] {
            self.is_coarse = is_coarse;
            let mut all = Vec::new();
            for state in language.finals() {
                match self.of_state(language, &has_calls, state, 0, budget)? {
                    Some(some) if all.len() + some.len() <= MOST_PATTERNS => all.extend(some),
                    _ => continue 'coarser,
                }
            }
            return Ok(all
                .iter()
                .all(|&term| self.terms.size(term) <= LARGEST_GOAL)
                .then_some(all));
        }
        Ok(None)
    }

    fn of_state(
        &mut self,
        language: &Automaton,
        has_calls: &IdVec<StateId, bool>,
        state: StateId,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        budget.spend(1 + language.transitions().len() / 8)?;
        let builders = || language.transitions().iter().filter(|t| t.target == state);
        if depth > 0 && (self.is_coarse || !has_calls[state]) && builders().count() > 1 {
            self.variables += 1;
            let variable = self.terms.variable(VariableId::new(self.variables));
            self.states.insert(variable, state);
            self.loose.extend(has_calls[state].then_some(variable));
            return Ok(Some(vec![variable]));
        }
        if depth > MOST_PATTERNS {
            return Ok(None);
        }
        let mut all = Vec::new();
        for transition in builders() {
            let mut args = Vec::new();
            for &arg in &transition.args {
                match self.of_state(language, has_calls, arg, depth + 1, budget)? {
                    Some(patterns) => args.push(patterns),
                    None => return Ok(None),
                }
            }
            if count_choices(&args) > MOST_PATTERNS - all.len() {
                return Ok(None);
            }
            for_each_choice(&args, |args| {
                all.push(self.terms.apply(transition.symbol, args));
                budget.tick()
            })?;
        }
        Ok(Some(all))
    }
}
