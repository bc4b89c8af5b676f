//! Finding small sets of equations under which completion ends, and keeps a question out.
//!
//! The candidates are the contracting equations that fold the terms which grow, alone and then
//! together, and the classes that a search has learnt, written as equations. Each is only a guess
//! until it has been tried.

mod shapes;
mod table;
mod trials;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::shapes::{Shapes, cost};
pub(crate) use self::trials::Suggestion;
use self::trials::{Trial, Trials};
use super::decide::{Decision, Proofs};
use super::solve::{Given, Method};
use super::sorts::Sorts;
use super::task::Task;
use crate::analysis::problem::Problem;
use crate::completion::{Abstraction, Completion, StateKind, Values};
use crate::kernel::{Question, Verified};
use crate::term::{Approximation, Derivation, Equation, Signature, Terms, VariableId};
use crate::{Budget, Limit};

/// The effort for a trial of a small problem, which is a few milliseconds.
const TRIAL_TICKS: u64 = 25_000;
/// The effort to learn classes: some seconds, of which most questions need a hundredth.
const LEARNING_TICKS: u64 = 25_000_000;
/// The effort for each other way to find equations.
const STAGE_TICKS: u64 = 6_000_000;
/// Contracting equations come from the terms of so many states, up to this size.
const SAMPLES: usize = 200;
const LARGEST_SAMPLE: usize = 9;
const MOST_CANDIDATES: usize = 100;

/// What `suggest` has found.
#[derive(Default)]
pub(crate) struct Advice {
    /// The best first.
    pub suggestions: Vec<Suggestion>,
    /// A derivation into the question, which then no equations can keep out.
    pub derivation: Option<Verified<Derivation>>,
}

struct Search<'a> {
    trials: Trials<'a>,
    shapes: Shapes<'a>,
    signature: &'a Signature,
    /// The user's settings, and the same with the other kind of values.
    own: [Given; 2],
    /// The effort for a trial of this problem.
    ticks: u64,
    derivation: Option<Verified<Derivation>>,
}

