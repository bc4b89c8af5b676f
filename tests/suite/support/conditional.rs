//! Conditional rewriting by the textbook, to a bounded depth. It shares nothing with the library.
//!
//! Each search gives what it is sure of, and whether that is all. A test may rely on a term that
//! is found, and on the absence of one only if all were found.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use super::plain::{Strategy, Term};
use super::random::all_terms;

/// How deep conditions nest.
const DEPTH: usize = 3;
/// The most terms in one search, and the most positions in one term.
const MOST: usize = 24;
const LARGEST: usize = 14;

pub type Substitution = BTreeMap<Rc<str>, Term>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Oriented,
    Join,
    SemiEquational,
}

#[derive(Clone, Debug)]
pub struct Condition(pub Term, pub Relation, pub Term);

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: Term,
    pub right: Term,
    pub conditions: Vec<Condition>,
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {} {}", self.0, ["->", "<->", "="][self.1 as usize], self.2)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} -> {}", self.left, self.right)?;
        let mut conditions = self.conditions.iter().enumerate();
        conditions
            .try_for_each(|(nth, it)| write!(out, "{} {it}", if nth == 0 { " if" } else { "," }))
    }
}

#[derive(Clone, Debug)]
pub struct Found<T> {
    pub sure: BTreeSet<T>,
    pub is_all: bool,
}

impl<T: Ord> Found<T> {
    fn just(items: impl IntoIterator<Item = T>) -> Self {
        Self { sure: items.into_iter().collect(), is_all: true }
    }

    fn add(&mut self, other: Self) {
        self.sure.extend(other.sure);
        self.is_all &= other.is_all;
    }

    /// Whether it has a member that passes, if that is known.
    pub fn any(&self, passes: impl FnMut(&T) -> bool) -> Option<bool> {
        if self.sure.iter().any(passes) { Some(true) } else { self.is_all.then_some(false) }
    }
}

pub fn matching(pattern: &Term, term: &Term, mut bound: Substitution) -> Option<Substitution> {
    match pattern {
        Term::Variable(name) => {
            (bound.entry(Rc::clone(name)).or_insert_with(|| term.clone()) == term).then_some(bound)
        }
        Term::Apply(name, args) if **name == *term.root() => {
            args.iter().zip(term.args()).try_fold(bound, |bound, (p, t)| matching(p, t, bound))
        }
        Term::Apply(..) => None,
    }
}

pub fn instance(term: &Term, values: &Substitution) -> Term {
    match term {
        Term::Variable(name) => values.get(name).unwrap_or(term).clone(),
        Term::Apply(name, args) => {
            Term::apply(name, args.iter().map(|t| instance(t, values)).collect())
        }
    }
}

/// A subterm, with a function that puts another in its place.
type Place<'a> = (Term, Box<dyn Fn(Term) -> Term + 'a>);

fn places(term: &Term) -> Vec<Place<'_>> {
    let mut all: Vec<Place> = vec![(term.clone(), Box::new(|new| new))];
    for (at, arg) in term.args().iter().enumerate() {
        for (part, put) in places(arg) {
            all.push((part, Box::new(move |new| with_argument(term, at, put(new)))));
        }
    }
    all
}

fn with_argument(term: &Term, at: usize, arg: Term) -> Term {
    let mut args = term.args().to_vec();
    args[at] = arg;
    Term::apply(term.root(), args)
}

const MOST_KNOWN: usize = 30_000;

pub struct Oracle {
    rules: Rc<[Rule]>,
    pub strategy: Strategy,
    /// By symbol, the frozen arguments, and those whose turn comes first. They count from zero.
    pub frozen: BTreeMap<&'static str, Vec<usize>>,
    pub orders: BTreeMap<&'static str, Vec<usize>>,
    /// What a free variable is tried with.
    guesses: Vec<Term>,
    known: BTreeMap<(usize, Term), Found<Term>>,
}

