//! Whether one term is accepted by a constrained automaton.
//!
//! This is the usual run from the leaves up, except that a state comes with the values that the
//! variables took on the way. Runs that disagree on a variable do not combine.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::constraint::{Constrained, Constraint};
use crate::automaton::{EpsilonId, Grouped, StateId, TransitionId, Uses};
use crate::term::{Rewriter, Strategy, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// Whether a term is in a set that may be known by its bounds alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Membership {
    No,
    Maybe,
    Yes,
}

/// The value of each variable that a run has met, sorted by variable.
type Bindings = SmallVec<[(StateId, TermId); 2]>;

/// One way in which a state accepts a term.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    state: StateId,
    bindings: Bindings,
    certainty: Membership,
}

pub(crate) struct Matcher<'a> {
    language: &'a Constrained,
    uses: Uses,
    successors: Grouped<StateId, (StateId, EpsilonId)>,
    constants: FxHashMap<SymbolId, Vec<TransitionId>>,
    /// For each state, the constraints that pass its runs on as an ε-transition would.
    followers: FxHashMap<StateId, Vec<&'a (StateId, Constraint)>>,
    rewriter: Rewriter<'a>,
    /// The runs of each term that was read, sorted by state.
    runs: FxHashMap<TermId, Vec<Run>>,
    stored: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(language: &'a Constrained, budget: &mut Budget) -> Result<Self, Limit> {
        let mut followers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for entry in &language.constraints {
            let sources = match entry.1 {
                Constraint::Variable { any: source } | Constraint::Scope { inner: source, .. } => {
                    vec![source]
                }
                Constraint::Normal(bounds) => vec![bounds.upper],
                Constraint::Between(bounds) => vec![bounds.lower, bounds.upper],
                Constraint::Intersection(..) | Constraint::Difference(..) => Vec::new(),
            };
            sources.into_iter().for_each(|source| followers.entry(source).or_default().push(entry));
        }
        Ok(Self {
            language,
            uses: language.automaton.uses(budget)?,
            successors: language.automaton.successors(budget)?,
            constants: language.automaton.constants_by_symbol(),
            followers,
            rewriter: Rewriter::new(&language.trs, Strategy::Standard),
            runs: FxHashMap::default(),
            stored: 0,
        })
    }

    pub(super) fn membership(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Membership, Limit> {
        let mut seen = IndexSet::<_, FxBuildHasher>::default();
        for part in terms.subterms_where(term, |t| !self.runs.contains_key(&t) && seen.insert(t)) {
            let runs = self.read(part, terms, budget)?;
            self.stored += runs.len();
            budget.hold(self.stored / 8)?;
            self.runs.insert(part, runs);
        }
        Ok(best(&self.runs[&term], self.language.root))
    }

    /// The runs of a term whose arguments have been read.
    fn read(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Run>, Limit> {
        let mut runs = IndexSet::default();
        let pending = self.by_transitions(term, terms, budget)?;
        self.close(pending, &mut runs, term, terms, budget)?;
        for &(state, ref constraint) in &self.language.constraints {
            budget.spend(runs.len() / 8)?;
            let certainty = match *constraint {
                Constraint::Intersection(left, right) => best(&runs, left).min(best(&runs, right)),
                Constraint::Difference(left, right) => {
                    best(&runs, left).min(best(&runs, right).complement())
                }
                _ => Membership::No,
            };
            if certainty != Membership::No {
                let run = Run { state, bindings: Bindings::new(), certainty };
                self.close(vec![run], &mut runs, term, terms, budget)?;
            }
        }
        let mut runs = Vec::from_iter(runs);
        runs.sort_by_key(|run| run.state);
        Ok(runs)
    }

    /// The runs that end with a transition for the root of the term.
    fn by_transitions(
        &self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Run>, Limit> {
        let (Some(symbol), args) = (terms.symbol(term), terms.args(term)) else {
            return Ok(Vec::new());
        };
        let candidates: Vec<TransitionId> = match args.first() {
            None => self.constants.get(&symbol).cloned().unwrap_or_default(),
            Some(first) => self.runs[first]
                .chunk_by(|one, other| one.state == other.state)
                .flat_map(|runs| self.uses.under(runs[0].state, symbol, 0))
                .map(|used| used.transition)
                .collect(),
        };
        let mut found = Vec::new();
        for transition in candidates.into_iter().map(|id| &self.language.automaton.transitions[id])
        {
            let (state, bindings) = (transition.target, Bindings::new());
            let mut partial = vec![Run { state, bindings, certainty: Membership::Yes }];
            for (arg, &state) in args.iter().zip(&transition.args) {
                let runs = &self.runs[arg];
                let runs = &runs[runs.partition_point(|run| run.state < state)..];
                let runs = &runs[..runs.partition_point(|run| run.state == state)];
                budget.spend(partial.len() * runs.len())?;
                budget.hold(partial.len() * runs.len())?;
                let joined =
                    |ours: &Run| Vec::from_iter(runs.iter().filter_map(|run| ours.join(run)));
                partial = partial.iter().flat_map(joined).collect();
            }
            found.extend(partial);
        }
        Ok(found)
    }

    /// Adds the pending runs, and all that they lead to without reading a symbol.
    fn close(
        &mut self,
        mut pending: Vec<Run>,
        runs: &mut IndexSet<Run, FxBuildHasher>,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        while let Some(run) = pending.pop() {
            budget.tick()?;
            if !runs.insert(run.clone()) {
                continue;
            }
            let onward = self.successors.of(run.state).iter();
            pending.extend(onward.map(|&(state, _)| Run { state, ..run.clone() }));
            for &&(state, ref constraint) in self.followers.get(&run.state).into_iter().flatten() {
                let mut next = Run { state, ..run.clone() };
                match constraint {
                    Constraint::Variable { .. } => next.bindings.push((state, term)),
                    Constraint::Scope { variables, .. } => {
                        next.bindings.retain(|(variable, _)| !variables.contains(variable));
                    }
                    Constraint::Normal(_) => match self.rewriter.is_normal(term, terms, budget) {
                        Err(Limit::Undecided) => next.certainty = Membership::Maybe,
                        Err(limit) => return Err(limit),
                        Ok(false) => continue,
                        Ok(true) => {}
                    },
                    Constraint::Between(bounds) if run.state != bounds.lower => {
                        next.certainty = Membership::Maybe;
                    }
                    _ => {}
                }
                pending.push(next);
            }
        }
        Ok(())
    }
}

impl Run {
    /// This run with the bindings of an argument's too, unless they disagree.
    fn join(&self, argument: &Self) -> Option<Self> {
        let mut bindings = self.bindings.clone();
        for &(variable, value) in &argument.bindings {
            match bindings.binary_search_by_key(&variable, |&(other, _)| other) {
                Ok(at) if bindings[at].1 != value => return None,
                Ok(_) => {}
                Err(at) => bindings.insert(at, (variable, value)),
            }
        }
        Some(Self {
            state: self.state,
            bindings,
            certainty: self.certainty.min(argument.certainty),
        })
    }
}

impl Membership {
    fn complement(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Maybe => Self::Maybe,
            Self::Yes => Self::No,
        }
    }
}

/// The most certain of the runs into a state.
fn best<'r>(runs: impl IntoIterator<Item = &'r Run>, state: StateId) -> Membership {
    let into_state = runs.into_iter().filter(|run| run.state == state);
    into_state.map(|run| run.certainty).max().unwrap_or(Membership::No)
}
