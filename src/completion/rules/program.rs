//! A term rewriting system (Definition 2.7), with all that completion derives from it.
//!
//! In `f(X,Y,X) -> g(Y,Y)`, `X` has slot 0 and `Y` slot 1. `X` is repeated, so its two states must
//! share a term, and `Y` has two copies.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::conversion::model;
use super::extras::{Extras, FlatCondition, Test};
use super::left_sides::LeftSides;
use super::pattern::{Extent, Label, Pattern, Recipe, Variables, recipe};
use crate::automaton::Quotient;
use crate::completion::ids::{State, States};
use crate::id::{Id, IdVec};
use crate::kernel::lazy::LazyRules;
use crate::term::{
    ConditionId, Relation, Rule, RuleId, Strategy, SymbolId, Terms, Trs, VariableId,
};

/// A variable of a left side.
#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub variable: VariableId,
    /// Its first node on the left.
    node: u32,
    /// How often it occurs on the right and in the conditions.
    pub copies: u32,
}

/// A rule laid out for completion. A small one is stored inline, as a step may read thousands.
pub(crate) struct FlatRule {
    pub left: Pattern,
    pub right: Recipe,
    /// The variables of the left side, by slot.
    pub binders: SmallVec<[Binder; 4]>,
    /// For each repeat of a variable on the left, its first node and the node of the repeat.
    pub repeats: Vec<(usize, usize)>,
    /// The conditions and extra variables, which a plain rule does not have.
    extras: Option<Box<Extras>>,
}

/// All that completion derives from the rules. Many completions can share it.
pub(crate) struct Program {
    pub trs: Trs,
    pub sides: LeftSides,
    pub rules: IdVec<RuleId, FlatRule>,
    /// How far the left sides look below their roots.
    pub extent: Extent,
    /// With their arities, the symbols of the terms that a free variable stands for.
    /// Plain rules need none.
    pub alphabet: Vec<(SymbolId, usize)>,
    /// Whether a variable can be bound to a term that is no value.
    pub has_extra_variables: bool,
    /// The model that tests the conditions `s = t`. Without such conditions it has one element.
    pub conversion: Quotient,
    /// The rules as a survey needs them, if the strategy is lazy.
    pub lazy: Option<Arc<LazyRules>>,
}

impl Program {
    pub(crate) fn new(terms: &Terms, trs: &Trs, strategy: Strategy) -> Self {
        let is_lazy = trs.restrictions().make_lazy(strategy);
        let lazy = is_lazy.then(|| Arc::new(LazyRules::new(trs, strategy, terms)));
        let sides = LeftSides::new(terms, trs);
        let rules: IdVec<_, _> =
            trs.rules().map(|(_, rule)| FlatRule::new(terms, rule, &sides)).collect();
        let mut extent = Extent::default();
        rules.as_slice().iter().for_each(|rule| extent.include(&rule.left));
        let mut alphabet = IndexSet::<_, FxBuildHasher>::default();
        if !trs.is_plain() {
            let written = trs.rules().flat_map(|(_, rule)| rule.sides(terms));
            let parts = written.flat_map(|side| terms.subterms(side));
            alphabet.extend(trs.alphabet());
            alphabet.extend(parts.filter_map(|it| Some((terms.symbol(it)?, terms.args(it).len()))));
        }
        let has_extra_variables =
            rules.as_slice().iter().any(|rule| rule.slot_count() > rule.binders.len());
        let alphabet = Vec::from_iter(alphabet);
        let mut conditions = trs.rules().flat_map(|(_, rule)| rule.conditions(terms));
        let conversion = match conditions.any(|it| it.relation == Relation::SemiEquational) {
            true => model(terms, trs, &alphabet),
            false => Quotient::default(),
        };
        Self {
            trs: trs.clone(),
            sides,
            rules,
            extent,
            alphabet,
            has_extra_variables,
            conversion,
            lazy,
        }
    }
}

impl FlatRule {
    /// σ by slot, from the state at each node of the left side.
    #[inline]
    pub(crate) fn bindings(&self, states: &[State]) -> States {
        let bound = |binder: &Binder| states[binder.node as usize];
        if self.binders.len() > 4 {
            return self.binders.iter().map(bound).collect();
        }
        let mut few = [states[0]; 4];
        few.iter_mut().zip(&self.binders).for_each(|(slot, binder)| *slot = bound(binder));
        States::from_buf_and_len(few, self.binders.len())
    }

    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.extras.is_none()
    }

    pub(crate) fn conditions(&self) -> impl Iterator<Item = (ConditionId, &FlatCondition)> {
        self.extras.iter().flat_map(|extras| extras.conditions.iter())
    }

    pub(crate) fn condition(&self, id: ConditionId) -> Option<&FlatCondition> {
        self.extras.as_ref()?.conditions.get(id)
    }

    /// All the variables of the rule, by slot.
    pub(crate) fn variables(&self) -> impl Iterator<Item = VariableId> {
        let extra = self.extras.iter().flat_map(|extras| &extras.variables);
        self.binders.iter().map(|binder| binder.variable).chain(extra.copied())
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.binders.len() + self.extras.as_ref().map_or(0, |extras| extras.variables.len())
    }

    fn new(terms: &Terms, rule: Rule, sides: &LeftSides) -> Self {
        let mut variables = Variables::default();
        let mut left = Pattern::new(terms, rule.left(), &mut variables, Some(sides));
        let conditions: IdVec<ConditionId, _> = (rule.conditions(terms).iter())
            .map(|&condition| FlatCondition::new(terms, condition, &mut variables))
            .collect();
        let right = recipe(terms, rule.right(), &mut variables);
        let (mut binders, mut repeats) = (SmallVec::<[Binder; 4]>::new(), Vec::new());
        for (node, slot) in left.variables() {
            match binders.get(slot.index()) {
                Some(first) => repeats.push((first.node as usize, node)),
                None => binders.push(Binder {
                    variable: variables[slot.index()],
                    node: node as u32,
                    copies: 0,
                }),
            }
        }
        let mut used = right.to_vec();
        for FlatCondition { subjects, test, .. } in conditions.as_slice() {
            used.extend(subjects.iter().flatten());
            match test {
                Test::Matches(pattern) => used.extend(pattern.nodes.iter().map(|node| node.label)),
                Test::Meet => {}
                Test::Convert(sides) => used.extend(sides.iter().flatten()),
            }
        }
        for label in used {
            if let Label::Variable(slot) = label
                && let Some(binder) = binders.get_mut(slot.index())
            {
                binder.copies += 1;
                left.nodes[binder.node as usize].matters = true;
            }
        }
        for &(first, node) in &repeats {
            (left.nodes[first].matters, left.nodes[node].matters) = (true, true);
        }
        let variables = variables.into_iter().skip(binders.len()).collect();
        let extras = (!rule.is_plain()).then(|| Box::new(Extras { conditions, variables }));
        Self { left, right, binders, repeats, extras }
    }
}
