//! Random problems. Rules may overlap, copy, erase and loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::conditional::{Condition, Relation, Rule, instance};
use super::draws::{Draws, shrink};
use super::plain::{Rules, Term};
use super::{seeds, union};

pub const NARROW: &[(&str, usize)] =
    &[("a", 0), ("b", 0), ("c", 0), ("f", 1), ("g", 1), ("s", 1), ("h", 2), ("k", 2)];
/// Enough constants and arguments that supplementary transitions are factored.
pub const WIDE: &[(&str, usize)] =
    &[("a", 0), ("b", 0), ("c", 0), ("d", 0), ("f", 1), ("s", 1), ("h", 2), ("w", 4), ("v", 4)];
/// So few that conditions often hold.
pub const SMALL: &[(&str, usize)] = &[("a", 0), ("b", 0), ("c", 0), ("f", 1), ("g", 1), ("h", 2)];
const VARIABLES: [&str; 12] = ["X", "Y", "Z", "U", "V", "W", "X1", "Y1", "Z1", "U1", "V1", "W1"];

pub struct Problem {
    pub symbols: &'static [(&'static str, usize)],
    pub rules: Rules,
    pub start: String,
    /// The start terms, or some of them if they are infinitely many.
    pub samples: Vec<Term>,
}

impl Problem {
    pub fn commands(&self) -> Vec<String> {
        let ops: String =
            self.symbols.iter().map(|(name, arity)| format!(" {name}:{arity}")).collect();
        let rules = self.rules.0.iter().map(|(left, right)| format!("rule {left} -> {right}"));
        [format!("ops{ops}"), format!("vars {}", VARIABLES.join(" "))]
            .into_iter()
            .chain(rules)
            .chain([format!("start {}", self.start)])
            .collect()
    }
}

/// Runs a test that draws its own case, once for each seed. A failing case is shrunk, and the
/// last commands that the test prints are those of the smallest.
pub fn for_each_seed(quick: u64, symbols: &'static [(&str, usize)], test: impl Fn(&mut Random)) {
    let attempt = |rng| {
        let mut random = Random { rng, symbols };
        let has_failed = catch_unwind(AssertUnwindSafe(|| test(&mut random))).is_err();
        ((has_failed, random.rng.made.clone()), random.rng.made)
    };
    for seed in seeds(quick) {
        if let ((true, _), draws) = attempt(Draws::with_seed(seed)) {
            let (_, smallest) = shrink(draws, attempt, |&(has_failed, _)| has_failed, usize::MAX);
            test(&mut Random { rng: Draws::imposing(&smallest), symbols });
            panic!("seed {seed} fails, though not every time");
        }
    }
}

