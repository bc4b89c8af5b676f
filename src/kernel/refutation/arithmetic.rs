//! An interpretation in the natural numbers, by functions that are linear in pieces.
//!
//! The argument is that of a finite model, with ≥, ≤ or = as the order. If `s` adds one and `-`
//! subtracts down to 0, the usual rules keep the value of a term, so `-(x,x)` never reaches `s(x)`.
//!
//! Each claim is split by the pieces of its functions, and each case that would break it must be a
//! contradiction between linear inequalities.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::claims::{Claim, claims, tail_recursive};
use super::inequalities::{Form, contradict, sum};
use super::system::{Condition, Symbol, System, Term, Variable, width};
use crate::id::Id;
use crate::{Budget, Limit};

/// A claim with more cases is not accepted.
const MOST_CASES: usize = 1_000;

/// What a step does to the value of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Trend {
    Keeps,
    NeverRaises,
    NeverLowers,
}

/// A constant, and then the factor of each argument.
pub(crate) type Linear = Vec<i8>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Function {
    /// A guard and a value. The first piece whose guard is at least 0 counts.
    pub pieces: Vec<(Linear, Linear)>,
    pub otherwise: Linear,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Interpretation {
    pub trend: Trend,
    /// Whether the tail-recursive symbols are left to their rules.
    pub has_recursion: bool,
    /// The function of each symbol, by its number. Those of symbols left to their rules are unused.
    pub functions: Vec<Function>,
}

/// What is known in one case of a claim, and the values of the terms that were last evaluated.
#[derive(Clone, Default)]
struct Case {
    facts: Vec<Form>,
    values: Vec<Form>,
}

/// The cases in which a claim may still fail.
struct Doubts<'a> {
    functions: &'a [Function],
    /// The length of each form: one for the constant, and one for each variable.
    length: usize,
    cases: Vec<Case>,
    /// Whether a case was lost, to an overflow or among too many.
    is_partial: bool,
    budget: &'a mut Budget,
}

impl Interpretation {
    pub(super) fn refutes(&self, system: &System, budget: &mut Budget) -> Result<bool, Limit> {
        let (recursive, mut holds) = (self.recursive(system, budget)?, true);
        for (symbol, arity) in system.signature() {
            holds = holds && (recursive.contains(&symbol) || self.admits(symbol, arity, budget)?);
        }
        for claim in claims(system, &recursive, budget)? {
            holds = holds && self.satisfies(&claim, budget)?;
        }
        Ok(holds)
    }

    /// The symbols that have no function here.
    pub(crate) fn recursive(
        &self,
        system: &System,
        budget: &mut Budget,
    ) -> Result<BTreeSet<Symbol>, Limit> {
        match self.has_recursion && self.trend == Trend::Keeps {
            true => tail_recursive(system, budget),
            false => Ok(BTreeSet::new()),
        }
    }

    /// Whether a symbol has a function into the natural numbers that preserves the order.
    fn admits(&self, symbol: Symbol, arity: usize, budget: &mut Budget) -> Result<bool, Limit> {
        let Some(Function { pieces, otherwise }) = self.functions.get(symbol.index()) else {
            return Ok(false);
        };
        let linears = pieces.iter().flat_map(|(guard, value)| [guard, value]);
        if linears.chain([otherwise]).any(|linear| linear.len() != arity + 1) {
            return Ok(false);
        }
        let variable = |place| Term::Variable(Variable::new(place));
        let call = |changed| {
            let args = (0..arity).map(|at| variable(if Some(at) == changed { arity } else { at }));
            Term::Apply(symbol, args.collect())
        };
        let mut doubts = self.doubts(arity, budget);
        doubts.evaluate(&call(None))?;
        doubts.suppose(&[&[&[-1, -1]]])?;
        let mut holds = doubts.are_settled();
        for place in 0..arity {
            let (left, right) = (variable(place), variable(arity));
            let conditions = vec![Condition { left, right, is_conversion: false }];
            let claim = Claim { conditions, step: Some([None, Some(place)].map(call)) };
            holds = holds && self.satisfies(&claim, budget)?;
        }
        Ok(holds)
    }

