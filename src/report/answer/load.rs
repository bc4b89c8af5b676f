//! What a file brought into the session, and what the user may not expect of it.

use std::sync::Arc;

use serde::Serialize;

use crate::report::context::Context;
use crate::report::diagnostic::{Origin, diagnostic};
use crate::report::note::remark;
use crate::report::render::{Fields, Place, Prose, Render, Rendered};
use crate::report::text::{Tag, Text, line_of, say};
use crate::report::words::{WIDTH, at_most, echo, strategy_name};
use crate::syntax::{Specification, StartTerms, SyntaxError, counted, quoted};
use crate::term::Strategy;

/// After this many warnings with their lines of text, the rest take one line each.
const FULL_WARNINGS: usize = 2;
/// A note takes one line, so more of them fit on a screen.
const FULL_NOTES: usize = 5;
/// The most line numbers in a list, which then fills a few lines. `--json` has them all.
const LISTED_LINES: usize = 60;
/// The most names in a note, which then fills one line.
const LISTED_NAMES: usize = 5;

pub(crate) struct Loaded {
    pub path: String,
    pub source: Arc<str>,
    pub file: Arc<Specification>,
    /// The name that `as` gave.
    pub name: Option<String>,
    /// The objects that it took the place of.
    pub replaced: Vec<String>,
    /// The symbols and variables to which it gives another meaning.
    pub recast: Vec<String>,
    /// How the session is set up, if the file is a new problem.
    pub problem: Option<NewProblem>,
}

pub(crate) struct NewProblem {
    pub strategy: Strategy,
    pub has_sorts: bool,
    pub starts_from_basic: bool,
    pub is_basic_empty: bool,
}

impl Render for Loaded {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        out.text.append(self.warnings());
        say!(out, "Loaded ", Tag::Note.of(&self.path), ": ", Tag::Note.of(self.contents()), ".");
        self.say_losses(out);
        out.notes(Place::AtChange);
        self.problem.iter().for_each(|problem| problem.say(&self.file, out));
        if let Some(query) = self.file.query.as_ref().filter(|_| self.problem.is_some()) {
            let query = Tag::Term.of(cx.printer().conditions(query, WIDTH));
            say!(out, "The file asks whether this is `infeasible`: ", query);
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Warning<'a> {
            message: &'a str,
            line: usize,
        }
        #[derive(Serialize)]
        struct Json<'a> {
            warnings: Vec<Warning<'a>>,
            rules: usize,
            #[serde(skip_serializing_if = "Option::is_none")]
            query: Option<String>,
        }
        let remarks = [&self.file.warnings, &self.file.notes]
            .into_iter()
            .flat_map(|remarks| remarks.iter().zip(lines_of(remarks, &self.source)));
        json.add(Json {
            warnings: remarks
                .map(|(remark, line)| Warning { message: &remark.message, line })
                .collect(),
            rules: self.file.systems.first().map_or(0, |trs| trs.value.rules().len()),
            query: self.file.query.as_ref().map(|it| cx.printer().conditions(it, usize::MAX)),
        });
        Ok(())
    }

    fn precedes_notes(&self) -> bool {
        true
    }

    fn warnings(&self) -> Text {
        let (file, origin) = (&self.file, Origin { file: Some(self.path.clone()), line: 1 });
        let (skipped, noted) =
            (lines_of(&file.warnings, &self.source), lines_of(&file.notes, &self.source));
        let listed = |lines: &[usize]| at_most(LISTED_LINES, lines.iter().map(usize::to_string));
        let mut text = Text::default();
        for warning in file.warnings.iter().take(FULL_WARNINGS) {
            text.append(diagnostic(Tag::Warning, warning, Some((&self.source, &origin))));
        }
        if let Some(rest @ [_, ..]) = skipped.get(FULL_WARNINGS..) {
            let words = "also skipped, for the same reason: line ";
            text.push(line_of![Tag::Warning.of("warning: "), words, listed(rest)]);
        }
        for (note, line) in file.notes.iter().zip(&noted).take(FULL_NOTES) {
            text.push(remark(format!("line {line}: {}.", note.message).into()));
        }
        if let Some(rest @ [_, ..]) = noted.get(FULL_NOTES..) {
            text.push(remark(line_of!["there are more such notes: line ", listed(rest)]));
        }
        text
    }
}

