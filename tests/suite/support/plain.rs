//! Rewriting by the textbook, on trees. It shares nothing with the library.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(Rc<str>),
    Apply(Rc<str>, Rc<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strategy {
    Innermost,
    Leftmost,
    Rightmost,
    Standard,
    /// Only the oracle of `conditional` knows this one.
    Outermost,
}

pub const STRATEGIES: [Strategy; 4] =
    [Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost, Strategy::Standard];

impl Strategy {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Apply(name, args) if !args.is_empty() => write!(
                out,
                "{name}({})",
                Vec::from_iter(args.iter().map(Self::to_string)).join(",")
            ),
            Self::Apply(name, _) | Self::Variable(name) => write!(out, "{name}"),
        }
    }
}

impl Term {
    pub fn apply(name: &str, args: Vec<Self>) -> Self {
        Self::Apply(name.into(), args.into())
    }

    /// Reads a term as the shell prints it. Names keep their quotes.
    pub fn parse(text: &str, is_variable: &dyn Fn(&str) -> bool) -> Self {
        fn read(rest: &mut &str, is_variable: &dyn Fn(&str) -> bool) -> Term {
            let length = match rest.strip_prefix('"') {
                Some(quoted) => quoted.find('"').unwrap() + 2,
                None => rest.find(['(', ',', ')']).unwrap_or(rest.len()),
            };
            let (name, mut args) = (&rest[..length], Vec::new());
            *rest = &rest[length..];
            while rest.starts_with(if args.is_empty() { '(' } else { ',' }) {
                *rest = &rest[1..];
                args.push(read(rest, is_variable));
            }
            *rest = &rest[usize::from(!args.is_empty())..];
            if is_variable(name) { Term::Variable(name.into()) } else { Term::apply(name, args) }
        }
        read(&mut { text }, is_variable)
    }

    pub fn ground(text: &str) -> Self {
        Self::parse(text, &|_| false)
    }

    pub fn root(&self) -> &str {
        let (Self::Apply(name, _) | Self::Variable(name)) = self;
        name
    }

    pub fn args(&self) -> &[Self] {
        if let Self::Apply(_, args) = self { args } else { &[] }
    }

    /// Whether it has more than `most` positions. Shared subterms make counting them all too slow.
    pub fn is_larger_than(&self, most: usize) -> bool {
        let mut pending = vec![self];
        (0..=most).all(|_| pending.pop().inspect(|term| pending.extend(term.args())).is_some())
    }

    fn matches<'a>(&'a self, term: &'a Self, bound: &mut BTreeMap<&'a str, &'a Self>) -> bool {
        match self {
            Self::Variable(name) => *bound.entry(name).or_insert(term) == term,
            Self::Apply(name, args) => {
                **name == *term.root()
                    && args
                        .iter()
                        .zip(term.args())
                        .all(|(pattern, arg)| pattern.matches(arg, bound))
            }
        }
    }

    fn instance(&self, bound: &BTreeMap<&str, &Self>) -> Self {
        match self {
            Self::Variable(name) => bound[&**name].clone(),
            Self::Apply(name, args) => {
                Self::Apply(Rc::clone(name), args.iter().map(|arg| arg.instance(bound)).collect())
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Rules(pub Vec<(Term, Term)>);

impl Rules {
    fn at_root<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = Term> {
        self.0.iter().filter_map(|(left, right)| {
            let mut bound = BTreeMap::new();
            left.matches(term, &mut bound).then(|| right.instance(&bound))
        })
    }

    pub fn is_normal(&self, term: &Term) -> bool {
        term.args().iter().all(|arg| self.is_normal(arg)) && self.at_root(term).next().is_none()
    }

    pub fn successors(&self, term: &Term, strategy: Strategy) -> Vec<Term> {
        let mut open: Vec<_> = (0..term.args().len())
            .filter(|&at| strategy == Strategy::Standard || !self.is_normal(&term.args()[at]))
            .collect();
        let mut next = Vec::from_iter(
            self.at_root(term).filter(|_| open.is_empty() || strategy == Strategy::Standard),
        );
        match strategy {
            Strategy::Leftmost => open.truncate(1),
            Strategy::Rightmost => open = Vec::from_iter(open.pop()),
            Strategy::Innermost | Strategy::Standard => {}
            Strategy::Outermost => unreachable!("the conditional oracle takes outermost steps"),
        }
        for at in open {
            for arg in self.successors(&term.args()[at], strategy) {
                let mut args = term.args().to_vec();
                args[at] = arg;
                next.push(Term::apply(term.root(), args));
            }
        }
        next
    }

    /// About `most` reached terms of at most `largest` positions, and whether those are all.
    pub fn reached(
        &self,
        starts: &[Term],
        strategy: Strategy,
        most: usize,
        largest: usize,
    ) -> (BTreeSet<Term>, bool) {
        let (mut seen, mut pending, mut all) =
            (BTreeSet::from_iter(starts.to_vec()), VecDeque::from(starts.to_vec()), true);
        while let Some(term) = pending.pop_front() {
            if seen.len() > most {
                return (seen, false);
            }
            for next in self.successors(&term, strategy) {
                if next.is_larger_than(largest) {
                    all = false;
                } else if seen.insert(next.clone()) {
                    pending.push_back(next);
                }
            }
        }
        (seen, all)
    }

    /// Checks a derivation as the shell gives it, and returns its first and last terms.
    #[track_caller]
    pub fn follow(&self, derivation: &serde_json::Value, strategy: Strategy) -> (Term, Term) {
        let terms: Vec<_> = super::strings(derivation).into_iter().map(Term::ground).collect();
        for pair in terms.windows(2) {
            assert!(
                self.successors(&pair[0], strategy).contains(&pair[1]),
                "{} does not rewrite to {}",
                pair[0],
                pair[1]
            );
        }
        (terms[0].clone(), terms[terms.len() - 1].clone())
    }
}
