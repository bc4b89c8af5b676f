//! Splitting clauses, so that each has few variables and so few instances.
//!
//! `p(x,y) ∧ q(y,z) ⇒ r(z,w)` has n⁴ instances. With a new relation, `p(x,y) ⇒ s(y)`,
//! `s(y) ∧ q(y,z) ⇒ t(z)` and `t(z) ⇒ r(z,w)` say the same with n² each. This is the idea of
//! Claessen and Sörensson's Paradox. The variable with the cheapest neighbourhood goes first.

use std::collections::BTreeSet;

use super::theory::{Clause, Literal, Sizes, Theory, Variable};
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

type Variables = BTreeSet<Variable>;

impl Theory {
    /// A theory with more relations, whose models are this one's once those are left out.
    pub(super) fn split(&self, sizes: &Sizes, budget: &mut Budget) -> Result<Self, Limit> {
        let (domains, relations) = (self.domains.clone(), self.relations.clone());
        let mut split = Self { domains, relations, clauses: Vec::new() };
        for clause in &self.clauses {
            let mut rest = clause.literals.clone();
            while let Some(around) = cheapest_neighbourhood(clause, &rest, sizes, budget)? {
                let is_inside = |literal: &Literal| literal.args.iter().all(|v| around.contains(v));
                let mut part: Vec<_>;
                (part, rest) = rest.into_iter().partition(is_inside);
                let shared = Vec::from_iter(around.intersection(&variables(&rest)).copied());
                let places = Vec::from_iter(shared.iter().map(|&v| clause.domains[v]));
                let relation = split.relation(&places);
                // Horn clauses stay Horn, so that the solver need not guess the new relation.
                let concludes = part.iter().any(|literal| literal.is_positive);
                let link = |is_positive| Literal { relation, args: shared[..].into(), is_positive };
                part.push(link(!concludes));
                rest.push(link(concludes));
                split.clauses.push(with_literals(clause, part));
            }
            split.clauses.push(with_literals(clause, rest));
        }
        Ok(split)
    }
}

fn variables(literals: &[Literal]) -> Variables {
    literals.iter().flat_map(|literal| &literal.args).copied().collect()
}

/// A variable and those that share a literal with it, unless that is always all of them.
fn cheapest_neighbourhood(
    clause: &Clause,
    literals: &[Literal],
    sizes: &Sizes,
    budget: &mut Budget,
) -> Result<Option<Variables>, Limit> {
    let mut around = IdVec::filled(clause.domains.len(), Variables::new());
    budget.spend(around.len())?;
    for literal in literals {
        budget.spend(literal.args.len().pow(2))?;
        literal.args.iter().for_each(|&variable| around[variable].extend(&literal.args));
    }
    let used = around.as_slice().iter().filter(|set| !set.is_empty());
    let count = used.clone().count();
    let cost = |set: &&Variables| {
        let instances =
            set.iter().map(|&v| sizes[clause.domains[v]]).fold(1, usize::saturating_mul);
        (instances, set.len())
    };
    Ok(used.filter(|set| set.len() < count).min_by_key(cost).cloned())
}

/// A clause of some literals, with only the variables that they use.
fn with_literals(whole: &Clause, mut literals: Vec<Literal>) -> Clause {
    let used = Vec::from_iter(variables(&literals));
    for variable in literals.iter_mut().flat_map(|literal| &mut literal.args) {
        *variable = Variable::new(used.partition_point(|other| other < variable));
    }
    Clause { domains: used.iter().map(|&variable| whole.domains[variable]).collect(), literals }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_split_into_clauses_of_two_variables() {
        let mut theory = Theory::default();
        let domain = theory.domains.push(());
        let (edge, mut clause) = (theory.relation(&[domain; 2]), Clause::default());
        let path = [(); 9].map(|()| clause.variable(domain));
        path.windows(2).for_each(|pair| clause.assume(edge, pair));
        theory.clauses.push(clause);
        let split = theory.split(&vec![5].into(), &mut Budget::default()).unwrap();
        assert_eq!(split.clauses.iter().map(|clause| clause.domains.len()).max(), Some(2));
    }
}
