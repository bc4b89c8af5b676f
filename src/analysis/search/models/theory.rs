//! Many-sorted clauses over relations and functions: what a finite model must satisfy.
//!
//! Clauses are flat. A function is a relation whose last place is its result, and each subterm has
//! a variable for its value. So `p(f(x))` is written `f(x,y) ⇒ p(y)`. Nothing here knows of rewriting.

use smallvec::SmallVec;

use crate::id::{IdVec, id};

id! {
    /// A sort, whose elements a model counts from 0.
    pub(in crate::analysis) Domain
}

id! {
    pub(in crate::analysis) Relation
}

id! {
    /// A variable of one clause, which holds for all its values.
    pub(in crate::analysis) Variable
}

/// How many elements each domain has.
pub(in crate::analysis) type Sizes = IdVec<Domain, usize>;

#[derive(Clone)]
pub(in crate::analysis) struct Declaration {
    pub places: Vec<Domain>,
    /// Whether the other places determine the last one.
    pub is_function: bool,
}

#[derive(Clone)]
pub(in crate::analysis) struct Literal {
    pub relation: Relation,
    pub args: SmallVec<[Variable; 4]>,
    pub is_positive: bool,
}

/// If all its premises hold, so does one of its conclusions.
#[derive(Clone, Default)]
pub(in crate::analysis) struct Clause {
    pub domains: IdVec<Variable, Domain>,
    pub literals: Vec<Literal>,
}

#[derive(Clone, Default)]
pub(in crate::analysis) struct Theory {
    pub domains: IdVec<Domain, ()>,
    pub relations: IdVec<Relation, Declaration>,
    pub clauses: Vec<Clause>,
}

impl Theory {
    pub(in crate::analysis) fn relation(&mut self, places: &[Domain]) -> Relation {
        self.relations.push(Declaration { places: places.to_vec(), is_function: false })
    }

    /// A total function from all places but the last into that one.
    pub(in crate::analysis) fn function(&mut self, places: &[Domain]) -> Relation {
        self.relations.push(Declaration { places: places.to_vec(), is_function: true })
    }

    /// How many instances the clauses have, and entries the tables, saturating.
    pub(in crate::analysis) fn volume(&self, sizes: &Sizes) -> usize {
        let tables = self.relations.as_slice().iter().map(|relation| &relation.places[..]);
        let clauses = self.clauses.iter().map(|clause| clause.domains.as_slice());
        tables.chain(clauses).map(|domains| tuples(domains, sizes)).fold(0, usize::saturating_add)
    }
}

impl Clause {
    pub(in crate::analysis) fn variable(&mut self, domain: Domain) -> Variable {
        self.domains.push(domain)
    }

    pub(in crate::analysis) fn assume(&mut self, relation: Relation, args: &[Variable]) {
        self.literals.push(Literal { relation, args: args.into(), is_positive: false });
    }

    pub(in crate::analysis) fn conclude(&mut self, relation: Relation, args: &[Variable]) {
        self.literals.push(Literal { relation, args: args.into(), is_positive: true });
    }
}

/// How many ways there are to pick an element of each domain, saturating.
pub(in crate::analysis) fn tuples(domains: &[Domain], sizes: &Sizes) -> usize {
    domains.iter().fold(1, |count, &domain| count.saturating_mul(sizes[domain]))
}
