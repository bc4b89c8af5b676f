//! Rules (Definitions 2.7 and 2.10) and equations (2.12).
//!
//! `eq(X,X) -> true` is a rule that defines `eq`, and is not left-linear. Beyond the paper, a rule
//! may have conditions, and *extra* variables, which its left side lacks. In
//! `f(X) -> p(Y,Z) if g(X) -> Y` the condition binds `Y`. `Z` is *free*: it stands for every term.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::condition::ConditionsId;
use super::{Condition, Fold, Restrictions, Sorts, SymbolId, TermId, Terms, VariableId};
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

/// A rewrite rule. Its left side is no variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    left: TermId,
    right: TermId,
    root: SymbolId,
    conditions: Option<ConditionsId>,
    left_linear: bool,
    has_extra_variables: bool,
    has_free_variables: bool,
}

impl Rule {
    /// The rule `left -> right`, whose left side must hold every variable of the right side.
    pub fn new(terms: &Terms, left: TermId, right: TermId) -> Result<Self, RuleError> {
        let root = terms.symbol(left).ok_or(RuleError::VariableAsLeftSide)?;
        let occurrences = terms.occurrences(left);
        let bound: FxHashSet<_> = occurrences.iter().copied().collect();
        match terms.occurrences(right).into_iter().find(|variable| !bound.contains(variable)) {
            Some(variable) => Err(RuleError::UnboundVariable(variable)),
            None => Ok(Self {
                left,
                right,
                root,
                conditions: None,
                left_linear: bound.len() == occurrences.len(),
                has_extra_variables: false,
                has_free_variables: false,
            }),
        }
    }

    /// The rule `left -> right if conditions`, which may have extra variables, and no conditions.
    pub(crate) fn conditional(
        terms: &mut Terms,
        left: TermId,
        right: TermId,
        conditions: &[Condition],
    ) -> Result<Self, RuleError> {
        if let ([], Ok(plain)) = (conditions, Self::new(terms, left, right)) {
            return Ok(plain);
        }
        let mut rule = Self { right, ..Self::new(terms, left, left)? };
        rule.conditions = (!conditions.is_empty()).then(|| terms.intern_conditions(conditions));
        rule.has_free_variables = !rule.free_variables(terms).is_empty();
        rule.has_extra_variables =
            terms.variables(rule.sides(terms)).len() > terms.variables([left]).len();
        Ok(rule)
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

    /// Its conditions, in order. `terms` is the arena of its sides.
    pub(crate) fn conditions<'t>(&self, terms: &'t Terms) -> &'t [Condition] {
        self.conditions.map_or(&[], |id| terms.conditions(id))
    }

    /// The left side, the right side, and then both sides of each condition.
    pub(crate) fn sides<'t>(&self, terms: &'t Terms) -> impl Iterator<Item = TermId> + use<'t> {
        let conditions = self.conditions(terms).iter().flat_map(|condition| condition.sides());
        [self.left, self.right].into_iter().chain(conditions)
    }

    /// The symbols of all its sides. One may come several times.
    pub(crate) fn symbols<'t>(&self, terms: &'t Terms) -> impl Iterator<Item = SymbolId> + use<'t> {
        let parts = self.sides(terms).flat_map(|side| terms.subterms(side));
        parts.filter_map(|part| terms.symbol(part))
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.conditions.is_some()
    }

    /// Whether it is a rule in the paper's sense: no conditions, and no extra variables.
    pub(crate) fn is_plain(&self) -> bool {
        !self.is_conditional() && !self.has_extra_variables
    }

    pub(crate) fn has_extra_variables(&self) -> bool {
        self.has_extra_variables
    }

    /// Whether its right side has extra variables, so that a redex may have several contracta.
    pub(crate) fn has_open_result(&self, terms: &Terms) -> bool {
        self.has_extra_variables && Self::new(terms, self.left, self.right).is_err()
    }

    pub(crate) fn has_free_variables(&self) -> bool {
        self.has_free_variables
    }

    /// The variables that are needed before the left side or a condition has bound them.
    pub(crate) fn free_variables(&self, terms: &Terms) -> Vec<VariableId> {
        let mut bound = FxHashSet::from_iter(terms.variables([self.left]));
        let mut free = Vec::new();
        for condition in self.conditions(terms) {
            let needed = terms.variables(condition.inputs());
            free.extend(needed.into_iter().filter(|&variable| bound.insert(variable)));
            bound.extend(terms.variables([condition.right]));
        }
        free.extend(terms.variables([self.right]).into_iter().filter(|it| !bound.contains(it)));
        free
    }

    /// Whether it applies to each term that has the shape of its left side. If not, an automaton
    /// must count such a term both as a redex and as a value.
    pub(crate) fn has_regular_redexes(&self) -> bool {
        self.left_linear && !self.is_conditional()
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
    alphabet: Arc<Vec<(SymbolId, usize)>>,
    restrictions: Arc<Restrictions>,
    unusual: UnusualRules,
}

