//! Derivations, with each redex underlined.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::WIDTH;
use crate::Budget;
use crate::id::Id;
use crate::session::call::Call;
use crate::session::reply::Outcome;
use crate::session::text::{Tag, line_of, say};
use crate::syntax::{Printer, counted};
use crate::term::{Cursor, Derivation};

/// How many bytes of terms a JSON derivation may hold. The middle of a longer one is left out.
const MOST_BYTES: usize = 128 << 20;
/// The same for an evaluation that reached no end, or a search that was stopped.
const FEW_BYTES: usize = 1 << 20;
/// Going through more steps than this, only to show the last few, would keep the user waiting.
const LONG: usize = 20_000;

impl Call<'_> {
    /// Shows a derivation, folded to what `set show` allows. `marked` is a step that stays in view.
    pub(in crate::session) fn say_derivation(
        &mut self,
        derivation: &Derivation,
        marked: Option<usize>,
    ) -> Outcome {
        let (length, half, trs) =
            (derivation.len(), self.show().div_ceil(2), self.workspace().trs());
        let last =
            if length > LONG && self.budget.stopped().is_some() { half.min(LONG) } else { length };
        let is_shown = |step: usize| {
            step < half || length - step <= half || length / 2 <= half || marked == Some(step)
        };
        let (digits, rules) =
            (length.to_string().len(), Vec::from_iter(derivation.rules().take(last)));
        let fold = |steps: usize| {
            (steps > 0).then(|| {
                Tag::Faint
                    .of(format!("  … {} folded (`set show` unfolds them)", counted(steps, "step")))
            })
        };
        let (mut budget, state) = (self.untimed_unless_raised(), &mut self.session.state);
        let (signature, text, mut next) = (&state.signature, &mut self.text, 0);
        derivation.walk(&mut state.terms, &mut budget, |step, cursor, terms, _| {
            if step < last && is_shown(step) {
                fold(step - std::mem::replace(&mut next, step + 1))
                    .into_iter()
                    .for_each(|line| text.push(line));
                let printer = Printer { signature, terms };
                let excerpt = printer.excerpt(cursor, WIDTH / 2);
                let underline = format!(
                    "  {:digits$}  {}{}",
                    "",
                    " ".repeat(excerpt.before.width()),
                    "^".repeat(excerpt.focus.width().min(WIDTH / 2))
                );
                let number = Tag::Faint.of(format!("  {step:>digits$}  "));
                text.push(line_of![
                    number,
                    Tag::Term.of(excerpt.before),
                    Tag::Redex.of(excerpt.focus),
                    Tag::Term.of(excerpt.after)
                ]);
                let rule = Tag::Faint.of(format!(
                    " {}, at {}",
                    printer.rule(trs.rule(rules[step]), WIDTH / 2),
                    position(cursor)
                ));
                text.push(line_of![
                    Tag::Redex.of(underline),
                    rule,
                    Tag::Warning.of(if marked == Some(step) { "  ← forbidden" } else { "" })
                ]);
            }
            Ok(step < last)
        })?;
        fold(length - next).into_iter().for_each(|line| say!(self, line));
        say!(self, Tag::Faint.of(format!("  {length:>digits$}  ")), self.term(derivation.end()));
        Ok(())
    }

    /// Puts the terms of a derivation in a field, and its rules and positions in `steps`.
    pub(in crate::session) fn derivation_field(
        &mut self,
        name: &str,
        derivation: &Derivation,
        has_ended: bool,
    ) -> Outcome {
        if self.session.brief {
            return Ok(());
        }
        let most =
            if has_ended && self.budget.stopped().is_none() { MOST_BYTES } else { FEW_BYTES };
        let (end, mut rules, mut clock) = (
            self.printer().term(derivation.end(), most / 4),
            derivation.rules(),
            self.budget.limits(),
        );
        let state = &mut self.session.state;
        let (signature, mut shown, mut steps, mut bytes) =
            (&state.signature, Vec::new(), Vec::new(), 0);
        derivation.walk(&mut state.terms, &mut Budget::default(), |_, cursor, terms, _| {
            let whole = cursor.whole(terms);
            let term = Printer { signature, terms }.term(whole, most / 4);
            let is_in_time = clock.spend(term.len() / 16).is_ok();
            bytes += term.len() + 8 * cursor.depth() + 256;
            shown.push(term);
            let position = Vec::from_iter(cursor.ancestors().iter().map(|&(_, arg)| arg + 1));
            steps.push(
                json!({ "rule": rules.next().map(|rule| rule.index() + 1), "position": position }),
            );
            Ok(bytes < if is_in_time { most } else { FEW_BYTES })
        })?;
        if shown.len() < derivation.len() {
            self.field("omitted", derivation.len() - shown.len());
        }
        shown.push(end);
        self.field(name, shown);
        self.field("steps", steps);
        Ok(())
    }
}

fn position(cursor: &Cursor) -> String {
    let dotted = |path: &[(_, usize)]| {
        Vec::from_iter(path.iter().map(|(_, argument)| (argument + 1).to_string())).join(".")
    };
    match cursor.ancestors() {
        [] => "the root".into(),
        path if path.len() <= 12 => dotted(path),
        path => format!(
            "{}…{} (depth {})",
            dotted(&path[..3]),
            dotted(&path[path.len() - 3..]),
            path.len()
        ),
    }
}
