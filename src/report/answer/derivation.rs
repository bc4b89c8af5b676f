//! Derivations, with each redex underlined, and under a step why its conditions hold.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::evidence::{JsonGrounds, JsonWriter, position, say_grounds};
use crate::completion::Stop;
use crate::id::Id;
use crate::report::context::{Context, MOST_SWOLLEN, SWOLLEN_BYTES};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{WIDTH, raise, stop_name};
use crate::syntax::{Printer, counted};
use crate::term::TermId;
use crate::term::{Abridged, Derivation, Ending};
use crate::{Budget, Limit};

/// How many bytes of terms a JSON derivation may hold. The middle of a longer one is left out.
const MOST_BYTES: usize = 128 << 20;
/// The same for an evaluation that reached no end, or a search that was stopped.
const FEW_BYTES: usize = 1 << 20;
/// Going through more steps than this, only to show the last few, would keep the user waiting.
const LONG: usize = 20_000;

/// Shows a derivation, folded to what `set show` allows. `forbidden` is a step that stays in view.
pub(super) fn say_derivation(
    derivation: &Derivation,
    forbidden: Option<usize>,
    cx: &mut Context,
    out: &mut Prose,
) -> Rendered {
    say_parts(&[(0, derivation)], forbidden, cx, out)
}

/// The same for some parts of a derivation, each with the number of its first step.
fn say_parts(
    parts: &[(usize, &Derivation)],
    forbidden: Option<usize>,
    cx: &mut Context,
    out: &mut Prose,
) -> Rendered {
    let Some(&(from, last)) = parts.last() else { return Ok(()) };
    let (length, mut next) = (from + last.len(), 0);
    for &part in parts {
        say_steps(part, length, forbidden, &mut next, cx, out)?;
    }
    say_folded(length - next, out);
    say!(out, Tag::Faint.of(format!("  {length}  ")), cx.term(last.end()));
    Ok(())
}

/// `next` is the first step that is neither shown nor folded yet, out of `length`.
fn say_steps(
    (from, derivation): (usize, &Derivation),
    length: usize,
    forbidden: Option<usize>,
    next: &mut usize,
    cx: &mut Context,
    out: &mut Prose,
) -> Rendered {
    let (half, is_late) = (cx.show().div_ceil(2), cx.budget.stopped().is_some());
    let last = if derivation.len() > LONG && is_late { half.min(LONG) } else { length };
    let is_shown = |step: usize| {
        step < half || length - step <= half || length / 2 <= half || forbidden == Some(step)
    };
    let (digits, rules) = (length.to_string().len(), Vec::from_iter(derivation.rules().take(last)));
    let (signature, notation, trs, mut shown) = (cx.signature, cx.notation, &cx.trs, Vec::new());
    let walked = derivation.walk(cx.terms, &mut cx.patience.limits(), |nth, cursor, terms, _| {
        let step = from + nth;
        if step < last && is_shown(step) {
            let printer = Printer { signature, terms }.in_notation(notation);
            let excerpt = printer.excerpt(cursor, WIDTH / 2);
            let underline = format!(
                "  {:digits$}  {}{}",
                "",
                " ".repeat(excerpt.before.width()),
                "^".repeat(excerpt.focus.width().min(WIDTH / 2))
            );
            let term = line_of!(
                Tag::Faint.of(format!("  {step:>digits$}  ")),
                Tag::Term.of(excerpt.before),
                Tag::Redex.of(excerpt.focus),
                Tag::Term.of(excerpt.after)
            );
            let rule = printer.rule(trs.rule(rules[nth]), WIDTH / 2);
            let remark = line_of!(
                Tag::Redex.of(underline),
                Tag::Faint.of(format!(" {rule}, at {}", position(cursor))),
                Tag::Warning.of(if forbidden == Some(step) { "  ← forbidden" } else { "" })
            );
            shown.push((step, [term, remark]));
        }
        Ok(step < last)
    });
    for (step, lines) in shown {
        say_folded(step - std::mem::replace(next, step + 1), out);
        lines.into_iter().for_each(|line| out.text.push(line));
        if let Some(instance) = derivation.instance(step - from) {
            say_grounds(instance, digits + 6, derivation.evidence(), cx, out)?;
        }
    }
    walked
}

fn say_folded(steps: usize, out: &mut Prose) {
    if steps > 0 {
        let steps = counted(steps, "step");
        say!(out, Tag::Faint.of(format!("  … {steps} folded (`set show off` unfolds them)")));
    }
}

/// Puts the terms of a derivation in the field `name`, and its rules and positions in `steps`.
pub(super) fn add_derivation(
    name: &str,
    derivation: &Derivation,
    has_ended: bool,
    cx: &mut Context,
    json: &mut Fields,
) -> Rendered {
    add_steps(name, (derivation, (derivation.len(), derivation.end())), has_ended, cx, json)
}

