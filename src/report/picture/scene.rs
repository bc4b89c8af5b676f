//! The boxes and lines of some graphs, laid out together.
//!
//! What two graphs share has one place, so nothing jumps when a reader goes from one to the next. A
//! state that is read all over would send lines across everything. Where they are long or cross others,
//! they start from an *echo* instead: the state's name, written again where it is needed.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Arrow, ArrowKind, Graph, Node, NodeId};
use super::layout::{BoxId, Layout, Link, LinkId, Place, Plan, Point, Size};
use super::shapes::{echo_size, state_size, symbol_size};
use crate::id::IdVec;
use crate::{Budget, Limit};

/// One crossing for this many lines is still easy to follow.
const LINES_PER_CROSSING: usize = 14;
/// The eye loses a line that passes more rows than this.
const LONGEST_LINE: usize = 6;
/// So many lines from one state run side by side, and only the short ones can be told apart.
const BUSY: usize = 7;
/// Echoes change the rows, so the rest is looked at again, this often at most.
const ROUNDS: usize = 5;
/// A symbol belongs right under its state.
const RESULT_WEIGHT: i64 = 6;
const ECHO_WEIGHT: i64 = 8;
/// This many transitions that differ only in their symbols share a box, up to a length.
const FEWEST_SHARING: usize = 4;
const LONGEST_SHARED: usize = 36;

/// An arrow between boxes, as it is known across graphs.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    symbol: Option<String>,
    sources: Vec<BoxId>,
    target: BoxId,
    kind: ArrowKind,
}

#[derive(Default)]
struct Wiring {
    symbol: Option<BoxId>,
    /// The arguments in their order, and then the arrow.
    links: Vec<LinkId>,
}

#[derive(Default)]
pub(crate) struct Scene {
    /// The box of each state, by its label and the count of earlier such labels in its graph.
    states: FxHashMap<(String, usize), BoxId>,
    arrows: IndexMap<Key, Wiring, FxBuildHasher>,
    echoes: FxHashMap<LinkId, BoxId>,
    layout: Layout,
}

/// One graph of a scene, ready to be painted.
#[derive(Default)]
pub(crate) struct Shot<'a> {
    pub states: Vec<(Place, &'a Node)>,
    pub echoes: Vec<(Place, &'a Node)>,
    pub symbols: Vec<(Place, Arrow)>,
    pub lines: Vec<Line<'a>>,
    pub size: Size,
}

pub(crate) struct Line<'a> {
    pub route: &'a [Point],
    pub role: Role,
    pub kind: ArrowKind,
    pub is_highlighted: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// The line of an argument has a number, unless the symbol has only one argument.
    Argument(Option<usize>),
    Arrow,
}

/// The boxes and links that are handed to the layout.
#[derive(Default)]
struct Diagram {
    sizes: IdVec<BoxId, Size>,
    links: IdVec<LinkId, Link>,
    /// For each state, the size of its echo.
    echo_sizes: FxHashMap<BoxId, Size>,
    /// The links that point both ways, and so have no source to echo.
    merges: Vec<LinkId>,
}

impl Scene {
    pub(crate) fn new(graphs: &[&Graph], budget: &mut Budget) -> Result<Self, Limit> {
        let (mut scene, mut diagram) = (Self::default(), Diagram::default());
        for graph in graphs {
            for (node, name) in graph.nodes.as_slice().iter().zip(names(graph)) {
                scene.states.entry(name).or_insert_with(|| {
                    let id = diagram.sizes.push(state_size(node));
                    diagram.echo_sizes.insert(id, echo_size(node));
                    id
                });
            }
            let boxes = scene.boxes(graph);
            for arrow in bundled(graph) {
                scene.arrows.entry(key(&arrow, &boxes)).or_default();
            }
        }
        scene.wire(&mut diagram);
        let mut plan = Plan::new(&diagram.sizes, &diagram.links, budget)?;
        for _ in 0..ROUNDS {
            if !scene.add_echoes(&mut diagram, &plan) {
                break;
            }
            plan = Plan::new(&diagram.sizes, &diagram.links, budget)?;
        }
        scene.layout = plan.finish(budget)?;
        Ok(scene)
    }

    fn boxes(&self, graph: &Graph) -> IdVec<NodeId, BoxId> {
        names(graph).map(|name| self.states[&name]).collect()
    }

    /// Arguments come first, so they all point upwards, and ε-transitions last.
    fn wire(&mut self, diagram: &mut Diagram) {
        for (key, wiring) in &mut self.arrows {
            let Some(symbol) = &key.symbol else { continue };
            let to = *wiring.symbol.insert(diagram.sizes.push(symbol_size(symbol)));
            for (position, &from) in key.sources.iter().enumerate() {
                let link = Link { from, to, weight: 2, number: Some(position) };
                wiring.links.push(diagram.links.push(link));
            }
        }
        let mut arrows = Vec::from_iter(&mut self.arrows);
        arrows.sort_by_key(|(key, _)| (key.symbol.is_none(), key.kind == ArrowKind::Equation));
        for (key, wiring) in arrows {
            let (from, weight) =
                wiring.symbol.map_or_else(|| (key.sources[0], 2), |id| (id, RESULT_WEIGHT));
            let link = diagram.links.push(Link { from, to: key.target, weight, number: None });
            diagram.merges.extend((key.kind == ArrowKind::Equation).then_some(link));
            wiring.links.push(link);
        }
    }

