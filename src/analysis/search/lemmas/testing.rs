//! The values of terms on random inputs.
//!
//! A variable of a test knows its sort, and has the same value in the nth test wherever it stands. So
//! the values of a term are a column, which follows from the columns of its arguments.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec};
use crate::kernel::theory::{Atom, Linear, Literal, Program, Sort};
use crate::term::arithmetic::Width;
use crate::term::machine::{Evaluator, Event, Setup};
use crate::term::{Strategy, SymbolId, TermId, Unifier, VariableId};
use crate::{Budget, Limit};

/// A conjecture must pass so many tests. Fewer tell most terms apart.
pub(super) const TESTS: usize = 192;
pub(super) const FEW_TESTS: usize = 28;
/// A call that takes more effort, or a value that is larger, tests nothing.
const CALL_TICKS: u64 = 10_000;
const LARGEST: usize = 600;
/// The variables of tests are numbered from here, so that no statement has them.
const FIRST_VARIABLE: usize = 1 << 20;

pub(super) type Column = Arc<[Option<TermId>]>;
/// A bit for each test.
type Mask = [u64; TESTS / 64];

pub(super) struct Tester {
    evaluator: Evaluator,
    values: FxHashMap<TermId, Option<TermId>>,
    /// How often the calls of each function were given up on.
    failures: FxHashMap<SymbolId, u64>,
    columns: FxHashMap<TermId, Column>,
    masks: FxHashMap<Literal, Mask>,
    variables: FxHashMap<(Sort, usize), TermId>,
    /// The variables that take their values from matching a pattern with a term.
    matched: FxHashMap<(TermId, TermId), Unifier>,
    pub sorts: FxHashMap<TermId, Sort>,
    /// A constructor of each sort whose arguments are soonest done.
    least: FxHashMap<Sort, SymbolId>,
    /// The inputs are so many times their usual size.
    pub stretch: usize,
}

impl Tester {
    pub(super) fn new(program: &mut Program, budget: &mut Budget) -> Result<Self, Limit> {
        let (mut watched, mut least) = (IdVec::default(), FxHashMap::default());
        program.definitions.iter().for_each(|(&symbol, it)| {
            *watched.entry(symbol) = it.is_recursive && it.callers.len() > 1 && !it.is_choice
        });
        while let Some((&symbol, profile)) = program
            .sorts
            .profiles
            .iter()
            .filter(|(symbol, it)| {
                !least.contains_key(&it.result())
                    && program.sorts.constructors(it.result()).contains(symbol)
                    && it.sorts[..it.arity()].iter().all(|it| least.contains_key(it))
            })
            .min_by_key(|it| it.1.arity())
        {
            budget.spend(program.sorts.profiles.len())?;
            least.insert(profile.result(), symbol);
        }
        let arithmetic = program.arithmetic.clone().map(|it| (it, Width::Exact));
        let setup = Setup { arithmetic, watched, ..Setup::new(&program.trs, Strategy::Innermost) };
        let (values, failures, columns, masks, variables, matched, sorts) = Default::default();
        Ok(Self {
            evaluator: Evaluator::new(setup, &mut program.terms, budget)?,
            values,
            failures,
            columns,
            masks,
            variables,
            matched,
            sorts,
            least,
            stretch: 1,
        })
    }

    /// The nth variable of a sort.
    pub(super) fn variable(&mut self, sort: Sort, nth: usize, program: &mut Program) -> TermId {
        let known = self.variables.get(&(sort, nth)).copied();
        let variable = known.unwrap_or_else(|| self.fresh(sort, program));
        *self.variables.entry((sort, nth)).or_insert(variable)
    }

    fn fresh(&mut self, sort: Sort, program: &mut Program) -> TermId {
        let variable = program.terms.variable(VariableId::new(FIRST_VARIABLE + self.sorts.len()));
        self.sorts.insert(variable, sort);
        variable
    }

