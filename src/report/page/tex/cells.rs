//! The cells of a handout, with their outputs as mathematics.

use super::derivations::{Derivation, Ground, derivations};
use super::prose::prose;
use super::square::Square;
use super::terms::{self, Variables, is_terms, redex, state, term};
use super::tikz::figure;
use crate::report::page::contents::{Cell, Entry, Frame};
use crate::report::page::letters::text;
use crate::report::page::table::{Part, Pieces, parts};
use crate::report::text::Tag;
use crate::{Budget, Limit};

/// The most lines of one command that are shown.
const LONGEST_INPUT: usize = 30;
/// A column of a table is aligned if it is no wider than so many characters.
const WIDEST_COLUMN: usize = 26;

pub(super) struct Typesetter<'a> {
    pub rules: &'a [[String; 3]],
    pub variables: &'a Variables,
}

impl Typesetter<'_> {
    pub(super) fn entries(&self, entries: &[&Entry], budget: &mut Budget) -> Result<String, Limit> {
        let (mut tex, groups) = (String::new(), Vec::from_iter(Entry::groups(entries)));
        // Whoever has chosen pictures gets just those.
        let has_own =
            entries.iter().any(|it| matches!(it, Entry::Cell(Cell { picture: Some(_), .. })));
        let mut frames = entries
            .iter()
            .flat_map(|it| if let Entry::Cell(it) = it { &it.frames[..] } else { &[] })
            .peekable();
        for group in &groups {
            budget.tick()?;
            let [Entry::Cell(cell)] = group else {
                tex += &format!("\n\\medskip {}", prose(&Entry::prose(group)));
                continue;
            };
            tex += &self.cell(cell);
            if let Some(graph) = cell.picture {
                tex += &figure(graph, "", budget)?;
            }
            for (nth, frame) in cell.frames.iter().enumerate() {
                frames.next();
                // An automaton that is given up before its first step is not worth its room.
                let is_passing = frame.is_new_start
                    && !frame.is_fixpoint
                    && frames.peek().is_some_and(|it| it.is_new_start);
                if !has_own
                    && !is_passing
                    && (cell.command == "step" || nth + 1 == cell.frames.len())
                {
                    tex += &figure(&frame.graph, &caption(frame), budget)?;
                }
            }
        }
        Ok(tex)
    }

    fn cell(&self, cell: &Cell) -> String {
        let more = cell.input.lines().nth(LONGEST_INPUT).map(|_| "…");
        let input = Vec::from_iter(cell.input.lines().take(LONGEST_INPUT).chain(more).map(code));
        let mut tex = format!("\n\\cell{{{}}}{{{}}}\n", cell.number, input.join("\\newline\n"));
        let (parts, found) = (parts(cell.command, cell.output), derivations(cell.output));
        let square = Square::read(cell.output).filter(|_| cell.command == "pair");
        let mut line = 0;
        for part in &parts {
            let derivation = found.iter().find(|it| it.lines.contains(&line));
            tex += &match (part, derivation, square.as_ref().filter(|it| it.lines.contains(&line)))
            {
                (_, Some(it), _) if it.lines.start == line => rows(it, self),
                (_, _, Some(it)) if it.lines.start == line => it.draw(|corner| self.pieces(corner)),
                (_, Some(_), _) | (_, _, Some(_)) => String::new(),
                (Part::Line(pieces), ..) if pieces.is_empty() => String::new(),
                (Part::Line(pieces), ..) => {
                    let indent = pieces[0].1.len() - pieces[0].1.trim_start().len();
                    format!("\\said{{{}}}{{{}}}\n", indent.min(20), self.pieces(pieces))
                }
                (Part::Table(rows), ..) => self.table(rows),
            };
            line += if let Part::Table(rows) = part { rows.len() } else { 1 };
        }
        tex
    }

    /// Rows are lines that can break, and not those of a `tabular`.
    fn table(&self, rows: &[Vec<Pieces>]) -> String {
        let length = |cell: &Pieces| cell.iter().map(|(_, text)| text.chars().count()).sum();
        let widths =
            (0..rows[0].len()).map(|at| rows.iter().map(|row| length(&row[at])).max().unwrap_or(0));
        let widths = Vec::<usize>::from_iter(widths);
        let cell = |(at, cell): (usize, &Pieces)| match widths[at] {
            _ if at + 1 == widths.len() => self.pieces(cell),
            width @ ..=WIDEST_COLUMN => {
                format!("\\column{{{}}}{{{}}}", width + 2, self.pieces(cell))
            }
            _ => self.pieces(cell) + "\\quad ",
        };
        let row = |row: &Vec<Pieces>| {
            format!("\\said{{2}}{{{}}}\n", String::from_iter(row.iter().enumerate().map(cell)))
        };
        rows.iter().map(row).collect()
    }

    fn pieces(&self, pieces: &[(Tag, String)]) -> String {
        let words = |words: &str| {
            let parts = words.split('`').enumerate();
            let part = |(nth, part)| {
                if nth % 2 == 0 { text(part) } else { format!("\\texttt{{{}}}", code(part)) }
            };
            String::from_iter(parts.map(part)).replace("   ", "\\quad ").replace("->", "$\\to$")
        };
        let piece = |(tag, printed): &(Tag, String)| {
            let (inner, gap) = (printed.trim(), if printed.ends_with(' ') { " " } else { "" });
            match tag {
                _ if inner.is_empty() => words(printed),
                Tag::State | Tag::Reducible if inner != "●" => format!("${}${gap}", state(inner)),
                Tag::Term if is_terms(printed) => {
                    format!("${}${gap}", terms::rule(inner, self.variables))
                }
                Tag::Term | Tag::Redex => format!("\\texttt{{{}}}", code(printed)),
                Tag::Heading | Tag::Answer | Tag::Warning | Tag::Error => {
                    format!("\\textbf{{{}}}", words(printed))
                }
                _ => words(printed),
            }
        };
        pieces.iter().map(piece).collect()
    }
}

