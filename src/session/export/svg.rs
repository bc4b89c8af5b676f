//! A graph as SVG.

use unicode_width::UnicodeWidthStr;

use super::escaped;
use super::graph::{Graph, NodeId};
use super::layout::{BoxId, Layout, Point, layout};
use crate::id::{Id, IdVec};
use crate::session::show::Sort;

const CHARACTER: f64 = 7.4;
const HALF_HEIGHT: f64 = 12.0;
const MARGIN: f64 = 14.0;
const LEGEND: Point = (640.0, 46.0);
const LONGEST_LABEL: usize = 48;

fn shortened(text: &str) -> String {
    text.char_indices()
        .nth(LONGEST_LABEL)
        .map_or(text.into(), |(at, _)| format!("{}…", &text[..at]))
}

fn width(text: &str) -> f64 {
    CHARACTER * shortened(text).width() as f64 + 16.0
}

/// A line between two boxes: an argument of a symbol, or an arrow into a state.
struct Edge {
    sort: Sort,
    /// The position among all the arguments, for an argument.
    argument: Option<(usize, usize)>,
}

pub(super) fn svg(graph: &Graph) -> String {
    let state = |node: NodeId| BoxId::new(node.index());
    let mut widths: IdVec<BoxId, _> =
        graph.nodes.iter().map(|(_, node)| width(&node.label)).collect();
    let (mut ends, mut edges, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
    for arrow in &graph.arrows {
        let from = match &arrow.symbol {
            None => state(arrow.sources[0]),
            Some(symbol) => {
                let at = widths.push(width(symbol).max(12.0 * arrow.sources.len() as f64));
                symbols.push((at, symbol, arrow.sort));
                for (position, &source) in arrow.sources.iter().enumerate() {
                    ends.push((state(source), at));
                    edges.push(Edge {
                        sort: arrow.sort,
                        argument: Some((position, arrow.sources.len())),
                    });
                }
                at
            }
        };
        ends.push((from, state(arrow.target)));
        edges.push(Edge { sort: arrow.sort, argument: None });
    }
    let Layout { centres, routes, size } = layout(&widths, &ends);
    let (across, down) = (size.0.max(LEGEND.0) + 2.0 * MARGIN, size.1 + LEGEND.1 + 2.0 * MARGIN);
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{across:.0}\" height=\"{down:.0}\" viewBox=\"0 0 {across:.0} {down:.0}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"12\" text-anchor=\"middle\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n<g transform=\"translate({:.0} {MARGIN})\">\n",
        graph.summary(),
        (across - size.0) / 2.0,
    );
    text.extend(edges.iter().zip(routes).map(|(edge, route)| line(edge, route)));
    for (id, node) in graph.nodes.iter() {
        text.push_str(&state_box(centres[state(id)], &node.label, node.reducible, node.is_final));
    }
    for (at, symbol, sort) in symbols {
        let (x, y) = centres[at];
        text.push_str(&format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-weight=\"bold\" fill=\"{}\">{}</text>\n",
            y + 4.0,
            sort.stroke().0,
            escaped(&shortened(symbol))
        ));
    }
    text + "</g>\n"
        + &legend(graph, ((across - LEGEND.0) / 2.0, size.1 + MARGIN + 14.0))
        + "</svg>\n"
}

fn state_box((x, y): Point, label: &str, reducible: bool, is_final: bool) -> String {
    let (fill, stroke, corner) =
        if reducible { ("#ffe3e0", "#b3261e", 0.0) } else { ("#f6f8fa", "#57606a", HALF_HEIGHT) };
    let rectangle = |inset: f64| {
        let (across, down) = (width(label) - 2.0 * inset, 2.0 * (HALF_HEIGHT - inset));
        format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{across:.1}\" height=\"{down}\" rx=\"{}\" fill=\"{fill}\" stroke=\"{stroke}\"/>",
            x - across / 2.0,
            y - down / 2.0,
            f64::max(corner - inset, 0.0)
        )
    };
    let outer = if is_final { rectangle(-3.0) } else { String::new() };
    format!(
        "{outer}{}<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>\n",
        rectangle(0.0),
        y + 4.0,
        escaped(&shortened(label))
    )
}

fn line(edge: &Edge, mut route: Vec<Point>) -> String {
    let last = route.len() - 1;
    let direction = if route[0].1 >= route[last].1 { -1.0 } else { 1.0 };
    route[0].1 += direction * HALF_HEIGHT;
    route[last].1 -= direction * (HALF_HEIGHT + 2.0);
    // Arguments enter in their order, and arrows spread out by where they come from.
    route[last].0 += match edge.argument {
        Some((position, count)) => 12.0 * (position as f64 - (count - 1) as f64 / 2.0),
        None => {
            ((route[last - 1].0 - route[last].0) / 5.0 + direction * 4.0 + 4.0).clamp(-16.0, 16.0)
        }
    };
    let curve = |pair: &[Point]| {
        let middle = (pair[0].1 + pair[1].1) / 2.0;
        format!(
            " C{:.1} {middle:.1} {:.1} {middle:.1} {:.1} {:.1}",
            pair[0].0, pair[1].0, pair[1].0, pair[1].1
        )
    };
    let (colour, dashes) = edge.sort.stroke();
    let path = format!(
        "M{:.1} {:.1}{}",
        route[0].0,
        route[0].1,
        route.windows(2).map(curve).collect::<String>()
    );
    let head = |(x, y): Point, direction: f64| {
        format!("<path d=\"M{x:.1} {y:.1} l-3.5 {0} h7 z\" fill=\"{colour}\"/>", -7.0 * direction)
    };
    let heads = match (edge.argument, edge.sort) {
        (Some(_), _) => String::new(),
        (None, Sort::Equation) => head(route[last], direction) + &head(route[0], -direction),
        (None, _) => head(route[last], direction),
    };
    format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.3\" stroke-dasharray=\"{dashes}\"/>{heads}\n"
    )
}

fn legend(graph: &Graph, (mut x, y): Point) -> String {
    let mut text = String::new();
    for (label, reducible, is_final) in [("p_red", true, false), ("final", false, true)] {
        text.push_str(&state_box((x + width(label) / 2.0, y), label, reducible, is_final));
        x += width(label) + 16.0;
    }
    for sort in Sort::ALL.into_iter().filter(|&sort| sort != Sort::Normalisation) {
        let ((colour, dashes), name) =
            (sort.stroke(), if sort == Sort::Initial { "transition" } else { sort.name() });
        text.push_str(&format!("<path d=\"M{x:.0} {y:.0} h36\" stroke=\"{colour}\" stroke-width=\"1.3\" stroke-dasharray=\"{dashes}\"/>"));
        text.push_str(&format!(
            "<text x=\"{:.0}\" y=\"{:.0}\" text-anchor=\"start\">{name}</text>\n",
            x + 42.0,
            y + 4.0
        ));
        x += 50.0 + width(name);
    }
    if graph.left_out > 0 {
        text.push_str(&format!(
            "<text x=\"50%\" y=\"{:.0}\" fill=\"#57606a\">{}</text>\n",
            y + 30.0,
            graph.summary()
        ));
    }
    text
}
