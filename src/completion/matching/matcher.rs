//! Matching a pattern against the automaton, downwards from one transition.
//!
//! At `f(q1) -> q`, the pattern `f(g(X))` has one match for each `g(q2)` that leads into q1, by any
//! number of ε-transitions, and binds `X` to q2. Given A_IRR, the search skips the values whose
//! right components do not fit.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::completion::ids::{Delta, State, States};
use crate::completion::product::{Irr, StateKind, Store};
use crate::completion::rules::{Label, Node, Pattern, Subpattern};
use crate::id::Id;
use crate::{Budget, Limit};

/// After this many alternatives, a search remembers where it has been. Nearly all end sooner, and
/// for those the remembering would cost more than the search.
const FORGETFUL: usize = 16;

/// When a search gives up.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// The most matches, counting those found and the alternatives still to try.
    pub matches: usize,
    /// How often the search may look into a state for a symbol.
    pub looks: usize,
}

/// What reads a symbol of the pattern.
#[derive(Clone, Copy)]
enum Reader {
    Stored(Delta),
    /// Several transitions at once, or a viable one, with the arguments in this row.
    Pooled(u32),
}

impl Reader {
    fn stored(self) -> Option<Delta> {
        match self {
            Self::Stored(delta) => Some(delta),
            Self::Pooled(_) => None,
        }
    }
}

/// The ways to run a pattern into one transition. The buffers are kept between searches.
#[derive(Clone, Default)]
pub(crate) struct Matcher {
    /// For each match, the state at each node.
    found: Vec<State>,
    width: usize,
    /// For each match, the last node at which it reads a redex.
    redexes: Vec<Option<usize>>,
    /// The states that were looked into.
    inspected: Vec<State>,
    /// The state at each node in the run being tried. `chosen` has what reads each symbol.
    states: Vec<State>,
    chosen: Vec<Reader>,
    /// The alternatives not yet tried, with their nodes.
    alternatives: Vec<(usize, Reader)>,
    tried: FxHashSet<(usize, bool, Vec<State>)>,
    visited: FxHashSet<State>,
    /// The members of each pool, by the subpatterns that they fit.
    members: FxHashMap<State, FxHashMap<Subpattern, Vec<State>>>,
    /// Where `rows` has the arguments with which a subpattern is read into a state.
    pooled: FxHashMap<(State, Option<Subpattern>), Range<usize>>,
    rows: Vec<States>,
}

impl Matcher {
    /// Finds the matches at `root`. Of those that agree on all nodes that matter, some are left out.
    pub(crate) fn search(
        &mut self,
        automaton: (&Store, Option<&Irr>),
        pattern: &Pattern,
        root: Delta,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.search_up_to(
            Patience { matches: usize::MAX, looks: usize::MAX },
            automaton,
            pattern,
            root,
            budget,
        )
        .map(drop)
    }

    /// Like `search`, but gives up and returns false once it exceeds `most`.
    #[inline(always)]
    pub(super) fn search_up_to(
        &mut self,
        mut most: Patience,
        automaton: (&Store, Option<&Irr>),
        pattern: &Pattern,
        root: Delta,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if self.follow(automaton.0, &pattern.nodes, root) {
            // The shortcut spends the ticks that `explore` would have spent.
            budget.spend(2 * self.inspected.len() + (pattern.nodes.len() / 4).max(1))?;
            return Ok(true);
        }
        self.explore(automaton.0, pattern, root, budget, |matcher, index, node, budget| {
            matcher.offer(automaton, index, matcher.states[index], node, budget)?;
            most.looks -= 1;
            Ok(most.looks > 0 && matcher.alternatives.len() + matcher.redexes.len() <= most.matches)
        })
    }

