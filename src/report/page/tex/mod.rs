//! The rules, the automaton and the derivations of a session, as a LaTeX document.
//!
//! It is ASCII and uses only packages that every installation has, so any engine compiles it.

mod derivations;
mod letters;
mod prose;
mod terms;

pub(crate) use self::derivations::derivations;
use self::derivations::{Derivation, Ground};
use self::letters::text;
use self::prose::prose;
use self::terms::{Variables, redex, state, symbol, term};
use super::notes::{Title, tamed};
use crate::report::picture::{Arrow, ArrowKind, Graph};
use crate::syntax::counted;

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
    pub passages: Vec<Passage<'a>>,
}

pub(crate) enum Passage<'a> {
    Note(&'a str),
    Derivation { command: String, strategy: &'a str, derivation: Derivation },
}

pub(crate) fn tex(paper: &Paper) -> String {
    let variables = Variables::from_iter(paper.variables.iter().cloned());
    let title = Title::new(paper.passages.iter().find_map(Passage::note));
    let mut tex = format!(
        "{}\\begin{{document}}\n\\begin{{center}}\\Large {}\\end{{center}}\n",
        include_str!("preamble.tex"),
        prose(&title.markdown).trim_end()
    );
    if !paper.rules.is_empty() {
        tex += &format!("\n\\section*{{Rules}}\nThe strategy is {}.\n", paper.strategy);
    }
    for (index, [rule, ..]) in paper.rules.iter().enumerate() {
        tex += &format!("\\row{{({})}}{{{}}}\n", index + 1, terms::rule(rule, &variables));
    }
    if let Some(query) = &paper.query {
        tex += &format!("\n\\section*{{Query}}\n\\row{{}}{{{}}}\n", term(query, &variables));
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
    let is_said = title.is_whole_note && paper.passages[0].note().is_some();
    tex += &passages(&paper.passages[usize::from(is_said)..], paper, &variables);
    folded(&tex) + "\\end{document}\n"
}

impl Passage<'_> {
    fn note(&self) -> Option<&str> {
        match self {
            Self::Note(note) => Some(note),
            Self::Derivation { .. } => None,
        }
    }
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
        ArrowKind::Initial | ArrowKind::Normalisation | ArrowKind::Supplementary => "\\to",
    };
    format!("\\entry{{{left} {sign} {}}}\n", state(&graph.nodes[arrow.target].label))
}

fn passages(passages: &[Passage], paper: &Paper, variables: &Variables) -> String {
    let notes = passages.iter().filter_map(Passage::note).count();
    let heading = match (notes, passages.len() - notes) {
        (0, 0) => return String::new(),
        (0, _) => "Derivations",
        (_, 0) => "Notes",
        _ => "Notes and derivations",
    };
    let mut tex = format!("\n\\section*{{{heading}}}\n");
    for group in passages.chunk_by(|one, other| one.note().is_some() && other.note().is_some()) {
        if let [Passage::Derivation { command, strategy, derivation }] = group {
            let kind = derivation.forbidden.map_or(format!("{strategy} rewriting"), |step| {
                format!(
                    "standard rewriting, of which {strategy} rewriting forbids step {}",
                    step + 1
                )
            });
            tex += &format!(
                "\\medskip\\texttt{{{}}} shows {} of {kind}:\\nopagebreak\n{}\\medskip\n\n",
                text(command),
                counted(derivation.length, "step"),
                rows(derivation, paper, variables)
            );
        } else {
            let notes = Vec::from_iter(group.iter().filter_map(Passage::note).map(tamed));
            tex += &prose(&notes.join("\n\n"));
        }
    }
    tex
}

/// Each arrow has the number of its rule. A rule that is not among the paper's is spelt out.
fn rows(derivation: &Derivation, paper: &Paper, variables: &Variables) -> String {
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
            Some(used) => {
                match paper.rules.iter().position(|rule| rule.iter().any(|it| it == used)) {
                    Some(index) => format!("$\\to_{{{}}}$", index + 1),
                    None => {
                        tex += &format!(
                            "\\row{{}}{{\\quad\\text{{by }}{}}}\n",
                            terms::rule(used, variables)
                        );
                        "$\\to$".into()
                    }
                }
            }
        };
        tex += &format!("\\row{{{arrow}}}{{{shown}}}\n");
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
