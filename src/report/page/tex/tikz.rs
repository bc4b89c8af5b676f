//! Pictures in TikZ, with the layout of the SVG and their names as mathematics.

use super::terms::{state, symbol};
use crate::report::page::letters::text;
use crate::report::picture::{
    ArrowKind, Graph, LONGEST_LABEL, Line, Node, Place, Point, Role, Sample, Scene, Shot, along,
    legend, shortened,
};
use crate::{Budget, Limit};

/// A pixel of the layout, in points.
const PIXEL: f64 = 0.68;
/// The most pixels, across and down, that a page can shrink and leave legible.
const LARGEST: (f64, f64) = (1_300.0, 1_300.0);

pub(super) const STYLES: &str = r"\tikzset{automaton/.style={>=stealth, font=\small, inner sep=0pt},
  q/.style={draw, fill=black!4, rounded corners=5pt}, q red/.style={draw=red!70!black, fill=red!8},
  q final/.style={double, double distance=1.2pt}, q new/.style={preaction={draw=yellow!80!orange!60, line width=5pt}},
  by transition/.style={black!75}, by R/.style={blue!80!black, dashed}, by E/.style={magenta!80!black, dash dot},
  by supplementary/.style={green!45!black, densely dotted}, by member/.style={violet, dotted},
  argument/.style={circle, draw, solid, very thin, fill=white, minimum size=7pt, font=\tiny}}%";

