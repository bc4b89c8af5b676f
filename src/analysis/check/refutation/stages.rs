//! The ways to make a problem simpler. If the query is feasible before a stage, it is so after it.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::Refutation;
use super::system::{Condition, Rule, Symbol, System, Term, Variable, bound_by};
use crate::{Budget, Limit};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stage {
    /// Keeps the conditions of the query that are at these places.
    Conditions(Vec<usize>),
    /// Keeps the rules that a derivation from the query can meet. No variable may be free, for it
    /// would stand for every term, with every redex.
    Usable,
    /// Puts one new constant for each term with one of these roots. That maps each step to a step
    /// or to none. Rules whose sides become the same are dropped.
    Collapse(BTreeSet<Symbol>),
    /// Drops the conditions of all rules.
    Unconditional,
    /// Drops the rule at this place, whose conditions the other rules cannot satisfy. The first
    /// use of it, the deepest within conditions, would have to do with those.
    Removal(usize, Refutation),
    /// Drops the rules that change the weight of a term.
    Weights(Weights),
}

/// A term weighs as many as it has of these symbols. If no rule makes a term heavier, and the one
/// condition of the query does not ask for a lighter one, then each step keeps the weight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Weights {
    pub counted: BTreeSet<Symbol>,
    /// Whether heavier and lighter change places.
    pub is_reversed: bool,
}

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

/// Each term that is rewritten is built from the symbols met, and so is each value of a variable.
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
