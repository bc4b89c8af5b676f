//! Summaries: what each recursive function is given, and what it then returns.
//!
//! Both are guessed from runs, as relations among integers, among the lengths and heights that the
//! program itself computes, and as its own predicates. Then all are assumed, and whatever does not
//! follow is dropped, until the rest does. That is Houdini (Flanagan and Leino, 2001).

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::prover::{Prover, Way};
use super::relations::Thresholds;
use super::testing::truth;
use crate::id::Id;
use crate::kernel::theory::{
    Atom, Call, Cell, Classes, Function, Goal, Lemma, Linear, Literal, Measure, Node, Rank, Sort,
    Statement, Step,
};
use crate::term::machine::Event;
use crate::term::{SymbolId, TermId, Unifier, VariableId};
use crate::{Budget, Limit};

/// How many start terms are run, with what effort, and how many calls of each function are kept.
const RUNS: usize = 240;
const RUN_TICKS: u64 = 2_500;
const SAMPLES: usize = 300;
/// The most integers that a relation is looked for among.
const MOST_FEATURES: usize = 10;
/// So many of the first cases of a function are looked at for its tests.
const MOST_TESTS: usize = 24;
/// A path through a function has so many steps at most.
const LONGEST_PATH: usize = 120;
/// The conditions within measures that a fact may be split on.
const MEASURE_CONDITIONS: usize = 30;
/// The effort for one fact that needs further cases, and to do without the facts that are not needed.
const FACT_TICKS: u64 = 400_000;
const TRIMMING_TICKS: u64 = 1_500_000;

/// A call, and its outcome if it had one.
type Sample = (TermId, Option<TermId>);

/// The place of a summary, and a fact of it that does not follow.
type Failure = (usize, Literal);

#[derive(Clone)]
struct Summary {
    call: TermId,
    /// The pattern that names the parts of a result that is a tuple.
    parts: Option<TermId>,
    /// The premises that only choose among summaries, and those that each caller must meet.
    guards: Vec<Literal>,
    needs: Vec<Literal>,
    gives: Vec<Literal>,
    /// Summaries of one rank are proved together, and after those of lower ranks.
    rank: (bool, usize),
}

/// One attempt to prove all the summaries, and the question from them.
struct Pass<'a> {
    summaries: &'a [Summary],
    /// The place of the first among the lemmas.
    first: usize,
    /// The summary that is being proved.
    own: Option<usize>,
    way: Way,
    failed: Vec<Failure>,
    is_open: bool,
}