fn caption(frame: &Frame) -> String {
    format!("After {}{}", frame.moment, if frame.is_fixpoint { ", a fixpoint" } else { "" })
}

/// Text for a typewriter font, which may break after a bracket or a comma.
fn code(line: &str) -> String {
    let letter = |c: char| match c {
        '<' | '>' | '|' | '_' => format!("\\ascii{{{}}}", u32::from(c)),
        '(' | ',' | ';' => format!("{c}\\allowbreak{{}}"),
        _ => text(&c.to_string()),
    };
    line.chars().map(letter).collect()
}

/// Each arrow has the number of its rule. A rule that is not among the paper's is spelt out.
fn rows(derivation: &Derivation, Typesetter { rules, variables }: &Typesetter) -> String {
    let ground = Variables::default();
    let steps = derivation.steps.iter().map(|step| {
        let (before, after) = (term(&step.before, &ground), term(&step.after, &ground));
        (step.number, format!("{before}{}{after}", redex(&step.redex)), Some(step))
    });
    let end = (derivation.length, term(&derivation.end, &ground), None);
    let (mut tex, mut next, mut last_rule) = (String::new(), 0, None);
    for (number, shown, step) in steps.chain([end]) {
        let arrow = match last_rule {
            _ if number > next => format!("$\\to^{{{}}}$", number + 1 - next),
            None => String::new(),
            Some(used) => match rules.iter().position(|rule| rule.iter().any(|it| it == used)) {
                Some(index) => format!("$\\to_{{{}}}$", index + 1),
                None => {
                    tex += &format!(
                        "\\row{{}}{{\\quad\\text{{by }}{}}}\n",
                        terms::rule(used, variables)
                    );
                    "$\\to$".into()
                }
            },
        };
        tex += &format!("\\row{{{arrow}}}{{{shown}}}\n");
        if derivation.forbidden == Some(number) {
            tex += "\\row{}{\\quad\\text{\\em the strategy forbids this step}}\n";
        }
        tex += &step.map_or_else(String::new, |step| grounds(&step.grounds));
        (next, last_rule) = (number + 1, step.map(|step| &*step.rule));
    }
    tex
}

/// Why the conditions of a step hold, indented as they were on the screen.
fn grounds(lines: &[Ground]) -> String {
    let outermost = lines.first().map_or(0, |line| line.indent);
    let row = |Ground { indent, lead, term: printed, remark }: &Ground| {
        let lead = match &**lead {
            "->" => "\\to ".into(),
            "<-" => "\\gets ".into(),
            word => format!("\\text{{{} }}", text(word)),
        };
        // Advice on a setting means nothing on paper.
        let remark = remark.split_once(" (`").map_or(&**remark, |(remark, _)| remark);
        format!(
            "\\row{{}}{{\\hspace*{{{}pt}}{lead}{}\\text{{\\small {}}}}}\n",
            4 * (3 + indent.saturating_sub(outermost)),
            term(printed, &Variables::default()),
            text(remark).replace("  ", "\\ ")
        )
    };
    lines.iter().map(row).collect()
}
