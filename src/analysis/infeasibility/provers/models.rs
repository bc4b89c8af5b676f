//! The theory whose finite models refute a query: one domain, a function for each symbol, and a
//! partial order. `l -> r if s -> t` gives the clause `s ≥ t ⇒ l ≥ r`, and the query one with no
//! conclusion. Where the order is equality there is far less to choose, so that is tried as well.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::portfolio::{Attempt, Method};
use super::reduction::{Reduction, parts, weighed};
use crate::analysis::search::models::finder::Finder;
use crate::analysis::search::models::grounding;
use crate::analysis::search::models::theory::{Clause, Domain, Relation, Theory, Variable};
use crate::id::Id;
use crate::kernel::refutation::Argument;
use crate::kernel::refutation::model::Model;
use crate::kernel::refutation::system::{Condition, Symbol, System, Term};
use crate::{Budget, Limit};

/// How many simpler problems are tried beside the whole. Each holds a solver in memory.
const MOST_VARIANTS: usize = 3;
/// With more arguments, even a table on two elements is too large.
const LARGEST_ARITY: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Equality,
    Partial,
}

struct Models {
    finder: Finder,
    names: Names,
}

/// What the parts of a model are in the theory.
struct Names {
    domain: Domain,
    kind: Order,
    order: Relation,
    functions: BTreeMap<Symbol, Relation>,
}

pub(super) fn plan(system: &System, budget: &mut Budget) -> Result<Vec<Attempt>, Limit> {
    let parts = parts(system, budget)?;
    let mut variants = weighed(&parts, budget)?;
    for part in &parts {
        variants.push(part.clone().blurred(budget)?);
    }
    // A model of fewer conditions is no easier to find, unless it has fewer rules to satisfy.
    let whole = &parts[0];
    let mut chosen = vec![whole];
    for variant in variants.iter().chain(&parts) {
        let is_new = |other: &&Reduction| other.system.rules != variant.system.rules;
        if chosen.len() <= MOST_VARIANTS && chosen.iter().all(is_new) {
            chosen.push(variant);
        }
    }
    let mut attempts = Vec::new();
    let mut add = |reduction: &Reduction, order, share| {
        if reduction.system.signature().iter().all(|&(_, arity)| arity <= LARGEST_ARITY) {
            attempts.push(Attempt::new(
                reduction.clone(),
                Models::new(&reduction.system, order),
                share,
            ));
        }
        budget.spend(reduction.system.size())
    };
    add(whole, Order::Equality, 2)?;
    for (nth, reduction) in chosen.into_iter().enumerate() {
        // Only equality gives a conversion any force.
        let is_oriented = reduction.system.query.iter().any(|it| !it.is_conversion);
        if is_oriented {
            add(reduction, Order::Partial, if nth == 0 { 6 } else { 2 })?;
        } else if nth > 0 {
            add(reduction, Order::Equality, 1)?;
        }
    }
    Ok(attempts)
}

impl Models {
    fn new(system: &System, kind: Order) -> Self {
        let mut theory = Theory::default();
        let domain = theory.domains.push(());
        let function = |(symbol, arity)| (symbol, theory.function(&vec![domain; arity + 1]));
        let functions = system.signature().into_iter().map(function).collect();
        // A function that is reflexive is equality.
        let equality = theory.function(&[domain; 2]);
        let order = if kind == Order::Equality { equality } else { theory.relation(&[domain; 2]) };
        let names = Names { domain, kind, order, functions };
        for relation in [equality, order] {
            let (mut clause, [x]) = names.clause();
            clause.conclude(relation, &[x, x]);
            theory.clauses.push(clause);
        }
        if kind == Order::Partial {
            theory.clauses.extend(names.axioms(system, equality));
        }
        for rule in &system.rules {
            let sides = [&rule.left, &rule.right];
            theory.clauses.push(names.implication(&rule.conditions, Some(sides)));
        }
        theory.clauses.push(names.implication(&system.query, None));
        Self { finder: Finder::new(theory), names }
    }
}

impl Method for Models {
    fn advance(
        &mut self,
        _: &System,
        _: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit> {
        Ok(self.finder.find(budget)?.map(|found| Argument::Model(self.names.read(&found))))
    }
}

impl Names {
    fn clause<const N: usize>(&self) -> (Clause, [Variable; N]) {
        let mut clause = Clause::default();
        let variables = [(); N].map(|()| clause.variable(self.domain));
        (clause, variables)
    }

    /// The order is transitive and antisymmetric, and each function preserves it.
    fn axioms(&self, system: &System, equality: Relation) -> Vec<Clause> {
        let (mut transitive, [x, y, z]) = self.clause();
        transitive.assume(self.order, &[x, y]);
        transitive.assume(self.order, &[y, z]);
        transitive.conclude(self.order, &[x, z]);
        let (mut antisymmetric, [x, y]) = self.clause();
        antisymmetric.assume(self.order, &[x, y]);
        antisymmetric.assume(self.order, &[y, x]);
        antisymmetric.conclude(equality, &[x, y]);
        let mut axioms = vec![transitive, antisymmetric];
        for (symbol, arity) in system.signature() {
            let function = self.functions[&symbol];
            for place in 0..arity {
                let (mut clause, [lower_arg, lower_value]) = self.clause();
                let upper = Vec::from_iter((0..=arity).map(|_| clause.variable(self.domain)));
                let mut lower = upper.clone();
                (lower[place], lower[arity]) = (lower_arg, lower_value);
                clause.assume(self.order, &[upper[place], lower_arg]);
                clause.assume(function, &upper);
                clause.assume(function, &lower);
                clause.conclude(self.order, &[upper[arity], lower_value]);
                axioms.push(clause);
            }
        }
        axioms
    }

    fn implication(&self, conditions: &[Condition], conclusion: Option<[&Term; 2]>) -> Clause {
        let mut flat =
            Flat { names: self, clause: Clause::default(), values: FxHashMap::default() };
        for condition in
            conditions.iter().filter(|it| self.kind == Order::Equality || !it.is_conversion)
        {
            let values = condition.sides().map(|side| flat.value(side));
            flat.clause.assume(self.order, &values);
        }
        if let Some(sides) = conclusion {
            let values = sides.map(|side| flat.value(side));
            flat.clause.conclude(self.order, &values);
        }
        flat.clause
    }

    fn read(&self, found: &grounding::Model) -> Model {
        let size = found.sizes[self.domain];
        let holds = |x, y| {
            x == y || self.kind == Order::Partial && found.table(self.order)[x * size + y] == 1
        };
        let row = |x| (0..size).map(|y| holds(x, y)).collect();
        let mut tables = Vec::new();
        for (symbol, &function) in &self.functions {
            tables.resize(symbol.index(), Vec::new());
            tables.push(found.table(function).to_vec());
        }
        Model { order: (0..size).map(row).collect(), tables }
    }
}

/// A clause in the making, with a variable for the value of each subterm.
struct Flat<'a> {
    names: &'a Names,
    clause: Clause,
    values: FxHashMap<&'a Term, Variable>,
}

impl<'a> Flat<'a> {
    fn value(&mut self, term: &'a Term) -> Variable {
        if let Some(&value) = self.values.get(term) {
            return value;
        }
        let value = self.clause.variable(self.names.domain);
        if let Term::Apply(symbol, args) = term {
            let places = Vec::from_iter(args.iter().map(|arg| self.value(arg)).chain([value]));
            self.clause.assume(self.names.functions[symbol], &places);
        }
        self.values.insert(term, value);
        value
    }
}
