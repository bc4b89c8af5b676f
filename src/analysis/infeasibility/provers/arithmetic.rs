//! Chooses a function on the natural numbers for each symbol, by backtracking.
//!
//! A rule, or the query, is tested as soon as all its symbols have a function: on a few numbers
//! first, and then exactly. When no function suits a symbol, the search jumps back to the last
//! symbol that had a part in one of those failures (Prosser's conflict-directed backjumping).

use std::collections::{BTreeMap, BTreeSet};

use super::portfolio::{Attempt, Method};
use super::reduction::{parts, weighed};
use super::templates::templates;
use crate::id::Id;
use crate::kernel::refutation::Argument;
use crate::kernel::refutation::arithmetic::{Function, Interpretation, Trend};
use crate::kernel::refutation::claims::{Claim, claims, tail_recursive};
use crate::kernel::refutation::system::{Condition, Symbol, System, Term, width};
use crate::{Budget, Limit};

/// The bound on factors and constants goes up to this.
const LARGEST_FACTOR: i8 = 2;
/// How many assignments a claim is tested on.
const SAMPLES: usize = 48;
/// A symbol with more arguments has too many functions to choose from.
const LARGEST_ARITY: usize = 12;

struct Constraint {
    claim: Claim,
    /// The levels of its symbols.
    levels: BTreeSet<usize>,
    /// Values of the variables to test the claim on. Those that last refuted it come first.
    samples: Vec<Vec<i64>>,
}

/// The choice for one symbol.
struct Level {
    symbol: Symbol,
    candidates: Vec<Function>,
    /// The constraints whose last symbol is this one, so that they can be tested here.
    constraints: Vec<Constraint>,
    tried: usize,
    /// The levels that had a part in the failure of the candidates tried.
    culprits: BTreeSet<usize>,
}

struct Arithmetic {
    interpretation: Interpretation,
    largest: i8,
    /// One level for each symbol. There are none until the search at this bound begins.
    levels: Vec<Level>,
    depth: usize,
}

pub(super) fn plan(system: &System, budget: &mut Budget) -> Result<Vec<Attempt>, Limit> {
    let parts = parts(system, budget)?;
    let mut reductions = weighed(&parts, budget)?;
    let whole = parts[0].system.signature().len();
    for (nth, part) in parts.into_iter().enumerate() {
        if nth == 0 || part.system.signature().len() < whole {
            reductions.push(part.pruned(budget)?);
        }
    }
    reductions.retain(|it| it.system.signature().iter().all(|&(_, arity)| arity <= LARGEST_ARITY));
    let mut attempts = Vec::new();
    for reduction in reductions {
        let plain = [Trend::Keeps, Trend::NeverRaises, Trend::NeverLowers].map(|it| (it, false));
        let recurses = !tail_recursive(&reduction.system, budget)?.is_empty();
        for (trend, has_recursion) in
            plain.into_iter().chain(recurses.then_some((Trend::Keeps, true)))
        {
            let functions = vec![Function::default(); reduction.system.origins.len()];
            let interpretation = Interpretation { trend, has_recursion, functions };
            let method = Arithmetic { interpretation, largest: 1, levels: Vec::new(), depth: 0 };
            attempts.push(Attempt::new(reduction.clone(), method, 1));
        }
    }
    Ok(attempts)
}

impl Method for Arithmetic {
    fn advance(
        &mut self,
        system: &System,
        _: u64,
        budget: &mut Budget,
    ) -> Result<Option<Argument>, Limit> {
        while self.largest <= LARGEST_FACTOR {
            if self.levels.is_empty() {
                let Some(levels) = self.lay_out(system, budget)? else { break };
                (self.levels, self.depth) = (levels, 0);
            }
            if self.search(budget)? {
                return Ok(Some(Argument::Arithmetic(self.interpretation.clone())));
            }
            self.largest += 1;
            self.levels.clear();
        }
        Ok(None)
    }
}

