//! What an interpretation in the numbers must satisfy: each rule, and the negation of the query.
//!
//! Where each step keeps the value, a *tail-recursive* symbol such as `gcd` needs no formula. Its
//! rules, read on numbers, lead from a call to a value or to another call. If no call has two ways
//! on, give it the value at the end of its chain, or 0 if there is none: all those rules then hold.
//! This is the argument of Manolios and Moore (2003), and it needs no termination.

use std::collections::BTreeSet;

use super::system::{Condition, Rule, Symbol, System, Term};
use crate::{Budget, Limit};

/// That some conditions imply a step, or if there is none, that they do not hold together.
#[derive(Clone)]
pub(crate) struct Claim {
    pub conditions: Vec<Condition>,
    pub step: Option<[Term; 2]>,
}

impl Claim {
    pub(crate) fn sides(&self) -> impl Iterator<Item = &Term> {
        self.conditions.iter().flat_map(Condition::sides).chain(self.step.iter().flatten())
    }
}

/// The symbols that occur only at the root of a left side, or as the tail call of such a symbol.
pub(crate) fn tail_recursive(
    system: &System,
    budget: &mut Budget,
) -> Result<BTreeSet<Symbol>, Limit> {
    let mut symbols = system.defined();
    let conditions = system.rules.iter().flat_map(|rule| &rule.conditions).chain(&system.query);
    let args =
        system.rules.iter().flat_map(|rule| rule.left.args().iter().chain(rule.right.args()));
    for symbol in conditions.flat_map(Condition::sides).chain(args).flat_map(Term::symbols) {
        symbols.remove(&symbol);
    }
    while let Some(called) = system.rules.iter().find_map(|Rule { left, right, .. }| {
        right.root().filter(|it| symbols.contains(it) && !has_root_in(left, &symbols))
    }) {
        budget.spend(system.rules.len())?;
        symbols.remove(&called);
    }
    Ok(symbols)
}

fn has_root_in(term: &Term, symbols: &BTreeSet<Symbol>) -> bool {
    term.root().is_some_and(|root| symbols.contains(&root))
}

/// `recursive` is empty, or is what [`tail_recursive`] gave. No claim has one of those symbols.
pub(crate) fn claims(
    system: &System,
    recursive: &BTreeSet<Symbol>,
    budget: &mut Budget,
) -> Result<Vec<Claim>, Limit> {
    let mut claims = vec![Claim { conditions: system.query.clone(), step: None }];
    let renamed = system.renamed_rules();
    for (place, Rule { left, right, conditions }) in system.rules.iter().enumerate() {
        budget.spend(system.rules.len())?;
        if !has_root_in(left, recursive) {
            let step = Some([left.clone(), right.clone()]);
            claims.push(Claim { conditions: conditions.clone(), step });
            continue;
        }
        for other in renamed[place..].iter().filter(|other| other.left.root() == left.root()) {
            let same_call = argument_pairs(left, &other.left).map(|[left, right]| Condition {
                left,
                right,
                is_conversion: false,
            });
            let both = conditions.iter().chain(&other.conditions).cloned();
            let conditions = Vec::from_iter(same_call.chain(both));
            let steps = match [right, &other.right].map(|it| has_root_in(it, recursive)) {
                [false, false] => vec![Some([right.clone(), other.right.clone()])],
                [true, true] if right.root() == other.right.root() => {
                    argument_pairs(right, &other.right).map(Some).collect()
                }
                _ => vec![None],
            };
            for step in steps {
                let claim = Claim { conditions: conditions.clone(), step };
                budget.spend(claim.sides().flat_map(Term::subterms).count())?;
                claims.push(claim);
            }
            budget.hold(claims.len())?;
        }
    }
    Ok(claims)
}

fn argument_pairs(one: &Term, other: &Term) -> impl Iterator<Item = [Term; 2]> {
    one.args().iter().zip(other.args()).map(|(one, other)| [one.clone(), other.clone()])
}
