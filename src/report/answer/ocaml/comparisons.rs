//! Whether functions agree with a reference: a table, or an object for each row.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::words::{ending, whole};
use crate::ocaml::{Agreement, Compared, Outcome};
use crate::report::context::Context;
use crate::report::note::assumptions;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::syntax::counted;

pub(crate) struct Comparisons(pub Vec<Compared>);

/// An outcome as it would be written in a case of `match`. A call that never returns has none.
fn written(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Value(value) => value.clone(),
        Outcome::Exception(exception) => format!("exception {exception}"),
        _ => "loop".into(),
    }
}

/// The verdict, and what there is to say of it.
fn words(agreement: &Agreement) -> (&'static str, Line) {
    match agreement {
        Agreement::Equivalent => ("equivalent", "it gives the same, and ends".into()),
        Agreement::Partial => ("partial", "it gives the same wherever it returns".into()),
        Agreement::Different { call, expected, got } => {
            let got = if let Outcome::Loop(_) = got {
                "never returns".into()
            } else {
                ending(got, whole)
            };
            (
                "different",
                line_of![whole(call), " ", got, ", but the reference ", ending(expected, whole)],
            )
        }
        Agreement::Unknown { inputs: 0, .. } => {
            ("unknown", "not even the smallest call has a known result".into())
        }
        Agreement::Unsettled(reason) => ("unknown", (*reason).into()),
        Agreement::Unknown { inputs, size } => (
            "unknown",
            format!(
                "it agrees on all inputs of up to {} ({inputs} tried)",
                counted(*size, "symbol")
            )
            .into(),
        ),
        Agreement::Skipped(reason) => ("unknown", format!("it is skipped: {reason}").into()),
        Agreement::Error(reason) => ("error", reason.as_str().into()),
    }
}

impl Comparisons {
    pub(crate) fn passes(&self) -> bool {
        self.0.iter().all(|it| matches!(it.agreement, Agreement::Equivalent | Agreement::Partial))
    }

    pub(crate) fn say(&self, out: &mut Prose) {
        let cells = |it: &Compared| {
            [
                it.file.clone().unwrap_or_default(),
                it.function.clone().unwrap_or_default(),
                words(&it.agreement).0.into(),
            ]
        };
        let head = ["file", "function", "verdict"].map(String::from);
        let widths = [0, 1, 2].map(|nth| {
            self.0.iter().map(|it| cells(it)[nth].width()).fold(head[nth].len(), usize::max)
        });
        let padded = |cells: [String; 3], tags: [Tag; 3]| {
            Line::join(
                (0..3).map(|nth| {
                    line_of![
                        tags[nth].of(&cells[nth]),
                        " ".repeat(widths[nth] - cells[nth].width())
                    ]
                }),
                "  ",
            )
        };
        say!(out, padded(head.clone(), [Tag::Heading; 3]), "  ", Tag::Heading.of("why"));
        let mut counts = indexmap::IndexMap::<&str, usize>::new();
        for row in &self.0 {
            let (verdict, detail) = words(&row.agreement);
            say!(
                out,
                padded(cells(row), [Tag::Note, Tag::Term, tag(&row.agreement)]),
                "  ",
                detail
            );
            *counts.entry(verdict).or_default() += 1;
        }
        say!(
            out,
            Tag::Heading.of(Vec::from_iter(
                counts.iter().map(|(verdict, count)| format!("{count} {verdict}"))
            )
            .join(", ")
                + ".")
        );
        self.say_assumptions(out);
    }

    fn say_assumptions(&self, out: &mut Prose) {
        let all = indexmap::IndexSet::<String>::from_iter(
            self.0.iter().flat_map(assumed_by).map(|it| it.1),
        );
        if !all.is_empty() {
            say!(out, Tag::Faint.of(format!("assumes: {}", Vec::from_iter(all).join("; "))));
        }
    }

    pub(crate) fn objects(&self) -> Vec<Value> {
        let object = |row: &Compared| {
            let (verdict, detail) = words(&row.agreement);
            let mut object = Fields::default();
            row.file.iter().for_each(|file| object.set("file", file));
            object.add(json!({ "function": row.function, "verdict": verdict }));
            object.add(match &row.agreement {
                Agreement::Different { call, expected, got } => {
                    json!({ "call": call, "expected": written(expected), "got": written(got) })
                }
                Agreement::Unknown { inputs, size } => {
                    json!({ "size": size, "inputs": inputs, "reason": detail.plain() })
                }
                Agreement::Unsettled(_) | Agreement::Skipped(_) | Agreement::Error(_) => {
                    json!({ "reason": detail.plain() })
                }
                Agreement::Equivalent | Agreement::Partial => json!({}),
            });
            object.set("assumes", Vec::from_iter(assumed_by(row).into_iter().map(|it| it.0)));
            Value::Object(object.finish())
        };
        self.0.iter().map(object).collect()
    }
}

/// Only a proof assumes anything: a difference has been run.
fn assumed_by(row: &Compared) -> Vec<(&str, String)> {
    if matches!(row.agreement, Agreement::Equivalent | Agreement::Partial) {
        assumptions(&row.assumed)
    } else {
        Vec::new()
    }
}

fn tag(agreement: &Agreement) -> Tag {
    match agreement {
        Agreement::Equivalent | Agreement::Partial => Tag::Answer,
        Agreement::Different { .. } | Agreement::Error(_) => Tag::Error,
        Agreement::Unknown { .. } | Agreement::Unsettled(_) | Agreement::Skipped(_) => Tag::Warning,
    }
}

/// At the prompt there is one row, and no table.
impl Render for Comparisons {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        for Compared { agreement, .. } in &self.0 {
            let (verdict, detail) = words(agreement);
            say!(out, tag(agreement).of(verdict), ": ", detail);
        }
        self.say_assumptions(out);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        self.objects().into_iter().for_each(|it| json.add(it));
        Ok(())
    }
}