    /// Finds the one match, if each symbol below the root meets a value with just its transition.
    #[inline(always)]
    fn follow(&mut self, product: &Store, nodes: &[Node], root: Delta) -> bool {
        const MOST_NODES: usize = 16;
        if nodes.len() > MOST_NODES {
            return false;
        }
        self.inspected.clear();
        self.found.resize(nodes.len(), State::new(0));
        self.found[0] = product.target(root);
        let (mut readers, mut redex) = ([root; MOST_NODES], product[root].is_call().then_some(0));
        for ((node, state), index) in nodes[1..].iter().zip(&mut self.found[1..]).zip(1..) {
            *state = product.find(product.args(readers[node.parent()])[node.argument()]);
            if let Label::Symbol { symbol, .. } = node.label {
                let reader =
                    product.only_reader(*state).filter(|&it| product[it].symbol() == symbol);
                let Some(reader) = reader else { return false };
                readers[index] = reader;
                self.inspected.push(*state);
                redex = product[reader].is_call().then_some(index).or(redex);
            }
        }
        self.redexes.clear();
        self.redexes.push(redex);
        self.width = nodes.len();
        true
    }

    /// Finds the matches over the pooled readings that were added.
    pub(super) fn search_pooled(
        &mut self,
        product: &Store,
        pattern: &Pattern,
        root: Delta,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let offer = |matcher: &mut Self, index, node: &Node, budget: &mut Budget| {
            let rows = matcher.pooled[&(matcher.states[index], node.subpattern)].clone();
            matcher.alternatives.extend(rows.rev().map(|row| (index, Reader::Pooled(row as u32))));
            budget.tick().map(|()| true)
        };
        self.explore(product, pattern, root, budget, offer).map(drop)
    }

