//! A term that cannot take the shape of another, whatever their variables stand for.
//!
//! A derivation from `f(s1,…,sn)` either has no step at the root, and so keeps `f`, or first takes
//! the arguments to those of a left side. From there only roots are followed: a rule leads from the
//! root of its left side to that of its right side, and to every root if that is a variable.
//! Conditions are ignored. This is the symbol transition graph of Sternagel and Yamada (2019).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::system::{Condition, Rule, System, Term};
use crate::{Budget, Limit};

pub(super) fn excludes(
    system: &System,
    condition: &Condition,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let mut shapes = Shapes { rules: &system.rules, known: FxHashMap::default(), budget };
    Ok(!condition.is_conversion && !shapes.may_reach(&condition.left, &condition.right)?)
}

struct Shapes<'a> {
    rules: &'a [Rule],
    known: FxHashMap<(&'a Term, &'a Term), bool>,
    budget: &'a mut Budget,
}

impl<'a> Shapes<'a> {
    fn may_reach(&mut self, from: &'a Term, to: &'a Term) -> Result<bool, Limit> {
        if from.root().is_none() || to.root().is_none() {
            return Ok(true);
        }
        if let Some(&known) = self.known.get(&(from, to)) {
            return Ok(known);
        }
        let mut may = self.may_reach_below(from, to)?;
        for rule in self.rules {
            may = may || self.may_reach_below(from, &rule.left)? && self.leads(&rule.right, to)?;
        }
        self.known.insert((from, to), may);
        Ok(may)
    }

    /// Whether `from` may take the shape of `to` with no step at the root.
    fn may_reach_below(&mut self, from: &'a Term, to: &'a Term) -> Result<bool, Limit> {
        self.budget.tick()?;
        let mut may = from.root() == to.root();
        for (from, to) in from.args().iter().zip(to.args()) {
            may = may && self.may_reach(from, to)?;
        }
        Ok(may)
    }

    /// Whether the graph has a path from the one root to the other.
    fn leads(&mut self, from: &Term, to: &Term) -> Result<bool, Limit> {
        let (mut pending, mut seen) = (vec![from.root()], BTreeSet::new());
        while let Some(root) = pending.pop() {
            if root.is_none() || root == to.root() {
                return Ok(true);
            }
            if seen.insert(root) {
                self.budget.spend(self.rules.len())?;
                let rules = self.rules.iter().filter(|rule| rule.left.root() == root);
                pending.extend(rules.map(|rule| rule.right.root()));
            }
        }
        Ok(false)
    }
}
