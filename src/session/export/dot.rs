//! A graph in Graphviz's language.

use super::graph::Graph;
use crate::id::Id;
use crate::session::show::Sort;

/// A string that Graphviz shows as it is. It reads entities even in plain labels.
fn label(text: &str) -> String {
    let text = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ");
    format!("\"{text}\"")
}

pub(super) fn dot(graph: &Graph) -> String {
    let mut text = format!(
        "// {}\ndigraph automaton {{\n  rankdir=BT;\n  node [fontname=monospace];\n",
        graph.summary()
    );
    for (id, node) in graph.nodes.iter() {
        let look = if node.reducible {
            "shape=box, style=filled, fillcolor=\"#ffe3e0\", color=\"#b3261e\""
        } else {
            "shape=box, style=rounded"
        };
        text.push_str(&format!(
            "  s{} [label={}, {look}, peripheries={}];\n",
            id.index(),
            label(&node.label),
            1 + usize::from(node.is_final)
        ));
    }
    for (index, arrow) in graph.arrows.iter().enumerate() {
        let style = match arrow.sort {
            Sort::Initial | Sort::Normalisation => "solid",
            Sort::Rewrite => "dashed",
            Sort::Supplementary => "dotted",
            Sort::Equation => "bold, dir=both",
        };
        let (look, target) =
            (format!("color=\"{}\", style={style}", arrow.sort.stroke().0), arrow.target.index());
        let Some(symbol) = &arrow.symbol else {
            let name = if arrow.sort == Sort::Initial { "ε" } else { arrow.sort.name() };
            text.push_str(&format!(
                "  s{} -> s{target} [label={}, {look}];\n",
                arrow.sources[0].index(),
                label(name)
            ));
            continue;
        };
        text.push_str(&format!(
            "  t{index} [label={}, shape=plaintext];\n  t{index} -> s{target} [{look}];\n",
            label(symbol)
        ));
        for (position, source) in arrow.sources.iter().enumerate() {
            let number = if arrow.sources.len() > 1 {
                format!(", label={}", position + 1)
            } else {
                String::new()
            };
            text.push_str(&format!(
                "  s{} -> t{index} [{look}, arrowhead=none{number}];\n",
                source.index()
            ));
        }
    }
    text + "}\n"
}
