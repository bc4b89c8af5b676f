//! Section 3 of the paper, definition by definition, on plain sets and without equations.
//!
//! It shares nothing with the library. It departs from the letter in one place, the second of
//! docs/algorithm.md: the supplementary operations also serve transitions that came later.

use std::collections::{BTreeMap, BTreeSet};

use super::plain::{Rules, Term};

/// A state of A_IRR: the subterms of left sides that a normal form fits, or none for p_red.
type Irr = Option<BTreeSet<Term>>;

/// ⟨q,p⟩
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    q: usize,
    p: Irr,
}

type Substitution = BTreeMap<Term, State>;

/// `symbol(args) -> target`. An ε-transition has no symbol, and one argument.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Transition {
    symbol: Option<String>,
    args: Vec<State>,
    target: State,
}

pub struct Paper<'a> {
    rules: &'a Rules,
    transitions: BTreeSet<Transition>,
    /// The left components that are in use are those below this.
    fresh: usize,
    finals: BTreeSet<usize>,
}

impl<'a> Paper<'a> {
    /// Definition 3.15, from A_0 to a fixpoint, unless that has more than `most` transitions.
    pub fn fixpoint(rules: &'a Rules, starts: &[Term], most: usize) -> Option<Self> {
        let mut paper =
            Self { rules, transitions: BTreeSet::new(), fresh: 0, finals: BTreeSet::new() };
        for start in starts {
            let state = paper.normalise(start, &Substitution::new(), true);
            paper.finals.insert(state.q);
        }
        loop {
            let pairs = paper.critical_pairs();
            if pairs.is_empty() {
                return Some(paper);
            }
            for (right, sigma, target) in pairs {
                paper.complete(right, &sigma, target.q);
                if paper.transitions.len() > most {
                    return None;
                }
            }
        }
    }

    /// Whether some ⟨q_f,p⟩ accepts the term.
    pub fn accepts(&self, term: &Term) -> bool {
        self.states_of(term, &Substitution::new()).iter().any(|it| self.finals.contains(&it.q))
    }

    /// Theorem 2.31: the transition of A_IRR.
    fn irr(&self, symbol: &str, args: &[State]) -> Irr {
        let below: Vec<_> = args.iter().map(|arg| arg.p.as_ref()).collect::<Option<_>>()?;
        let fits = |pattern: &Term| {
            !is_variable(pattern)
                && pattern.root() == symbol
                && pattern
                    .args()
                    .iter()
                    .zip(&below)
                    .all(|(arg, p)| is_variable(arg) || p.contains(arg))
        };
        let lefts = || self.rules.0.iter().map(|(left, _)| left);
        (!lefts().any(fits)).then(|| lefts().flat_map(subterms).filter(fits).collect())
    }

    /// The states to which the configuration tσ leads.
    fn states_of(&self, term: &Term, sigma: &Substitution) -> BTreeSet<State> {
        let mut states = BTreeSet::from_iter(sigma.get(term).cloned());
        let below = Vec::from_iter(term.args().iter().map(|arg| self.states_of(arg, sigma)));
        for it in self.reading(term) {
            if it.args.iter().zip(&below).all(|(arg, states)| states.contains(arg)) {
                states.insert(it.target.clone());
            }
        }
        self.closure(states)
    }

    /// The transitions that read the root of a term.
    fn reading(&self, term: &Term) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |it| it.symbol.as_deref() == Some(term.root()))
    }

    fn closure(&self, mut states: BTreeSet<State>) -> BTreeSet<State> {
        let is_open = |it: &&Transition, states: &BTreeSet<State>| {
            it.symbol.is_none() && states.contains(&it.args[0]) && !states.contains(&it.target)
        };
        while let Some(epsilon) = self.transitions.iter().find(|it| is_open(it, &states)) {
            states.insert(epsilon.target.clone());
        }
        states
    }

    /// Each σ under which the arguments of a linear pattern lead to these states.
    fn matches(&self, pattern: &Term, args: &[State]) -> BTreeSet<Substitution> {
        let mut all = BTreeSet::from([Substitution::new()]);
        for (part, state) in pattern.args().iter().zip(args) {
            let mut own = BTreeSet::new();
            if is_variable(part) {
                own.insert(Substitution::from([(part.clone(), state.clone())]));
            }
            for it in self.reading(part) {
                if self.closure([it.target.clone()].into()).contains(state) {
                    own.extend(self.matches(part, &it.args));
                }
            }
            let join = |old: &Substitution, new: &Substitution| {
                Substitution::from_iter(old.clone().into_iter().chain(new.clone()))
            };
            all = all.iter().flat_map(|old| own.iter().map(move |new| join(old, new))).collect();
        }
        all
    }

    /// Definition 3.3, as the right side, σ and ⟨q,p⟩ of each pair.
    fn critical_pairs(&self) -> Vec<(&'a Term, Substitution, State)> {
        let mut pairs = Vec::new();
        for (left, right) in &self.rules.0 {
            for call in self.reading(left).filter(|it| it.args.iter().all(|arg| arg.p.is_some())) {
                for sigma in self.matches(left, &call.args) {
                    if self.states_of(right, &sigma).iter().all(|it| it.q != call.target.q) {
                        pairs.push((right, sigma, call.target.clone()));
                    }
                }
            }
        }
        pairs
    }

    /// Definition 3.7. The root gets a new state, and below it any transition is reused.
    fn normalise(&mut self, term: &Term, sigma: &Substitution, is_root: bool) -> State {
        if let Some(state) = sigma.get(term) {
            return state.clone();
        }
        let args = Vec::from_iter(term.args().iter().map(|arg| self.normalise(arg, sigma, false)));
        if !is_root && let Some(old) = self.reading(term).find(|it| it.args == args) {
            return old.target.clone();
        }
        self.fresh += 1;
        self.add(Some(term.root().into()), args, self.fresh)
    }

    /// Adds a transition into ⟨q,p⟩, with the p that keeps the automaton consistent with A_IRR.
    fn add(&mut self, symbol: Option<String>, args: Vec<State>, q: usize) -> State {
        let p = symbol.as_ref().map_or_else(|| args[0].p.clone(), |symbol| self.irr(symbol, &args));
        let target = State { q, p };
        self.transitions.insert(Transition { symbol, args, target: target.clone() });
        target
    }

    /// Definition 3.9: normalisation, the R-transition, and the supplementary operations.
    fn complete(&mut self, right: &Term, sigma: &Substitution, q: usize) {
        let result = self.normalise(right, sigma, true);
        self.add(None, vec![result], q);
        let mut before = 0;
        while std::mem::replace(&mut before, self.transitions.len()) < self.transitions.len() {
            let states = BTreeSet::from_iter(self.transitions.iter().map(|it| it.target.clone()));
            for old in self.transitions.clone() {
                for (at, running) in old.args.iter().enumerate().filter(|(_, arg)| arg.p.is_none())
                {
                    for value in states.iter().filter(|it| it.q == running.q && it.p.is_some()) {
                        let mut args = old.args.clone();
                        args[at] = value.clone();
                        self.add(old.symbol.clone(), args, old.target.q);
                    }
                }
            }
        }
    }
}

fn is_variable(term: &Term) -> bool {
    matches!(term, Term::Variable(_))
}

/// The subterms below the root.
fn subterms(term: &Term) -> Vec<Term> {
    term.args().iter().flat_map(|arg| subterms(arg).into_iter().chain([arg.clone()])).collect()
}
