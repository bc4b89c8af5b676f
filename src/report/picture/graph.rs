//! An automaton, or a part of one, with all its names spelt out.
//!
//! Saved files hold these, as the findings of `picture`. Add only fields that have a default.

use serde::{Deserialize, Serialize};

use crate::id::{IdVec, id};
use crate::syntax::counted;

/// No picture has more states and lines than this.
const MOST_PARTS: usize = 1_000;

id! {
    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    pub(crate) NodeId
}

/// A state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub label: String,
    pub is_reducible: bool,
    pub is_final: bool,
    pub is_highlighted: bool,
}

/// Why an arrow is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum ArrowKind {
    Initial,
    Normalisation,
    Rewrite,
    Supplementary,
    Equation,
    /// No transition: the source is one of the values that the target stands for.
    Member,
    /// An edge between dependency pairs, and one that a proof has taken away.
    Dependency,
    Cut,
}

/// A transition. Without a symbol it is an ε-transition, and has one source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Arrow {
    pub symbol: Option<String>,
    pub sources: Vec<NodeId>,
    pub target: NodeId,
    pub kind: ArrowKind,
    pub is_highlighted: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Graph {
    pub nodes: IdVec<NodeId, Node>,
    /// Oldest first.
    pub arrows: Vec<Arrow>,
    /// What the highlighted parts are, such as `added by step 3`.
    pub highlight: Option<String>,
    /// How many states were asked for and found no room.
    pub states_left_out: usize,
    /// The same for transitions.
    pub transitions_left_out: usize,
    /// Whether some nodes stand for several states that have merged.
    pub has_classes: bool,
    /// Whether it is no automaton, and its nodes are dependency pairs.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_of_pairs: bool,
}

impl ArrowKind {
    pub(crate) const ALL: [Self; 8] = [
        Self::Initial,
        Self::Normalisation,
        Self::Rewrite,
        Self::Supplementary,
        Self::Equation,
        Self::Member,
        Self::Dependency,
        Self::Cut,
    ];
}

impl Graph {
    /// Its size, and what it leaves out.
    pub(crate) fn summary(&self) -> String {
        let transitions = self
            .arrows
            .iter()
            .filter(|arrow| ![ArrowKind::Member, ArrowKind::Cut].contains(&arrow.kind))
            .count();
        let classes = if self.has_classes { ", with merged states as one" } else { "" };
        let shown = self.amount(self.nodes.len(), transitions) + classes;
        if self.is_whole() {
            shown
        } else {
            format!("a neighbourhood of {shown} ({} left out)", self.left_out())
        }
    }

    pub(crate) fn left_out(&self) -> String {
        self.amount(self.states_left_out, self.transitions_left_out)
    }

    /// Whether it could be a picture of ours. One from a file may be damaged.
    pub(crate) fn is_drawable(&self) -> bool {
        let is_sound = |arrow: &Arrow| {
            arrow.sources.iter().chain([&arrow.target]).all(|&end| self.nodes.get(end).is_some())
                && (arrow.symbol.is_some() || arrow.sources.len() == 1)
        };
        let lines = self.arrows.iter().map(|arrow| 1 + arrow.sources.len());
        self.nodes.len() + lines.sum::<usize>() <= MOST_PARTS && self.arrows.iter().all(is_sound)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.states_left_out + self.transitions_left_out == 0
    }

    /// What the highlighted parts are, if there are any.
    pub(super) fn visible_highlight(&self) -> Option<&str> {
        let has_any = self.nodes.as_slice().iter().any(|node| node.is_highlighted)
            || self.arrows.iter().any(|arrow| arrow.is_highlighted);
        self.highlight.as_deref().filter(|_| has_any)
    }

    fn amount(&self, nodes: usize, arrows: usize) -> String {
        let (node, arrow) =
            if self.is_of_pairs { ("dependency pair", "edge") } else { ("state", "transition") };
        format!("{} and {}", counted(nodes, node), counted(arrows, arrow))
    }
}
