//! The nodes of an automaton, and which of them are live.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::rules::{Label, LazyRules, Reading, Steps};
use crate::automaton::{Automaton, Grouped, StateId, TransitionId};
use crate::choices::for_each_choice;
use crate::id::{Id, IdVec, id};
use crate::kernel::question::Bounds;
use crate::kernel::strategy::{allowed, needs_values};
use crate::term::{RuleId, Strategy, SymbolId, VariableId};
use crate::{Budget, Limit};

id! {
    /// The terms of a state that have one label.
    pub(crate) NodeId
}

id! {
    LabelId
}

id! {
    ReadingId
}

/// Some of the terms of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Set {
    All(StateId),
    /// Those that may be normal forms.
    Normal(StateId),
    Node(NodeId),
}

/// Why no step is taken in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rest {
    Turn,
    UnderRedex,
    Frozen,
}

/// A transition, over one node of each of its arguments.
struct Edge {
    transition: TransitionId,
    args: SmallVec<[NodeId; 2]>,
    reading: ReadingId,
}

pub(crate) struct Survey {
    pub rules: Arc<LazyRules>,
    pub automaton: Automaton,
    /// The states in which conditions are evaluated, and that of all terms.
    pub(super) tested: Vec<StateId>,
    incoming: Grouped<StateId, TransitionId>,
    predecessors: Grouped<StateId, StateId>,
    labels: IndexSet<Label, FxBuildHasher>,
    readings: IdVec<ReadingId, (Reading, LabelId)>,
    nodes: IndexSet<(StateId, LabelId), FxBuildHasher>,
    nodes_of: IdVec<StateId, Vec<NodeId>>,
    edges: IdVec<NodeId, Vec<Edge>>,
    /// Each rule that may apply, with the transition at which it may, in order.
    pub calls: Vec<(TransitionId, RuleId)>,
    /// Why each node is not live, unless it is.
    rests: IdVec<NodeId, Option<Rest>>,
}

impl LazyRules {
    /// The terms of a language that are surely normal forms, and those that may be.
    pub(crate) fn normal_forms(
        self: Arc<Self>,
        language: Automaton,
        budget: &mut Budget,
    ) -> Result<Bounds<Automaton>, Limit> {
        let survey = Survey::labelled(self, language, false, budget)?;
        let (mut nodes, state) =
            (Automaton::with_states(survey.nodes.len()), |it: NodeId| StateId::new(it.index()));
        for (node, edges) in survey.edges.iter() {
            for Edge { transition, args, .. } in edges {
                let args = Vec::from_iter(args.iter().copied().map(state));
                nodes.add_transition(
                    survey.automaton.transitions[*transition].symbol,
                    &args,
                    state(node),
                );
            }
            survey.sources(node).for_each(|source| nodes.add_epsilon(state(source), state(node)));
        }
        let mut up_to = |most| {
            let finals = survey.automaton.finals().flat_map(|it| &survey.nodes_of[it]).copied();
            nodes
                .clone()
                .with_finals(finals.filter(|&it| survey.label(it).steps <= most).map(state))
                .trim(budget)
        };
        Ok(Bounds { lower: up_to(Steps::Never)?, upper: up_to(Steps::Maybe)? })
    }
}

impl Survey {
    pub(crate) fn new(
        rules: Arc<LazyRules>,
        automaton: Automaton,
        tested: &[StateId],
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        // Standard rewriting asks nothing of the context but whether it is frozen.
        let is_coarse = rules.strategy == Strategy::Standard;
        let mut survey =
            Self { tested: tested.into(), ..Self::labelled(rules, automaton, is_coarse, budget)? };
        survey.find_live(budget).map(|()| survey)
    }

