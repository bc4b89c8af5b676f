//! A whole automaton on its way to a picture: what is wanted of it, and what is highlighted.
//!
//! It can be large, so nothing has its name yet.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::graph::ArrowKind;
use crate::automaton::{Automaton, StateId};
use crate::completion::{self, IrrState, Mark, State};
use crate::id::{Id, IdVec};
use crate::report::product::{Names, Sort, Stored};
use crate::syntax::{Sugared, quoted};
use crate::term::SymbolId;
use crate::{Budget, Limit};

#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    pub is_final: bool,
    pub is_wanted: bool,
    pub is_highlighted: bool,
}

pub(super) struct Edge {
    pub symbol: Option<SymbolId>,
    pub sources: SmallVec<[StateId; 2]>,
    pub target: StateId,
    pub kind: ArrowKind,
    /// The transition of the product, if it is one.
    stored: Option<(Stored, Sort)>,
    pub is_wanted: bool,
    pub is_highlighted: bool,
}

/// A stored state, or the pair ⟨q,p⟩ that a split value makes with a running one.
type Pair = (State, IrrState);

enum Subject<'a> {
    Automaton(&'a Automaton),
    Product(&'a Names<'a>, IndexSet<Pair, FxBuildHasher>),
}

pub(crate) struct Sketch<'a> {
    subject: Subject<'a>,
    pub(super) printer: Sugared<'a>,
    pub(super) vertices: IdVec<StateId, Vertex>,
    pub(super) edges: Vec<Edge>,
    /// Where a picture begins if it cannot hold everything. Without any, at the final states.
    pub(super) focus: Vec<StateId>,
    pub(super) highlight: Option<String>,
}

impl Edge {
    fn new(
        symbol: Option<SymbolId>,
        sources: &[StateId],
        target: StateId,
        kind: ArrowKind,
    ) -> Self {
        let sources = sources.into();
        Self { symbol, sources, target, kind, stored: None, is_wanted: true, is_highlighted: false }
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = StateId> {
        self.sources.iter().copied().chain([self.target])
    }
}

impl<'a> Sketch<'a> {
    fn new(
        subject: Subject<'a>,
        printer: Sugared<'a>,
        finals: Vec<bool>,
        edges: Vec<Edge>,
    ) -> Self {
        let vertex = |is_final| Vertex { is_final, is_wanted: true, is_highlighted: false };
        let vertices = finals.into_iter().map(vertex).collect();
        Self { subject, printer, vertices, edges, focus: Vec::new(), highlight: None }
    }

    pub(crate) fn of_automaton(automaton: &'a Automaton, printer: Sugared<'a>) -> Self {
        let reads = automaton.transitions().iter();
        let reads =
            reads.map(|it| Edge::new(Some(it.symbol), &it.args, it.target, ArrowKind::Initial));
        let moves = automaton.epsilons().iter();
        let moves =
            moves.map(|&(source, target)| Edge::new(None, &[source], target, ArrowKind::Initial));
        let finals = automaton.states().map(|state| automaton.is_final(state)).collect();
        Self::new(Subject::Automaton(automaton), printer, finals, reads.chain(moves).collect())
    }

    /// The states and transitions that `states` and `transitions` list.
    pub(crate) fn of_product(names: &'a Names<'a>, budget: &mut Budget) -> Result<Self, Limit> {
        let product = names.completion.product();
        let (mut pairs, mut edges) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new());
        let mut vertex = |pair: Pair| StateId::new(pairs.insert_full(pair).0);
        for (stored, sort) in names.listed(None, names.completion.mark()) {
            budget.spend(4)?;
            let (sources, target) = names.ends(stored);
            let (symbol, target) = match stored {
                Stored::Delta(_) | Stored::Instance(..) => {
                    (names.symbol(stored), pair_of(names, target))
                }
                Stored::Epsilon(_)
                    if product.kind(sources[0]) == completion::StateKind::Value
                        && product.kind(target) == completion::StateKind::Running =>
                {
                    (None, (target, product.p(sources[0])))
                }
                Stored::Epsilon(_) => (None, pair_of(names, target)),
            };
            let sources: SmallVec<[_; 4]> =
                sources.into_iter().map(|source| vertex(pair_of(names, source))).collect();
            let edge = Edge::new(symbol, &sources, vertex(target), sort.into());
            edges.push(Edge { stored: Some((stored, sort)), ..edge });
        }
        // Then the states that no transition touches. Under standard rewriting, q is stored twice.
        let name = |(state, p): Pair| (product.q(state), (!names.is_standard()).then_some(p));
        let is_pair = |&&(state, p): &&Pair| {
            names.is_standard() || p != product.p(state) || product.is_pair(product.find(state))
        };
        let mut named = FxHashSet::from_iter(pairs.iter().filter(is_pair).copied().map(name));
        for entry in names.entries().filter(|entry| product.q(entry.state) == entry.q) {
            budget.tick()?;
            if named.insert(name((entry.state, entry.p))) {
                pairs.insert((entry.state, entry.p));
            }
        }
        edges.extend(memberships(names, &pairs, &edges, budget)?);
        let finals = pairs.iter().map(|&(state, _)| names.is_final(product.q(state))).collect();
        Ok(Self::new(Subject::Product(names, pairs), names.sugared(), finals, edges))
    }