impl Loaded {
    fn contents(&self) -> String {
        let file = &self.file;
        let systems = file
            .systems
            .iter()
            .map(|trs| (&trs.name, format!("TRS, {}", counted(trs.value.rules().len(), "rule"))));
        let automata = file.automata.iter().map(|automaton| {
            let states = counted(automaton.value.states().len(), "state");
            (&automaton.name, format!("automaton, {states}"))
        });
        let equations =
            file.approximations.iter().map(|set| (&set.name, counted(set.value.len(), "equation")));
        let parts: Vec<_> = match &self.name {
            Some(name) => automata
                .chain(systems)
                .take(1)
                .map(|(_, what)| format!("{name} ({what})"))
                .collect(),
            None => (systems.chain(automata).chain(equations))
                .map(|(name, what)| format!("{name} ({what})"))
                .chain((!file.patterns.is_empty()).then(|| counted(file.patterns.len(), "pattern")))
                .collect(),
        };
        if parts.is_empty() { counted(file.symbols.len(), "symbol") } else { parts.join(", ") }
    }

    fn say_losses(&self, out: &mut Prose) {
        let listed = |names: &[String]| {
            at_most(LISTED_NAMES, names.iter().map(|name| format!("`{}`", quoted(name))))
        };
        if !self.replaced.is_empty() {
            let names = listed(&self.replaced);
            say!(out, remark(format!("this replaces {names}. `undo` takes that back.").into()));
        }
        if !self.recast.is_empty() {
            let effect = if self.name.is_some() {
                "What you type keeps the earlier meaning."
            } else {
                "What you type now has the file's meaning, until you `use` another TRS."
            };
            let names = listed(&self.recast);
            say!(out, remark(format!("the file gives {names} another meaning. {effect}").into()));
        }
    }
}

impl NewProblem {
    fn say(&self, file: &Specification, out: &mut Prose) {
        let strategy = strategy_name(self.strategy);
        match file.strategy {
            Some(_) => say!(out, format!("The file sets the strategy to {strategy}.")),
            None => say!(out, format!("The file names no strategy, so {strategy} is in force.")),
        }
        let of_sorts = if self.has_sorts { " of the right sorts" } else { "" };
        if file.start_terms == Some(StartTerms::All) {
            say!(out, format!("The file starts from all terms{of_sorts}."));
        }
        if self.starts_from_basic {
            let lead = match file.start_terms {
                Some(_) => "The file starts from ",
                None => "The file gives no start terms, so they are ",
            };
            let meaning = format!(": a defined symbol over constructor terms{of_sorts}.");
            say!(out, lead, Tag::Term.of("@basic"), meaning);
        }
        if self.is_basic_empty {
            let words = "`@basic` is empty for want of a constant. Add one with `ops c:0`, or use `start L`.";
            say!(out, remark(words.into()));
        }
        if self.has_sorts {
            let words = "in what you type, `_` is a term of any sort. `start @basic & L` keeps to the sorts.";
            say!(out, remark(words.into()));
        }
    }
}

/// The line of each remark, which come in the order of the text.
fn lines_of(remarks: &[SyntaxError], text: &str) -> Vec<usize> {
    let (mut line, mut counted_to) = (1, 0);
    let place = |remark: &SyntaxError| {
        line += text[counted_to..remark.span.start].matches('\n').count();
        counted_to = remark.span.start;
        line
    };
    remarks.iter().map(place).collect()
}

/// The last file, read again, and what became of the user's choices.
pub(crate) struct Reloaded {
    pub loaded: Loaded,
    /// The TRS and the equation set that `use` had chosen.
    pub still_active: Vec<String>,
    pub start: Option<ChosenStart>,
}

/// Start terms that the user gave in place of the file's.
pub(crate) struct ChosenStart {
    pub text: String,
    /// Why they cannot be read against the edited file.
    pub lost: Option<String>,
}

impl Render for Reloaded {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.loaded.text(cx, out)?;
        out.notes(Place::After);
        for name in &self.still_active {
            say!(out, Tag::Term.of(quoted(name)), " stays active.");
        }
        out.notes(Place::Before);
        match &self.start {
            Some(ChosenStart { text, lost: None }) => {
                say!(out, "The start terms stay ", echo(text), ".")
            }
            Some(ChosenStart { text, lost: Some(cause) }) => {
                let words = line_of!["the start terms are no longer ", echo(text)];
                say!(out, remark(words), format!(": {cause}."));
            }
            None => {}
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.loaded.json(cx, json)
    }

    fn warnings(&self) -> Text {
        self.loaded.warnings()
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}
