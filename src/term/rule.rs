//! Rules (Definitions 2.7 and 2.10) and equations (2.12).
//!
//! `eq(X,X) -> true` is a rule that defines `eq`, and is not left-linear. `f(X) -> Y` is no rule,
//! for nothing binds `Y`, but `f(X) = Y` is an equation.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Sorts, SymbolId, TermId, Terms, VariableId};
use crate::id::{IdVec, id};

id! {
    /// A rule of a [`Trs`]. Ids follow the order of the rules.
    pub RuleId
}

/// Why two terms make no rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RuleError {
    /// The left side is a variable.
    #[error("the left side of a rule cannot be a variable")]
    VariableAsLeftSide,
    /// This variable occurs only on the right.
    #[error("a variable occurs only on the right side of the rule")]
    UnboundVariable(VariableId),
}

/// A rewrite rule. Its left side is no variable, and holds every variable of the right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    left: TermId,
    right: TermId,
    root: SymbolId,
    left_linear: bool,
}

impl Rule {
    /// The rule `left -> right`.
    pub fn new(terms: &Terms, left: TermId, right: TermId) -> Result<Self, RuleError> {
        let root = terms.symbol(left).ok_or(RuleError::VariableAsLeftSide)?;
        let occurrences = terms.occurrences(left);
        let bound: FxHashSet<_> = occurrences.iter().copied().collect();
        match terms.occurrences(right).into_iter().find(|variable| !bound.contains(variable)) {
            Some(variable) => Err(RuleError::UnboundVariable(variable)),
            None => Ok(Self { left, right, root, left_linear: bound.len() == occurrences.len() }),
        }
    }

    /// The left side.
    pub fn left(&self) -> TermId {
        self.left
    }

    /// The right side.
    pub fn right(&self) -> TermId {
        self.right
    }

    /// The symbol that the rule defines: the root of its left side.
    pub fn root(&self) -> SymbolId {
        self.root
    }

    /// Whether no variable occurs twice on the left.
    pub fn is_left_linear(&self) -> bool {
        self.left_linear
    }
}

/// An approximation equation: completion merges the states that its two sides reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    /// One side.
    pub left: TermId,
    /// The other side.
    pub right: TermId,
}

/// A term rewriting system.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trs {
    rules: IdVec<RuleId, Rule>,
    by_root: IdVec<SymbolId, SmallVec<[RuleId; 4]>>,
    sorts: Option<Arc<Sorts>>,
}

impl Trs {
    /// The same rules as a many-sorted system.
    pub(crate) fn with_sorts(self, sorts: Sorts) -> Self {
        Self { sorts: Some(Arc::new(sorts)), ..self }
    }

    /// The sorts that its file declared.
    pub(crate) fn sorts(&self) -> Option<&Sorts> {
        self.sorts.as_deref()
    }

    /// Adds a rule after the others.
    pub fn push(&mut self, rule: Rule) -> RuleId {
        let id = self.rules.push(rule);
        self.by_root.entry(rule.root).push(id);
        id
    }

    /// The same system, with `rules` in place of those at some indices.
    pub(crate) fn spliced(&self, place: Range<usize>, rules: &[Rule]) -> Self {
        let old = || self.rules().map(|(_, rule)| rule);
        let new = old().take(place.start).chain(rules.iter().copied()).chain(old().skip(place.end));
        Self { sorts: self.sorts.clone(), ..new.collect() }
    }

    /// The rule with this id.
    pub fn rule(&self, id: RuleId) -> Rule {
        self.rules[id]
    }

    /// The rules, in order.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (RuleId, Rule)> {
        self.rules.ids().map(|id| (id, self.rules[id]))
    }

    /// Whether `symbol` is the root of a left side. The other symbols are constructors.
    pub fn defines(&self, symbol: SymbolId) -> bool {
        !self.rules_for(symbol).is_empty()
    }

    /// The rules whose left side has this root, in order.
    pub(crate) fn rules_for(&self, symbol: SymbolId) -> &[RuleId] {
        self.by_root.get(symbol).map_or(&[], SmallVec::as_slice)
    }
}

impl FromIterator<Rule> for Trs {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Self {
        let mut trs = Self::default();
        for rule in rules {
            trs.push(rule);
        }
        trs
    }
}