    /// Goes through the alternatives that `offer` queues at each symbol, for as long as it agrees.
    #[inline(never)]
    fn explore(
        &mut self,
        product: &Store,
        pattern: &Pattern,
        root: Delta,
        budget: &mut Budget,
        mut offer: impl FnMut(&mut Self, usize, &Node, &mut Budget) -> Result<bool, Limit>,
    ) -> Result<bool, Limit> {
        let nodes = &pattern.nodes[..];
        self.found.clear();
        self.redexes.clear();
        self.inspected.clear();
        self.alternatives.clear();
        if !self.tried.is_empty() {
            self.tried = FxHashSet::default();
        }
        self.width = nodes.len();
        self.states.resize(nodes.len(), State::new(0));
        self.chosen.resize(nodes.len(), Reader::Stored(root));
        self.states[0] = product.target(root);
        self.alternatives.push((0, Reader::Stored(root)));
        let mut taken = 0;
        'alternatives: while let Some((index, reader)) = self.alternatives.pop() {
            self.chosen[index] = reader;
            taken += 1;
            for (index, node) in nodes.iter().enumerate().skip(index + 1) {
                self.states[index] = self.state_at(product, node);
                if let Label::Symbol { .. } = node.label {
                    let is_new = taken <= FORGETFUL + nodes.len()
                        || self.is_new(product, nodes, index, budget)?;
                    if is_new && !offer(self, index, node, budget)? {
                        return Ok(false);
                    }
                    continue 'alternatives;
                }
            }
            budget.spend(nodes.len() / 4)?;
            budget.hold(self.found.len() / 32)?;
            self.found.extend_from_slice(&self.states);
            self.redexes.push(self.last_redex(product, nodes, nodes.len()));
        }
        Ok(true)
    }

    /// The transitions that read the symbol of a node into a state.
    pub(crate) fn readers(
        &mut self,
        automaton: (&Store, Option<&Irr>),
        state: State,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Vec<Delta>, Limit> {
        self.inspected.clear();
        self.alternatives.clear();
        self.offer(automaton, 0, state, node, budget)?;
        Ok(self.alternatives.iter().rev().filter_map(|(_, reader)| reader.stored()).collect())
    }

    /// The arguments with which a node is read into a state, if they have been pooled.
    pub(super) fn pooled(&self, state: State, node: &Node) -> Option<&[States]> {
        self.pooled.get(&(state, node.subpattern)).map(|rows| &self.rows[rows.clone()])
    }

    pub(super) fn add_pooled(&mut self, state: State, node: &Node, rows: Vec<States>) {
        let first = self.rows.len();
        self.rows.extend(rows);
        self.pooled.insert((state, node.subpattern), first..self.rows.len());
    }

    pub(super) fn forget_matches(&mut self) {
        self.redexes.clear();
    }

    /// Pooled readings hold only until the automaton grows.
    pub(crate) fn forget_pooled(&mut self) {
        self.pooled.clear();
        self.rows.clear();
    }

    /// The states that the last search looked into. Its result holds until one of them grows.
    pub(crate) fn inspected(&self) -> &[State] {
        &self.inspected
    }

    /// The states at the nodes of each match, and the last node at which it reads a redex.
    pub(crate) fn matches(&self) -> impl ExactSizeIterator<Item = (&[State], Option<usize>)> {
        let width = self.width;
        self.redexes
            .iter()
            .enumerate()
            .map(move |(nth, &redex)| (&self.found[nth * width..][..width], redex))
    }

    #[inline(always)]
    fn state_at(&self, product: &Store, node: &Node) -> State {
        match self.chosen[node.parent()] {
            Reader::Stored(delta) => product.find(product.args(delta)[node.argument()]),
            Reader::Pooled(row) => self.rows[row as usize][node.argument()],
        }
    }

    fn last_redex(&self, product: &Store, nodes: &[Node], before: usize) -> Option<usize> {
        let is_symbol = |&index: &usize| matches!(nodes[index].label, Label::Symbol { .. });
        let is_call = |&index: &usize| {
            self.chosen[index].stored().is_some_and(|delta| product[delta].is_call())
        };
        (0..before).filter(is_symbol).rfind(is_call)
    }

    /// Whether the rest of the search from `index` can differ from every earlier one. Without
    /// this test a deep pattern has exponentially many runs on a cyclic automaton.
    fn is_new(
        &mut self,
        product: &Store,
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

    /// Queues for `index` the transitions that read its symbol into `start`, through ε-transitions.
    fn offer(
        &mut self,
        (product, irr): (&Store, Option<&Irr>),
        index: usize,
        start: State,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (first, mut next) = (self.alternatives.len(), self.inspected.len());
        let Label::Symbol { symbol, .. } = node.label else { return Ok(()) };
        self.inspected.push(start);
        while let Some(&state) = self.inspected.get(next) {
            next += 1;
            let kind = product.kind(state);
            if kind == StateKind::Value
                && irr.zip(node.subpattern).is_some_and(|(irr, s)| !irr.fits(product.p(state), s))
            {
                continue;
            }
            let mut work = 1;
            let reads = product
                .incoming(state)
                .inspect(|_| work += 1)
                .filter(|&d| product[d].symbol() == symbol);
            self.alternatives.extend(reads.map(|delta| (index, Reader::Stored(delta))));
            let mut follow = |source| {
                work += 1;
                if source != start && self.visited.insert(source) {
                    self.inspected.push(source);
                }
            };
            match irr.zip(node.subpattern).filter(|_| kind == StateKind::Pool) {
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

fn by_subpattern(product: &Store, irr: &Irr, pool: State) -> FxHashMap<Subpattern, Vec<State>> {
    let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for member in product.sources(pool) {
        irr.set(product.p(member))
            .iter()
            .for_each(|&subpattern| members.entry(subpattern).or_default().push(member));
    }
    members
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;

    #[test]
    fn a_pattern_matches_through_epsilon_transitions() {
        let mut b = Bench::new("");
        let [x, y] = ["x", "y"].map(|name| b.state(name, &[]));
        let [gx, gy, hx] = [("g", x), ("g", y), ("h", x)].map(|(name, arg)| b.state(name, &[arg]));
        b.rewrite(gy, hx);
        b.rewrite(hx, gx);
        let (root, term) = (b.delta("f", &[gx]), b.fx.term("f(g(X))"));
        let pattern = Pattern::new(&b.fx.terms, term, &mut Default::default(), None);
        let mut matcher = Matcher::default();
        matcher.search((&b.product, None), &pattern, root, &mut b.budget).unwrap();
        assert_eq!(Vec::from_iter(matcher.matches().map(|(states, _)| states[2])), [x, y]);
        assert_eq!(matcher.inspected(), [gx, hx, gy]);
    }
}
