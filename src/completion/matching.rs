//! Matching a pattern against the automaton, downwards from one transition.

use rustc_hash::{FxHashMap, FxHashSet};

use super::irr::{Irr, Subpattern};
use super::pattern::{Label, Node, Pattern};
use super::product::{Delta, Kind, Product, State};
use crate::id::Id;
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// After this many alternatives, a search remembers where it has been.
const FORGETFUL: usize = 16;

/// The ways to run a pattern into one transition. The buffers are kept between searches.
#[derive(Clone, Default)]
pub(super) struct Matcher {
    /// For each match, the state at each node.
    found: Vec<State>,
    /// For each match, the last node at which it reads a redex.
    redexes: Vec<Option<usize>>,
    /// The states that were looked into.
    pub inspected: Vec<State>,
    states: Vec<State>,
    chosen: Vec<Delta>,
    /// The alternatives not yet tried, with their nodes.
    alternatives: Vec<(usize, Delta)>,
    tried: FxHashSet<(usize, bool, Vec<State>)>,
    visited: FxHashSet<State>,
    /// The members of each pool, by the subpatterns that they fit.
    members: FxHashMap<State, FxHashMap<Subpattern, Vec<State>>>,
}

impl Matcher {
    /// Finds the matches at `root`. Of those that agree on all nodes that matter, some are left out.
    pub(super) fn search(
        &mut self,
        (product, irr): (&Product, Option<&Irr>),
        pattern: &Pattern,
        root: Delta,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let nodes = &pattern.nodes[..];
        self.found.clear();
        self.redexes.clear();
        self.inspected.clear();
        self.alternatives.clear();
        if !self.tried.is_empty() {
            self.tried = FxHashSet::default();
        }
        self.states.resize(nodes.len(), State::new(0));
        self.chosen.resize(nodes.len(), root);
        self.states[0] = product.target(root);
        self.alternatives.push((0, root));
        let mut taken = 0;
        'alternatives: while let Some((index, delta)) = self.alternatives.pop() {
            self.chosen[index] = delta;
            taken += 1;
            for (index, node) in nodes.iter().enumerate().skip(index + 1) {
                self.states[index] = self.state_at(product, node);
                if let Label::Symbol { symbol, .. } = node.label {
                    if taken <= FORGETFUL + nodes.len()
                        || self.is_new(product, nodes, index, budget)?
                    {
                        self.offer((product, irr), index, symbol, node, budget)?;
                    }
                    continue 'alternatives;
                }
            }
            budget.spend(nodes.len() / 4)?;
            budget.hold(self.found.len() / 32)?;
            self.found.extend_from_slice(&self.states);
            self.redexes.push(self.last_redex(product, nodes, nodes.len()));
        }
        Ok(())
    }

    /// The states at the nodes of each match, and the last node at which it reads a redex.
    pub(super) fn matches(&self) -> impl ExactSizeIterator<Item = (&[State], Option<usize>)> {
        let width = self.states.len();
        self.redexes
            .iter()
            .enumerate()
            .map(move |(nth, &redex)| (&self.found[nth * width..][..width], redex))
    }

    fn state_at(&self, product: &Product, node: &Node) -> State {
        product.find(product.args(self.chosen[node.parent()])[node.argument()])
    }

    fn last_redex(&self, product: &Product, nodes: &[Node], before: usize) -> Option<usize> {
        let is_symbol = |&index: &usize| matches!(nodes[index].label, Label::Symbol { .. });
        (0..before).filter(is_symbol).rfind(|&index| product.deltas[self.chosen[index]].call)
    }

    /// Whether the rest of the search from `index` can differ from every earlier one. Without
    /// this test a deep pattern has exponentially many runs on a cyclic automaton.
    fn is_new(
        &mut self,
        product: &Product,
        nodes: &[Node],
        index: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.spend(nodes.len() / 4)?;
        budget.hold(self.tried.len())?;
        let counts = |&(at, node): &(usize, &Node)| match node.label {
            Label::Variable(_) => node.matters && node.parent() < index,
            Label::Symbol { .. } => at >= index && node.parent() < index,
        };
        let context =
            nodes.iter().enumerate().filter(counts).map(|(_, node)| self.state_at(product, node));
        let key = (index, self.last_redex(product, nodes, index).is_some(), context.collect());
        Ok(self.tried.insert(key))
    }

    /// Queues the transitions that read `symbol` into the state at `index`, through ε-transitions.
    fn offer(
        &mut self,
        (product, irr): (&Product, Option<&Irr>),
        index: usize,
        symbol: SymbolId,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (first, mut next) = (self.alternatives.len(), self.inspected.len());
        let start = self.states[index];
        self.inspected.push(start);
        while let Some(&state) = self.inspected.get(next) {
            next += 1;
            let kind = product.kind(state);
            if kind == Kind::Value
                && irr
                    .zip(node.subpattern)
                    .is_some_and(|(irr, s)| !irr.fits(product.states[state].p, s))
            {
                continue;
            }
            let mut work = 1;
            let reads = product
                .incoming(state)
                .inspect(|_| work += 1)
                .filter(|&d| product.deltas[d].symbol == symbol);
            self.alternatives.extend(reads.map(|delta| (index, delta)));
            let mut follow = |source| {
                work += 1;
                if source != start && self.visited.insert(source) {
                    self.inspected.push(source);
                }
            };
            match irr.zip(node.subpattern).filter(|_| kind == Kind::Pool) {
                Some((irr, subpattern)) => {
                    let members = self
                        .members
                        .entry(state)
                        .or_insert_with(|| by_subpattern(product, irr, state));
                    members
                        .get(&subpattern)
                        .into_iter()
                        .flatten()
                        .for_each(|&member| follow(product.find(member)));
                }
                None => product.sources(state).for_each(follow),
            }
            if let Err(limit) = budget.spend(work) {
                self.visited.clear();
                return Err(limit);
            }
        }
        match self.visited.len() {
            0 => {}
            count if count * 16 < self.visited.capacity() => self.visited = FxHashSet::default(),
            _ => self.visited.clear(),
        }
        self.alternatives[first..].reverse();
        Ok(())
    }
}

fn by_subpattern(product: &Product, irr: &Irr, pool: State) -> FxHashMap<Subpattern, Vec<State>> {
    let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for member in product.sources(pool) {
        irr.set(product.states[member].p)
            .iter()
            .for_each(|&subpattern| members.entry(subpattern).or_default().push(member));
    }
    members
}