    /// The name of a state, and whether it is a ⟨q,p_red⟩.
    pub(super) fn name(&self, vertex: StateId) -> (String, bool) {
        match &self.subject {
            Subject::Automaton(automaton) => {
                let name = automaton.name(vertex).map(|name| quoted(name).into_owned());
                (name.unwrap_or_else(|| format!("q{}", vertex.index())), false)
            }
            Subject::Product(names, pairs) => {
                let (product, (state, p)) = (names.completion.product(), pairs[vertex.index()]);
                let is_own = p == product.p(state);
                let name =
                    if is_own { names.state(state) } else { names.pair(product.q(state), p) };
                let is_reducible =
                    product.is_reducible(product.find(state)) && !names.is_standard();
                (name.plain(), is_own && is_reducible)
            }
        }
    }

    /// Keeps only the transitions of the product that pass a test, and their states.
    pub(crate) fn keep(&mut self, passes: impl Fn(Stored, Sort) -> bool) {
        for edge in &mut self.edges {
            edge.is_wanted = edge.stored.is_some_and(|(stored, sort)| passes(stored, sort));
        }
        self.want_only_ends();
    }

    /// Keeps only what lies within two transitions of some states of the product.
    pub(crate) fn keep_near(&mut self, states: &[State]) {
        let Subject::Product(names, pairs) = &self.subject else { return };
        let shown =
            IndexSet::<_, FxBuildHasher>::from_iter(states.iter().map(|&it| pair_of(names, it).0));
        self.focus =
            self.vertices.ids().filter(|id| shown.contains(&pairs[id.index()].0)).collect();
        let mut is_near: IdVec<StateId, _> = IdVec::filled(self.vertices.len(), false);
        self.focus.iter().for_each(|&id| is_near[id] = true);
        let is_in_focus = is_near.clone();
        for edge in self.edges.iter().filter(|edge| edge.is_wanted) {
            if edge.ends().any(|end| is_in_focus[end]) {
                edge.ends().for_each(|end| is_near[end] = true);
            }
        }
        for edge in &mut self.edges {
            edge.is_wanted = edge.is_wanted && edge.ends().any(|end| is_near[end]);
        }
        self.want_only_ends();
    }

    fn want_only_ends(&mut self) {
        self.vertices.ids().for_each(|id| self.vertices[id].is_wanted = false);
        let ends = self.edges.iter().filter(|edge| edge.is_wanted).flat_map(Edge::ends);
        ends.chain(self.focus.iter().copied()).for_each(|id| self.vertices[id].is_wanted = true);
    }

    /// Highlights the transitions made since a mark, and the states that only they touch.
    pub(crate) fn highlight_since(&mut self, mark: Mark, meaning: String) {
        let Subject::Product(names, _) = self.subject else { return };
        for edge in &mut self.edges {
            edge.is_highlighted = edge.stored.is_some_and(|(it, _)| names.is_since(it, mark));
        }
        for is_new in [true, false] {
            let edges =
                self.edges.iter().filter(|it| it.stored.is_some() && it.is_highlighted == is_new);
            edges.flat_map(Edge::ends).for_each(|end| self.vertices[end].is_highlighted = is_new);
        }
        self.highlight = Some(meaning);
    }
}

/// A running state also stands for its values, with no transition listed to say so. That is drawn
/// where nothing else would lead to the state. Elsewhere only a run may need it.
fn memberships(
    names: &Names,
    pairs: &IndexSet<Pair, FxBuildHasher>,
    edges: &[Edge],
    budget: &mut Budget,
) -> Result<Vec<Edge>, Limit> {
    let product = names.completion.product();
    let entered = FxHashSet::from_iter(edges.iter().map(|edge| edge.target.index()));
    let split = pairs.iter().filter(|&&(state, p)| p != product.p(state)).map(|&it| (it, it.0));
    let unlisted = product
        .epsilons()
        .filter(|&id| names.sort(Stored::Epsilon(id)).is_none())
        .map(|id| product.epsilon(id));
    let shared = unlisted.map(|epsilon| (pair_of(names, epsilon.source), epsilon.target));
    let mut found = Vec::new();
    for (value, state) in split.chain(shared) {
        budget.spend(4)?;
        let ends = [value, pair_of(names, state)].map(|pair| pairs.get_index_of(&pair));
        if let [Some(source), Some(target)] = ends
            && source != target
        {
            let is_bare = !names.is_standard() && !product.is_pair(product.find(state));
            let is_wanted = is_bare && !(names.is_split() && entered.contains(&target));
            let edge =
                Edge::new(None, &[StateId::new(source)], StateId::new(target), ArrowKind::Member);
            found.push(Edge { is_wanted, ..edge });
        }
    }
    Ok(found)
}

/// A running state that holds one value and nothing else is shown as that value.
fn pair_of(names: &Names, state: State) -> Pair {
    let product = names.completion.product();
    if product.kind(state) == completion::StateKind::Running
        && !product.is_pair(product.find(state))
        && let [only] = names.completion.values_of(state)[..]
    {
        return (if names.is_split() { state } else { only }, product.p(only));
    }
    (state, product.p(state))
}

impl From<Sort> for ArrowKind {
    fn from(sort: Sort) -> Self {
        match sort {
            Sort::Initial => Self::Initial,
            Sort::Normalisation => Self::Normalisation,
            Sort::Rewrite => Self::Rewrite,
            Sort::Supplementary => Self::Supplementary,
            Sort::Equation => Self::Equation,
        }
    }
}