impl Arithmetic {
    /// Puts the symbols in order: next come those of the claim that lacks the fewest. Without any
    /// symbol there are no levels, and the query holds where all variables are 0.
    fn lay_out(&self, system: &System, budget: &mut Budget) -> Result<Option<Vec<Level>>, Limit> {
        let claims = claims(system, &self.interpretation.recursive(system, budget)?, budget)?;
        let symbols = |claim: &Claim| BTreeSet::from_iter(claim.sides().flat_map(Term::symbols));
        let (mut lacking, mut order) = (Vec::from_iter(claims.iter().map(symbols)), Vec::new());
        while let Some(next) =
            lacking.iter().filter(|it| !it.is_empty()).min_by_key(|it| it.len()).cloned()
        {
            budget.spend(lacking.len())?;
            lacking.iter_mut().for_each(|symbols| symbols.retain(|it| !next.contains(it)));
            order.extend(next);
        }
        let (arities, mut levels) = (BTreeMap::from_iter(system.signature()), Vec::new());
        for &symbol in &order {
            let candidates = templates(arities[&symbol], self.interpretation.trend, self.largest);
            budget.spend(candidates.len())?;
            let (constraints, culprits) = (Vec::new(), BTreeSet::new());
            levels.push(Level { symbol, candidates, constraints, tried: 0, culprits });
        }
        for claim in claims {
            budget.spend(SAMPLES + order.len())?;
            let (symbols, samples) = (symbols(&claim), samples(width(claim.sides())));
            let own =
                BTreeSet::from_iter((0..order.len()).filter(|&it| symbols.contains(&order[it])));
            let Some(last) = levels.get_mut(own.last().copied().unwrap_or(0)) else {
                return Ok(None);
            };
            last.constraints.push(Constraint { claim, levels: own, samples });
        }
        Ok(Some(levels))
    }

    /// Whether there is a choice for all levels. After a limit, it goes on from where it was.
    fn search(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        while let Some(level) = self.levels.get_mut(self.depth) {
            budget.tick()?;
            if let Some(candidate) = level.candidates.get(level.tried) {
                self.interpretation.functions[level.symbol.index()].clone_from(candidate);
                match failure(&mut level.constraints, &self.interpretation, budget)? {
                    Some(failed) => {
                        level.culprits.extend(level.constraints[failed].levels.range(..self.depth))
                    }
                    None => self.depth += 1,
                }
                level.tried += 1;
                continue;
            }
            let mut culprits = std::mem::take(&mut level.culprits);
            let Some(back) = culprits.pop_last() else { return Ok(false) };
            for level in &mut self.levels[back + 1..=self.depth] {
                level.tried = 0;
                level.culprits.clear();
            }
            self.levels[back].culprits.append(&mut culprits);
            self.depth = back;
        }
        Ok(true)
    }
}

/// Assignments of small numbers, the same at each call.
fn samples(variables: usize) -> Vec<Vec<i64>> {
    let mut random = fastrand::Rng::with_seed(0);
    let sample = |nth: usize| (0..variables).map(|_| random.i64(0..=1 + nth as i64 / 12)).collect();
    indexmap::IndexSet::<_>::from_iter((0..SAMPLES).map(sample)).into_iter().collect()
}

/// The place of a constraint that does not hold.
fn failure(
    constraints: &mut [Constraint],
    interpretation: &Interpretation,
    budget: &mut Budget,
) -> Result<Option<usize>, Limit> {
    for (place, Constraint { claim, samples, .. }) in constraints.iter_mut().enumerate() {
        let refuting = samples.iter().position(|it| fails_at(claim, it, interpretation));
        budget.spend(refuting.unwrap_or(samples.len()) * (1 + claim.conditions.len()) / 4)?;
        if let Some(sample) = refuting {
            samples[..=sample].rotate_right(1);
            return Ok(Some(place));
        }
    }
    for (place, constraint) in constraints.iter().enumerate() {
        if !interpretation.satisfies(&constraint.claim, budget)? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

fn fails_at(claim: &Claim, sample: &[i64], interpretation: &Interpretation) -> bool {
    let Interpretation { trend, functions, .. } = interpretation;
    let holds = |sides: [&Term; 2]| {
        let [left, right] = sides.map(|side| value(side, sample, functions));
        match trend {
            Trend::Keeps => left == right,
            Trend::NeverRaises => left >= right,
            Trend::NeverLowers => left <= right,
        }
    };
    let may_hold = |it: &Condition| it.is_conversion && *trend != Trend::Keeps || holds(it.sides());
    claim.step.as_ref().is_none_or(|step| !holds(step.each_ref()))
        && claim.conditions.iter().all(may_hold)
}

fn value(term: &Term, sample: &[i64], functions: &[Function]) -> i64 {
    let (Function { pieces, otherwise }, args) = match term {
        Term::Variable(variable) => return sample[variable.index()],
        Term::Apply(symbol, args) => (&functions[symbol.index()], args),
    };
    let mut values = [1; LARGEST_ARITY + 1];
    values[1..].iter_mut().zip(args).for_each(|(it, arg)| *it = value(arg, sample, functions));
    let at = |linear: &[i8]| {
        let products = linear.iter().zip(&values).map(|(&by, it)| it.saturating_mul(by.into()));
        products.fold(0, i64::saturating_add)
    };
    at(pieces.iter().find(|(guard, _)| at(guard) >= 0).map_or(otherwise, |(_, value)| value))
}
