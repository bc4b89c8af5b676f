//! A dependency graph, as a picture. If not all of it fits, the cycles come first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::crop::Room;
use super::graph::{Arrow, ArrowKind, Graph, Node};
use crate::analysis::{DependencyGraph, EdgeStatus};
use crate::id::Id;
use crate::kernel::termination::DependencyId;
use crate::report::words::WIDTH;
use crate::syntax::Sugared;

impl Graph {
    pub(crate) fn of_dependencies(
        source: &DependencyGraph,
        cycles: &[Vec<DependencyId>],
        printer: Sugared,
        room: Room,
    ) -> Self {
        let (pairs, on_cycles) =
            (&source.dependencies.pairs, FxHashSet::from_iter(cycles.concat()));
        let mut graph =
            Self { is_of_pairs: true, highlight: Some("on a cycle".into()), ..Self::default() };
        let others = pairs.ids().filter(|id| !on_cycles.contains(id));
        let mut chosen =
            Vec::from_iter(cycles.concat().into_iter().chain(others).take(room.states));
        chosen.sort_unstable();
        let nodes = FxHashMap::from_iter(chosen.into_iter().map(|id| {
            let [left, call] =
                [pairs[id].left, pairs[id].call].map(|side| printer.term(side, WIDTH));
            let label = format!("{}: {left} ⇒ {call}", id.index() + 1);
            (
                id,
                graph.nodes.push(Node {
                    label,
                    is_reducible: false,
                    is_final: false,
                    is_highlighted: on_cycles.contains(&id),
                }),
            )
        }));
        graph.states_left_out = pairs.len() - nodes.len();
        for ((from, to), status) in &source.edges {
            let kind = if matches!(status, EdgeStatus::Cut(..)) {
                ArrowKind::Cut
            } else {
                ArrowKind::Dependency
            };
            match nodes.get(from).zip(nodes.get(to)).filter(|_| graph.arrows.len() < room.lines) {
                Some((&from, &target)) => graph.arrows.push(Arrow {
                    symbol: None,
                    sources: vec![from],
                    target,
                    kind,
                    is_highlighted: false,
                }),
                None => graph.transitions_left_out += usize::from(kind != ArrowKind::Cut),
            }
        }
        graph
    }
}
