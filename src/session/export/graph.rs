//! An automaton as a graph to draw, cut down to a neighbourhood if it is large.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::{Automaton, StateId};
use crate::completion::{IrrState, Kind, State};
use crate::id::{Id, IdVec, id};
use crate::session::show::{Names, Sort, Stored};
use crate::syntax::{Printer, counted, quoted};
use crate::{Budget, Limit};

/// Of a larger product, only this many of the oldest transitions and those at the focus can be drawn.
const MOST_CONSIDERED: usize = 250_000;

id! {
    pub(super) NodeId
}

pub(super) struct Node {
    pub label: String,
    pub reducible: bool,
    pub is_final: bool,
}

/// A transition. Without a symbol it is an ε-transition.
pub(super) struct Arrow<N = NodeId> {
    pub symbol: Option<String>,
    pub sources: Vec<N>,
    pub target: N,
    pub sort: Sort,
}

pub(super) struct Graph {
    pub nodes: IdVec<NodeId, Node>,
    pub arrows: Vec<Arrow>,
    /// How many transitions are not drawn.
    pub left_out: usize,
}

impl Sort {
    /// The colour of a transition, and the dash pattern that tells it apart without colour.
    pub(super) fn stroke(self) -> (&'static str, &'static str) {
        [
            ("#57606a", "none"),
            ("#1f2328", "none"),
            ("#0969da", "9 4"),
            ("#1a7f37", "2 3"),
            ("#bf3989", "9 3 2 3"),
        ][self as usize]
    }
}

impl Graph {
    /// The product around `focus`, or around the final states.
    pub(super) fn of_product(
        names: &Names,
        focus: &[State],
        most: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (completion, product) = (names.completion, names.completion.product());
        // A node is a state, or the pair ⟨q,p⟩ that a split value makes with a running state.
        let node_of = |state: State| match completion.values_of(state)[..] {
            [only]
                if product.kind(state) == Kind::Running
                    && !product.is_pair(product.find(state)) =>
            {
                if names.is_split() {
                    (state, product[only].p)
                } else {
                    (only, product[only].p)
                }
            }
            _ => (state, product[state].p),
        };
        let (mut arrows, mut passed_over) = (Vec::new(), 0);
        for (stored, sort) in names.transitions(None, completion.mark()) {
            budget.spend(4)?;
            let (sources, target) = names.ends(stored);
            if arrows.len() >= MOST_CONSIDERED
                && !sources.iter().chain([&target]).any(|end| focus.contains(end))
            {
                passed_over += 1;
                continue;
            }
            let (symbol, target) = match stored {
                Stored::Delta(delta) => (Some(product[delta].symbol), node_of(target)),
                Stored::Epsilon(_)
                    if product.kind(sources[0]) == Kind::Value
                        && product.kind(target) == Kind::Running =>
                {
                    (None, (target, product[sources[0]].p))
                }
                Stored::Epsilon(_) => (None, node_of(target)),
            };
            let symbol = symbol.map(|symbol| names.printer.symbol(symbol).into_owned());
            arrows.push(Arrow {
                symbol,
                sources: sources.into_iter().map(node_of).collect(),
                target,
                sort,
            });
        }
        let is_seed = |state: State| {
            if focus.is_empty() { names.is_final(product[state].q) } else { focus.contains(&state) }
        };
        let seeds: Vec<_> =
            arrows.iter().map(|arrow| arrow.target).filter(|&(state, _)| is_seed(state)).collect();
        let node = |(state, p): (State, IrrState)| {
            let data = &product[state];
            let label = if p == data.p { names.state(state) } else { names.pair(data.q, p) };
            Node {
                label: label.plain(),
                reducible: p == data.p
                    && product[product.find(state)].reducible
                    && !names.is_standard(),
                is_final: names.is_final(data.q),
            }
        };
        let graph = Self::around(
            seeds,
            arrows,
            if focus.is_empty() { usize::MAX } else { 2 },
            most,
            node,
            budget,
        )?;
        Ok(Self { left_out: graph.left_out + passed_over, ..graph })
    }

    pub(super) fn of_automaton(
        automaton: &Automaton,
        printer: Printer,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let reads = automaton.transitions().iter().map(|t| Arrow {
            symbol: Some(printer.symbol(t.symbol).into()),
            sources: t.args.to_vec(),
            target: t.target,
            sort: Sort::Initial,
        });
        let moves = automaton.epsilons().iter().map(|&(source, target)| Arrow {
            symbol: None,
            sources: vec![source],
            target,
            sort: Sort::Initial,
        });
        let node = |state: StateId| {
            let label = automaton
                .name(state)
                .map_or_else(|| format!("q{}", state.index()), |name| quoted(name).into());
            Node { label, reducible: false, is_final: automaton.is_final(state) }
        };
        Self::around(
            automaton.finals().collect(),
            reads.chain(moves).collect(),
            usize::MAX,
            most,
            node,
            budget,
        )
    }

    /// The arrows within `radius` of the seeds, nearest first, while there is room for their states.
    fn around<N: Copy + Eq + Hash>(
        seeds: Vec<N>,
        arrows: Vec<Arrow<N>>,
        radius: usize,
        most: usize,
        node: impl Fn(N) -> Node,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut touching: FxHashMap<N, Vec<usize>> = FxHashMap::default();
        for (index, arrow) in arrows.iter().enumerate() {
            budget.tick()?;
            arrow
                .sources
                .iter()
                .chain([&arrow.target])
                .for_each(|&end| touching.entry(end).or_default().push(index));
        }
        let mut states: IndexSet<N, FxBuildHasher> = seeds.into_iter().collect();
        states.truncate(most / 4);
        let (mut distances, mut drawn) =
            (vec![0; states.len()], IndexSet::<usize, FxBuildHasher>::default());
        for next in 0..most {
            let Some(state) = states.get_index(next).filter(|_| distances[next] < radius) else {
                break;
            };
            for &index in touching.get(state).into_iter().flatten() {
                budget.tick()?;
                let ends = || arrows[index].sources.iter().chain([&arrows[index].target]);
                if drawn.len() < 2 * most
                    && states.len() + ends().filter(|&end| !states.contains(end)).count() <= most
                {
                    states.extend(ends());
                    distances.resize(states.len(), distances[next] + 1);
                    drawn.insert(index);
                }
            }
        }
        drawn.sort_unstable();
        let id = |state: &N| NodeId::new(states.get_index_of(state).unwrap_or(0));
        let copy = |arrow: &Arrow<N>| Arrow {
            symbol: arrow.symbol.clone(),
            sources: arrow.sources.iter().map(id).collect(),
            target: id(&arrow.target),
            sort: arrow.sort,
        };
        let left_out = arrows.len() - drawn.len();
        Ok(Self {
            arrows: drawn.iter().map(|&index| copy(&arrows[index])).collect(),
            nodes: states.iter().copied().map(node).collect(),
            left_out,
        })
    }

    pub(super) fn summary(&self) -> String {
        let drawn = format!(
            "{} and {}",
            counted(self.nodes.len(), "state"),
            counted(self.arrows.len(), "transition")
        );
        if self.left_out == 0 {
            drawn
        } else {
            format!(
                "a neighbourhood of {drawn} ({} left out)",
                counted(self.left_out, "transition")
            )
        }
    }
}