impl Oracle {
    pub fn new(rules: &[Rule], symbols: &[(&str, usize)], strategy: Strategy) -> Self {
        let guesses = all_terms(symbols, 2).into_iter().take(5).collect();
        let (frozen, orders, known) = Default::default();
        Self { rules: rules.into(), strategy, frozen, orders, guesses, known }
    }

    pub fn successors(&mut self, term: &Term) -> Found<Term> {
        self.steps(term, DEPTH)
    }

    pub fn is_normal(&mut self, term: &Term) -> Option<bool> {
        self.successors(term).any(|_| true).map(|rewrites| !rewrites)
    }

    pub fn reached(&mut self, starts: &[Term]) -> Found<Term> {
        let mut all = Found::just([]);
        starts.iter().for_each(|start| all.add(self.closure(start, false, DEPTH)));
        all
    }

    /// The substitutions under which all the conditions hold.
    pub fn solutions(&mut self, conditions: &[Condition]) -> Found<Substitution> {
        self.solve(conditions, Substitution::new(), DEPTH)
    }

    fn steps(&mut self, term: &Term, depth: usize) -> Found<Term> {
        if let Some(known) = self.known.get(&(depth, term.clone())) {
            return known.clone();
        }
        // Nested conversions can take it through millions of terms.
        if self.known.len() > MOST_KNOWN {
            return Found { sure: BTreeSet::new(), is_all: false };
        }
        let mut turns = Vec::from_iter(0..term.args().len());
        if self.strategy == Strategy::Rightmost {
            turns.reverse();
        }
        let own = self.orders.get(term.root()).cloned().unwrap_or_default();
        turns.sort_by_key(|at| own.iter().position(|it| it == at).unwrap_or(usize::MAX));
        turns.retain(|at| !self.frozen.get(term.root()).is_some_and(|it| it.contains(at)));
        let inside = Vec::from_iter(turns.iter().map(|&at| self.steps(&term.args()[at], depth)));
        let above = Vec::from_iter(
            (self.strategy == Strategy::Outermost).then(|| self.at_root(term, depth)),
        );
        // A step is taken if those that go first have none, is not if one has, and else may be.
        let mut next = Found::just([]);
        let mut after = |first: &[Found<Term>], steps: &mut dyn FnMut() -> Found<Term>| {
            if first.iter().all(|arg| arg.sure.is_empty()) {
                match first.iter().all(|arg| arg.is_all) {
                    true => next.add(steps()),
                    false => next.is_all = false,
                }
            }
        };
        for (nth, (arg, &at)) in inside.iter().zip(&turns).enumerate() {
            let first = match self.strategy {
                Strategy::Leftmost | Strategy::Rightmost => &inside[..nth],
                Strategy::Innermost | Strategy::Standard | Strategy::Outermost => &above,
            };
            let sure = || arg.sure.iter().map(|new| with_argument(term, at, new.clone())).collect();
            after(first, &mut || Found { sure: sure(), is_all: arg.is_all });
        }
        let is_eager = matches!(self.strategy, Strategy::Standard | Strategy::Outermost);
        let first = if is_eager { &[] } else { &inside[..] };
        after(first, &mut || self.at_root(term, depth));
        self.known.insert((depth, term.clone()), next.clone());
        next
    }

    fn at_root(&mut self, term: &Term, depth: usize) -> Found<Term> {
        let mut next = Found::just([]);
        for rule in Rc::clone(&self.rules).iter() {
            let Some(bound) = matching(&rule.left, term, Substitution::new()) else { continue };
            if depth == 0 && !rule.conditions.is_empty() {
                next.is_all = false;
                continue;
            }
            let solved = self.solve(&rule.conditions, bound, depth.saturating_sub(1));
            let Found { sure, is_all } = self.grounding(&rule.right, solved);
            next.add(Found {
                sure: sure.iter().map(|it| instance(&rule.right, it)).collect(),
                is_all,
            });
        }
        next
    }