/// The same for the first steps of a derivation that has this length and this end.
fn add_steps(
    name: &str,
    (derivation, (length, end)): (&Derivation, (usize, TermId)),
    has_ended: bool,
    cx: &mut Context,
    json: &mut Fields,
) -> Rendered {
    #[derive(Serialize)]
    struct Step {
        rule: Option<usize>,
        position: Vec<usize>,
        #[serde(flatten)]
        grounds: Option<JsonGrounds>,
    }
    if cx.brief {
        return Ok(());
    }
    let is_swollen = cx.terms.is_swollen(end, MOST_SWOLLEN);
    let is_whole = has_ended && cx.budget.stopped().is_none() && !is_swollen;
    let mut most = if is_whole { MOST_BYTES } else { FEW_BYTES };
    let longest = if is_whole || length > derivation.len() { MOST_BYTES } else { FEW_BYTES } / 4;
    let last = cx.printer().term(end, if is_swollen { SWOLLEN_BYTES } else { longest });
    let (signature, mut rules, mut clock) = (cx.signature, derivation.rules(), cx.budget.limits());
    let (mut shown, mut steps, mut bytes) = (Vec::new(), Vec::new(), 0);
    derivation.walk(cx.terms, &mut Budget::default(), |_, cursor, terms, _| {
        let whole = cursor.whole(terms);
        if terms.is_swollen(whole, MOST_SWOLLEN) {
            most = FEW_BYTES;
        }
        let term = Printer { signature, terms }.term(whole, most / 4);
        let is_in_time = clock.spend(term.len() / 16).is_ok();
        bytes += term.len() + 8 * cursor.depth() + 256;
        shown.push(term);
        steps.push(Step {
            rule: rules.next().map(|rule| rule.index() + 1),
            position: cursor.ancestors().iter().map(|&(_, arg)| arg + 1).collect(),
            grounds: None,
        });
        Ok(bytes < if is_in_time { most } else { FEW_BYTES })
    })?;
    if derivation.evidence().instances.len() > 0 {
        let mut writer = JsonWriter::new(derivation.evidence()).within(most);
        for (number, step) in steps.iter_mut().enumerate() {
            step.grounds =
                derivation.instance(number).map(|id| writer.grounds(id, cx)).transpose()?;
        }
        json.set("instances", writer.instances(cx)?);
    }
    if shown.len() < length {
        json.set("omitted", length - shown.len());
    }
    shown.push(last);
    json.set(name, shown);
    json.set("steps", steps);
    Ok(())
}

/// The concrete evaluation of one term.
pub(crate) struct Rewritten {
    pub derivation: Abridged,
    pub ending: Ending,
    /// Whether it ended by itself or where the user said, and so is worth having in full.
    pub has_ended: bool,
}

impl Render for Rewritten {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let Abridged { first, last, shares } = &self.derivation;
        let last = last.iter().map(|(from, last)| (*from, last));
        say_parts(&Vec::from_iter([(0, first)].into_iter().chain(last)), None, cx, out)?;
        let once = if *shares { " (a call that a rule repeats counts once)" } else { "" };
        let steps = counted(self.derivation.len(), "step") + once;
        out.text.push(match self.ending {
            Ending::NormalForm => {
                line_of![Tag::Answer.of("Normal form"), format!(" after {steps}.")]
            }
            Ending::Loop(redex) => line_of![
                Tag::Warning.of("This evaluation never ends"),
                ": it comes back to ",
                cx.term(redex),
                "."
            ],
            Ending::Steps => Tag::Warning.of(format!(
                "Stopped after {steps}, with no normal form yet ({} allows more).",
                raise("steps", self.derivation.len())
            )),
            Ending::Limit(Limit::Undecided) => line_of![
                Tag::Warning.of(format!("Stopped after {steps}")),
                ": no step is sure, and a condition could not be decided. \
                 This may or may not be a normal form."
            ],
            Ending::Limit(limit) => Tag::Warning.of(cx.limit_reached(limit)),
        });
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            normal: bool,
            stop: &'static str,
        }
        let Abridged { first, last, .. } = &self.derivation;
        let whole = (self.derivation.len(), self.derivation.end());
        add_steps("derivation", (first, whole), self.has_ended && last.is_none(), cx, json)?;
        if !cx.brief {
            json.set("result", cx.whole_term(whole.1));
        }
        let stop = match self.ending {
            Ending::NormalForm => "normal",
            Ending::Loop(_) => "loop",
            Ending::Steps => "steps",
            Ending::Limit(limit) => stop_name(Stop::Limit(limit)),
        };
        json.add(Json { normal: self.ending == Ending::NormalForm, stop });
        Ok(())
    }
}
