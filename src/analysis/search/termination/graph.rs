//! The dependency graph, in which `decide` is asked about the edges that the estimate keeps.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::problem::Problem;
use crate::analysis::search::decide::{Decision, Proofs};
use crate::analysis::search::task::Task;
use crate::kernel::termination::{Cut, Dependencies, DependencyId, Edge, Marks};
use crate::kernel::{Proof, Verified};
use crate::term::{Derivation, Rewriter, RuleId, Signature, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// The efforts with which each open edge is asked about in turn, when all are wanted.
const EFFORTS: [u64; 2] = [1_600_000, 12_000_000];

pub(crate) enum EdgeStatus {
    /// This much effort has not settled it.
    Open(u64),
    /// An instance of the first pair's left side, and the steps from its call to the second's.
    Taken(TermId, Derivation),
    Cut(Marks, Verified<Proof>),
}

pub(crate) struct DependencyGraph {
    pub dependencies: Dependencies,
    /// The edges that the usual estimate keeps, in order.
    pub edges: IndexMap<Edge, EdgeStatus, FxBuildHasher>,
}

impl DependencyGraph {
    /// The rules must be plain.
    pub(crate) fn new(
        trs: &Trs,
        strategy: Strategy,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let dependencies = Dependencies::new(trs, strategy, terms, budget)?;
        let edges =
            dependencies.estimate(terms, budget)?.into_iter().map(|it| (it, EdgeStatus::Open(0)));
        Ok(Self { edges: edges.collect(), dependencies })
    }

    /// The edges that no proof has taken away.
    pub(crate) fn kept(&self) -> Vec<Edge> {
        self.edges
            .iter()
            .filter(|it| !matches!(it.1, EdgeStatus::Cut(..)))
            .map(|it| *it.0)
            .collect()
    }

    pub(super) fn cuts(&self) -> Vec<Cut> {
        let cut = |(&edge, status): (_, &_)| match status {
            EdgeStatus::Cut(marks, proof) => {
                Some(Cut { edge, marks: *marks, proof: Proof::clone(proof) })
            }
            EdgeStatus::Open(_) | EdgeStatus::Taken(..) => None,
        };
        self.edges.iter().filter_map(cut).collect()
    }

    /// Asks about every edge, first about those on cycles.
    pub(crate) fn settle_all(
        &mut self,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for ticks in EFFORTS {
            let mut edges = self.kept();
            let cycles = self.dependencies.cycles(&edges, budget)?;
            let on_cycles = FxHashSet::from_iter(cycles.into_iter().flatten());
            edges.sort_by_key(|(from, to)| !(on_cycles.contains(from) && on_cycles.contains(to)));
            edges.into_iter().try_for_each(|edge| {
                self.settle(edge, ticks, signature, terms, budget).map(drop)
            })?;
        }
        Ok(())
    }

    /// Takes an edge out of each cycle that fails the size-change test, with this effort for an edge.
    /// Gives the first cycle on which that fails.
    pub(super) fn cut_cycles(
        &mut self,
        dead: &[RuleId],
        ticks: Option<u64>,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Vec<DependencyId>>, Limit> {
        'cycles: loop {
            let mut edges = self.kept();
            edges.retain(|edge| !dead.contains(&self.dependencies.pairs[edge.0].rule));
            let Some(cycle) = self.dependencies.suspect_cycle(&edges, terms, budget)? else {
                return Ok(None);
            };
            for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                if let Some(ticks) = ticks
                    && self.settle((from, to), ticks, signature, terms, budget)?
                {
                    continue 'cycles;
                }
            }
            return Ok(Some(cycle));
        }
    }

    /// Asks about an edge, unless that was done with this effort. Says whether it has now gone.
    pub(crate) fn settle(
        &mut self,
        edge: Edge,
        ticks: u64,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if !matches!(self.edges.get(&edge), Some(&EdgeStatus::Open(spent)) if spent < ticks) {
            return Ok(false);
        }
        let (graph, marks) = (&self.dependencies, self.marks(edge.0, signature, terms));
        let asked = budget.attempt(ticks, |budget| graph.question(edge, marks, terms, budget))?;
        let Some((trs, start, question)) = asked.flatten() else { return Ok(false) };
        let problem = &Problem::new(terms, &trs, start, graph.strategy);
        let task = Task { problem, question: &question, signature, given: None };
        let status = match task.quick_decision(Proofs::Any, ticks, terms, budget)? {
            Some(Decision::Unreachable(proved)) => Some(EdgeStatus::Cut(marks, proved.proof)),
            Some(Decision::Reachable(derivation)) => {
                self.unmarked(edge.0, &derivation, terms, budget)?
            }
            Some(Decision::Unknown { .. }) | None => None,
        };
        self.edges[&edge] = status.unwrap_or(EdgeStatus::Open(ticks));
        Ok(matches!(self.edges[&edge], EdgeStatus::Cut(..)))
    }

    fn marks(&self, pair: DependencyId, signature: &mut Signature, terms: &Terms) -> Marks {
        let (pair, used) =
            (self.dependencies.pairs[pair], self.dependencies.trs.symbols_with(terms, []));
        let mut new = |name: &str, arity| {
            let mut name = name.to_owned();
            while used.iter().any(|&(symbol, _)| signature.name(symbol) == name) {
                name.push('\'');
            }
            signature.symbol(&name, arity)
        };
        let [left, call] = [pair.left, pair.call].map(|side| terms.args(side).len());
        Marks {
            inert: [new("other", 0), new("others", 2)],
            roots: [new("caller", left), new("callee", call)],
        }
    }

    /// The steps between the two marked rules, under the roots of the pair itself.
    fn unmarked(
        &self,
        pair: DependencyId,
        marked: &Derivation,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<EdgeStatus>, Limit> {
        let Dependencies { trs, strategy, pairs } = &self.dependencies;
        let Some(entry) = marked.rules().position(|rule| trs.get(rule).is_none()) else {
            return Ok(None);
        };
        let sequence = marked.terms(terms, budget)?;
        let [left, call] =
            [(pairs[pair].left, entry), (pairs[pair].call, entry + 1)].map(|(side, nth)| {
                let args = terms.args(sequence[nth]).to_vec();
                terms.symbol(side).map_or(side, |root| terms.apply(root, &args))
            });
        let steps = marked.steps().take(marked.len() - 1).skip(entry + 1);
        let derivation = Rewriter::new(trs, *strategy).confirm(call, steps, terms, budget)?;
        Ok(derivation.map(|derivation| EdgeStatus::Taken(left, derivation)))
    }
}