    /// Guesses a value for each variable of a term that has none.
    fn grounding(&self, term: &Term, mut found: Found<Substitution>) -> Found<Substitution> {
        for (part, _) in places(term) {
            let Term::Variable(name) = part else { continue };
            if found.sure.iter().any(|bound| !bound.contains_key(&name)) {
                let with = |bound: &Substitution, guess: &Term| {
                    bound.clone().into_iter().chain([(Rc::clone(&name), guess.clone())]).collect()
                };
                let guessed =
                    found.sure.iter().flat_map(|it| self.guesses.iter().map(move |g| with(it, g)));
                found = Found { sure: guessed.take(2 * MOST).collect(), is_all: false };
            }
        }
        found
    }

    fn solve(
        &mut self,
        conditions: &[Condition],
        bound: Substitution,
        depth: usize,
    ) -> Found<Substitution> {
        let mut found = Found::just([bound]);
        for Condition(left, relation, right) in conditions {
            found = self.grounding(left, found);
            if *relation != Relation::Oriented {
                found = self.grounding(right, found);
            }
            let mut passed = Found {
                sure: BTreeSet::new(),
                is_all: found.is_all && found.sure.len() <= 2 * MOST,
            };
            for bound in found.sure.into_iter().take(2 * MOST) {
                let both_ways = *relation == Relation::SemiEquational;
                let ours = self.closure(&instance(left, &bound), both_ways, depth);
                passed.is_all &= ours.is_all;
                if *relation == Relation::Oriented {
                    passed.sure.extend(
                        ours.sure.iter().filter_map(|it| matching(right, it, bound.clone())),
                    );
                    continue;
                }
                let theirs = self.closure(&instance(right, &bound), false, depth);
                passed.is_all &= theirs.is_all;
                passed.sure.extend((!ours.sure.is_disjoint(&theirs.sure)).then_some(bound));
            }
            found = passed;
        }
        found
    }

    fn closure(&mut self, start: &Term, both_ways: bool, depth: usize) -> Found<Term> {
        let (mut seen, mut pending) = (Found::just([start.clone()]), vec![start.clone()]);
        while !pending.is_empty() {
            let term = pending.remove(0);
            if seen.sure.len() > MOST || term.is_larger_than(LARGEST) {
                seen.is_all = false;
                continue;
            }
            let mut next = self.steps(&term, depth);
            if both_ways {
                next.add(self.predecessors(&term, depth));
            }
            seen.is_all &= next.is_all;
            pending.extend(next.sure.into_iter().filter(|it| seen.sure.insert(it.clone())));
        }
        seen
    }

    fn predecessors(&mut self, term: &Term, depth: usize) -> Found<Term> {
        let mut earlier = Found::just([]);
        for (part, put) in places(term) {
            for rule in Rc::clone(&self.rules).iter() {
                let matched = Found::just(matching(&rule.right, &part, Substitution::new()));
                let guessed = self.grounding(&rule.left, matched);
                earlier.is_all &= guessed.is_all;
                for candidate in guessed.sure.iter().take(2).map(|it| put(instance(&rule.left, it)))
                {
                    let is_one = self.steps(&candidate, depth).any(|next| next == term);
                    earlier.is_all &= is_one.is_some();
                    earlier.sure.extend((is_one == Some(true)).then_some(candidate));
                }
            }
        }
        earlier
    }

    /// Refutes what it can of a derivation as the shell gives it, up to a term that is cut short. Returns its ends.
    #[track_caller]
    pub fn follow(&mut self, derivation: &serde_json::Value) -> (Term, Term) {
        let whole = super::strings(derivation).into_iter().take_while(|it| !it.ends_with("..."));
        let terms = Vec::from_iter(whole.map(Term::ground));
        for pair in terms.windows(2).filter(|pair| !pair[0].is_larger_than(LARGEST)) {
            let is_step = self.successors(&pair[0]).any(|next| *next == pair[1]);
            assert_ne!(is_step, Some(false), "{} does not rewrite to {}", pair[0], pair[1]);
        }
        (terms[0].clone(), terms[terms.len() - 1].clone())
    }
}
