//! The small equations of a program, as QuickSpec finds them (Claessen, Smallbone and Hughes, 2010).
//!
//! Terms are built in order of size, each from terms that the tests tell apart. A term that agrees with
//! an earlier one in all tests is conjectured equal to it. The small equations then help to prove the rest.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::prover::Prover;
use super::testing::FEW_TESTS;
use super::triggers::triggers;
use crate::kernel::theory::{Atom, Literal, Measure, Sort, Statement};
use crate::term::arithmetic::Operation;
use crate::term::{SymbolId, TermId};
use crate::{Budget, Limit};

/// The most terms that are built of one size, and the most equations that are tried.
const MOST_TERMS: usize = 2_500;
const MOST_EQUATIONS: usize = 60;
/// The effort for one equation.
const TICKS: u64 = 150_000;

#[derive(Default)]
pub(super) struct Exploration {
    /// For each size and sort, a term of each class.
    terms: Vec<BTreeMap<Sort, Vec<TermId>>>,
    classes: FxHashMap<(Sort, Vec<Option<TermId>>), TermId>,
    /// The equations that were conjectured, and those that have yet to be tried, with their tries so far.
    known: Vec<[TermId; 2]>,
    pending: VecDeque<(Statement, usize)>,
}

impl Exploration {
    pub(super) fn up_to(
        &mut self,
        size: usize,
        prover: &mut Prover,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        loop {
            while let Some((statement, tries)) = self.pending.front().cloned() {
                let is_settled = budget.attempt(TICKS << (2 * tries), |budget| {
                    settle(&statement, tries, prover, budget)
                })?;
                self.pending.pop_front();
                // It may need an equation that comes after it.
                self.pending
                    .extend((is_settled != Some(true) && tries == 0).then_some((statement, 1)));
            }
            if self.terms.len() > size {
                return Ok(());
            }
            self.grow(prover, budget)?;
        }
    }

    /// The functions by which recursions are entered, and the constructors of their sorts.
    fn vocabulary(prover: &Prover) -> Vec<(SymbolId, Vec<Sort>)> {
        let (program, profiles) = (&prover.program, &prover.program.sorts.profiles);
        let is_fit = |it: &SymbolId| {
            prover.is_entry(*it)
                && program.definitions[it].is_total
                && (0..=profiles[it].arity()).all(|at| !profiles[it].is_wide(at))
        };
        let mut all = Vec::from_iter(
            program
                .definitions
                .keys()
                .filter(|it| is_fit(it))
                .map(|&it| (it, profiles[&it].sorts.clone())),
        );
        let mut sorts = Vec::from_iter(all.iter().flat_map(|it| it.1.clone()));
        sorts.sort_unstable();
        sorts.dedup();
        for sort in sorts {
            let own = program
                .sorts
                .constructors(sort)
                .iter()
                .filter(|it| !program.is_integer(sort) || profiles[*it].arity() == 0);
            all.extend(own.map(|&it| (it, profiles[&it].sorts.clone())));
            let operations = program
                .arithmetic
                .iter()
                .flat_map(|it| &it.operations)
                .filter(|_| program.is_integer(sort));
            all.extend(
                operations.filter(|it| *it.1 == Operation::Add).map(|it| (*it.0, vec![sort; 3])),
            );
        }
        all
    }

