//! A session as a handout in LaTeX: the rules, each cell with its pictures, and the last automaton.
//!
//! It is ASCII and uses only TikZ and the packages that every installation has, so any engine compiles it.

mod cells;
mod derivations;
mod prose;
mod square;
mod terms;
mod tikz;

use self::cells::Typesetter;
use self::prose::prose;
use self::terms::{Variables, state, symbol, term};
pub(crate) use self::tikz::tikz;
use super::contents::Entry;
use super::letters::text;
use crate::report::picture::{Arrow, ArrowKind, Graph};
use crate::{Budget, Limit};

/// Transitions that print no longer than this fit in half a page.
const HALF_A_LINE: usize = 56;
/// TeX reads a line at a time, into a buffer of fixed size.
const LONGEST_LINE: usize = 2_000;

/// Terms, rules and equations are given as inmost prints them.
pub(crate) struct Paper<'a> {
    pub variables: Vec<String>,
    pub strategy: &'a str,
    /// Each rule has three texts: the one to show, and two by which a step of a cell may name it.
    pub rules: Vec<[String; 3]>,
    /// The conditions that an infeasibility problem asks about.
    pub query: Option<String>,
    /// Each equation comes after its name.
    pub equations: Vec<(String, String)>,
    /// The automaton comes after a sentence that says which one it is.
    pub automaton: Option<(String, Graph)>,
    pub entries: Vec<Entry<'a>>,
}

pub(crate) fn tex(paper: &Paper, budget: &mut Budget) -> Result<String, Limit> {
    let variables = Variables::from_iter(paper.variables.iter().cloned());
    let (title, entries) = Entry::titled(&paper.entries);
    let mut tex = format!(
        "{}{}\\begin{{document}}\n\\begin{{center}}\\Large {}\\end{{center}}\n",
        include_str!("preamble.tex"),
        tikz::STYLES.lines().fold("\\drawingstyles{%\n".to_owned(), |all, line| all + line + "\n")
            + "}\n",
        prose(&title.markdown).trim_end()
    );
    if !paper.rules.is_empty() {
        tex += &format!(
            "\n\\section*{{Rules}}\nThe session ends with these rules, under {} rewriting.\n",
            paper.strategy
        );
    }
    for (index, [rule, ..]) in paper.rules.iter().enumerate() {
        tex += &format!("\\row{{({})}}{{{}}}\n", index + 1, terms::rule(rule, &variables));
    }
    if let Some(query) = &paper.query {
        tex += &format!("\n\\section*{{Query}}\n\\row{{}}{{{}}}\n", term(query, &variables));
    }
    if !entries.is_empty() {
        tex += "\n\\section*{Session}\n";
        tex +=
            &Typesetter { rules: &paper.rules, variables: &variables }.entries(&entries, budget)?;
    }
    if !paper.equations.is_empty() {
        tex += "\n\\section*{Equations}\n";
    }
    for (name, equation) in &paper.equations {
        tex += &format!("\\row{{({})}}{{{}}}\n", text(name), term(equation, &variables));
    }
    if let Some((which, graph)) = &paper.automaton {
        tex += &automaton(which, graph);
    }
    Ok(folded(&tex) + "\\end{document}\n")
}

fn automaton(which: &str, graph: &Graph) -> String {
    let finals = graph.nodes.as_slice().iter().filter(|node| node.is_final);
    let finals = Vec::from_iter(finals.map(|node| format!("${}$", state(&node.label))));
    let mut tex = format!(
        "\n\\section*{{Automaton}}\n{} {} {}.\n\nFinal states: {}.\n",
        text(which),
        if graph.is_whole() { "It has" } else { "This is" },
        graph.summary(),
        if finals.is_empty() { "none".into() } else { finals.join(",\n") }
    );
    let is_plain = graph.arrows.iter().all(|arrow| arrow.kind == ArrowKind::Initial);
    for kind in ArrowKind::ALL {
        let heading = match kind {
            ArrowKind::Initial if is_plain => "Transitions",
            ArrowKind::Initial => "Initial transitions",
            ArrowKind::Normalisation => "Transitions from normalisation",
            ArrowKind::Rewrite => "Rewrite steps",
            ArrowKind::Supplementary => "Supplementary transitions",
            ArrowKind::Equation => "Merges by equations",
            ArrowKind::Dependency => "Edges",
            ArrowKind::Cut => "Edges that are ruled out",
            ArrowKind::Member => "The values that each $\\langle q,\\ast\\rangle$ stands for",
        };
        let arrows = Vec::from_iter(graph.arrows.iter().filter(|arrow| arrow.kind == kind));
        if arrows.is_empty() {
            continue;
        }
        let is_short = |arrow: &&Arrow| {
            let states = arrow.sources.iter().chain([&arrow.target]);
            let length: usize = states.map(|&id| graph.nodes[id].label.chars().count()).sum();
            length + arrow.symbol.as_ref().map_or(0, String::len) <= HALF_A_LINE
        };
        let rows: String = arrows.iter().map(|arrow| transition(arrow, graph)).collect();
        tex += &if arrows.len() > 1 && arrows.iter().all(is_short) {
            format!(
                "\\begin{{multicols}}{{2}}[\\subsection*{{{heading}}}]\n{rows}\\end{{multicols}}\n"
            )
        } else {
            format!("\\subsection*{{{heading}}}\n{rows}")
        };
    }
    tex
}

fn transition(arrow: &Arrow, graph: &Graph) -> String {
    let sources = arrow.sources.iter().map(|&id| state(&graph.nodes[id].label));
    let sources = Vec::from_iter(sources).join(",\\allowbreak ");
    let left = match &arrow.symbol {
        Some(name) if sources.is_empty() => symbol(name),
        Some(name) => format!("{}({sources})", symbol(name)),
        None => sources,
    };
    let sign = match arrow.kind {
        ArrowKind::Rewrite => "\\xrightarrow{R}",
        ArrowKind::Equation => "\\overset{E}{\\leftrightarrow}",
        ArrowKind::Member => "\\in",
        ArrowKind::Initial
        | ArrowKind::Normalisation
        | ArrowKind::Supplementary
        | ArrowKind::Dependency => "\\to",
        ArrowKind::Cut => "\\not\\to",
    };
    format!("\\entry{{{left} {sign} {}}}\n", state(&graph.nodes[arrow.target].label))
}

/// Breaks long lines at blanks, which means the same to TeX.
fn folded(tex: &str) -> String {
    let mut length = 0;
    let fold = |c: char| {
        let c = if c == ' ' && length > LONGEST_LINE { '\n' } else { c };
        length = if c == '\n' { 0 } else { length + 1 };
        c
    };
    tex.chars().map(fold).collect()
}
