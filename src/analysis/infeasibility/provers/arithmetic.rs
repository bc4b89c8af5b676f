//! Chooses a function on the natural numbers for each symbol, by backtracking.
//!
//! A rule, or the query, is tested as soon as all its symbols have a function: on a few numbers
//! first, and then exactly. When no function suits a symbol, the search jumps back to the last
//! symbol that had a part in one of those failures (Prosser's conflict-directed backjumping).

use std::collections::{BTreeMap, BTreeSet};

use super::portfolio::{Attempt, Method};
use super::reduction::{parts, weighed};
use super::templates::templates;
use crate::analysis::check::refutation::Argument;
use crate::analysis::check::refutation::arithmetic::{Function, Interpretation, Trend};
use crate::analysis::check::refutation::system::{Condition, Symbol, System, Term, width};
use crate::id::Id;
use crate::{Budget, Limit};

/// The bound on factors and constants goes up to this.
const LARGEST_FACTOR: i8 = 2;
/// How many assignments a claim is tested on.
const SAMPLES: usize = 48;
/// A symbol with more arguments has too many functions to choose from.
const LARGEST_ARITY: usize = 12;

/// That some conditions imply a step, or for the query, that they do not hold.
struct Claim {
    conditions: Vec<Condition>,
    step: Option<[Term; 2]>,
    /// The levels of its symbols.
    levels: BTreeSet<usize>,
    /// Those that last refuted it come first.
    samples: Vec<Vec<i64>>,
}

/// The choice for one symbol.
struct Level {
    symbol: Symbol,
    candidates: Vec<Function>,
    /// Those of which this is the last symbol.
    claims: Vec<Claim>,
    tried: usize,
    /// The levels that had a part in the failure of the candidates tried.
    culprits: BTreeSet<usize>,
}

struct Arithmetic {
    interpretation: Interpretation,
    largest: i8,
    /// Empty until the search at this bound begins.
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
        for trend in [Trend::Keeps, Trend::NeverRaises, Trend::NeverLowers] {
            let functions = vec![Function::default(); reduction.system.origins.len()];
            let interpretation = Interpretation { trend, functions };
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
    /// Puts the symbols in order: next come those of the claim that lacks the fewest. There are no
    /// levels for a query without symbols, which holds where all variables are 0.
    fn lay_out(&self, system: &System, budget: &mut Budget) -> Result<Option<Vec<Level>>, Limit> {
        let steps = system.rules.iter().map(|it| (&it.conditions, Some([&it.left, &it.right])));
        let mut open = Vec::from_iter([(&system.query, None)].into_iter().chain(steps).map(|it| {
            let sides = || it.0.iter().flat_map(Condition::sides).chain(it.1.into_iter().flatten());
            (it, BTreeSet::from_iter(sides().flat_map(Term::symbols)), width(sides()))
        }));
        let arities = BTreeMap::from_iter(system.signature());
        let (mut levels, mut places) = (Vec::new(), BTreeMap::new());
        while let Some(next) = (0..open.len())
            .min_by_key(|&at| open[at].1.iter().filter(|&it| !places.contains_key(it)).count())
        {
            budget.spend(open.len() + SAMPLES)?;
            let ((conditions, step), symbols, variables) = open.remove(next);
            for &symbol in &symbols {
                places.entry(symbol).or_insert_with(|| {
                    let candidates =
                        templates(arities[&symbol], self.interpretation.trend, self.largest);
                    let (claims, culprits) = (Vec::new(), BTreeSet::new());
                    levels.push(Level { symbol, candidates, claims, tried: 0, culprits });
                    levels.len() - 1
                });
            }
            let own = BTreeSet::from_iter(symbols.iter().map(|symbol| places[symbol]));
            let Some(&last) = own.last() else { return Ok(None) };
            let (conditions, step) = (conditions.clone(), step.map(|sides| sides.map(Term::clone)));
            let claim = Claim { conditions, step, levels: own, samples: samples(variables) };
            levels[last].claims.push(claim);
        }
        Ok(Some(levels))
    }

    /// Whether there is a choice for all levels. After a limit, it goes on from where it was.
    fn search(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        while let Some(level) = self.levels.get_mut(self.depth) {
            budget.tick()?;
            if let Some(candidate) = level.candidates.get(level.tried) {
                self.interpretation.functions[level.symbol.index()].clone_from(candidate);
                match failure(&mut level.claims, &self.interpretation, budget)? {
                    Some(claim) => level.culprits.extend(claim.levels.range(..self.depth)),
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

/// A claim that does not hold.
fn failure<'c>(
    claims: &'c mut [Claim],
    interpretation: &Interpretation,
    budget: &mut Budget,
) -> Result<Option<&'c Claim>, Limit> {
    for at in 0..claims.len() {
        let claim = &claims[at];
        let refuting = claim.samples.iter().position(|it| claim.fails_at(it, interpretation));
        budget.spend(refuting.unwrap_or(claim.samples.len()) * (1 + claim.conditions.len()) / 4)?;
        if let Some(sample) = refuting {
            claims[at].samples[..=sample].rotate_right(1);
            return Ok(Some(&claims[at]));
        }
    }
    for claim in claims {
        let step = claim.step.as_ref().map(<[Term; 2]>::each_ref);
        if !interpretation.entails(&claim.conditions, step, budget)? {
            return Ok(Some(claim));
        }
    }
    Ok(None)
}

impl Claim {
    fn fails_at(
        &self,
        sample: &[i64],
        Interpretation { trend, functions }: &Interpretation,
    ) -> bool {
        let holds = |sides: [&Term; 2]| {
            let [left, right] = sides.map(|side| value(side, sample, functions));
            match trend {
                Trend::Keeps => left == right,
                Trend::NeverRaises => left >= right,
                Trend::NeverLowers => left <= right,
            }
        };
        let may_hold =
            |it: &Condition| it.is_conversion && *trend != Trend::Keeps || holds(it.sides());
        self.step.as_ref().is_none_or(|step| !holds(step.each_ref()))
            && self.conditions.iter().all(may_hold)
    }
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