    /// Builds the terms of the next size. A limit leaves none of them.
    fn grow(&mut self, prover: &mut Prover, budget: &mut Budget) -> Result<(), Limit> {
        let (size, vocabulary, mut new) = (self.terms.len(), Self::vocabulary(prover), Vec::new());
        for (symbol, sorts) in &vocabulary {
            let (result, args) = (sorts[sorts.len() - 1], &sorts[..sorts.len() - 1]);
            for (nth, &sort) in sorts
                .iter()
                .flat_map(|sort| (0..3).map(move |nth| (nth, sort)))
                .filter(|_| size == 1)
            {
                new.push((sort, prover.tester.variable(sort, nth, &mut prover.program)));
            }
            let mut rows = vec![(Vec::new(), 1)];
            for (at, sort) in args.iter().enumerate() {
                let longer = rows.iter().flat_map(|(row, used)| {
                    let sizes = (1..size).filter(move |own| {
                        if at + 1 == args.len() { used + own == size } else { used + own < size }
                    });
                    let terms = sizes.flat_map(|own| {
                        self.terms[own].get(sort).into_iter().flatten().map(move |&it| (it, own))
                    });
                    terms.map(move |(term, own)| ([&row[..], &[term]].concat(), used + own))
                });
                rows = longer.take(4 * MOST_TERMS).collect();
            }
            budget.spend(rows.len())?;
            new.extend(
                rows.into_iter()
                    .filter(|it| it.1 == size)
                    .map(|it| (result, prover.program.terms.apply(*symbol, &it.0))),
            );
        }
        // The most general come first, and among those the ones whose variables are in order.
        let mut keyed = Vec::from_iter(new.into_iter().map(|(sort, term)| {
            let variables = prover.program.terms.variables([term]);
            let repeats = prover.program.terms.occurrences(term).len() - variables.len();
            ((repeats, !variables.is_sorted(), usize::MAX - variables.len()), sort, term)
        }));
        keyed.sort_by_key(|it| it.0);
        keyed.truncate(MOST_TERMS);
        for &(_, _, term) in &keyed {
            prover.tester.column(term, FEW_TESTS, &mut prover.program, budget)?;
        }
        let mut own = BTreeMap::<_, Vec<_>>::new();
        for (_, sort, term) in keyed {
            let column = prover.tester.column(
                term,
                FEW_TESTS,
                &mut prover.program,
                &mut Budget::default(),
            )?[..FEW_TESTS]
                .to_vec();
            if column.iter().flatten().count() < FEW_TESTS / 2 {
                continue;
            }
            match *self.classes.entry((sort, column)).or_insert(term) {
                first if first != term => self.conjecture([term, first], prover),
                _ if own.get(&sort).is_some_and(|it| it.contains(&term)) => {}
                _ => own.entry(sort).or_default().push(term),
            }
        }
        self.terms.push(own);
        Ok(())
    }

    /// Keeps an equation, unless it is an instance of an earlier one, or has a part that such a one makes smaller.
    fn conjecture(&mut self, [one, other]: [TermId; 2], prover: &mut Prover) {
        let terms = &mut prover.program.terms;
        let Some(root) = terms.symbol(one) else { return };
        let both = [[one, other], [other, one]].map(|it| terms.apply(root, &it));
        let parts = terms.subterms(one);
        let follows = self.known.iter().any(|known| {
            let general = terms.apply(root, known);
            both.iter().any(|&it| terms.matching(general, it).is_some())
                || terms.size(known[0]) > terms.size(known[1])
                    && parts.iter().any(|&it| terms.matching(known[0], it).is_some())
        });
        let has_entry = [one, other]
            .iter()
            .any(|&it| prover.program.terms.symbol(it).is_some_and(|it| prover.is_entry(it)));
        if !follows && has_entry && self.pending.len() < MOST_EQUATIONS {
            self.known.push([one, other]);
            self.pending.push_back((
                Statement {
                    premises: Vec::new(),
                    conclusions: vec![Literal::new(Atom::Equal(one, other))],
                },
                0,
            ));
        }
    }
}

/// Whether an equation is refuted by a test, follows from the lemmas, or becomes one.
fn settle(
    statement: &Statement,
    level: usize,
    prover: &mut Prover,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    if prover.tester.count(
        &[statement.conclusions[0].clone().negated()],
        &mut prover.program,
        budget,
    )? > 0
    {
        return Ok(true);
    }
    let statement = statement.numbered(&mut prover.program.terms);
    let (stuck, is_proved) = (prover.stuck.clone(), prover.prove(&statement, level, budget));
    prover.stuck = stuck;
    let Some(&place) = prover.usable.last().filter(|&&it| prover.lemmas[it].statement == statement)
    else {
        return is_proved;
    };
    prover.triggers[place].0 = triggers(&statement, false, &prover.program);
    if prover.lemmas[place].measure == Measure::None {
        prover.usable.pop();
    }
    is_proved
}
