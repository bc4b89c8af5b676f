//! What the calls of the start can return and raise, and what a fixpoint says of the source.

use std::sync::Arc;

use serde::Serialize;

use super::words::{add_atoms, lets, say_atoms, whole};
use crate::analysis::Precision;
use crate::ocaml::{Described, Finding, Spot};
use crate::report::answer::audit::Audit;
use crate::report::answer::prove::Solved;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};

pub(crate) struct OcamlResults {
    pub type_text: String,
    pub atoms: Vec<Arc<str>>,
    pub set: Described,
    /// The smallest values, and whether there are no others.
    pub smallest: (Vec<String>, bool),
    pub precision: Precision,
    /// Whether the automaton is no fixpoint, and so no bound.
    pub so_far: bool,
    /// What `eval` found.
    pub fixpoint: Option<Solved>,
}

impl OcamlResults {
    fn is_exact(&self) -> bool {
        self.precision.is_exact && !self.set.is_widened
    }

    fn quality(&self) -> Line {
        match self.precision.confirmed {
            _ if self.so_far => Tag::Warning.of("(so far: `run` may add more)"),
            _ if self.is_exact() => Tag::Faint.of("(exactly)"),
            // What was confirmed are members of the set, and the text holds others too.
            confirmed if confirmed == 0 || self.set.is_widened => Tag::Faint.of("(at most)"),
            1 => Tag::Faint.of("(at most; the smallest is confirmed)"),
            count => Tag::Faint.of(format!("(at most; the {count} smallest are confirmed)")),
        }
    }
}

impl Render for OcamlResults {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        lets(&self.set.definitions).for_each(|line| say!(out, whole(&line)));
        say!(
            out,
            format!("- : {} = ", self.type_text),
            whole(&self.set.values),
            "   ",
            self.quality()
        );
        let verb = if self.is_exact() { "raises " } else { "may raise " };
        out.list(
            "",
            self.set.raises.len(),
            self.set.raises.iter().map(|it| line_of![verb, whole(it)]),
        );
        say_atoms(&self.atoms, out);
        if let Some(limit) = self.fixpoint.as_ref().and_then(|fixpoint| fixpoint.cut) {
            let words =
                format!("The search for a smaller set ended early. {}", cx.limit_reached(limit));
            say!(out, Tag::Faint.of(words));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.fixpoint.json(cx, json)?;
        json.set("type", &self.type_text);
        json.set("language", &self.set.values);
        json.set("definitions", Vec::from_iter(lets(&self.set.definitions)));
        json.set("terms", &self.smallest.0);
        json.set("all", self.smallest.1);
        json.set("raises", &self.set.raises);
        json.set("exact", self.is_exact());
        json.set("confirmed", if self.set.is_widened { 0 } else { self.precision.confirmed });
        add_atoms(&self.atoms, json);
        json.so_far(self.so_far);
        Ok(())
    }
}

pub(crate) struct OcamlAudit {
    /// The audit of the rules that the program was translated to.
    pub audit: Audit,
    /// Each exception that may escape, with a call from which it does, if one was found.
    pub raises: Vec<(String, Option<Finding>)>,
    pub dead_cases: Vec<Spot>,
    /// The calls of the user's functions that never return, each with the line of its function and
    /// with a call of the start that is proved to reach it.
    pub diverging: Vec<((String, u32), Option<String>)>,
}

impl Render for OcamlAudit {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if !self.audit.has_start_terms {
            return self.audit.text(cx, out);
        }
        let escaping = self.raises.iter().filter_map(|(exception, witness)| {
            let Finding { call, spot, .. } = witness.as_ref()?;
            let line = spot.as_ref().map(|it| format!("line {}, ", it.line)).unwrap_or_default();
            Some(line_of![whole(exception), Tag::Faint.of(format!("   {line}from ")), whole(call)])
        });
        let doubtful = self.raises.iter().filter(|(_, witness)| witness.is_none());
        let cases = self.dead_cases.iter().map(|spot @ Spot { file, line, .. }| {
            line_of![whole(spot.rest()), Tag::Faint.of(format!("   line {line} of {file}"))]
        });
        let diverging = |is_proved| {
            let calls = self.diverging.iter().filter(move |(_, from)| from.is_some() == is_proved);
            Vec::from_iter(calls.map(|((call, line), from)| {
                let from = from
                    .as_ref()
                    .map(|from| line_of![Tag::Faint.of(", reached from "), whole(from)]);
                line_of![
                    whole(call),
                    Tag::Faint.of(format!("   line {line}")),
                    from.unwrap_or_default()
                ]
            }))
        };
        if self.raises.is_empty() {
            say!(out, Tag::Heading.of("Proved: no exception escapes"));
        }
        let sections = [
            ("Proved: these exceptions escape", escaping.collect()),
            ("Possible: these exceptions may escape", doubtful.map(|(it, _)| whole(it)).collect()),
            ("Proved: these cases are never taken", cases.collect()),
            ("Proved: these calls are reached, and never return", diverging(true)),
            ("Possible: these calls never return, and may be reached", diverging(false)),
        ];
        for (title, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            say!(out, Tag::Heading.of(title));
            out.list("  ", lines.len(), lines);
        }
        if self.dead_cases.is_empty() && self.audit.is_complete {
            say!(out, "Every case of the functions in use may be taken.");
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Case<'a> {
            file: &'a str,
            line: u32,
            column: u32,
        }
        #[derive(Serialize)]
        struct Escape<'a> {
            exception: &'a str,
            call: &'a str,
            line: Option<u32>,
            column: Option<u32>,
        }
        self.audit.json(cx, json)?;
        let cases = self.dead_cases.iter().map(|it| Case {
            file: &it.file,
            line: it.line,
            column: it.column + 1,
        });
        json.set("raises", Vec::from_iter(self.raises.iter().map(|(exception, _)| exception)));
        let escapes = self.raises.iter().filter_map(|(exception, witness)| {
            witness.as_ref().map(|it| Escape {
                exception,
                call: &it.call,
                line: it.spot.as_ref().map(|it| it.line),
                column: it.spot.as_ref().map(|it| it.column + 1),
            })
        });
        json.set("escapes", Vec::from_iter(escapes));
        json.set("dead_cases", Vec::from_iter(cases));
        Ok(())
    }
}
