//! The part of a sketch that fits in a picture: all of it, or else what is highlighted and then what
//! lies nearest to the focus.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Arrow, ArrowKind, Graph, Node, NodeId};
use super::sketch::{Edge, Sketch};
use crate::automaton::StateId;
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

/// The most that a picture holds.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(super) states: usize,
    /// A transition counts as one line, and one more for each of its arguments.
    pub(super) lines: usize,
}

impl Room {
    /// About what the eye can follow on a large screen.
    pub(crate) const PICTURE: Self = Self { states: 64, lines: 260 };
    /// What Graphviz lays out in a few seconds.
    pub(crate) const DOT: Self = Self { states: 400, lines: 1_600 };
    /// Some dozens of pages.
    pub(crate) const LISTING: Self = Self { states: 2_000, lines: 6_000 };
}

#[derive(Default)]
struct Chosen {
    states: IndexSet<StateId, FxBuildHasher>,
    edges: IndexSet<usize, FxBuildHasher>,
    lines: usize,
}

impl Chosen {
    fn offer(&mut self, index: usize, edge: &Edge, room: Room) {
        let lines = self.lines + 1 + edge.symbol.map_or(0, |_| edge.sources.len());
        if lines > room.lines || self.edges.contains(&index) {
            return;
        }
        let before = self.states.len();
        self.states.extend(edge.ends());
        if self.states.len() > room.states {
            self.states.truncate(before);
        } else {
            self.edges.insert(index);
            self.lines = lines;
        }
    }
}

impl Sketch<'_> {
    pub(crate) fn crop(&self, room: Room, budget: &mut Budget) -> Result<Graph, Limit> {
        let mut chosen = self.choose(room, budget)?;
        chosen.states.sort_unstable();
        chosen.edges.sort_unstable();
        let node = |&id: &StateId| {
            let (vertex, (label, is_reducible)) = (self.vertices[id], self.name(id));
            Node {
                label,
                is_reducible,
                is_final: vertex.is_final,
                is_highlighted: vertex.is_highlighted,
            }
        };
        let id = |state: &StateId| NodeId::new(chosen.states.get_index_of(state).unwrap_or(0));
        let arrow = |edge: &Edge| Arrow {
            symbol: edge.symbol.map(|symbol| self.printer.symbol(symbol).into_owned()),
            sources: edge.sources.iter().map(id).collect(),
            target: id(&edge.target),
            kind: edge.kind,
            is_highlighted: edge.is_highlighted,
        };
        let is_left_out = |(index, edge): &(usize, &Edge)| {
            edge.kind != ArrowKind::Member && !chosen.edges.contains(index)
        };
        Ok(Graph {
            nodes: chosen.states.iter().map(node).collect(),
            arrows: chosen.edges.iter().map(|&index| arrow(&self.edges[index])).collect(),
            highlight: self.highlight.clone(),
            is_of_pairs: false,
            has_classes: chosen.states.iter().any(|state| self.classes.contains_key(state)),
            states_left_out: self.wanted_states().count() - chosen.states.len(),
            transitions_left_out: self.wanted_edges().filter(is_left_out).count(),
        })
    }

    fn wanted_states(&self) -> impl Iterator<Item = StateId> {
        self.vertices.ids().filter(|&id| self.vertices[id].is_wanted)
    }

    fn wanted_edges(&self) -> impl Iterator<Item = (usize, &Edge)> {
        self.edges.iter().enumerate().filter(|(_, edge)| edge.is_wanted)
    }

    fn choose(&self, room: Room, budget: &mut Budget) -> Result<Chosen, Limit> {
        let mut touching: IdVec<StateId, _> = IdVec::filled(self.vertices.len(), Vec::new());
        for (index, edge) in self.wanted_edges() {
            budget.tick()?;
            edge.ends().for_each(|end| touching[end].push(index));
        }
        let (mut chosen, part) = (Chosen::default(), |parts: usize| room.states / parts);
        let highlighted = self.wanted_edges().filter(|(_, edge)| edge.is_highlighted);
        if self.focus.is_empty() {
            // What is new shares the room with what is final.
            let finals = self.wanted_states().filter(|&id| self.vertices[id].is_final);
            chosen.states.extend(finals.take(part(4)));
            let half = Room { states: part(2), lines: room.lines / 2 };
            highlighted.for_each(|(index, edge)| chosen.offer(index, edge, half));
        } else {
            chosen.states.extend(self.focus.iter().take(part(4)));
            highlighted.for_each(|(index, edge)| chosen.offer(index, edge, room));
        }
        // Breadth first: down through what makes up each state, and then along every line. When a
        // connected piece is exhausted, the next one begins.
        let in_focus = self.focus.len().min(part(4));
        for goes_up in [false, true] {
            let mut others = self.wanted_states().filter(|_| goes_up);
            for next in 0..room.states {
                if next == chosen.states.len() {
                    let Some(other) = others.find(|id| !chosen.states.contains(id)) else { break };
                    chosen.states.insert(other);
                }
                let state = chosen.states[next];
                for &index in &touching[state] {
                    budget.tick()?;
                    if goes_up || next < in_focus || self.edges[index].target == state {
                        chosen.offer(index, &self.edges[index], room);
                    }
                }
            }
        }
        // A state whose lines found no room would look as if it had none.
        let Chosen { states, edges, .. } = &mut chosen;
        states.retain(|&id| {
            touching[id].is_empty() || touching[id].iter().any(|it| edges.contains(it))
        });
        Ok(chosen)
    }
}
