//! The rules, and the labels that they give to terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::{Id, IdVec};
use crate::term::{Fold, Head, RuleId, Strategy, SymbolId, TermId, Terms, Trs, VariableId};

/// Whether the terms of a label have a step. A condition or a repeated variable leaves that open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Steps {
    Never,
    Maybe,
    Surely,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    /// The proper parts of left sides that its terms are instances of, in order.
    fits: Vec<TermId>,
    pub steps: Steps,
}

/// What a symbol makes of the labels of its arguments.
pub(super) struct Reading {
    pub label: Label,
    /// The rules whose left sides may fit at the root, and whether one of them is sure to apply.
    pub rules: Vec<RuleId>,
    pub is_redex: bool,
}

/// A system with an arena of its own, and a strategy.
pub(crate) struct LazyRules {
    pub terms: Terms,
    pub trs: Trs,
    pub strategy: Strategy,
    /// Each left side, and by root the proper parts of all, with every variable as one wildcard.
    shapes: IdVec<RuleId, TermId>,
    parts: FxHashMap<SymbolId, Vec<TermId>>,
    /// The variables of each left side whose first occurrence is not in a frozen argument.
    active: IdVec<RuleId, FxHashSet<VariableId>>,
}

impl LazyRules {
    pub(crate) fn new(trs: &Trs, strategy: Strategy, outer: &Terms) -> Self {
        let mut terms = Terms::default();
        let trs = trs.imported(outer, &mut terms, &mut Fold::default());
        let any = terms.variable(VariableId::new(0));
        let shapes =
            IdVec::from_iter(trs.rules().map(|(_, it)| terms.substitute(it.left(), |_| Some(any))));
        let below = shapes.as_slice().iter().flat_map(|&shape| terms.args(shape));
        let mut all = Vec::from_iter(below.flat_map(|&arg| terms.subterms(arg)));
        all.sort_unstable();
        all.dedup();
        let mut parts = FxHashMap::<_, Vec<_>>::default();
        for part in all {
            terms
                .symbol(part)
                .into_iter()
                .for_each(|root| parts.entry(root).or_default().push(part));
        }
        let active = |left| {
            let (mut first, mut pending, mut seen) =
                (FxHashMap::default(), vec![(left, true)], FxHashSet::default());
            while let Some((part, is_active)) = pending.pop() {
                match terms.head(part) {
                    Head::Variable(variable) => _ = first.entry(variable).or_insert(is_active),
                    Head::Symbol(_) if !seen.insert(part) => {}
                    Head::Symbol(root) => pending.extend(
                        terms.args(part).iter().enumerate().rev().map(|(at, &arg)| {
                            (arg, is_active && !trs.restrictions().is_frozen(root, at))
                        }),
                    ),
                }
            }
            first
                .into_iter()
                .filter_map(|(variable, is_active)| is_active.then_some(variable))
                .collect()
        };
        let active = trs.rules().map(|(_, rule)| active(rule.left())).collect();
        Self { terms, trs, strategy, shapes, parts, active }
    }

    /// Whether a variable is bound where steps may be taken.
    pub(crate) fn is_active(&self, rule: RuleId, variable: VariableId) -> bool {
        self.active[rule].contains(&variable)
    }

    /// Whether every instance of a part of a right side is a redex.
    pub(crate) fn is_redex(&self, part: TermId) -> bool {
        let rules = self.terms.symbol(part).map_or(&[][..], |root| self.trs.rules_for(root));
        let mut rules = rules.iter().map(|&rule| self.trs.rule(rule));
        rules.any(|it| it.has_regular_redexes() && self.terms.matching(it.left(), part).is_some())
    }

    /// With `is_coarse`, all that a label says is whether a defined symbol is there.
    pub(super) fn read(&self, symbol: SymbolId, args: &[&Label], is_coarse: bool) -> Reading {
        let fits = |&shape: &TermId| {
            let fits = |(part, arg): (&TermId, &&Label)| {
                self.terms.symbol(*part).is_none() || arg.fits.binary_search(part).is_ok()
            };
            self.terms.args(shape).iter().zip(args).all(fits)
        };
        let rules = self.trs.rules_for(symbol).iter().copied();
        let rules = Vec::from_iter(rules.filter(|&rule| is_coarse || fits(&self.shapes[rule])));
        let is_redex =
            !is_coarse && rules.iter().any(|&rule| self.trs.rule(rule).has_regular_redexes());
        let own = if is_redex {
            Steps::Surely
        } else if rules.is_empty() {
            Steps::Never
        } else {
            Steps::Maybe
        };
        let active = (0..args.len()).filter(|&at| !self.trs.restrictions().is_frozen(symbol, at));
        let steps = active.map(|at| args[at].steps).fold(own, Steps::max);
        let parts = self.parts.get(&symbol).filter(|_| !is_coarse).into_iter().flatten();
        Reading {
            label: Label { fits: parts.copied().filter(fits).collect(), steps },
            rules,
            is_redex,
        }
    }
}
