//! Colours and dashes. Each difference of colour comes with one of shape, for print in grey.

use super::graph::ArrowKind;

pub(super) const INK: &str = "#1f2328";
pub(super) const FAINT: &str = "#59636e";
pub(super) const HIGHLIGHT: &str = "#ffdf70";
pub(super) const STATE_FILL: &str = "#f3f6f9";
pub(super) const REDUCIBLE_FILL: &str = "#ffe9e6";
pub(super) const REDUCIBLE_INK: &str = "#b3261e";

/// How the arrows of one kind are drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stroke {
    pub colour: &'static str,
    /// As SVG's `stroke-dasharray`.
    pub dashes: &'static str,
    /// As Graphviz's `style`.
    pub style: &'static str,
    pub meaning: &'static str,
}

impl ArrowKind {
    pub(super) fn stroke(self) -> Stroke {
        let (colour, dashes, style, meaning) = match self {
            Self::Initial | Self::Normalisation => ("#3d444d", "none", "solid", "transition"),
            Self::Rewrite => ("#0969da", "7 3", "dashed", "R: a rewrite step"),
            Self::Supplementary => ("#1a7f37", "2 2.5", "dotted", "supplementary"),
            Self::Equation => ("#bf3989", "8 2.5 2 2.5", "bold", "E: merged by an equation"),
            Self::Dependency => ("#3d444d", "none", "solid", "may be followed by"),
            Self::Cut => {
                ("#b3261e", "2 2.5", "dotted", "ruled out, though the usual estimate keeps it")
            }
            Self::Member => ("#8250df", "1 3", "dotted", "one of its values"),
        };
        Stroke { colour, dashes, style, meaning }
    }
}