    /// Whether the claim surely holds. Each of its symbols must have a function of its arity.
    pub(crate) fn satisfies(&self, claim: &Claim, budget: &mut Budget) -> Result<bool, Limit> {
        const AT_LEAST: &[i8] = &[0, 1, -1];
        const AT_MOST: &[i8] = &[0, -1, 1];
        const ABOVE: &[i8] = &[-1, 1, -1];
        const BELOW: &[i8] = &[-1, -1, 1];
        let (holds, fails): (&[&[i8]], &[&[&[i8]]]) = match self.trend {
            Trend::Keeps => (&[AT_LEAST, AT_MOST], &[&[ABOVE], &[BELOW]]),
            Trend::NeverRaises => (&[AT_LEAST], &[&[BELOW]]),
            Trend::NeverLowers => (&[AT_MOST], &[&[ABOVE]]),
        };
        let (conditions, conclusion) =
            (&claim.conditions, claim.step.as_ref().map(|it| it.each_ref()));
        let mut doubts = self.doubts(width(claim.sides()), budget);
        let premises =
            conditions.iter().filter(|it| self.trend == Trend::Keeps || !it.is_conversion);
        let holds = [holds];
        let premises = premises.map(|condition| (condition.sides(), &holds[..]));
        for (sides, alternatives) in premises.chain(conclusion.map(|sides| (sides, fails))) {
            sides.into_iter().try_for_each(|side| doubts.evaluate(side))?;
            doubts.suppose(alternatives)?;
        }
        Ok(doubts.are_settled())
    }

    fn doubts<'a>(&'a self, variables: usize, budget: &'a mut Budget) -> Doubts<'a> {
        let (functions, cases) = (&self.functions[..], vec![Case::default()]);
        Doubts { functions, length: variables + 1, cases, is_partial: false, budget }
    }
}

impl Doubts<'_> {
    fn are_settled(&self) -> bool {
        self.cases.is_empty() && !self.is_partial
    }

    /// Adds the value of a term to each case.
    fn evaluate(&mut self, term: &Term) -> Result<(), Limit> {
        let (function, arity) = match term {
            Term::Apply(symbol, args) => (&self.functions[symbol.index()], args.len()),
            Term::Variable(variable) => {
                let form = (0..self.length).map(|place| i64::from(place == variable.index() + 1));
                self.cases.iter_mut().for_each(|case| case.values.push(form.clone().collect()));
                return self.budget.spend(self.cases.len());
            }
        };
        term.args().iter().try_for_each(|arg| self.evaluate(arg))?;
        for mut case in std::mem::take(&mut self.cases) {
            let args = case.values.split_off(case.values.len() - arity);
            for (guard, value) in &function.pieces {
                let (guard, mut inside) = (self.apply(guard, &args), case.clone());
                let negation = sum(-1, self.length, [(-1, &guard)]);
                case.facts.push(self.or_partial(negation));
                inside.facts.push(guard);
                inside.values.push(self.apply(value, &args));
                self.keep(inside)?;
            }
            case.values.push(self.apply(&function.otherwise, &args));
            match function.pieces.is_empty() {
                true => self.cases.push(case),
                false => self.keep(case)?,
            }
        }
        self.budget.spend(self.cases.len())
    }

    /// Takes the values from each case, and splits it. An alternative is some inequalities on them.
    fn suppose(&mut self, alternatives: &[&[&[i8]]]) -> Result<(), Limit> {
        for Case { facts, values } in std::mem::take(&mut self.cases) {
            for inequalities in alternatives {
                let mut facts = facts.clone();
                facts.extend(inequalities.iter().map(|linear| self.apply(linear, &values)));
                self.keep(Case { facts, values: Vec::new() })?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, case: Case) -> Result<(), Limit> {
        self.is_partial |= self.cases.len() >= MOST_CASES;
        if !self.is_partial && !contradict(&case.facts, self.budget)? {
            self.cases.push(case);
        }
        Ok(())
    }

    fn apply(&mut self, linear: &[i8], args: &[Form]) -> Form {
        let factors = linear[1..].iter().map(|&factor| factor.into());
        self.or_partial(sum(linear[0].into(), self.length, factors.zip(args)))
    }

    fn or_partial(&mut self, form: Option<Form>) -> Form {
        self.is_partial |= form.is_none();
        form.unwrap_or_else(|| vec![0; self.length])
    }
}