/// The rules of a system that go beyond the paper's, each kind in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct UnusualRules {
    pub not_left_linear: Vec<RuleId>,
    pub conditional: Vec<RuleId>,
    pub with_free_variables: Vec<RuleId>,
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

    /// The same rules, with free variables that range over the terms of these symbols and arities.
    /// They must include all that the rules, the start terms and the questions have.
    pub(crate) fn with_alphabet(self, alphabet: Vec<(SymbolId, usize)>) -> Self {
        Self { alphabet: alphabet.into(), ..self }
    }

    /// The same rules, with these frozen arguments and orders.
    pub(crate) fn with_restrictions(self, restrictions: Restrictions) -> Self {
        Self { restrictions: restrictions.into(), ..self }
    }

    #[inline]
    pub(crate) fn restrictions(&self) -> &Restrictions {
        &self.restrictions
    }

    pub(crate) fn has_frozen_arguments(&self) -> bool {
        !self.restrictions.frozen.is_empty()
    }

    /// The same system over another arena, into which its rules are copied.
    pub(crate) fn imported(
        &self,
        terms: &Terms,
        own: &mut Terms,
        copied: &mut Fold<TermId>,
    ) -> Self {
        let rules = Vec::from_iter(self.rules().map(|(_, rule)| {
            let mut copy = |side| own.import_with(terms, side, copied);
            let (left, right) = (copy(rule.left()), copy(rule.right()));
            let conditions =
                Vec::from_iter(rule.conditions(terms).iter().map(|it| it.map(&mut copy)));
            Rule::conditional(own, left, right, &conditions).expect("it was a rule before")
        }));
        self.spliced(0..rules.len(), &rules)
    }

    /// Adds a symbol to the alphabet, at this index.
    pub(crate) fn insert_in_alphabet(&mut self, index: usize, symbol: SymbolId, arity: usize) {
        Arc::make_mut(&mut self.alphabet).insert(index, (symbol, arity));
    }

    /// The symbols of its alphabet, of its rules and then these, each once and with its arity.
    pub(crate) fn symbols_with(
        &self,
        terms: &Terms,
        symbols: impl IntoIterator<Item = (SymbolId, usize)>,
    ) -> Vec<(SymbolId, usize)> {
        let sides = self.rules().flat_map(|(_, rule)| rule.sides(terms));
        let parts = sides.flat_map(|side| terms.subterms(side));
        let own = parts.filter_map(|part| Some((terms.symbol(part)?, terms.args(part).len())));
        let all = self.alphabet.iter().copied().chain(own).chain(symbols);
        let mut seen = FxHashSet::default();
        all.filter(|&it| seen.insert(it)).collect()
    }

    /// The same rules, with their own symbols and these in the alphabet. Plain rules need none.
    pub(crate) fn covering(
        &self,
        terms: &Terms,
        symbols: impl IntoIterator<Item = (SymbolId, usize)>,
    ) -> Cow<'_, Self> {
        if self.is_plain() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.clone().with_alphabet(self.symbols_with(terms, symbols)))
    }

    /// The first of these symbols that a free variable should range over, and does not.
    pub(crate) fn foreign(&self, symbols: impl IntoIterator<Item = SymbolId>) -> Option<SymbolId> {
        if !self.has_free_variables() {
            return None;
        }
        let known = FxHashSet::from_iter(self.alphabet.iter().map(|&(symbol, _)| symbol));
        symbols.into_iter().find(|symbol| !known.contains(symbol))
    }

    pub(crate) fn alphabet(&self) -> &[(SymbolId, usize)] {
        &self.alphabet
    }

    pub(crate) fn unusual(&self) -> &UnusualRules {
        &self.unusual
    }

    /// Whether all rules are plain. Without conditions, every extra variable is a free one.
    pub(crate) fn is_plain(&self) -> bool {
        self.unusual.conditional.is_empty() && !self.has_free_variables()
    }

    pub(crate) fn has_free_variables(&self) -> bool {
        !self.unusual.with_free_variables.is_empty()
    }

    /// Whether A_IRR accepts just the normal forms.
    pub(crate) fn has_regular_redexes(&self) -> bool {
        self.unusual.not_left_linear.is_empty() && self.unusual.conditional.is_empty()
    }

    /// Adds a rule after the others.
    pub fn push(&mut self, rule: Rule) -> RuleId {
        let id = self.rules.push(rule);
        self.by_root.entry(rule.root).push(id);
        self.unusual.not_left_linear.extend((!rule.left_linear).then_some(id));
        self.unusual.conditional.extend(rule.is_conditional().then_some(id));
        self.unusual.with_free_variables.extend(rule.has_free_variables.then_some(id));
        id
    }

    /// The same system, with `rules` in place of those at some indices.
    pub(crate) fn spliced(&self, place: Range<usize>, rules: &[Rule]) -> Self {
        let old = || self.rules().map(|(_, rule)| rule);
        let new = old().take(place.start).chain(rules.iter().copied()).chain(old().skip(place.end));
        let (alphabet, restrictions) = (self.alphabet.clone(), self.restrictions.clone());
        Self { sorts: self.sorts.clone(), alphabet, restrictions, ..new.collect() }
    }

    /// The rule with this id.
    pub fn rule(&self, id: RuleId) -> Rule {
        self.rules[id]
    }

    pub(crate) fn get(&self, id: RuleId) -> Option<Rule> {
        self.rules.get(id).copied()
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
