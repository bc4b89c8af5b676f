//! A graph in Graphviz's language, with the look of our own pictures.

use super::graph::{Arrow, ArrowKind, Graph, Node};
use super::legend::{Sample, entries};
use super::look::{FAINT, HIGHLIGHT, INK, REDUCIBLE_FILL, REDUCIBLE_INK, STATE_FILL};
use super::shapes::escaped;
use crate::id::Id;

/// Leaves of one state are spread over up to this many ranks, a rank for every so many of them.
const MOST_RANKS: usize = 6;
const PER_RANK: usize = 8;

pub(crate) fn dot(graph: &Graph) -> String {
    let mut lines = vec![
        "rankdir=BT; nodesep=0.25; ranksep=0.3;".to_owned(),
        "node [fontname=monospace, fontsize=11, height=0.3, width=0.3, margin=\"0.08,0.03\"];"
            .into(),
        "edge [fontname=monospace, fontsize=9, arrowsize=0.7];".into(),
        format!("fontname=Helvetica; fontsize=10; label=<{}>;", legend(graph)),
    ];
    lines
        .extend(graph.nodes.iter().map(|(id, node)| format!("s{} [{}];", id.index(), state(node))));
    let mut entering = vec![0; graph.nodes.len()];
    for (index, arrow) in graph.arrows.iter().enumerate() {
        let earlier = &mut entering[arrow.target.index()];
        lines.extend(transition(index, arrow, 1 + *earlier / PER_RANK % MOST_RANKS));
        *earlier += 1;
    }
    format!("// {}\ndigraph automaton {{\n  {}\n}}\n", graph.summary(), lines.join("\n  "))
}

/// A string that Graphviz shows as it is. It reads entities even in plain labels.
fn label(text: &str) -> String {
    let text = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ");
    format!("label=\"{text}\"")
}

fn state(node: &Node) -> String {
    let (style, fill, ink) = if node.is_reducible {
        ("filled", REDUCIBLE_FILL, REDUCIBLE_INK)
    } else {
        ("\"filled,rounded\"", STATE_FILL, INK)
    };
    let fill = if node.is_highlighted { HIGHLIGHT } else { fill };
    let (label, borders) = (label(&node.label), 1 + usize::from(node.is_final));
    format!(
        "{label}, shape=box, style={style}, fillcolor=\"{fill}\", color=\"{ink}\", peripheries={borders}"
    )
}

/// The statements for an arrow that spans at least `ranks`.
fn transition(index: usize, arrow: &Arrow, ranks: usize) -> Vec<String> {
    let (stroke, target) = (arrow.kind.stroke(), arrow.target.index());
    let mut look = format!("color=\"{}\", style={}", stroke.colour, stroke.style);
    if arrow.is_highlighted {
        look += ", penwidth=2.5";
    }
    let Some(symbol) = &arrow.symbol else {
        let (name, direction) = match arrow.kind {
            ArrowKind::Initial | ArrowKind::Normalisation => ("ε", "forward"),
            ArrowKind::Rewrite => ("R", "forward"),
            ArrowKind::Equation => ("E", "both"),
            _ => ("", "forward"),
        };
        let (source, name) = (arrow.sources[0].index(), label(name));
        return vec![format!(
            "s{source} -> s{target} [{name}, {look}, dir={direction}, minlen={ranks}];"
        )];
    };
    let fill = if arrow.is_highlighted { HIGHLIGHT } else { "white" };
    let shape = if arrow.sources.is_empty() { "plaintext" } else { "box" };
    let mut lines = vec![
        format!(
            "t{index} [{}, shape={shape}, penwidth=0.4, style=filled, fillcolor=\"{fill}\", height=0.2];",
            label(symbol)
        ),
        format!("t{index} -> s{target} [{look}, weight=4, minlen={ranks}];"),
    ];
    for (position, source) in arrow.sources.iter().enumerate() {
        let number = if arrow.sources.len() > 1 {
            format!(", label={}", position + 1)
        } else {
            String::new()
        };
        lines.push(format!("s{} -> t{index} [{look}, arrowhead=none{number}];", source.index()));
    }
    lines
}

/// A table in Graphviz's HTML, with characters for samples.
fn legend(graph: &Graph) -> String {
    let cells = Vec::from_iter(entries(graph, false).into_iter().map(|(sample, meaning)| {
        let (colour, sample) = match sample {
            Sample::State { is_final: true, .. } => (INK, "◎"),
            Sample::State { is_reducible: true, .. } => (REDUCIBLE_INK, "□"),
            Sample::State { .. } => (INK, "○"),
            Sample::Number => (INK, "1, 2"),
            Sample::Arrow(kind @ ArrowKind::Rewrite) => (kind.stroke().colour, "– – –"),
            Sample::Arrow(kind @ (ArrowKind::Supplementary | ArrowKind::Member)) => (kind.stroke().colour, "·····"),
            Sample::Arrow(kind @ ArrowKind::Equation) => (kind.stroke().colour, "↔"),
            Sample::Arrow(kind) => (kind.stroke().colour, "→"),
            Sample::Highlight => (HIGHLIGHT, "██"),
            Sample::Echo | Sample::Remark => (INK, " "),
        };
        // Graphviz expands `\N` and the like even here.
        let meaning = escaped(&meaning).replace('\\', "\\\\");
        format!(
            r#"<td><font color="{colour}">{sample}</font></td><td align="left"><font color="{FAINT}">{meaning}</font></td>"#
        )
    }));
    let rows: String = cells.chunks(3).map(|row| format!("<tr>{}</tr>", row.concat())).collect();
    format!(r#"<table border="0">{rows}</table>"#)
}
