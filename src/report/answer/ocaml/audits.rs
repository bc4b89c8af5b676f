//! The audit of every function of a program: as a compiler's errors, as JSON, and as SARIF.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::words::{unknown_name, whole};
use crate::ocaml::{Audited, Finding, Health, Severity, Spot};
use crate::report::context::Context;
use crate::report::diagnostic::{Origin, diagnostic};
use crate::report::note::assumptions;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, Text, line_of, say};
use crate::syntax::{SyntaxError, counted};

const HEALTHS: [(Health, &str); 6] = [
    (Health::Safe, "safe"),
    (Health::Raises, "raises"),
    (Health::Loops, "loops"),
    (Health::Possible, "possible"),
    (Health::Unknown, "unknown"),
    (Health::Skipped, "skipped"),
];
/// The name of each kind of finding, its level in SARIF, and what it means.
const KINDS: [(&str, &str, &str); 5] = [
    (
        "crash",
        "error",
        "An exception escapes that the code does not raise itself, or an assertion fails.",
    ),
    ("loop", "error", "A call never returns."),
    ("raise", "warning", "An exception escapes that the code raises on purpose."),
    ("possible", "note", "An exception escapes for some value that is not modelled."),
    ("dead-case", "note", "No call takes this case."),
];
const DEAD_CASE: usize = 4;

pub(crate) struct Audits {
    pub rows: Vec<Audited>,
    /// The exceptions that may escape, by their names with or without modules.
    pub allowed: Vec<String>,
}

fn message(row: &Audited, finding: &Finding) -> String {
    match (&finding.exception, finding.severity) {
        (Some(exception), _) if exception == Finding::ANY => {
            format!("{} may raise any exception", row.function)
        }
        (Some(exception), Severity::Possible) => format!("{} may raise {exception}", row.function),
        (Some(exception), _) => format!("{} raises {exception}", row.function),
        (None, _) => format!("{} has a call that never returns", row.function),
    }
}

/// An error or a warning with its line, and a mark under the word or the brackets at its place.
fn placed(tag: Tag, message: String, spot: &Spot) -> Text {
    let (rest, mut depth) = (spot.rest(), 0);
    let ends = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth < 0 || depth == 0 && (c.is_whitespace() || c == ';')
    };
    let start = if rest.is_empty() { 0 } else { spot.column as usize };
    let error = SyntaxError::new(start..start + rest.find(ends).unwrap_or(rest.len()), message);
    diagnostic(
        tag,
        &error,
        Some((&spot.text, &Origin { file: Some(spot.file.clone()), line: spot.line as usize })),
    )
}

impl Audits {
    fn is_allowed(&self, finding: &Finding) -> bool {
        finding.constructor().is_some_and(|own| {
            self.allowed.iter().any(|it| {
                own == it
                    || own.ends_with(&format!(".{it}"))
                    || it.strip_prefix("Stdlib.") == Some(own)
            })
        })
    }

    /// The findings that are not allowed, the worst first.
    fn findings(&self) -> Vec<(&Audited, &Finding)> {
        let all = self.rows.iter().flat_map(|row| row.findings.iter().map(move |it| (row, it)));
        let mut all = Vec::from_iter(all.filter(|it| !self.is_allowed(it.1)));
        all.sort_by_key(|it| it.1.severity);
        all
    }

    /// Whether no call is known to loop, or to raise an exception that is not allowed.
    pub(crate) fn passes(&self) -> bool {
        self.findings().iter().all(|it| it.1.severity == Severity::Possible)
    }

