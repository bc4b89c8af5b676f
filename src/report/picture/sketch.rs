//! A whole automaton on its way to a picture: what is wanted of it, and what is highlighted.
//!
//! It can be large, so nothing has its name yet.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::ArrowKind;
use crate::automaton::{Automaton, StateId};
use crate::completion::{self, Delta, IrrState, Mark, State};
use crate::id::{Id, IdVec};
use crate::kernel::lazy::Rest;
use crate::partition::Partition;
use crate::report::product::{Names, Sort, Stored};
use crate::syntax::{Sugared, quoted};
use crate::term::{SymbolId, TermId};
use crate::{Budget, Limit};

/// So many of the states that are drawn as one are named.
const NAMED_MEMBERS: usize = 3;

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
pub(super) type Pair = (State, IrrState);

pub(super) enum Subject<'a> {
    /// The name of each state, and whether it is p_red.
    Named(Vec<(String, bool)>),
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
    /// The states that are drawn as one, under the first of them.
    pub(super) classes: FxHashMap<StateId, Vec<StateId>>,
}

impl Edge {
    pub(super) fn new(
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
    pub(super) fn new(
        subject: Subject<'a>,
        printer: Sugared<'a>,
        finals: Vec<bool>,
        edges: Vec<Edge>,
    ) -> Self {
        let vertex = |is_final| Vertex { is_final, is_wanted: true, is_highlighted: false };
        let vertices = finals.into_iter().map(vertex).collect();
        Self {
            subject,
            printer,
            vertices,
            edges,
            focus: Vec::new(),
            highlight: None,
            classes: FxHashMap::default(),
        }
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
            Subject::Named(names) => names[vertex.index()].clone(),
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
                let q = |vertex: &StateId| names.q(product.q(pairs[vertex.index()].0));
                let mut name = name.plain();
                if let Some(class) = self.classes.get(&vertex) {
                    let more = (class.len() > NAMED_MEMBERS).then(|| "…".into());
                    let all = Vec::from_iter(class.iter().take(NAMED_MEMBERS).map(q).chain(more));
                    name = name.replacen(&q(&vertex), &all.join("="), 1);
                }
                let rest =
                    names.completion.rest(state).filter(|_| names.completion.policy().is_lazy());
                name.extend(rest.map(|it| if it == Rest::Frozen { " frozen" } else { " waits" }));
                (name, is_own && is_reducible)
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

    /// Keeps only what is highlighted, and the transitions by which a left side reaches a call.
    pub(crate) fn keep_match(
        &mut self,
        left: TermId,
        call: Delta,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (terms, mut into) = (self.printer.plain.terms, FxHashMap::<_, Vec<_>>::default());
        let (mut seen, mut waiting) = (FxHashSet::default(), Vec::new());
        for (index, edge) in self.edges.iter_mut().enumerate() {
            into.entry(edge.target).or_default().push(index);
            edge.is_wanted = edge.is_highlighted;
            if let Some((Stored::Delta(delta) | Stored::Instance(delta, _), _)) = edge.stored {
                waiting.extend((delta == call).then_some((left, index)));
            }
        }
        while let Some((part, index)) = waiting.pop() {
            budget.tick()?;
            let edge = &mut self.edges[index];
            if edge.symbol.is_some_and(|it| Some(it) != terms.symbol(part))
                || !seen.insert((part, index))
            {
                continue;
            }
            edge.is_wanted = true;
            let below = if edge.symbol.is_some() { terms.args(part).to_vec() } else { vec![part] };
            for (part, source) in below.into_iter().zip(&edge.sources) {
                let entering = into.get(source).filter(|_| terms.symbol(part).is_some());
                waiting.extend(entering.into_iter().flatten().map(|&index| (part, index)));
            }
        }
        self.want_only_ends();
        Ok(())
    }

    /// Draws the states that equations have merged as one. A class that has just grown is highlighted.
    pub(crate) fn fold_merges(&mut self) {
        let merges = Vec::from_iter(self.edges.extract_if(.., |it| it.kind == ArrowKind::Equation));
        if merges.is_empty() {
            return;
        }
        let mut partition = Partition::new(self.vertices.len());
        merges.iter().for_each(|edge| _ = partition.join(edge.sources[0], edge.target));
        for id in self.vertices.ids().filter(|&id| partition.find(id) != id) {
            let (first, member) = (partition.find(id), std::mem::take(&mut self.vertices[id]));
            self.classes.entry(first).or_insert_with(|| vec![first]).push(id);
            self.vertices[first].is_final |= member.is_final;
            self.vertices[first].is_wanted |= member.is_wanted;
            self.vertices[first].is_highlighted |= member.is_highlighted;
        }
        for edge in merges.iter().filter(|edge| edge.is_highlighted) {
            self.vertices[partition.find(edge.target)].is_highlighted = true;
        }
        self.focus.iter_mut().for_each(|id| *id = partition.find(*id));
        let mut distinct = IndexMap::<_, Edge, FxBuildHasher>::default();
        for mut edge in std::mem::take(&mut self.edges) {
            edge.sources
                .iter_mut()
                .chain([&mut edge.target])
                .for_each(|end| *end = partition.find(*end));
            if edge.symbol.is_some() || edge.sources[0] != edge.target {
                let (is_wanted, is_highlighted) = (edge.is_wanted, edge.is_highlighted);
                let first = distinct
                    .entry((edge.symbol, edge.sources.clone(), edge.target))
                    .or_insert(edge);
                first.is_wanted |= is_wanted;
                first.is_highlighted |= is_highlighted;
            }
        }
        self.edges = distinct.into_values().collect();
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
