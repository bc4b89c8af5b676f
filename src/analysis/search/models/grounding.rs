//! A theory at fixed sizes, as a SAT problem: one variable for each entry of each table.
//!
//! With two elements, `f(x,y) ⇒ p(y)` becomes four clauses over `f(0,0)`, …, `p(1)`. That a function
//! has a value is only *assumed*, domain by domain. A refutation then names the domains that may
//! be too small.
//!
//! Elements can be renamed, so each model has many copies. To keep few of them, the cells of the
//! functions are put in order, and a cell may take only the first element that none has yet named.

use super::solver::{Lit, Satisfiability, Solver};
use super::theory::{Domain, Relation, Sizes, Theory, Variable, tuples};
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

/// The cost of adding a clause or a variable to the solver.
const TICKS_PER_CLAUSE: usize = 3;

/// The tables of the functions, and of the relations, which are 1 where they hold.
pub(in crate::analysis) struct Model {
    pub sizes: Sizes,
    places: IdVec<Relation, Vec<Domain>>,
    values: IdVec<Relation, Vec<usize>>,
}

impl Model {
    /// The value of a function.
    pub(super) fn apply(&self, function: Relation, args: impl Iterator<Item = usize>) -> usize {
        self.values[function][row(&self.places[function], args, &self.sizes)]
    }

    /// All the values of a function or a relation, with the last argument moving fastest.
    pub(in crate::analysis) fn table(&self, relation: Relation) -> &[usize] {
        &self.values[relation]
    }

    /// The domain of a function's values.
    pub(super) fn range(&self, function: Relation) -> Domain {
        self.places[function][self.places[function].len() - 1]
    }
}

pub(super) enum Answer {
    Model(Model),
    /// Any model is larger in one of these domains. With none, there is no model.
    TooSmall(Vec<Domain>),
    Open,
}

pub(super) struct Grounding {
    pub theory: Theory,
    sizes: Sizes,
    solver: Solver,
    /// The entries of each relation, with the last place moving fastest.
    tables: IdVec<Relation, Vec<Lit>>,
    /// For each domain, the literal that assumes a value for every cell with a result in it.
    is_total: IdVec<Domain, Lit>,
    /// The clause and the instance of it that are to be added next.
    next: (usize, usize),
    /// The work that the solver has done.
    pub searched: u64,
}

impl Grounding {
    /// Lays out the tables. The clauses are added as the search begins.
    pub(super) fn new(theory: Theory, sizes: &Sizes, budget: &mut Budget) -> Result<Self, Limit> {
        let (mut solver, mut tables) = (Solver::new(), IdVec::default());
        let is_total = sizes.ids().map(|_| solver.fresh()).collect();
        for relation in theory.relations.as_slice() {
            let entries = (0..tuples(&relation.places, sizes))
                .map(|_| budget.spend(TICKS_PER_CLAUSE).map(|()| solver.fresh()));
            tables.push(entries.collect::<Result<_, _>>()?);
        }
        let sizes = sizes.clone();
        let mut new = Self { theory, sizes, solver, tables, is_total, next: (0, 0), searched: 0 };
        new.constrain_functions(budget)?;
        Ok(new)
    }

    /// Searches for a little while. After a limit, it goes on from where it was.
    pub(super) fn advance(&mut self, budget: &mut Budget) -> Result<Answer, Limit> {
        self.add_instances(budget)?;
        let (outcome, ticks) = self.solver.advance(self.is_total.as_slice(), budget)?;
        self.searched += ticks;
        budget.absorb(ticks);
        Ok(match outcome {
            Satisfiability::Satisfied => Answer::Model(self.model()),
            Satisfiability::Refuted(core) => {
                let is_named = |&domain: &Domain| core.contains(&self.is_total[domain]);
                Answer::TooSmall(self.sizes.ids().filter(is_named).collect())
            }
            Satisfiability::Open => Answer::Open,
        })
    }