    pub(crate) fn say(&self, out: &mut Prose) {
        for (row, finding) in self.findings() {
            let tag = if finding.severity <= Severity::Loop { Tag::Error } else { Tag::Warning };
            out.text.append(placed(
                tag,
                message(row, finding),
                finding.spot.as_ref().unwrap_or(&row.spot),
            ));
            say!(out, Tag::Faint.of("  call: "), whole(&finding.call));
            finding.between.iter().for_each(|it| say!(out, Tag::Faint.of("  then: "), whole(it)));
            if let Some(name) = &finding.unknown {
                say!(
                    out,
                    Tag::Faint.of("  note: "),
                    format!("that depends on {}, which is not modelled", unknown_name(name))
                );
            } else if finding.overflows {
                say!(
                    out,
                    Tag::Faint.of("  note: "),
                    "this rests on a run in which an integer overflows"
                );
            }
            say!(out, "");
        }
        for (row, spot) in
            self.rows.iter().flat_map(|row| row.dead_cases.iter().map(move |it| (row, it)))
        {
            out.text.append(placed(
                Tag::Warning,
                format!("no call of {} takes this case", row.function),
                spot,
            ));
            say!(out, "");
        }
        for (health, title) in [(Health::Unknown, "Unknown"), (Health::Skipped, "Skipped")] {
            let rows = Vec::from_iter(self.rows.iter().filter(|it| it.health == health));
            let line = |it: &&Audited| {
                line_of![
                    whole(&it.function),
                    Tag::Faint.of(format!(" ({}:{}): ", it.spot.file, it.spot.line)),
                    it.reason.clone().unwrap_or_default()
                ]
            };
            if !rows.is_empty() {
                say!(out, Tag::Heading.of(title));
                out.list("  ", rows.len(), rows.iter().map(line));
            }
        }
        let counts = HEALTHS
            .iter()
            .map(|it| (it, self.rows.iter().filter(|row| row.health == it.0).count()));
        let counts = Vec::from_iter(
            counts.filter(|it| it.1 > 0).map(|(it, count)| format!("{count} {}", it.1)),
        );
        let colon = if counts.is_empty() { "" } else { ": " };
        say!(
            out,
            Tag::Heading.of(format!(
                "{}{colon}{}.",
                counted(self.rows.len(), "function"),
                counts.join(", ")
            ))
        );
        if self.rows.is_empty() {
            say!(
                out,
                "Only functions are audited, and not the code that runs when a module is loaded."
            );
        }
        let mut assumed = BTreeMap::<String, usize>::new();
        self.rows
            .iter()
            .filter(|it| it.health == Health::Safe)
            .flat_map(assumed_by)
            .for_each(|it| *assumed.entry(it.1).or_default() += 1);
        if !assumed.is_empty() {
            let all = Line::join(
                assumed
                    .into_iter()
                    .map(|(words, count)| Tag::Faint.of(format!("{words} ({count})"))),
                "; ",
            );
            say!(out, Tag::Faint.of("safe assumes: "), all);
        }
    }

    /// An object for each function.
    pub(crate) fn objects(&self) -> Vec<Value> {
        let place = |spot: &Spot| json!({ "file": spot.file, "line": spot.line, "column": spot.column + 1 });
        let object = |row: &Audited| {
            let findings = row.findings.iter().map(|it| {
                let spot = it.spot.as_ref().unwrap_or(&row.spot);
                json!({
                    "exception": it.exception, "call": it.call, "file": spot.file, "line": spot.line, "column": spot.column + 1,
                    "kind": KINDS[it.severity as usize].0, "between": it.between, "unknown": it.unknown.as_deref(),
                    "overflows": it.overflows, "allowed": self.is_allowed(it),
                })
            });
            json!({
                "function": row.function, "file": row.spot.file, "line": row.spot.line, "verdict": HEALTHS[row.health as usize].1,
                "assumes": Vec::from_iter(assumed_by(row).into_iter().map(|it| it.0)), "findings": Vec::from_iter(findings),
                "dead_cases": Vec::from_iter(row.dead_cases.iter().map(place)), "reason": row.reason,
            })
        };
        self.rows.iter().map(object).collect()
    }

    pub(crate) fn sarif(&self) -> Value {
        let result = |kind: usize, text: String, spot: &Spot| {
            let column =
                spot.text.get(..spot.column as usize).map_or(0, |it| it.encode_utf16().count()) + 1;
            let plain = |byte: u8| {
                if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
                    char::from(byte).into()
                } else {
                    format!("%{byte:02X}")
                }
            };
            let scheme = if spot.file.starts_with('/') { "file://" } else { "" };
            let uri = format!(
                "{scheme}{}",
                String::from_iter(spot.file.trim_start_matches("./").bytes().map(plain))
            );
            let place = json!({ "artifactLocation": { "uri": uri }, "region": { "startLine": spot.line, "startColumn": column } });
            json!({ "ruleId": KINDS[kind].0, "level": KINDS[kind].1, "message": { "text": text }, "locations": [{ "physicalLocation": place }] })
        };
        let findings = self.findings().into_iter().map(|(row, it)| {
            result(
                it.severity as usize,
                format!("{}. Call: {}", message(row, it), it.call),
                it.spot.as_ref().unwrap_or(&row.spot),
            )
        });
        let dead = self.rows.iter().flat_map(|row| {
            row.dead_cases.iter().map(|it| {
                result(DEAD_CASE, format!("no call of {} takes this case", row.function), it)
            })
        });
        let rules = KINDS.map(|(id, level, text)| json!({ "id": id, "shortDescription": { "text": text }, "defaultConfiguration": { "level": level } }));
        let tool = json!({ "driver": { "name": "inmost", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
        json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{ "tool": tool, "results": Vec::from_iter(findings.chain(dead)) }],
        })
    }
}

/// The name and the words of each assumption. A safe function that is not proved to end has one more.
fn assumed_by(row: &Audited) -> Vec<(&str, String)> {
    let ends = (row.health == Health::Safe && !row.terminates)
        .then(|| ("termination", "each call ends".into()));
    assumptions(&row.assumed).into_iter().chain(ends).collect()
}

impl Render for Audits {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        self.say(out);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("functions", self.objects());
        Ok(())
    }
}