    /// Finds the nodes from the leaves up. An edge is made when the last of its arguments has its turn.
    fn labelled(
        rules: Arc<LazyRules>,
        automaton: Automaton,
        is_coarse: bool,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (uses, successors) = (automaton.uses(budget)?, automaton.successors(budget)?);
        let (mut labels, mut readings, mut nodes, mut edges, tested, calls, rests) =
            Default::default();
        let (mut known, mut size) = (FxHashMap::default(), 0);
        let mut nodes_of: IdVec<StateId, Vec<NodeId>> =
            IdVec::filled(automaton.states().len(), Vec::new());
        let mut add = |transition: TransitionId,
                       args: &[NodeId],
                       nodes: &mut IndexSet<(StateId, LabelId), FxBuildHasher>,
                       budget: &mut Budget| {
            let (labels, readings): (&mut IndexSet<Label, _>, &mut IdVec<ReadingId, _>) =
                (&mut labels, &mut readings);
            let data = &automaton.transitions[transition];
            let below =
                SmallVec::<[LabelId; 4]>::from_iter(args.iter().map(|arg| nodes[arg.index()].1));
            let reading =
                *known.entry((data.symbol, below)).or_insert_with_key(|(symbol, below)| {
                    let reading = rules.read(
                        *symbol,
                        &Vec::from_iter(below.iter().map(|it| &labels[it.index()])),
                        is_coarse,
                    );
                    let label = LabelId::new(labels.insert_full(reading.label.clone()).0);
                    readings.push((reading, label))
                });
            let node = NodeId::new(nodes.insert_full((data.target, readings[reading].1)).0);
            IdVec::<NodeId, Vec<Edge>>::entry(&mut edges, node).push(Edge {
                transition,
                args: args.into(),
                reading,
            });
            size += 1;
            budget.hold(size / 2).and(budget.spend(3))
        };
        automaton.constants().try_for_each(|constant| add(constant, &[], &mut nodes, budget))?;
        let mut next = 0;
        while let Some(&(state, label)) = nodes.get_index(next) {
            let node = NodeId::new(next);
            next += 1;
            budget.spend(successors.of(state).len())?;
            nodes.extend(successors.of(state).iter().map(|&(target, _)| (target, label)));
            nodes_of[state].push(node);
            let mut users = Vec::from_iter(uses.of(state).iter().map(|it| it.transition));
            users.sort_unstable();
            users.dedup();
            for transition in users {
                let args = &automaton.transitions[transition].args;
                for first in (0..args.len()).filter(|&at| args[at] == state) {
                    let choice = |(at, &arg): (usize, &StateId)| match &nodes_of[arg][..] {
                        _ if at == first => std::slice::from_ref(&node),
                        [earlier @ .., _] if at < first && arg == state => earlier,
                        all => all,
                    };
                    let choices = Vec::from_iter(args.iter().enumerate().map(choice));
                    for_each_choice(&choices, |args| add(transition, args, &mut nodes, budget))?;
                }
            }
        }
        (0..nodes.len()).for_each(|node| _ = edges.entry(NodeId::new(node)));
        let (incoming, predecessors) =
            (automaton.incoming(budget)?, automaton.predecessors(budget)?);
        Ok(Self {
            rules,
            automaton,
            tested,
            incoming,
            predecessors,
            labels,
            readings,
            nodes,
            nodes_of,
            edges,
            calls,
            rests,
        })
    }

    /// A node that rests passes its reason on, so that each gets the slightest that it has.
    fn find_live(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let mut rests: IdVec<NodeId, _> = IdVec::filled(self.nodes.len(), Some(Rest::Frozen));
        let (mut seen, mut calls, rules) =
            (IdVec::<NodeId, _>::filled(self.nodes.len(), false), Vec::new(), &self.rules);
        let roots = self.automaton.finals().chain(self.tested.iter().copied());
        let mut pending =
            Vec::from_iter(roots.flat_map(|it| &self.nodes_of[it]).map(|&node| (node, None)));
        while let Some((node, rest)) = pending.pop() {
            if std::mem::replace(&mut seen[node], true) && rests[node] <= rest {
                continue;
            }
            rests[node] = rest;
            budget.spend(1 + self.predecessors.of(self.nodes[node.index()].0).len())?;
            pending.extend(self.sources(node).map(|source| (source, rest)));
            for Edge { transition, args, reading } in &self.edges[node] {
                budget.spend(2)?;
                let (symbol, reading) =
                    (self.automaton.transitions[*transition].symbol, &self.readings[*reading].0);
                let is_reducible = |at: usize| self.label(args[at]).steps == Steps::Surely;
                let (inside, at_root) = allowed(
                    (rules.strategy, &rules.trs),
                    (symbol, args.len()),
                    is_reducible,
                    reading.is_redex,
                );
                for (at, &arg) in args.iter().enumerate() {
                    let own = match () {
                        () if inside.contains(&at) => None,
                        () if rules.trs.restrictions().is_frozen(symbol, at) => continue,
                        () if needs_values(rules.strategy) => Some(Rest::Turn),
                        () => Some(Rest::UnderRedex),
                    };
                    pending.extend(
                        (!seen[arg] || rest.max(own) < rests[arg]).then_some((arg, rest.max(own))),
                    );
                }
                calls.extend(
                    reading
                        .rules
                        .iter()
                        .filter(|_| at_root && rest.is_none())
                        .map(|&it| (*transition, it)),
                );
            }
        }
        calls.sort_unstable();
        calls.dedup();
        (self.rests, self.calls) = (rests, calls);
        Ok(())
    }