    /// Gives echoes to the longest lines, and to those that cross most. Says if it gave any.
    fn add_echoes(&mut self, diagram: &mut Diagram, plan: &Plan) -> bool {
        let (before, lengths, mut crossings) =
            (self.echoes.len(), plan.lengths(), plan.crossings());
        // A bad tangle is not cleared at once: the next plan often undoes the rest of it.
        let aim = (1 + diagram.links.len() / LINES_PER_CROSSING).max(crossings.len() / 4);
        loop {
            let mut crossed: IdVec<LinkId, usize> = IdVec::filled(diagram.links.len(), 0);
            if crossings.len() > aim {
                crossings.iter().flatten().for_each(|&link| crossed[link] += 1);
            }
            let mut uses: IdVec<BoxId, usize> = IdVec::filled(diagram.sizes.len(), 0);
            diagram.links.as_slice().iter().for_each(|link| uses[link.from] += 1);
            let candidates = diagram.links.iter().filter(|&(id, link)| {
                let is_troublesome = match uses[link.from] {
                    // A state keeps its last line, unless that is twice too long.
                    0 | 1 => lengths[id] > 2 * LONGEST_LINE,
                    2..BUSY => crossed[id] > 0 || lengths[id] > LONGEST_LINE,
                    _ => crossed[id] > 0 || lengths[id] > 1,
                };
                is_troublesome
                    && diagram.echo_sizes.contains_key(&link.from)
                    && !diagram.merges.contains(&id)
            });
            let worst = candidates.max_by_key(|&(id, link)| {
                (lengths[id].max(LONGEST_LINE), crossed[id], uses[link.from])
            });
            let Some((id, &link)) = worst else { return self.echoes.len() > before };
            let from = diagram.sizes.push(diagram.echo_sizes[&link.from]);
            diagram.links[id] = Link { from, weight: ECHO_WEIGHT, ..link };
            self.echoes.insert(id, from);
            crossings.retain(|pair| !pair.contains(&id));
        }
    }

    /// One of the graphs that the scene was made of.
    pub(crate) fn shot<'a>(&'a self, graph: &'a Graph) -> Shot<'a> {
        let (boxes, Layout { places, routes, size }) = (self.boxes(graph), &self.layout);
        let states = graph.nodes.iter().map(|(id, node)| (places[boxes[id]], node)).collect();
        let mut shot = Shot { states, size: *size, ..Shot::default() };
        for arrow in bundled(graph) {
            let wiring = &self.arrows[&key(&arrow, &boxes)];
            for (position, &link) in wiring.links.iter().enumerate() {
                let role = if position + 1 == wiring.links.len() {
                    Role::Arrow
                } else {
                    Role::Argument((arrow.sources.len() > 1).then_some(position + 1))
                };
                let Arrow { kind, is_highlighted, .. } = arrow;
                shot.lines.push(Line { route: &routes[link], role, kind, is_highlighted });
                if let Some(&echo) = self.echoes.get(&link) {
                    shot.echoes.push((places[echo], &graph.nodes[arrow.sources[position]]));
                }
            }
            shot.symbols.extend(wiring.symbol.map(|id| (places[id], arrow)));
        }
        shot
    }
}

fn names(graph: &Graph) -> impl Iterator<Item = (String, usize)> {
    let mut seen = FxHashMap::<&str, usize>::default();
    graph.nodes.as_slice().iter().map(move |node| {
        let count = seen.entry(&node.label).or_default();
        (node.label.clone(), std::mem::replace(count, *count + 1))
    })
}

fn key(arrow: &Arrow, boxes: &IdVec<NodeId, BoxId>) -> Key {
    Key {
        symbol: arrow.symbol.clone(),
        sources: arrow.sources.iter().map(|&source| boxes[source]).collect(),
        target: boxes[arrow.target],
        kind: arrow.kind,
    }
}

/// The arrows as they are drawn: `a → q`, `b → q` and so on become `a, b, … → q`, and an
/// ε-transition from a state to itself gets a box to turn at.
fn bundled(graph: &Graph) -> Vec<Arrow> {
    let mut alike = IndexMap::<_, Vec<&Arrow>, FxBuildHasher>::default();
    for arrow in &graph.arrows {
        let Arrow { symbol, sources, target, kind, is_highlighted } = arrow;
        alike
            .entry((symbol.is_some(), sources, target, kind, is_highlighted))
            .or_default()
            .push(arrow);
    }
    let mut arrows: Vec<Arrow> = Vec::new();
    for group in alike.values() {
        for (nth, &arrow) in group.iter().enumerate() {
            let shared = arrows.last_mut().and_then(|last| last.symbol.as_mut());
            match (shared.filter(|_| nth > 0 && group.len() >= FEWEST_SHARING), &arrow.symbol) {
                (Some(shared), Some(symbol)) if shared.len() + symbol.len() < LONGEST_SHARED => {
                    shared.extend([", ", symbol]);
                }
                (_, None) if arrow.sources == [arrow.target] => {
                    let is_of_pairs = [ArrowKind::Dependency, ArrowKind::Cut].contains(&arrow.kind);
                    let symbol = if is_of_pairs { "itself" } else { "ε" };
                    arrows.push(Arrow { symbol: Some(symbol.into()), ..arrow.clone() });
                }
                _ => arrows.push(arrow.clone()),
            }
        }
    }
    arrows
}