/// One picture, for `\input` in a document that has TikZ.
pub(crate) fn tikz(graph: &Graph, budget: &mut Budget) -> Result<String, Limit> {
    let scene = Scene::new(&[graph], budget)?;
    let shot = scene.shot(graph);
    let meanings = String::from_iter(legend(graph, !shot.echoes.is_empty()).iter().filter_map(
        |(sample, meaning)| Some(format!("% {}: {}\n", style(*sample)?, text(meaning))),
    ));
    Ok(format!(
        "% Written by inmost: {}. It needs \\usepackage{{tikz}}, and has these styles.\n{meanings}{}{STYLES}\n{}\\endgroup%\n",
        graph.summary(),
        r"\begingroup\providecommand{\text}[1]{\mbox{#1}}\providecommand{\mathbb}[1]{\mathbf{#1}}%
\providecommand{\sym}[1]{\mathchoice{\mbox{\sffamily#1}}{\mbox{\sffamily#1}}{\mbox{\scriptsize\sffamily#1}}{\mbox{\tiny\sffamily#1}}}%
\providecommand{\var}[1]{\mathchoice{\mbox{\itshape#1}}{\mbox{\itshape#1}}{\mbox{\scriptsize\itshape#1}}{\mbox{\tiny\itshape#1}}}%
\providecommand{\ascii}[1]{{\normalfont\ttfamily\char#1}}\providecommand{\codepoint}[1]{{\normalfont\ttfamily[U+#1]}}%
",
        picture(&shot)
    ))
}

/// A picture of a handout, over its caption and its legend.
pub(super) fn figure(graph: &Graph, caption: &str, budget: &mut Budget) -> Result<String, Limit> {
    let scene = Scene::new(&[graph], budget)?;
    let (shot, caption) =
        (scene.shot(graph), if caption.is_empty() { String::new() } else { text(caption) + ". " });
    if shot.size.width > LARGEST.0 || shot.size.height > LARGEST.1 || graph.nodes.len() == 0 {
        return Ok(format!(
            "\\said{{0}}{{\\emph{{{caption}Too large to draw here: {}.}}}}\n",
            graph.summary()
        ));
    }
    let entry = |(sample, meaning): &(Sample, String)| {
        let drawn = match (sample, style(*sample)) {
            (Sample::State { .. }, Some(style)) => {
                format!("\\node[{style}, minimum width=14pt, minimum height=8pt] {{}};")
            }
            (Sample::Number, _) => "\\node[argument] {1};".into(),
            (Sample::Echo, _) => "\\node[black!60, font=\\scriptsize] {name};".into(),
            (_, Some(style)) => format!("\\draw[{style}] (0,0) -- (16pt,0);"),
            (_, None) => String::new(),
        };
        format!(
            "\\mbox{{\\tikz[automaton, baseline=-2pt]{{{drawn}}} {}}}\\quad\n",
            text(&meaning.replace('`', ""))
        )
    };
    let entries = String::from_iter(legend(graph, !shot.echoes.is_empty()).iter().map(entry));
    Ok(format!("\\drawing[{{{caption}{entries}}}]{{{}}}\n", picture(&shot)))
}

fn style(sample: Sample) -> Option<&'static str> {
    Some(match sample {
        Sample::State { is_final: true, .. } => "q, q final",
        Sample::State { is_reducible: true, .. } => "q red",
        Sample::State { .. } => "q",
        Sample::Highlight => "q new",
        Sample::Arrow(kind) => stroke(kind),
        Sample::Echo | Sample::Number | Sample::Remark => return None,
    })
}

fn stroke(kind: ArrowKind) -> &'static str {
    match kind {
        ArrowKind::Initial | ArrowKind::Normalisation | ArrowKind::Dependency => "by transition",
        ArrowKind::Rewrite => "by R",
        ArrowKind::Supplementary => "by supplementary",
        ArrowKind::Equation => "by E",
        ArrowKind::Member | ArrowKind::Cut => "by member",
    }
}

fn picture(shot: &Shot) -> String {
    let point = |(x, y): Point| format!("({x:.1},{y:.1})");
    let node = |Place { centre, size }: Place, style: &str, label: String| {
        let (width, height) = (size.width * PIXEL, size.height * PIXEL);
        format!(
            "\\node[{style}, minimum width={width:.1}pt, minimum height={height:.1}pt] at {} {{${label}$}};\n",
            point(centre)
        )
    };
    let short = |name: &str| shortened(name, LONGEST_LABEL);
    let glow = |is_highlighted| if is_highlighted { ", q new" } else { "" };
    let mut tex = format!("\\begin{{tikzpicture}}[automaton, x={PIXEL}pt, y=-{PIXEL}pt]\n");
    for &Line { route, role, kind, is_highlighted } in &shot.lines {
        // The heads take their direction from straight pieces, which have no control points.
        let piece = |ends: &[Point]| match ends {
            [from, one, other, to] if one != from || other != to => {
                format!(" .. controls {} and {} .. {}", point(*one), point(*other), point(*to))
            }
            _ => format!(" -- {}", point(ends[ends.len() - 1])),
        };
        let path = point(route[0]) + &String::from_iter(route.windows(4).step_by(3).map(piece));
        if is_highlighted {
            tex += &format!("\\path[q new] {path};\n");
        }
        let heads = if kind == ArrowKind::Equation {
            ", <->"
        } else if role == Role::Arrow {
            ", ->"
        } else {
            ""
        };
        tex += &format!("\\draw[{}{heads}] {path};\n", stroke(kind));
        if let Role::Argument(Some(number)) = role {
            let at = along(route[route.len() - 1], route[route.len() - 4], 5.0);
            tex += &format!("\\node[{}, argument] at {} {{{number}}};\n", stroke(kind), point(at));
        }
    }
    for &(place, Node { label, is_reducible, is_final, is_highlighted }) in &shot.states {
        let (shape, ring) =
            (if *is_reducible { "q red" } else { "q" }, if *is_final { ", q final" } else { "" });
        tex +=
            &node(place, &format!("{shape}{ring}{}", glow(*is_highlighted)), state(&short(label)));
    }
    for &(place, it) in &shot.echoes {
        tex += &node(place, "black!60, font=\\scriptsize", state(&short(&it.label)));
    }
    for (place, arrow) in &shot.symbols {
        let border = if arrow.sources.is_empty() { "" } else { ", draw, solid, very thin" };
        let label = symbol(&short(arrow.symbol.as_deref().unwrap_or_default()));
        tex += &node(
            *place,
            &format!("{}{border}{}", stroke(arrow.kind), glow(arrow.is_highlighted)),
            label,
        );
    }
    tex + "\\end{tikzpicture}%\n"
}