    /// A random value with about so many constructors of its own sort, which bound the depth here too.
    pub(super) fn random(
        &self,
        sort: Sort,
        size: usize,
        rng: &mut Rng,
        program: &mut Program,
    ) -> Option<TermId> {
        if let Some(numerals) = program.numerals().filter(|_| program.is_integer(sort)) {
            return Some(
                numerals.spell(rng.i64(-1 - size as i64 / 2..=1 + size as i64), &mut program.terms),
            );
        }
        let (all, profiles) = (program.sorts.constructors(sort), &program.sorts.profiles);
        let is_inhabited =
            |it: &SymbolId| profiles[it].sorts.iter().all(|it| self.least.contains_key(it));
        let is_recursive =
            |it: &SymbolId| profiles[it].sorts[..profiles[it].arity()].contains(&sort);
        let is_flat = size > 0 || all.iter().all(|it| profiles[it].arity() == 0);
        let grows = size > 0 && all.iter().any(is_recursive);
        let fitting = Vec::from_iter(all.iter().copied().filter(|it| {
            is_inhabited(it) && is_recursive(it) == grows && (is_flat || profiles[it].arity() == 0)
        }));
        let symbol = rng.choice(fitting).or(self.least.get(&sort).copied())?;
        let sorts = profiles[&symbol].sorts[..profiles[&symbol].arity()].to_vec();
        let (mut left, mut own) =
            (size.saturating_sub(1), sorts.iter().filter(|&&it| it == sort).count());
        let args = sorts.iter().map(|&arg| {
            own -= usize::from(arg == sort);
            let share = match arg == sort {
                true if own == 0 => left,
                true => rng.usize(..=left),
                // The items of a short list vary as much as those of a long one, unless they are lists too.
                false if program.is_integer(arg) => 2,
                false
                    if program
                        .sorts
                        .constructors(arg)
                        .iter()
                        .all(|it| program.sorts.profiles[it].sorts.iter().all(|&it| it == arg)) =>
                {
                    rng.usize(..4)
                }
                false => rng.usize(..=size.saturating_sub(usize::from(!grows || size > 2)).min(2)),
            };
            left -= if arg == sort { share } else { 0 };
            self.random(arg, share, rng, program)
        });
        let args = args.collect::<Option<Vec<_>>>()?;
        Some(program.terms.apply(symbol, &args))
    }

    /// The value of a symbol over values, if it soon has one.
    pub(super) fn apply(
        &mut self,
        symbol: SymbolId,
        args: &[TermId],
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        budget.tick()?;
        let call = program.terms.apply(symbol, args);
        let raises = |&arg: &TermId| {
            program.terms.symbol(arg).is_some_and(|it| program.sorts.raising.contains(&it))
        };
        if args.iter().any(raises) || program.terms.size(call) > LARGEST {
            return Ok(None);
        } else if !program.trs.defines(symbol) {
            return Ok(Some(call));
        } else if let Some(&known) = self.values.get(&call) {
            return Ok(known);
        }
        let ticks = CALL_TICKS / (1 + self.failures.get(&symbol).map_or(0, |it| it / 16)).min(20);
        let value = self.run(call, ticks, program, budget, |_| {})?;
        *self.failures.entry(symbol).or_default() += u64::from(value.is_none());
        Ok(*self.values.entry(call).or_insert(value))
    }

    pub(super) fn run(
        &mut self,
        term: TermId,
        ticks: u64,
        program: &mut Program,
        budget: &mut Budget,
        watch: impl FnMut(Event),
    ) -> Result<Option<TermId>, Limit> {
        Ok(budget
            .attempt(ticks, |budget| self.evaluator.run(term, &mut program.terms, budget, watch))?
            .and_then(|it| it.value()))
    }

    /// Forgets the calls that were made, so that the next runs show them all.
    pub(super) fn forget(&mut self) {
        self.evaluator.memory = Default::default();
    }

