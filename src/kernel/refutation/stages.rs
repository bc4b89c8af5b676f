//! The ways to make a problem simpler. If the query is feasible before a stage, it is so after it.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::system::{Condition, Rule, Symbol, System, Term, Variable, bound_by};
use super::tree::{Stage, Weights};
use crate::{Budget, Limit};

impl Stage {
    /// The simpler problem, unless the stage does not apply.
    pub(crate) fn apply(
        &self,
        system: &System,
        budget: &mut Budget,
    ) -> Result<Option<System>, Limit> {
        budget.spend(system.size())?;
        let with_rules = |rules| System { rules, ..system.clone() };
        Ok(match self {
            Self::Conditions(places) => {
                let kept = places.iter().map(|&place| system.query.get(place).cloned());
                kept.collect::<Option<_>>().map(|query| system.asking(query))
            }
            Self::Usable => usable(system, budget)?.map(with_rules),
            Self::Collapse(symbols) => Some(collapse(system, symbols)),
            Self::Unconditional => {
                let bare = |rule: &Rule| Rule { conditions: Vec::new(), ..rule.clone() };
                Some(with_rules(system.rules.iter().map(bare).collect()))
            }
            Self::Removal(place, reason) => match system.without(*place) {
                Some(rest) if reason.holds(rest.clone(), budget)? => Some(with_rules(rest.rules)),
                _ => None,
            },
            Self::Weights(weights) => weights.steady_rules(system).map(with_rules),
        })
    }
}

impl System {
    /// The other rules, asked whether the conditions of the one at this place can hold.
    pub(crate) fn without(&self, place: usize) -> Option<Self> {
        let mut rest = self.asking(self.rules.get(place)?.conditions.clone());
        rest.rules.remove(place);
        Some(rest)
    }
}

/// The rules whose left sides have only symbols that a derivation from the query can meet. Gives
/// nothing if a variable is free, as its value could have any symbol.
fn usable(system: &System, budget: &mut Budget) -> Result<Option<Vec<Rule>>, Limit> {
    fn inputs(conditions: &[Condition]) -> impl Iterator<Item = Symbol> {
        conditions.iter().flat_map(|condition| condition.left.symbols())
    }
    if bound_by(&system.query, BTreeSet::new()).is_none() {
        return Ok(None);
    }
    let mut met = BTreeSet::from_iter(inputs(&system.query));
    loop {
        budget.spend(system.size())?;
        let applies = |rule: &&Rule| rule.left.symbols().all(|symbol| met.contains(&symbol));
        let (rules, before) = (Vec::from_iter(system.rules.iter().filter(applies)), met.len());
        for rule in &rules {
            met.extend(rule.right.symbols().chain(inputs(&rule.conditions)));
        }
        if met.len() == before {
            let is_closed = rules.iter().all(|rule| rule.is_deterministic());
            return Ok(is_closed.then(|| rules.into_iter().cloned().collect()));
        }
    }
}

fn collapse(system: &System, symbols: &BTreeSet<Symbol>) -> System {
    let mut origins = system.origins.clone();
    let constant = Term::Apply(origins.push(None), Vec::new());
    let image = |term: &Term| symbols.contains(&term.root()?).then(|| constant.clone());
    let rules = system.rules.iter().map(|rule| rule.replace(&image));
    let rules: IndexSet<_> = rules.filter(|rule| rule.left != rule.right).collect();
    let query = system.query.iter().map(|condition| condition.replace(&image)).collect();
    System { origins, rules: rules.into_iter().collect(), query }
}

impl Weights {
    /// The rules that keep the weight, unless the weights do not suit the rules and the query.
    fn steady_rules(&self, system: &System) -> Option<Vec<Rule>> {
        let [Condition { left, right, is_conversion: false }] = &system.query[..] else {
            return None;
        };
        self.loss(right, left)?;
        let mut steady = Vec::new();
        for rule in &system.rules {
            // The steps within a condition need not keep the weight.
            if !rule.conditions.is_empty() {
                return None;
            }
            if self.loss(&rule.left, &rule.right)? == 0 {
                steady.push(rule.clone());
            }
        }
        Some(steady)
    }

    /// The least by which an instance of `from` outweighs that of `to`, unless it may be lighter.
    fn loss(&self, from: &Term, to: &Term) -> Option<usize> {
        let (from, to) = if self.is_reversed { (to, from) } else { (from, to) };
        let mut spare = BTreeMap::<Variable, usize>::new();
        from.variables().for_each(|variable| *spare.entry(variable).or_default() += 1);
        for variable in to.variables() {
            let count = spare.get_mut(&variable)?;
            *count = count.checked_sub(1)?;
        }
        let weight = |term: &Term| term.symbols().filter(|it| self.counted.contains(it)).count();
        weight(from).checked_sub(weight(to))
    }
}
