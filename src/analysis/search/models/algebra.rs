//! Rewriting as a theory: an ordered algebra in which no rule increases a term.
//!
//! Each symbol is a function, and each sort has a preorder that all symbols preserve. If `r ≤ l` for
//! every rule, a term only rewrites to terms below it. So a question is unreachable if none of its
//! terms is below a start term. For `f(X) -> f(s(s(X)))` from `f(o)`, even and odd will do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::theory::{Clause, Domain, Relation, Theory, Variable};
use crate::analysis::search::sorts::{Sort, Sorts};
use crate::automaton::{Automaton, StateId};
use crate::id::IdVec;
use crate::term::{Head, Rule, Signature, SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// The relations on one domain.
#[derive(Clone, Copy)]
struct Order {
    is_below: Relation,
    /// Some element is below both, so their states may share a term.
    overlaps: Relation,
}

/// The function of each symbol that can occur.
pub(super) type Functions = FxHashMap<SymbolId, Relation>;

pub(super) struct Algebra {
    pub theory: Theory,
    pub functions: Functions,
    orders: IdVec<Domain, Order>,
}

impl Algebra {
    /// The algebras in which no rule increases a term that `start`, which has no ε-transitions,
    /// can lead to.
    pub(super) fn new(
        trs: &Trs,
        start: &Automaton,
        signature: &Signature,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (trs, symbols) = usable(trs, start, terms, budget)?;
        budget.spend(signature.len() + start.size())?;
        let mut sorts = Sorts::first_order(signature, terms, &trs, start);
        let mut new = Self {
            theory: Theory::default(),
            functions: Functions::default(),
            orders: IdVec::default(),
        };
        let mut domains: FxHashMap<Sort, Domain> = FxHashMap::default();
        for symbol in signature.symbols().filter(|symbol| symbols.contains(symbol)) {
            let (args, result) = sorts.profile(symbol);
            budget.spend(8 * (1 + args.len()).pow(2))?;
            let places = args.into_iter().chain([result]);
            let places = places.map(|sort| *domains.entry(sort).or_insert_with(|| new.domain()));
            let places = Vec::from_iter(places);
            new.function(symbol, &places);
        }
        for (_, rule) in trs.rules() {
            new.rule(rule, terms, budget)?;
        }
        Ok(new)
    }

    /// Demands that no term of `question` is below one of `start`. Neither has ε-transitions.
    pub(super) fn separate(
        &mut self,
        start: &Automaton,
        question: &Automaton,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (from, to) = (self.language(start, budget)?, self.language(question, budget)?);
        for (domain, order) in self.orders.iter() {
            let mut clause = Clause::default();
            let (high, low) = (clause.variable(domain), clause.variable(domain));
            clause.assume(from[domain], &[high]);
            clause.assume(to[domain], &[low]);
            clause.assume(order.is_below, &[low, high]);
            self.theory.clauses.push(clause);
        }
        Ok(())
    }

    fn domain(&mut self) -> Domain {
        let domain = self.theory.domains.push(());
        let [is_below, overlaps] = [(); 2].map(|()| self.theory.relation(&[domain; 2]));
        self.orders.push(Order { is_below, overlaps });
        let mut law = |premises: &[[usize; 2]], relation, conclusion: [usize; 2]| {
            let mut clause = Clause::default();
            let variables = [(); 3].map(|()| clause.variable(domain));
            premises.iter().for_each(|pair| clause.assume(is_below, &pair.map(|v| variables[v])));
            clause.conclude(relation, &conclusion.map(|v| variables[v]));
            self.theory.clauses.push(clause);
        };
        law(&[], is_below, [0, 0]);
        law(&[[0, 1], [1, 2]], is_below, [0, 2]);
        law(&[[0, 1], [0, 2]], overlaps, [1, 2]);
        domain
    }

    /// Adds a function that preserves the order in each argument.
    fn function(&mut self, symbol: SymbolId, places: &[Domain]) {
        let (function, last) = (self.theory.function(places), places.len() - 1);
        self.functions.insert(symbol, function);
        for position in 0..last {
            let mut clause = Clause::default();
            let low = Vec::from_iter(places.iter().map(|&domain| clause.variable(domain)));
            let mut high = low.clone();
            [high[position], high[last]] = [position, last].map(|at| clause.variable(places[at]));
            clause.assume(function, &low);
            clause.assume(function, &high);
            clause.assume(self.orders[places[position]].is_below, &[low[position], high[position]]);
            clause.conclude(self.orders[places[last]].is_below, &[low[last], high[last]]);
            self.theory.clauses.push(clause);
        }
    }

    fn rule(&mut self, rule: Rule, terms: &Terms, budget: &mut Budget) -> Result<(), Limit> {
        let places = &self.theory.relations[self.functions[&rule.root()]].places;
        let domain = places[places.len() - 1];
        let mut flat = Flattening {
            algebra: self,
            terms,
            clause: Clause::default(),
            bound: FxHashMap::default(),
            known: FxHashMap::default(),
        };
        let left = flat.value(rule.left(), domain, Repeats::Overlap, budget)?;
        let right = flat.value(rule.right(), domain, Repeats::AreEqual, budget)?;
        let mut clause = flat.clause;
        clause.conclude(self.orders[domain].is_below, &[right, left]);
        self.theory.clauses.push(clause);
        Ok(())
    }

    /// For each domain, a relation that holds of the value of each term that is accepted.
    fn language(
        &mut self,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<IdVec<Domain, Relation>, Limit> {
        let theory = &mut self.theory;
        let accepted: IdVec<Domain, _> =
            theory.domains.ids().map(|domain| theory.relation(&[domain])).collect();
        // A state such as that of `_` holds terms of many sorts.
        let mut holds: FxHashMap<(StateId, Domain), Relation> = FxHashMap::default();
        for transition in automaton.transitions() {
            budget.spend(4 * (1 + transition.args.len()))?;
            let Some(&function) = self.functions.get(&transition.symbol) else { continue };
            let places = theory.relations[function].places.clone();
            let mut clause = Clause::default();
            let values = Vec::from_iter(places.iter().map(|&domain| clause.variable(domain)));
            clause.assume(function, &values);
            let mut relation = |state, domain| {
                *holds.entry((state, domain)).or_insert_with(|| theory.relation(&[domain]))
            };
            for (at, &arg) in transition.args.iter().enumerate() {
                clause.assume(relation(arg, places[at]), &[values[at]]);
            }
            let (domain, value) = (places[places.len() - 1], values[places.len() - 1]);
            let target = relation(transition.target, domain);
            let is_final = automaton.is_final(transition.target);
            for relation in [target].into_iter().chain(is_final.then_some(accepted[domain])) {
                let mut clause = clause.clone();
                clause.conclude(relation, &[value]);
                theory.clauses.push(clause);
            }
        }
        Ok(accepted)
    }
}

/// What the later occurrences of a variable stand for.
#[derive(Clone, Copy)]
enum Repeats {
    AreEqual,
    /// Completion and the checker let a rule fire where the states of a repeated variable share
    /// a term, and take the first of them. A model must allow for that.
    Overlap,
}

/// A clause under way, with a variable for the value of each subterm.
struct Flattening<'a> {
    algebra: &'a Algebra,
    terms: &'a Terms,
    clause: Clause,
    bound: FxHashMap<VariableId, Variable>,
    known: FxHashMap<(SymbolId, Vec<Variable>), Variable>,
}

impl Flattening<'_> {
    fn value(
        &mut self,
        term: TermId,
        domain: Domain,
        repeats: Repeats,
        budget: &mut Budget,
    ) -> Result<Variable, Limit> {
        // Each term on the way down, with its domain and the values of its first arguments.
        let mut path = vec![(term, domain, Vec::new())];
        loop {
            budget.spend(4)?;
            let (term, domain, mut args) = path.pop().expect("the root returns");
            let value = match self.terms.head(term) {
                Head::Variable(variable) => self.occurrence(variable, domain, repeats),
                Head::Symbol(symbol) => {
                    let function = self.algebra.functions[&symbol];
                    if let Some(&arg) = self.terms.args(term).get(args.len()) {
                        let place = self.algebra.theory.relations[function].places[args.len()];
                        path.extend([(term, domain, args), (arg, place, Vec::new())]);
                        continue;
                    }
                    *self.known.entry((symbol, args.clone())).or_insert_with(|| {
                        let value = self.clause.variable(domain);
                        args.push(value);
                        self.clause.assume(function, &args);
                        value
                    })
                }
            };
            match path.last_mut() {
                Some((_, _, args)) => args.push(value),
                None => return Ok(value),
            }
        }
    }

    fn occurrence(&mut self, variable: VariableId, domain: Domain, repeats: Repeats) -> Variable {
        match (self.bound.get(&variable), repeats) {
            (None, _) => *self.bound.entry(variable).or_insert(self.clause.variable(domain)),
            (Some(&first), Repeats::AreEqual) => first,
            (Some(&first), Repeats::Overlap) => {
                let other = self.clause.variable(domain);
                self.clause.assume(self.algebra.orders[domain].overlaps, &[first, other]);
                other
            }
        }
    }
}

/// The rules whose left sides have only symbols that can occur, and those symbols.
fn usable(
    trs: &Trs,
    start: &Automaton,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<(Trs, FxHashSet<SymbolId>), Limit> {
    let mut symbols = FxHashSet::from_iter(start.transitions().iter().map(|t| t.symbol));
    let symbols_of = |term| terms.subterms(term).into_iter().filter_map(|part| terms.symbol(part));
    let mut waiting = Vec::from_iter(trs.rules().map(|(_, rule)| rule));
    let mut usable = Trs::default();
    loop {
        let mut still = Vec::new();
        for &rule in &waiting {
            budget.spend(4)?;
            if symbols.contains(&rule.root())
                && symbols_of(rule.left()).all(|f| symbols.contains(&f))
            {
                symbols.extend(symbols_of(rule.right()));
                usable.push(rule);
            } else {
                still.push(rule);
            }
        }
        if still.len() == waiting.len() {
            return Ok((usable, symbols));
        }
        waiting = still;
    }
}
