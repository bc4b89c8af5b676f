//! The square of a critical pair, from the output of `pair` to TikZ.

use std::ops::Range;

use crate::report::page::table::Pieces;
use crate::report::text::{Tag, Text};

/// With a longer corner than this, the square stays text, which can break.
const WIDEST: usize = 200;

pub(super) struct Square {
    /// The lines of the output that it takes, with its legend.
    pub lines: Range<usize>,
    /// The corners from the top down.
    left: Vec<Pieces>,
    /// rσ, and for an open pair the source of the new R-transition.
    right: Vec<Pieces>,
}

impl Square {
    pub(super) fn read(output: &Text) -> Option<Self> {
        let owned = |(tag, text): (Tag, &str)| (tag, text.to_owned());
        let lines = Vec::from_iter(output.lines().map(|line| Pieces::from_iter(line.map(owned))));
        let is_arrow = |(tag, text): &(Tag, String)| *tag == Tag::Faint && text.ends_with("-> ");
        let first = lines.iter().position(|line| line.iter().any(is_arrow))?;
        let mut paragraphs = lines[first..].split(Vec::is_empty);
        let drawing = paragraphs.next()?;
        let is_legend =
            |lines: &&[Pieces]| lines.iter().all(|it| matches!(it.get(1), Some((Tag::Heading, _))));
        let legend = paragraphs.next().filter(is_legend).unwrap_or_default();
        // A corner that was too wide for a terminal has a number in its place.
        let in_full = |corner: &[(Tag, String)]| {
            let entry = legend.iter().find(|line| corner.contains(&line[1]));
            entry.map_or(corner, |line| &line[2..]).to_vec()
        };
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for line in drawing {
            let is_corner =
                |corner: &&[(Tag, String)]| corner.iter().any(|(_, it)| !it.trim().is_empty());
            let mut corners =
                line.split(|(tag, _)| *tag == Tag::Faint).filter(is_corner).map(in_full);
            left.extend(corners.next());
            right.extend(corners.next());
        }
        let length = drawing.len() + legend.len() + usize::from(!legend.is_empty());
        let fits = |corner: &Pieces| corner.iter().map(|(_, it)| it.len()).sum::<usize>() <= WIDEST;
        (left.len() > 1 && !right.is_empty() && left.iter().chain(&right).all(fits))
            .then_some(Self { lines: first..first + length, left, right })
    }

    /// Solid arrows are there already, and resolving the pair adds the dotted ones.
    pub(super) fn draw(&self, typeset: impl Fn(&Pieces) -> String) -> String {
        let is_open = self.right.len() > 1;
        // The target of the new transition may be a state of its own, beneath the one that is reached.
        let has_target = is_open
            && self.left.len() > 2
            && self.left[self.left.len() - 2]
                .iter()
                .filter(|(_, it)| !it.trim().is_empty())
                .count()
                == 1;
        let (last, mut tex) =
            (self.left.len() - 1, String::from("\\drawing{\\begin{tikzpicture}[>=stealth]\n"));
        for (nth, corner) in self.left.iter().enumerate() {
            let is_beneath = has_target && nth == last;
            let depth = 12 * nth - if is_beneath { 7 } else { 0 };
            tex += &format!("\\node (l{nth}) at (0,-{depth}mm) {{{}}};\n", typeset(corner));
            if nth > 0 && !is_beneath {
                let star = if nth == 1 { "$*$" } else { "" };
                tex += &format!("\\draw[->] (l{}) -- node[right] {{{star}}} (l{nth});\n", nth - 1);
            }
        }
        tex += &format!(
            "\\path (l0.east) ++(25mm,0) node[right] (r0) {{{}}};\n",
            typeset(&self.right[0])
        );
        tex += &match self.right.get(1) {
            None => "\\draw[->] (l0) -- node {$\\times$} node[above=2pt] {blocked} (r0);\n".into(),
            Some(source) => format!(
                "\\draw[->] (l0) -- node[above] {{$R$}} (r0);\n\\node (r1) at (r0 |- l{last}) {{{}}};\n\
                 \\draw[->,densely dotted,thick] (r0) -- node[right] {{$*$}} (r1);\n\
                 \\draw[->,densely dotted,thick] (r1) -- node[below] {{$R$}} (l{last});\n",
                typeset(source)
            ),
        };
        tex + "\\end{tikzpicture}}\n"
    }
}
