//! What a file, a definition, an expression or a start came to.

use std::sync::Arc;

use serde::Serialize;

use super::words::{NO_OVERFLOW, OPEN_EQUALITY, add_atoms, add_outcome, ending, say_atoms, whole};
use crate::ocaml::{Constant, Outcome, Run, Skipped, Whole};
use crate::report::context::Context;
use crate::report::note::{Note, remark};
use crate::report::render::{Fields, Place, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::echo;
use crate::syntax::counted;

/// The definitions of a file or of a phrase.
#[derive(Default)]
pub(crate) struct OcamlDefined {
    /// The path of the file. A phrase has none.
    pub path: Option<String>,
    /// The definitions, as the toplevel prints them.
    pub items: Vec<String>,
    pub defined: Vec<String>,
    pub skipped: Vec<Skipped>,
    /// The modules of a project, and the libraries that we cannot see.
    pub modules: Vec<String>,
    pub libraries: Vec<Arc<str>>,
    /// The constants that have no value.
    pub failures: Vec<Constant>,
    pub rules: usize,
    /// What the rules of a file are like, or the caveats that a phrase is the first to bring.
    pub whole: Whole,
    /// The earlier sets and start that no longer make sense, each with the reason.
    pub lost: Vec<(String, String)>,
}

impl Render for OcamlDefined {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.items.iter().flat_map(|item| item.lines()).for_each(|line| say!(out, whole(line)));
        let skipped = self.skipped.iter().map(|Skipped { name, file, line, reason }| {
            let is_elsewhere = self
                .path
                .as_ref()
                .map_or(!file.starts_with("//"), |it| **it != **file || !self.modules.is_empty());
            let place =
                if is_elsewhere { format!("{file}:{line}") } else { format!("line {line}") };
            line_of![Tag::Warning.of("skipped "), whole(name), format!(" ({place}): {reason}")]
        });
        if self.modules.is_empty() {
            skipped.for_each(|line| say!(out, line));
        } else {
            out.list("", self.skipped.len(), skipped);
            say!(out, "Modules: ", Line::join(self.modules.iter().map(|it| whole(it)), ", "));
        }
        if let Some(path) = &self.path {
            let (values, rules) =
                (counted(self.defined.len(), "value"), counted(self.rules, "rule"));
            say!(out, Tag::Faint.of(format!("Loaded {path}: {values}, as {rules}.")));
        }
        for Constant { name, line, outcome } in &self.failures {
            let name = if name == "_" { "an expression".into() } else { whole(name) };
            let then = match outcome {
                Outcome::Stopped(_) => ". Each use evaluates it.",
                _ => ". OCaml would get no further in this file.",
            };
            say!(
                out,
                remark(line_of![name, format!(" on line {line} "), ending(outcome, whole), then])
            );
        }
        if !self.libraries.is_empty() {
            let names = Line::join(self.libraries.iter().map(|it| whole(it)), ", ");
            say!(
                out,
                remark(line_of![
                    "unknown libraries give any value, and are taken not to raise: ",
                    names,
                    "."
                ])
            );
        }
        if let Some(reason) = &self.whole.untranslated {
            say!(out, Note::Untranslated(reason.clone()).line(cx));
        }
        if self.whole.caveats.has_arithmetic {
            say!(out, remark(NO_OVERFLOW.into()));
        }
        if self.whole.caveats.has_sharing {
            say!(out, remark(OPEN_EQUALITY.into()));
        }
        for (text, reason) in &self.lost {
            say!(out, remark(line_of![echo(text), format!(" is dropped: {reason}.")]));
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json<'a> {
            name: &'a str,
            file: &'a str,
            line: usize,
            reason: &'a str,
        }
        let skipped = self.skipped.iter().map(|it| Json {
            name: &it.name,
            file: &it.file,
            line: it.line,
            reason: &it.reason,
        });
        json.set("defined", &self.defined);
        json.set("skipped", Vec::from_iter(skipped));
        if !self.modules.is_empty() {
            json.set("modules", &self.modules);
        }
        if !self.libraries.is_empty() {
            json.set("libraries", Vec::from_iter(self.libraries.iter().map(|it| &**it)));
        }
        Ok(())
    }
}

/// An expression without sets, or a definition that did not come to a value.
pub(crate) struct OcamlValue(pub Run);

impl Render for OcamlValue {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let Run { type_text, outcome, atoms, has_chosen } = &self.0;
        let line: Line = match (outcome, type_text) {
            (Outcome::Value(value), Some(ty)) => line_of![format!("- : {ty} = "), whole(value)],
            (Outcome::Exception(exception), _) => line_of!["Exception: ", whole(exception), "."],
            _ => line_of!["This ", ending(outcome, whole), "."],
        };
        say!(out, line);
        if *has_chosen {
            say!(out, remark(OPEN_EQUALITY.into()));
        }
        say_atoms(atoms, out);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        self.0.type_text.iter().for_each(|ty| json.set("type", ty));
        add_outcome(&self.0.outcome, json);
        if self.0.has_chosen {
            json.set("physical_equality", true);
        }
        add_atoms(&self.0.atoms, json);
        Ok(())
    }
}

pub(crate) struct OcamlStarted {
    pub text: String,
    pub type_text: String,
    pub atoms: Vec<Arc<str>>,
}

impl Render for OcamlStarted {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "Start terms: ", echo(&self.text), format!(" : {}", self.type_text));
        out.notes(Place::Before);
        say_atoms(&self.atoms, out);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("type", &self.type_text);
        add_atoms(&self.atoms, json);
        Ok(())
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}

/// The prompt has become a toplevel, or the shell again.
pub(crate) struct Switched {
    pub is_toplevel: bool,
}

impl Render for Switched {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        if self.is_toplevel {
            let words = "Phrases end with `;;`. `#why …` runs a command, and `#shell` returns.";
            say!(out, Tag::Faint.of(words));
        }
        Ok(())
    }
}