impl Prover {
    /// The steps that refute the question by summaries, each split by so many of its function's tests.
    pub(super) fn summarise(
        &mut self,
        tests: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Limit> {
        let parts = self
            .program
            .definitions
            .values()
            .flat_map(|it| &it.clauses)
            .flat_map(|it| self.program.terms.subterms(it.right));
        let mut literals = Vec::from_iter(
            parts.filter_map(|it| self.program.numerals()?.read(it, &self.program.terms)),
        );
        literals.sort_unstable();
        literals.dedup();
        let (thresholds, mut summaries) = (Thresholds::new(&literals), Vec::new());
        for (symbol, samples) in self.samples(&literals, budget)? {
            summaries.extend(self.guess(symbol, &samples, tests, &thresholds, budget)?);
        }
        if tests > 0
            && summaries
                .iter()
                .all(|it| it.guards.iter().all(|it| matches!(it.atom, Atom::Returns(_))))
            || summaries.is_empty()
        {
            return Ok(None);
        }
        summaries.sort_by_key(|it| it.rank);
        let first = self.lemmas.len();
        summaries.iter().for_each(|_| _ = self.add(Statement::default(), false));
        let mut steps = loop {
            let (failed, steps) = self.pass(&summaries, first, budget)?;
            if failed.is_empty() {
                break steps;
            }
            for (nth, literal) in failed {
                let Summary { guards, needs, gives, .. } = &mut summaries[nth];
                for list in [needs, gives]
                    .into_iter()
                    .filter(|it| it.contains(&literal))
                    .collect::<Vec<_>>()
                {
                    list.retain(|it| *it != literal);
                    list.extend(
                        thresholds
                            .weaker(&literal)
                            .into_iter()
                            .filter(|it| !list.contains(it))
                            .collect::<Vec<_>>(),
                    );
                    guards
                        .extend(matches!(literal.atom, Atom::Returns(_)).then(|| literal.clone()));
                }
            }
        };
        if steps.is_some() {
            budget.attempt(TRIMMING_TICKS, |budget| self.trim(&mut summaries, first, budget))?;
            steps = self.pass(&summaries, first, budget)?.1;
        }
        let places = Vec::from_iter(
            (first..first + summaries.len())
                .filter(|&it| !self.lemmas[it].statement.conclusions.is_empty()),
        );
        for (nth, &place) in places.iter().enumerate() {
            self.lemmas[place].is_joined =
                nth > 0 && summaries[places[nth - 1] - first].rank == summaries[place - first].rank;
            let Summary { call, parts, needs, .. } = &summaries[place - first];
            self.triggers[place] = (
                vec![vec![(*call, *parts)]],
                self.lemmas[place].statement.width(&self.program.terms),
            );
            self.usable
                .extend((steps.is_none() && tests == 0 && needs.len() <= 2).then_some(place));
        }
        self.proved.extend(places);
        Ok(steps)
    }

    /// Drops the facts that the proof does without, in ever smaller portions.
    fn trim(
        &mut self,
        summaries: &mut Vec<Summary>,
        first: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for (portion, is_given) in
            [usize::MAX, 8, 3, 1].into_iter().flat_map(|it| [(it, true), (it, false)])
        {
            for nth in 0..summaries.len() {
                let own =
                    if is_given { &summaries[nth].gives } else { &summaries[nth].needs }.clone();
                for some in own.rchunks(portion) {
                    let mut fewer = summaries.clone();
                    if is_given { &mut fewer[nth].gives } else { &mut fewer[nth].needs }
                        .retain(|it| !some.contains(it));
                    if matches!(self.pass(&fewer, first, budget)?, (failed, Some(_)) if failed.is_empty())
                    {
                        *summaries = fewer;
                    }
                }
            }
        }
        Ok(())
    }

    /// The calls of each entry that some start terms make.
    fn samples(
        &mut self,
        literals: &[i64],
        budget: &mut Budget,
    ) -> Result<IndexMap<SymbolId, Vec<Sample>, FxBuildHasher>, Limit> {
        let (rng, mut calls) =
            (&mut Rng::with_seed(0), IndexMap::<TermId, Option<TermId>, FxBuildHasher>::default());
        self.tester.forget();
        let starts = match &self.target {
            Some(target) => Vec::from_iter(target.parts().map(|it| (it, Vec::new()))),
            None => self.program.asks.iter().map(|it| (it.start, it.bounds.clone())).collect(),
        };
        for (run, &(start, ref bounds)) in starts.iter().cycle().take(RUNS).enumerate() {
            let (mut values, mut last) = (Unifier::default(), 0);
            for part in self.program.terms.subterms(start) {
                for (at, arg) in self
                    .program
                    .terms
                    .args(part)
                    .to_vec()
                    .into_iter()
                    .enumerate()
                    .filter(|it| self.program.terms.symbol(it.1).is_none())
                    .collect::<Vec<_>>()
                {
                    let Some(sort) = self
                        .program
                        .terms
                        .symbol(part)
                        .and_then(|it| Some(self.program.sorts.profiles.get(&it)?.sorts[at]))
                    else {
                        continue;
                    };
                    last = match rng.u8(..12) {
                        0 | 1 => last + rng.i64(-1..2),
                        2 | 3 => {
                            rng.choice(literals).map_or(0, |it| it.saturating_add(rng.i64(-2..3)))
                        }
                        4 => rng.i64(-400..400),
                        5 => rng.i64(-30..30),
                        _ => rng.i64(-2..8),
                    };
                    let value = match self.program.numerals().zip(self.program.integers) {
                        Some((numerals, [whole, _])) if sort == whole => {
                            Some(numerals.spell(last, &mut self.program.terms))
                        }
                        Some((numerals, [_, digits])) if sort == digits => {
                            Some(numerals.spell(last.abs().max(1), &mut self.program.terms))
                                .map(|it| self.program.terms.args(it)[0])
                        }
                        _ => self.tester.random(sort, rng.usize(..7), rng, &mut self.program),
                    };
                    values.extend(self.program.terms.variables([arg]).into_iter().zip(value));
                }
            }
            let value = |part| values.get(self.program.terms.variables([part]).first()?).copied();
            let is_outside = bounds.iter().any(|it| truth(it, value, &self.program) == Some(false));
            let (start, mut open) = (self.program.terms.under(start, &values), Vec::new());
            if !is_outside && self.program.terms.is_ground(start) {
                // With few start terms, each is run for longer.
                let ticks = if run < 4 { 40 * RUN_TICKS } else { RUN_TICKS };
                self.tester.run(start, ticks, &mut self.program, budget, |event| match event {
                    Event::Call(call) => {
                        calls.entry(call).or_default();
                        open.push(call);
                    }
                    Event::Return(value) => {
                        calls.extend(open.pop().map(|call| (call, Some(value))))
                    }
                })?;
            }
        }
        let mut samples = IndexMap::<_, Vec<_>, _>::default();
        calls.into_iter().for_each(|it| {
            self.program
                .terms
                .symbol(it.0)
                .into_iter()
                .for_each(|root| samples.entry(root).or_default().push(it))
        });
        for own in samples.values_mut() {
            // The smallest calls show the bounds.
            rng.shuffle(own);
            let mut rest = own.split_off(own.len().min(SAMPLES / 2));
            rest.sort_by_key(|it| self.program.terms.size(it.0));
            own.extend(rest.into_iter().take(SAMPLES / 2));
        }
        Ok(samples)
    }

    /// The functions of one value of a sort that give an integer, or one of two constants.
    fn measures_of(&self, sort: Sort) -> Vec<SymbolId> {
        let (program, sorts) = (&self.program, &self.program.sorts);
        let is_measure = |symbol: &SymbolId| {
            let (profile, definition) = (&sorts.profiles[symbol], &program.definitions[symbol]);
            let is_called = definition
                .callers
                .iter()
                .flatten()
                .any(|it| program.definitions[it].group != definition.group);
            let is_deep =
                self.is_entry(*symbol) || !definition.is_recursive && definition.clauses.len() == 1;
            profile.sorts[..profile.arity()] == [sort]
                && definition.is_total
                && is_called
                && is_deep
                && !profile.is_wide(0)
                && !profile.is_wide(1)
                && (program.is_integer(profile.result()) || self.is_flag(profile.result()))
        };
        program
            .definitions
            .keys()
            .copied()
            .filter(|_| !program.is_integer(sort) && !self.is_flag(sort))
            .filter(is_measure)
            .collect()
    }

    fn is_flag(&self, sort: Sort) -> bool {
        let all = self.program.sorts.constructors(sort);
        all.len() > 1 && all.iter().all(|it| self.program.sorts.profiles[it].arity() == 0)
    }

    fn rank(&self, symbol: SymbolId) -> (bool, usize) {
        let (definitions, mut seen, mut pending) =
            (&self.program.definitions, FxHashSet::default(), vec![symbol]);
        while let Some(next) = pending.pop() {
            if self.program.sorts.profiles[&next]
                .sorts
                .first()
                .is_some_and(|&it| self.measures_of(it).contains(&next))
            {
                return (false, definitions[&symbol].group);
            }
            pending
                .extend(definitions[&next].callers.iter().flatten().filter(|&&it| seen.insert(it)));
        }
        (true, definitions[&symbol].group)
    }

    fn guess(
        &mut self,
        symbol: SymbolId,
        samples: &[Sample],
        tests: usize,
        thresholds: &Thresholds,
        budget: &mut Budget,
    ) -> Result<Vec<Summary>, Limit> {
        let (profile, rank) = (self.program.sorts.profiles[&symbol].clone(), self.rank(symbol));
        let has_measures = !self.measures_of(profile.result()).is_empty();
        let (arity, terms) = (profile.arity(), &mut self.program.terms);
        let mut named = Vec::from_iter(
            (0..arity).map(|nth| (terms.variable(VariableId::new(nth)), profile.sorts[nth])),
        );
        let call = terms.apply(symbol, &Vec::from_iter(named.iter().map(|it| it.0)));
        let parts = match *self.program.sorts.constructors(profile.result()) {
            [tuple] if self.program.sorts.profiles[&tuple].arity() > 1 => {
                let sorts = self.program.sorts.profiles[&tuple]
                    .sorts
                    .split_last()
                    .map_or(&[][..], |it| it.1)
                    .iter();
                named.extend(
                    sorts
                        .zip(arity..)
                        .map(|(&sort, nth)| (terms.variable(VariableId::new(nth)), sort)),
                );
                Some(terms.apply(tuple, &Vec::from_iter(named[arity..].iter().map(|it| it.0))))
            }
            // Only a value can be measured.
            _ if profile.is_wide(arity) && has_measures => {
                named.push((terms.variable(VariableId::new(arity)), profile.result()));
                Some(named[arity].0)
            }
            _ => None,
        };
        named.extend(parts.is_none().then_some((call, profile.result())));
        // Each feature is an integer or a flag, with whether it tells of the result.
        let mut features = Vec::new();
        for (nth, &(term, sort)) in named.iter().enumerate() {
            features.extend((self.program.is_integer(sort) || self.is_flag(sort)).then_some((
                term,
                sort,
                nth >= arity,
            )));
            for measure in self
                .measures_of(sort)
                .into_iter()
                .filter(|&it| self.rank(it) < rank)
                .collect::<Vec<_>>()
            {
                features.push((
                    self.program.terms.apply(measure, &[term]),
                    self.program.sorts.profiles[&measure].result(),
                    nth >= arity,
                ));
            }
        }
        let mut rows = Vec::new();
        for &(sample, result) in samples {
            let mut values = IndexMap::<_, _, FxBuildHasher>::from_iter(
                named.iter().map(|it| it.0).zip(self.program.terms.args(sample).iter().copied()),
            );
            values.extend(result.map(|it| (call, it)));
            let terms = &mut self.program.terms;
            let returned = result.filter(|&it| {
                terms.symbol(it).is_some_and(|it| !self.program.sorts.raising.contains(&it))
            });
            let matched =
                parts.zip(returned).and_then(|(parts, value)| terms.matching(parts, value));
            values.extend(
                matched.into_iter().flatten().map(|(it, value)| (terms.variable(it), value)),
            );
            for &(feature, ..) in features.iter().filter(|it| it.0 != call) {
                if let Some((root, &arg)) = self
                    .program
                    .terms
                    .symbol(feature)
                    .zip(self.program.terms.args(feature).first().and_then(|it| values.get(it)))
                {
                    values.extend(
                        self.tester
                            .apply(root, &[arg], &mut self.program, budget)?
                            .map(|it| (feature, it)),
                    );
                }
            }
            rows.push(values);
        }
        let returns = Literal::new(Atom::Returns(call));
        let mut summaries = Vec::new();
        for mut guards in self.guards(call, &features, tests, budget)? {
            let holds = |literal: &Literal, row: &IndexMap<_, _, _>| {
                truth(
                    literal,
                    |it| row.get(&it).copied().or(self.program.terms.is_ground(it).then_some(it)),
                    &self.program,
                )
            };
            let own = Vec::from_iter(
                rows.iter().filter(|row| guards.iter().all(|it| holds(it, row) == Some(true))),
            );
            let [mut needs, mut gives] = [false, true].map(|of_result| {
                let own = Vec::from_iter(
                    own.iter().filter(|row| !of_result || holds(&returns, row) == Some(true)),
                );
                let meant = features.iter().filter(|it| of_result || !it.2);
                let mut numbers =
                    Vec::from_iter(meant.clone().filter(|it| self.program.is_integer(it.1)));
                // Arguments that never change are told by their equations alone.
                numbers.truncate(3 * MOST_FEATURES);
                let number = |row: &IndexMap<_, TermId, _>, term| {
                    Some(i128::from(
                        self.program.numerals()?.read(*row.get(term)?, &self.program.terms)?,
                    ))
                    .filter(|it| it.abs() < 1 << 24)
                };
                let table = Vec::from_iter(own.iter().filter_map(|row| {
                    numbers.iter().map(|it| number(row, &it.0)).collect::<Option<Vec<_>>>()
                }));
                let first = numbers.iter().filter(|it| of_result && !it.2).count();
                let mut found = if table.is_empty() {
                    Vec::new()
                } else {
                    thresholds.relations(
                        &Vec::from_iter(numbers.iter().map(|it| it.0)),
                        first,
                        &table,
                    )
                };
                for &(flag, ..) in
                    meant.filter(|it| it.2 == of_result && !self.program.is_integer(it.1))
                {
                    let seen =
                        FxHashSet::from_iter(own.iter().filter_map(|row| row.get(&flag).copied()));
                    found.extend(
                        seen.iter()
                            .filter(|_| seen.len() == 1)
                            .map(|&it| Literal::new(Atom::Equal(flag, it))),
                    );
                }
                for &(term, sort) in named
                    .iter()
                    .enumerate()
                    .filter(|it| (it.0 >= arity) == of_result)
                    .map(|it| it.1)
                {
                    let (classifier, terms) = (&self.program.classifier, &self.program.terms);
                    let seen = Classes::from_iter(
                        own.iter().filter_map(|row| classifier.class(*row.get(&term)?, terms)),
                    );
                    let is_telling = !own.is_empty()
                        && !classifier.all(sort).is_within(seen)
                        && !self.program.is_integer(sort)
                        && !self.is_flag(sort);
                    found.extend(is_telling.then(|| Literal::new(Atom::In(term, seen))));
                }
                found
            });
            budget.spend(own.len() * (1 + features.len().min(MOST_FEATURES).pow(2) / 4))?;
            needs.retain(|it| !guards.contains(it));
            // What no run has shown is taken never to happen.
            needs.extend(
                own.is_empty()
                    .then(|| Literal::new(Atom::AtLeastZero(Linear::number(-1))))
                    .filter(|_| self.program.integers.is_some()),
            );
            match (own.iter().any(|row| holds(&returns, row) == Some(false)), parts) {
                (true, None) => guards.push(returns.clone()),
                (false, None) if profile.is_wide(arity) => gives.insert(0, returns.clone()),
                (false, Some(_)) if profile.is_wide(arity) => {
                    let (guards, needs, gives) =
                        (guards.clone(), needs.clone(), vec![returns.clone()]);
                    summaries.push(Summary { call, parts: None, guards, needs, gives, rank });
                }
                _ => {}
            }
            summaries.push(Summary { call, parts, guards, needs, gives, rank });
        }
        Ok(summaries)
    }

    /// The ways in which the first tests of a function can go: of a flag that it is given, or its own.
    fn guards(
        &mut self,
        call: TermId,
        features: &[(TermId, Sort, bool)],
        tests: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Literal>>, Limit> {
        let mut choices = Vec::new();
        if let Some(&(flag, sort, _)) = features
            .iter()
            .rfind(|it| self.is_flag(it.1) && self.program.terms.symbol(it.0).is_none() && !it.2)
        {
            let values = self
                .program
                .sorts
                .constructors(sort)
                .iter()
                .map(|&it| self.program.terms.apply(it, &[]));
            choices.push(Vec::from_iter(values.map(|it| Literal::new(Atom::Equal(flag, it)))));
        }
        let statement = Statement {
            premises: Vec::new(),
            conclusions: vec![Literal::new(Atom::Returns(call))],
        };
        let goal = self.program.open(&Lemma::new(statement), budget)?.flatten();
        let mut goals = Vec::from_iter(goal);
        for _ in 0..MOST_TESTS {
            let Some(goal) = goals.pop().filter(|_| choices.len() < tests) else { break };
            let Some(place) = (0..goal.calls.len()).find(|&it| {
                goal.calls[it].is_open
                    && Self::is_needed(&goal, it)
                    && goal
                        .callers(Some(it))
                        .filter(|&it| goal.calls[it].function == goal.calls[0].function)
                        .count()
                        == 1
            }) else {
                continue;
            };
            let variable = |node: Node| {
                Some(
                    self.program.terms.args(call)
                        [goal.variables.iter().position(|&it| it == node)?],
                )
            };
            let sums = goal.calls[place].args.iter().filter_map(|&it| goal.sum(it, &self.program));
            let sum = sums
                .take(2)
                .zip([1, -1])
                .try_fold(Linear::number(0), |all, (sum, sign)| all.plus(sign, &sum))?;
            let terms: Option<_> =
                sum.terms.iter().map(|&(node, times)| Some((variable(node)?, times))).collect();
            if let Some(sum) = terms
                .map(|terms| Linear { terms, constant: sum.constant })
                .filter(|it| !it.terms.is_empty())
            {
                let [above, below] =
                    [sum.clone(), sum.times(-1)?].map(|it| Literal::new(Atom::AtLeastZero(it)));
                choices.push(match goal.calls[place].function {
                    Function::Compare([less, same, _]) if less == same => {
                        vec![below.clone(), below.negated()]
                    }
                    Function::Compare(_) => vec![above.clone(), above.negated()],
                    _ => vec![Literal::new(Atom::Zero(sum)), above.negated(), below.negated()],
                });
            }
            goals.extend(
                self.context(Way::new(0, 0))
                    .step(goal, &Step::Cases(place), budget)?
                    .into_iter()
                    .flatten()
                    .flatten()
                    .filter(|it| it.calls.len() < 60),
            );
        }
        let longer = |all: Vec<Vec<Literal>>, choice: &Vec<Literal>| {
            all.iter()
                .flat_map(|some| {
                    choice.iter().map(|it| [&some[..], std::slice::from_ref(it)].concat())
                })
                .collect()
        };
        Ok(choices.iter().take(tests).fold(vec![Vec::new()], longer))
    }

    /// The facts that fail, and the steps that refute the question if none does.
    fn pass(
        &mut self,
        summaries: &[Summary],
        first: usize,
        budget: &mut Budget,
    ) -> Result<(Vec<Failure>, Option<Vec<Step>>), Limit> {
        for (summary, lemma) in summaries.iter().zip(&mut self.lemmas[first..]) {
            let parts = summary.parts.map(|it| Literal::new(Atom::Equal(summary.call, it)));
            let premises = parts
                .into_iter()
                .chain(summary.guards.iter().chain(&summary.needs).cloned())
                .collect();
            // The first conclusion brings in the call.
            let conclusions = Some(Literal::new(Atom::Equal(summary.call, summary.call)))
                .into_iter()
                .filter(|_| !summary.gives.is_empty())
                .chain(summary.gives.clone())
                .collect();
            (lemma.statement, lemma.measure) =
                (Statement { premises, conclusions }, Measure::Call(summary.call));
        }
        let mut pass = Pass {
            summaries,
            first,
            own: None,
            way: Way::new(0, 0),
            failed: Vec::new(),
            is_open: false,
        };
        let mut steps = Vec::new();
        let Some(goals) = self.goals(&mut steps, budget)? else { return Ok((Vec::new(), None)) };
        for goal in goals {
            self.walk(goal, (Vec::new(), 0), &mut pass, &mut steps, budget)?;
        }
        let is_refuted = !pass.is_open;
        for (nth, summary) in summaries.iter().enumerate().filter(|it| !it.1.gives.is_empty()) {
            let place = |is_before: fn(&(bool, usize), &(bool, usize)) -> bool| {
                first + summaries.partition_point(|it| is_before(&it.rank, &summary.rank))
            };
            (pass.own, pass.way.unproved, pass.is_open) =
                (Some(nth), (place(PartialOrd::lt), place(PartialOrd::le)), false);
            let (mut own, goal) =
                (Vec::new(), self.program.open(&self.lemmas[first + nth], budget)?);
            pass.is_open = goal.is_none();
            goal.flatten().map_or(Ok(()), |goal| {
                self.walk(goal, (Vec::new(), 0), &mut pass, &mut own, budget)
            })?;
            pass.failed
                .extend(summary.gives.iter().filter(|_| pass.is_open).map(|it| (nth, it.clone())));
            self.lemmas[first + nth].steps = own;
        }
        Ok((pass.failed, is_refuted.then_some(steps)))
    }

    /// Follows each path through a goal, on which the calls of entries are known by their summaries alone.
    /// `used` has the calls and summaries that were met on the way here.
    fn walk(
        &mut self,
        goal: Goal,
        (mut used, length): (Vec<(usize, usize)>, usize),
        pass: &mut Pass,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some((step, summary)) =
            self.next_step(&goal, &mut used, pass).filter(|_| length < LONGEST_PATH)
        else {
            return self.conclude(goal, pass, steps, budget);
        };
        let Some(mut cases) = self.context(pass.way).step(goal.clone(), &step, budget)? else {
            return self.walk(goal, (used, length + 1), pass, steps, budget);
        };
        steps.push(step);
        let last = cases.len().saturating_sub(1);
        for (nth, case) in cases.drain(..).enumerate().filter_map(|(nth, it)| Some((nth, it?))) {
            let need = summary.filter(|_| nth < last).and_then(|it| {
                let Summary { parts, guards, needs, .. } = &pass.summaries[it];
                Some((it, needs[nth.checked_sub(guards.len() + parts.iter().len())?].clone()))
            });
            match need {
                Some(need) if !self.follows(case.clone(), &need.1, pass, steps, budget)? => {
                    pass.failed.push(need)
                }
                Some(_) => {}
                None => self.walk(case, (used.clone(), length + 1), pass, steps, budget)?,
            }
        }
        Ok(())
    }

    fn next_step(
        &self,
        goal: &Goal,
        used: &mut Vec<(usize, usize)>,
        pass: &Pass,
    ) -> Option<(Step, Option<usize>)> {
        let entry = |place: usize| match goal.calls[place].function {
            Function::Defined(symbol)
                if goal.calls[place].rank != Rank::Measure && self.is_entry(symbol) =>
            {
                Some(symbol)
            }
            _ => None,
        };
        for (place, call) in goal.calls.iter().enumerate().filter(|it| !it.1.is_twin) {
            // A call within an entry is left to the summary of that, unless the entry is only a measure.
            let outer = goal.callers(call.caller).filter(|&it| entry(it).is_some()).last();
            let is_measure = |it: usize| entry(it).is_some_and(|it| !self.is_no_measure(it, pass));
            if outer.is_some_and(|it| !is_measure(it) || entry(place).is_none()) {
                continue;
            }
            let Some(symbol) = entry(place) else {
                if call.is_open
                    && !used.contains(&(place, usize::MAX))
                    && (Self::is_needed(goal, place)
                        || matches!(call.function, Function::Defined(_)))
                {
                    used.push((place, usize::MAX));
                    return Some((Step::Cases(place), None));
                }
                continue;
            };
            for (nth, summary) in pass.summaries.iter().enumerate() {
                let parts = match goal.cell(call.result) {
                    _ if summary.parts.is_some() && !goal.is_value(call.result, &self.program) => {
                        continue;
                    }
                    _ if summary
                        .parts
                        .is_some_and(|it| self.program.terms.symbol(it).is_none()) =>
                    {
                        std::slice::from_ref(&call.result)
                    }
                    Cell::Built(_, args) if summary.parts.is_some() => &args[..],
                    _ if summary.parts.is_some() => continue,
                    _ => &[],
                };
                let is_allowed =
                    pass.own.is_none_or(|own| summary.rank <= pass.summaries[own].rank);
                if self.program.terms.symbol(summary.call) == Some(symbol)
                    && !summary.gives.is_empty()
                    && is_allowed
                    && !used.contains(&(place, nth))
                {
                    used.push((place, nth));
                    return Some((
                        Step::Use(
                            pass.first + nth,
                            call.args.iter().chain(parts).map(|it| it.index()).collect(),
                        ),
                        Some(nth),
                    ));
                }
            }
        }
        None
    }

    fn is_in_measure(&self, call: &Call, goal: &Goal, pass: &Pass) -> bool {
        goal.callers(call.caller).any(|it| matches!(goal.calls[it].function, Function::Defined(symbol) if !self.is_no_measure(symbol, pass)))
    }

    fn is_no_measure(&self, symbol: SymbolId, pass: &Pass) -> bool {
        pass.summaries
            .iter()
            .find(|it| self.program.terms.symbol(it.call) == Some(symbol))
            .is_none_or(|it| it.rank.0)
    }

    /// Refutes the goal in which a fact fails. Only a fact about data is worth further cases.
    fn follows(
        &mut self,
        goal: Goal,
        fact: &Literal,
        pass: &Pass,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let is_measured = |it: TermId| {
            self.program.terms.args(it).len() == 1
                && self
                    .program
                    .terms
                    .symbol(it)
                    .is_some_and(|it| !self.is_no_measure(it, pass) || !self.is_entry(it))
        };
        let way = match fact.atom {
            Atom::Equal(it, _) if is_measured(it) => {
                Way { splits: 2, conditions: MEASURE_CONDITIONS, ..pass.way }
            }
            Atom::In(..) => Way { splits: 2, conditions: 8, ..pass.way },
            // A height has a `max` in it.
            _ if fact.parts().into_iter().any(is_measured)
                || matches!(fact.atom, Atom::Returns(_))
                    && goal
                        .calls
                        .iter()
                        .any(|it| it.is_open && self.is_in_measure(it, &goal, pass)) =>
            {
                Way { conditions: MEASURE_CONDITIONS, ..pass.way }
            }
            _ => return Ok(false),
        };
        let before = steps.len();
        let follows = budget.attempt(FACT_TICKS, |budget| self.refute(goal, way, steps, budget))?
            == Some(true);
        steps.truncate(if follows { usize::MAX } else { before });
        Ok(follows)
    }

    fn conclude(
        &mut self,
        goal: Goal,
        pass: &mut Pass,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some(own) = pass.own else {
            pass.is_open = pass.is_open
                || budget.attempt(FACT_TICKS / 26, |budget| {
                    self.refute(goal, Way { conditions: 6, ..pass.way }, steps, budget)
                })? != Some(true);
            return Ok(());
        };
        let Some(cases) = self.context(pass.way).step(goal, &Step::Conclude, budget)? else {
            pass.is_open = true;
            return Ok(());
        };
        steps.push(Step::Conclude);
        for (case, fact) in cases.into_iter().skip(1).zip(&pass.summaries[own].gives) {
            if let Some(case) =
                case.filter(|_| !pass.failed.iter().any(|it| it.0 == own && it.1 == *fact))
                && !self.follows(case, fact, pass, steps, budget)?
            {
                pass.failed.push((own, fact.clone()));
            }
        }
        Ok(())
    }
}
