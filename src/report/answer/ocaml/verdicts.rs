//! A verdict about how the calls of the start can end. A derivation is shown as calls and returns.

use super::reasons::Reasons;
use super::words::{add_outcome, ending, unknown_name, whole};
use crate::ocaml::{self, Outcome, Witness};
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::Verdict;
use crate::report::context::Context;
use crate::report::note::remark;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::echo;

/// Calls that are nested deeper are not indented further.
const MOST_INDENTED: usize = 16;

pub(crate) struct OcamlVerdict {
    /// The same answer about the rules.
    pub plain: Ruling,
    /// The start and the pattern, as they were written.
    pub calls: String,
    pub pattern: String,
    /// Whether the question was about the outcomes that do not fit the pattern.
    pub is_negated: bool,
    pub witness: Option<Witness>,
    /// Reasons in OCaml's terms, which the text shows in place of the reasons about the rules.
    pub reasons: Option<Reasons>,
}

impl OcamlVerdict {
    pub(crate) fn verdict(&self) -> Verdict {
        self.witness
            .as_ref()
            .and_then(|it| it.unknown.as_ref())
            .map_or(self.plain.verdict(), |_| Verdict::Possible)
    }

    fn no_call(&self) -> Line {
        let ends = if self.is_negated { " ends in anything but " } else { " ends in " };
        line_of!["no call ", echo(&self.calls), ends, echo(&self.pattern)]
    }

    fn say_unknown(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (doubt, reasons) = match &self.reasons {
            Some(reasons @ Reasons::Suspected { outcome, .. }) => {
                let ending = ending(outcome, echo);
                (
                    line_of!["the automaton allows a call that ", ending, ", but none was found."],
                    reasons,
                )
            }
            Some(reasons @ Reasons::Unfinished(_, Some(limit))) => {
                (line_of!["no answer was found. ", cx.limit_reached(*limit)], reasons)
            }
            Some(reasons @ Reasons::Unfinished(_, None)) => {
                (self.no_call().add(" so far, but this is no fixpoint."), reasons)
            }
            Some(reasons @ Reasons::Undecided(..)) => {
                ("neither a proof nor a call was found.".into(), reasons)
            }
            _ => return self.plain.text(cx, out),
        };
        say!(out, self.plain.verdict().because(doubt));
        reasons.say(out);
        if let Reasons::Undecided(_, Some(limit)) = reasons {
            say!(out, Tag::Warning.of(cx.limit_reached(*limit)));
        }
        Ok(())
    }

    /// The answer about the rules, under a first line that speaks of calls.
    fn say_unreachable(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, self.plain.verdict().because(self.no_call().add(".")));
        let kept = match self.reasons {
            // The line that names the proof.
            Some(Reasons::Classes(_) | Reasons::Lemmas(_)) => 1,
            Some(_) => 0,
            None => usize::MAX,
        };
        let mut plain = Prose::new(cx.show(), Vec::new());
        self.plain.text(cx, &mut plain)?;
        for pieces in plain.text.lines().skip(1).take(kept) {
            say!(out, Line::join(pieces.map(|(tag, text)| tag.of(text)), ""));
        }
        self.reasons.iter().for_each(|reasons| reasons.say(out));
        Ok(())
    }
}

fn trace_line(line: &ocaml::Line) -> Line {
    let call = line.call.as_ref().map(|(call, _)| echo(call));
    let words = call.into_iter().chain(line.outcome.as_ref().map(|outcome| ending(outcome, echo)));
    let place = line.call.as_ref().map(|(_, line)| Tag::Faint.of(format!("   line {line}")));
    let indent = "  ".repeat(line.depth.min(MOST_INDENTED));
    line_of![indent, Line::join(words, " "), place.unwrap_or_default()]
}

impl Render for OcamlVerdict {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let Some(Witness { call, outcome, trace, lines, has_chosen, is_unbounded, unknown }) =
            &self.witness
        else {
            return match self.plain.verdict() {
                Verdict::Unreachable => self.say_unreachable(cx, out),
                Verdict::Unknown => self.say_unknown(cx, out),
                _ => self.plain.text(cx, out),
            };
        };
        let depending = unknown.as_ref().map(|it| {
            line_of![", for some value of ", unknown_name(it), ", which is not modelled."]
        });
        say!(
            out,
            self.verdict().because(line_of![
                whole(call),
                " ",
                ending(outcome, whole),
                depending.unwrap_or_default()
            ])
        );
        out.list("  ", *lines, trace.iter().map(trace_line));
        if *has_chosen {
            let words = "this call passes through a `==` whose answer OCaml leaves open, so the real toplevel may differ.";
            say!(out, remark(words.into()));
        }
        if *is_unbounded {
            say!(out, remark("only unbounded integers allow this call. OCaml's wrap at 63 bits, so the real toplevel differs.".into()));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.plain.json(cx, json)?;
        match &self.reasons {
            Some(Reasons::Lemmas(argument)) => argument.json(cx, json)?,
            Some(Reasons::Undecided(impasse, _)) => impasse.add_to(json),
            _ => {}
        }
        if let Some(Witness { call, outcome, has_chosen, is_unbounded, unknown, .. }) =
            &self.witness
        {
            json.set("verdict", self.verdict().name());
            unknown.iter().for_each(|name| json.set("unknown", &**name));
            json.set("call", call);
            add_outcome(outcome, json);
            if let Outcome::Value(value) = outcome {
                json.set("witness", value);
            }
            if *is_unbounded {
                json.set("unbounded", true);
            }
            if *has_chosen {
                json.set("physical_equality", true);
            }
        }
        Ok(())
    }
}
