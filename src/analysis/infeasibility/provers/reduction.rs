//! Choosing the stages that make a problem simpler.

use std::collections::BTreeSet;

use crate::kernel::refutation::system::{Condition, Rule, Symbol, System, Term};
use crate::kernel::refutation::{Argument, Refutation, Stage, Weights};
use crate::{Budget, Limit};

/// At most this many conditions are tried alone. Pairs are tried only if the query has no more.
const MOST_CONDITIONS: usize = 8;
/// With more symbols than this, not every set of them is tried as the ones that have weight.
const MOST_WEIGHED: usize = 6;

/// Some stages, and the problem after them.
#[derive(Clone)]
pub(super) struct Reduction {
    pub stages: Vec<Stage>,
    pub system: System,
}

impl Reduction {
    pub(super) fn new(system: &System) -> Self {
        Self { stages: Vec::new(), system: system.clone() }
    }

    /// Adds a stage, if it applies and leaves less of the problem.
    pub(super) fn then(mut self, stage: Stage, budget: &mut Budget) -> Result<Self, Limit> {
        if let Some(system) = stage.apply(&self.system, budget)?
            && system.size() < self.system.size()
        {
            self.stages.push(stage);
            self.system = system;
        }
        Ok(self)
    }

    /// Leaves out the rules that cannot matter: those that the query does not meet, and those that
    /// only turn terms that no other rule looks into, into such terms.
    pub(super) fn focused(self, budget: &mut Budget) -> Result<Self, Limit> {
        let matters = |rule: &Rule, seen: &BTreeSet<Symbol>| {
            [&rule.left, &rule.right].iter().any(|it| it.root().is_none_or(|it| seen.contains(&it)))
        };
        self.then(Stage::Usable, budget)?.collapsed(matters, budget)
    }

    /// Tells apart only the symbols that those of the query call. That may lose the proof.
    pub(super) fn blurred(self, budget: &mut Budget) -> Result<Self, Limit> {
        self.collapsed(|rule, seen| rule.left.root().is_some_and(|it| seen.contains(&it)), budget)
    }

    /// Collapses all symbols but those of the query, and of each rule that matters to those seen.
    fn collapsed(
        self,
        matters: impl Fn(&Rule, &BTreeSet<Symbol>) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let sides = self.system.query.iter().flat_map(Condition::sides);
        let (mut seen, mut before) = (BTreeSet::from_iter(sides.flat_map(Term::symbols)), None);
        while before.replace(seen.len()) != Some(seen.len()) {
            budget.spend(self.system.size())?;
            for rule in &self.system.rules {
                if matters(rule, &seen) {
                    seen.extend(rule.sides().flat_map(Term::symbols));
                }
            }
        }
        let others = &self.symbols() - &seen;
        self.then(Stage::Collapse(others), budget)
    }

    /// Removes the rules that have a clash in a condition, as long as there are any.
    pub(super) fn pruned(mut self, budget: &mut Budget) -> Result<Self, Limit> {
        let mut before = None;
        while before.replace(self.stages.len()) != Some(self.stages.len()) {
            for place in (0..self.system.rules.len()).rev() {
                if !self.system.rules[place].conditions.is_empty()
                    && let Some(rest) = self.system.without(place)
                    && let Some(argument) = find_clash(&rest, budget)?
                {
                    let reason = Refutation { stages: Vec::new(), argument };
                    self = self.then(Stage::Removal(place, reason), budget)?;
                }
            }
        }
        Ok(self)
    }

    /// Removes rules by their weights, unless none can be.
    pub(super) fn weighed(self, budget: &mut Budget) -> Result<Option<Self>, Limit> {
        let mut reduction = self.then(Stage::Unconditional, budget)?;
        let (symbols, before) = (Vec::from_iter(reduction.symbols()), reduction.stages.len());
        let subset = |bits: usize| {
            let places = (0..symbols.len()).filter(|place| bits >> place & 1 == 1);
            BTreeSet::from_iter(places.map(|place| symbols[place]))
        };
        let sets: Vec<_> = match symbols.len() {
            count @ ..=MOST_WEIGHED => (1..1 << count).map(subset).collect(),
            _ => symbols.iter().map(|&it| [it].into()).chain([reduction.symbols()]).collect(),
        };
        for counted in sets {
            for is_reversed in [false, true] {
                let weights = Weights { counted: counted.clone(), is_reversed };
                reduction = reduction.then(Stage::Weights(weights), budget)?;
            }
        }
        Ok((reduction.stages.len() > before).then_some(reduction))
    }

    fn symbols(&self) -> BTreeSet<Symbol> {
        self.system.signature().into_iter().map(|(symbol, _)| symbol).collect()
    }
}

/// The whole query, each of its conditions, and each pair of them, all focused.
pub(super) fn parts(system: &System, budget: &mut Budget) -> Result<Vec<Reduction>, Limit> {
    let count = system.query.len();
    let mut subsets = Vec::from_iter((0..count.min(MOST_CONDITIONS)).map(|place| vec![place]));
    if count <= MOST_CONDITIONS {
        subsets.extend((0..count).flat_map(|last| (0..last).map(move |first| vec![first, last])));
    }
    subsets.retain(|subset| subset.len() < count);
    let mut parts = vec![Reduction::new(system).focused(budget)?];
    for subset in subsets {
        parts
            .push(Reduction::new(system).then(Stage::Conditions(subset), budget)?.focused(budget)?);
    }
    Ok(parts)
}

/// The parts with one condition from which weights remove a rule, with those rules removed.
pub(super) fn weighed(parts: &[Reduction], budget: &mut Budget) -> Result<Vec<Reduction>, Limit> {
    let singles = parts.iter().filter(|part| part.system.query.len() == 1);
    singles.filter_map(|part| part.clone().weighed(budget).transpose()).collect()
}

/// The first condition whose sides clash.
pub(super) fn find_clash(system: &System, budget: &mut Budget) -> Result<Option<Argument>, Limit> {
    budget.spend(system.size())?;
    for argument in (0..system.query.len()).map(Argument::Clash) {
        if argument.holds(system, budget)? {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}
