//! Graphs as SVG. A picture uses no ids, styles or scripts, so many can stand in one page.

use rustc_hash::FxHashSet;

use super::graph::{ArrowKind, Graph};
use super::legend::{entries, legend};
use super::scene::{Line, Role, Scene, Shot};
use super::shapes::{self, escaped};
use crate::{Budget, Limit};

const MARGIN: f64 = 16.0;
const ABOVE_LEGEND: f64 = 18.0;

/// Pictures share a layout while they have no more states than this between them. In a larger one,
/// the first of them would be a few specks.
const SHARED_STATES: usize = 36;

pub(crate) fn svg(
    graph: &Graph,
    title: Option<&str>,
    budget: &mut Budget,
) -> Result<String, Limit> {
    Ok(paint(graph, &Scene::new(&[graph], budget)?.shot(graph), title))
}

/// Pictures of an automaton as it grows, in which what stays keeps its place for as long as it can.
pub(crate) fn film(graphs: &[&Graph], budget: &mut Budget) -> Result<Vec<String>, Limit> {
    let (mut pictures, mut rest) = (Vec::new(), graphs);
    while !rest.is_empty() {
        let mut labels = FxHashSet::default();
        let sharing = rest.iter().take_while(|graph| {
            labels.extend(graph.nodes.as_slice().iter().map(|node| &node.label));
            labels.len() <= SHARED_STATES && graph.is_whole()
        });
        let (together, later) = rest.split_at(sharing.count().max(1));
        let scene = Scene::new(together, budget)?;
        pictures.extend(together.iter().map(|graph| paint(graph, &scene.shot(graph), None)));
        rest = later;
    }
    Ok(pictures)
}

fn paint(graph: &Graph, shot: &Shot, title: Option<&str>) -> String {
    let (legend, legend_size) = legend(&entries(graph, !shot.echoes.is_empty()), shot.size.width);
    let width = (shot.size.width.max(legend_size.width) + 2.0 * MARGIN).ceil();
    let legend_top = MARGIN + shot.size.height + ABOVE_LEGEND;
    let height = (legend_top + legend_size.height + MARGIN / 2.0).ceil();
    let title = title.map_or(graph.summary(), |title| format!("{title}: {}", graph.summary()));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="12" text-anchor="middle">
<title>{}</title>
<rect width="100%" height="100%" fill="#fff"/>
<g class="automaton" transform="translate({:.0} {MARGIN})">
{}</g>
<g class="legend" transform="translate({:.0} {legend_top:.0})">
{legend}</g>
</svg>
"##,
        escaped(&title),
        (width - shot.size.width) / 2.0,
        parts(shot).into_iter().map(|part| part + "\n").collect::<String>(),
        (width - legend_size.width) / 2.0,
    )
}

/// From the back to the front.
fn parts(shot: &Shot) -> Vec<String> {
    let group = |class: &str, is_highlighted: bool, content: String| {
        let highlighted = if is_highlighted { " highlighted" } else { "" };
        format!(r#"<g class="{class}{highlighted}">{content}</g>"#)
    };
    let mut parts = Vec::new();
    for line in shot.lines.iter().filter(|line| line.is_highlighted) {
        parts.push(shapes::line_glow(line.route));
    }
    for (place, node) in shot.states.iter().filter(|(_, node)| node.is_highlighted) {
        parts.push(shapes::glow(*place, !node.is_reducible));
    }
    for (place, _) in shot.symbols.iter().filter(|(_, arrow)| arrow.is_highlighted) {
        parts.push(shapes::glow(*place, false));
    }
    for (place, node) in &shot.states {
        parts.push(group("state", node.is_highlighted, shapes::state(*place, node)));
    }
    for (place, node) in &shot.echoes {
        parts.push(group("echo", false, shapes::echo(*place, node)));
    }
    for (place, arrow) in &shot.symbols {
        let name = arrow.symbol.as_deref().unwrap_or_default();
        let symbol = shapes::symbol(*place, name, arrow.kind, !arrow.sources.is_empty());
        parts.push(group("symbol", arrow.is_highlighted, symbol));
    }
    parts.extend(shot.lines.iter().map(|it| group("line", it.is_highlighted, line(it))));
    parts
}

fn line(&Line { route, role, kind, .. }: &Line) -> String {
    // The first and the last curve are straight.
    let (end, before_end) = (route[route.len() - 1], route[route.len() - 4]);
    let mut svg = shapes::line(route, kind);
    match role {
        Role::Argument(None) => {}
        Role::Argument(Some(number)) => svg += &shapes::number(end, before_end, number, kind),
        Role::Arrow => svg += &shapes::head(end, before_end, kind),
    }
    if kind == ArrowKind::Equation {
        svg += &shapes::head(route[0], route[3], kind);
    }
    svg
}