pub struct Random {
    pub rng: Draws,
    pub symbols: &'static [(&'static str, usize)],
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { rng: Draws::with_seed(seed), symbols: NARROW }
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// A term with a symbol at its root, in which `leaf` may replace any other subterm.
    fn build(
        &mut self,
        depth: usize,
        leaf: &mut dyn FnMut(&mut Self, usize) -> Option<Term>,
    ) -> Term {
        let fitting: Vec<_> =
            self.symbols.iter().copied().filter(|&(_, arity)| depth > 0 || arity == 0).collect();
        let (name, arity) = self.pick(&fitting);
        Term::apply(
            name,
            (0..arity)
                .map(|_| leaf(self, depth - 1).unwrap_or_else(|| self.build(depth - 1, leaf)))
                .collect(),
        )
    }

    pub fn ground(&mut self, depth: usize) -> Term {
        self.build(depth, &mut |_, _| None)
    }

    pub fn over(&mut self, variables: &[Term], depth: usize) -> Term {
        let mut leaf = |random: &mut Self, depth: usize| {
            (!variables.is_empty() && random.rng.usize(..4 + 2 * depth) < 3)
                .then(|| random.pick(variables))
        };
        leaf(self, 5).unwrap_or_else(|| self.build(depth, &mut leaf))
    }

    fn rule(&mut self, linear: bool) -> (Term, Term) {
        let mut variables: Vec<Term> = Vec::new();
        let left = self.build(2, &mut |random, _| match random.rng.usize(..10) {
            0..3 if !linear && !variables.is_empty() => Some(random.pick(&variables)),
            0..6 if variables.len() < VARIABLES.len() => {
                Some(Term::Variable(VARIABLES[variables.len()].into()))
                    .inspect(|new| variables.push(new.clone()))
            }
            _ => None,
        });
        (left, self.over(&variables, 2))
    }

    pub fn equation(&mut self) -> String {
        const COARSE: [&str; 8] = [
            "s(s(X)) = s(X)",
            "f(X) = X",
            "a = b",
            "h(X,h(Y,Z)) = h(X,Z)",
            "s(X) = X",
            "f(f(X)) = X",
            "h(X,Y) = h(X,Y)",
            "h(X,Y) = Y",
        ];
        let variables = ["X", "Y"].map(|name| Term::Variable(name.into()));
        if self.rng.bool() {
            self.pick(&COARSE).into()
        } else {
            format!("{} = {}", self.over(&variables, 2), self.over(&variables, 1))
        }
    }

    fn rules(&mut self, linear: bool) -> Rules {
        Rules((0..self.rng.usize(2..8)).map(|_| self.rule(linear)).collect())
    }

    /// A condition of any kind. Its right side may bind a new variable, and seldom its left side too.
    pub fn condition(&mut self, variables: &mut Vec<Term>) -> Condition {
        let relations = [Relation::Oriented, Relation::Join, Relation::SemiEquational];
        let relation = relations[self.pick(&[0, 0, 0, 0, 1, 1, 2])];
        self.maybe_extend(variables, 15);
        let left = self.over(variables, 1);
        self.maybe_extend(variables, if relation == Relation::Oriented { 2 } else { 15 });
        let depth = self.rng.usize(..2);
        Condition(left, relation, self.over(&variables[variables.len().saturating_sub(2)..], depth))
    }

    /// Adds a new variable, once in so many times.
    fn maybe_extend(&mut self, variables: &mut Vec<Term>, times: usize) {
        let next = VARIABLES.get(variables.len()).filter(|_| self.rng.usize(..times) == 0);
        variables.extend(next.map(|&name| Term::Variable(name.into())));
    }

    /// Rules of which about half have conditions, and a few have free variables.
    pub fn conditional_rules(&mut self) -> Vec<Rule> {
        let rule = |random: &mut Self| {
            let (mut variables, depth) = (Vec::new(), random.pick(&[1, 1, 2]));
            let left = random.build(depth, &mut |random, _| {
                random.maybe_extend(&mut variables, 1);
                if random.rng.usize(..3) == 0 {
                    variables.pop();
                    return (!variables.is_empty() && random.rng.bool())
                        .then(|| random.pick(&variables));
                }
                variables.last().cloned()
            });
            let count = random.pick(&[0, 0, 0, 1, 1, 2]);
            let conditions = (0..count).map(|_| random.condition(&mut variables)).collect();
            random.maybe_extend(&mut variables, 25);
            Rule { left, right: random.over(&variables, 1), conditions }
        };
        (0..self.rng.usize(2..6)).map(|_| rule(self)).collect()
    }

    /// A small ground term that holds an instance of some left side.
    pub fn redex_in_context(&mut self, rules: &[Rule]) -> Term {
        let values = VARIABLES[..4].iter().map(|&name| (name.into(), self.ground(1))).collect();
        let redex = instance(&self.pick(rules).left, &values);
        if self.rng.bool() { redex } else { self.over(&[redex], 1) }
    }

    /// A problem with finitely many start terms, sometimes written with alternatives inside.
    pub fn finite_problem(&mut self, linear: bool) -> Problem {
        let (rules, mut samples) =
            (self.rules(linear), Vec::from_iter((0..self.rng.usize(1..3)).map(|_| self.ground(3))));
        let mut start = union(&samples);
        if self.rng.usize(..3) == 0 {
            let (others, wrapper) = ([self.ground(1), self.ground(2)], self.pick(&["f", "s"]));
            start = format!("h({wrapper}({start}),{})", union(&others));
            let pair = |first: Term| {
                others.clone().map(|other| {
                    Term::apply("h", vec![Term::apply(wrapper, vec![first.clone()]), other])
                })
            };
            samples = samples.into_iter().flat_map(pair).collect();
        }
        Problem { symbols: self.symbols, rules, start, samples }
    }

    /// A problem whose start terms are the instances of a pattern.
    pub fn infinite_problem(&mut self, linear: bool) -> Problem {
        let (rules, is_any) = (self.rules(linear), self.rng.bool());
        let hole = Term::Variable(if is_any { "_" } else { "s*(a|b)" }.into());
        let pattern = Term::apply(
            "h",
            vec![self.over(std::slice::from_ref(&hole), 2), self.over(&[hole], 1)],
        );
        let samples = (0..6).map(|_| self.filled(&pattern, is_any)).collect();
        Problem { symbols: self.symbols, rules, start: pattern.to_string(), samples }
    }

    fn filled(&mut self, pattern: &Term, is_any: bool) -> Term {
        match pattern {
            Term::Apply(name, args) => {
                Term::apply(name, args.iter().map(|arg| self.filled(arg, is_any)).collect())
            }
            Term::Variable(_) if is_any => self.ground(1),
            Term::Variable(_) => (0..self.rng.usize(..4))
                .fold(Term::apply(self.pick(&["a", "b"]), vec![]), |term, _| {
                    Term::apply("s", vec![term])
                }),
        }
    }

    pub fn problem(&mut self, linear: bool) -> Problem {
        if self.rng.bool() { self.finite_problem(linear) } else { self.infinite_problem(linear) }
    }
}

/// Every term over `symbols` with at most `size` positions.
pub fn all_terms(symbols: &[(&str, usize)], size: usize) -> Vec<Term> {
    fn tuples(by_size: &[Vec<Term>], count: usize, total: usize) -> Vec<Vec<Term>> {
        if count == 0 {
            return Vec::from_iter((total == 0).then(Vec::new));
        }
        let with_first = |size: usize| {
            by_size[size].iter().flat_map(move |first: &Term| {
                tuples(by_size, count - 1, total - size)
                    .into_iter()
                    .map(|rest| [vec![first.clone()], rest].concat())
            })
        };
        (1..=total).flat_map(with_first).collect()
    }
    let mut by_size = vec![Vec::new()];
    for size in 1..=size {
        let terms = symbols.iter().flat_map(|&(name, arity)| {
            tuples(&by_size, arity, size - 1).into_iter().map(|args| Term::apply(name, args))
        });
        by_size.push(terms.collect());
    }
    by_size.concat()
}