impl Problem {
    /// Equations over these variables that end completion within so many steps. A limit leaves what
    /// was found before it.
    pub(crate) fn suggest(
        &self,
        question: Option<&Question>,
        (own, steps): (Given, usize),
        (signature, variables): (&Signature, &[VariableId]),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Advice {
        let other = if own.values == Values::Split { Values::Shared } else { Values::Split };
        let mut search = Search {
            trials: Trials { problem: self, question, steps, values: own.values, best: Vec::new() },
            shapes: Shapes {
                sorts: Sorts::infer(signature, terms, self.trs(), &self.start),
                variables,
            },
            signature,
            own: [own.clone(), Given { values: other, ..own }],
            ticks: TRIAL_TICKS + 64 * (self.start.size() + self.trs().rules().len()) as u64,
            derivation: None,
        };
        _ = search.run(terms, budget);
        let Search { trials, derivation, .. } = search;
        Advice {
            suggestions: if derivation.is_some() { Vec::new() } else { trials.best },
            derivation,
        }
    }
}

impl Search<'_> {
    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        // The sets that further equations are added to.
        let mut bases = Vec::new();
        let bare = self.own.clone().map(|own| Given { equations: Vec::new(), ..own });
        for given in bare
            .into_iter()
            .chain(self.own.clone().into_iter().filter(|it| !it.equations.is_empty()))
        {
            if self.trials.run(given.clone(), 8 * self.ticks, terms, budget)? == Trial::Harmless {
                bases.push(given);
            }
            if self.trials.fewest() == Some(0) {
                return Ok(());
            }
        }
        let learnt = self.learn(terms, budget)?;
        if self.derivation.is_some() {
            return Ok(());
        }
        if let Some(completion) = learnt {
            self.write_classes(&completion, terms, budget)?;
        }
        let candidates = budget
            .attempt(STAGE_TICKS, |budget| self.candidates(terms, budget))?
            .unwrap_or_default();
        let mut harmless = vec![Vec::new(); bases.len()];
        budget.attempt(STAGE_TICKS, |budget| {
            self.try_each(&candidates, &bases, &mut harmless, terms, budget)
        })?;
        for (base, harmless) in bases.into_iter().zip(harmless) {
            budget
                .attempt(STAGE_TICKS / 2, |budget| self.combine(base, &harmless, terms, budget))?;
        }
        if self.trials.best.is_empty() {
            let (problem, method) = (self.trials.problem, Method::Outlines { depth: 0 });
            let coarse = budget.attempt(STAGE_TICKS, |budget| {
                problem.fixpoint(method, None, self.signature, terms, budget)
            })?;
            coarse.map_or(Ok(()), |completion| self.write_classes(&completion, terms, budget))?;
        }
        Ok(())
    }

    /// A completion by classes that avoids the question, unless a derivation is found instead.
    fn learn(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Completion>, Limit> {
        let Trials { problem, question: Some(question), .. } = self.trials else { return Ok(None) };
        let task = Task { problem, question, signature: self.signature, given: None };
        Ok(
            match budget.attempt(LEARNING_TICKS, |budget| {
                Ok(task.decision(Proofs::Classes, terms, budget).0)
            })? {
                Some(Decision::Unreachable(proved)) => proved.solution.map(|it| it.completion),
                Some(Decision::Reachable(derivation)) => {
                    self.derivation = Some(derivation);
                    None
                }
                Some(Decision::Unknown { .. }) | None => None,
            },
        )
    }

    /// Tries the classes of a completion as equations, and then fewer of those.
    fn write_classes(
        &mut self,
        completion: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Abstraction::Classes { table, .. } = completion.abstraction() else { return Ok(()) };
        let written = budget.attempt(2 * STAGE_TICKS, |budget| {
            table::equations(table, &mut self.shapes, terms, budget)
        })?;
        let Some(equations) = written else { return Ok(()) };
        let given = Given {
            values: Values::Split,
            equations: equations.into_iter().map(Into::into).collect(),
        };
        if let Trial::Good(spent) = self.trials.run(given.clone(), STAGE_TICKS, terms, budget)? {
            budget.attempt(STAGE_TICKS, |budget| self.trials.prune(given, spent, terms, budget))?;
        }
        Ok(())
    }

    /// The contracting equations for the terms that completion builds without any, simplest first.
    fn candidates(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Equation>, Limit> {
        let mut samples = IndexSet::<_, FxBuildHasher>::default();
        for values in [Values::Split, Values::Shared] {
            let given = Given { values, equations: Vec::new() };
            let Some(completion) = self.trials.complete(&given, self.ticks, terms, budget)? else {
                continue;
            };
            let product = completion.product();
            let states = Vec::from_iter(
                product.states().filter(|&it| product.kind(it) == StateKind::Value).take(SAMPLES),
            );
            let examples = completion.examples(&states, terms, budget)?;
            samples.extend(states.iter().filter_map(|&state| examples.of(state)));
        }
        samples.sort_by_cached_key(|&sample| terms.size(sample));
        // Terms that grow by much at a time have no small member, and then the smallest must do.
        let (mut found, mut largest) = (IndexSet::<_, FxBuildHasher>::default(), LARGEST_SAMPLE);
        for sample in samples {
            largest = if found.is_empty() { largest.max(terms.size(sample)) } else { largest };
            if terms.size(sample) <= largest {
                found.extend(self.shapes.equations(sample, None, terms, budget)?);
            }
        }
        found.sort_by_cached_key(|it| cost(&[it.left, it.right], terms));
        Ok(found.into_iter().take(MOST_CANDIDATES).collect())
    }

    /// Tries each candidate on each base, and notes those that are harmless there.
    fn try_each(
        &mut self,
        candidates: &[Equation],
        bases: &[Given],
        harmless: &mut [Vec<Equation>],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut good = 0;
        for &equation in candidates {
            for (base, harmless) in bases.iter().zip(&mut *harmless) {
                match self.trials.run(with(base, equation), self.ticks, terms, budget)? {
                    Trial::Good(_) => good += usize::from(base.equations.is_empty()),
                    Trial::Harmless => harmless.push(equation),
                    Trial::Bad => {}
                }
            }
            // The later ones are longer, and would not be offered.
            if good >= 2 * trials::OFFERED {
                break;
            }
        }
        Ok(())
    }

    /// Adds one harmless equation after another, for as long as they are harmless together.
    fn combine(
        &mut self,
        mut given: Given,
        harmless: &[Equation],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for &equation in harmless {
            if self.trials.fewest().is_some_and(|fewest| fewest <= 1) {
                break;
            }
            let mut lefts =
                given.equations.iter().filter_map(|it| it.as_equation()).map(|it| it.left);
            if lefts.any(|left| {
                terms
                    .subterms(equation.left)
                    .iter()
                    .any(|&part| terms.matching(left, part).is_some())
            }) {
                continue;
            }
            let more = with(&given, equation);
            match self.trials.run(more.clone(), 4 * self.ticks, terms, budget)? {
                Trial::Good(spent) => return self.trials.prune(more, spent, terms, budget),
                Trial::Harmless => given = more,
                Trial::Bad => {}
            }
        }
        Ok(())
    }
}

fn with(base: &Given, equation: Equation) -> Given {
    let equations = base.equations.iter().copied().chain([Approximation::from(equation)]);
    Given { values: base.values, equations: equations.collect() }
}
