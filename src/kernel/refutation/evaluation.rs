//! Some reducts of the terms of a query, by innermost rewriting with a fixed amount of work.
//!
//! The rules are those of `confluence`: each pattern is linear and has only new variables, and no
//! variable is free. Those of the query are treated as constants, so each instance reduces alike.

use std::collections::BTreeMap;

use super::system::{Condition, DEEPEST, Rule, System, Term, Variable};
use crate::{Budget, Limit};

/// How many positions may be visited, for all the terms together.
const FUEL: usize = 100_000;

type Values = BTreeMap<Variable, Term>;

/// Conditions that hold under each substitution, from a side of the query to its normal form.
pub(super) fn evaluations(system: &System, budget: &mut Budget) -> Result<Vec<Condition>, Limit> {
    let (mut evaluator, mut found) = (Evaluator { rules: &system.rules, fuel: FUEL }, Vec::new());
    for side in system.query.iter().flat_map(Condition::sides) {
        let before = evaluator.fuel;
        if let Some(right) = evaluator.normal_form(side.clone(), 0).filter(|it| it != side) {
            found.push(Condition { left: side.clone(), right, is_conversion: false });
        }
        budget.spend(before - evaluator.fuel)?;
    }
    Ok(found)
}

/// Each method gives nothing once the fuel or the depth has run out.
struct Evaluator<'a> {
    rules: &'a [Rule],
    fuel: usize,
}

impl Evaluator<'_> {
    fn normal_form(&mut self, mut term: Term, depth: usize) -> Option<Term> {
        loop {
            self.fuel =
                self.fuel.checked_sub(1 + self.rules.len() / 16).filter(|_| depth < DEEPEST)?;
            let Term::Apply(symbol, args) = term else { return Some(term) };
            let mut values = Vec::new();
            for arg in args {
                values.push(self.normal_form(arg, depth + 1)?);
            }
            term = Term::Apply(symbol, values);
            match self.step(&term, depth)? {
                Some(next) => term = next,
                None => return Some(term),
            }
        }
    }

    /// The result of the first rule that is seen to apply at the root, if any.
    fn step(&mut self, term: &Term, depth: usize) -> Option<Option<Term>> {
        'rules: for rule in self.rules {
            let mut values = Values::new();
            if !matches(&rule.left, term, &mut values) {
                continue;
            }
            for Condition { left, right, .. } in &rule.conditions {
                let left = self.instance(left, &values)?;
                if !matches(right, &self.normal_form(left, depth + 1)?, &mut values) {
                    continue 'rules;
                }
            }
            return self.instance(&rule.right, &values).map(Some);
        }
        Some(None)
    }

    fn instance(&mut self, term: &Term, values: &Values) -> Option<Term> {
        for variable in term.variables() {
            self.fuel = self.fuel.checked_sub(values.get(&variable)?.subterms().count())?;
        }
        Some(term.replace(&|part| values.get(&part.variable()?).cloned()))
    }
}

fn matches(pattern: &Term, term: &Term, values: &mut Values) -> bool {
    match pattern {
        Term::Variable(variable) => values.insert(*variable, term.clone()).is_none(),
        Term::Apply(symbol, args) => {
            term.root() == Some(*symbol)
                && args.iter().zip(term.args()).all(|(arg, part)| matches(arg, part, values))
        }
    }
}
