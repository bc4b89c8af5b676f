//! The normal-form automaton A_IRR, as a sketch.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::ArrowKind;
use super::sketch::{Edge, Sketch, Subject};
use crate::automaton::StateId;
use crate::completion::{Delta, IrrState};
use crate::id::Id;
use crate::report::product::Names;

impl<'a> Sketch<'a> {
    /// These transitions of the product of A_IRR with all terms. An argument that takes any of several
    /// states is a state of its own, which is called `_` if those are all but p_red.
    pub(crate) fn of_irr(names: &'a Names<'a>, transitions: &[Delta]) -> Self {
        let (completion, product) = (names.completion, names.completion.product());
        let mut sets =
            IndexSet::<_, FxBuildHasher>::from_iter(names.entries().map(|it| vec![it.p]));
        let (own, mut edges) = (sets.len(), Vec::new());
        let normal = sets.iter().filter(|set| set[0] != IrrState::reducible()).count();
        let mut vertex = |set| StateId::new(sets.insert_full(set).0);
        for &delta in transitions {
            let values = |&arg| {
                Vec::from_iter(completion.values_of(arg).into_iter().map(|it| product.p(it)))
            };
            let sources = Vec::from_iter(product.args(delta).iter().map(values).map(&mut vertex));
            let target = vertex(vec![product.p(product[delta].target)]);
            edges.push(Edge::new(
                Some(product[delta].symbol()),
                &sources,
                target,
                ArrowKind::Initial,
            ));
        }
        let name = |set: &Vec<IrrState>| match set[..] {
            [p] => (names.p(p), p == IrrState::reducible()),
            _ if set.len() == normal => ("_".into(), false),
            _ => (Vec::from_iter(set.iter().map(|&p| names.p(p))).join(" | "), false),
        };
        let finals =
            sets.iter().enumerate().map(|(nth, set)| nth < own && set[0] != IrrState::reducible());
        Self::new(
            Subject::Named(sets.iter().map(name).collect()),
            names.sugared(),
            finals.collect(),
            edges,
        )
    }
}