    /// The nodes with an ε-transition into a node.
    fn sources(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let (state, label) = self.nodes[node.index()];
        self.predecessors
            .of(state)
            .iter()
            .filter_map(move |&it| self.nodes.get_index_of(&(it, label)))
            .map(NodeId::new)
    }

    pub(crate) fn label(&self, node: NodeId) -> &Label {
        &self.labels[self.nodes[node.index()].1.index()]
    }

    pub(crate) fn state(&self, set: Set) -> StateId {
        match set {
            Set::All(state) | Set::Normal(state) => state,
            Set::Node(node) => self.nodes[node.index()].0,
        }
    }

    /// Whether a set has all the terms of its state.
    pub(crate) fn is_whole(&self, set: Set) -> bool {
        match set {
            Set::All(_) => true,
            Set::Normal(state) => self.steps(state) < Steps::Surely,
            Set::Node(_) => self.nodes_of[self.state(set)].len() == 1,
        }
    }

    /// The most that can be said of the steps of any term of a state.
    pub(crate) fn steps(&self, state: StateId) -> Steps {
        self.nodes_of[state]
            .iter()
            .map(|&node| self.label(node).steps)
            .max()
            .unwrap_or(Steps::Never)
    }

    /// Why no step is taken in a state that has one.
    pub(crate) fn rest(&self, state: StateId) -> Option<Rest> {
        let reducible =
            self.nodes_of.get(state)?.iter().filter(|&&it| self.label(it).steps > Steps::Never);
        reducible.map(|&node| self.rests[node]).min()?
    }

    /// What a variable of a rule stands for, where it is bound to a state.
    pub(crate) fn bound(&self, (rule, variable): (RuleId, VariableId), state: StateId) -> Set {
        let is_value = needs_values(self.rules.strategy) && self.rules.is_active(rule, variable);
        if is_value { Set::Normal(state) } else { Set::All(state) }
    }

    /// A state, and all from which ε-transitions lead to it, the nearest first.
    pub(super) fn below(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let (mut seen, mut pending, mut last) =
            (FxHashSet::default(), VecDeque::from([state]), None);
        std::iter::from_fn(move || {
            let sources = last.map_or(&[][..], |last| self.predecessors.of(last)).iter().copied();
            pending.extend(sources.filter(|&source| source != state && seen.insert(source)));
            last = pending.pop_front();
            last
        })
    }

    pub(super) fn incoming(&self, state: StateId) -> &[TransitionId] {
        self.incoming.of(state)
    }

    /// The terms of a set, as each symbol over the sets of its arguments.
    pub(crate) fn productions(
        &self,
        set: Set,
        budget: &mut Budget,
    ) -> Result<Vec<(SymbolId, Vec<Set>)>, Limit> {
        let (mut found, transitions) = (Vec::new(), &self.automaton.transitions);
        for state in self.below(self.state(set)) {
            budget.spend(1 + self.incoming(state).len())?;
            let is_meant = |&&node: &&NodeId| match set {
                Set::Node(own) => self.nodes[own.index()].1 == self.nodes[node.index()].1,
                Set::Normal(_) => self.label(node).steps < Steps::Surely,
                Set::All(_) => false,
            };
            for edge in
                self.nodes_of[state].iter().filter(is_meant).flat_map(|&node| &self.edges[node])
            {
                budget.tick()?;
                found.push((
                    transitions[edge.transition].symbol,
                    edge.args.iter().copied().map(Set::Node).collect(),
                ));
            }
            let all = self
                .incoming(state)
                .iter()
                .filter(|_| matches!(set, Set::All(_)))
                .map(|&it| &transitions[it]);
            let all = all.filter(|it| it.args.iter().all(|&arg| !self.nodes_of[arg].is_empty()));
            found
                .extend(all.map(|it| (it.symbol, it.args.iter().copied().map(Set::All).collect())));
        }
        Ok(found)
    }
}