    /// Gives each cell one value, and breaks the symmetry.
    fn constrain_functions(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let mut cells = Vec::new();
        for (function, declaration) in self.theory.relations.iter().filter(|(_, r)| r.is_function) {
            let domains = &declaration.places[..declaration.places.len() - 1];
            for row in 0..tuples(domains, &self.sizes) {
                budget.spend(TICKS_PER_CLAUSE)?;
                let args = tuple(domains, row, &self.sizes);
                // Cells that name few elements come first, for only those can be constrained.
                cells.push((args.iter().copied().max(), args.len(), function, row, args));
            }
        }
        cells.sort_unstable();
        // For each domain, how many elements the arguments so far name, and for each element, a
        // literal that holds only if a cell so far has it as its value.
        let mut named = IdVec::filled(self.sizes.len(), 0);
        let mut taken: IdVec<Domain, Vec<Option<Lit>>> =
            self.sizes.iter().map(|(_, &size)| vec![None; size]).collect();
        for (_, _, function, row, args) in cells {
            let places = &self.theory.relations[function].places;
            let (domain, size) = (places[args.len()], self.sizes[places[args.len()]]);
            budget.spend(TICKS_PER_CLAUSE * size * size / 2)?;
            let values = &self.tables[function][row * size..][..size];
            self.solver.add(values.iter().copied().chain([!self.is_total[domain]]));
            for (nth, &value) in values.iter().enumerate() {
                values[..nth].iter().for_each(|&other| self.solver.add([!value, !other]));
            }
            for (&place, &arg) in places.iter().zip(&args) {
                named[place] = named[place].max(arg + 1);
            }
            for element in (named[domain]..size - 1).rev() {
                let (before, now) = (taken[domain][element], self.solver.fresh());
                self.solver.add(before.into_iter().chain([!values[element + 1]]));
                self.solver.add(before.into_iter().chain([!now, values[element]]));
                taken[domain][element] = Some(now);
            }
        }
        Ok(())
    }

    fn add_instances(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        while let Some(clause) = self.theory.clauses.get(self.next.0) {
            let (domains, sizes) = (clause.domains.as_slice(), &self.sizes);
            for instance in self.next.1..tuples(domains, sizes) {
                budget.spend(TICKS_PER_CLAUSE)?;
                let values = tuple(domains, instance, sizes);
                self.solver.add(clause.literals.iter().map(|literal| {
                    let places = &self.theory.relations[literal.relation].places;
                    let args = literal.args.iter().map(|arg: &Variable| values[arg.index()]);
                    let entry = self.tables[literal.relation][row(places, args, sizes)];
                    if literal.is_positive { entry } else { !entry }
                }));
                self.next.1 += 1;
            }
            self.next = (self.next.0 + 1, 0);
        }
        Ok(())
    }

    fn model(&self) -> Model {
        let values = self.theory.relations.iter().map(|(relation, declaration)| {
            let Some(&domain) = declaration.places.last().filter(|_| declaration.is_function)
            else {
                let entries = self.tables[relation].iter();
                return entries.map(|&lit| usize::from(self.solver.holds(lit))).collect();
            };
            let cells = self.tables[relation].chunks(self.sizes[domain]);
            cells.filter_map(|cell| cell.iter().position(|&lit| self.solver.holds(lit))).collect()
        });
        let places = self.theory.relations.iter().map(|(_, r)| r.places.clone()).collect();
        Model { sizes: self.sizes.clone(), places, values: values.collect() }
    }
}

type Tuple = smallvec::SmallVec<[usize; 8]>;

/// The place of a tuple among all those of its domains.
fn row(domains: &[Domain], tuple: impl Iterator<Item = usize>, sizes: &Sizes) -> usize {
    tuple.zip(domains).fold(0, |row, (element, &domain)| row * sizes[domain] + element)
}

/// The inverse of [`row`].
fn tuple(domains: &[Domain], mut row: usize, sizes: &Sizes) -> Tuple {
    let mut tuple = Tuple::from_elem(0, domains.len());
    for (element, &domain) in tuple.iter_mut().zip(domains).rev() {
        (*element, row) = (row % sizes[domain], row / sizes[domain]);
    }
    tuple
}
