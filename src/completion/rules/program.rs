//! A term rewriting system (Definition 2.7), with all that completion derives from it.
//!
//! In `f(X,Y,X) -> g(Y,Y)`, `X` has slot 0 and `Y` slot 1. `X` is repeated, so its two states must
//! share a term, and `Y` has two copies.

use smallvec::SmallVec;

use super::left_sides::LeftSides;
use super::pattern::{Extent, Label, Pattern, Recipe, Variables, recipe};
use crate::completion::ids::{State, States};
use crate::id::{Id, IdVec};
use crate::term::{RuleId, TermId, Terms, Trs, VariableId};

/// A variable of a rule.
#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub variable: VariableId,
    /// Its first node on the left.
    node: u32,
    /// How often it occurs on the right.
    pub copies: u32,
}

/// A small rule lies in one piece, as each step may read thousands of them.
pub(crate) struct FlatRule {
    pub left: Pattern,
    pub right: Recipe,
    /// By slot.
    pub binders: SmallVec<[Binder; 4]>,
    /// The other nodes of each variable, each with the first.
    pub repeats: Vec<(usize, usize)>,
}

/// All that completion derives from the rules. Many completions can share it.
pub(crate) struct Program {
    pub trs: Trs,
    pub sides: LeftSides,
    pub rules: IdVec<RuleId, FlatRule>,
    /// That of the left sides.
    pub extent: Extent,
}

impl Program {
    pub(crate) fn new(terms: &Terms, trs: &Trs) -> Self {
        let sides = LeftSides::new(terms, trs);
        let rules: IdVec<_, _> = trs
            .rules()
            .map(|(_, rule)| FlatRule::new(terms, rule.left(), rule.right(), &sides))
            .collect();
        let mut extent = Extent::default();
        rules.as_slice().iter().for_each(|rule| extent.include(&rule.left));
        Self { trs: trs.clone(), sides, rules, extent }
    }
}

impl FlatRule {
    /// σ by slot, from the state at each node of the left side.
    #[inline]
    pub(crate) fn bindings(&self, states: &[State]) -> States {
        self.binders.iter().map(|binder| states[binder.node as usize]).collect()
    }

    fn new(terms: &Terms, left: TermId, right: TermId, sides: &LeftSides) -> Self {
        let mut variables = Variables::default();
        let mut left = Pattern::new(terms, left, &mut variables, Some(sides));
        let right = recipe(terms, right, &mut variables);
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
        for label in &right {
            if let Label::Variable(slot) = *label {
                let binder = &mut binders[slot.index()];
                binder.copies += 1;
                left.nodes[binder.node as usize].matters = true;
            }
        }
        for &(first, node) in &repeats {
            (left.nodes[first].matters, left.nodes[node].matters) = (true, true);
        }
        Self { left, right, binders, repeats }
    }
}
