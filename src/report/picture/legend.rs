//! The legend: a sample of each thing that a picture has, and what it means.

use unicode_width::UnicodeWidthStr;

use super::graph::{ArrowKind, Graph, Node};
use super::layout::{Place, Size};
use super::look::FAINT;
use super::shapes::{self, escaped, shortened};

/// A legend may be this wide even under a narrow picture.
const NARROWEST: f64 = 420.0;
const LINE: f64 = 22.0;
const SAMPLE: f64 = 28.0;
/// No character of the legend's font is much wider, on average.
const CHARACTER: f64 = 6.3;
/// What fits on a line of the narrowest legend.
const LONGEST: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sample {
    State { is_reducible: bool, is_final: bool },
    Echo,
    Number,
    Arrow(ArrowKind),
    Highlight,
    Remark,
}

/// What a picture of the graph needs explained.
pub(crate) fn entries(graph: &Graph, has_echoes: bool) -> Vec<(Sample, String)> {
    let (nodes, arrows) = (graph.nodes.as_slice(), &graph.arrows);
    let state = |is_reducible, is_final| Sample::State { is_reducible, is_final };
    let (node, none) = if graph.is_of_pairs {
        ("dependency pair", "no dependency pairs")
    } else {
        ("state", "no states")
    };
    let mut entries = vec![
        (nodes.iter().any(|node| !node.is_reducible), state(false, false), node),
        (nodes.iter().any(|node| node.is_reducible), state(true, false), "p_red: reducible terms"),
        (nodes.iter().any(|node| node.is_final), state(false, true), "final"),
        (has_echoes, Sample::Echo, "a state drawn elsewhere"),
        (arrows.iter().any(|arrow| arrow.sources.len() > 1), Sample::Number, "argument number"),
    ];
    for kind in ArrowKind::ALL.into_iter().filter(|&kind| kind != ArrowKind::Normalisation) {
        let is_used = arrows.iter().any(|arrow| arrow.kind.stroke() == kind.stroke());
        entries.push((is_used, Sample::Arrow(kind), kind.stroke().meaning));
    }
    entries.extend(graph.visible_highlight().map(|meaning| (true, Sample::Highlight, meaning)));
    entries.push((graph.has_classes, Sample::Remark, "q1=q2: states that have merged"));
    let rest = format!("not drawn: {}", graph.left_out());
    entries.push((!graph.is_whole(), Sample::Remark, &rest));
    entries.push((nodes.is_empty(), Sample::Remark, none));
    let used = entries.into_iter().filter(|&(is_used, ..)| is_used);
    used.map(|(_, sample, meaning)| (sample, shortened(meaning, LONGEST))).collect()
}

/// The legend at the origin, in lines that are about as wide as the picture.
pub(super) fn legend(entries: &[(Sample, String)], picture_width: f64) -> (String, Size) {
    let (mut svg, mut size) = (String::new(), Size { width: 0.0, height: LINE });
    let mut x = 0.0;
    for (sample, meaning) in entries {
        let indent = if *sample == Sample::Remark { 0.0 } else { SAMPLE + 7.0 };
        let width = indent + CHARACTER * meaning.width() as f64;
        if x > 0.0 && x + width > picture_width.max(NARROWEST) {
            (x, size.height) = (0.0, size.height + LINE);
        }
        let y = size.height - LINE / 2.0;
        svg += &format!(
            r#"{}<text x="{:.0}" y="{:.0}" text-anchor="start" font-family="Helvetica, Arial, sans-serif" font-size="11.5" fill="{FAINT}">{}</text>"#,
            sample.at(x, y),
            x + indent,
            y + 4.0,
            escaped(meaning)
        );
        svg.push('\n');
        size.width = size.width.max(x + width);
        x += width + 12.0;
    }
    (svg, size)
}

impl Sample {
    fn at(self, x: f64, y: f64) -> String {
        let (left, right) = ((x, y), (x + SAMPLE, y));
        let route = [left, left, right, right];
        let place =
            Place { centre: (x + SAMPLE / 2.0, y), size: Size { width: SAMPLE, height: 15.0 } };
        let node = |label: &str, is_reducible, is_final| Node {
            label: label.into(),
            is_reducible,
            is_final,
            is_highlighted: false,
        };
        match self {
            Self::State { is_reducible, is_final } => {
                shapes::state(place, &node("", is_reducible, is_final))
            }
            Self::Echo => shapes::echo(place, &node("name", false, false)),
            Self::Number => {
                shapes::line(&route, ArrowKind::Initial)
                    + &shapes::number(right, left, 1, ArrowKind::Initial)
            }
            Self::Arrow(kind @ ArrowKind::Equation) => {
                shapes::line(&route, kind)
                    + &shapes::head(right, left, kind)
                    + &shapes::head(left, right, kind)
            }
            Self::Arrow(kind) => shapes::line(&route, kind) + &shapes::head(right, left, kind),
            Self::Highlight => shapes::line_glow(&route),
            Self::Remark => String::new(),
        }
    }
}