    /// The values of a term in at least so many tests.
    pub(super) fn column(
        &mut self,
        term: TermId,
        count: usize,
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<Column, Limit> {
        for part in program
            .terms
            .subterms_where(term, |part| self.columns.get(&part).is_none_or(|it| it.len() < count))
        {
            let mut column = self.columns.get(&part).map_or(Vec::new(), |it| it.to_vec());
            let args = Vec::from_iter(
                program.terms.args(part).iter().map(|it| Arc::clone(&self.columns[it])),
            );
            for test in column.len()..count {
                column.push(
                    match (
                        program.terms.symbol(part),
                        args.iter().map(|it| it[test]).collect::<Option<Vec<_>>>(),
                    ) {
                        (Some(symbol), Some(args)) => self.apply(symbol, &args, program, budget)?,
                        (None, _) if let Some(&sort) = self.sorts.get(&part) => {
                            let seed =
                                (program.terms.variables([part])[0].index() * TESTS + test) as u64;
                            let rng = &mut Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
                            let size = rng.usize(..self.stretch * [4, 3, 6, 4][test % 4]);
                            self.random(sort, size, rng, program)
                        }
                        _ => None,
                    },
                );
            }
            self.columns.insert(part, column.into());
        }
        Ok(Arc::clone(&self.columns[&term]))
    }

    /// The tests in which a literal surely holds.
    fn mask(
        &mut self,
        literal: &Literal,
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<Mask, Limit> {
        if let Some(&known) = self.masks.get(literal) {
            return Ok(known);
        }
        let mut mask = Mask::default();
        for part in literal.parts() {
            self.column(part, TESTS, program, budget)?;
        }
        for test in 0..TESTS {
            mask[test / 64] |=
                u64::from(truth(literal, |part| self.columns[&part][test], program) == Some(true))
                    << (test % 64);
        }
        budget.spend(TESTS / 4)?;
        Ok(*self.masks.entry(literal.clone()).or_insert(mask))
    }

    /// In how many tests all of some literals hold.
    pub(super) fn count(
        &mut self,
        literals: &[Literal],
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<u32, Limit> {
        Ok(self.passed(literals, program, budget)?.0.iter().map(|it| it.count_ones()).sum())
    }

    /// The values of some terms, in the test with the smallest ones in which all the literals hold.
    pub(super) fn smallest(
        &mut self,
        literals: &[Literal],
        asked: &[TermId],
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        let (mask, matched) = self.passed(literals, program, budget)?;
        let mut columns = Vec::new();
        for &term in asked {
            columns.push(self.column(
                program.terms.under(term, &matched),
                TESTS,
                program,
                budget,
            )?);
        }
        let tests = (0..TESTS).filter(|test| mask[test / 64] >> (test % 64) & 1 == 1);
        let rows =
            tests.filter_map(|test| columns.iter().map(|it| it[test]).collect::<Option<Vec<_>>>());
        Ok(rows.min_by_key(|row| row.iter().map(|&it| program.terms.size(it)).sum::<usize>()))
    }

    /// The tests in which all of some literals hold. The variables of a pattern take what it matches.
    fn passed(
        &mut self,
        literals: &[Literal],
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<(Mask, Unifier), Limit> {
        let mut bound = Unifier::default();
        let (mut literals, mut seen, mut all) =
            (literals.to_vec(), Vec::new(), [u64::MAX; TESTS / 64]);
        literals.sort_by_key(|it| !matches!(it, Literal { atom: Atom::Equal(_, pattern), holds: true } if is_pattern(*pattern, program) && !program.terms.is_ground(*pattern)));
        for nth in 0..literals.len() {
            if let Literal { atom: Atom::Equal(term, pattern), holds: true } = literals[nth]
                && is_pattern(pattern, program)
            {
                seen.extend(program.terms.variables([term]));
                let mut matched = self.matched(term, pattern, program, budget)?;
                matched.retain(|variable, _| !seen.contains(variable));
                literals
                    .iter_mut()
                    .for_each(|it| *it = it.map(|part| program.terms.under(part, &matched)));
                bound.extend(matched);
            }
            seen.extend(program.terms.variables(literals[nth].parts()));
            let mask = self.mask(&literals[nth], program, budget)?;
            all.iter_mut().zip(mask).for_each(|(all, own)| *all &= own);
        }
        Ok((all, bound))
    }

    fn matched(
        &mut self,
        term: TermId,
        pattern: TermId,
        program: &mut Program,
        budget: &mut Budget,
    ) -> Result<Unifier, Limit> {
        if !self.matched.contains_key(&(term, pattern)) {
            let values = self.column(term, TESTS, program, budget)?;
            let found = Vec::from_iter(
                values.iter().map(|value| program.terms.matching(pattern, (*value)?)),
            );
            let mut own = Unifier::default();
            for variable in program.terms.variables([pattern]) {
                let Some(&sort) = self.sorts.get(&program.terms.variable(variable)) else {
                    continue;
                };
                let fresh = self.fresh(sort, program);
                self.columns
                    .insert(fresh, found.iter().map(|it| Some(it.as_ref()?[&variable])).collect());
                own.insert(variable, fresh);
            }
            self.matched.insert((term, pattern), own);
        }
        Ok(self.matched[&(term, pattern)].clone())
    }
}

/// Whether a term has no calls.
pub(super) fn is_pattern(term: TermId, program: &Program) -> bool {
    program
        .terms
        .subterms(term)
        .into_iter()
        .all(|it| program.terms.symbol(it).is_none_or(|root| !program.trs.defines(root)))
}

/// Whether a literal holds, if its terms have values.
pub(super) fn truth(
    literal: &Literal,
    value: impl Fn(TermId) -> Option<TermId>,
    program: &Program,
) -> Option<bool> {
    let sum = |sum: &Linear<TermId>| {
        let add = |all: i128, &(part, times): &(_, i128)| {
            all.checked_add(
                times
                    .checked_mul(program.numerals()?.read(value(part)?, &program.terms)?.into())?,
            )
        };
        sum.terms.iter().try_fold(sum.constant, add)
    };
    let holds = match &literal.atom {
        Atom::Equal(one, other) => value(*one)? == value(*other)?,
        Atom::Returns(it) => !program.sorts.raising.contains(&program.terms.symbol(value(*it)?)?),
        Atom::In(it, set) => set.has(program.classifier.class(value(*it)?, &program.terms)?),
        Atom::AtLeastZero(it) => sum(it)? >= 0,
        Atom::Zero(it) => sum(it)? == 0,
    };
    Some(holds == literal.holds)
}
